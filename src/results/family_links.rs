//! [`Links`] keeps the bundles of a view whole, so that n copies cost about n log n when families are formed too.

use super::Pair;
use super::bundles::Bundle;

/// Bundle n has the sides 2n and 2n + 1.
#[derive(Default)]
pub struct Links {
    /// By bundle, one of its pairs.
    pub pairs: Vec<Pair>,
    /// By side, where its blocks end.
    ends: Vec<usize>,
    blocks: Vec<u32>,
    /// By block, the sides that it is in. Empty until [`Self::finish`].
    sides_of: Vec<Vec<usize>>,
}

impl Links {
    pub fn add(&mut self, bundle: Bundle<'_>) {
        self.pairs.push(bundle.pair(bundle.sides[0][0], bundle.sides[1][0]));
        for side in bundle.sides {
            self.blocks.extend(side);
            self.ends.push(self.blocks.len());
        }
    }

    /// `firsts` has, for each block, the one that stands for it.
    pub fn finish(&mut self, firsts: &[u32]) {
        for block in &mut self.blocks {
            *block = firsts[*block as usize];
        }
        let mut sides_of = vec![Vec::new(); firsts.len()];
        for side in 0..self.sides() {
            for &block in self.side(side) {
                sides_of[block as usize].push(side);
            }
        }
        self.sides_of = sides_of;
    }

    pub fn sides(&self) -> usize {
        self.ends.len()
    }

    pub fn side(&self, side: usize) -> &[u32] {
        &self.blocks[side.checked_sub(1).map_or(0, |previous| self.ends[previous])..self.ends[side]]
    }

    pub fn sides_of(&self, block: u32) -> &[usize] {
        &self.sides_of[block as usize]
    }

    /// The blocks that are in a pair, ascending.
    pub fn blocks(&self) -> impl Iterator<Item = u32> {
        (0..self.sides_of.len() as u32).filter(|&block| !self.sides_of(block).is_empty())
    }

    /// A block's pairs, with itself as `a` and the closest first.
    pub fn pairs_of(&self, a: u32) -> Vec<Pair> {
        let mut pairs = Vec::new();
        for &side in self.sides_of(a) {
            let partners = self.side(side ^ 1).iter().filter(|&&b| b != a);
            pairs.extend(partners.map(|&b| Pair { a, b, ..self.pairs[side / 2] }));
        }
        pairs.sort_by(closest_first);
        pairs
    }
}

pub fn closest_first(one: &Pair, other: &Pair) -> std::cmp::Ordering {
    other.similarity.total_cmp(&one.similarity).then((one.clone_type, one.b).cmp(&(other.clone_type, other.b)))
}
