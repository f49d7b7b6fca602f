//! A [`Group`] is the blocks that a report shows together.

use super::{Pair, Priority};

/// A connected component of the pairs, or a family.
#[derive(Clone, Debug)]
pub struct Group {
    /// Ascending. A family has its representative first, and then the closest.
    pub blocks: Vec<u32>,
    /// Fragments that are nearly one of `blocks`, which stands for them.
    pub variants: Vec<u32>,
    /// For a family: blocks that are in none, each as `a`, whose closest clone lies in its members.
    pub related: Vec<Pair>,
    pub pairs: u64,
    /// The lines of its blocks, less those of the longest. For a family, an estimate from what they share.
    pub lines_saved: u64,
    /// Whether none of its pairs could fail a gate.
    pub is_advice: bool,
    /// For a family of code that was judged.
    pub priority: Option<Priority>,
    /// The least and the greatest of its pairs.
    pub similarity: [f64; 2],
    /// A bit for each type that a pair has, from bit 1.
    pub(super) types: u8,
    /// For a family: each block as `a`, and as `b` the representative or that one's closest.
    pub(super) links: Vec<Pair>,
}

impl Group {
    pub fn is_family(&self) -> bool {
        !self.links.is_empty()
    }

    pub fn types(&self) -> impl Iterator<Item = u8> {
        (1..=3).filter(|clone_type| self.types >> clone_type & 1 == 1)
    }
}
