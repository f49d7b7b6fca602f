//! Why a file was left out, and the limits that can cause it.
//!
//! A [`Skip`] does not hold the path: the caller records the two side by side.

use std::{fmt, io};

use bytesize::ByteSize;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::{Xxh3, xxh3_128};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{detail}")]
pub struct Skip {
    pub reason: Reason,
    /// The cause and the remedy. For a limit, its value and its flag.
    pub detail: String,
    /// Whether the system refused the read, which says nothing about the file's bytes and may not happen again.
    pub may_pass: bool,
    /// For a file that is too large, if [`Limits::digests_large_files`].
    pub digest: Option<u128>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Reason {
    Binary,
    Unreadable,
    Minified,
    TooLarge,
    /// A named file of no known language, or something other than a regular file.
    Unsupported,
    /// A row of a table that has no content.
    Null,
}

impl Reason {
    pub fn as_str(self) -> &'static str {
        match self {
            Reason::Binary => "binary",
            Reason::Unreadable => "unreadable",
            Reason::Minified => "minified",
            Reason::TooLarge => "too-large",
            Reason::Unsupported => "unsupported",
            Reason::Null => "null",
        }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.as_str())
    }
}

impl Skip {
    pub fn new(reason: Reason, detail: impl Into<String>) -> Skip {
        Skip { reason, detail: detail.into(), may_pass: false, digest: None }
    }

    pub(super) fn unreadable(error: &io::Error) -> Skip {
        let remedy = match error.kind() {
            io::ErrorKind::NotFound => "it was moved or deleted, so run again",
            io::ErrorKind::PermissionDenied => "change its permissions, or leave it out with --exclude",
            _ => "repair it, or leave it out with --exclude",
        };
        Skip { may_pass: error.raw_os_error().is_some(), ..Skip::new(Reason::Unreadable, format!("{error}; {remedy}")) }
    }

    pub(super) fn unsupported_archive() -> Skip {
        Skip::new(Reason::Unsupported, "this kind of archive cannot be read; unpack it first")
    }

    pub(super) fn special_file() -> Skip {
        Skip::new(Reason::Unsupported, "a pipe, socket or device, not a regular file; save its contents to a file")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Limits {
    /// `--max-file-size`: bytes in one file or archive member.
    pub max_file_size: u64,
    /// `--max-expansion`: an archive's unpacked size over its own.
    pub max_expansion: u64,
    /// `--max-line-length`: the mean bytes a line above which a file counts as minified.
    pub max_line_length: u64,
    /// Whether a file that is too large is still read through, so that its exact copies can be found.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub digests_large_files: bool,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { max_file_size: 64 << 20, max_expansion: 500, max_line_length: 2000, digests_large_files: false }
    }
}

impl Limits {
    pub fn check_size(&self, size: u64) -> Result<(), Skip> {
        if size <= self.max_file_size {
            return Ok(());
        }
        let limit = ByteSize(self.max_file_size);
        let detail = format!("{size} bytes, over the limit of {limit}; raise --max-file-size to read it");
        Err(Skip::new(Reason::TooLarge, detail))
    }

    /// As [`Self::check_size`], for a file that can be opened for its digest.
    pub fn check_file<R: io::Read>(&self, size: u64, open: impl FnOnce() -> io::Result<R>) -> Result<(), Skip> {
        let read_through = || {
            let (mut file, mut digest, mut buffer) = (open()?, Xxh3::new(), vec![0; 1 << 16]);
            loop {
                match file.read(&mut buffer)? {
                    0 => return Ok(digest.digest128()),
                    length => digest.update(&buffer[..length]),
                }
            }
        };
        self.check_size(size).map_err(|skip| match self.digests_large_files.then(read_through).transpose() {
            Ok(digest) => Skip { digest, ..skip },
            Err(error) => Skip::unreadable(&error),
        })
    }
}

/// Equal for exact copies. `None` for a file that could not be read.
pub fn digest_of(bytes: Result<&[u8], &Skip>) -> Option<u128> {
    bytes.map_or_else(|skip| skip.digest, |bytes| Some(xxh3_128(bytes)))
}
