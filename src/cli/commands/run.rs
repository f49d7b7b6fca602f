//! `cognate run`.

use std::path::PathBuf;

use anyhow::{Result, bail};

use crate::cli::options::{IndexOptions, RankOptions, ReportOptions, Resources, SlurmOptions, SourceOptions};
use crate::cli::progress::warn;
use crate::cli::{Context, Verdict};
use crate::dataset::{Dataset, IndexParameters, Kind, RankParameters, Shard, is_dataset};
use crate::pipeline::{Corpus, Plan, slurm};
use crate::report::Clones;
use crate::stages::{index, query};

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
        self.report.check(&self.index.thresholds())?;
        let execution = self.resources.execution(Shard::WHOLE, context.verbosity);
        let plan = self.plan(context)?;
        let datasets = match self.slurm.settings(self.shards, &self.resources)? {
            Some(settings) => slurm::run(&plan, &settings, &execution)?,
            None => plan.run_locally(self.shards, &execution)?,
        };
        let clones = Clones::load(datasets.last().clone(), execution.memory)?;
        self.report.report_on(
            &clones,
            datasets.last().path(),
            &self.index.thresholds(),
            &self.report.filter(&context.config)?,
        )
    }

    fn plan(&self, context: &Context) -> Result<Plan> {
        let (rank, parameters) = (self.rank.parameters()?, self.index.parameters());
        index::check(rank.mode, &parameters)?;
        let request = self.source.request(&self.sources, &context.config)?;
        let (corpus, second) = match self.against.as_slice() {
            [] => (Corpus::Sources(Box::new(request), rank, parameters), None),
            [stored] if is_dataset(stored) => {
                let index = Dataset::open(stored, Kind::Index)?;
                query::check_second_corpus(&index, &request.parameters, "the sources")?;
                self.warn_of_unused_flags(&index)?;
                let indexed = index.rule()?.threshold;
                if let Some(lowest) = self.index.thresholds().first().filter(|&&lowest| lowest < indexed) {
                    bail!("{} was indexed at {indexed}; for {lowest}, run `cognate index` again", stored.display());
                }
                (Corpus::Indexed(index), Some(request))
            }
            old => {
                let old = self.source.request_without_list(old, &context.config)?;
                (Corpus::Sources(Box::new(old), rank, parameters), Some(request))
            }
        };
        Ok(Plan::new(&self.work, corpus, second))
    }

    /// A stored index decides how blocks are compared with it.
    fn warn_of_unused_flags(&self, index: &Dataset) -> Result<()> {
        let asked = serde_json::to_value((self.rank.parameters()?, self.index.parameters()))?;
        let defaults = serde_json::to_value((RankParameters::default(), IndexParameters::default()))?;
        let stored = serde_json::to_value((index.parameters().rank, index.parameters().index))?;
        for stage in 0..2 {
            for (key, value) in asked[stage].as_object().into_iter().flatten() {
                let (flag, used) = (key.replace('_', "-"), &stored[stage][key]);
                if key != "threshold" && value != used && *value != defaults[stage][key] {
                    let made =
                        if used.is_null() { format!("without --{flag}") } else { format!("with --{flag} {used}") };
                    let unused = format!("{made}, so --{flag} {value} has no effect").replace('"', "");
                    warn(&format!("{} was made {unused}; give --against its sources instead", index.path().display()));
                }
            }
        }
        Ok(())
    }
}
