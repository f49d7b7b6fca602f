//! A [`ScoredTest`] applies the conditions of the definition to two contents, the cheapest first.

use super::element::symbol;
use super::model::{Weighed, account};
use super::names::hash_names;
use super::tally::Tallier;
use crate::similarity::Threshold;
use crate::similarity::mode::{FULL_SCORE, ModeOptions, PairTest};
use crate::similarity::overlap::overlap_at_least;
use crate::similarity::subsequence::{Pattern, TooLong, widest_band};

pub struct ScoredTest {
    floor: Threshold,
    min_score: u8,
    widest_band: usize,
    tallier: Tallier,
    /// The first content's. These two are made only once a pair gets as far as needing them.
    pattern: Pattern,
    keys: [Vec<u32>; 2],
    is_prepared: bool,
    /// That of the last pair that was accepted.
    score: u8,
}

pub fn have_one_shape(a: &[u32], b: &[u32]) -> bool {
    a.len() == b.len() && a[1..].iter().zip(&b[1..]).all(|(&a, &b)| symbol(a) == symbol(b))
}

impl PairTest for ScoredTest {
    fn shared(&mut self, a: &[u32], b: &[u32], required: u32) -> Result<Option<u32>, String> {
        if have_one_shape(a, b) {
            self.score = FULL_SCORE;
            return Ok(Some(a.len() as u32));
        }
        self.is_prepared &= self.tallier.start_from(a);
        let tally = self.tallier.tally(b);
        let weighed = Weighed::of(&tally);
        let Some(needed) = weighed.needs(self.min_score, required, tally.most_in_common()) else { return Ok(None) };
        if !self.meets_the_floor(a, b) || self.tallier.holds_other_data(&tally, b) {
            return Ok(None);
        }
        let common = self.common_length(needed).map_err(|limit| limit.to_string())?;
        Ok(common.inspect(|&common| self.score = weighed.score(common)))
    }

    fn score(&self) -> u8 {
        self.score
    }

    fn score_given(&mut self, a: &[u32], b: &[u32], shared: u32) -> u8 {
        if have_one_shape(a, b) {
            return FULL_SCORE;
        }
        self.is_prepared &= self.tallier.start_from(a);
        Weighed::of(&self.tallier.tally(b)).score(shared)
    }

    fn shortfall(&mut self, a: &[u32], b: &[u32], required: u32) -> String {
        self.is_prepared &= self.tallier.start_from(a);
        let (tally, meets_the_floor) = (self.tallier.tally(b), self.meets_the_floor(a, b));
        let common = self.common_length(0).ok().flatten().unwrap_or(0);
        let lengths = format!("bodies of {} and {} have {common} in common", a.len(), b.len());
        if common < required {
            format!("{lengths}; {required} are needed")
        } else if !meets_the_floor {
            format!("{lengths}, but share under {} of their names", self.floor)
        } else if self.tallier.holds_other_data(&tally, b) {
            format!("{lengths}, but are tables of different data")
        } else {
            format!("{lengths}, and score {}; {} is needed", Weighed::of(&tally).score(common), self.min_score)
        }
    }

    fn evidence(&mut self, a: &[u32], b: &[u32]) -> Vec<String> {
        if have_one_shape(a, b) {
            return vec!["The bodies have one shape.".to_owned()];
        }
        self.is_prepared &= self.tallier.start_from(a);
        let tally = self.tallier.tally(b);
        self.prepare(a);
        account(&tally, self.common_length(0).ok().flatten().unwrap_or(0))
    }
}

impl ScoredTest {
    pub fn new(&ModeOptions { floor, min_score, has_length_limit, .. }: &ModeOptions) -> Self {
        let (tallier, pattern, keys, is_prepared, score) = Default::default();
        let (min_score, widest_band) = (min_score.unwrap_or(1), widest_band(has_length_limit));
        Self { floor, min_score, widest_band, tallier, pattern, keys, is_prepared, score }
    }

    fn prepare(&mut self, a: &[u32]) {
        if !std::mem::replace(&mut self.is_prepared, true) {
            self.pattern.prepare(&self.tallier.shapes[0], self.tallier.symbols());
            hash_names(a, &mut self.keys[0]);
        }
    }

    fn meets_the_floor(&mut self, a: &[u32], b: &[u32]) -> bool {
        self.prepare(a);
        hash_names(b, &mut self.keys[1]);
        let [a, b] = &self.keys;
        overlap_at_least(a, b, self.floor.of(a.len().max(b.len()) as u32)).is_some()
    }

    /// For the contents that were last tallied. The tokens that open the bodies always match.
    fn common_length(&mut self, needed: u32) -> Result<Option<u32>, TooLong> {
        let common = self.pattern.common_length(&self.tallier.shapes[1], needed.saturating_sub(1), self.widest_band)?;
        Ok(common.map(|common| common + 1))
    }
}
