//! `cognate eval`.

use std::path::PathBuf;

use anyhow::{Context as _, Result, bail};

use crate::api::Findings;
use crate::cli::context::Context;
use crate::cli::destination;
use crate::cli::options::{GivenLimits, IndexOptions, RankOptions, Resources, SourceOptions};
use crate::dataset::{Origin, Shard};
use crate::eval::mutation::Experiment;
use crate::eval::recall::Recall;
use crate::language::Granularity;

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    /// Score a stored result against reference pairs, by category
    Recall(RecallArguments),
    /// Copy real functions with one edit each, and count the copies that are found
    Mutation(Box<MutationArguments>),
}

#[derive(Debug, clap::Args)]
pub struct RecallArguments {
    /// The folder that `verify` wrote; after `run`, .cognate/clones
    clones: PathBuf,

    /// A CSV file with the columns path_a,start_a,end_a,path_b,start_b,end_b,category
    reference: PathBuf,

    /// Write the table here instead of to standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    resources: Resources,
}

#[derive(Debug, clap::Args)]
pub struct MutationArguments {
    /// Folders, files, globs or archives to draw functions from
    #[arg(value_name = "SOURCE")]
    sources: Vec<PathBuf>,

    /// The mutants to make with each of the 15 operators
    #[arg(long, value_name = "N", default_value_t = 250, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    mutants: u32,

    /// The seed of the random choices; the same seed gives the same result
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,

    /// Count only what `check` would show: with its limits where none are given, and only code that could be merged
    #[arg(long)]
    mergeable: bool,

    /// Keep the stages' datasets here, and the mutants below it [default: a temporary folder]
    #[arg(long, value_name = "DIR")]
    work: Option<PathBuf>,

    /// Write the tables here instead of to standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    index: IndexOptions,

    #[command(flatten)]
    rank: RankOptions,

    #[command(flatten)]
    source: SourceOptions,

    #[command(flatten)]
    resources: Resources,
}

impl Command {
    pub fn run(&self, context: &Context) -> Result<()> {
        match self {
            Self::Recall(arguments) => arguments.run(context),
            Self::Mutation(arguments) => arguments.run(context),
        }
    }
}

impl RecallArguments {
    fn run(&self, context: &Context) -> Result<()> {
        let execution = self.resources.execution(Shard::WHOLE, context.verbosity);
        let recall = Recall::measure(
            &Findings::open_within(&self.clones, execution.memory, &Default::default())?.clones,
            &self.reference,
        )?;
        if let Some(first) = recall.unknown_paths.first() {
            let (reference, count) = (self.reference.display(), recall.unknown_paths.len());
            execution.observer.warn(&format!(
                "the run did not read {count} of the files in {reference}, such as {first}; their pairs count as missed"
            ));
        }
        destination::write_to(self.output.as_deref(), |out| recall.write(out))
    }
}

impl MutationArguments {
    fn run(&self, context: &Context) -> Result<()> {
        let execution = self.resources.execution(Shard::WHOLE, context.verbosity);
        let drawn = self.rank.parameters()?;
        let mut rank = drawn;
        let mut index = self.index.request();
        if self.mergeable {
            GivenLimits { rank: &self.rank, index: &self.index }.fill_in(&mut rank, &mut index, true);
        }
        let experiment = Experiment {
            sources: self.source.request(&self.sources, &context.config)?,
            rank,
            index: index.for_mode(rank.mode),
            drawn,
            only_mergeable: self.mergeable,
            mutants: self.mutants,
            seed: self.seed,
        };
        experiment.index.rule(&experiment.rank)?;
        let parameters = &experiment.sources.parameters;
        let has_mutants = matches!(parameters.scan.granularity, Granularity::Function | Granularity::Fragment);
        if parameters.from != Origin::Source || !has_mutants {
            bail!(
                "mutants are made from the text of functions; use --from source and --granularity function or fragment"
            );
        }
        if self.index.thresholds().len() > 1 {
            bail!("`eval mutation` measures one threshold at a time; give --threshold one number");
        }
        let results = match &self.work {
            Some(work) => experiment.run(work, &execution)?,
            None => {
                let work = tempfile::tempdir().context("cannot make a temporary folder; give --work a folder")?;
                experiment.run(work.path(), &execution)?
            }
        };
        destination::write_to(self.output.as_deref(), |out| results.write(out))
    }
}
