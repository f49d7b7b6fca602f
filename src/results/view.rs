//! A [`View`] is the pairs that one report is about.

use anyhow::Result;

use super::bundles::{self, Bundle};
use super::filter::{AppliedFilter, Standing};
use super::{Clones, Excerpts, Filter, Pair};
use crate::similarity::Threshold;

/// The stored pairs that pass a filter, or a list of pairs in an order of its own.
#[derive(Clone)]
pub struct View<'a> {
    pub clones: &'a Clones,
    pub filter: AppliedFilter,
    pub listed: Option<Vec<Pair>>,
    /// Whether listed pairs are shown with their code.
    pub shows_code: bool,
    /// For a sample: how many pairs it was drawn from, and the seed.
    pub drawn_from: Option<(u64, u64)>,
    /// Whether the subjects are the blocks that a baseline does not hold.
    pub is_against_baseline: bool,
}

impl<'a> View<'a> {
    pub fn new(clones: &'a Clones, filter: &Filter) -> Self {
        let filter = AppliedFilter::new(clones, filter);
        Self { clones, filter, listed: None, shows_code: false, drawn_from: None, is_against_baseline: false }
    }

    pub fn threshold(&self) -> Threshold {
        self.filter.rule.threshold
    }

    /// Whether the path filters leave any file to report on.
    pub fn has_subject_files(&self) -> bool {
        self.filter.file_standings.contains(&Standing::Subject)
    }

    /// Keeps the pairs that have one of these blocks.
    pub fn involving(mut self, blocks: &[u32]) -> Self {
        let before = self.filter.standings.clone();
        self.filter.standings.iter_mut().for_each(|standing| *standing = Standing::Partner.min(*standing));
        blocks.iter().for_each(|&block| self.filter.standings[block as usize] = before[block as usize]);
        self.filter.is_selective = true;
        self
    }

    /// Keeps the pairs of the blocks that a baseline does not hold.
    pub fn against_baseline(self, new_blocks: &[u32]) -> Self {
        Self { is_against_baseline: true, ..self.involving(new_blocks) }
    }

    /// Whether a block is reported for its own sake. Those of an older corpus are only what the new code is found in.
    pub fn is_about(&self, block: u32) -> bool {
        self.filter.is_subject(block) && self.clones.file_of(block).is_second_corpus == self.clones.has_second_corpus
    }

    /// The code of the listed pairs, if it is to be shown.
    pub fn code(&self) -> Option<Excerpts> {
        let pairs = self.listed.as_ref().filter(|_| self.shows_code)?;
        Some(Excerpts::read(self.clones, pairs.iter().flat_map(|pair| [pair.a, pair.b])))
    }

    /// Streams the pairs in order. Threads `add` consecutive pairs to a chunk each, and `consume` gets the chunks.
    pub fn stream_pairs<T: Default + Send>(
        &self,
        add: impl Fn(&mut T, Pair) + Sync,
        mut consume: impl FnMut(T) -> Result<()> + Send,
    ) -> Result<()> {
        let Some(pairs) = &self.listed else { return self.clones.stream_pairs(&self.filter, add, consume) };
        pairs.chunks(1 << 12).try_for_each(|pairs| {
            let mut chunk = T::default();
            pairs.iter().for_each(|&pair| add(&mut chunk, pair));
            consume(chunk)
        })
    }

    /// Visits bundles that together hold each pair once, in no fixed order.
    pub fn for_each_bundle(&self, mut visit: impl FnMut(Bundle<'_>) + Send) -> Result<()> {
        let Some(pairs) = &self.listed else { return bundles::for_each(self.clones, &self.filter, visit) };
        pairs.iter().for_each(|pair| visit(Bundle::of(pair)));
        Ok(())
    }
}
