//! `cognate dedup`.

use std::path::PathBuf;

use anyhow::{Context as _, Result, ensure};
use clap::builder::ArgPredicate;

use crate::cli::context::Context;
use crate::cli::destination;
use crate::cli::options::StageOptions;
use crate::dataset::{Keep, Kind, Origin};
use crate::formats;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// Tables, folders, globs or archives
    #[arg(value_name = "SOURCE")]
    sources: Vec<PathBuf>,

    /// The folder for kept/ and removed/: a new or empty one, or one that dedup wrote before
    #[arg(long, short, value_name = "DIR")]
    output: PathBuf,

    /// Which of some clones stays: `first` in the input, `largest`, or the one with the greatest value in this column
    #[arg(long, value_name = "ORDER", default_value = "first")]
    keep: String,

    /// Instead, remove the rows that hold a clone of any function of this source or table; may be repeated
    #[arg(long, value_name = "BENCHMARK")]
    against: Vec<PathBuf>,

    #[command(flatten)]
    stages: StageOptions,
}

/// Gives one of `run`'s arguments the default that it has for `dedup`.
pub fn for_corpora(argument: clap::Arg) -> clap::Arg {
    match argument.get_id().as_str() {
        "granularity" => argument
            .default_value("file")
            .default_value_if("against", ArgPredicate::IsPresent, "function")
            .help("What is compared: whole files, or with --against functions"),
        "threshold" => argument.default_value("0.8").help("The least similarity of a clone, in (0, 1]"),
        "min_lines" => argument.default_value("1"),
        "from" => argument.default_value(None).help("What the sources are [default: tables, if they hold no code]"),
        _ => argument,
    }
}

impl Arguments {
    pub fn run(&self, context: &Context) -> Result<()> {
        ensure!(self.stages.index.thresholds().len() == 1, "dedup takes one --threshold; run it once for each");
        let mut detector = self.stages.detector(&self.sources, context)?;
        if self.stages.source.from.is_none() && detector.request.names_only_tables() {
            detector.request.parameters.from = Origin::Table;
        }
        let parameters = &mut detector.request.parameters;
        let keep = match self.keep.as_str() {
            "first" => Keep::First,
            "largest" => Keep::Largest,
            column => {
                ensure!(
                    parameters.from == Origin::Table,
                    "only a table has a column `{column}`; --keep first or largest"
                );
                parameters.columns.order = Some(column.to_owned());
                Keep::Column
            }
        };
        let sources = std::mem::take(&mut detector.request.sources);
        let datasets = detector.deduplicate(sources, self.against.clone(), keep, [&self.stages.work, &self.output])?;
        let choices = datasets.of(Kind::Choices).context("no rows were chosen")?;
        destination::write_to(None, |out| formats::summarise_choices(choices, &self.output, out))
    }
}
