//! `cognate run`, and `cognate check`, which is the same with other defaults.

use std::path::PathBuf;

use anyhow::Result;
use clap::builder::ArgPredicate;

use crate::api::Detector;
use crate::cli::context::{Context, Verdict};
use crate::cli::options::{
    ChangeOptions, DEFAULT_WORK, IndexOptions, RankOptions, ReportOptions, Resources, SlurmOptions, SourceOptions,
};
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
    #[arg(long, value_name = "DIR", default_value = DEFAULT_WORK)]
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
    change: ChangeOptions,

    #[command(flatten)]
    resources: Resources,

    #[command(flatten)]
    slurm: SlurmOptions,
}

/// Gives one of `run`'s arguments the default that it has for `check`.
pub fn for_everyday_use(argument: clap::Arg) -> clap::Arg {
    match argument.get_id().as_str() {
        "sources" => {
            argument.value_name("PATH").default_value(".").default_value_if("files_from", ArgPredicate::IsPresent, None)
        }
        "granularity" => argument.default_value("function,fragment"),
        "mode" => argument.default_value("scored"),
        "threshold" => argument.default_value("0.8").help("The least similarity of a clone, in (0, 1]"),
        "role" => argument.default_value("product"),
        "grouping" => argument.default_value("family"),
        // An edit has less to read again.
        "part_size" => argument.default_value("1M"),
        _ => argument,
    }
}

impl Arguments {
    pub fn run(&self, context: &Context) -> Result<Verdict> {
        let thresholds = self.index.thresholds();
        self.report.check(&thresholds)?;
        let execution = self.resources.execution(Shard::WHOLE, context.verbosity);
        let (rank, index) = (self.rank.parameters()?, self.index.request());
        let mut request = self.source.request(&self.sources, &context.config)?;
        check_for_fragments(request.parameters.scan.granularity, index.measure, &thresholds)?;
        // For what is staged, the current folder changes.
        let (report, work) = match self.change.staged {
            true => (self.report.anchored()?, std::path::absolute(&self.work)?),
            false => (self.report.clone(), self.work.clone()),
        };
        let (change, _staged_copy) = self.change.prepare(&mut request, &work)?.unzip();
        let sources = std::mem::take(&mut request.sources);
        let slurm = self.slurm.settings(self.shards, &self.resources)?;
        let detector = Detector { request, rank, index, work: Some(work), shards: self.shards, slurm, execution };
        let mut findings = detector.find_against(&sources, &self.against)?;
        findings.clones.corrections = context.config.corrections()?;
        report.report_on(&findings.clones, &thresholds, &report.filter(&context.config)?, change)
    }
}
