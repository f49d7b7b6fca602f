//! A [`RenamedSet`] gives the pairs that the stages left out because both sides are in one renamed set.

use anyhow::Result;
use rayon::prelude::*;

use super::class_pair::ClassPair;
use crate::similarity::{Contents, Names, PairTest, Rule, are_all_clones};

/// Where a class is among the renamed sets of a result.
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

    /// The similarity of the members in two rows.
    pub fn similarity(&self, a: u32, b: u32, rule: &Rule) -> f64 {
        rule.similarity(self.names.shared(a as usize, b as usize), [self.names.length; 2])
    }

    /// The score of the members in two rows.
    pub fn score(&self, a: usize, b: usize, test: &mut dyn PairTest) -> u8 {
        test.score_given(self.contents.get(a), self.contents.get(b), self.names.shared(a, b))
    }

    /// Visits its pairs that reach a rule's threshold and score, on all threads. This takes quadratic time.
    pub fn for_each_pair(&self, rule: &Rule, visit: &(impl Fn(&[ClassPair]) -> Result<()> + Sync)) -> Result<()> {
        let lengths = [self.names.length; 2];
        let required = rule.required(lengths);
        let new_test = || rule.mode.pair_test(&rule.options);
        (0..self.classes.len()).into_par_iter().try_for_each_init(new_test, |test, a| {
            let mut pairs = Vec::new();
            for b in a + 1..self.classes.len() {
                let shared = self.names.shared(a, b);
                if shared < required {
                    continue;
                }
                let score = test.score_given(self.contents.get(a), self.contents.get(b), shared);
                if Some(score) >= rule.options.min_score {
                    pairs.push(ClassPair { classes: [self.classes[a], self.classes[b]], shared, lengths, score });
                }
            }
            visit(&pairs)
        })
    }
}
