//! A [`Request`] is all that the user says about `tokenize`.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::dataset::{Origin, TokenizeParameters};
use crate::language::{Granularity, Languages};
use crate::source::table::{Columns, has_table_name};
use crate::source::{self, Selection};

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
    /// Whether such files are left for the caller to tell of, once it knows which of them are set aside anyway.
    pub defers_problems: bool,
}

impl Request {
    /// Whether the sources have tables and no source file. A listing that fails is left for `tokenize` to explain.
    pub fn names_only_tables(&self) -> bool {
        let (languages, selection) = (Languages::default(), Selection { no_ignore: true, ..Selection::default() });
        let has_code = AtomicBool::new(false);
        let is_table = |path: &Path| {
            has_code.fetch_or(languages.for_path(path).is_some(), Relaxed);
            has_table_name(path)
        };
        let listing = source::list(&self.sources, &selection, &is_table, 0).unwrap_or_default();
        !has_code.into_inner() && !listing.inputs.is_empty() && listing.inputs.iter().all(|input| !input.is_archive)
    }

    /// The flags describe the newer corpus. The older need not be a table as that is, nor have the same columns.
    #[must_use]
    pub fn for_older_corpus(mut self) -> Self {
        let (from, are_tables) = (self.parameters.from, self.sources.iter().all(|source| has_table_name(source)));
        if from == Origin::Table || self.parameters.every_file || (from == Origin::Source && are_tables) {
            let is_table = self.names_only_tables();
            let parameters = &mut self.parameters;
            parameters.from = if is_table { Origin::Table } else { Origin::Source };
            parameters.columns = Columns { order: None, are_borrowed: is_table, ..parameters.columns.clone() };
            // Whole files are compared in any language.
            parameters.every_file &= parameters.scan.granularity == Granularity::File;
        }
        Self { list: None, ..self }
    }

    /// `--include` speaks of a table's rows, and data are often kept out of Git.
    pub(super) fn selection_for_walk(&self) -> Cow<'_, Selection> {
        match self.parameters.from {
            Origin::Table => Cow::Owned(Selection { include: Vec::new(), no_ignore: true, ..self.selection.clone() }),
            _ => Cow::Borrowed(&self.selection),
        }
    }
}
