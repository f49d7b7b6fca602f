//! The five stages, and the two that `dedup` adds. Each has a `recipe`, which says what it would write, and a `run`, which writes one shard of it
//! unless that is there already. No stage imports another.

pub mod balance;
mod cache;
pub mod choose;
mod execution;
mod fragments;
pub mod index;
mod machine;
pub mod query;
pub mod rank;
pub mod tokenize;
pub mod verify;
pub mod write;

pub use cache::Cache;
pub use execution::{Execution, Observer, Outcome, Unobserved};
pub use machine::default_memory;
