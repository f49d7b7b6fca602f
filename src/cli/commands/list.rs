//! `cognate list`.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::cli::context::Context;
use crate::cli::destination;
use crate::cli::options::{Resources, SourceOptions};
use crate::stages::tokenize::{ListedSources, is_listing, is_same_listing};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// Folders, files, globs or archives; each is a project
    #[arg(value_name = "SOURCE")]
    sources: Vec<PathBuf>,

    /// The file for `tokenize --listing`. It is rewritten only when a source file or an option has changed
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,

    #[command(flatten)]
    source: SourceOptions,

    #[command(flatten)]
    resources: Resources,
}

impl Arguments {
    pub fn run(&self, context: &Context) -> Result<()> {
        let request = self.source.request(&self.sources, &context.config)?;
        let bytes = ListedSources::new(&request, self.resources.start_threads())?.to_listing_file()?;
        if let Some(earlier) = self.output.is_file().then(|| std::fs::read(&self.output).ok()).flatten() {
            if is_same_listing(&earlier, &bytes) {
                return Ok(());
            }
            ensure!(is_listing(&earlier), "{} is not a listing; give -o another path", self.output.display());
        }
        destination::write_to(Some(&self.output), |out| Ok(out.write_all(&bytes)?))
    }
}
