//! [`Tracked`] is what Git's index holds, for `--tracked`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use foldhash::HashSet;

use crate::source::git::Repository;

/// The real paths of the tracked files, and of the folders that lead to them.
pub(super) struct Tracked(HashSet<PathBuf>);

impl Tracked {
    pub fn from_git() -> Result<Self> {
        let repository = Repository::for_flag("--tracked");
        let repository =
            repository.context("git cannot list the tracked files, and --tracked=false reads without it")?;
        let mut paths = HashSet::default();
        for name in repository.tracked()? {
            for path in repository.top.join(name).ancestors() {
                if !paths.insert(path.to_owned()) {
                    break;
                }
            }
        }
        Ok(Self(paths))
    }

    pub fn contains(&self, real_path: &Path) -> bool {
        self.0.contains(real_path)
    }
}
