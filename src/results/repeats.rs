//! [`FunctionPairs`] tells whether a pair of fragments only repeats pairs of functions.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use anyhow::Result;
use rayon::prelude::*;

use super::clones::{ClonedBlock, Clones};
use super::passages::{Passage, PassagePair};
use super::renamed::RenamedSet;
use crate::similarity::fragment::only_repeats_functions;

#[derive(Clone, Copy)]
struct Partner {
    class: u32,
    /// Whether the two are alike enough for a sure pair.
    is_sure: bool,
}

/// Some functions.
pub struct Copies {
    pub count: usize,
    /// The first few, ascending. Looking at no more keeps many copies linear.
    pub first: Vec<u32>,
}

impl Copies {
    pub const LISTED: usize = 24;

    fn sum<'a>(all: impl Iterator<Item = &'a Self>) -> Self {
        let mut sum = Self { count: 0, first: Vec::new() };
        for copies in all {
            sum.count += copies.count;
            sum.first.extend(&copies.first);
        }
        sum.first.sort_unstable();
        sum.first.truncate(Self::LISTED);
        sum.first.shrink_to_fit();
        sum
    }
}

/// Which functions are clones of which, in a result that has no fragments yet.
pub struct FunctionPairs {
    /// By class: itself, and those that it has a stored pair with.
    partners: Vec<Vec<Partner>>,
    /// By file, its blocks.
    blocks: Vec<Range<usize>>,
    /// By block: how far it and those before it in its file reach. This finds the first that overlaps some tokens.
    reach: Vec<u32>,
}

impl FunctionPairs {
    pub fn new(clones: &Clones) -> Result<Self> {
        let itself = |class: u32| vec![Partner { class, is_sure: true }];
        let partners = Mutex::new((0..clones.classes.len() as u32).map(itself).collect::<Vec<_>>());
        let sure = clones.parameters.sure();
        clones.for_each_stored_pair(&clones.rule, |links| {
            let partners = &mut *partners.lock().unwrap_or_else(PoisonError::into_inner);
            for link in links {
                let [a, b] = link.classes;
                let similarity = clones.rule.similarity(link.shared, link.lengths);
                let is_sure = sure.is_none_or(|sure| sure.admits_functions(similarity));
                partners[a as usize].push(Partner { class: b, is_sure });
                partners[b as usize].push(Partner { class: a, is_sure });
            }
            Ok(())
        })?;
        let mut blocks = vec![0..0; clones.files.len()];
        let mut reach = Vec::with_capacity(clones.blocks.len());
        for own in clones.blocks.chunk_by(|a, b| a.file == b.file) {
            blocks[own[0].file as usize] = reach.len()..reach.len() + own.len();
            let mut furthest = 0;
            for block in own {
                furthest = block.tokens.end.max(furthest);
                reach.push(furthest);
            }
        }
        Ok(Self { partners: partners.into_inner().unwrap_or_else(PoisonError::into_inner), blocks, reach })
    }

    /// The blocks that the filters show, and that have a clone which they show too.
    pub fn shown_in_pairs(&self, clones: &Clones) -> Vec<u32> {
        let is_shown: Vec<bool> = clones.blocks.iter().map(|block| clones.shows(block.file, block)).collect();
        let shown_in = |class: u32| clones.members(class).iter().filter(|&&block| is_shown[block as usize]).count();
        let by_class: Vec<usize> = (0..clones.classes.len() as u32).map(shown_in).collect();
        let shown_in_set = |set: &RenamedSet| set.classes.iter().map(|&class| by_class[class as usize]).sum();
        let by_set: Vec<usize> = clones.renamed.iter().map(shown_in_set).collect();
        let is_paired = |(class, partners): (usize, &Vec<Partner>)| {
            clones.classes[class].renamed.is_some_and(|member| by_set[member.set as usize] > 1)
                || partners.iter().map(|partner| by_class[partner.class as usize]).sum::<usize>() > 1
        };
        let is_paired: Vec<bool> = self.partners.iter().enumerate().map(is_paired).collect();
        (0..clones.blocks.len() as u32)
            .filter(|&block| is_shown[block as usize] && is_paired[clones.block(block).class as usize])
            .collect()
    }

    /// The stored pairs of classes that are not alike enough to be sure, each with the lesser class first.
    pub fn loose(&self) -> impl ParallelIterator<Item = [u32; 2]> {
        self.partners.par_iter().enumerate().flat_map_iter(|(class, partners)| {
            let class = class as u32;
            let later = partners.iter().filter(move |partner| !partner.is_sure && partner.class > class);
            later.map(move |partner| [class, partner.class])
        })
    }

