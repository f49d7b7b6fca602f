//! The subcommands: their arguments, and what they do with them.

pub mod clean;
pub mod dedup;
pub mod diff;
pub mod eval;
pub mod inspect;
pub mod languages;
pub mod list;
pub mod lsp;
pub mod manual;
pub mod report;
pub mod run;
pub mod search;
pub mod stages;
pub mod task;
