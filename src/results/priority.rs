//! The [`Priority`] of a family: the lines that merging it would save, times the odds that a maintainer will merge it.
//!
//! The odds are fitted to commits that merged duplicates. `benches/fit_ranking.py` does that, from the [`Evidence`] in
//! JSON reports.

use super::evidence::Evidence;
use super::ranking_weights::WEIGHTS;
use super::{Clones, Pair};

/// A family of this priority or more is likely to be worth merging. The summary only counts the others.
pub const WORTH_LISTING: u8 = 55;
/// So many points double the product.
const POINTS_FOR_DOUBLING: f64 = 2.0;

// People merge what they are working on, but a recent change makes no trifle worth merging. So a family is *promising* by
// its code alone, and those come first. These limits divide the families that readers took for worth acting on from the rest.
const PROMISING_LINES: f64 = 7.0;
const PROMISING_AGREEMENT: f64 = 0.8;
/// Six statements, as [`Evidence`] counts them.
const PROMISING_UNIQUE_STATEMENTS: f64 = 2.8;
/// The least priority of a promising family. All others have less.
const PROMISING: f64 = 50.0;
/// Hardly any promising family has fewer points than this, so its priority counts from here.
const PROMISING_POINTS: f64 = 14.0;

#[derive(Clone, Debug)]
pub struct Priority {
    /// From 1 to 99.
    pub points: u8,
    pub evidence: Evidence,
}

/// The natural logarithm of the odds.
fn log_odds(evidence: &Evidence) -> f64 {
    WEIGHTS.unique_statements * evidence.unique_statements
        + WEIGHTS.copies * evidence.copies
        + WEIGHTS.agreement * evidence.agreement
        + WEIGHTS.is_a_function * evidence.is_a_function
        + WEIGHTS.has_a_name * evidence.has_a_name
        + WEIGHTS.recency * evidence.recency
}

impl Priority {
    /// `pairs` are those of a family, each with the representative as `a` and the closest first.
    pub fn of(clones: &Clones, pairs: &[Pair], lines_saved: f64) -> Self {
        let evidence = Evidence::of(clones, pairs);
        let doublings = log_odds(&evidence) / std::f64::consts::LN_2 + (1.0 + lines_saved).log2();
        let points = (POINTS_FOR_DOUBLING * doublings).round();
        let is_promising = lines_saved > PROMISING_LINES
            || (evidence.agreement >= PROMISING_AGREEMENT && evidence.unique_statements >= PROMISING_UNIQUE_STATEMENTS);
        let points = match is_promising {
            true => (points - PROMISING_POINTS + PROMISING).clamp(PROMISING, 99.0),
            false => points.clamp(1.0, PROMISING - 1.0),
        };
        // Calling a function that is there already costs next to nothing, however little it saves.
        let can_call = |pair: &Pair| clones.call(pair.b, pair.a).is_some_and(|call| call.fits);
        let least = if pairs.iter().any(can_call) { WORTH_LISTING } else { 0 };
        Self { points: (points as u8).max(least), evidence }
    }
}
