//! Cognate finds exact and near-miss code clones, from one repository to hundreds of millions of lines.
//!
//! The supported interfaces are the command line and the Parquet datasets that it writes. This library exposes the
//! command line as [`main`], and nothing else. `ARCHITECTURE.md` walks through the modules.

mod cli;
mod corpus;
mod dataset;
mod error;
mod eval;
mod language;
mod lsp;
mod pipeline;
mod report;
mod search;
mod similarity;
mod source;
mod stages;

pub use cli::main;
