//! `cognate inspect`.

use std::path::PathBuf;

use anyhow::Result;

use crate::cli::destination;
use crate::dataset::Dataset;
use crate::inspect;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// The folder that any stage wrote
    dataset: PathBuf,

    /// Print every block of its tokens as CSV, before size limits
    #[arg(long, conflicts_with_all = ["problems", "json"])]
    blocks: bool,

    /// Print the files that were skipped or read only in part, and the lines between markers, as CSV with the reasons
    #[arg(long, conflicts_with = "json")]
    problems: bool,

    /// Print the description as JSON
    #[arg(long)]
    json: bool,

    /// First check every part against its SHA-256, and that the datasets it was made from have not changed
    #[arg(long)]
    check: bool,
}

impl Arguments {
    pub fn run(&self) -> Result<()> {
        let dataset = Dataset::open_any(&self.dataset)?;
        if self.check {
            inspect::check(&dataset)?;
        }
        destination::write_data_to(None, |out| match self {
            Self { blocks: true, .. } => inspect::write_blocks(&dataset.into_tokens()?, out),
            Self { problems: true, .. } => inspect::write_problems(&dataset.into_tokens()?, out),
            Self { json: true, .. } => inspect::write_json(&dataset, out),
            _ => inspect::describe(&dataset, self.check, out),
        })
    }
}
