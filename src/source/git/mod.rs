//! A [`Repository`] asks Git about the repository around the folder that Cognate was started in. It changes nothing there.

mod activity;
mod staged;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use anyhow::{Context, Result};

pub use self::activity::{Activity, RECENT_COMMITS};
pub use self::staged::StagedCopy;
use super::input::path_from_bytes;
use crate::error::{fail, fault};

#[derive(Clone, Debug)]
pub struct Repository {
    /// Its real path.
    pub top: PathBuf,
    /// Git is left to find the repository from here, because during a commit the environment may name another index.
    started_in: PathBuf,
    /// The flag that needs it, for messages.
    flag: &'static str,
}

/// A file that differs from a commit's.
#[derive(Clone, Debug)]
pub struct ChangedFile {
    /// From the top.
    pub path: PathBuf,
    /// The object that the commit has there, if any.
    pub before: Option<String>,
    pub is_deleted: bool,
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).trim().to_owned()
}

fn records(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split(|&byte| byte == 0).filter(|record| !record.is_empty())
}

/// Links and submodules hold no code.
fn is_regular(mode: &str) -> bool {
    mode.starts_with("100")
}

impl Repository {
    pub fn for_flag(flag: &'static str) -> Result<Self> {
        let mut repository = Self { top: PathBuf::new(), started_in: std::env::current_dir()?, flag };
        let Output { status, stdout, stderr } = repository.attempt(&["rev-parse", "--show-toplevel"], &[])?;
        if !status.success() {
            fail!(
                NoInput,
                "{flag} needs a Git repository ({}); run inside a repository, or leave out {flag}",
                text(&stderr)
            );
        }
        let top = path_from_bytes(stdout.strip_suffix(b"\n").unwrap_or(&stdout));
        repository.top = top.canonicalize().with_context(|| format!("cannot find the repository {top:?}"))?;
        Ok(repository)
    }

    fn attempt(&self, arguments: &[&str], input: &[u8]) -> Result<Output> {
        let (mut command, flag) = (Command::new("git"), self.flag);
        // With this variable set, `:/` would name a file and not the whole repository.
        command.args(arguments).current_dir(&self.started_in).env_remove("GIT_LITERAL_PATHSPECS");
        let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        let mut child =
            child.with_context(|| format!("cannot run git, which {flag} needs; install it, or leave out {flag}"))?;
        let mut pipe = child.stdin.take();
        std::thread::scope(|scope| {
            // If Git stops reading, its status says why.
            scope.spawn(move || pipe.as_mut().map(|pipe| pipe.write_all(input)));
            Ok(child.wait_with_output()?)
        })
    }

    fn ask(&self, arguments: &[&str], input: &[u8]) -> Result<Vec<u8>> {
        let Output { status, stdout, stderr } = self.attempt(arguments, input)?;
        if !status.success() {
            fail!(
                Damaged,
                "`git {}` failed ({}); mend the repository, or leave out {}",
                arguments[0],
                text(&stderr),
                self.flag
            );
        }
        Ok(stdout)
    }

    /// The one line that Git answers with, or `None` if it has no answer.
    fn line(&self, arguments: &[&str]) -> Result<Option<String>> {
        self.attempt(arguments, &[]).map(|output| output.status.success().then(|| text(&output.stdout)))
    }

    fn commit(&self, name: &str) -> Result<Option<String>> {
        self.line(&["rev-parse", "--verify", "--quiet", "--end-of-options", &format!("{name}^{{commit}}")])
    }

    /// The last commit, or before the first an empty tree.
    pub fn head(&self) -> Result<String> {
        self.commit("HEAD")?.map_or_else(|| Ok(text(&self.ask(&["hash-object", "-t", "tree", "--stdin"], &[])?)), Ok)
    }

    /// The commit at which the current branch left another.
    pub fn merge_base(&self, other: &str) -> Result<String> {
        let Some(head) = self.commit("HEAD")? else {
            fail!(NoInput, "--since needs a commit to start from, and there is none yet; use --staged for the first")
        };
        let commit = self.commit(other)?;
        if let Some(base) =
            commit.as_ref().map(|commit| self.line(&["merge-base", commit, &head])).transpose()?.flatten()
        {
            return Ok(base);
        }
        let cause = match commit {
            Some(_) => format!("{other} has no commit in common with HEAD"),
            None => format!("Git knows no commit {other}"),
        };
        let remedy = match self.line(&["rev-parse", "--is-shallow-repository"])?.as_deref() {
            Some("true") => {
                "this clone is shallow, so fetch its history: `git fetch --unshallow`, or `fetch-depth: 0` on GitHub"
            }
            _ => "give --since a branch such as origin/main, after fetching it if need be",
        };
        Err(fault!(NoInput, "{cause}; {remedy}"))
    }

    /// The files that Git tracks or has staged.
    pub fn tracked(&self) -> Result<Vec<PathBuf>> {
        Ok(records(&self.ask(&["ls-files", "-z", "--full-name", "--", ":/"], &[])?).map(path_from_bytes).collect())
    }

    /// What is staged, or else what is on disk, against a commit. Some of these files may only have been touched.
    pub fn changes(&self, base: &str, is_staged: bool) -> Result<Vec<ChangedFile>> {
        let side = if is_staged { "--cached" } else { "--raw" };
        let listed =
            self.ask(&["diff-index", side, "-z", "--no-renames", "--ignore-submodules", base, "--", ":/"], &[])?;
        let mut changes = Vec::new();
        for [fields, path] in records(&listed).collect::<Vec<_>>().as_chunks::<2>().0 {
            let fields = text(fields);
            let [mode, _, object, _, status] = fields.trim_start_matches(':').split(' ').collect::<Vec<_>>()[..] else {
                fail!(Damaged, "Git listed a change as {fields:?}; use Git 2.30 or later")
            };
            let before = is_regular(mode).then(|| object.to_owned());
            changes.push(ChangedFile { path: path_from_bytes(path), before, is_deleted: status == "D" });
        }
        if !is_staged {
            let untracked =
                self.ask(&["ls-files", "-z", "--full-name", "--others", "--exclude-standard", "--", ":/"], &[])?;
            changes.extend(records(&untracked).map(|path| ChangedFile {
                path: path_from_bytes(path),
                before: None,
                is_deleted: false,
            }));
        }
        Ok(changes)
    }

    /// The bytes of each of these objects.
    pub fn blobs(&self, objects: &[&str]) -> Result<Vec<Vec<u8>>> {
        if objects.is_empty() {
            return Ok(Vec::new());
        }
        let answer = self.ask(&["cat-file", "--batch"], (objects.join("\n") + "\n").as_bytes())?;
        let mut rest = answer.as_slice();
        let mut next = || {
            let header = text(rest.split_off(..memchr::memchr(b'\n', rest)? + 1)?);
            let size: usize = header.rsplit(' ').next()?.parse().ok()?;
            Some(rest.split_off(..size + 1)?[..size].to_vec())
        };
        let lacking = |object| fault!(Damaged, "Git lacks the object {object}; fetch it, or run `git fsck`");
        objects.iter().map(|object| next().ok_or_else(|| lacking(object))).collect()
    }

    /// The folder that Cognate was started in, from the top.
    fn subfolder(&self) -> PathBuf {
        let real = self.started_in.canonicalize().unwrap_or_default();
        real.strip_prefix(&self.top).map(Path::to_owned).unwrap_or_default()
    }
}
