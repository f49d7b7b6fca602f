//! [`Ages`] asks Git when the files of a result were last changed, while the rest of it is loaded.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use foldhash::HashMap;

use crate::source::{Activity, RECENT_COMMITS, real_path, repository_around};

/// With more repositories than this, it is a corpus and not a team's work.
const MOST_REPOSITORIES: usize = 8;

/// By file: how many commits have followed its last change.
#[derive(Default)]
pub struct Ages(Option<Arc<OnceLock<Vec<u32>>>>);

/// Where a file is.
pub struct Whereabouts<'a> {
    /// The folder that the other two start from.
    pub root: &'a Path,
    pub project: &'a str,
    pub path: &'a Path,
}

impl Ages {
    /// Returns at once. Nobody waits for the answer unless a report ranks families.
    pub fn ask<'a>(files: impl Iterator<Item = Whereabouts<'a>>) -> Self {
        // Links are followed once for each project, and not for each file.
        let mut sources: HashMap<(&Path, &str), PathBuf> = HashMap::default();
        let mut paths = Vec::new();
        for Whereabouts { root, project, path } in files {
            let (project, below) = path.strip_prefix(project).map_or(("", path), |below| (project, below));
            paths.push(sources.entry((root, project)).or_insert_with(|| real_path(&root.join(project))).join(below));
        }
        let tops: BTreeSet<PathBuf> =
            sources.values().filter_map(|source| Some(repository_around(source)?.to_owned())).collect();
        if !(1..=MOST_REPOSITORIES).contains(&tops.len()) {
            return Self(None);
        }
        let answer = Arc::new(OnceLock::new());
        let written = Arc::clone(&answer);
        let asking = std::thread::Builder::new().spawn(move || {
            let mut activity = Activity::default();
            for top in &tops {
                activity.add_repository(top);
            }
            written.get_or_init(|| paths.iter().map(|path| activity.age_of(path)).collect());
        });
        Self(asking.is_ok().then_some(answer))
    }

    pub fn of(&self, file: u32) -> u32 {
        self.0.as_ref().map_or(RECENT_COMMITS, |answer| answer.wait()[file as usize])
    }
}
