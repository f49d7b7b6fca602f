//! [`FunctionPairs`] tells whether a pair of fragments only repeats pairs of functions.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use anyhow::Result;

use super::clones::{ClonedBlock, Clones};
use super::passages::{Passage, PassagePair};
use super::renamed::RenamedSet;
use crate::similarity::fragment::only_repeats_functions;

/// Which functions are clones of which, in a result that has no fragments yet.
pub struct FunctionPairs<'a> {
    clones: &'a Clones,
    /// By class: itself, and those that it has a stored pair with.
    partners: Vec<Vec<u32>>,
    /// By file, its blocks.
    blocks: Vec<Range<usize>>,
    /// By block: how far it and those before it in its file reach. This finds the first that overlaps some tokens.
    reach: Vec<u32>,
}

impl<'a> FunctionPairs<'a> {
    pub fn new(clones: &'a Clones) -> Result<Self> {
        let partners = Mutex::new((0..clones.classes.len() as u32).map(|class| vec![class]).collect::<Vec<_>>());
        clones.for_each_stored_pair(&clones.rule, |links| {
            let partners = &mut *partners.lock().unwrap_or_else(PoisonError::into_inner);
            for [a, b] in links.iter().map(|link| link.classes) {
                partners[a as usize].push(b);
                partners[b as usize].push(a);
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
        Ok(Self { clones, partners: partners.into_inner().unwrap_or_else(PoisonError::into_inner), blocks, reach })
    }

    /// The blocks that the filters show, and that have a clone which they show too.
    pub fn shown_in_pairs(&self) -> Vec<u32> {
        let clones = self.clones;
        let is_shown: Vec<bool> = clones.blocks.iter().map(|block| clones.shows(block.file, block)).collect();
        let shown_in = |class: u32| clones.members(class).iter().filter(|&&block| is_shown[block as usize]).count();
        let by_class: Vec<usize> = (0..clones.classes.len() as u32).map(shown_in).collect();
        let shown_in_set = |set: &RenamedSet| set.classes.iter().map(|&class| by_class[class as usize]).sum();
        let by_set: Vec<usize> = clones.renamed.iter().map(shown_in_set).collect();
        let is_paired = |(class, partners): (usize, &Vec<u32>)| {
            clones.classes[class].renamed.is_some_and(|member| by_set[member.set as usize] > 1)
                || partners.iter().map(|&partner| by_class[partner as usize]).sum::<usize>() > 1
        };
        let is_paired: Vec<bool> = self.partners.iter().enumerate().map(is_paired).collect();
        (0..clones.blocks.len() as u32)
            .filter(|&block| is_shown[block as usize] && is_paired[clones.block(block).class as usize])
            .collect()
    }

    fn overlapping(&self, Passage { file, span, .. }: &Passage) -> impl Iterator<Item = &ClonedBlock> {
        let own = self.blocks[*file as usize].clone();
        let first = own.start + self.reach[own.clone()].partition_point(|&end| end <= span.tokens.start);
        let from_there = self.clones.blocks[first..own.end].iter();
        from_there
            .take_while(|function| function.tokens.start < span.tokens.end)
            .filter(|function| function.overlaps(span))
    }

    /// The tokens of the functions at `own` that are clones of one at `other`, in order.
    fn paired(&self, own: &Passage, other: &Passage) -> Vec<Range<u32>> {
        let set_of = |function: &ClonedBlock| Some(self.clones.classes[function.class as usize].renamed?.set);
        let mut opposite: Vec<&ClonedBlock> = self.overlapping(other).collect();
        if opposite.is_empty() {
            return Vec::new();
        }
        opposite.sort_unstable_by_key(|function| function.class);
        let is_paired = |function: &&ClonedBlock| {
            let is_apart = |partner: &&ClonedBlock| own.file != other.file || !partner.overlaps(function);
            let is_there = |&class: &u32| {
                let from_there = opposite[opposite.partition_point(|partner| partner.class < class)..].iter();
                from_there.take_while(|partner| partner.class == class).any(is_apart)
            };
            let is_in_its_set = |set: u32| opposite.iter().filter(|partner| set_of(partner) == Some(set)).any(is_apart);
            set_of(function).is_some_and(is_in_its_set) || self.partners[function.class as usize].iter().any(is_there)
        };
        self.overlapping(own).filter(is_paired).map(|function| function.tokens.clone()).collect()
    }

    pub fn are_repeated_by(&self, PassagePair { sides: [a, b], .. }: &PassagePair, min_tokens: u32) -> bool {
        let repeats = |own: &Passage, other| {
            only_repeats_functions(&own.span.tokens, self.paired(own, other).into_iter(), min_tokens)
        };
        repeats(a, b) && repeats(b, a)
    }

    /// Whether each side lies inside one function, and those are a pair. No part of it could then be news.
    pub fn lies_within_a_pair(&self, PassagePair { sides: [a, b], .. }: &PassagePair) -> bool {
        let is_within = |own: &Passage, other| {
            self.paired(own, other)
                .iter()
                .any(|function| function.start <= own.span.tokens.start && own.span.tokens.end <= function.end)
        };
        is_within(a, b) && is_within(b, a)
    }

    /// Whether a pair holds several whole pairs of functions side by side, which are better shown as one.
    pub fn are_joined_by(&self, PassagePair { sides: [a, b], .. }: &PassagePair) -> bool {
        let paired = self.paired(a, b);
        let Some(first) = paired.first() else { return false };
        first.start >= a.span.tokens.start && paired.iter().any(|later| later.start >= first.end)
    }
}
