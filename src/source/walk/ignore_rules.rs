//! The ignore files in force in one folder, with ripgrep's precedence.
//!
//! [`IgnoreRules`] are handed from a folder to its children. Git's files count only inside a repository: a release
//! archive may ship a `.gitignore` that hides its own sources, as Debian's Linux tree does.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ignore::gitignore::{Gitignore, GitignoreBuilder};

use super::tracked::Tracked;
use crate::source::decode::decode_text;

#[derive(Clone, Default)]
pub(super) struct IgnoreRules {
    /// The real path of the folder, which the patterns of the folders above it are matched against.
    folder: PathBuf,
    /// From `.ignore` files, weakest first. Any of them beats all of git's.
    plain: Vec<Arc<Gitignore>>,
    /// From git's files, weakest first, or `None` outside a repository.
    git: Option<Vec<Arc<Gitignore>>>,
    /// With `--tracked`, git's index takes the place of its ignore files.
    tracked: Option<Arc<Tracked>>,
    /// Whether nothing but `tracked` counts.
    no_ignore: bool,
}

impl IgnoreRules {
    /// The rules that `folder` inherits, without those of its own files.
    pub fn above(folder: &Path) -> IgnoreRules {
        let mut rules = IgnoreRules::default();
        // A folder that cannot be resolved cannot be read either, and the walk reports that.
        let real_path = fs::canonicalize(folder.join(".")).unwrap_or_default();
        for parent in real_path.ancestors().skip(1).collect::<Vec<_>>().into_iter().rev() {
            rules.folder = parent.to_owned();
            rules.load(|name| parent.join(name).exists());
        }
        rules.folder = real_path;
        rules
    }

    /// Also leaves out what git does not track, and no longer what it ignores.
    pub fn only(self, tracked: Arc<Tracked>, no_ignore: bool) -> IgnoreRules {
        IgnoreRules { tracked: Some(tracked), no_ignore, ..self }
    }

    pub fn for_child(&self, name: &Path) -> IgnoreRules {
        let (plain, git, tracked) = (self.plain.clone(), self.git.clone(), self.tracked.clone());
        IgnoreRules { folder: super::join(&self.folder, name), plain, git, tracked, no_ignore: self.no_ignore }
    }

    /// Adds the folder's own files. `has` tells whether it holds an entry of that name.
    pub fn load(&mut self, has: impl Fn(&str) -> bool) {
        if has(".git") || has(".jj") {
            let files = [ignore::gitignore::gitconfig_excludes_path(), Some(self.git_folder().join("info/exclude"))];
            self.git = Some(files.iter().flatten().filter_map(|file| compile(&self.folder, file)).collect());
        }
        if let Some(git) = &mut self.git
            && has(".gitignore")
        {
            git.extend(compile(&self.folder, &self.folder.join(".gitignore")));
        }
        if has(".ignore") {
            self.plain.extend(compile(&self.folder, &self.folder.join(".ignore")));
        }
    }

    pub fn ignores(&self, name: &Path, is_dir: bool) -> bool {
        if self.tracked.as_ref().is_some_and(|tracked| !tracked.contains(&super::join(&self.folder, name))) {
            return true;
        }
        let git = self.git.iter().flatten().filter(|_| self.tracked.is_none());
        let mut strongest_first = git.chain(&self.plain).rev().peekable();
        if self.no_ignore || strongest_first.peek().is_none() {
            return false;
        }
        let path = super::join(&self.folder, name);
        let mut verdicts = strongest_first.map(|rules| rules.matched(&path, is_dir));
        verdicts.find(|verdict| !verdict.is_none()).is_some_and(|verdict| verdict.is_ignore())
    }

    /// In a worktree or submodule, `.git` is a file that points elsewhere.
    fn git_folder(&self) -> PathBuf {
        let dot_git = self.folder.join(".git");
        let Some(pointer) = read_regular(&dot_git) else { return dot_git };
        let own = self.folder.join(pointer.trim_start_matches("gitdir:").trim());
        own.join(read_regular(&own.join("commondir")).unwrap_or_default().trim())
    }
}

/// Like git, passes over a file that it cannot read and a line that is no pattern. That only adds files to the walk.
fn compile(folder: &Path, file: &Path) -> Option<Arc<Gitignore>> {
    let mut builder = GitignoreBuilder::new(folder);
    for line in read_regular(file)?.lines() {
        builder.add_line(None, line).ok();
    }
    builder.build().ok().filter(|rules| !rules.is_empty()).map(Arc::new)
}

/// Opening a FIFO would block.
fn read_regular(file: &Path) -> Option<String> {
    let bytes = file.is_file().then(|| fs::read(file))?.ok()?;
    Some(decode_text(&bytes, None).ok()?.text.into_owned())
}
