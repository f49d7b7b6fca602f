//! `verify`: candidates in; the clone pairs, each with its whole overlap, out.
//!
//! Each row group of candidates names the two slices that hold its contents. Shards take consecutive groups, so each
//! reads only a few neighbouring slices.

use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use foldhash::{HashMap, HashSet};

use super::cache::Cache;
use super::fragments::{self, Written};
use super::{Execution, balance};
use crate::corpus::{StoredIndex, StoredStripes, first_blocks, place_of};
use crate::dataset::tables::{Blocks, Candidates, Copies, Crowds, Elements, Numbering, Renamings, ScoredPairs};
use crate::dataset::{Counts, Dataset, Kind, Link, Output, Part, PartReader, Recipe, Slice, Table};
use crate::error::fail;
use crate::similarity::{ContentsById, MatchMode, Undecided, VerifiedPair, Verifier};

/// In the units of a batch's cost, which are about nanoseconds: less than this is not worth a part of its own.
const LEAST_COST_PER_PART: u64 = 5_000_000;
/// A few pairs of very long blocks can be most of the work, so their group is shared out.
const MOST_COST_PER_BATCH: u64 = 50_000_000;

/// The datasets behind some candidates.
struct Lineage {
    index: Dataset,
    ranks: Dataset,
    tokens: Dataset,
    with: Option<Dataset>,
}

impl Lineage {
    fn of(candidates: &Dataset) -> Result<Self> {
        let index = candidates.upstream(Link::Input)?;
        let ranks = index.upstream(Link::Input)?;
        Ok(Self { tokens: ranks.upstream(Link::Input)?, with: candidates.second_corpus()?, index, ranks })
    }

    /// `path:line` for a block number.
    fn place_of(&self, block: u32) -> Result<String> {
        let indexed = first_blocks(&self.tokens, 0)?.pop().unwrap_or(0);
        let (tokens, start) =
            self.with.as_ref().filter(|_| block >= indexed).map_or((&self.tokens, 0), |with| (with, indexed));
        let firsts = first_blocks(tokens, start)?;
        let part = firsts.partition_point(|&first| first <= block) - 1;
        place_of(tokens, part, (block - firsts[part]) as usize)
    }

    /// Clones link straight to their tokens, so that reports need none of the datasets between.
    fn recipe(&self, candidates: &Dataset) -> Recipe {
        let recipe = Recipe::after(candidates, Kind::Clones, candidates.parameters().clone());
        self.with.iter().fold(recipe.linked(Link::Tokens, &self.tokens), |recipe, with| recipe.linked(Link::With, with))
    }
}

pub fn recipe(candidates: &Dataset) -> Result<Recipe> {
    Ok(Lineage::of(candidates)?.recipe(candidates))
}

pub fn run(candidates: &Dataset, folder: &Path, execution: &Execution) -> Result<()> {
    let lineage = Lineage::of(candidates)?;
    execution.produce(folder, lineage.recipe(candidates), |output| write(candidates, &lineage, output, execution))
}

/// A slice of the indexed corpus, or of the second.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Side<'a> {
    is_second_corpus: bool,
    slice: &'a Slice,
}

/// Some rows of one row group of candidates.
struct CandidateRows<'a> {
    reader: &'a PartReader<'a>,
    group: usize,
    sides: [Side<'a>; 2],
    rows: Range<usize>,
    cost: u64,
}

fn batches<'a>(
    readers: &'a [PartReader<'a>],
    index: &StoredIndex<'a>,
    mode: MatchMode,
) -> Result<Vec<CandidateRows<'a>>> {
    let mut batches = Vec::new();
    for reader in readers {
        let segment = |number: usize| index.segments.get(number).ok_or_else(|| reader.damaged("no such segment"));
        for (group, stored) in reader.part.groups.iter().enumerate() {
            let (probe, target) = Candidates::segments(stored.key);
            let first = match &reader.part.slice {
                Some(slice) => Side { is_second_corpus: true, slice },
                None => Side { is_second_corpus: false, slice: segment(probe)?.slice },
            };
            let second = Side { is_second_corpus: false, slice: segment(target)?.slice };
            let each = mode.pair_cost((*segment(target)?.lengths.end()).into());
            let per_batch = MOST_COST_PER_BATCH.div_ceil(each) as usize;
            batches.extend((0..stored.rows as usize).step_by(per_batch).map(|start| {
                let rows = start..(start + per_batch).min(stored.rows as usize);
                CandidateRows { reader, group, sides: [first, second], cost: each * rows.len() as u64, rows }
            }));
        }
    }
    Ok(batches)
}

