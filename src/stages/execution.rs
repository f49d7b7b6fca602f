//! An [`Execution`] is how a stage runs, as opposed to what it computes. Only its shard affects the bytes written.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::Result;
use rayon::prelude::*;

use crate::dataset::{Kind, Output, Recipe, Shard};

/// Hears how a stage is getting on.
pub trait Observer: Send + Sync {
    /// The stage that writes `kind` starts on `total` units of work.
    fn begin(&self, _kind: Kind, _total: u64) {}
    fn advance(&self, _amount: u64) {}
    fn finish(&self, _kind: Kind, _outcome: Outcome) {}
    fn warn(&self, _message: &str) {}
    /// News of work that goes on elsewhere, such as a job's id.
    fn note(&self, _message: &str) {}
}

/// Hears nothing.
pub struct Unobserved;

impl Observer for Unobserved {}

/// Whether a stage had anything to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Written,
    Current,
}

/// The share of a stage to run, and the means for it.
#[derive(Clone)]
pub struct Execution {
    pub shard: Shard,
    pub threads: usize,
    /// In bytes.
    pub memory: u64,
    pub observer: Arc<dyn Observer>,
}

impl Execution {
    /// Calls `write`, which must commit, unless this shard of the recipe is in `folder` already.
    pub(super) fn produce(
        &self,
        folder: &Path,
        recipe: Recipe,
        write: impl FnOnce(&Output) -> Result<()>,
    ) -> Result<()> {
        let kind = recipe.kind;
        let output = Output::create(folder, recipe, self.shard)?;
        let outcome = match output.keep_if_current(|damage| self.observer.warn(&damage))? {
            Some(_) => Outcome::Current,
            None => write(&output).map(|()| Outcome::Written)?,
        };
        self.observer.finish(kind, outcome);
        Ok(())
    }

    /// The memory for what outlives one piece of work: a cache, or the vocabulary. Workers get as much again twice.
    pub(super) fn shared_memory(&self) -> u64 {
        self.memory / 4
    }

    /// Does `work` on each item and gives the results in order. Items start in order, on as many threads as the
    /// memory allows when each needs `memory_each`, and none starts after a failure.
    pub(super) fn map<I: Send, T: Send>(
        &self,
        items: impl IntoIterator<Item = I, IntoIter: Send>,
        memory_each: u64,
        work: impl Fn(I) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let workers = (2 * self.shared_memory() / memory_each.max(1)).clamp(1, self.threads as u64) as usize;
        let queue = Mutex::new(Some(items.into_iter().enumerate()));
        let queue = || queue.lock().unwrap_or_else(PoisonError::into_inner);
        let next = || queue().as_mut().and_then(Iterator::next);
        let worker = |_| {
            let mut results = Vec::new();
            while let Some((index, item)) = next() {
                results.push((index, work(item).inspect_err(|_| *queue() = None)?));
            }
            Ok(results)
        };
        let results: Vec<Vec<(usize, T)>> =
            (0..workers).into_par_iter().with_max_len(1).map(worker).collect::<Result<_>>()?;
        let mut results: Vec<_> = results.into_iter().flatten().collect();
        results.sort_unstable_by_key(|(index, _)| *index);
        Ok(results.into_iter().map(|(_, result)| result).collect())
    }
}
