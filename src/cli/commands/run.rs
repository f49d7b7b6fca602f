//! `cognate run`, and `cognate check`, which is the same with other defaults.

use std::path::PathBuf;

use anyhow::Result;
use clap::builder::ArgPredicate;

use crate::cli::context::{Context, Verdict};
use crate::cli::options::{ChangeOptions, ReportOptions, StageOptions};
use crate::dataset::check_for_fragments;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// Folders, files, globs or archives; each is a project
    #[arg(value_name = "SOURCE")]
    sources: Vec<PathBuf>,

    /// Report only pairs between the sources and this older corpus, whose index is kept and reused. It is a source,
    /// and may be repeated, or it is one index dataset
    #[arg(long, value_name = "OLD")]
    against: Vec<PathBuf>,

    #[command(flatten)]
    stages: StageOptions,

    #[command(flatten)]
    report: ReportOptions,

    #[command(flatten)]
    change: ChangeOptions,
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
        let thresholds = self.stages.index.thresholds();
        self.report.check(&thresholds)?;
        let mut detector = self.stages.detector(&self.sources, context)?;
        check_for_fragments(detector.request.parameters.scan.granularity, detector.index.measure, &thresholds)?;
        // For what is staged, the current folder changes.
        let (report, work) = match self.change.staged {
            true => (self.report.anchored()?, std::path::absolute(&self.stages.work)?),
            false => (self.report.clone(), self.stages.work.clone()),
        };
        let (change, _staged_copy) = self.change.prepare(&mut detector.request, &work)?.unzip();
        let sources = std::mem::take(&mut detector.request.sources);
        let mut findings = detector.work(work).find_against(&sources, &self.against)?;
        findings.clones.corrections = context.config.corrections()?;
        report.report_on(&findings.clones, &thresholds, &report.filter(&context.config)?, change)
    }
}
