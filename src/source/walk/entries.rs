//! Reading one folder.

use std::fs::{self, DirEntry};
use std::io;
use std::path::{Path, PathBuf};

/// Keeps the entries that came before an error. The empty path is the current folder, as at the start of a glob.
pub fn read_entries(folder: &Path, entries: &mut Vec<(PathBuf, DirEntry)>) -> io::Result<()> {
    for entry in fs::read_dir(if folder.as_os_str().is_empty() { Path::new(".") } else { folder })? {
        let entry = entry?;
        entries.push((entry.file_name().into(), entry));
    }
    Ok(())
}

/// `Path::join` in one allocation.
pub fn join(folder: &Path, name: &Path) -> PathBuf {
    let mut path = PathBuf::with_capacity(folder.as_os_str().len() + name.as_os_str().len() + 1);
    path.push(folder);
    path.push(name);
    path
}

pub fn is_missing(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory | io::ErrorKind::InvalidFilename)
}
