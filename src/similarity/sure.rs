//! [`SureLimits`] tell the findings of `check` that may fail a gate from those that are only *advice*.
//!
//! Half of what maintainers merge is smaller or more edited than a gate could fairly object to. So `check` runs the stages
//! with lower limits, and stores these beside them.

use serde::{Deserialize, Serialize};

use super::Threshold;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SureLimits {
    pub min_lines: u32,
    pub min_tokens: u32,
    pub threshold: Threshold,
}

impl SureLimits {
    /// Whether one side of a pair is large enough.
    pub fn admits_size(&self, lines: u32, tokens: usize) -> bool {
        lines >= self.min_lines && tokens >= self.min_tokens as usize
    }

    /// Whether two functions are alike enough.
    pub fn admits_functions(&self, similarity: f64) -> bool {
        // A similarity is a quotient of integers, so this much can only be an error of rounding.
        similarity + 1e-12 >= f64::from(self.threshold)
    }

    /// Whether two fragments are, given the tokens that they share. Their similarity does not count, because a pair
    /// grows as far as the lower threshold lets it, and that must not excuse the exact copy in its middle.
    pub fn admits_fragments(&self, shared: u32) -> bool {
        shared >= self.min_tokens
    }
}
