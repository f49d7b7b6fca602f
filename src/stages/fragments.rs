//! Each stage's share of the work for fragments, beside what it does for blocks.
//!
//! `rank` finds the anchors, in buckets of their hashes. `index` sorts each bucket. `query` pairs anchors with equal
//! hashes, and files these seeds by the stripe of parts that their later side is in. `verify` grows each stripe's seeds.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use anyhow::Result;
use rayon::prelude::*;

use super::cache::Cache;
use super::{Execution, balance};
use crate::corpus::Span;
use crate::corpus::fragments::{FragmentCorpus, FragmentPart, anchors_of, anchors_with_keys_of, to_table};
use crate::dataset::tables::{Anchors, Crowds, Fragments, Seeds};
use crate::dataset::{Counts, Dataset, Kind, Output, Part, PartReader, Table};
use crate::similarity::fragment::{
    Anchor, Foothold, FragmentPair, FragmentRule, MOST_PLACES_COMPARED, Seed, Windows, seeds_across, seeds_among,
};

/// Search reads only the groups that can hold its keys.
const ANCHORS_PER_GROUP: usize = 1 << 14;
const FRAGMENTS_PER_GROUP: usize = 1 << 17;
/// The pairs of so many files are held at a time.
const FILE_PAIRS_PER_BATCH: usize = 1 << 12;
/// Keeping more parts than this loaded saves little time.
const MOST_CACHED_BYTES: u64 = 1 << 30;

/// What a stage adds to its shard.
pub struct Written<'a> {
    pub parts: &'a mut Vec<Part>,
    pub counts: &'a mut Counts,
    pub output: &'a Output,
    pub execution: &'a Execution,
}

impl Written<'_> {
    /// `name` counts the parts' items, which take `rows_each`.
    fn add<T: Table>(self, parts: Vec<Part>, name: &str, rows_each: u64) -> Result<()> {
        self.counts.add(name, parts.iter().map(|part| part.rows).sum::<u64>() / rows_each);
        self.parts.extend(parts);
        self.output.ensure::<T>(self.parts)
    }

    /// Does `work` on this shard's consecutive share of some items, each of which needs `bytes_each` for its cost.
    fn map(
        &self,
        kind: Kind,
        costs: &[u64],
        bytes_each: u64,
        work: impl Fn(usize) -> Result<Part> + Sync,
    ) -> Result<Vec<Part>> {
        let own = balance::share(costs, self.execution.shard);
        self.execution.observer.begin(kind, costs[own.clone()].iter().sum());
        self.execution.map(own, bytes_each * costs.iter().max().unwrap_or(&0), |item| {
            work(item).inspect(|_| self.execution.observer.advance(costs[item]))
        })
    }
}

/// The later parts in stripes, each with its tokens: enough stripes to keep threads busy, and none very large.
fn stripes(corpus: &FragmentCorpus<'_>) -> (Vec<Range<usize>>, Vec<u64>) {
    let tokens: Vec<u64> = corpus.parts.iter().map(|part| part.tokens()).collect();
    let total: u64 = tokens[corpus.later_parts.clone()].iter().sum();
    let stripes = balance::pieces(&tokens, corpus.later_parts.clone(), (total >> 19).min(16).max(total >> 23));
    stripes.into_iter().map(|parts| (parts.clone(), tokens[parts].iter().sum::<u64>())).unzip()
}

/// For each key of a group in these parts, the groups that have it.
fn groups_by_key<'a>(readers: &'a [PartReader<'a>]) -> BTreeMap<u64, Vec<(&'a PartReader<'a>, usize)>> {
    let mut by_key: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for reader in readers {
        reader
            .part
            .groups
            .iter()
            .enumerate()
            .for_each(|(at, group)| by_key.entry(group.key).or_default().push((reader, at)));
    }
    by_key
}

