//! The logistic model, in integers. Its sums are log-odds in hundred-thousandths, and `weights.rs` has its weights.

use super::features::{ALIGNED_NAMES, FEATURES, Feature, aligned};
use super::tally::Tally;
use super::weights::{BIAS, WEIGHTS};

const UNIT: i32 = 100_000;
/// The logistic function in tenths of a percent, at log-odds of 0, ½, 1 and so on.
const LOGISTIC: [i32; 11] = [500, 622, 731, 818, 881, 924, 953, 971, 982, 989, 993];

pub struct Model {
    pub bias: i32,
    /// The two features that come from the common subsequence. Their weights are the first two, and are not negative,
    /// or a bound on that subsequence would bound nothing.
    pub aligned_names: [&'static str; 2],
    pub features: &'static [Feature],
    pub weights: &'static [i32],
    /// Whether it aligns main paths rather than whole bodies, and asks for statements and swapped calls.
    pub reads_layout: bool,
}

pub const MODEL: Model =
    Model { bias: BIAS, aligned_names: ALIGNED_NAMES, features: &FEATURES, weights: &WEIGHTS, reads_layout: true };

/// A pair, with all weighed but its common subsequence.
#[derive(Clone, Copy)]
pub struct Weighed {
    sum: i32,
    /// Those of what is aligned, and the weights of the share of the longer and of the shorter.
    lengths: [u32; 2],
    weights: [i32; 2],
}

impl Model {
    /// Inlined, so that the calls of the features are.
    #[inline(always)]
    pub fn weigh(&self, tally: &Tally) -> Weighed {
        self.sum_up(tally, |feature, weight| weight * (feature.value)(tally) as i32)
    }

    /// No pair weighs less whose features each lie between those of two tallies.
    pub fn least_between(&self, one: &Tally, other: &Tally) -> Weighed {
        self.sum_up(one, |feature, weight| {
            let term = |tally: &Tally| weight * (feature.value)(tally) as i32;
            term(one).min(term(other))
        })
    }

    #[inline(always)]
    fn sum_up(&self, tally: &Tally, term: impl Fn(&Feature, i32) -> i32) -> Weighed {
        let terms = self.features.iter().zip(&self.weights[2..]).map(|(feature, &weight)| term(feature, weight));
        let sum = 1000 * self.bias + terms.sum::<i32>();
        Weighed { sum, lengths: tally.main_lengths, weights: [self.weights[0], self.weights[1]] }
    }

    /// A line for each feature: its name, its value, and what it adds to the log-odds.
    pub fn account(&self, tally: &Tally, common: u32) -> Vec<String> {
        let others = self.features.iter().map(|feature| (feature.name, (feature.value)(tally)));
        let values = self.aligned_names.into_iter().zip(aligned(common, tally.main_lengths)).chain(others);
        let line = |((name, value), weight): ((&str, u32), &i32)| {
            let added = f64::from(weight * value as i32) / f64::from(UNIT);
            format!("{name:<18} {:.3} {added:>+6.2}", f64::from(value) / 1000.0)
        };
        let bias = format!("{:<24} {:>+6.2}", "bias", f64::from(self.bias) / 100.0);
        values.zip(self.weights).map(line).chain([bias]).collect()
    }
}

impl Weighed {
    /// From 0 to 99, given the length of the common subsequence.
    pub fn score(self, common: u32) -> u8 {
        let [longer, shorter] = aligned(common, self.lengths).map(|value| value as i32);
        let odds = self.sum + self.weights[0] * longer + self.weights[1] * shorter;
        let (step, within) = ((odds.abs() / (UNIT / 2)) as usize, odds.abs() % (UNIT / 2));
        let [low, high] = [step, step + 1].map(|step| LOGISTIC[step.min(LOGISTIC.len() - 1)]);
        let above_half = low + (high - low) * within / (UNIT / 2);
        (if odds >= 0 { above_half } else { 1000 - above_half } / 10) as u8
    }

    /// The shortest common subsequence from `least` to `most` that reaches a score.
    pub fn needs(self, score: u8, mut least: u32, mut most: u32) -> Option<u32> {
        if least > most || self.score(most) < score {
            return None;
        }
        while least < most {
            let middle = least.midpoint(most);
            if self.score(middle) >= score { most = middle } else { least = middle + 1 }
        }
        Some(least)
    }
}
