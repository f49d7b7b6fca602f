//! Expands source arguments into a [`Listing`].
//!
//! Folders are read in parallel, with one `stat` for each source file and none for anything else. That call is made
//! relative to the open folder, and ignore files are opened only where the folder's entries show one: this is what an
//! unchanged rerun mostly consists of, and why the `ignore` crate lends its matcher here but not its walker.

mod entries;
mod globs;
mod ignore_rules;
mod listing;
mod partial;
#[cfg(test)]
mod tests;
mod tracked;
mod unique;
mod unread;

use std::fs::{self, DirEntry};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::{Context, Result};
use rayon::prelude::*;

use self::entries::{is_missing, join, read_entries};
use self::globs::Tail;
use self::ignore_rules::IgnoreRules;
pub use self::listing::Listing;
use self::partial::{Owner, PartialListing};
use self::tracked::Tracked;
use super::archive;
use super::filter::{Filter, RootedFilter, Selection};
use super::input::{path_bytes, project_name};
use super::skip::{Reason, Skip};
use crate::error::fail;

/// Marks a folder that Cognate wrote. A walk does not enter one.
pub const DATASET_MARKER: &str = ".cognate-dataset";

/// Lists each source file and archive once, under the first argument that reaches it. `threads` of 0 uses all cores.
pub fn list(
    sources: &[PathBuf],
    selection: &Selection,
    is_source: &(dyn Fn(&Path) -> bool + Sync),
    threads: usize,
) -> Result<Listing> {
    let tracked = selection.tracked.then(Tracked::from_git).transpose()?.map(Arc::new);
    let walker = Walker { selection, filter: Filter::new(selection)?, tracked, is_source };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().context("cannot start threads")?;
    let batches: Vec<Result<PartialListing>> = pool.install(|| {
        let batches =
            sources.par_iter().enumerate().try_fold(PartialListing::default, |mut found, (argument, source)| {
                walker.add_argument(source, argument as u32, &mut found).map(|()| found)
            });
        batches.collect()
    });
    let mut all = PartialListing::default();
    for batch in batches {
        all.append(batch?);
    }
    let (empty_projects, passed_over) = (unread::empty_projects(&all), std::mem::take(&mut all.passed_over));
    let listing = unique::listing(all);
    let passed_over = unread::tally(&passed_over, &listing.inputs, &listing.skipped, sources.len() > 1);
    Ok(Listing { passed_over, empty_projects, ..listing })
}

/// Whether a walk of `folder` would take a source file at `below`, which need not exist yet.
pub fn would_list(folder: &Path, below: &Path, selection: &Selection) -> bool {
    let is_ignored = || {
        let (mut rules, mut path) = (IgnoreRules::above(folder), folder.to_owned());
        let names = below.iter().count();
        below.iter().map(Path::new).zip(1..).any(|(name, depth)| {
            rules.load(|file| path.join(file).exists());
            let is_ignored = rules.ignores(name, depth < names);
            (rules, path) = (rules.for_child(name), path.join(name));
            is_ignored
        })
    };
    Filter::new(selection).is_ok_and(|filter| filter.scope(folder, selection.projects).selects(below))
        && (selection.no_ignore || !is_ignored())
}

struct Walker<'a> {
    selection: &'a Selection,
    filter: Filter,
    tracked: Option<Arc<Tracked>>,
    is_source: &'a (dyn Fn(&Path) -> bool + Sync),
}

