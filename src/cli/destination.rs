//! Where results go: standard output, or a file that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::dataset::{UnfinishedFile, close};
use crate::escape::Guard;
use crate::formats::{Format, Presentation};
use crate::results::View;

enum Destination {
    StandardOutput,
    StandardError,
    /// A device, a pipe, or a file that the caller has opened: these are added to, and never replaced.
    Stream,
    /// A file, with the links to it followed.
    File(PathBuf),
}

impl Destination {
    fn of(path: &Path) -> Self {
        if path == "-" {
            return Self::StandardOutput;
        }
        // Each link in turn, since the last one of /dev/stdout leads to whatever file the shell opened.
        let links =
            std::iter::successors(Some(path.to_owned()), |path| Some(folder_of(path).join(path.read_link().ok()?)));
        let links: Vec<PathBuf> = links.take(40).collect();
        let descriptors = Path::new("/dev/fd").canonicalize().ok();
        let descriptor =
            links.iter().find(|link| descriptors.is_some() && folder_of(link).canonicalize().ok() == descriptors);
        match descriptor.and_then(|link| link.file_name()?.to_str()) {
            Some("1") => Self::StandardOutput,
            Some("2") => Self::StandardError,
            Some(_) => Self::Stream,
            None if path.metadata().is_ok_and(|metadata| !metadata.is_file()) => Self::Stream,
            None => Self::File(links[links.len() - 1].clone()),
        }
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Whether `-o` names something other than a file of its own.
pub fn is_stream(path: &Path) -> bool {
    !matches!(Destination::of(path), Destination::File(_))
}

/// Calls `write` with the file at `path`, or with standard output if there is none or it is `-`.
pub fn write_to<T>(path: Option<&Path>, write: impl FnOnce(&mut (dyn Write + Send)) -> Result<T>) -> Result<T> {
    let path = path.unwrap_or(Path::new("-"));
    let name = if path == "-" { "standard output".to_owned() } else { path.display().to_string() };
    // A copy of a standard stream can be closed, which is when some file systems report an error.
    let stream = match Destination::of(path) {
        Destination::File(path) => return replace(&path, write).map_err(|error| blame(error, &name)),
        Destination::StandardOutput => io::stdout().as_fd().try_clone_to_owned().map(File::from),
        Destination::StandardError => io::stderr().as_fd().try_clone_to_owned().map(File::from),
        Destination::Stream => File::options().append(true).open(path),
    };
    let stream = stream.with_context(|| format!("cannot write {name}; give -o a file's name"))?;
    let written = buffered(&stream, write).and_then(|result| Ok(close(stream).map(|()| result)?));
    written.map_err(|error| blame(error, &name))
}

fn replace<T>(path: &Path, write: impl FnOnce(&mut (dyn Write + Send)) -> Result<T>) -> Result<T> {
    fs::create_dir_all(folder_of(path))?;
    let unfinished = UnfinishedFile::create(folder_of(path))?;
    let (file, earlier) = (&unfinished.file, path.metadata().ok());
    if let Some(earlier) = &earlier {
        // Not everyone may give a file away, nor does every file system have owners and modes.
        _ = std::os::unix::fs::fchown(file, None, Some(earlier.gid()));
        _ = std::os::unix::fs::fchown(file, Some(earlier.uid()), None);
        _ = file.set_permissions(earlier.permissions());
    }
    let result = buffered(file, write)?;
    // The earlier report is given up only for one that has reached the disk.
    if earlier.is_some() {
        file.sync_data()?;
    }
    unfinished.finish(path)?;
    Ok(result)
}

/// As [`write_to`], for a format that holds users' text as it is: a terminal gets its escapes spelled out.
pub fn write_data_to<T>(path: Option<&Path>, write: impl FnOnce(&mut (dyn Write + Send)) -> Result<T>) -> Result<T> {
    if is_terminal(path) { write_to(path, |out| buffered(Guard::new(out), write)) } else { write_to(path, write) }
}

pub fn write_report(
    path: Option<&Path>,
    format: Format,
    views: &[View<'_>],
    presentation: &Presentation,
) -> Result<()> {
    let write = |out: &mut (dyn Write + Send)| format.write(views, presentation, out);
    // Text has escapes of its own, for colour, and has spelled out those of the user's.
    if format.name == "text" { write_to(path, write) } else { write_data_to(path, write) }
}

/// Whether results without `-o` are read by a person.
pub fn is_terminal(path: Option<&Path>) -> bool {
    path.is_none_or(|path| matches!(Destination::of(path), Destination::StandardOutput))
        && std::io::stdout().is_terminal()
}

fn buffered<T>(sink: impl Write + Send, write: impl FnOnce(&mut (dyn Write + Send)) -> Result<T>) -> Result<T> {
    let mut out = BufWriter::with_capacity(1 << 16, sink);
    let result = write(&mut out)?;
    out.flush()?;
    Ok(result)
}

/// Reading says what it was reading, so a bare I/O error comes from writing.
fn blame(error: anyhow::Error, name: &str) -> anyhow::Error {
    if error.chain().next().is_some_and(|first| first.is::<std::io::Error>()) {
        error.context(format!("cannot write {name} (check its free space and permissions)"))
    } else {
        error
    }
}

/// Whether the reader of standard output has had enough, as `head` does.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error
        .chain()
        .filter_map(|cause| cause.downcast_ref::<std::io::Error>())
        .any(|io| io.kind() == ErrorKind::BrokenPipe)
}
