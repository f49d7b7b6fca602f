//! Streaming the pairs of blocks that the stored pairs of classes stand for.
//!
//! Pairs come in the order of their blocks, whatever the shards that stored them.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::mpsc::{SyncSender, sync_channel};

use anyhow::Result;
use rayon::prelude::*;

use super::applied_filter::AppliedFilter;
use super::windows::{Adjacency, Edge, Windows, cut};
use super::{Clones, Pair};
use crate::corpus::repeats_an_outer_pair;

/// The pairs that one thread formats at a time, roughly.
const PAIRS_PER_CHUNK: u64 = 1 << 12;

impl Clones {
    /// Streams the pairs in order. Threads `fill` a chunk each from consecutive pairs, and `consume` gets the chunks.
    pub fn stream_chunks<T: Send>(
        &self,
        filter: &AppliedFilter,
        fill: impl Fn(&[Pair]) -> T + Sync,
        consume: impl FnMut(T) -> Result<()> + Send,
    ) -> Result<()> {
        // The consumer may wait for a disk, so it has a thread of its own, which takes one wave while the next is filled.
        let (sender, receiver) = sync_channel(0);
        let produce = |sender: SyncSender<Vec<T>>| {
            for window in Windows::new(self, filter)? {
                let (window, adjacency) = window?;
                let pair_count = |block: u32| {
                    let class = self.block(block).class;
                    let classes = adjacency.of(class).iter().map(|edge| edge.class).chain([class]);
                    classes.map(|class| self.members(class).len() as u64).sum::<u64>() + 1
                };
                let counts: Vec<u64> = window.clone().into_par_iter().with_min_len(1 << 10).map(pair_count).collect();
                let chunk = |blocks: &Range<u32>| {
                    let mut pairs = Vec::with_capacity(2 * PAIRS_PER_CHUNK as usize);
                    self.expand(blocks.clone(), &adjacency, filter, |pair| pairs.push(pair));
                    fill(&pairs)
                };
                let chunks = cut(window.clone(), PAIRS_PER_CHUNK, |block| counts[(block - window.start) as usize]);
                for wave in chunks.chunks(4 * rayon::current_num_threads()) {
                    // The consumer has failed, and says why.
                    if sender.send(wave.par_iter().with_max_len(1).map(chunk).collect()).is_err() {
                        return Ok(());
                    }
                }
            }
            Ok(())
        };
        std::thread::scope(|scope| {
            let consumer = scope.spawn(|| receiver.into_iter().flatten().try_for_each(consume));
            let produced = produce(sender);
            consumer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).and(produced)
        })
    }

    /// The pairs in order, one at a time and on this thread.
    pub fn pairs(&self, filter: AppliedFilter) -> Result<impl Iterator<Item = Result<Pair>>> {
        let (mut windows, mut window) = (Windows::new(self, &filter)?, (0..0, Adjacency::default()));
        let mut ready = VecDeque::new();
        Ok(std::iter::from_fn(move || {
            while ready.is_empty() {
                match window.0.next() {
                    Some(block) => self.expand(block..block + 1, &window.1, &filter, |pair| ready.push_back(pair)),
                    None => match windows.next()? {
                        Ok(next) => window = next,
                        Err(error) => return Some(Err(error)),
                    },
                }
            }
            ready.pop_front().map(Ok)
        }))
    }

    /// Gives the pairs whose first block is one of `blocks`.
    fn expand(&self, blocks: Range<u32>, adjacency: &Adjacency, filter: &AppliedFilter, mut emit: impl FnMut(Pair)) {
        // The blocks that enclose the current one and then itself, each with its pairs.
        let mut enclosing: Vec<(u32, Vec<Pair>)> = Vec::new();
        let around = blocks.clone().take(filter.drops_repeats.into()).flat_map(|first| self.outwards(first).skip(1));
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
                let is_pair = |pairs: &Vec<Pair>, b| pairs.binary_search_by_key(&b, |pair| pair.b).is_ok();
                repeats_an_outer_pair(enclosing.iter().rev().map(|(_, pairs)| pairs), self.outwards(pair.b), is_pair)
            };
            let own = enclosing.last().map_or(&[][..], |(_, pairs)| pairs);
            let is_reported = |pair: &&Pair| filter.admits(self, pair) && !(filter.drops_repeats && is_repeat(pair));
            own.iter().filter(is_reported).for_each(|&pair| emit(pair));
        }
    }

    /// Replaces `pairs` with those of `a` and a later block, in order.
    fn pairs_of(&self, a: u32, adjacency: &Adjacency, pairs: &mut Vec<Pair>) {
        pairs.clear();
        let class = self.blocks[a as usize].class;
        let length = self.classes[class as usize].length;
        let copies = (!self.has_second_corpus).then_some(Edge {
            class,
            shared: length,
            lengths: [length; 2],
            score: self.rule.score_of_copies(),
        });
        for Edge { class, shared, lengths, score } in adjacency.of(class).iter().copied().chain(copies) {
            let members = self.members(class);
            let later = &members[members.partition_point(|&b| b <= a)..];
            let similarity = self.rule.similarity(shared, lengths);
            pairs.extend(later.iter().map(|&b| Pair { a, b, similarity, score, clone_type: 0 }));
        }
        pairs.sort_unstable_by_key(|pair| pair.b);
        // In a loop of its own, the waits for the far blocks overlap.
        pairs.iter_mut().for_each(|pair| pair.clone_type = self.clone_type(a, pair.b));
        pairs.retain(|pair| !self.overlap(a, pair.b));
    }

    pub fn clone_type(&self, a: u32, b: u32) -> u8 {
        self.block(a).clone_type(self.block(b))
    }
}
