//! A [`StagedCopy`] is a folder that holds the staged version of each source file, which may not be the one on disk.
//!
//! It is kept between runs, and only the files whose objects have changed are written again. So their tokens are reused.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};

use anyhow::Result;
use rayon::prelude::*;

use super::{Repository, is_regular, records, text};
use crate::error::fail;
use crate::source::input::path_from_bytes;
use crate::source::roles::{bears_on_roles, common_git_folder};

const FILES_AT_ONCE: usize = 2000;

pub struct StagedCopy {
    /// The real path that stands for the repository's top.
    pub top: PathBuf,
    /// The one that stands for the current folder.
    pub current: PathBuf,
    /// Another run must wait, as it may have another index.
    _lock: File,
}

/// By path: the object of each file in a listing of the index.
fn entries(listing: &[u8], is_wanted: &dyn Fn(&Path) -> bool) -> Result<BTreeMap<PathBuf, String>> {
    let mut entries = BTreeMap::new();
    for record in records(listing) {
        let (fields, path) = record.split_at(memchr::memchr(b'\t', record).map_or(0, |tab| tab + 1));
        let (fields, path) = (text(fields), path_from_bytes(path));
        let [mode, object, "0"] = fields.split(' ').collect::<Vec<_>>()[..] else {
            fail!(NoInput, "{} has a conflict; settle it and stage the file, or leave out --staged", path.display())
        };
        let stays_inside = path.components().all(|part| matches!(part, Component::Normal(name) if name != ".git"));
        if is_regular(mode) && stays_inside && is_wanted(&path) {
            entries.insert(path, object.to_owned());
        }
    }
    Ok(entries)
}

impl StagedCopy {
    /// Brings the copy in `folder` up to date. `is_source` must be the same whenever `folder` is.
    pub fn update(repository: &Repository, folder: &Path, is_source: &dyn Fn(&Path) -> bool) -> Result<Self> {
        let listing = repository.ask(&["ls-files", "-z", "--stage", "--full-name", "--", ":/"], &[])?;
        let is_wanted = |path: &Path| is_source(path) || bears_on_roles(path) || path.ends_with(".ignore");
        let wanted = entries(&listing, &is_wanted)?;
        let write = || -> Result<Self> {
            fs::create_dir_all(folder)?;
            let (folder, lock) = (folder.canonicalize()?, File::create(folder.join("lock"))?);
            lock.lock()?;
            let (top, record) = (folder.join("tree"), folder.join("index"));
            let held = fs::read(&record).ok().and_then(|held| entries(&held, &is_wanted).ok());
            if held.as_ref() != Some(&wanted) {
                // Without its record, a copy that was left half made is made again whole.
                _ = fs::remove_file(&record);
                replace(repository, &top, held, &wanted)?;
                fs::write(&record, &listing)?;
            }
            // This marks the top, for ignore rules, roles and SARIF.
            let current = top.join(repository.subfolder());
            [top.join(".git"), current.clone()].iter().try_for_each(fs::create_dir_all)?;
            copy_own_attributes(repository, &top)?;
            Ok(Self { top, current, _lock: lock })
        };
        write().map_err(|error| {
            // What Git refuses comes with a remedy of its own.
            let remedy = if error.is::<std::io::Error>() { "; give --work another folder" } else { "" };
            error.context(format!("cannot copy the staged files to {}{remedy}", folder.display()))
        })
    }
}

/// The attributes that a clone keeps for itself are in no index.
fn copy_own_attributes(repository: &Repository, top: &Path) -> std::io::Result<()> {
    let original = common_git_folder(&repository.top).and_then(|folder| fs::read(folder.join("info/attributes")).ok());
    fs::create_dir_all(top.join(".git/info"))?;
    fs::write(top.join(".git/info/attributes"), original.unwrap_or_default())
}

fn replace(
    repository: &Repository,
    top: &Path,
    held: Option<BTreeMap<PathBuf, String>>,
    wanted: &BTreeMap<PathBuf, String>,
) -> Result<()> {
    let unless_gone = |removal: std::io::Result<()>| {
        removal.or_else(|error| if error.kind() == ErrorKind::NotFound { Ok(()) } else { Err(error) })
    };
    if held.is_none() {
        unless_gone(fs::remove_dir_all(top))?;
    }
    let held = held.unwrap_or_default();
    for path in held.keys().filter(|&path| !wanted.contains_key(path)) {
        unless_gone(fs::remove_file(top.join(path)))?;
        // A file may take the name of a folder that is now empty.
        _ = path.ancestors().skip(1).try_for_each(|folder| fs::remove_dir(top.join(folder)));
    }
    let changed: Vec<_> = wanted.iter().filter(|&(path, object)| held.get(path) != Some(object)).collect();
    changed.par_chunks(FILES_AT_ONCE.min(changed.len() / rayon::current_num_threads() + 1)).try_for_each(|files| {
        let objects: Vec<&str> = files.iter().map(|(_, object)| object.as_str()).collect();
        for ((path, _), bytes) in files.iter().zip(repository.blobs(&objects)?) {
            fs::create_dir_all(top.join(path).parent().unwrap_or(top))?;
            fs::write(top.join(path), bytes)?;
        }
        Ok(())
    })
}
