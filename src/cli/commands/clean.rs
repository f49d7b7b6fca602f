//! `cognate clean`.

use std::path::PathBuf;

use anyhow::Result;
use bytesize::ByteSize;

use crate::cli::destination;
use crate::dataset::{self, Kind};
use crate::escape;
use crate::pipeline::clean::{Extent, select};

#[derive(Debug, clap::Args)]
#[command(
    after_help = "A dataset is stale when what it was made from has changed or gone. Files that Cognate did not \
                        write are never deleted."
)]
pub struct Arguments {
    /// The work folder, instead of --work
    folder: Option<PathBuf>,

    /// The work folder
    #[arg(long, value_name = "DIR", default_value = ".cognate")]
    work: PathBuf,

    /// Also delete what the latest `run` did not use, such as other thresholds
    #[arg(long, conflicts_with = "everything")]
    unused: bool,

    /// Delete every dataset
    #[arg(long)]
    everything: bool,

    /// List the datasets, and delete nothing
    #[arg(long, short = 'n')]
    dry_run: bool,
}

impl Arguments {
    pub fn run(&self) -> Result<()> {
        let work = self.folder.as_ref().unwrap_or(&self.work);
        let extent = match (self.everything, self.unused) {
            (true, _) => Extent::All,
            (_, true) => Extent::Unused,
            _ => Extent::Stale,
        };
        let datasets = select(work, extent)?;
        destination::write_to(None, |out| {
            for path in &datasets {
                let outcome = match (!self.dry_run).then(|| dataset::remove(path)).transpose()? {
                    None => "would delete".to_owned(),
                    Some(None) => "kept, as it is in use:".to_owned(),
                    Some(Some(freed)) => format!("deleted {}:", ByteSize(freed)),
                };
                writeln!(out, "{outcome} {}", escape::terminal(&path.to_string_lossy()))?;
            }
            if datasets.is_empty() {
                writeln!(out, "nothing to delete in {}", escape::terminal(&work.to_string_lossy()))?;
            }
            Ok(())
        })?;
        for link in Kind::ALL.map(|kind| work.join(kind.name())).iter().filter(|link| !self.dry_run && !link.exists()) {
            if link.read_link().is_ok_and(|target| datasets.contains(&work.join(target))) {
                // Another `clean` may have been first.
                _ = std::fs::remove_file(link);
            }
        }
        Ok(())
    }
}
