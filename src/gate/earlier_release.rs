//! Keeping a gate that passed with release 0.2.0 passing, on the same code.
//!
//! Since then `check` has learnt to read templates, to tell more roles, to grow fragments from shorter seeds and to cut
//! them, and scores come from another model. Any of those can raise the share cloned, or bring up a clone that a baseline
//! could not hold. So before such a gate fails, the result is made again as that release saw it, and the gate fails only
//! for what is there too.

use std::sync::Arc;

use anyhow::{Context, Result};
use tempfile::TempDir;

use super::Baseline;
use crate::dataset::{IndexParameters, RankParameters, Shard};
use crate::pipeline::Plan;
use crate::results::{Clones, Filter, Summary, View};
use crate::similarity::Scoring;
use crate::source::Conventions;
use crate::stages::{Execution, Unobserved};

/// A result as release 0.2.0 saw it.
struct Earlier {
    clones: Clones,
    /// The folder of its datasets, if the stages had to run again. It comes last, to be deleted once nothing reads it.
    _work: Option<TempDir>,
}

impl Earlier {
    /// `None` for a result that has no dataset to load again.
    fn of(clones: &Clones, keeps_stored_crowds: bool) -> Result<Option<Self>> {
        let (Some(dataset), Some(rank), Some(index)) =
            (&clones.dataset, clones.parameters.rank, clones.parameters.index)
        else {
            return Ok(None);
        };
        let size = clones.least_size(false);
        let rank_then = RankParameters { min_lines: size.lines, min_tokens: size.tokens, seed_tokens: None, ..rank };
        let threshold = index.sure.map_or(index.threshold, |sure| sure.threshold);
        let index_then = IndexParameters { threshold, scoring: Scoring::First, sure: None, ..index };

        let mut dataset = dataset.clone();
        let mut work = None;
        if rank_then != rank || index_then != index {
            let folder =
                tempfile::tempdir().context("cannot make a temporary folder; set TMPDIR to one that can be written")?;
            let plan = Plan::from_tokens(work.insert(folder).path(), &clones.tokens, rank_then, index_then);
            let threads = rayon::current_num_threads();
            let execution =
                Execution { shard: Shard::WHOLE, threads, memory: clones.memory, observer: Arc::new(Unobserved) };
            dataset = plan.run_locally(1, &execution)?.last().clone();
        }
        let filter = Filter {
            conventions: Conventions::Basic,
            only_mergeable: false,
            keeps_stored_crowds,
            ..clones.filter.clone()
        };
        Ok(Some(Self { clones: Clones::load(dataset, clones.memory, &filter)?, _work: work }))
    }

    fn view(&self, like: &View<'_>) -> View<'_> {
        let threshold = like.threshold().max(self.clones.rule.threshold);
        View::new(&self.clones, &Filter { threshold: Some(threshold), ..self.clones.filter.clone() })
    }
}

/// The share that was cloned by that release's count. A passage that it lost to a hidden first place does count.
pub fn percent_cloned(view: &View<'_>) -> Result<Option<f64>> {
    let Some(earlier) = Earlier::of(view.clones, false)? else { return Ok(None) };
    Ok(Some(Summary::of(&earlier.view(view))?.percent_cloned()))
}

/// Those of the `new` blocks in which that release would have found something that its `baseline` does not hold.
pub fn still_new(view: &View<'_>, new: &[u32], baseline: &Baseline, path: &std::path::Path) -> Result<Vec<u32>> {
    let Some(earlier) = Earlier::of(view.clones, true)? else { return Ok(new.to_vec()) };
    let clones = &earlier.clones;
    let (new_then, _) = Baseline::of(&earlier.view(view), path)?.new_since(baseline);
    // Both results have the same files in the same order.
    let was_new = |&&block: &&u32| {
        let block = view.clones.block(block);
        clones.in_file(&new_then, block.file).iter().any(|&other| clones.block(other).overlaps(block))
    };
    Ok(new.iter().filter(was_new).copied().collect())
}
