//! A [`Filter`] says which stored pairs to report.

use std::path::Path;

use crate::dataset::Shard;
use crate::similarity::Threshold;
use crate::source::{Conventions, Corrections, PathGlobs, Role};

/// Where the two blocks of a pair lie.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Scope {
    /// Anywhere
    #[default]
    All,
    /// In one project
    Intra,
    /// In two projects
    Inter,
}

/// How pairs become groups.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Grouping {
    /// All the blocks that pairs connect
    #[default]
    Chain,
    /// A representative and its clones
    Family,
}

/// Which of the stored pairs to report. The default is all that a run reports.
#[derive(Clone, Debug, Default)]
pub struct Filter {
    /// At or above the dataset's threshold.
    pub threshold: Option<Threshold>,
    /// At or above the dataset's.
    pub min_score: Option<u8>,
    /// At block granularity, also report pairs that only repeat a pair of their enclosing blocks.
    pub nested: bool,
    /// None means all.
    pub types: Vec<u8>,
    pub scope: Scope,
    pub min_lines: u32,
    pub min_tokens: u32,
    /// One side must match.
    pub paths: Option<PathGlobs>,
    /// Neither side may match.
    pub skipped_paths: Option<PathGlobs>,
    /// Both sides must have one of these. None means all.
    pub roles: Vec<Role>,
    pub corrections: Corrections,
    /// With the basic ones, markup is left out too.
    pub conventions: Conventions,
    /// Only code that could be merged, with fragments cut for a reader.
    pub only_mergeable: bool,
    /// Leaves each crowded window paired with its first place, even if that is hidden.
    pub keeps_stored_crowds: bool,
    /// Whether large copies stay even if they share only idioms.
    pub keeps_idioms: bool,
    pub grouping: Grouping,
    /// For a list of pairs: only this share of it.
    pub shard: Option<Shard>,
}

impl Filter {
    /// Whether no pair may have a side in a file.
    pub fn skips(&self, path: &Path, project: &str) -> bool {
        self.skipped_paths.as_ref().is_some_and(|globs| globs.matches(path, Path::new(project)))
    }
}