    /// By class, its members and their clones, of those that `counts`.
    pub fn copies(&self, clones: &Clones, counts: impl Fn(u32) -> bool + Sync) -> Vec<Copies> {
        let of_class = |class: u32| {
            let mut members = clones.members(class).iter().copied().filter(|&block| counts(block));
            let first: Vec<u32> = members.by_ref().take(Copies::LISTED).collect();
            Copies { count: first.len() + members.count(), first }
        };
        let by_class: Vec<Copies> = (0..clones.classes.len() as u32).into_par_iter().map(of_class).collect();
        let of_set = |set: &RenamedSet| Copies::sum(set.classes.iter().map(|&class| &by_class[class as usize]));
        let by_set: Vec<Copies> = clones.renamed.iter().map(of_set).collect();
        let with_partners = |(class, partners): (usize, &Vec<Partner>)| {
            let itself = clones.classes[class].renamed.map_or(&by_class[class], |member| &by_set[member.set as usize]);
            let others = partners[1..].iter().map(|partner| &by_class[partner.class as usize]);
            Copies::sum(others.chain([itself]))
        };
        self.partners.par_iter().enumerate().map(with_partners).collect()
    }

    fn overlapping<'a>(
        &self,
        clones: &'a Clones,
        Passage { file, span, .. }: &'a Passage,
    ) -> impl Iterator<Item = &'a ClonedBlock> {
        let own = self.blocks[*file as usize].clone();
        let first = own.start + self.reach[own.clone()].partition_point(|&end| end <= span.tokens.start);
        let from_there = clones.blocks[first..own.end].iter();
        from_there
            .take_while(|function| function.tokens.start < span.tokens.end)
            .filter(|function| function.overlaps(span))
    }

    /// The tokens of the functions at `own` that are clones of one at `other`, in order. Advice never hides a sure
    /// pair, or the gates would miss it, so for a `pair` that is sure only sure pairs of functions count.
    fn paired(&self, clones: &Clones, pair: &PassagePair, own: &Passage, other: &Passage) -> Vec<Range<u32>> {
        let limits = clones.parameters.sure().filter(|sure| pair.is_sure(sure));
        let must_be_sure = limits.is_some();
        let counts = |function: &&ClonedBlock| !(must_be_sure && clones.is_small(function));
        let mut opposite: Vec<&ClonedBlock> = self.overlapping(clones, other).filter(counts).collect();
        if opposite.is_empty() {
            return Vec::new();
        }
        opposite.sort_unstable_by_key(|function| function.class);
        let is_paired = |function: &&ClonedBlock| {
            let is_apart = |partner: &&ClonedBlock| own.file != other.file || !partner.overlaps(function);
            let is_there = |&Partner { class, is_sure }: &Partner| {
                if must_be_sure && !is_sure {
                    return false;
                }
                let from_there = opposite[opposite.partition_point(|partner| partner.class < class)..].iter();
                from_there.take_while(|partner| partner.class == class).any(is_apart)
            };
            let is_renamed = |partner: &&&ClonedBlock| {
                let similarity = similarity_in_a_set(clones, function, partner);
                similarity.is_some_and(|similarity| limits.is_none_or(|sure| sure.admits_functions(similarity)))
            };
            opposite.iter().filter(is_renamed).any(is_apart)
                || self.partners[function.class as usize].iter().any(is_there)
        };
        self.overlapping(clones, own).filter(counts).filter(is_paired).map(|function| function.tokens.clone()).collect()
    }

    pub fn are_repeated_by(&self, clones: &Clones, pair: &PassagePair) -> bool {
        let min_tokens = clones.least_size(false).tokens;
        let [a, b] = &pair.sides;
        let repeats = |own: &Passage, other| {
            only_repeats_functions(&own.span.tokens, self.paired(clones, pair, own, other).into_iter(), min_tokens)
        };
        repeats(a, b) && repeats(b, a)
    }

    /// Whether each side lies inside one function, and those are a pair. No part of it could then be news.
    pub fn lies_within_a_pair(&self, clones: &Clones, pair: &PassagePair) -> bool {
        let [a, b] = &pair.sides;
        let is_within = |own: &Passage, other| {
            self.paired(clones, pair, own, other)
                .iter()
                .any(|function| function.start <= own.span.tokens.start && own.span.tokens.end <= function.end)
        };
        is_within(a, b) && is_within(b, a)
    }

    /// Whether a pair holds several whole pairs of functions side by side, which are better shown as one.
    pub fn are_joined_by(&self, clones: &Clones, pair: &PassagePair) -> bool {
        let [a, b] = &pair.sides;
        let paired = self.paired(clones, pair, a, b);
        let Some(first) = paired.first() else { return false };
        first.start >= a.span.tokens.start && paired.iter().any(|later| later.start >= first.end)
    }
}

/// `None` unless the two functions are in one renamed set, whose pairs are not stored.
fn similarity_in_a_set(clones: &Clones, one: &ClonedBlock, other: &ClonedBlock) -> Option<f64> {
    let one = clones.classes[one.class as usize].renamed?;
    let other = clones.classes[other.class as usize].renamed?;
    (one.set == other.set).then(|| clones.renamed[one.set as usize].similarity(one.row, other.row, &clones.rule))
}
