//! A [`Rule`] says when two blocks are clones, and derives the exact bounds that the filters use.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::{Threshold, shape};

/// What is compared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Match {
    /// Bags of keywords, identifiers and literals, as SourcererCC compares them
    #[default]
    Tokens,
    /// Token sequences with variable names and literals blanked; finds more near-miss clones
    Shape,
}

/// How an overlap becomes a similarity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Measure {
    /// Shared tokens over the larger size
    #[default]
    Overlap,
    /// Shared tokens over the size of the union
    Jaccard,
    /// Shared tokens over the geometric mean of the sizes
    Cosine,
}

const SCALE: u128 = Threshold::SCALE as u128;

impl Measure {
    /// The least overlap that brings sizes `a` and `b` to the threshold.
    fn required(self, threshold: Threshold, a: u32, b: u32) -> u32 {
        let scaled = threshold.scaled();
        match self {
            Self::Overlap => threshold.of(a.max(b)),
            Self::Jaccard => (scaled * (u64::from(a) + u64::from(b))).div_ceil(Threshold::SCALE + scaled) as u32,
            Self::Cosine => {
                let square = (u128::from(scaled).pow(2) * u128::from(a) * u128::from(b)).div_ceil(SCALE * SCALE) as u64;
                let root = square.isqrt();
                (root + u64::from(root * root < square)) as u32
            }
        }
    }

    /// The sizes that can reach the threshold with `size`. The smallest is also the least overlap with any partner.
    fn partners(self, threshold: Threshold, size: u32) -> RangeInclusive<u32> {
        let power = if self == Self::Cosine { 2 } else { 1 };
        let (part, whole) = (u128::from(threshold.scaled()).pow(power), SCALE.pow(power));
        let size = u128::from(size);
        (size * part).div_ceil(whole) as u32..=u32::try_from(size * whole / part).unwrap_or(u32::MAX)
    }
}

/// The definition of a clone pair. *Lengths* count a block's content and *sizes* its keys; they differ only for shapes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rule {
    pub mode: Match,
    pub threshold: Threshold,
    pub measure: Measure,
    /// The share of their trigrams that two shapes must have in common.
    pub floor: Threshold,
    /// Whether the user has said how long a block may be, and so wants every pair decided however long that takes.
    pub has_length_limit: bool,
}

impl Rule {
    /// The least overlap, or common subsequence, that makes contents of these lengths clones.
    pub fn required(&self, length_a: u32, length_b: u32) -> u32 {
        match self.mode {
            Match::Tokens => self.measure.required(self.threshold, length_a, length_b),
            Match::Shape => shape::required_subsequence(self.threshold, length_a.max(length_b)),
        }
    }

    /// The lengths that a clone of a content of this length can have.
    pub fn partner_lengths(&self, length: u32) -> RangeInclusive<u32> {
        self.measure.partners(self.threshold, length)
    }

    /// Whether any content with a length in `a` can be a clone of one with a length in `b`.
    pub fn can_pair(&self, a: &RangeInclusive<u32>, b: &RangeInclusive<u32>) -> bool {
        self.partner_lengths(*a.start()).start() <= b.end() && b.start() <= self.partner_lengths(*a.end()).end()
    }

    /// The least number of keys that clones of these sizes share.
    pub(super) fn required_keys(&self, size_a: u32, size_b: u32) -> u32 {
        self.measure.required(self.key_threshold(), size_a, size_b)
    }

    /// How many of its first keys a bag must index so that every clone shares one of them.
    pub(super) fn prefix(&self, size: u32) -> u32 {
        size + 1 - self.measure.partners(self.key_threshold(), size).start()
    }

    fn key_threshold(&self) -> Threshold {
        match self.mode {
            Match::Tokens => self.threshold,
            Match::Shape => self.floor,
        }
    }

    /// The similarity of contents that have `shared` in common. For display: decisions use [`Self::required`].
    pub fn similarity(&self, shared: u32, length_a: u32, length_b: u32) -> f64 {
        let (shared, a, b) = (f64::from(shared), f64::from(length_a), f64::from(length_b));
        match self.measure {
            Measure::Overlap => shared / a.max(b),
            Measure::Jaccard => shared / (a + b - shared),
            Measure::Cosine => shared / (a * b).sqrt(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_follow_from_the_definitions() {
        for percent in [1, 33, 50, 55, 70, 80, 100] {
            let threshold = Threshold::percent(percent);
            for measure in [Measure::Overlap, Measure::Jaccard, Measure::Cosine] {
                for (a, b) in (1..60).flat_map(|a| (1..60).map(move |b| (a, b))) {
                    let reaches = |shared: u32| match measure {
                        Measure::Overlap => 100 * shared >= percent * a.max(b),
                        Measure::Jaccard => 100 * shared >= percent * (a + b - shared),
                        Measure::Cosine => (100 * shared).pow(2) >= percent * percent * a * b,
                    };
                    let least = (0..).find(|&shared| reaches(shared)).unwrap();
                    assert_eq!(measure.required(threshold, a, b), least);
                    assert_eq!(measure.partners(threshold, a).contains(&b), least <= a.min(b));
                }
            }
        }
    }
}
