//! Decides by name alone which paths are read: `--include`, `--exclude` and `--hidden`.
//!
//! A [`Filter`] is a compiled [`Selection`], and a [`RootedFilter`] applies it below one folder or archive. Both kinds of
//! source ask the same scope, which is why an archive and its unpacked folder select the same files.

use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result};
use ignore::gitignore::{Gitignore, GitignoreBuilder};
use serde::{Deserialize, Serialize};

use super::paths::without_dots;
use crate::error::fail;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Selection {
    pub include: Vec<String>,
    pub exclude: Vec<String>,
    pub no_ignore: bool,
    pub hidden: bool,
    #[serde(default)]
    pub tracked: bool,
    pub projects: bool,
    /// The folders that `include` and `exclude` start at. Empty for the current one.
    pub starts: [OsString; 2],
}

pub struct Filter {
    include: Option<Patterns>,
    /// `--exclude`, and the negated `--include`s.
    excludes: Vec<Patterns>,
    hidden: bool,
}

#[derive(Clone, Debug)]
struct Patterns {
    all: Gitignore,
    /// Those that spell a path from its start, such as `src/gen`, as opposed to `gen` or `**/gen`.
    anchored: Gitignore,
    current_dir: PathBuf,
    /// The folder that they start at, as it was named and without links.
    start: [PathBuf; 2],
}

/// A filter for the paths below one source argument.
pub struct RootedFilter<'a> {
    include: Option<RootedPatterns<'a>>,
    excludes: Vec<RootedPatterns<'a>>,
    hidden: bool,
}

/// Patterns for the paths below one source argument.
struct RootedPatterns<'a> {
    patterns: &'a Patterns,
    /// The argument, as seen from where the patterns start.
    root: PathBuf,
    /// The folders that lead to an argument elsewhere are no part of the code, so `**/test/**` must not see them.
    for_root: &'a Gitignore,
    children_are_projects: bool,
}

impl Filter {
    pub fn new(selection: &Selection) -> Result<Filter> {
        let [include_start, exclude_start] = selection.starts.each_ref().map(Path::new);
        let include = selection.include.iter().filter(|glob| !glob.starts_with('!'));
        let negated = selection.include.iter().filter_map(|glob| glob.strip_prefix('!'));
        let excludes = [
            Patterns::new(&selection.exclude, exclude_start).context("invalid --exclude")?,
            Patterns::new(negated, include_start).context("invalid --include")?,
        ];
        Ok(Filter {
            include: Patterns::new(include, include_start).context("invalid --include")?,
            excludes: excludes.into_iter().flatten().collect(),
            hidden: selection.hidden || selection.tracked,
        })
    }

    pub fn scope<'a>(&'a self, root: &Path, children_are_projects: bool) -> RootedFilter<'a> {
        let rooted = |patterns: &'a Patterns| {
            let (root, for_root) = patterns.localize(root);
            RootedPatterns { patterns, root, for_root, children_are_projects }
        };
        let excludes = self.excludes.iter().map(rooted).collect();
        RootedFilter { include: self.include.as_ref().map(rooted), excludes, hidden: self.hidden }
    }

    /// Whether a file named by the user is read. Globs apply to it, but it may be hidden.
    pub fn selects_named(&self, path: &Path) -> bool {
        let matches = |patterns: &Patterns| matches_file_or_folders(&patterns.all, &patterns.localize(path).0);
        !self.excludes.iter().any(matches) && self.include.as_ref().is_none_or(matches)
    }

    /// Whether `--exclude` matches a folder or archive that a glob argument found.
    pub fn excludes_match(&self, path: &Path, is_dir: bool) -> bool {
        let matches = |patterns: &Patterns| patterns.all.matched(patterns.localize(path).0, is_dir).is_ignore();
        path.file_name().is_some() && self.excludes.iter().any(matches)
    }
}

impl RootedFilter<'_> {
    /// Whether the last name in `below` is neither hidden nor excluded. A walk has already asked about its folders.
    pub fn admits(&self, below: &Path, is_dir: bool) -> bool {
        let name = below.file_name().unwrap_or_default().as_encoded_bytes();
        if name.starts_with(b".") && (!self.hidden || name == b".git") {
            return false;
        }
        !self.excludes.iter().any(|exclude| exclude.matches(below, is_dir))
    }

    /// Whether `--include` is absent, or matches the file or a folder that holds it.
    pub fn includes(&self, below: &Path) -> bool {
        let Some(include) = &self.include else { return true };
        with_folders(below).any(|(path, is_dir)| include.matches(path, is_dir))
            || with_folders(&include.root).any(|(folder, _)| include.for_root.matched(folder, true).is_ignore())
    }

    /// Whether a walk would reach and take the file at `below`.
    pub fn selects(&self, below: &Path) -> bool {
        with_folders(below).all(|(path, is_dir)| self.admits(path, is_dir)) && self.includes(below)
    }
}

