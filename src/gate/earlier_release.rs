//! Keeping a gate that passed with release 0.2.0 passing, on the same code.
//!
//! Since then `check` has learnt to read templates, to tell more roles, and to cut fragments. Any of those can raise the
//! share cloned, or bring up a clone that a baseline could not hold. So before such a gate fails, the result is loaded
//! again as that release saw it, and the gate fails only for what is there too.

use anyhow::Result;

use super::Baseline;
use crate::results::{Clones, Filter, Summary, View};
use crate::source::Conventions;

/// `None` for a result that has no dataset to load again.
fn as_it_was(clones: &Clones, keeps_stored_crowds: bool) -> Result<Option<Clones>> {
    let filter =
        Filter { conventions: Conventions::Basic, only_mergeable: false, keeps_stored_crowds, ..clones.filter.clone() };
    clones.dataset.clone().map(|dataset| Clones::load(dataset, clones.memory, &filter)).transpose()
}

fn view_of<'a>(clones: &'a Clones, like: &View<'_>) -> View<'a> {
    View::new(clones, &Filter { threshold: Some(like.threshold()), ..clones.filter.clone() })
}

/// The share that was cloned by that release's count. A passage that it lost to a hidden first place does count.
pub fn percent_cloned(view: &View<'_>) -> Result<Option<f64>> {
    let Some(clones) = as_it_was(view.clones, false)? else { return Ok(None) };
    Ok(Some(Summary::of(&view_of(&clones, view))?.percent_cloned()))
}

/// Those of the `new` blocks in which that release would have found something that its `baseline` does not hold.
pub fn still_new(view: &View<'_>, new: &[u32], baseline: &Baseline, path: &std::path::Path) -> Result<Vec<u32>> {
    let Some(clones) = as_it_was(view.clones, true)? else { return Ok(new.to_vec()) };
    let (new_then, _) = Baseline::of(&view_of(&clones, view), path)?.new_since(baseline);
    // Both results have the same files in the same order, and the blocks are in order of file.
    let was_new = |&&block: &&u32| {
        let block = view.clones.block(block);
        let from_its_file = &new_then[new_then.partition_point(|&other| clones.block(other).file < block.file)..];
        let mut in_its_file =
            from_its_file.iter().map(|&other| clones.block(other)).take_while(|other| other.file == block.file);
        in_its_file.any(|other| other.overlaps(block))
    };
    Ok(new.iter().filter(was_new).copied().collect())
}
