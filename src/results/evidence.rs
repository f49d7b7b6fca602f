//! The [`Evidence`] from which it follows whether a family is worth acting on, and whether it will be merged.

use serde::Serialize;

use super::{Clones, Pair};
use crate::source::RECENT_COMMITS;

/// What is known of a family, or the weight of each such thing. Counts are base-2 logarithms.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Evidence {
    /// The lines that the representative and its closest clone could share, if they were equal.
    pub lines: f64,
    /// The statements of the representative.
    pub statements: f64,
    /// The different statements that the two share, and that are no idioms.
    pub distinctive_statements: f64,
    /// Those that stand almost nowhere else.
    pub unique_statements: f64,
    /// The different names and literals that the two share.
    pub shared_words: f64,
    pub similarity: f64,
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
    /// A model gives this weight to all that it does not use.
    pub(super) const NONE: Self = Self {
        lines: 0.0,
        statements: 0.0,
        distinctive_statements: 0.0,
        unique_statements: 0.0,
        shared_words: 0.0,
        similarity: 0.0,
        copies: 0.0,
        agreement: 0.0,
        is_a_function: 0.0,
        has_a_name: 0.0,
        recency: 0.0,
    };

    /// Each pair has the representative as `a`, and the closest comes first.
    pub(super) fn of(clones: &Clones, pairs: &[Pair]) -> Self {
        let (representative, closest) = (clones.block(pairs[0].a), clones.block(pairs[0].b));
        let members = pairs.len() + 1;
        let stocks = |pair: &Pair| representative.worth.stock().zip(clones.block(pair.b).worth.stock());
        let agreement = |pair: &Pair| {
            stocks(pair).map_or(pair.similarity, |(own, other)| own.words.overlap(&other.words).agreement())
        };
        let files = pairs.iter().map(|pair| clones.block(pair.b).file).chain([representative.file]);
        let age = files.map(|file| clones.ages.of(file)).min().unwrap_or(RECENT_COMMITS);
        let lines = (1.0 + representative.mergeable_lines().min(closest.mergeable_lines())).log2();
        // Code of other roles is not judged. Each of its lines is taken for a statement with a word of its own.
        let mut evidence = Self {
            lines,
            statements: lines,
            distinctive_statements: lines,
            unique_statements: 0.0,
            shared_words: lines,
            similarity: pairs[0].similarity,
            copies: (members as f64).log2(),
            agreement: pairs.iter().map(agreement).sum::<f64>() / pairs.len() as f64,
            is_a_function: f64::from(!representative.is_fragment),
            has_a_name: f64::from(!representative.name.is_empty()),
            recency: (f64::from(1 + RECENT_COMMITS) / f64::from(1 + age)).log2(),
        };
        if let Some((own, other)) = stocks(&pairs[0]) {
            let doublings = |count: usize| (1.0 + count as f64).log2();
            let idioms = &clones.idioms;
            evidence.statements = doublings(own.statements.len());
            evidence.distinctive_statements =
                doublings(idioms.distinctive(&own.statements, &other.statements, members));
            evidence.unique_statements = doublings(idioms.unique(&own.statements, &other.statements, members));
            evidence.shared_words = doublings(own.words.overlap(&other.words).shared);
        }
        evidence
    }

    pub(super) fn weighed_by(&self, weights: &Self) -> f64 {
        weights.lines * self.lines
            + weights.statements * self.statements
            + weights.distinctive_statements * self.distinctive_statements
            + weights.unique_statements * self.unique_statements
            + weights.shared_words * self.shared_words
            + weights.similarity * self.similarity
            + weights.copies * self.copies
            + weights.agreement * self.agreement
            + weights.is_a_function * self.is_a_function
            + weights.has_a_name * self.has_a_name
            + weights.recency * self.recency
    }
}