impl RootedPatterns<'_> {
    /// Tries the path as seen from the argument, from the project and from where the patterns start.
    fn matches(&self, below: &Path, is_dir: bool) -> bool {
        let patterns = self.patterns;
        let mut found = patterns.all.matched(below, is_dir);
        if found.is_none() && self.children_are_projects {
            let mut parts = below.components();
            parts.next();
            if parts.clone().next().is_some() {
                found = patterns.anchored.matched(parts.as_path(), is_dir);
            }
        }
        if found.is_none() && !self.for_root.is_empty() && !self.root.as_os_str().is_empty() {
            found = self.for_root.matched(self.root.join(below), is_dir);
        }
        found.is_ignore()
    }
}

/// Globs for paths that were listed earlier, in the syntax of `--include`.
#[derive(Clone, Debug)]
pub struct PathGlobs(Patterns);

impl PathGlobs {
    /// `None` if there are no globs. They start at `start`, which is empty for the current folder.
    pub fn new(globs: &[String], start: &Path) -> Result<Option<PathGlobs>> {
        Ok(Patterns::new(globs, start)?.map(PathGlobs))
    }

    /// Tries a file and its folders, as seen from where the globs start, from its project and from above that.
    pub fn matches(&self, path: &Path, project: &Path) -> bool {
        let (whole, for_whole) = self.0.localize(path);
        let mut below = project.ancestors().take(2).filter_map(|start| path.strip_prefix(start).ok());
        matches_file_or_folders(for_whole, &whole)
            || below.any(|below| matches_file_or_folders(&self.0.all, &without_root(below)))
    }
}

impl Patterns {
    fn new(globs: impl IntoIterator<Item: AsRef<str>>, start: &Path) -> Result<Option<Patterns>> {
        let globs: Vec<_> = globs.into_iter().collect();
        if globs.is_empty() {
            return Ok(None);
        }
        let current_dir = std::env::current_dir().unwrap_or_default();
        let start = without_dots(&current_dir.join(start));
        let (mut all, mut anchored) = (GitignoreBuilder::new("."), GitignoreBuilder::new("."));
        all.allow_unclosed_class(false);
        for glob in globs.iter().map(AsRef::as_ref) {
            let (negation, body) = glob.strip_prefix('!').map_or(("", glob), |body| ("!", body));
            if body.trim().is_empty() {
                fail!(Settings, "the glob is empty; give one such as '*.java' or 'src/gen'");
            }
            let from_here = start.to_str().and_then(|folder| body.strip_prefix(folder));
            let body = from_here.or(body.strip_prefix('.')).filter(|rest| rest.starts_with('/')).unwrap_or(body);
            let escape = if body.starts_with('#') { "\\" } else { "" };
            let line = format!("{negation}{escape}{}", any_case_extension(body));
            if let Err(error) = all.add_line(None, &line) {
                let cause = if let ignore::Error::Glob { err, .. } = &error { err.clone() } else { error.to_string() };
                fail!(Settings, "'{glob}': {cause}; put a backslash before a character that is meant literally");
            }
            if body.trim_end_matches('/').contains('/') && !body.starts_with("**/") {
                anchored.add_line(None, &line)?;
            }
        }
        let start = [start.clone(), start.canonicalize().unwrap_or(start)];
        Ok(Some(Patterns { all: all.build()?, anchored: anchored.build()?, current_dir, start }))
    }

    /// Spells `path` as a glob would, and gives the patterns that apply to that spelling.
    fn localize(&self, path: &Path) -> (PathBuf, &Gitignore) {
        let absolute = without_dots(&self.current_dir.join(path));
        match self.start.iter().find_map(|start| absolute.strip_prefix(start).ok()) {
            Some(below) => (below.to_owned(), &self.all),
            None if path.has_root() => (without_root(path), &self.anchored),
            None => (pathdiff::diff_paths(&absolute, &self.start[1]).unwrap_or_default(), &self.anchored),
        }
    }
}

/// The glob that matches a path and nothing else.
pub fn literal_glob(path: &str) -> String {
    let escaped = |letter: char| "*?[]{}!\\".contains(letter).then_some('\\').into_iter().chain([letter]);
    path.chars().flat_map(escaped).collect()
}

fn without_root(path: &Path) -> PathBuf {
    path.components().filter(|part| matches!(part, Component::Normal(_) | Component::ParentDir)).collect()
}

fn matches_file_or_folders(patterns: &Gitignore, file: &Path) -> bool {
    with_folders(file).any(|(path, is_dir)| patterns.matched(path, is_dir).is_ignore())
}

/// A file and then each folder above it, with whether it is a folder.
fn with_folders(file: &Path) -> impl Iterator<Item = (&Path, bool)> {
    file.ancestors().take_while(|path| !path.as_os_str().is_empty()).enumerate().map(|(up, path)| (path, up > 0))
}

/// Rewrites `*.c` as `*.[cC]`.
pub(super) fn any_case_extension(glob: &str) -> String {
    let is_plain = |extension: &str| extension.chars().all(|c| c.is_ascii_alphanumeric() || "{,}".contains(c));
    let Some((stem, extension)) = glob.rsplit_once("*.").filter(|(_, extension)| is_plain(extension)) else {
        return glob.to_owned();
    };
    let either_case = extension.chars().map(|c| match c.is_ascii_alphabetic() {
        true => format!("[{}{}]", c.to_ascii_lowercase(), c.to_ascii_uppercase()),
        false => c.to_string(),
    });
    format!("{stem}*.{}", either_case.collect::<String>())
}
