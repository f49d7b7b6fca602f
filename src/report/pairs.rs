//! Streaming the pairs of blocks that the stored pairs of classes stand for.
//!
//! Pairs come in the order of their blocks, whatever the shards that stored them.

use std::ops::Range;

use anyhow::Result;
use rayon::prelude::*;

use super::filter::Sieve;
use super::windows::{Adjacency, Edge, Windows, cut};
use super::{Clones, Filter};

/// The pairs that one thread formats at a time, roughly.
const PAIRS_PER_CHUNK: u64 = 1 << 12;

/// Two of [`Clones::blocks`], the earlier first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pair {
    pub a: u32,
    pub b: u32,
    /// The overlap, or the common subsequence of shapes.
    pub shared: u32,
    pub similarity: f64,
    /// 1, 2 or 3.
    pub clone_type: u8,
}

impl Clones {
    /// Streams the pairs in order. Threads `add` consecutive pairs to a chunk each, and `consume` gets the chunks.
    pub fn stream_pairs<T: Default + Send>(
        &self,
        filter: &Filter,
        add: impl Fn(&mut T, Pair) + Sync,
        consume: impl FnMut(T) -> Result<()> + Send,
    ) -> Result<()> {
        self.stream_sifted(&Sieve::new(self, filter), add, consume)
    }

    pub(super) fn stream_sifted<T: Default + Send>(
        &self,
        sieve: &Sieve,
        add: impl Fn(&mut T, Pair) + Sync,
        mut consume: impl FnMut(T) -> Result<()> + Send,
    ) -> Result<()> {
        for window in Windows::new(self, &sieve.rule)? {
            let (window, adjacency) = window?;
            let pair_count = |block: u32| {
                let class = self.block(block).class;
                let classes = adjacency.of(class).iter().map(|edge| edge.class).chain([class]);
                classes.map(|class| self.members(class).len() as u64).sum::<u64>() + 1
            };
            let fill = |blocks: &Range<u32>| {
                let mut chunk = T::default();
                self.expand(blocks.clone(), &adjacency, sieve, |pair| add(&mut chunk, pair));
                chunk
            };
            let chunks = cut(window, PAIRS_PER_CHUNK, pair_count);
            let mut filled = Vec::new();
            // One wave is consumed while the next is filled.
            for wave in chunks.chunks(4 * rayon::current_num_threads()).chain([&[][..]]) {
                let (consumed, next) = rayon::join(
                    || filled.drain(..).try_for_each(&mut consume),
                    || wave.par_iter().with_max_len(1).map(fill).collect(),
                );
                consumed?;
                filled = next;
            }
        }
        Ok(())
    }

    /// Gives the pairs whose first block is one of `blocks`.
    fn expand(&self, blocks: Range<u32>, adjacency: &Adjacency, sieve: &Sieve, mut emit: impl FnMut(Pair)) {
        // The blocks that enclose the current one and then itself, each with its pairs.
        let mut enclosing: Vec<(u32, Vec<Pair>)> = Vec::new();
        let around = blocks.clone().take(sieve.drops_repeats.into()).flat_map(|first| self.outwards(first).skip(1));
        for a in around.collect::<Vec<_>>().into_iter().rev().chain(blocks.clone()) {
            let mut pairs = Vec::new();
            while let Some((_, spare)) = enclosing.pop_if(|(block, _)| Some(*block) != self.blocks[a as usize].parent) {
                pairs = spare;
            }
            self.pairs_of(a, adjacency, &mut pairs);
            enclosing.push((a, pairs));
            if a < blocks.start {
                continue;
            }
            let is_repeat = |pair: &Pair| {
                enclosing.iter().rev().any(|(outer, pairs)| {
                    let is_pair = |b: u32| pairs.binary_search_by_key(&b, |pair| pair.b).is_ok();
                    self.outwards(pair.b).any(|b| (*outer, b) != (pair.a, pair.b) && is_pair(b))
                })
            };
            let own = enclosing.last().map_or(&[][..], |(_, pairs)| pairs);
            let is_reported = |pair: &&Pair| sieve.admits(pair) && !(sieve.drops_repeats && is_repeat(pair));
            own.iter().filter(is_reported).for_each(|&pair| emit(pair));
        }
    }

    /// Replaces `pairs` with those of `a` and a later block, in order.
    fn pairs_of(&self, a: u32, adjacency: &Adjacency, pairs: &mut Vec<Pair>) {
        pairs.clear();
        let class = self.blocks[a as usize].class;
        let length = self.classes[class as usize].length;
        let copies = (!self.has_second_corpus).then_some(Edge { class, shared: length, lengths: [length; 2] });
        for Edge { class, shared, lengths } in adjacency.of(class).iter().copied().chain(copies) {
            let members = self.members(class);
            let later = members[members.partition_point(|&b| b <= a)..].iter().filter(|&&b| !self.overlap(a, b));
            let similarity = self.rule.similarity(shared, lengths[0], lengths[1]);
            pairs.extend(later.map(|&b| Pair { a, b, shared, similarity, clone_type: self.clone_type(a, b) }));
        }
        pairs.sort_unstable_by_key(|pair| pair.b);
    }

    pub fn clone_type(&self, a: u32, b: u32) -> u8 {
        match (&self.blocks[a as usize], &self.blocks[b as usize]) {
            (a, b) if a.exact_hash == b.exact_hash => 1,
            (a, b) if a.blanked_hash == b.blanked_hash => 2,
            _ => 3,
        }
    }
}
