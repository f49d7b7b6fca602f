//! A [`Hold`] keeps a dataset's files from being deleted while this process reads or writes them.
//!
//! No one waits for anyone else's work. A writer adds its generation beside the one that is being read, and whoever
//! lets go last deletes what has been replaced.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

use anyhow::{Context, Result};

use super::folder::{self, MARKER};
use super::unfinished::cannot_write;
use crate::error::fail;

/// A shared lock on a folder's marker. Deleting takes that lock alone.
#[derive(Debug)]
pub struct Hold {
    /// Without links, which another run may point elsewhere.
    pub(super) folder: PathBuf,
    marker: Option<File>,
    /// Whether there may be more to delete than a replaced generation, such as the parts of a killed run.
    pub(super) must_tidy: AtomicBool,
}

impl Hold {
    /// Creates the folder if need be. It must be empty or hold a dataset.
    pub fn for_writing(path: &Path) -> Result<Self> {
        if path.is_file() {
            fail!(WrongDataset, "{} is a file, and a dataset is a folder; give -o another path", path.display());
        }
        let claim = || -> io::Result<Option<Self>> {
            fs::create_dir_all(path)?;
            let folder = path.canonicalize()?;
            if folder::is_foreign(&folder)? {
                return Ok(None);
            }
            let marker = open_marker(&folder, true)?;
            lock_shared(&marker, &folder).map(|()| Some(Self { folder, marker: Some(marker), must_tidy: true.into() }))
        };
        // `clean` may take the folder away between any two of those steps.
        let was_taken = |error: &io::Error| matches!(error.kind(), ErrorKind::NotFound | ErrorKind::AlreadyExists);
        let claimed = (0..100).map(|_| claim()).find(|claimed| !claimed.as_ref().is_err_and(was_taken));
        match claimed.unwrap_or_else(claim).with_context(|| cannot_write(path))? {
            Some(hold) => Ok(hold),
            None => fail!(
                WrongDataset,
                "{} holds files that Cognate did not write; give -o a new or empty folder",
                path.display()
            ),
        }
    }

    /// A folder that is read-only, or has lost its marker, can be read all the same.
    pub(super) fn for_reading(path: &Path) -> io::Result<Self> {
        let folder = path.canonicalize()?;
        let marker = File::open(folder.join(MARKER)).ok().filter(|marker| lock_shared(marker, &folder).is_ok());
        Ok(Self { folder, marker, must_tidy: false.into() })
    }
}

impl Drop for Hold {
    fn drop(&mut self) {
        drop(self.marker.take());
        if *self.must_tidy.get_mut() || folder::has_several_generations(&self.folder) {
            // What cannot be deleted now does no harm, and the next to let go tries again.
            _ = tidy(&self.folder);
        }
    }
}

fn open_marker(folder: &Path, create: bool) -> io::Result<File> {
    File::options().read(true).write(true).create(create).truncate(false).open(folder.join(MARKER))
}

/// Fails if the dataset was deleted while this waited.
fn lock_shared(marker: &File, folder: &Path) -> io::Result<()> {
    // Some cluster file systems have no locks; `tidy` allows for that.
    _ = marker.lock_shared();
    check_in_place(marker, folder)
}

fn check_in_place(marker: &File, folder: &Path) -> io::Result<()> {
    let inode = |metadata: fs::Metadata| crate::source::Stamp::of(&metadata).inode;
    let is_in_place = inode(marker.metadata()?) == inode(folder.join(MARKER).metadata()?);
    if is_in_place { Ok(()) } else { Err(ErrorKind::NotFound.into()) }
}

/// Deletes what a whole dataset no longer needs, unless someone holds it.
fn tidy(folder: &Path) -> Result<()> {
    let marker = open_marker(folder, false)?;
    let is_alone = match marker.try_lock() {
        Ok(()) => check_in_place(&marker, folder).map(|()| true)?,
        Err(TryLockError::WouldBlock) => return Ok(()),
        Err(TryLockError::Error(_)) => false,
    };
    let generations = folder::generations(folder::readable_manifests(folder)?);
    // Without locks, only the commit that replaces another generation can tell that it is time.
    match generations.first() {
        Some(newest) if folder::is_whole(newest) && (is_alone || generations.len() > 1) => {
            folder::sweep(folder, newest, is_alone).map(drop)
        }
        _ => Ok(()),
    }
}

/// Deletes a dataset, leaving any file in it that Cognate did not write. Gives the bytes freed, or `None` if it is held.
pub fn remove(folder: &Path) -> Result<Option<u64>> {
    let marker = match open_marker(folder, true) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Some(0)),
        opened => opened.with_context(|| cannot_write(folder))?,
    };
    if matches!(marker.try_lock(), Err(TryLockError::WouldBlock)) || check_in_place(&marker, folder).is_err() {
        return Ok(None);
    }
    let freed = folder::sweep(folder, &[], true)?;
    fs::remove_file(folder.join(MARKER)).with_context(|| cannot_write(folder))?;
    _ = fs::remove_dir(folder);
    Ok(Some(freed))
}
