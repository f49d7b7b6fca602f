//! [`Activity`] is how recently each file of a repository was changed.
//!
//! It only orders findings, so nothing here fails: without Git, or without a history, no file was changed recently.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use foldhash::HashMap;

use crate::source::input::path_from_bytes;

/// How far back it looks. Going further foretold no more merges.
pub const RECENT_COMMITS: u32 = 100;
/// A commit to more files is a sweep, such as a formatter's or an import, and shows no interest in any one of them.
const MOST_FILES: usize = 30;

/// By real path: how many commits have followed the last one that changed the file.
#[derive(Debug, Default)]
pub struct Activity(HashMap<PathBuf, u32>);

impl Activity {
    /// `top` is the real path of a repository's top folder.
    pub fn add_repository(&mut self, top: &Path) {
        let mut git = Command::new("git");
        // A partial clone must not fetch what it lacks, and no setting may run a program or change the form.
        git.args(["-c", "protocol.allow=never", "log", "--no-show-signature", "--no-merges", "--no-renames"]);
        git.args(["--root", "--name-only", "-z", "--format=%x00/", &format!("-{RECENT_COMMITS}"), "HEAD", "--"]);
        // During a commit these name the repository that is committed to, which need not be this one.
        git.current_dir(top).env_remove("GIT_DIR").env_remove("GIT_WORK_TREE").env("GIT_NO_LAZY_FETCH", "1");
        if let Ok(output) = git.stdin(Stdio::null()).stderr(Stdio::null()).output() {
            self.add_log(top, &output.stdout);
        }
    }

    fn add_log(&mut self, top: &Path, log: &[u8]) {
        let records: Vec<&[u8]> = log.split(|&byte| byte == 0).filter(|record| !record.is_empty()).collect();
        // Each commit starts with a slash, which no path is.
        let commits = records.split(|record| *record == b"/").skip(1);
        for (age, paths) in (0..).zip(commits).filter(|(_, paths)| paths.len() <= MOST_FILES) {
            for (at, &path) in paths.iter().enumerate() {
                let path = if at == 0 { path.strip_prefix(b"\n").unwrap_or(path) } else { path };
                self.0.entry(top.join(path_from_bytes(path))).or_insert(age);
            }
        }
    }

    /// [`RECENT_COMMITS`] for a file that none of those changed.
    pub fn age_of(&self, real_path: &Path) -> u32 {
        self.0.get(real_path).copied().unwrap_or(RECENT_COMMITS)
    }
}
