//! Dividing the cloned blocks into *families*: groups in which every member is a clone of one representative.
//!
//! The block whose clones would save the most lines goes first, and takes all of them that are in no family yet. For `check`, a block
//! that lies mostly in the members of earlier families is in one already, so one passage is one family.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use rayon::prelude::*;

use super::coverage::Coverage;
use super::family_links::{Links, closest_first};
use super::worth::Worth;
use super::{Clones, Group, Holds, Pair, Priority};

/// For blocks that were not judged, merging is taken to leave this many lines: a signature, a call and their brackets.
const LINES_LEFT: f64 = 4.0;
/// Any copy is worth this much of a line, so that none counts for nothing.
const LEAST_SAVED: f64 = 0.1;

/// What becomes of a block whose clones have all gone to other families.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Leftovers {
    /// It is named beside the family of its closest clone.
    Related,
    /// That clone stands a second time, to represent it in a family.
    OwnFamilies,
}

/// What merging the two blocks of a pair would save, if such a share of their statements is `idioms`.
fn lines_saved(clones: &Clones, pair: &Pair, idioms: f64) -> f64 {
    let [a, b] = [pair.a, pair.b].map(|block| clones.block(block));
    let saved = match (&a.worth, &b.worth) {
        (Worth::Mergeable(a), Worth::Mergeable(b)) => a.lines_saved_with(b, pair.similarity * (1.0 - idioms)),
        // One differing token spoils a line, so similarity counts twice.
        _ => pair.similarity * pair.similarity * a.mergeable_lines().min(b.mergeable_lines()) - LINES_LEFT,
    };
    saved.max(LEAST_SAVED)
}

/// The families so far.
struct Division<'a> {
    clones: &'a Clones,
    links: &'a Links,
    /// By bundle: what one of its pairs saves. In whole tenths of a line, so that no sum depends on their order.
    tenths: Vec<u64>,
    /// By side: how many of its blocks are not known to be taken.
    free: Vec<u64>,
    is_taken: Vec<bool>,
    coverage: Coverage,
    families: Vec<Group>,
}

/// The families, the one most worth merging first. `firsts` has, for each block, the one that stands for it.
pub fn form(clones: &Clones, mut links: Links, firsts: &[u32], leftovers: Leftovers) -> Vec<Group> {
    links.finish(firsts);
    let mut division = Division::new(clones, &links);
    // Among equals, the body of a function stands for the passages that repeat it.
    let turn = |gain: u64, block: u32| (gain, matches!(clones.block(block).holds, Holds::Body(_)), Reverse(block));
    // Taking blocks only lowers a gain, so one that is still as high as it was hoped to be is the highest.
    let mut queue: BinaryHeap<_> = links.blocks().map(|block| turn(division.gain(block), block)).collect();
    while let Some((hoped_for, _, Reverse(block))) = queue.pop() {
        if division.gain(block) == hoped_for {
            division.take_what_is_covered(block);
        }
        match division.gain(block) {
            0 => {}
            gain if gain < hoped_for => queue.push(turn(gain, block)),
            _ => division.found_family(block),
        }
    }
    division.place_leftovers(leftovers);

    let mut variants: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
    for (block, &first) in (0..).zip(firsts).filter(|&(block, &first)| block != first) {
        variants.entry(first).or_default().push(block);
    }
    let mut families = division.families;
    for family in &mut families {
        family.variants.extend(family.blocks.iter().filter_map(|block| variants.get(block)).flatten());
    }
    let priority = |family: &Group| family.priority.as_ref().map_or(0.0, |own| own.value);
    families.sort_by(|a, b| priority(b).total_cmp(&priority(a)).then(b.lines_saved.cmp(&a.lines_saved)));
    families
}

impl<'a> Division<'a> {
    fn new(clones: &'a Clones, links: &'a Links) -> Self {
        // The blocks of one side are about equally long.
        let least = |side: usize| {
            let size = |&block: &u32| (clones.block(block).mergeable_lines().to_bits(), block);
            links.side(side).iter().copied().min_by_key(size).unwrap_or_default()
        };
        let tenths = |(bundle, pair): (usize, &Pair)| {
            let [a, b] = [2 * bundle, 2 * bundle + 1].map(least);
            if a == b { 0 } else { (10.0 * lines_saved(clones, &Pair { a, b, ..*pair }, 0.0)).ceil() as u64 }
        };
        Self {
            clones,
            links,
            tenths: links.pairs.par_iter().enumerate().map(tenths).collect(),
            free: (0..links.sides()).map(|side| links.side(side).len() as u64).collect(),
            is_taken: vec![false; clones.blocks.len()],
            coverage: Coverage::default(),
            families: Vec::new(),
        }
    }

