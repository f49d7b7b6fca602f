//! The flags of the commands that run all the stages.

use std::path::PathBuf;

use anyhow::Result;

use super::work::DEFAULT_WORK;
use super::{IndexOptions, RankOptions, Resources, SlurmOptions, SourceOptions};
use crate::api::Detector;
use crate::cli::context::Context;
use crate::dataset::Shard;

#[derive(Debug, clap::Args)]
pub struct StageOptions {
    /// Keep the stages' datasets here
    #[arg(long, value_name = "DIR", default_value = DEFAULT_WORK)]
    pub work: PathBuf,

    /// Divide each stage into this many shards
    #[arg(long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(Shard::MAX_COUNT)))]
    shards: u32,

    #[command(flatten)]
    pub index: IndexOptions,

    #[command(flatten)]
    pub rank: RankOptions,

    #[command(flatten)]
    pub source: SourceOptions,

    #[command(flatten)]
    resources: Resources,

    #[command(flatten)]
    slurm: SlurmOptions,
}

impl StageOptions {
    /// The detector's request has the sources.
    pub fn detector(&self, sources: &[PathBuf], context: &Context) -> Result<Detector> {
        Ok(Detector {
            execution: self.resources.execution(Shard::WHOLE, context.verbosity),
            rank: self.rank.parameters()?,
            index: self.index.request(),
            request: self.source.request(sources, &context.config)?,
            filter: Default::default(),
            work: Some(self.work.clone()),
            shards: self.shards,
            slurm: self.slurm.settings(self.shards, &self.resources)?,
        })
    }
}
