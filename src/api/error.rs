//! The library's [`Error`].

use std::fmt;

use crate::error::ErrorKind;

/// The result of a call to this library.
pub type Result<T> = std::result::Result<T, Error>;

/// A failure. Its message names the file, the cause and the remedy; a setting is named by its command-line flag.
///
/// ```
/// let error = cognate::Detector::new().find(&["no/such/folder"]).unwrap_err();
/// assert_eq!(error.kind(), cognate::ErrorKind::NoInput);
/// ```
pub struct Error(pub(crate) anyhow::Error);

impl Error {
    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        ErrorKind::of(&self.0)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:#}", self.0)
    }
}

/// As a `main` that returns it prints it.
impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:?}: {self}", self.kind())
    }
}

impl std::error::Error for Error {}
