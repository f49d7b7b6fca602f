//! A [`Searcher`] looks code up in a stored index.

use std::fmt;
use std::path::Path;

use super::{Error, Findings, Result};
use crate::results::Matches;
use crate::search::{self, OpenIndex, Query, Target};
use crate::similarity::Threshold;
use crate::stages::query::first_edition_warning;

/// An open index, which answers in milliseconds since it reads little of itself. In each pair, `a` is from the query,
/// and each of its blocks has its closest clone first.
///
/// ```
/// let work = tempfile::tempdir()?;
/// cognate::Detector::new().work(work.path()).find(&["examples/shop"])?;
///
/// let searcher = cognate::Searcher::open(work.path())?;
/// let findings = searcher.search_file("examples/shop/native/queue.c", Some(5))?;
/// assert_eq!(findings.pairs().count(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Searcher(OpenIndex);

impl Searcher {
    /// Opens the dataset that [`Stage::Index`](crate::Stage::Index) wrote, or the latest one of a work folder.
    pub fn open(index: impl AsRef<Path>) -> Result<Self> {
        Self::open_at(index.as_ref(), None).map_err(Error)
    }

    pub(crate) fn open_at(index: &Path, threshold: Option<Threshold>) -> anyhow::Result<Self> {
        OpenIndex::open(index, threshold).map(Self)
    }

    /// The clones of the block around a line of a file, or of each of its blocks. The file need not be in the index.
    pub fn search_file(&self, path: impl AsRef<Path>, line: Option<u32>) -> Result<Findings> {
        let target = Target { path: Some(path.as_ref().to_owned()), text: None, lines: line.map(|line| line..=line) };
        self.search(&target, None, false).map_err(Error)
    }

    /// The clones of a snippet: a whole file, a function, or a few statements. `cognate languages` lists the languages.
    pub fn search_text(&self, text: &str, language: &str) -> Result<Findings> {
        self.search(&Target { path: None, text: Some(text.into()), lines: None }, Some(language), false).map_err(Error)
    }

    pub(crate) fn search(&self, target: &Target, language: Option<&str>, nested: bool) -> anyhow::Result<Findings> {
        let (index, query) = (&self.0, Query::read(target, language, &self.0)?);
        let found = search::find(index, &query, nested)?;
        let mut parameters = index.parameters().clone();
        parameters.index.iter_mut().for_each(|stored| stored.threshold = index.threshold());
        let Matches { clones, pairs } = Matches::new(&parameters, &found)?;
        let mut notes = [query.warnings, search::outdated_files(index, &found)].concat();
        notes.extend(first_edition_warning(&index.index));
        Ok(Findings { listed: Some(pairs), notes, ..Findings::of(clones) })
    }
}

impl fmt::Debug for Searcher {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Searcher").field(self.0.parameters()).finish()
    }
}
