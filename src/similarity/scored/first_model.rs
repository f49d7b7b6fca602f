//! The model of release 0.2.0. Its stored results were scored by it, and its gates are [judged by it](crate::gate).

use super::element::Class::*;
use super::features::{
    Feature, feature, foreign, larger, of_larger, of_smaller, of_smaller_plus_one, saturating, share, shared, sum,
    unshared,
};
use super::model::Model;

const FEATURES: [Feature; 19] = [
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

pub const MODEL: Model = Model {
    bias: -2140,
    aligned_names: ["common_of_longer", "common_of_shorter"],
    features: &FEATURES,
    weights: &[
        759, 860, 580, 353, -172, 116, 398, 162, 249, -115, -100, 201, -202, -422, -180, -578, 234, 255, 1050, 186,
        -445,
    ],
    reads_layout: false,
};
