//! The limits that `check` has where the user gives none.

use super::{IndexOptions, RankOptions};
use crate::dataset::{IndexRequest, RankParameters};
use crate::similarity::{SureLimits, Threshold};

const SURE_THRESHOLD: Threshold = Threshold::percent(80);
const ADVICE_THRESHOLD: Threshold = Threshold::percent(70);
/// A helper of three short statements has about this many tokens. It is also the least run that a pair of fragments grows from.
const ADVICE_TOKENS: u32 = 20;
const ADVICE_LINES: u32 = 3;

/// The flags that say what a clone is, as they were given.
pub struct GivenLimits<'a> {
    pub rank: &'a RankOptions,
    pub index: &'a IndexOptions,
}

impl GivenLimits<'_> {
    /// Gives what was left open the default of `check`. A limit that the user gives holds for advice and gates alike.
    ///
    /// Below the sure limits most copies are accessors and idioms, so there is advice only if `is_sifted` by `--mergeable`.
    pub fn fill_in(&self, rank: &mut RankParameters, index: &mut IndexRequest, is_sifted: bool) {
        let sure = SureLimits {
            min_lines: rank.min_lines,
            min_tokens: rank.min_tokens,
            threshold: index.threshold.unwrap_or(SURE_THRESHOLD),
        };
        index.threshold = Some(sure.threshold);
        if !is_sifted {
            return;
        }
        if self.index.thresholds().is_empty() {
            index.threshold = Some(ADVICE_THRESHOLD);
        }
        // Whoever gives one limit on size wants nothing that is much smaller.
        if !self.rank.limits_the_size() {
            rank.min_lines = ADVICE_LINES;
            rank.min_tokens = ADVICE_TOKENS;
            rank.seed_tokens.get_or_insert(sure.min_tokens);
        } else if rank.min_tokens > ADVICE_TOKENS {
            rank.seed_tokens.get_or_insert(ADVICE_TOKENS);
        }
        let has_advice = index.threshold != Some(sure.threshold) || rank.min_tokens != sure.min_tokens;
        index.sure = has_advice.then_some(sure);
    }
}
