//! [`Idioms`] knows how often each statement stands in the cloned files.
//!
//! A framework has its users write the same few lines in every handler. Two handlers then agree in those, and nobody
//! takes that for a copy. What tells such a line is that it is far more common than the family that it turns up in.

use rayon::prelude::*;

/// An idiom stands in more than so many times the places that a family accounts for.
const TIMES_AS_COMMON: usize = 3;

/// A hash for each statement, ascending and with repeats.
#[derive(Default)]
pub struct Idioms(Vec<u32>);

impl Idioms {
    pub fn new(mut statements: Vec<u32>) -> Self {
        statements.par_sort_unstable();
        Self(statements)
    }

    fn places(&self, hash: u32) -> usize {
        self.0.partition_point(|&at| at <= hash) - self.0.partition_point(|&at| at < hash)
    }

    /// How many different statements two copies share that are no idioms, if there are so many `members` with them.
    /// The statements of each are ascending.
    pub fn distinctive(&self, one: &[u32], other: &[u32], members: usize) -> usize {
        shared_statements(one, other).filter(|equal| !self.is_an_idiom(equal, members)).count()
    }

    /// How many different statements two copies share that stand in at most one place beside the `members` of their family.
    pub fn unique(&self, one: &[u32], other: &[u32], members: usize) -> usize {
        shared_statements(one, other).filter(|equal| self.places(equal[0]) <= members + 1).count()
    }

    /// `equal` is one statement, as often as a block has it.
    fn is_an_idiom(&self, equal: &[u32], members: usize) -> bool {
        self.places(equal[0]) > TIMES_AS_COMMON * members * equal.len()
    }

    /// The share of idioms among the ascending `statements` of a block that has so many `members` in its family.
    pub fn share_of(&self, statements: &[u32], members: usize) -> f64 {
        let is_an_idiom = |equal: &&[u32]| self.is_an_idiom(equal, members);
        let idioms: usize = statements.chunk_by(|a, b| a == b).filter(is_an_idiom).map(<[u32]>::len).sum();
        idioms as f64 / statements.len().max(1) as f64
    }
}

/// Each statement of `one` that the `other` has too, as often as `one` has it. Both are ascending.
pub fn shared_statements<'a>(one: &'a [u32], other: &[u32]) -> impl Iterator<Item = &'a [u32]> {
    one.chunk_by(|a, b| a == b).filter(|equal| other.binary_search(&equal[0]).is_ok())
}
