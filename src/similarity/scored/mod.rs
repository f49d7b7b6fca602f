//! `--match scored`: a small learned model decides each candidate. `docs/scored.md` has the definition.
//!
//! A content is a block's body, one [`element`] for each token. Its keys are its distinct names. The test of a pair
//! tallies what the two share, turns that into features, and aligns them only if that can still reach the score.

mod aligner;
mod body;
mod element;
mod encoder;
mod extremes;
mod features;
mod first_model;
mod layout;
mod model;
mod names;
mod pair_test;
mod tally;
#[cfg(test)]
mod tests;
mod weights;

use self::encoder::BodyEncoder;
use self::names::hash_names;
use self::pair_test::ScoredTest;
use super::keys::HashKeys;
use super::mode::{About, Defaults, Encoder, Mode, ModeOptions, PairTest};
use super::shape::Normaliser;
use super::{Measure, Threshold};

pub struct Scored;

impl Mode for Scored {
    fn about(&self) -> About {
        let help = "Bodies, judged by a small learned model; finds the most near-miss clones";
        About { name: "scored", help, contents: "bodies", options: &["floor", "min_score"], needs_token_order: true }
    }

    fn defaults(&self) -> Defaults {
        Defaults { threshold: Threshold::percent(50), floor: Threshold::percent(40), min_score: Some(68) }
    }

    fn check(&self, options: &ModeOptions) -> Result<(), &'static str> {
        let refusal = "--match scored measures the common subsequence over the longer body; leave out --measure";
        if options.measure == Measure::Overlap { Ok(()) } else { Err(refusal) }
    }

    fn encoder(&self) -> Box<dyn Encoder> {
        Box::new(BodyEncoder::default())
    }

    /// Fragments are found by their shapes.
    fn blanker(&self) -> Box<dyn Encoder> {
        Box::new(Normaliser::default())
    }

    /// A long signature must not bring a one-line body up to the size limit.
    fn least_length(&self, min_tokens: u32) -> u32 {
        min_tokens / 2
    }

    fn hash_keys(&self) -> Option<HashKeys> {
        Some(hash_names)
    }

    fn shape_of(&self, content: &[u32], shape: &mut Vec<u32>) {
        shape.extend(content[1..].iter().map(|&element| element::symbol(element)));
    }

    fn frame_of(&self, content: &[u32], frame: &mut Vec<u32>) {
        frame.extend(content[1..].iter().map(|&element| element::without_name(element)));
    }

    fn accepts_all(&self, contents: &[&[u32]], least_shared: u32, options: &ModeOptions) -> bool {
        extremes::accepts_all(contents, least_shared, options)
    }

    fn key_threshold(&self, _: Threshold, options: &ModeOptions) -> Threshold {
        options.floor
    }

    /// No model judges fragments, so they keep to the threshold of shapes.
    fn fragment_threshold(&self, threshold: Threshold) -> Threshold {
        threshold.max(Defaults::default().threshold)
    }

    fn pair_test(&self, options: &ModeOptions) -> Box<dyn PairTest> {
        Box::new(ScoredTest::new(options))
    }

    fn pair_cost(&self, length: u64) -> u64 {
        200 + length * (6 + length.min(1 << 20) / 512)
    }
}