    /// What a family around a block would save, at the most.
    fn gain(&self, block: u32) -> u64 {
        if self.is_taken[block as usize] {
            return 0;
        }
        self.links.sides_of(block).iter().map(|side| self.tenths[side / 2] * self.free[side ^ 1]).sum()
    }

    fn take(&mut self, block: u32) {
        if !std::mem::replace(&mut self.is_taken[block as usize], true) {
            for &side in self.links.sides_of(block) {
                self.free[side] -= 1;
            }
        }
    }

    /// Whether a block can still join a family.
    fn is_free(&self, block: u32) -> bool {
        !self.is_taken[block as usize] && !self.coverage.has_most_of(self.clones.block(block))
    }

    /// Notes which of a block and its clones lie in the members of earlier families.
    fn take_what_is_covered(&mut self, block: u32) {
        if !self.is_free(block) {
            return self.take(block);
        }
        for pair in self.links.pairs_of(block) {
            if !self.is_free(pair.b) {
                self.take(pair.b);
            }
        }
    }

    /// Gives a block to a family, and says how much of it was in none.
    fn cover(&mut self, block: u32, family: usize) -> f64 {
        let uncovered = 1.0 - self.coverage.share_of(self.clones.block(block));
        // A result that is shown whole has every block in a family, however they overlap.
        if self.clones.filter.only_mergeable {
            self.coverage.add(self.clones.block(block), family);
        }
        self.take(block);
        uncovered
    }

    fn found_family(&mut self, representative: u32) {
        let overlaps_it = |pair: &Pair| self.clones.overlap(pair.a, pair.b);
        let pairs: Vec<Pair> =
            self.links.pairs_of(representative).into_iter().filter(|pair| !overlaps_it(pair)).collect();
        if pairs.iter().any(|pair| self.is_free(pair.b)) {
            self.cover(representative, self.families.len());
            self.add_family(pairs);
        }
    }

    /// Makes a family of the free blocks among these pairs, each of which has the representative as `a`.
    fn add_family(&mut self, mut pairs: Vec<Pair>) {
        pairs.sort_by(closest_first);
        let mut uncovered = Vec::new();
        // Two clones of the representative may be one passage, at two lengths.
        pairs.retain(|pair| {
            let joins = self.is_free(pair.b);
            if joins {
                uncovered.push(self.cover(pair.b, self.families.len()));
            }
            joins
        });
        let (Some(&closest), Some(furthest)) = (pairs.first(), pairs.last()) else { return };
        let idioms = match &self.clones.block(closest.a).worth {
            Worth::Mergeable(stock) => self.clones.idioms.share_of(&stock.statements, pairs.len() + 1),
            _ => 0.0,
        };
        let saved = pairs.iter().zip(uncovered).map(|(pair, share)| share * lines_saved(self.clones, pair, idioms));
        let saved: f64 = saved.sum();
        let judged = self.clones.filter.only_mergeable;
        self.families.push(Group {
            is_advice: !pairs.iter().any(|pair| self.clones.is_sure(pair)),
            priority: judged.then(|| Priority::of(self.clones, &pairs, saved)),
            blocks: [closest.a].into_iter().chain(pairs.iter().map(|pair| pair.b)).collect(),
            variants: Vec::new(),
            related: Vec::new(),
            pairs: pairs.len() as u64,
            lines_saved: saved.ceil() as u64,
            similarity: [furthest.similarity, closest.similarity],
            types: pairs.iter().fold(0, |types, pair| types | 1 << pair.clone_type),
            links: [closest]
                .into_iter()
                .chain(pairs.iter().map(|&pair| Pair { a: pair.b, b: pair.a, ..pair }))
                .collect(),
        });
    }

    fn place_leftovers(&mut self, leftovers: Leftovers) {
        let mut by_closest: BTreeMap<u32, Vec<Pair>> = BTreeMap::new();
        for block in self.links.blocks() {
            let Some(pair) = self.is_free(block).then(|| self.links.pairs_of(block).into_iter().next()).flatten()
            else {
                continue;
            };
            match self.coverage.family_of(self.clones.block(pair.b)).filter(|_| leftovers == Leftovers::Related) {
                Some(family) => {
                    self.cover(block, family);
                    self.families[family].related.push(pair);
                }
                None => by_closest.entry(pair.b).or_default().push(Pair { a: pair.b, b: pair.a, ..pair }),
            }
        }
        for pairs in by_closest.into_values() {
            self.add_family(pairs);
        }
    }
}
