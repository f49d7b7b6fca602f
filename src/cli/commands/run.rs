//! `cognate run`.

use std::path::PathBuf;

use anyhow::Result;

use crate::api::Detector;
use crate::cli::context::{Context, Verdict};
use crate::cli::options::{IndexOptions, RankOptions, ReportOptions, Resources, SlurmOptions, SourceOptions};
use crate::dataset::{Shard, check_for_fragments};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// Folders, files, globs or archives; each is a project
    #[arg(value_name = "SOURCE")]
    sources: Vec<PathBuf>,

    /// Report only pairs between the sources and this older corpus, whose index is kept and reused. It is a source,
    /// and may be repeated, or it is one index dataset
    #[arg(long, value_name = "OLD")]
    against: Vec<PathBuf>,

    /// Keep the stages' datasets here
    #[arg(long, value_name = "DIR", default_value = ".cognate")]
    work: PathBuf,

    /// Divide each stage into this many shards
    #[arg(long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(Shard::MAX_COUNT)))]
    shards: u32,

    #[command(flatten)]
    index: IndexOptions,

    #[command(flatten)]
    rank: RankOptions,

    #[command(flatten)]
    source: SourceOptions,

    #[command(flatten)]
    report: ReportOptions,

    #[command(flatten)]
    resources: Resources,

    #[command(flatten)]
    slurm: SlurmOptions,
}

impl Arguments {
    pub fn run(&self, context: &Context) -> Result<Verdict> {
        let thresholds = self.index.thresholds();
        self.report.check(&thresholds)?;
        let execution = self.resources.execution(Shard::WHOLE, context.verbosity);
        let (rank, index) = (self.rank.parameters()?, self.index.request());
        let mut request = self.source.request(&self.sources, &context.config)?;
        check_for_fragments(request.parameters.scan.granularity, index.measure, &thresholds)?;
        let sources = std::mem::take(&mut request.sources);
        let slurm = self.slurm.settings(self.shards, &self.resources)?;
        let work = Some(self.work.clone());
        let detector = Detector { request, rank, index, work, shards: self.shards, slurm, execution };
        let findings = detector.find_against(&sources, &self.against)?;
        self.report.report_on(&findings.clones, &thresholds, &self.report.filter(&context.config)?)
    }
}
