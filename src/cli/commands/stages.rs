//! The subcommands of the five stages.

use std::path::PathBuf;
use std::slice::from_ref;

use anyhow::Result;

use crate::api::{Detector, Stage};
use crate::cli::context::Context;
use crate::cli::destination;
use crate::cli::options::{IndexOptions, RankOptions, Resources, SourceOptions};
use crate::dataset::Shard;
use crate::pipeline::Step;

/// The flags that all stages have.
#[derive(Debug, clap::Args)]
struct Common {
    /// The folder for the dataset: a new or empty one, or one that this stage wrote before
    #[arg(long, short, value_name = "DIR", help_heading = None::<&str>)]
    output: PathBuf,

    /// Do only share I of N, counting from 0. Give every shard the same input, options and output
    #[arg(long, value_name = "I/N", default_value_t = Shard::WHOLE, help_heading = None::<&str>)]
    shard: Shard,

    /// Run nothing, and print each of N shards that is still to be run, as I/N
    #[arg(long, value_name = "N", conflicts_with = "shard", help_heading = None::<&str>)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(Shard::MAX_COUNT)))]
    missing: Option<u32>,

    #[command(flatten)]
    resources: Resources,
}

impl Common {
    fn detector(&self, context: &Context) -> Detector {
        Detector::on(self.resources.execution(self.shard, context.verbosity))
    }

    fn run(&self, detector: &Detector, stage: Stage, inputs: &[PathBuf]) -> Result<()> {
        match self.missing {
            Some(_) => self.run_step(detector, &detector.step(stage, inputs, self.output.clone())?),
            None => Ok(detector.run_stage(stage, inputs, &self.output, self.shard.index, self.shard.count)?),
        }
    }

    /// For what the library does not offer: a listing, and `--missing`.
    fn run_step(&self, detector: &Detector, step: &Step) -> Result<()> {
        let Some(count) = self.missing else { return step.run_shard(&detector.execution) };
        let missing = step.missing_shards(count, detector.execution.threads)?;
        destination::write_to(None, |out| {
            Ok(missing.into_iter().try_for_each(|index| writeln!(out, "{}", Shard { index, count }))?)
        })
    }
}

#[derive(Debug, clap::Args)]
pub struct Tokenize {
    /// Folders, files, globs or archives; each is a project
    #[arg(value_name = "SOURCE")]
    sources: Vec<PathBuf>,

    /// Take the files and their options from what `cognate list` wrote, instead of walking the sources
    #[arg(long, value_name = "FILE", conflicts_with = "sources", conflicts_with_all = source_flags())]
    listing: Option<PathBuf>,

    #[command(flatten)]
    source: SourceOptions,

    #[command(flatten)]
    common: Common,
}

fn source_flags() -> Vec<clap::Id> {
    let command = <SourceOptions as clap::Args>::augment_args(clap::Command::new("sources"));
    command.get_arguments().map(|arg| arg.get_id().clone()).collect()
}

impl Tokenize {
    pub fn run(&self, context: &Context) -> Result<()> {
        if let Some(listing) = self.listing.clone() {
            return self.common.run_step(
                &self.common.detector(context),
                &Step::TokenizeListed { listing, output: self.common.output.clone() },
            );
        }
        let mut request = self.source.request(&self.sources, &context.config)?;
        let sources = std::mem::take(&mut request.sources);
        self.common.run(&Detector { request, ..self.common.detector(context) }, Stage::Tokenize, &sources)
    }
}

#[derive(Debug, clap::Args)]
pub struct Rank {
    /// The folder that `tokenize` wrote
    tokens: PathBuf,

    #[command(flatten)]
    rank: RankOptions,

    #[command(flatten)]
    common: Common,
}

impl Rank {
    pub fn run(&self, context: &Context) -> Result<()> {
        let detector = Detector { rank: self.rank.parameters()?, ..self.common.detector(context) };
        self.common.run(&detector, Stage::Rank, from_ref(&self.tokens))
    }
}

#[derive(Debug, clap::Args)]
pub struct Index {
    /// The folder that `rank` wrote
    ranks: PathBuf,

    #[command(flatten)]
    index: IndexOptions,

    #[command(flatten)]
    common: Common,
}

impl Index {
    pub fn run(&self, context: &Context) -> Result<()> {
        let detector = Detector { index: self.index.request(), ..self.common.detector(context) };
        self.common.run(&detector, Stage::Index, from_ref(&self.ranks))
    }
}

#[derive(Debug, clap::Args)]
pub struct Query {
    /// The folder that `index` wrote
    index: PathBuf,

    /// Find only pairs between the index and these tokens of another corpus
    #[arg(long, value_name = "OTHER_TOKENS")]
    with: Option<PathBuf>,

    #[command(flatten)]
    common: Common,
}

impl Query {
    pub fn run(&self, context: &Context) -> Result<()> {
        let inputs: Vec<_> = [&self.index].into_iter().chain(&self.with).cloned().collect();
        self.common.run(&self.common.detector(context), Stage::Query, &inputs)
    }
}

#[derive(Debug, clap::Args)]
pub struct Verify {
    /// The folder that `query` wrote
    candidates: PathBuf,

    #[command(flatten)]
    common: Common,
}

impl Verify {
    pub fn run(&self, context: &Context) -> Result<()> {
        self.common.run(&self.common.detector(context), Stage::Verify, from_ref(&self.candidates))
    }
}