impl Walker<'_> {
    fn add_argument(&self, source: &Path, argument: u32, found: &mut PartialListing) -> Result<()> {
        let mut owner = Owner { argument, project: project_name(source) };
        match fs::metadata(source) {
            Ok(metadata) if metadata.is_dir() => found.append(self.walk(source, None, self.selection.projects, owner)),
            Ok(metadata) if archive::has_archive_name(source) => {
                if self.selection.projects {
                    owner.project = format!("{}/", owner.project).into();
                }
                found.add_file(source.to_owned(), Ok(metadata), owner, true);
            }
            Ok(_) if !self.filter.selects_named(source) => {}
            Ok(metadata) if metadata.is_file() && !(self.is_source)(source) => {
                found.skipped.push((source.to_owned(), unknown_kind(source)));
            }
            Err(error) if is_missing(&error) => found.append(self.expand(source, owner)?),
            metadata => found.add_file(source.to_owned(), metadata, owner, false),
        }
        Ok(())
    }

    /// Reads an argument that names nothing as a glob.
    fn expand(&self, source: &Path, owner: Owner) -> Result<PartialListing> {
        let Some(glob) = source.to_str().filter(|text| globs::is_glob(text)) else {
            if let Ok(target) = fs::read_link(source) {
                fail!(
                    NoInput,
                    "{source:?} is a link to {target:?}, which does not exist; repair the link or leave it out"
                );
            }
            fail!(NoInput, "{source:?} does not exist; give a folder, a file, an archive or a quoted glob");
        };
        let mut found = PartialListing::default();
        for (path, tail) in globs::expand(glob, self.selection.hidden, &mut found.skipped)? {
            let mut owner = owner.clone();
            if self.selection.projects {
                owner.project = project_name(&path);
            }
            let is_dir = path.as_os_str().is_empty() || path.is_dir();
            if self.filter.excludes_match(&path, is_dir) {
                continue;
            }
            if self.selection.projects && tail.is_none() && (is_dir || !(self.is_source)(&path)) {
                found.projects.push(owner.project.clone());
            }
            if is_dir {
                found.append(self.walk(&path, tail.as_ref(), self.selection.projects && tail.is_some(), owner));
            } else if tail.is_none() {
                let is_archive = archive::has_archive_name(&path);
                if is_archive || ((self.is_source)(&path) && self.filter.selects_named(&path)) {
                    let metadata = fs::metadata(&path);
                    found.add_file(path, metadata, owner, is_archive);
                } else if self.filter.selects_named(&path) {
                    found.passed_over.push(path);
                }
            }
        }
        if found.inputs.is_empty() && found.skipped.is_empty() {
            fail!(
                NoInput,
                "{source:?} is not a path, and as a glob it matches no source file; check it against the current \
                 folder, use ** to reach into subfolders, or check --include, --exclude, --no-ignore and --hidden"
            );
        }
        found.sort();
        Ok(found)
    }

    fn walk(&self, root: &Path, tail: Option<&Tail>, children_are_projects: bool, owner: Owner) -> PartialListing {
        let scope = self.filter.scope(root, children_are_projects);
        let walk = Walk { walker: self, scope, tail, children_are_projects, stretches: Mutex::default() };
        let top = Folder { path: root.to_owned(), below: PathBuf::new(), rules: self.rules_above(root), owner };
        rayon::scope(|tasks| walk.read_folder(top, tasks));
        PartialListing::join(walk.stretches.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    fn rules_above(&self, folder: &Path) -> Option<IgnoreRules> {
        let no_ignore = self.selection.no_ignore;
        match &self.tracked {
            Some(tracked) => Some(IgnoreRules::above(folder).only(tracked.clone(), no_ignore)),
            None => (!no_ignore).then(|| IgnoreRules::above(folder)),
        }
    }
}

/// The walk below one argument.
struct Walk<'a> {
    walker: &'a Walker<'a>,
    scope: RootedFilter<'a>,
    tail: Option<&'a Tail>,
    children_are_projects: bool,
    /// Each holds files of one folder that are neighbours in the listing.
    stretches: Mutex<Vec<PartialListing>>,
}

struct Folder {
    path: PathBuf,
    /// The part of `path` below the argument.
    below: PathBuf,
    rules: Option<IgnoreRules>,
    owner: Owner,
}

