//! `choose`: clones in; the rows that `dedup` removes, each with its kept twin, out.
//!
//! Whether a row is kept depends on all the rows before it, so the first shard does all of this. It reads no code.

mod benchmark;
mod crowd;
mod edges;
mod greedy;
mod inventory;
mod listing;
pub mod tally;

use std::path::Path;

use anyhow::Result;

use self::inventory::Inventory;
use super::Execution;
use crate::corpus::CROWDED;
use crate::dataset::{Counts, Dataset, Keep, Kind, Link, Parameters, Recipe};

/// The tokens of the rows. Against a benchmark, which is what is indexed, they are the second corpus.
fn rows_of(clones: &Dataset) -> Result<Dataset> {
    clones.second_corpus()?.map_or_else(|| clones.upstream(Link::Tokens), Ok)
}

pub fn recipe(clones: &Dataset, keep: Keep) -> Result<Recipe> {
    let tokens = rows_of(clones)?;
    let tokenize = tokens.parameters().tokenize.clone();
    let parameters = Parameters { tokenize, keep: Some(keep), ..clones.parameters().clone() };
    Ok(Recipe::after(clones, Kind::Choices, parameters).linked(Link::Tokens, &tokens))
}

pub fn run(clones: &Dataset, folder: &Path, keep: Keep, execution: &Execution) -> Result<()> {
    execution.produce(folder, recipe(clones, keep)?, |output| {
        if !execution.shard.is_first() {
            return output.commit(Vec::new(), Counts::default());
        }
        let tokens = rows_of(clones)?;
        let mut counts = Counts::from([("rows_excluded", tokens.counts().get("rows_excluded"))]);
        counts.add(CROWDED, clones.counts().get(CROWDED));
        let (twins, keepers) = match clones.has_link(Link::With) {
            true => benchmark::choose(clones, &tokens, &mut counts)?,
            false => (greedy::choose(clones, &Inventory::read(&tokens, keep)?, execution)?, tokens.clone()),
        };
        execution.observer.begin(Kind::Choices, twins.len() as u64);
        let parts = listing::write(&twins, [&tokens, &keepers], &mut counts, output, execution)?;
        output.commit(parts, counts)
    })
}
