//! `cognate search`.

use std::path::PathBuf;

use anyhow::{Result, bail};

use crate::cli::destination;
use crate::cli::options::{Resources, ScreenOptions};
use crate::cli::progress::warn;
use crate::report::{self, Format, Matches, Presentation};
use crate::search::{self, Index, Query, Target};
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
        if self.format == Format::Sourcerercc {
            bail!("--format sourcerercc lists block ids, and a query has none; use --format csv");
        }
        self.resources.start_threads();
        let index = Index::open(&self.index, self.threshold.iter().min().copied())?;
        let query = Query::read(&Target::parse(&self.target), self.language.as_deref(), &index)?;
        query.warnings.iter().for_each(|warning| warn(warning));

        let mut parameters = index.parameters().clone();
        parameters.index.iter_mut().for_each(|stored| stored.threshold = index.threshold());
        let found = search::find(&index, &query, self.nested)?;
        search::outdated_files(&index, &found).iter().for_each(|warning| warn(warning));
        let matches = Matches::new(&parameters, &found)?;
        let (mut views, output) = ([matches.view()], self.output.as_deref());
        views[0].shows_code = self.code;
        let presentation = Presentation { screen: self.screen.screen(output), ..Presentation::plain(self.format) };
        match self.format {
            Format::Text => destination::write_to(output, |out| report::write(&views, &presentation, out)),
            _ => destination::write_data_to(output, |out| report::write(&views, &presentation, out)),
        }
    }
}
