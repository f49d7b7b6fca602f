//! An [`UnfinishedFile`] is hidden while it is written, and then gets its name in one step or is deleted.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

pub(super) const PREFIX: &str = ".cognate-unfinished-";

/// All of this process's, so that a signal can delete them.
static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn paths() -> MutexGuard<'static, Vec<PathBuf>> {
    PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Deletes every unfinished file and calls `end`, which is to end the process. No thread can start one meanwhile.
pub fn abandon_unfinished_files(end: impl FnOnce()) {
    let paths = paths();
    paths.iter().for_each(|path| _ = fs::remove_file(path));
    end();
}

pub(super) fn cannot_write(folder: &Path) -> String {
    format!("cannot write in {} (check its free space and permissions, then run again)", folder.display())
}

/// Dropping a file would lose the error: a network file system may report a full disk only now.
pub fn close(file: File) -> io::Result<()> {
    #[cfg(unix)]
    nix::unistd::close(file)?;
    Ok(())
}

pub struct UnfinishedFile {
    pub file: File,
    path: HiddenPath,
}

/// Deletes its file, unless that has been renamed.
struct HiddenPath(PathBuf);

impl Drop for HiddenPath {
    fn drop(&mut self) {
        let mut paths = paths();
        _ = fs::remove_file(&self.0);
        paths.retain(|path| *path != self.0);
    }
}

impl UnfinishedFile {
    pub fn create(folder: &Path) -> io::Result<Self> {
        let mut builder = tempfile::Builder::new();
        builder.prefix(PREFIX);
        // The umask decides who may read it, as for any other file.
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut paths = paths();
        let (file, path) = builder.tempfile_in(folder)?.keep()?;
        paths.push(path.clone());
        Ok(Self { file, path: HiddenPath(path) })
    }

    pub fn finish(self, name: &Path) -> io::Result<()> {
        close(self.file)?;
        fs::rename(&self.path.0, name)
    }
}
