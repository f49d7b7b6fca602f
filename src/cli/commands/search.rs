//! `cognate search`.

use std::path::PathBuf;

use anyhow::{Result, bail};

use crate::api::Searcher;
use crate::cli::destination;
use crate::cli::options::{Resources, ScreenOptions};
use crate::cli::progress::warn;
use crate::formats::{Format, Presentation};
use crate::results::View;
use crate::search::Target;
use crate::similarity::Threshold;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// The folder that `index` wrote; after `run`, .cognate/index or just .cognate
    index: PathBuf,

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

    /// The form of the report
    #[arg(long, short, value_enum, default_value_t)]
    format: Format,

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
        if self.format.name == "sourcerercc" {
            bail!("--format sourcerercc lists block ids, and a query has none; use --format csv");
        }
        self.resources.start_threads();
        let searcher = Searcher::open_at(&self.index, self.threshold.iter().min().copied())?;
        let findings = searcher.search(&Target::parse(&self.target), self.language.as_deref(), self.nested)?;
        findings.warnings()?.iter().for_each(|warning| warn(warning));
        let (view, output) = (View { shows_code: self.code, ..findings.view() }, self.output.as_deref());
        let presentation = Presentation { screen: self.screen.screen(output), ..Presentation::default() };
        destination::write_report(output, self.format, &[view], &presentation)
    }
}
