//! A [`ScoredTest`] applies the conditions of the definition to two contents, the cheapest first.

use super::aligner::Aligner;
use super::element::{Class, symbol};
use super::first_model;
use super::model::{MODEL, Model};
use super::names::hash_names;
use super::tally::{Tallier, Tally};
use crate::similarity::Threshold;
use crate::similarity::mode::{FULL_SCORE, ModeOptions, PairTest, Scoring};
use crate::similarity::overlap::overlap_at_least;
use crate::similarity::subsequence::{Pattern, TooLong, widest_band};

pub struct ScoredTest {
    model: &'static Model,
    floor: Threshold,
    min_score: u8,
    widest_band: usize,
    tallier: Tallier,
    aligner: Aligner,
    /// The first content's. These two are made only once a pair gets as far as needing them.
    pattern: Pattern,
    keys: [Vec<u32>; 2],
    is_prepared: bool,
    /// That of the last pair that was accepted.
    score: u8,
}

/// All that the model needs to know of a pair.
pub(super) struct Measured {
    pub tally: Tally,
    /// The common subsequence of the main paths.
    pub main_common: u32,
}

pub fn have_one_shape(a: &[u32], b: &[u32]) -> bool {
    a.len() == b.len() && a[1..].iter().zip(&b[1..]).all(|(&a, &b)| symbol(a) == symbol(b))
}

pub fn model_for(options: &ModeOptions) -> &'static Model {
    match options.scoring {
        Scoring::First => &first_model::MODEL,
        Scoring::Second => &MODEL,
    }
}

impl PairTest for ScoredTest {
    fn shared(&mut self, a: &[u32], b: &[u32], required: u32) -> Result<Option<u32>, String> {
        if have_one_shape(a, b) {
            self.score = FULL_SCORE;
            return Ok(Some(a.len() as u32));
        }
        self.decide(a, b, required).map_err(|limit| limit.to_string())
    }

    fn score(&self) -> u8 {
        self.score
    }

    fn score_given(&mut self, a: &[u32], b: &[u32], shared: u32) -> u8 {
        if have_one_shape(a, b) {
            return FULL_SCORE;
        }
        let Measured { tally, main_common } = self.measure(a, b, Some(shared));
        self.model.weigh(&tally).score(main_common)
    }

    fn shortfall(&mut self, a: &[u32], b: &[u32], required: u32) -> String {
        let Measured { tally, main_common } = self.measure(a, b, None);
        let common = self.common_length(a, 0).ok().flatten().unwrap_or(0);
        let lengths = format!("bodies of {} and {} have {common} in common", a.len(), b.len());
        if common < required {
            format!("{lengths}; {required} are needed")
        } else if !self.meets_the_floor(a, b) {
            format!("{lengths}, but share under {} of their names", self.floor)
        } else if self.tallier.holds_other_data(&tally, b) {
            format!("{lengths}, but are tables of different data")
        } else {
            let score = self.model.weigh(&tally).score(main_common);
            format!("{lengths}, and score {score}; {} is needed", self.min_score)
        }
    }

    fn evidence(&mut self, a: &[u32], b: &[u32]) -> Vec<String> {
        if have_one_shape(a, b) {
            return vec!["The bodies have one shape.".to_owned()];
        }
        let Measured { tally, main_common } = self.measure(a, b, None);
        self.model.account(&tally, main_common)
    }
}

impl ScoredTest {
    pub fn new(options: &ModeOptions) -> Self {
        Self {
            model: model_for(options),
            floor: options.floor,
            min_score: options.min_score.unwrap_or(1),
            widest_band: widest_band(options.has_length_limit),
            tallier: Tallier::default(),
            aligner: Aligner::default(),
            pattern: Pattern::default(),
            keys: Default::default(),
            is_prepared: false,
            score: 0,
        }
    }

    fn decide(&mut self, a: &[u32], b: &[u32], required: u32) -> Result<Option<u32>, TooLong> {
        self.start_from(a);
        let Some(mut tally) = self.tallier.tally_if_it_can_share(b, required) else { return Ok(None) };
        self.find_main_paths(b, &mut tally);
        // Without handlers the main paths are the bodies, and one alignment serves the threshold and the score.
        let has_handlers = tally.main_lengths != tally.lengths;
        let [length_a, length_b] = tally.main_lengths;
        let least = if has_handlers { 1 } else { required };
        let most = tally.most_in_common().min(length_a).min(length_b);
        let Some(needed) = self.model.weigh(&tally).needs(self.min_score, least, most) else { return Ok(None) };
        if self.tallier.holds_other_data(&tally, b) {
            return Ok(None);
        }
        let main_common = if has_handlers { self.main_common(needed)? } else { self.common_length(a, needed)? };
        let Some(main_common) = main_common else { return Ok(None) };
        if self.model.reads_layout {
            self.aligner.complete(a, b, &mut tally);
        }
        self.score = self.model.weigh(&tally).score(main_common);
        // The index has let few pairs through that miss the floor, so it comes late.
        if self.score < self.min_score || !self.meets_the_floor(a, b) {
            return Ok(None);
        }
        // What the main paths share is common to the bodies too, which narrows the search.
        if has_handlers { self.common_length(a, required.max(main_common)) } else { Ok(Some(main_common)) }
    }

    /// With no bound. `common` is that of the whole bodies, if it is known.
    pub(super) fn measure(&mut self, a: &[u32], b: &[u32], common: Option<u32>) -> Measured {
        self.start_from(a);
        let mut tally = self.tallier.tally(b);
        self.find_main_paths(b, &mut tally);
        let main_common = match common {
            _ if tally.main_lengths != tally.lengths => self.main_common(0),
            None => self.common_length(a, 0),
            known => Ok(known),
        };
        if self.model.reads_layout && main_common.is_ok() {
            self.aligner.complete(a, b, &mut tally);
        }
        Measured { tally, main_common: main_common.ok().flatten().unwrap_or(0) }
    }

    fn start_from(&mut self, a: &[u32]) {
        if !self.tallier.start_from(a) {
            self.is_prepared = false;
            self.aligner.start_from(a);
        }
    }

    fn find_main_paths(&mut self, b: &[u32], tally: &mut Tally) {
        if self.model.reads_layout && tally.of(&[Class::Handler]).tokens != [0; 2] {
            tally.main_lengths = self.aligner.main_lengths(b);
        }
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
    fn common_length(&mut self, a: &[u32], needed: u32) -> Result<Option<u32>, TooLong> {
        self.prepare(a);
        let common = self.pattern.common_length(&self.tallier.shapes[1], needed.saturating_sub(1), self.widest_band)?;
        Ok(common.map(|common| common + 1))
    }

    fn main_common(&mut self, needed: u32) -> Result<Option<u32>, TooLong> {
        self.aligner.main_common(&self.tallier.shapes, self.tallier.symbols(), needed, self.widest_band)
    }
}
