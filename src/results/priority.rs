//! The [`Priority`] of a family: the lines that merging it would save, times the odds that a maintainer will merge it.
//!
//! The odds are fitted to commits that merged duplicates. `benches/fit_ranking.py` does that, from the [`Evidence`] in
//! JSON reports.

use super::evidence::Evidence;
use super::ranking_weights::WEIGHTS;
use super::worth::Form;
use super::{Clones, Pair};

// People merge what they are working on, but a recent change makes no trifle worth merging. So the code alone puts a
// family in one of three bands, and the product orders each band. The limits are where readers' verdicts change.

/// The least priority of a family that is likely to be worth merging. The summary only counts the others.
pub const WORTH_LISTING: u8 = 67;
/// That of a close copy that would save little, and that of the rest.
const CLOSE_BUT_SMALL: u8 = 34;
const DOUBTFUL: u8 = 1;
const MOST_POINTS_IN_A_BAND: f64 = 32.0;

/// The lines that a family must save to be listed, and that a close one must.
const LINES_WORTH_LISTING: f64 = 8.0;
const LINES_WORTH_LISTING_IF_CLOSE: f64 = 5.0;
const CLOSE_AGREEMENT: f64 = 0.8;
/// Six statements, as [`Evidence`] counts them.
const CLOSE_UNIQUE_STATEMENTS: f64 = 2.8;

#[derive(Clone, Debug)]
pub struct Priority {
    /// From 1 to 99: the start of its band, and one for each doubling of the product.
    pub value: f64,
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

/// The least priority of a family, whatever its history.
fn band_of(clones: &Clones, pairs: &[Pair], evidence: &Evidence, lines_saved: f64) -> u8 {
    let form = clones.block(pairs[0].a).worth.stock().and_then(|stock| stock.form);
    // Equal rules are mostly a theme's variants, a library's sheet or the head of an email, which stay as they are.
    if form == Some(Form::Styles) {
        return DOUBTFUL;
    }
    // A routine is a finding only because its values agree, so its agreement says nothing more.
    let is_close = form != Some(Form::Routine)
        && evidence.agreement >= CLOSE_AGREEMENT
        && evidence.unique_statements >= CLOSE_UNIQUE_STATEMENTS;
    let enough_lines = if is_close { LINES_WORTH_LISTING_IF_CLOSE } else { LINES_WORTH_LISTING };
    // Calling a function that is there already costs next to nothing, however little it saves.
    let members: Vec<u32> = [pairs[0].a].into_iter().chain(pairs.iter().map(|pair| pair.b)).collect();
    let can_call = clones.calls_among(&members).iter().flatten().any(|call| call.fits);
    if lines_saved.ceil() >= enough_lines || can_call {
        WORTH_LISTING
    } else if is_close {
        CLOSE_BUT_SMALL
    } else {
        DOUBTFUL
    }
}

impl Priority {
    /// `pairs` are those of a family, each with the representative as `a` and the closest first.
    pub fn of(clones: &Clones, pairs: &[Pair], lines_saved: f64) -> Self {
        let evidence = Evidence::of(clones, pairs);
        let doublings = log_odds(&evidence) / std::f64::consts::LN_2 + (1.0 + lines_saved).log2();
        let band = band_of(clones, pairs, &evidence, lines_saved);
        Self { value: f64::from(band) + doublings.clamp(0.0, MOST_POINTS_IN_A_BAND), evidence }
    }

    /// As reports show it.
    pub fn points(&self) -> u8 {
        self.value as u8
    }
}
