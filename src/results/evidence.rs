//! The [`Evidence`] from which the odds of a family's being merged follow.

use serde::Serialize;

use super::{Clones, Pair};
use crate::source::RECENT_COMMITS;

/// What is known of a family, or the weight of each such thing. Counts are base-2 logarithms.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Evidence {
    /// The different statements that the representative shares with its closest clone, and that stand almost nowhere else.
    pub unique_statements: f64,
    pub copies: f64,
    /// The mean share of their words that the members have in common with the representative.
    pub agreement: f64,
    /// 1 or 0.
    pub is_a_function: f64,
    pub has_a_name: f64,
    /// How many times fewer commits than [`RECENT_COMMITS`] have followed the last change to one of its files.
    pub recency: f64,
}

impl Evidence {
    /// Each pair has the representative as `a`, and the closest comes first.
    pub(super) fn of(clones: &Clones, pairs: &[Pair]) -> Self {
        let representative = clones.block(pairs[0].a);
        let stocks = |pair: &Pair| representative.worth.stock().zip(clones.block(pair.b).worth.stock());
        let unique = stocks(&pairs[0])
            .map_or(0, |(own, other)| clones.idioms.unique(&own.statements, &other.statements, pairs.len() + 1));
        let agreement = |pair: &Pair| {
            stocks(pair).map_or(pair.similarity, |(own, other)| own.words.overlap(&other.words).agreement())
        };
        let files = pairs.iter().map(|pair| clones.block(pair.b).file).chain([representative.file]);
        let age = files.map(|file| clones.ages.of(file)).min().unwrap_or(RECENT_COMMITS);
        Self {
            unique_statements: (1.0 + unique as f64).log2(),
            copies: (1.0 + pairs.len() as f64).log2(),
            agreement: pairs.iter().map(agreement).sum::<f64>() / pairs.len() as f64,
            is_a_function: f64::from(!representative.is_fragment),
            has_a_name: f64::from(!representative.name.is_empty()),
            recency: (f64::from(1 + RECENT_COMMITS) / f64::from(1 + age)).log2(),
        }
    }
}
