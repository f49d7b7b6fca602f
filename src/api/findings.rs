//! [`Findings`], and the pairs and groups that they give.

use std::collections::HashMap;
use std::fmt;
use std::path::{Path, PathBuf};

use super::{Error, Result};
use crate::dataset::tables::Files;
use crate::dataset::{Dataset, Kind};
use crate::pipeline::Datasets;
use crate::results::{Clones, Filter, Pair, Summary, View};
use crate::similarity::Threshold;
use crate::stages::default_memory;
use crate::stages::tokenize::{Problem, problems_in};

/// The clones that a run or a search found. A stored result stays as it is while this is open.
///
/// ```
/// let work = tempfile::tempdir()?;
/// cognate::Detector::new().work(work.path()).find(&["examples/shop"])?;
///
/// let findings = cognate::Findings::open(work.path().join("clones"))?;
/// let largest = &findings.groups()?[0];
/// assert_eq!((largest.members.len(), largest.lines_saved), (2, 11));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Findings {
    pub(crate) clones: Clones,
    /// The pairs of a search, which are in no dataset.
    pub(super) listed: Option<Vec<Pair>>,
    /// If it is above the stored one.
    pub(super) threshold: Option<Threshold>,
    /// Warnings that no dataset records.
    pub(super) notes: Vec<String>,
    /// The name that was given for each file that held a text.
    pub(super) names: HashMap<PathBuf, PathBuf>,
    /// A run's datasets and its temporary folder. They come last, to be tidied and deleted once nothing reads them.
    pub(super) _made: Option<(Datasets, Option<tempfile::TempDir>)>,
}

/// Where a block is. It is shown as `path:start-end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location<'a> {
    /// The source as it was given, joined with the path below it.
    pub path: &'a Path,
    /// Lines count from 1.
    pub start_line: u32,
    /// The last line, included.
    pub end_line: u32,
    /// The function's name. Empty for a block that has none.
    pub name: &'a str,
    /// As `cognate languages` lists it.
    pub language: &'a str,
    /// The number of lexical tokens, operators included.
    pub tokens: usize,
    /// Whether it is a run of statements. `name` is then that of the function that holds it.
    pub is_fragment: bool,
}

/// Two blocks that are clones.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ClonePair<'a> {
    /// The earlier by path and line, or the one from the newer corpus or the query.
    pub a: Location<'a>,
    /// The other block.
    pub b: Location<'a>,
    /// In (0, 1].
    pub similarity: f64,
    /// 1 for equal tokens, 2 if only names and literals differ, and otherwise 3.
    pub clone_type: u8,
    /// In the `scored` mode, from 1 to 100: a cautious chance, in percent, that a reader would call them clones.
    pub score: Option<u8>,
}

/// Blocks that pairs connect. Two members need not be a pair themselves.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CloneGroup<'a> {
    /// By path and line.
    pub members: Vec<Location<'a>>,
    /// The number of pairs among them.
    pub pairs: u64,
    /// The lines of all members, less those of the longest.
    pub lines_saved: u64,
}

impl Findings {
    /// Opens the dataset that [`Stage::Verify`](crate::Stage::Verify) wrote, such as `.cognate/clones`.
    pub fn open(clones: impl AsRef<Path>) -> Result<Self> {
        Self::open_within(clones.as_ref(), default_memory(), &Filter::default()).map_err(Error)
    }

    pub(crate) fn open_within(path: &Path, memory: u64, filter: &Filter) -> anyhow::Result<Self> {
        Self::load(Dataset::open(path, Kind::Clones)?, memory, filter)
    }

    pub(super) fn load(dataset: Dataset, memory: u64, filter: &Filter) -> anyhow::Result<Self> {
        Clones::load(dataset, memory, filter).map(Self::of)
    }

    pub(super) fn of(clones: Clones) -> Self {
        Self { clones, listed: None, threshold: None, notes: Vec::new(), names: HashMap::new(), _made: None }
    }

    pub(crate) fn view(&self) -> View<'_> {
        let filter = Filter { threshold: self.threshold, ..Filter::default() };
        View { listed: self.listed.clone(), ..View::new(&self.clones, &filter) }
    }

    /// Each pair once, in the order of `--format csv`. They are read from disk as they are asked for, which can fail.
    pub fn pairs(&self) -> impl Iterator<Item = Result<ClonePair<'_>>> {
        let pairs: Box<dyn Iterator<Item = anyhow::Result<Pair>> + Send> = match &self.listed {
            Some(listed) => Box::new(listed.iter().copied().map(Ok)),
            None => match self.clones.pairs(self.view().filter) {
                Ok(stored) => Box::new(stored),
                Err(error) => Box::new(std::iter::once(Err(error))),
            },
        };
        pairs.map(|pair| {
            let Pair { a, b, similarity, clone_type, score } = pair.map_err(Error)?;
            Ok(ClonePair {
                a: self.location(a),
                b: self.location(b),
                similarity,
                clone_type,
                score: (score > 0).then_some(score),
            })
        })
    }

    /// The groups, from the one with most lines to save. This takes far less time than listing their pairs.
    pub fn groups(&self) -> Result<Vec<CloneGroup<'_>>> {
        let groups = Summary::of(&self.view()).map_err(Error)?.groups.into_iter().map(|group| CloneGroup {
            members: group.blocks.iter().map(|&block| self.location(block)).collect(),
            pairs: group.pairs,
            lines_saved: group.lines_saved,
        });
        Ok(groups.collect())
    }

    /// What may make the result incomplete: each file that was skipped or read only in part, and for a search each
    /// listed file that has changed since it was indexed.
    pub fn warnings(&self) -> Result<Vec<String>> {
        let mut warnings = self.notes.clone();
        for tokens in &self.clones.tokens {
            let problems = problems_in(&tokens.parts::<Files>()).map_err(Error)?.into_iter();
            warnings.extend(
                problems.map(|problem| Problem { path: self.name_of(&problem.path).to_owned(), ..problem }.to_string()),
            );
        }
        Ok(warnings)
    }

    fn name_of<'a>(&'a self, path: &'a Path) -> &'a Path {
        self.names.get(path).map_or(path, PathBuf::as_path)
    }

    fn location(&self, block: u32) -> Location<'_> {
        let (file, block) = (self.clones.file_of(block), self.clones.block(block));
        let (path, start_line, end_line) = (self.name_of(&file.path), block.start_line, block.end_line);
        Location {
            path,
            start_line,
            end_line,
            name: &block.name,
            language: &file.language,
            tokens: block.tokens.len(),
            is_fragment: block.is_fragment,
        }
    }
}

impl fmt::Debug for Findings {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Findings").field("blocks", &self.clones.blocks.len()).finish_non_exhaustive()
    }
}

impl fmt::Display for Location<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}-{}", self.path.display(), self.start_line, self.end_line)
    }
}
