//! [`Tracked`] is what Git's index holds, for `--tracked`.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use foldhash::HashSet;

use crate::source::input::path_from_bytes;

/// The real paths of the tracked files, and of the folders that lead to them.
pub(super) struct Tracked(HashSet<PathBuf>);

impl Tracked {
    /// Asks Git about the repository around the current folder. Git is left to find it, because during a commit the
    /// environment may name another index than the usual one.
    pub fn from_git() -> Result<Self> {
        let top = git(&["rev-parse", "--show-toplevel"])?;
        let top = path_from_bytes(top.strip_suffix(b"\n").unwrap_or(&top));
        let top = top.canonicalize().with_context(|| format!("cannot find the repository {top:?}"))?;
        let mut paths = HashSet::default();
        for name in git(&["ls-files", "-z", "--full-name", "--", ":/"])?.split(|&byte| byte == 0) {
            for path in top.join(path_from_bytes(name)).ancestors() {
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

fn git(arguments: &[&str]) -> Result<Vec<u8>> {
    // With this variable set, `:/` would name a file and not the whole repository.
    let output = Command::new("git").args(arguments).env_remove("GIT_LITERAL_PATHSPECS").output();
    let output = output.context("cannot run git, which --tracked needs; install it, or pass --tracked=false")?;
    ensure!(
        output.status.success(),
        "git cannot list the tracked files ({}); run inside a repository, or pass --tracked=false",
        String::from_utf8_lossy(&output.stderr).trim()
    );
    Ok(output.stdout)
}
