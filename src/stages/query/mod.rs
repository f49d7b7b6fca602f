//! `query`: an index in; the pairs that pass every cheap filter out.
//!
//! The work is a list of *meetings*, each of a probe segment with a segment whose lengths it can pair with. Shards take
//! consecutive meetings of about equal estimated cost, so each reads only a few neighbouring segments.

mod joiner;
mod second_corpus;

use std::path::Path;

use anyhow::Result;

use self::joiner::{CandidateWriter, Joiner, sum_funnels};
pub use self::second_corpus::{check_second_corpus, first_edition_warning};
use super::cache::Cache;
use super::fragments::{self, Written};
use super::{Execution, balance};
use crate::corpus::StoredIndex;
use crate::dataset::tables::Candidates;
use crate::dataset::{Counts, Dataset, Kind, Link, Part, Recipe};

/// In the units of a meeting's cost, which are about nanoseconds: less than this is not worth a part of its own.
const LEAST_COST_PER_PART: u64 = 5_000_000;

/// `with` is the tokens dataset of a second corpus.
pub fn recipe(index: &Dataset, with: Option<&Dataset>) -> Result<Recipe> {
    let recipe = Recipe::after(index, Kind::Candidates, index.parameters().clone());
    let Some(with) = with else { return Ok(recipe) };
    check_second_corpus(index, &with.parameters().tokenize, &with.path().display().to_string())?;
    Ok(recipe.linked(Link::With, with))
}

pub fn run(index: &Dataset, with: Option<&Dataset>, folder: &Path, execution: &Execution) -> Result<()> {
    // `verify` needs the ranks, so a stale index is refused before the work and not after it.
    let ranks = index.upstream(Link::Input)?;
    execution.produce(folder, recipe(index, with)?, |output| {
        let stored = StoredIndex::new(index)?;
        let joiner =
            Joiner { rule: index.rule()?, stored, cache: Cache::new(execution.shared_memory()), output, execution };
        let (mut parts, mut counts) = match with {
            Some(with) => second_corpus::join(&joiner, index, &ranks, with)?,
            None => join_with_itself(&joiner)?,
        };
        output.ensure::<Candidates>(&mut parts)?;
        if index.parameters().granularity().has_fragments() {
            fragments::query(index, with, Written { parts: &mut parts, counts: &mut counts, output, execution })?;
        }
        output.commit(parts, counts)
    })
}

/// The meetings of the index with itself.
fn join_with_itself(joiner: &Joiner<'_>) -> Result<(Vec<Part>, Counts)> {
    let segments = &joiner.stored.segments;
    let meetings: Vec<(usize, usize)> = (0..segments.len())
        .flat_map(|probe| (0..=probe).map(move |target| (probe, target)))
        .filter(|&(probe, target)| joiner.rule.can_pair(&segments[probe].lengths, &segments[target].lengths))
        .filter(|&(probe, target)| !(segments[probe].is_crowd() && segments[target].is_crowd()))
        .collect();
    let cost = |&(probe, target): &(usize, usize)| {
        let (a, b) = (&segments[probe], &segments[target]);
        let postings_scanned = (u128::from(a.crowding) * u128::from(b.crowding)).isqrt() as u64;
        let postings = a.posting_count() + b.posting_count();
        if probe == target { 12 * postings + postings_scanned } else { 6 * postings + 2 * postings_scanned }
    };
    let costs: Vec<u64> = meetings.iter().map(cost).collect();
    let own = balance::share(&costs, joiner.execution.shard);
    let own_cost = costs[own.clone()].iter().sum();
    joiner.execution.observer.begin(Kind::Candidates, own_cost);

    let pieces = balance::pieces(&costs, own, (own_cost / LEAST_COST_PER_PART).min(256));
    let written = joiner.execution.map(pieces, joiner.memory_per_worker(), |piece| {
        let mut writer = CandidateWriter::new(joiner.output, piece.start as u64)?;
        for (&(probe, target), &cost) in meetings[piece.clone()].iter().zip(&costs[piece]) {
            let probe_segment = joiner.segment(probe)?;
            let target_segment = (target != probe).then(|| joiner.segment(target)).transpose()?;
            let key = Candidates::group_key(probe, target);
            writer.meet(key, &probe_segment, target_segment.as_deref(), &joiner.rule)?;
            joiner.execution.observer.advance(cost);
        }
        writer.finish()
    })?;

    let (parts, mut counts) = sum_funnels(written);
    if joiner.execution.shard.is_first() {
        let distinct: u64 = segments.iter().map(|segment| segment.slot_count()).sum();
        counts.add("all_pairs", distinct * distinct.saturating_sub(1) / 2);
    }
    Ok((parts, counts))
}
