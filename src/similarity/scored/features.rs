//! The [`FEATURES`] of a pair, each in thousandths from 0 to 1000. None changes when the sides are swapped, and each
//! moves one way only as the sides come to share more, which `extremes.rs` relies on.

use super::element::{Class, Class::*};
use super::tally::{ClassTally, Overlap, Tally};

pub struct Feature {
    /// Its column in `benches/labels/scored.csv`.
    pub name: &'static str,
    pub value: fn(&Tally) -> u32,
}

const fn feature(name: &'static str, value: fn(&Tally) -> u32) -> Feature {
    Feature { name, value }
}

/// The features that need no alignment. The two that do are [`aligned`].
pub const FEATURES: [Feature; 19] = [
    feature("shared_runs", |tally| saturating(tally.runs.shared, 50)),
    feature("variety", |tally| share(sum(tally.runs.sizes), sum(tally.lengths))),
    feature("equal_start", |tally| share(tally.equal_start, larger(tally.lengths))),
    feature("name_words", |tally| of_smaller(tally.name_words)),
    feature("words_of_smaller", |tally| of_smaller(tally.words)),
    feature("words_of_larger", |tally| share(tally.words.shared, larger(tally.words.sizes))),
    feature("work", |tally| of_larger(tally.of(&[Member, Constant, Call]).distinct)),
    feature("members", |tally| of_larger(tally.of(&[Member]).distinct)),
    feature("variables", |tally| of_smaller_plus_one(tally.of(&[Variable]).distinct)),
    feature("foreign_names", |tally| foreign(tally, &[Member, Type, Constant, Call, Check, Chore, Item])),
    feature("other_calls", |tally| unshared(tally, Call)),
    feature("other_checks", |tally| unshared(tally, Check)),
    feature("other_branches", |tally| unshared(tally, Branch)),
    feature("shared_chores", |tally| shared(tally, Chore)),
    feature("chores", |tally| of_smaller_plus_one(tally.of(&[Chore]).distinct)),
    feature("shared_handlers", |tally| shared(tally, Handler)),
    feature("foreign_handlers", |tally| foreign(tally, &[Handler])),
    feature("shared_strings", |tally| shared(tally, Text)),
    feature("foreign_strings", |tally| foreign(tally, &[Text])),
];

pub const ALIGNED_NAMES: [&str; 2] = ["common_of_longer", "common_of_shorter"];

/// The common subsequence, over the longer body and over the shorter.
pub fn aligned(common: u32, [a, b]: [u32; 2]) -> [u32; 2] {
    [a.max(b), a.min(b)].map(|length| share(common, length))
}

fn share(part: u32, whole: u32) -> u32 {
    (1000 * u64::from(part) / u64::from(whole.max(1))).min(1000) as u32
}

/// Half at `halfway`, and never the whole.
fn saturating(count: u32, halfway: u32) -> u32 {
    share(count, count + halfway)
}

fn sum([a, b]: [u32; 2]) -> u32 {
    a.saturating_add(b)
}

fn larger([a, b]: [u32; 2]) -> u32 {
    a.max(b)
}

fn of_smaller(Overlap { sizes: [a, b], shared }: Overlap) -> u32 {
    share(shared, a.min(b))
}

/// In this and the next, the added one keeps a set of one or two from counting as much as a large one.
fn of_smaller_plus_one(Overlap { sizes: [a, b], shared }: Overlap) -> u32 {
    share(shared, a.min(b) + 1)
}

fn of_larger(Overlap { sizes, shared }: Overlap) -> u32 {
    share(shared, larger(sizes) + 1)
}

fn shared(tally: &Tally, class: Class) -> u32 {
    saturating(tally.of(&[class]).distinct.shared, 4)
}

/// The distinct tokens that only one side has.
fn unshared(tally: &Tally, class: Class) -> u32 {
    let Overlap { sizes, shared } = tally.of(&[class]).distinct;
    saturating(sum(sizes).saturating_sub(2 * shared), 4)
}

/// The tokens whose text the other side lacks, over a quarter of all tokens.
fn foreign(tally: &Tally, classes: &[Class]) -> u32 {
    let ClassTally { tokens, found, .. } = tally.of(classes);
    share((sum(tokens) - sum(found)).saturating_mul(4), sum(tally.lengths))
}
