//! Datasets: folders of Parquet parts and JSON manifests. The only place that knows their layout.
//!
//! A stage describes its result as a [`Recipe`], writes parts through an [`Output`], and commits them with one manifest
//! for its shard. [`Dataset`] opens a folder only when every shard of one recipe is there, and checks each byte that it
//! reads. `docs/datasets.md` describes the format.

mod columns;
mod counts;
mod digest;
mod export;
mod folder;
mod hold;
mod manifest;
mod output;
mod parameters;
mod part;
mod part_writer;
mod reader;
mod recipe;
mod shard;
pub mod tables;
mod unfinished;

pub use columns::Table;
pub use counts::Counts;
pub use digest::{BUILD, digest};
pub use export::{Exporter, FlatGroups, FlatPairs};
pub use folder::is_dataset;
pub use hold::{Hold, remove};
pub use manifest::{Kind, Link, Part, Slice};
pub use output::Output;
pub use parameters::{
    IndexParameters, IndexRequest, Keep, Origin, Parameters, RankParameters, TokenizeParameters, check_for_fragments,
};
pub use part::PartReader;
pub use part_writer::{BatchWriter, PartWriter};
pub use reader::Dataset;
pub use recipe::{Recipe, SourceState};
pub use shard::Shard;
pub use unfinished::{UnfinishedFile, abandon_unfinished_files, close};
