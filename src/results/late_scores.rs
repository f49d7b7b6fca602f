//! Each pair in a renamed set has a score of its own. Bundles leave that out, and it is worked out for the pairs that are shown.

use super::clones::{Clones, Pair};
use super::renamed::Membership;

/// What a bundle has for a score if its pairs are in a renamed set and differ in shape.
pub const SCORE_UNKNOWN: u8 = 0;

impl Clones {
    /// Which renamed set a block is in, if any.
    pub(super) fn membership(&self, block: u32) -> Option<Membership> {
        self.classes[self.block(block).class as usize].renamed
    }

    /// Works out the scores that these pairs lack because they came from bundles.
    pub(super) fn complete_scores<'a>(&self, pairs: impl Iterator<Item = &'a mut Pair>) {
        if self.renamed.is_empty() {
            return;
        }
        let mut test = self.rule.mode.pair_test(&self.rule.options);
        for pair in pairs.filter(|pair| pair.score == SCORE_UNKNOWN) {
            if let (Some(a), Some(b)) = (self.membership(pair.a), self.membership(pair.b))
                && a.set == b.set
            {
                pair.score = self.renamed[a.set as usize].score(a.row as usize, b.row as usize, test.as_mut());
            }
        }
    }
}
