//! Finding the datasets in a work folder that are no longer worth their disk space.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::dataset::tables::Kept;
use crate::dataset::{Dataset, Kind, Table, is_dataset};
use crate::error::ErrorKind;

/// Which datasets to delete.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// Those whose inputs have changed or gone.
    Stale,
    /// Also those in the store that the latest run did not use.
    Unused,
    All,
}

/// The datasets at or below `work` that are to be deleted.
pub fn select(work: &Path, extent: Extent) -> Result<Vec<PathBuf>> {
    let mut datasets = Vec::new();
    collect(work, 0, &mut datasets).with_context(|| format!("cannot list {}; give a work folder", work.display()))?;
    let mut used = Vec::new();
    for latest in [Kind::Clones, Kind::Choices].iter().flat_map(|kind| Dataset::open_any(&work.join(kind.name()))) {
        lineage(&latest, &mut used);
    }
    let is_unused = |path: &Path| {
        path.starts_with(work.join(super::plan::STORE)) && path.canonicalize().is_ok_and(|path| !used.contains(&path))
    };
    // What `dedup` wrote is the user's result, wherever it lies.
    datasets.retain(|path| !path.join(Kept::NAME).is_dir());
    datasets.retain(|path| {
        extent == Extent::All
            || (extent == Extent::Unused && is_unused(path))
            || Dataset::open_any(path).is_ok_and(|dataset| is_stale(&dataset))
    });
    datasets.sort();
    Ok(datasets)
}

fn collect(folder: &Path, depth: u32, datasets: &mut Vec<PathBuf>) -> std::io::Result<()> {
    if is_dataset(folder) {
        datasets.push(folder.to_owned());
    } else if depth < 5 {
        let entries = match fs::read_dir(folder) {
            // Another `clean` has just deleted it.
            Err(error) if depth > 0 && error.kind() == std::io::ErrorKind::NotFound => return Ok(()),
            entries => entries?,
        };
        for entry in entries {
            let entry = entry?;
            if entry.file_type()?.is_dir() {
                collect(&entry.path(), depth + 1, datasets)?;
            }
        }
    }
    Ok(())
}

fn lineage(dataset: &Dataset, paths: &mut Vec<PathBuf>) {
    paths.push(dataset.canonical_path().to_owned());
    dataset.links().filter_map(|(link, _)| dataset.upstream(link).ok()).for_each(|upstream| lineage(&upstream, paths));
}

/// An upstream dataset that is being written or is damaged may yet come back as it was, so it makes nothing stale.
fn is_stale(dataset: &Dataset) -> bool {
    dataset.needed_links().any(|link| {
        dataset
            .upstream(link)
            .map_or_else(|error| ErrorKind::of(&error) == ErrorKind::Stale, |upstream| is_stale(&upstream))
    })
}
