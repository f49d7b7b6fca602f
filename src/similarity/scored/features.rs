//! The [`FEATURES`] of a pair, each in thousandths from 0 to 1000. None changes when the sides are swapped, and each
//! moves one way only as the sides come to share more, which `extremes.rs` relies on.

use super::element::{Class, Class::*};
use super::tally::{ClassTally, Overlap, Tally};

pub struct Feature {
    /// Its column in `benches/labels/scored.csv`.
    pub name: &'static str,
    pub value: fn(&Tally) -> u32,
}

pub const fn feature(name: &'static str, value: fn(&Tally) -> u32) -> Feature {
    Feature { name, value }
}

/// The features that need no common subsequence of tokens. The two that do are [`aligned`].
pub const FEATURES: [Feature; 13] = [
    feature("aligned_statements", |tally| share(tally.statements.shared, larger(tally.statements.sizes))),
    feature("shared_runs", |tally| saturating(tally.runs.shared, 50)),
    feature("variety", |tally| share(sum(tally.runs.sizes), sum(tally.lengths))),
    feature("name_words", |tally| of_smaller(tally.name_words)),
    feature("words_of_smaller", |tally| of_smaller(tally.words)),
    feature("work", |tally| of_larger(tally.of(&[Member, Constant, Call]).distinct)),
    feature("calls", |tally| of_larger(tally.of(&[Call]).distinct)),
    feature("shared_handlers", |tally| shared(tally, Handler)),
    feature("shared_strings", |tally| shared(tally, Text)),
    feature("swapped_calls", |tally| share(tally.swaps.swapped, tally.swaps.calls)),
    feature("other_checks", |tally| unshared(tally, Check)),
    feature("other_branches", |tally| unshared(tally, Branch)),
    feature("foreign_strings", |tally| foreign(tally, &[Text])),
];

pub const ALIGNED_NAMES: [&str; 2] = ["main_of_longer", "main_of_shorter"];

/// The common subsequence, over the longer side and over the shorter.
pub fn aligned(common: u32, [a, b]: [u32; 2]) -> [u32; 2] {
    [a.max(b), a.min(b)].map(|length| share(common, length))
}

pub fn share(part: u32, whole: u32) -> u32 {
    (1000 * u64::from(part) / u64::from(whole.max(1))).min(1000) as u32
}

/// Half at `halfway`, and never the whole.
pub fn saturating(count: u32, halfway: u32) -> u32 {
    share(count, count + halfway)
}

pub fn sum([a, b]: [u32; 2]) -> u32 {
    a.saturating_add(b)
}

pub fn larger([a, b]: [u32; 2]) -> u32 {
    a.max(b)
}

pub fn of_smaller(Overlap { sizes: [a, b], shared }: Overlap) -> u32 {
    share(shared, a.min(b))
}

/// In this and the next, the added one keeps a set of one or two from counting as much as a large one.
pub fn of_smaller_plus_one(Overlap { sizes: [a, b], shared }: Overlap) -> u32 {
    share(shared, a.min(b) + 1)
}

pub fn of_larger(Overlap { sizes, shared }: Overlap) -> u32 {
    share(shared, larger(sizes) + 1)
}

pub fn shared(tally: &Tally, class: Class) -> u32 {
    saturating(tally.of(&[class]).distinct.shared, 4)
}

/// The distinct tokens that only one side has.
pub fn unshared(tally: &Tally, class: Class) -> u32 {
    let Overlap { sizes, shared } = tally.of(&[class]).distinct;
    saturating(sum(sizes).saturating_sub(2 * shared), 4)
}

/// The tokens whose text the other side lacks, over a quarter of all tokens.
pub fn foreign(tally: &Tally, classes: &[Class]) -> u32 {
    let ClassTally { tokens, found, .. } = tally.of(classes);
    share((sum(tokens) - sum(found)).saturating_mul(4), sum(tally.lengths))
}
