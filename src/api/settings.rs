//! A [`Detector`]'s settings. What it does with them is in `detector.rs`.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use super::{Error, Result};
use crate::dataset::{IndexRequest, RankParameters, Shard};
use crate::error::fault;
use crate::language::Granularity;
use crate::pipeline::slurm;
use crate::results::Filter;
use crate::similarity::{FULL_SCORE, Measure};
use crate::stages::tokenize::Request;
use crate::stages::{Execution, Unobserved, default_memory};

/// Finds clones. Each setting is that of the `cognate run` flag of its name, with the same default.
///
/// ```
/// use cognate::{Detector, Granularity};
///
/// let detector = Detector::new().mode("shape")?.granularity(Granularity::Block).min_lines(4).exclude("native");
/// assert!(detector.find(&["examples/shop"])?.pairs().count() > 0);
/// # Ok::<(), cognate::Error>(())
/// ```
#[derive(Clone)]
pub struct Detector {
    /// Without its sources.
    pub(crate) request: Request,
    pub(crate) rank: RankParameters,
    pub(crate) index: IndexRequest,
    /// What its findings are loaded for.
    pub(crate) filter: Filter,
    pub(crate) work: Option<PathBuf>,
    pub(crate) shards: u32,
    pub(crate) slurm: Option<slurm::Settings>,
    pub(crate) execution: Execution,
}

pub(super) fn invalid(cause: String) -> Error {
    Error(fault!(Settings, "{cause}"))
}

impl Detector {
    /// A detector of functions whose bags of tokens overlap by 70%.
    pub fn new() -> Self {
        let (threads, observer) = (std::thread::available_parallelism().map_or(1, usize::from), Arc::new(Unobserved));
        Self::on(Execution { shard: Shard::WHOLE, threads, memory: default_memory(), observer })
    }

    pub(crate) fn on(execution: Execution) -> Self {
        let (request, rank, index) = Default::default();
        Self { request, rank, index, filter: Filter::default(), work: None, shards: 1, slurm: None, execution }
    }

    /// What counts as a block.
    #[must_use]
    pub fn granularity(mut self, granularity: Granularity) -> Self {
        self.request.parameters.scan.granularity = granularity;
        self
    }

    /// What to compare, by a name that `--match` takes, such as `tokens`, `shape` or `scored`.
    pub fn mode(mut self, name: &str) -> Result<Self> {
        self.rank.mode = name.to_owned().try_into().map_err(invalid)?;
        Ok(self)
    }

    /// The least similarity of a clone, in (0, 1].
    pub fn threshold(mut self, threshold: f64) -> Result<Self> {
        self.index.threshold = Some(threshold.try_into().map_err(invalid)?);
        Ok(self)
    }

    /// How an overlap of tokens becomes a similarity.
    #[must_use]
    pub fn measure(mut self, measure: Measure) -> Self {
        self.index.measure = measure;
        self
    }

    /// For `shape` and `scored`: the share of their trigrams or names that two bodies must have in common.
    pub fn floor(mut self, floor: f64) -> Result<Self> {
        self.index.floor = Some(floor.try_into().map_err(invalid)?);
        Ok(self)
    }

    /// For `scored`: the least score of a clone, from 1 to 100.
    pub fn min_score(mut self, score: u8) -> Result<Self> {
        if !(1..=FULL_SCORE).contains(&score) {
            return Err(invalid(format!("a score is from 1 to {FULL_SCORE}, not {score}")));
        }
        self.index.min_score = Some(score);
        Ok(self)
    }

    /// Leaves out blocks that span fewer lines.
    #[must_use]
    pub fn min_lines(mut self, lines: u32) -> Self {
        self.rank.min_lines = lines;
        self
    }

    /// Leaves out blocks with fewer tokens, operators included.
    #[must_use]
    pub fn min_tokens(mut self, tokens: u32) -> Self {
        self.rank.min_tokens = tokens;
        self
    }

    /// Leaves out blocks with more tokens, operators included.
    #[must_use]
    pub fn max_tokens(mut self, tokens: u32) -> Self {
        self.rank.max_tokens = Some(tokens);
        self
    }

    /// Reads only the files that match one of the globs given so.
    #[must_use]
    pub fn include(mut self, glob: &str) -> Self {
        self.request.selection.include.push(glob.to_owned());
        self
    }

    /// Leaves out the files and folders that match. It may be called again for more.
    #[must_use]
    pub fn exclude(mut self, glob: &str) -> Self {
        self.request.selection.exclude.push(glob.to_owned());
        self
    }

    /// Keeps the datasets in this folder, and reuses those that are there. By default nothing is kept.
    #[must_use]
    pub fn work(mut self, folder: impl Into<PathBuf>) -> Self {
        self.work = Some(folder.into());
        self
    }

    /// The most pieces of work that a stage does at once.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.execution.threads = threads.max(1);
        self
    }

    /// The memory to stay within.
    #[must_use]
    pub fn memory(mut self, bytes: u64) -> Self {
        self.execution.memory = bytes;
        self
    }
}

impl Default for Detector {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Detector {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { request, rank, index, work, .. } = self;
        formatter.debug_tuple("Detector").field(request).field(rank).field(index).field(work).finish()
    }
}
