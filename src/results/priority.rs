//! The [`Priority`] of a family: the lines that merging it would save, times the odds that a maintainer will merge it.
//!
//! The odds are fitted to commits that merged duplicates. `benches/fit_ranking.py` does that, from the [`Evidence`] in
//! JSON reports.

use super::evidence::Evidence;
use super::ranking_weights::WEIGHTS;
use super::{Clones, Pair};

/// A family of this priority or more is likely to be worth merging. Those below it are only counted.
pub const WORTH_LISTING: u8 = 30;
/// So many points double the product.
const POINTS_FOR_DOUBLING: f64 = 3.0;

#[derive(Clone, Debug)]
pub struct Priority {
    /// From 1 to 99.
    pub points: u8,
    pub evidence: Evidence,
}

/// The natural logarithm of the odds, as far as the code alone tells.
fn odds_by_code(evidence: &Evidence) -> f64 {
    WEIGHTS.unique_statements * evidence.unique_statements
        + WEIGHTS.copies * evidence.copies
        + WEIGHTS.agreement * evidence.agreement
        + WEIGHTS.is_a_function * evidence.is_a_function
        + WEIGHTS.has_a_name * evidence.has_a_name
}

impl Priority {
    /// `pairs` are those of a family, each with the representative as `a` and the closest first.
    pub fn of(clones: &Clones, pairs: &[Pair], lines_saved: f64) -> Self {
        let evidence = Evidence::of(clones, pairs);
        let points = |log_odds: f64| {
            let doublings = log_odds / std::f64::consts::LN_2 + (1.0 + lines_saved).log2();
            (POINTS_FOR_DOUBLING * doublings).round().clamp(1.0, 99.0) as u8
        };
        // People merge what they are working on. But a recent change makes no trifle worth merging, so it only
        // decides the order of those that are.
        let points = match points(odds_by_code(&evidence)) {
            trifling @ ..WORTH_LISTING => trifling,
            _ => points(odds_by_code(&evidence) + WEIGHTS.recency * evidence.recency),
        };
        Self { points, evidence }
    }
}
