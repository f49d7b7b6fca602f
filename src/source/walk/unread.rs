//! Accounts for what a walk met and did not list, once all arguments have been walked.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::partial::PartialListing;
use crate::source::input::project_name;
use crate::source::{Input, PassedOver, Skip};

/// With `may_overlap`, counts a file once however many arguments reach it, and not at all if one of them named it.
pub(super) fn tally(paths: &[PathBuf], inputs: &[Input], skipped: &[(PathBuf, Skip)], may_overlap: bool) -> PassedOver {
    let mut real_folders = HashMap::<PathBuf, PathBuf>::default();
    let mut real_path = |path: &Path| {
        let folder = real_folders
            .entry(Path::new(".").join(path.parent().unwrap_or(path)))
            .or_insert_with_key(|folder| fs::canonicalize(folder).unwrap_or_else(|_| folder.clone()));
        folder.join(path.file_name().unwrap_or_default())
    };
    let archives = inputs.iter().filter(|input| input.is_archive).map(|input| &input.path);
    let named = archives.chain(skipped.iter().map(|(path, _)| path)).filter(|_| may_overlap);
    let mut seen: HashSet<PathBuf> = named.map(|path| real_path(path)).collect();
    let mut tally = PassedOver::default();
    paths.iter().filter(|path| !may_overlap || seen.insert(real_path(path))).for_each(|path| tally.add(path));
    tally
}

/// The projects that gave neither an input nor a skipped file, in order.
pub(super) fn empty_projects(found: &PartialListing) -> Vec<Arc<str>> {
    let mut empty: BTreeSet<_> = found.projects.iter().cloned().collect();
    if empty.is_empty() {
        return Vec::new();
    }
    for neighbours in found.inputs.chunk_by(|(a, _), (b, _)| a.project == b.project) {
        empty.remove(&neighbours[0].0.project);
    }
    for (path, _) in &found.skipped {
        path.ancestors().for_each(|above| _ = empty.remove(&project_name(above)));
    }
    empty.into_iter().collect()
}