impl Walk<'_> {
    fn read_folder<'s>(&'s self, mut folder: Folder, tasks: &rayon::Scope<'s>) {
        let mut found = PartialListing::default();
        let mut entries = Vec::new();
        if let Err(error) = read_entries(&folder.path, &mut entries) {
            found.skipped.push((folder.path.clone(), Skip::unreadable(&error)));
        }
        if !folder.below.as_os_str().is_empty() && entries.iter().any(|(name, _)| name.as_os_str() == DATASET_MARKER) {
            return;
        }
        if let Some(rules) = &mut folder.rules {
            rules.load(|name| entries.iter().any(|(entry_name, _)| entry_name.as_os_str() == name));
        }
        entries.sort_unstable_by(|(a, _), (b, _)| path_bytes(a).cmp(path_bytes(b)));
        let children: Vec<_> =
            entries.iter().filter_map(|(name, entry)| self.add_entry(&folder, name, entry, &mut found)).collect();
        let stretches = found.split_around(children.iter().map(|child| child.path.as_path()));
        children.into_iter().for_each(|child| tasks.spawn(move |tasks| self.read_folder(child, tasks)));
        self.stretches.lock().unwrap_or_else(PoisonError::into_inner).extend(stretches);
    }

    /// Records a file, or returns a folder that is still to be read.
    fn add_entry(&self, folder: &Folder, name: &Path, entry: &DirEntry, found: &mut PartialListing) -> Option<Folder> {
        let path = join(&folder.path, name);
        let is_project = self.children_are_projects && folder.below.as_os_str().is_empty();
        let kind =
            entry.file_type().map_err(|error| found.skipped.push((path.clone(), Skip::unreadable(&error)))).ok()?;
        // A corpus is often a folder of links. No link further down is followed, so there can be no loop.
        if kind.is_symlink() && !is_project {
            return None;
        }
        let is_dir = kind.is_dir() || (kind.is_symlink() && path.is_dir());
        let below = join(&folder.below, name);
        if !self.scope.admits(&below, is_dir) || folder.rules.as_ref().is_some_and(|rules| rules.ignores(name, is_dir))
        {
            return None;
        }
        let mut owner = folder.owner.clone();
        if is_project {
            owner.project = project_name(&path);
            if self.tail.is_none() && (is_dir || !(self.walker.is_source)(&path)) {
                found.projects.push(owner.project.clone());
            }
        }
        if is_dir {
            let rules = match kind.is_symlink() {
                true => self.walker.rules_above(&path),
                false => folder.rules.as_ref().map(|rules| rules.for_child(name)),
            };
            return Some(Folder { path, below, rules, owner });
        }
        let is_source = (self.walker.is_source)(&path);
        let may_open = is_project || self.tail.is_some();
        let is_archive = (may_open || !is_source) && archive::has_archive_name(name);
        // `--include` speaks of an archive's members, not of its name.
        if !is_archive && !self.scope.includes(&below) {
            return None;
        }
        let is_matched = |as_archive| self.tail.is_none_or(|tail| tail.matches(&below, as_archive));
        let is_readable = if is_archive { may_open } else { is_source || (kind.is_symlink() && !path.exists()) };
        if is_readable && is_matched(is_archive) {
            let metadata = if kind.is_symlink() { fs::metadata(&path) } else { entry.metadata() };
            found.add_file(path, metadata, owner, is_archive);
        } else if is_matched(false) {
            found.passed_over.push(path);
        }
        None
    }
}

fn unknown_kind(path: &Path) -> Skip {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let detail = match extension.as_str() {
        _ if super::table::has_table_name(path) => "it looks like a table; pass --from table to read its rows",
        "bz2" | "gz" | "lz" | "xz" | "zst" => {
            "compressed, but not named as a tar archive; unpack it first, or pass --from sourcerercc if it is a token file"
        }
        _ => "no language has this extension; `cognate languages` lists them, and a config file can add more",
    };
    Skip::new(Reason::Unsupported, detail)
}