fn write(candidates: &Dataset, lineage: &Lineage, output: &Output, execution: &Execution) -> Result<()> {
    let rule = candidates.rule()?;
    let readers = candidates.parts::<Candidates>();
    let batches = batches(&readers, &StoredIndex::new(&lineage.index)?, rule.mode)?;
    let stores = [StoredStripes::new(&lineage.ranks), StoredStripes::new(candidates)];
    let store = |side: Side<'_>| &stores[usize::from(side.is_second_corpus)];
    let sides: HashSet<Side<'_>> = batches.iter().flat_map(|batch| batch.sides).collect();
    let elements: HashMap<_, u64> = sides.into_iter().map(|side| (side, store(side).elements_in(side.slice))).collect();

    // Reading a slice is charged to the batches that have it first, and a little to the others, whose shard may not.
    let mut seen = HashSet::default();
    let cost = |index: usize| {
        let batch = &batches[index];
        let reading: u64 = batch.sides.iter().map(|side| elements[side] / if seen.insert(*side) { 1 } else { 4 }).sum();
        2 * reading + batch.cost
    };
    let costs: Vec<u64> = (0..batches.len()).map(cost).collect();
    let own = balance::share(&costs, execution.shard);
    let own_cost = costs[own.clone()].iter().sum();
    execution.observer.begin(Kind::Clones, own_cost);

    let bytes_per_element = ContentsById::bytes_per_element(&rule);
    let cache = Cache::new(execution.shared_memory());
    let load = |side| {
        cache.get(side, elements[&side] * bytes_per_element, || {
            Ok(ContentsById::new(store(side).read(side.slice)?.0, &rule))
        })
    };
    let pieces = balance::pieces(&costs, own, (own_cost / LEAST_COST_PER_PART).min(256));
    let mut parts = execution.map(pieces, 2 * bytes_per_element * elements.values().max().unwrap_or(&0), |piece| {
        let mut writer = output.writer(piece.start as u64)?;
        let mut verifier = Verifier::new(rule);
        for (batch, &cost) in batches[piece.clone()].iter().zip(&costs[piece]) {
            let (first, second) = (load(batch.sides[0])?, load(batch.sides[1])?);
            writer.write(0, verify(batch, [&first, &second], &mut verifier, lineage)?)?;
            execution.observer.advance(cost);
        }
        writer.finish()
    })?;

    let mut counts = Counts::from([("verified", parts.iter().map(|part| part.rows).sum())]);
    parts.extend(carry::<Copies>(&lineage.index, output, execution)?);
    parts.extend(carry::<Renamings>(&lineage.index, output, execution)?);
    parts.extend(carry::<Elements>(&lineage.index, output, execution)?);
    if execution.shard.is_first() {
        counts.add_all(&lineage.index.counts());
        counts.add_all(&candidates.counts());
        parts.push(output.write(0, numbering(lineage)?)?);
    }
    output.ensure::<ScoredPairs>(&mut parts)?;
    output.ensure::<Copies>(&mut parts)?;
    if candidates.parameters().granularity().has_fragments() {
        parts.extend(carry::<Crowds>(candidates, output, execution)?);
        fragments::verify(
            candidates,
            &lineage.tokens,
            Written { parts: &mut parts, counts: &mut counts, output, execution },
        )?;
    }
    output.commit(parts, counts)
}

fn verify(
    batch: &CandidateRows<'_>,
    sides: [&ContentsById; 2],
    verifier: &mut Verifier,
    lineage: &Lineage,
) -> Result<ScoredPairs> {
    let Candidates { a, b } = batch.reader.read_group(batch.group)?;
    let candidates = a[batch.rows.clone()].iter().copied().zip(b[batch.rows.clone()].iter().copied());
    let mut pairs = ScoredPairs::default();
    for verdict in verifier.verify(candidates, sides) {
        match verdict {
            Ok(VerifiedPair { a, b, shared, lengths, score }) => {
                pairs.a.push(a);
                pairs.b.push(b);
                pairs.shared.push(shared);
                pairs.length_a.push(lengths[0]);
                pairs.length_b.push(lengths[1]);
                pairs.score.push(score);
            }
            Err(Undecided::UnknownBlock) => return Err(batch.reader.damaged("it names an unknown block")),
            Err(Undecided::OverLimit { ids: [a, b], longer, limit }) => {
                let (a, b) = (lineage.place_of(a)?, lineage.place_of(b)?);
                fail!(Limit, "cannot compare {a} with {b}, of up to {longer} tokens: {limit}")
            }
        }
    }
    Ok(pairs)
}

/// Writes this shard's share of a table of an earlier dataset, so that reports do not need that one.
fn carry<T: Table>(earlier: &Dataset, output: &Output, execution: &Execution) -> Result<Option<Part>> {
    let readers = earlier.parts::<T>();
    let own = balance::share(&readers.iter().map(|reader| reader.part.rows).collect::<Vec<_>>(), execution.shard);
    if own.is_empty() {
        return Ok(None);
    }
    let mut writer = output.writer::<T>(own.start as u64)?;
    readers[own].iter().try_for_each(|reader| writer.write(0, reader.read()?))?;
    writer.finish().map(Some)
}

fn numbering(lineage: &Lineage) -> Result<Numbering> {
    let mut numbering = Numbering::default();
    let mut start = 0;
    for (corpus, tokens) in (0..).zip([&lineage.tokens].into_iter().chain(&lineage.with)) {
        let firsts = first_blocks(tokens, start)?;
        for (blocks, &first_block) in tokens.parts::<Blocks>().iter().zip(&firsts) {
            numbering.corpus.push(corpus);
            numbering.part.push(blocks.part.counts.get("part"));
            numbering.first_block.push(first_block);
        }
        start = firsts[firsts.len() - 1];
    }
    Ok(numbering)
}
