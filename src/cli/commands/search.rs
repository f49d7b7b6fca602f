//! `cognate search`.

use std::path::PathBuf;

use anyhow::{Result, bail};

use crate::api::Searcher;
use crate::cli::destination;
use crate::cli::options::{Resources, ScreenOptions, nearest_work};
use crate::cli::progress::warn;
use crate::formats::{Format, Presentation};
use crate::results::View;
use crate::search::Target;
use crate::similarity::Threshold;

#[derive(Debug, clap::Args)]
#[command(allow_missing_positional = true)]
pub struct Arguments {
    /// The folder that `index` wrote, or a work folder [default: the last run's, in the nearest .cognate]
    index: Option<PathBuf>,

    /// The work folder, as another way to give it
    #[arg(long, value_name = "DIR", hide = true)]
    work: Option<PathBuf>,

    /// The function at that line, or every function in the file; - reads a snippet from standard input
    #[arg(value_name = "FILE[:LINE]")]
    target: PathBuf,

    /// The least similarity of a clone, at or above the index's; of a list, the lowest [default: the index's]
    #[arg(long, short, value_name = "T", value_delimiter = ',', allow_negative_numbers = true)]
    threshold: Vec<Threshold>,

    /// Read the code as this language [default: by the extension, or for a snippet the index's main language]
    #[arg(long, value_name = "NAME")]
    language: Option<String>,

    /// At block granularity, also report pairs that only repeat a pair of their enclosing blocks
    #[arg(long)]
    nested: bool,

    /// Show the code of each clone beside the function's
    #[arg(long)]
    code: bool,

    /// The form of the report [default: by the extension of -o, or else text]
    #[arg(long, short, value_enum)]
    format: Option<Format>,

    /// Write the report here instead of to standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    screen: ScreenOptions,

    #[command(flatten)]
    resources: Resources,
}

impl Arguments {
    pub fn run(&self) -> Result<()> {
        let format = self.format.unwrap_or_else(|| Format::for_file(self.output.as_deref()));
        if format.name == "sourcerercc" {
            bail!("--format sourcerercc lists block ids, and a query has none; use --format csv");
        }
        self.resources.start_threads();
        let index = self.index.clone().or(self.work.clone()).unwrap_or_else(nearest_work);
        let searcher = Searcher::open_at(&index, self.threshold.iter().min().copied())?;
        let findings = searcher.search(&Target::parse(&self.target), self.language.as_deref(), self.nested)?;
        findings.warnings()?.iter().for_each(|warning| warn(warning));
        let (view, output) = (View { shows_code: self.code, ..findings.view() }, self.output.as_deref());
        let presentation = Presentation { screen: self.screen.screen(output), ..Presentation::default() };
        destination::write_report(output, format, &[view], &presentation)
    }
}
