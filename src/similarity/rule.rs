//! A [`Rule`] says when two blocks are clones, and derives the exact bounds that the filters use.

use std::ops::RangeInclusive;

use super::{FULL_SCORE, MatchMode, ModeOptions, Threshold};

/// The definition of a clone pair. *Lengths* count a block's content, and *sizes* its keys.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rule {
    pub mode: MatchMode,
    pub threshold: Threshold,
    pub options: ModeOptions,
}

impl Rule {
    /// The least that contents of these lengths must have in common.
    pub fn required(&self, [a, b]: [u32; 2]) -> u32 {
        self.options.measure.required(self.threshold, a, b)
    }

    /// Whether pairs have scores.
    pub fn is_scored(&self) -> bool {
        self.options.min_score.is_some()
    }

    /// The score of equal contents.
    pub fn score_of_copies(&self) -> u8 {
        if self.is_scored() { FULL_SCORE } else { 0 }
    }

    /// The lengths that a clone of a content of this length can have.
    pub fn partner_lengths(&self, length: u32) -> RangeInclusive<u32> {
        self.options.measure.partners(self.threshold, length)
    }

    /// Whether any content with a length in `a` can be a clone of one with a length in `b`.
    pub fn can_pair(&self, a: &RangeInclusive<u32>, b: &RangeInclusive<u32>) -> bool {
        self.partner_lengths(*a.start()).start() <= b.end() && b.start() <= self.partner_lengths(*a.end()).end()
    }

    /// Whether any content of these `lengths` can be a clone of one with a length in `others`.
    pub fn can_reach(&self, lengths: &[u32], others: &RangeInclusive<u32>) -> bool {
        lengths.iter().any(|&length| self.can_pair(&(length..=length), others))
    }

    /// The least number of keys that clones of these sizes share.
    pub(super) fn required_keys(&self, size_a: u32, size_b: u32) -> u32 {
        self.options.measure.required(self.key_threshold(), size_a, size_b)
    }

    /// How many of its first keys a bag must index so that every clone shares one of them.
    pub(super) fn prefix(&self, size: u32) -> u32 {
        size + 1 - self.options.measure.partners(self.key_threshold(), size).start()
    }

    fn key_threshold(&self) -> Threshold {
        self.mode.key_threshold(self.threshold, &self.options)
    }

    /// The similarity of contents that have `shared` in common. For display: decisions use [`Self::required`].
    pub fn similarity(&self, shared: u32, [a, b]: [u32; 2]) -> f64 {
        self.options.measure.similarity(shared.into(), a.into(), b.into())
    }
}
