//! Which pairs of a result are sure, and which are only advice. [`SureLimits`](crate::similarity::SureLimits) has the rule.

use super::bundles::Bundle;
use super::{ClonedBlock, Clones, Pair};

/// How large a block must be.
#[derive(Clone, Copy, Default)]
pub struct LeastSize {
    pub lines: u32,
    pub tokens: u32,
}

impl Clones {
    pub fn least_size(&self, with_advice: bool) -> LeastSize {
        match (self.parameters.sure(), self.parameters.rank) {
            (Some(sure), _) if !with_advice => LeastSize { lines: sure.min_lines, tokens: sure.min_tokens },
            (_, Some(rank)) => LeastSize { lines: rank.min_lines, tokens: rank.min_tokens },
            (_, None) => LeastSize::default(),
        }
    }

    /// Whether every pair of a block is advice.
    pub fn is_small(&self, block: &ClonedBlock) -> bool {
        self.parameters.sure().is_some_and(|sure| !block.has_a_sure_size(&sure))
    }

    pub fn is_sure(&self, pair: &Pair) -> bool {
        let is_large = |block: u32| !self.is_small(self.block(block));
        is_large(pair.a) && is_large(pair.b) && self.is_alike_enough(pair)
    }

    /// Whether a pair is alike enough to be sure.
    fn is_alike_enough(&self, pair: &Pair) -> bool {
        let Some(sure) = self.parameters.sure() else { return true };
        let (a, b) = (self.block(pair.a), self.block(pair.b));
        if !a.is_fragment {
            return sure.admits_functions(pair.similarity);
        }
        let longer = a.tokens.len().max(b.tokens.len());
        sure.admits_fragments((pair.similarity * longer as f64).round() as u32)
    }

    /// The blocks of a bundle that have a sure pair in it.
    pub(super) fn sure_blocks(&self, bundle: Bundle<'_>) -> impl Iterator<Item = u32> {
        let is_large = |block: &u32| !self.is_small(self.block(*block));
        // A fragment is alone on its side, and the functions of a bundle are equally alike.
        let is_alike = self.is_alike_enough(&bundle.pair(bundle.sides[0][0], bundle.sides[1][0]));
        let has_any = is_alike && bundle.sides.iter().all(|side| side.iter().any(is_large));
        bundle.sides.into_iter().filter(move |_| has_any).flatten().copied().filter(is_large)
    }
}