fn rows_in(groups: &[(&PartReader<'_>, usize)]) -> u64 {
    groups.iter().map(|(reader, group)| reader.part.groups[*group].rows).sum()
}

pub fn rank(corpus: &FragmentCorpus<'_>, windows: Windows, written: Written<'_>) -> Result<()> {
    let (stripes, tokens) = stripes(corpus);
    let bucket_bits = (tokens.iter().sum::<u64>() >> 21).clamp(2, 1 << 10).ilog2();
    let parts = written.map(Kind::Ranks, &tokens, 8, |stripe| {
        let mut buckets = vec![Vec::new(); 1 << bucket_bits];
        for anchor in corpus.anchors(stripes[stripe].clone(), windows)? {
            buckets[(anchor.key >> (64 - bucket_bits)) as usize].push(anchor);
        }
        let mut writer = written.output.writer(stripe as u64)?;
        for (bucket, anchors) in (0..).zip(buckets) {
            writer.write(bucket << (32 - bucket_bits), to_table(&anchors))?;
        }
        writer.finish()
    })?;
    written.add::<Anchors>(parts, "anchors", 1)
}

pub fn index(ranks: &Dataset, written: Written<'_>) -> Result<()> {
    let readers = ranks.parts::<Anchors>();
    let buckets: Vec<_> = groups_by_key(&readers).into_values().collect();
    let sizes: Vec<u64> = buckets.iter().map(|groups| rows_in(groups)).collect();
    let parts = written.map(Kind::Index, &sizes, 24, |bucket| {
        let mut anchors = Vec::with_capacity(sizes[bucket] as usize);
        for (reader, group) in &buckets[bucket] {
            anchors.extend(anchors_of(reader.read_group(*group)?));
        }
        anchors.sort_unstable();
        let mut writer = written.output.writer(bucket as u64)?;
        anchors.chunks(ANCHORS_PER_GROUP).try_for_each(|group| writer.write(group[0].key >> 32, to_table(group)))?;
        writer.finish()
    })?;
    written.add::<Anchors>(parts, "anchors", 1)
}

pub fn query(index: &Dataset, with: Option<&Dataset>, written: Written<'_>) -> Result<()> {
    let (tokens, parameters) = (index.clone().into_tokens()?, index.rank_parameters()?);
    let (corpus, windows) = (FragmentCorpus::new(&tokens, with, parameters.mode)?, parameters.windows());
    let ((stripes, stripe_tokens), buckets) = (stripes(&corpus), index.parts::<Anchors>());
    let first_files: Vec<u32> = stripes.iter().map(|parts| corpus.parts[parts.start].first_file).collect();
    let bucket_sizes = buckets.iter().map(|bucket| 4 * bucket.part.rows).collect();
    // A second corpus is taken a stripe at a time, and the index itself a bucket at a time.
    let costs = if with.is_some() { stripe_tokens } else { bucket_sizes };
    let crowd_parts = Mutex::new(Vec::new());
    let parts = written.map(Kind::Candidates, &costs, 24, |item| {
        let mut by_stripe = vec![Seeds::default(); stripes.len()];
        let add = |seed: Seed| {
            let seeds = &mut by_stripe[first_files.partition_point(|&first| first <= seed[1].file) - 1];
            for Foothold { file, token, low, high } in seed {
                seeds.file.push(file);
                seeds.token.push(token);
                seeds.low.push(low);
                seeds.high.push(high);
            }
        };
        let crowds = if with.is_some() {
            let mut newer = corpus.anchors(stripes[item].clone(), windows)?;
            newer.sort_unstable();
            let older = anchors_with_keys_of(index, &newer)?;
            seeds_across(&older, &newer, windows, add);
            crowds_of(&older, &newer)
        } else {
            let anchors: Vec<Anchor> = anchors_of(buckets[item].read()?).collect();
            seeds_among(&anchors, windows, add);
            crowds_of(&anchors, &[])
        };
        if crowds.rows() > 0 {
            let part = written.output.write(item as u64, crowds)?;
            crowd_parts.lock().unwrap_or_else(PoisonError::into_inner).push(part);
        }
        let mut writer = written.output.writer(item as u64)?;
        (0..).zip(by_stripe).try_for_each(|(stripe, seeds)| writer.write(stripe, seeds))?;
        writer.finish()
    })?;
    written.parts.extend(crowd_parts.into_inner().unwrap_or_else(PoisonError::into_inner));
    written.add::<Seeds>(parts, "seeds", 2)
}

/// The anchors of the windows that are crowded among the `indexed` ones, with those of a second corpus. Both are sorted.
fn crowds_of(indexed: &[Anchor], second: &[Anchor]) -> Crowds {
    let mut crowds = Crowds::default();
    for equal in indexed.chunk_by(|a, b| a.key == b.key).filter(|equal| equal.len() > MOST_PLACES_COMPARED) {
        let key = equal[0].key;
        let from_there = &second[second.partition_point(|anchor| anchor.key < key)..];
        for anchor in equal.iter().chain(from_there.iter().take_while(|anchor| anchor.key == key)) {
            crowds.key.push(key);
            crowds.file.push(anchor.file);
            crowds.token.push(anchor.token);
        }
    }
    crowds
}

pub fn verify(candidates: &Dataset, tokens: &Dataset, written: Written<'_>) -> Result<()> {
    let (parameters, with) = (candidates.rank_parameters()?, candidates.second_corpus()?);
    let (corpus, rule) = (
        FragmentCorpus::new(tokens, with.as_ref(), parameters.mode)?,
        parameters.fragment_rule(candidates.rule()?.threshold),
    );
    let readers = candidates.parts::<Seeds>();
    let stripes: Vec<_> = groups_by_key(&readers).into_iter().collect();
    let sizes: Vec<u64> = stripes.iter().map(|(_, groups)| rows_in(groups)).collect();
    let cache = Cache::new(written.execution.shared_memory().min(MOST_CACHED_BYTES));
    let parts = written.map(Kind::Clones, &sizes, 48, |item| {
        let (stripe, groups) = &stripes[item];
        let mut seeds: Vec<Seed> = Vec::with_capacity(sizes[item] as usize / 2);
        for (reader, group) in groups {
            let Seeds { file, token, low, high } = reader.read_group(*group)?;
            let foothold = |row: usize| Foothold { file: file[row], token: token[row], low: low[row], high: high[row] };
            seeds.extend((0..file.len() / 2).map(|seed| [foothold(2 * seed), foothold(2 * seed + 1)]));
        }
        let load = |part: usize| cache.get(part, corpus.parts[part].memory(parameters.mode), || corpus.load(part));
        let by_files: Vec<&[Seed]> = FragmentRule::by_files(&mut seeds).collect();
        let part_of = |seeds: &[Seed], side: usize| corpus.locate(seeds[0][side].file).0;
        // The stripe's own parts are needed again for each earlier part, which is needed once.
        let own: BTreeSet<usize> = by_files.iter().map(|seeds| part_of(seeds, 1)).collect();
        let own: BTreeMap<_, _> = own.into_par_iter().map(|part| Ok((part, load(part)?))).collect::<Result<_>>()?;
        let (mut writer, mut rows, mut number) = (written.output.writer(*stripe)?, Fragments::default(), stripe << 32);
        for with_one_part in by_files.chunk_by(|one, next| part_of(one, 0) == part_of(next, 0)) {
            let earlier = load(part_of(with_one_part[0], 0))?;
            // A small corpus is one stripe, so the threads share each stripe too.
            for batch in with_one_part.chunks(FILE_PAIRS_PER_BATCH) {
                let grow = |seeds: &&[Seed]| grow(&corpus, &rule, [&earlier, &own[&part_of(seeds, 1)]], seeds);
                for pair in batch.par_iter().flat_map_iter(grow).collect::<Vec<_>>() {
                    add_pair(&mut rows, &corpus, number, &pair);
                    number += 1;
                    if rows.rows() >= FRAGMENTS_PER_GROUP {
                        writer.write(0, std::mem::take(&mut rows))?;
                    }
                }
            }
        }
        writer.write(0, rows)?;
        writer.finish()
    })?;
    written.add::<Fragments>(parts, "fragment_pairs", 2)
}

/// A pair of fragments, ready to be stored.
struct Grown {
    /// By their numbers in the corpus.
    files: [u32; 2],
    spans: [Span; 2],
    shared: u32,
}

/// The pairs that the seeds of two files give. The files lie in these `parts`.
fn grow(corpus: &FragmentCorpus<'_>, rule: &FragmentRule, parts: [&FragmentPart; 2], seeds: &[Seed]) -> Vec<Grown> {
    let files = seeds[0].map(|foothold| foothold.file);
    let rows = files.map(|file| corpus.locate(file).1);
    let pairs = rule.pairs([0, 1].map(|side| parts[side].sequence(rows[side])), seeds);
    let describe = |pair: FragmentPair| {
        let spans = [0, 1].map(|side| parts[side].span(rows[side], pair.tokens[side].clone(), pair.lines[side]));
        Grown { files, spans, shared: pair.shared }
    };
    pairs.into_iter().map(describe).collect()
}

fn add_pair(rows: &mut Fragments, corpus: &FragmentCorpus<'_>, number: u64, pair: &Grown) {
    for (file, span) in pair.files.into_iter().zip(&pair.spans) {
        let (part, file) = corpus.locate(file);
        rows.pair.push(number);
        rows.corpus.push(corpus.parts[part].corpus);
        rows.part.push(corpus.parts[part].blocks.part.counts.get("part"));
        rows.file.push(file);
        rows.name.push(&span.name);
        rows.start_line.push(span.start_line);
        rows.end_line.push(span.end_line);
        rows.first_token.push(span.tokens.start);
        rows.tokens.push(span.tokens.len() as u32);
        rows.shared.push(pair.shared);
        rows.exact_hash.push(span.exact_hash);
        rows.blanked_hash.push(span.blanked_hash);
    }
}
