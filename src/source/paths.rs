//! Ways to spell a path so that it can be compared with another.

use std::path::{Component, Path, PathBuf};

/// An absolute path without `.` and `..`, found without asking the file system.
pub fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in std::path::absolute(path).as_deref().unwrap_or(path).components() {
        match part {
            Component::ParentDir => _ = plain.pop(),
            part => plain.push(part),
        }
    }
    plain
}

/// The absolute path without links, as far as it exists: an unsaved file and an archive's member have one too.
pub fn real_path(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(Path::new(".").join(path)).unwrap_or_else(|_| path.to_owned());
    let resolve = |above: &Path| {
        let mut real = above.canonicalize().ok()?;
        real.extend(absolute.strip_prefix(above).ok()?);
        Some(real)
    };
    absolute.ancestors().find_map(resolve).unwrap_or(absolute)
}

/// The top of the Git repository that an absolute path is in.
pub fn repository_around(path: &Path) -> Option<&Path> {
    path.ancestors().find(|folder| folder.join(".git").exists())
}

/// The top of the Git repository around the current folder, or else that folder.
pub fn repository_top() -> std::io::Result<PathBuf> {
    let folder = std::env::current_dir()?;
    Ok(repository_around(&folder).unwrap_or(&folder).to_owned())
}
