//! A [`RenamedSet`] gives the pairs that the stages left out because both sides are in one renamed set.
//!
//! Each pair has a score of its own. Bundles leave that out, and it is worked out for the pairs that are shown.

use anyhow::Result;
use rayon::prelude::*;

use super::clones::{ClassPair, Clones, Pair};
use crate::similarity::{Contents, Names, Rule, are_all_clones};

/// What a bundle has for a score if its pairs are in a renamed set and differ in shape.
pub const SCORE_UNKNOWN: u8 = 0;

/// Where a class is among [`Clones::renamed`].
#[derive(Clone, Copy, Debug)]
pub struct Membership {
    pub set: u32,
    pub row: u32,
}

/// Classes that all pair with each other, under the rule that they were indexed with.
pub struct RenamedSet {
    /// By row.
    pub classes: Vec<u32>,
    /// Only those that vary.
    pub names: Names,
    contents: Contents,
}

fn each_of(contents: &Contents) -> Vec<&[u32]> {
    contents.iter().map(|(_, content)| content).collect()
}

impl RenamedSet {
    pub fn new(classes: Vec<u32>, contents: Contents, rule: &Rule) -> Self {
        Self { classes, names: Names::of(&each_of(&contents), rule.mode).only_varying(), contents }
    }

    /// Whether all its pairs are certain to pass a rule, which may be stricter than that of the index.
    pub fn is_whole_under(&self, rule: &Rule) -> bool {
        are_all_clones(&each_of(&self.contents), &self.names, rule)
    }

    /// Visits its pairs that reach a rule's threshold and score, on all threads. This takes quadratic time.
    pub fn for_each_pair(&self, rule: &Rule, visit: &(impl Fn(&[ClassPair]) -> Result<()> + Sync)) -> Result<()> {
        let lengths = [self.names.length; 2];
        let new_test = || rule.mode.pair_test(&rule.options);
        (0..self.classes.len()).into_par_iter().try_for_each_init(new_test, |test, a| {
            let mut pairs = Vec::new();
            for b in a + 1..self.classes.len() {
                let shared = self.names.shared(a, b);
                let score = test.score_given(self.contents.get(a), self.contents.get(b), shared);
                if shared >= rule.required(lengths) && Some(score) >= rule.options.min_score {
                    pairs.push(ClassPair { classes: [self.classes[a], self.classes[b]], shared, lengths, score });
                }
            }
            visit(&pairs)
        })
    }
}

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
                let set = &self.renamed[a.set as usize];
                let (a, b) = (a.row as usize, b.row as usize);
                pair.score = test.score_given(set.contents.get(a), set.contents.get(b), set.names.shared(a, b));
            }
        }
    }
}
