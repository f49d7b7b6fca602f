//! A [`Measure`] turns an overlap into a similarity, and a threshold into exact bounds.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::Threshold;

/// How an overlap becomes a similarity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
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
    pub(crate) fn required(self, threshold: Threshold, a: u32, b: u32) -> u32 {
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
    pub(crate) fn partners(self, threshold: Threshold, size: u32) -> RangeInclusive<u32> {
        let power = if self == Self::Cosine { 2 } else { 1 };
        let (part, whole) = (u128::from(threshold.scaled()).pow(power), SCALE.pow(power));
        let size = u128::from(size);
        (size * part).div_ceil(whole) as u32..=u32::try_from(size * whole / part).unwrap_or(u32::MAX)
    }

    pub(crate) fn similarity(self, shared: f64, a: f64, b: f64) -> f64 {
        match self {
            Self::Overlap => shared / a.max(b),
            Self::Jaccard => shared / (a + b - shared),
            Self::Cosine => shared / (a * b).sqrt(),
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
