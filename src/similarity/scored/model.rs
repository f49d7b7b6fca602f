//! The logistic model, in integers. Its sums are log-odds in hundred-thousandths, and `weights.rs` has its weights.

use super::features::{ALIGNED_NAMES, FEATURES, aligned};
use super::tally::Tally;
use super::weights::{BIAS, WEIGHTS};

const UNIT: i32 = 100_000;
/// The logistic function in tenths of a percent, at log-odds of 0, ½, 1 and so on.
const LOGISTIC: [i32; 11] = [500, 622, 731, 818, 881, 924, 953, 971, 982, 989, 993];

// More in common must never lower a score, or a bound on the common subsequence would bound nothing.
const _: () = assert!(WEIGHTS[0] >= 0 && WEIGHTS[1] >= 0);

/// A pair, with all weighed but its alignment.
#[derive(Clone, Copy)]
pub struct Weighed {
    sum: i32,
    lengths: [u32; 2],
}

impl Weighed {
    pub fn of(tally: &Tally) -> Self {
        let terms = FEATURES.iter().zip(&WEIGHTS[2..]).map(|(feature, weight)| weight * (feature.value)(tally) as i32);
        Self { sum: 1000 * BIAS + terms.sum::<i32>(), lengths: tally.lengths }
    }

    /// No pair weighs less whose features each lie between those of two tallies.
    pub fn least_between(one: &Tally, other: &Tally) -> Self {
        let mut sum = 1000 * BIAS;
        for (feature, weight) in FEATURES.iter().zip(&WEIGHTS[2..]) {
            let term = |tally: &Tally| weight * (feature.value)(tally) as i32;
            sum += term(one).min(term(other));
        }
        Self { sum, lengths: one.lengths }
    }

    /// From 0 to 99, given the length of the common subsequence.
    pub fn score(self, common: u32) -> u8 {
        let [longer, shorter] = aligned(common, self.lengths).map(|value| value as i32);
        let odds = self.sum + WEIGHTS[0] * longer + WEIGHTS[1] * shorter;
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

/// A line for each feature: its name, its value, and what it adds to the log-odds.
pub fn account(tally: &Tally, common: u32) -> Vec<String> {
    let others = FEATURES.iter().map(|feature| (feature.name, (feature.value)(tally)));
    let values = ALIGNED_NAMES.into_iter().zip(aligned(common, tally.lengths)).chain(others);
    let line = |((name, value), weight): ((&str, u32), i32)| {
        let added = f64::from(weight * value as i32) / f64::from(UNIT);
        format!("{name:<18} {:.3} {added:>+6.2}", f64::from(value) / 1000.0)
    };
    values.zip(WEIGHTS).map(line).chain([format!("{:<24} {:>+6.2}", "bias", f64::from(BIAS) / 100.0)]).collect()
}
