//! `query`: an index in; the pairs that pass every cheap filter out.
//!
//! The work is a list of *meetings*, each of a probe segment with a segment whose lengths it can pair with. Shards take
//! consecutive meetings of about equal estimated cost, so each reads only a few neighbouring segments.

mod second_corpus;

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;

pub use self::second_corpus::check_second_corpus;
use super::cache::Cache;
use super::{Execution, balance};
use crate::corpus::StoredIndex;
use crate::dataset::tables::Candidates;
use crate::dataset::{Counts, Dataset, Kind, Link, Output, Part, PartWriter, Recipe, Table};
use crate::similarity::{Funnel, Rule, Segment, join};

/// Bounds the pairs in memory, and lets `verify` divide one large meeting.
const PAIRS_PER_GROUP: usize = 1 << 17;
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
        let query =
            Query { rule: index.rule()?, stored, cache: Cache::new(execution.shared_memory()), output, execution };
        let (mut parts, counts) = match with {
            Some(with) => second_corpus::join(&query, index, &ranks, with)?,
            None => query.join_with_itself()?,
        };
        output.ensure::<Candidates>(&mut parts)?;
        output.commit(parts, counts)
    })
}

struct Query<'a> {
    rule: Rule,
    stored: StoredIndex<'a>,
    cache: Cache<usize, Segment>,
    output: &'a Output,
    execution: &'a Execution,
}

impl Query<'_> {
    fn segment(&self, number: usize) -> Result<Arc<Segment>> {
        let stored = &self.stored.segments[number];
        self.cache.get(number, stored.memory(), || stored.read())
    }

    /// Two segments, and the visits of one to the other.
    fn memory_per_worker(&self) -> u64 {
        4 * self.stored.segments.iter().map(|segment| segment.memory()).max().unwrap_or(0)
    }

    fn join_with_itself(&self) -> Result<(Vec<Part>, Counts)> {
        let segments = &self.stored.segments;
        let meetings: Vec<(usize, usize)> = (0..segments.len())
            .flat_map(|probe| (0..=probe).map(move |target| (probe, target)))
            .filter(|&(probe, target)| self.rule.can_pair(&segments[probe].lengths, &segments[target].lengths))
            .collect();
        let cost = |&(probe, target): &(usize, usize)| {
            let (a, b) = (&segments[probe], &segments[target]);
            let postings_scanned = (u128::from(a.crowding) * u128::from(b.crowding)).isqrt() as u64;
            let postings = a.posting_count() + b.posting_count();
            if probe == target { 12 * postings + postings_scanned } else { 6 * postings + 2 * postings_scanned }
        };
        let costs: Vec<u64> = meetings.iter().map(cost).collect();
        let own = balance::share(&costs, self.execution.shard);
        let own_cost = costs[own.clone()].iter().sum();
        self.execution.observer.begin(Kind::Candidates, own_cost);

        let pieces = balance::pieces(&costs, own, (own_cost / LEAST_COST_PER_PART).min(256));
        let written = self.execution.map(pieces, self.memory_per_worker(), |piece| {
            let mut writer = CandidateWriter::new(self.output, piece.start as u64)?;
            for (&(probe, target), &cost) in meetings[piece.clone()].iter().zip(&costs[piece]) {
                let probe_segment = self.segment(probe)?;
                let target_segment = (target != probe).then(|| self.segment(target)).transpose()?;
                let key = Candidates::group_key(probe, target);
                writer.meet(key, &probe_segment, target_segment.as_deref(), &self.rule)?;
                self.execution.observer.advance(cost);
            }
            writer.finish()
        })?;

        let (parts, mut counts) = sum_funnels(written);
        if self.execution.shard.is_first() {
            let distinct: u64 = segments.iter().map(|segment| segment.slot_count()).sum();
            counts.add("all_pairs", distinct * distinct.saturating_sub(1) / 2);
        }
        Ok((parts, counts))
    }
}

/// Streams the candidates of some meetings into one part.
struct CandidateWriter {
    writer: PartWriter<Candidates>,
    funnel: Funnel,
}

impl CandidateWriter {
    fn new(output: &Output, label: u64) -> Result<Self> {
        Ok(Self { writer: output.writer(label)?, funnel: Funnel::default() })
    }

    fn meet(&mut self, key: u64, probe: &Segment, target: Option<&Segment>, rule: &Rule) -> Result<()> {
        let mut pairs = Candidates::default();
        join(probe, target, rule, &mut self.funnel, |a, b| {
            pairs.a.push(a);
            pairs.b.push(b);
            if pairs.rows() < PAIRS_PER_GROUP { Ok(()) } else { self.writer.write(key, std::mem::take(&mut pairs)) }
        })?;
        self.writer.write(key, pairs)
    }

    fn finish(self) -> Result<(Part, Funnel)> {
        Ok((self.writer.finish()?, self.funnel))
    }
}

fn sum_funnels(written: Vec<(Part, Funnel)>) -> (Vec<Part>, Counts) {
    let (parts, funnels): (Vec<_>, Vec<_>) = written.into_iter().unzip();
    let sum = |field: fn(&Funnel) -> u64| funnels.iter().map(field).sum();
    let counts = Counts::from([
        ("after_length", sum(|funnel| funnel.length)),
        ("after_prefix", sum(|funnel| funnel.prefix)),
        ("after_position", sum(|funnel| funnel.position)),
        ("after_signature", sum(|funnel| funnel.signature)),
        ("postings_scanned", sum(|funnel| funnel.postings_scanned)),
    ]);
    (parts, counts)
}
