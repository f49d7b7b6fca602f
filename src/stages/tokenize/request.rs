//! A [`Request`] is all that the user says about `tokenize`.

use std::path::PathBuf;

use crate::dataset::TokenizeParameters;
use crate::source::Selection;

/// What to tokenize, and how.
#[derive(Clone, Debug, Default)]
pub struct Request {
    pub sources: Vec<PathBuf>,
    /// The file that `sources` were read from, which names their dataset in a work folder.
    pub list: Option<PathBuf>,
    pub selection: Selection,
    pub parameters: TokenizeParameters,
    /// Whether a skipped or partly read file is an error.
    pub strict: bool,
}
