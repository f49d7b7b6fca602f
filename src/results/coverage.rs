//! [`Coverage`] knows which code is in a family already, so that no passage is listed twice.

use std::collections::BTreeMap;
use std::ops::Range;

use super::ClonedBlock;

/// Stretches of tokens that do not overlap, by their file and their first token.
#[derive(Default)]
pub struct Coverage(BTreeMap<(u32, u32), Stretch>);

struct Stretch {
    end: u32,
    family: usize,
}

impl Coverage {
    /// The parts of a block that are covered, each with its family, from the last back.
    fn within(&self, block: &ClonedBlock) -> impl Iterator<Item = (Range<u32>, usize)> {
        let Range { start: first, end: last } = block.tokens;
        let before_its_end = self.0.range((block.file, 0)..(block.file, last)).rev();
        let overlapping = before_its_end.take_while(move |(_, stretch)| stretch.end > first);
        overlapping.map(move |(&(_, start), stretch)| (start.max(first)..stretch.end.min(last), stretch.family))
    }

    /// From 0 to 1.
    pub fn share_of(&self, block: &ClonedBlock) -> f64 {
        let covered: usize = self.within(block).map(|(tokens, _)| tokens.len()).sum();
        covered as f64 / block.tokens.len().max(1) as f64
    }

    pub fn has_most_of(&self, block: &ClonedBlock) -> bool {
        self.share_of(block) > 0.5
    }

    /// The family that has the longest stretch of a block.
    pub fn family_of(&self, block: &ClonedBlock) -> Option<usize> {
        self.within(block).max_by_key(|(tokens, _)| tokens.len()).map(|(_, family)| family)
    }

    /// Gives a family what no other has of a block.
    pub fn add(&mut self, block: &ClonedBlock, family: usize) {
        let mut gaps = Vec::new();
        let mut end = block.tokens.end;
        for (covered, _) in self.within(block) {
            gaps.push(covered.end..end);
            end = covered.start;
        }
        gaps.push(block.tokens.start..end);
        for gap in gaps.into_iter().filter(|gap| !gap.is_empty()) {
            self.0.insert((block.file, gap.start), Stretch { end: gap.end, family });
        }
    }
}
