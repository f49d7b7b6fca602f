//! [`Renamed`] says which blocks an index left out because it holds another of their shape.
//!
//! Renamed copies of one function are all clones of each other, so n of them would be n²/2 pairs to find and to store.
//! The index of `check` holds the first alone. A candidate of that one stands for a candidate of each of the others, and
//! each is verified with its own content, so the result is the same.

use anyhow::Result;
use foldhash::HashMap;

use crate::dataset::Dataset;
use crate::dataset::tables::Renamings;

/// For the first block of a shape, the others.
pub struct Renamed(HashMap<u32, Vec<u32>>);

impl Renamed {
    pub fn of(index: &Dataset) -> Result<Self> {
        let rows: Renamings = index.read()?;
        let mut by_first: HashMap<u32, Vec<u32>> = HashMap::default();
        for (&block, &first) in rows.block.iter().zip(&rows.same_as) {
            by_first.entry(first).or_default().push(block);
        }
        Ok(Self(by_first))
    }

    /// All the candidates that some between indexed blocks stand for.
    pub fn expand(&self, candidates: impl Iterator<Item = (u32, u32)>) -> impl Iterator<Item = (u32, u32)> {
        candidates
            .flat_map(move |(a, b)| self.with_others(a).flat_map(move |a| self.with_others(b).map(move |b| (a, b))))
    }

    /// An indexed block, and those that it stands for.
    pub fn with_others(&self, block: u32) -> impl Iterator<Item = u32> {
        let others = self.0.get(&block).map_or(&[][..], Vec::as_slice);
        std::iter::once(block).chain(others.iter().copied())
    }
}
