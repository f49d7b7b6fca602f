//! `--match shape`: token sequences with variables and literals blanked. `docs/shape.md` has the definition.
//!
//! A shape is a sequence of symbols: placeholders, and the ranks of the tokens that stay. Its keys are the hashes of its
//! body's telling trigrams. The test of a pair compares the sequences, and then the trigrams themselves.

mod normalise;
mod pair_test;

mod symbols;
mod trigram_bag;

pub use self::normalise::Normaliser;
use self::pair_test::ShapeTest;
use self::symbols::body_trigrams;
pub use self::symbols::{HEADER_END, LITERAL, OPEN_PAREN, VARIABLE};
use super::keys::{HashKeys, hash};
use super::mode::{About, Encoder, Mode, ModeOptions, PairTest};
use super::{Measure, Threshold};

pub struct Shape;

impl Mode for Shape {
    fn about(&self) -> About {
        let help = "Token sequences with variable names and literals blanked; finds more near-miss clones";
        About { name: "shape", help, contents: "shapes", options: &["floor"], needs_token_order: true }
    }

    fn check(&self, options: &ModeOptions) -> Result<(), &'static str> {
        let refusal = "--match shape measures the common subsequence over the longer block; leave out --measure";
        if options.measure == Measure::Overlap { Ok(()) } else { Err(refusal) }
    }

    fn encoder(&self) -> Box<dyn Encoder> {
        Box::new(Normaliser::default())
    }

    fn hash_keys(&self) -> Option<HashKeys> {
        Some(hash_trigrams)
    }

    fn key_threshold(&self, _: Threshold, options: &ModeOptions) -> Threshold {
        options.floor
    }

    fn pair_test(&self, options: &ModeOptions) -> Box<dyn PairTest> {
        Box::new(ShapeTest::new(options))
    }

    fn pair_cost(&self, length: u64) -> u64 {
        50 + length * (2 + length.min(1 << 20) / 512)
    }
}

fn hash_trigrams(shape: &[u32], keys: &mut Vec<u32>) {
    keys.resize(shape.len(), 0);
    let (slots, mut size) = (keys.as_mut_slice(), 0);
    for (trigram, is_in_bag) in body_trigrams(shape) {
        // Writing every hash and keeping some is faster than a branch on each.
        slots[size] = hash(&trigram);
        size += usize::from(is_in_bag);
    }
    keys.truncate(size);
}
