//! Tests that drive the `cognate` binary as a user does. They are one crate, so that they link once.

mod budget;
mod concurrency;
mod config;
mod destinations;
mod errors;
mod eval;
mod exactness;
mod faults;
mod format_versions;
mod formats;
mod gate;
mod hook;
mod inputs;
mod listing;
mod lsp;
mod make;
mod reuse;
mod search;
mod shape;
mod shards;
mod slurm;
mod snapshots;
mod stages;
mod staleness;
mod summary;
mod support;
