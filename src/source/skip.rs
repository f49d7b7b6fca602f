//! Why a file was left out, and the limits that can cause it.
//!
//! A [`Skip`] does not hold the path: the caller records the two side by side.

use std::{fmt, io};

use bytesize::ByteSize;
use serde::{Deserialize, Serialize};

use crate::language::Language;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{detail}")]
pub struct Skip {
    pub reason: Reason,
    /// The cause and the remedy. For a limit, its value and its flag.
    pub detail: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Reason {
    Binary,
    Unreadable,
    Minified,
    TooLarge,
    /// A named file of no known language, or something other than a regular file.
    Unsupported,
}

impl Reason {
    pub fn as_str(self) -> &'static str {
        match self {
            Reason::Binary => "binary",
            Reason::Unreadable => "unreadable",
            Reason::Minified => "minified",
            Reason::TooLarge => "too-large",
            Reason::Unsupported => "unsupported",
        }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.as_str())
    }
}

impl Skip {
    pub(super) fn new(reason: Reason, detail: impl Into<String>) -> Skip {
        Skip { reason, detail: detail.into() }
    }

    pub(super) fn unreadable(error: &io::Error) -> Skip {
        let remedy = match error.kind() {
            io::ErrorKind::NotFound => "it was moved or deleted, so run again",
            io::ErrorKind::PermissionDenied => "change its permissions, or leave it out with --exclude",
            _ => "repair it, or leave it out with --exclude",
        };
        Skip::new(Reason::Unreadable, format!("{error}; {remedy}"))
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
}

impl Limits {
    /// The limits for a file of this language. The images in a notebook do not make its code minified.
    pub fn for_language(self, language: &Language) -> Limits {
        if language.holds_data() { self.with_any_line_length() } else { self }
    }

    pub fn with_any_line_length(self) -> Limits {
        Limits { max_line_length: u64::MAX, ..self }
    }
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { max_file_size: 64 << 20, max_expansion: 500, max_line_length: 2000 }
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
}
