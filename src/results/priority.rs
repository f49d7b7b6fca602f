//! The [`Priority`] of a family: the lines that merging it would save, times the odds that a maintainer will merge it,
//! times the chance that it is worth acting on.
//!
//! Both are weighed from its [`Evidence`]. The odds are fitted to commits that merged duplicates, and the chance to
//! readers' verdicts. People merge what they are working on, so by the odds alone any trifle in a recent file would lead.
//! A family that may lie in somebody else's code gets a fixed, low priority instead.

use super::editions::are_kept_apart;
use super::evidence::Evidence;
use super::worth::Form;
use super::{Clones, Pair, ranking_weights, worth_weights};
use crate::source::RECENT_COMMITS;

/// A family that is likely to be worth acting on has more points than this. The summary only counts the others.
const POINTS_IF_LIKELY: f64 = 50.0;
const LIKELY: f64 = 0.8;
/// The chance counts so many times. More would put fewer of the families that were really merged in the top twenty.
const POWER_OF_THE_CHANCE: f64 = 3.0;
/// The points of a family whose lines, odds and chance multiply to one. Each doubling of that is a point more.
const POINTS_FOR_ONE: f64 = 20.0;
/// Readers seldom want copies merged that were made on purpose, however long and close they are.
const CHANCE_IF_ON_PURPOSE: f64 = 0.1;
/// A library has the longest copies of all, so a family that may lie in one gets no points for its size.
const POINTS_IF_DOUBTED: f64 = 10.0;

#[derive(Clone, Debug)]
pub struct Priority {
    /// From 1 to 99.
    pub value: f64,
    pub evidence: Evidence,
    /// Why the code may not be the team's own.
    pub doubt: Option<String>,
}

impl Priority {
    /// `pairs` are those of a family, each with the representative as `a` and the closest first.
    pub fn of(clones: &Clones, pairs: &[Pair], lines_saved: f64) -> Self {
        let evidence = Evidence::of(clones, pairs);
        let doubt = doubt_of(clones, pairs).map(str::to_owned);
        if doubt.is_some() {
            return Self { value: POINTS_IF_DOUBTED, evidence, doubt };
        }
        let chance =
            if is_on_purpose(clones, pairs) { CHANCE_IF_ON_PURPOSE } else { chance_of_being_worth_it(&evidence) };
        let odds_of_a_merge = evidence.weighed_by(&ranking_weights::WEIGHTS).exp();
        let product = (1.0 + lines_saved) * odds_of_a_merge * chance.powf(POWER_OF_THE_CHANCE);
        let points = (POINTS_FOR_ONE + product.log2()).clamp(1.0, POINTS_IF_LIKELY - 1.0);
        let value = if chance >= LIKELY { POINTS_IF_LIKELY + points } else { points };
        Self { value, evidence, doubt }
    }

    /// As reports show it.
    pub fn points(&self) -> u8 {
        self.value as u8
    }

    pub fn is_likely_worth_it(&self) -> bool {
        self.value > POINTS_IF_LIKELY
    }
}

/// Why a family may lie in somebody else's code. It does not if the team has two of its members.
fn doubt_of<'a>(clones: &'a Clones, pairs: &[Pair]) -> Option<&'a str> {
    let about = |block: u32| {
        let file = clones.block(block).file;
        let verdict = &clones.verdicts()[file as usize];
        // A team that has lately edited a file has made it its own.
        (verdict.is_doubtful && clones.ages.of(file) == RECENT_COMMITS).then_some(&*verdict.reason)
    };
    let members = || pairs.iter().map(|pair| pair.b).chain([pairs[0].a]);
    let has_two_of_its_own = members().filter(|&member| about(member).is_none()).nth(1).is_some();
    if has_two_of_its_own { None } else { members().find_map(about) }
}

fn is_on_purpose(clones: &Clones, pairs: &[Pair]) -> bool {
    let form = clones.block(pairs[0].a).worth.stock().and_then(|stock| stock.form);
    let is_kept_apart = |pair: &Pair| are_kept_apart(&clones.file_of(pair.a).path, &clones.file_of(pair.b).path);
    // Equal style rules are mostly a theme's variants, a library's sheet or the head of an email.
    form == Some(Form::Styles) || pairs.iter().all(is_kept_apart)
}

fn chance_of_being_worth_it(evidence: &Evidence) -> f64 {
    let log_odds = worth_weights::BIAS + evidence.weighed_by(&worth_weights::WEIGHTS);
    1.0 / (1.0 + (-log_odds).exp())
}
