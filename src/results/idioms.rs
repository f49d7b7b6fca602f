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

    /// The share of idioms among the ascending `statements` of a block that has so many `members` in its family.
    pub fn share_of(&self, statements: &[u32], members: usize) -> f64 {
        let places = |hash: u32| self.0.partition_point(|&at| at <= hash) - self.0.partition_point(|&at| at < hash);
        let is_an_idiom = |equal: &&[u32]| places(equal[0]) > TIMES_AS_COMMON * members * equal.len();
        let idioms: usize = statements.chunk_by(|a, b| a == b).filter(is_an_idiom).map(<[u32]>::len).sum();
        idioms as f64 / statements.len().max(1) as f64
    }
}
