//! The five stages. Each has a `recipe`, which says what it would write, and a `run`, which writes one shard of it
//! unless that is there already. No stage imports another.

mod balance;
mod cache;
mod execution;
mod fragments;
pub mod index;
mod machine;
pub mod query;
pub mod rank;
pub mod tokenize;
pub mod verify;

pub use execution::{Execution, Observer, Outcome};
pub use machine::default_memory;
