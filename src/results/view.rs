//! A [`View`] is the pairs that one report is about.

use anyhow::Result;

use super::applied_filter::{AppliedFilter, Standing};
use super::bundles::{self, Bundle};
use super::{Clones, Excerpts, Filter, Pair};
use crate::similarity::Threshold;
use crate::source::Role;

/// A copy that is still as a clone was before a change edited it. Each field has the edited clone, and then the copy.
#[derive(Clone, Copy, Debug)]
pub struct LeftBehind {
    pub blocks: [u32; 2],
    pub lines: [u32; 2],
}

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
    /// Whether the subjects are the blocks that a baseline does not hold, or that a change adds.
    pub is_against_baseline: bool,
    /// Which change, in words such as `since main`.
    pub change: Option<String>,
    pub left_behind: Vec<LeftBehind>,
    /// The copies that a change adds and that fail no gate, each with its original as `b`.
    pub advice: Vec<Pair>,
}

impl<'a> View<'a> {
    pub fn new(clones: &'a Clones, filter: &Filter) -> Self {
        let filter = AppliedFilter::new(clones, filter);
        Self {
            clones,
            filter,
            listed: None,
            shows_code: false,
            drawn_from: None,
            is_against_baseline: false,
            change: None,
            left_behind: Vec::new(),
            advice: Vec::new(),
        }
    }

    pub fn threshold(&self) -> Threshold {
        self.filter.rule.threshold
    }

    /// Keeps the pairs that may fail a gate.
    pub fn without_advice(mut self) -> Self {
        self.filter.leave_out_advice(self.clones);
        self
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
        (self.filter.is_selective, self.filter.is_narrowed) = (true, true);
        self
    }

    /// Keeps the pairs among these blocks.
    pub fn among(self, blocks: &[u32]) -> Self {
        let mut view = self.clone().involving(&[]);
        view.filter.standings.fill(Standing::Hidden);
        blocks.iter().for_each(|&block| view.filter.standings[block as usize] = self.filter.standings[block as usize]);
        view
    }

    /// How many files of a role that is shown have inline tests that are not.
    pub fn files_with_hidden_tests(&self) -> usize {
        let (clones, roles) = (self.clones, &self.filter.roles);
        if roles.is_empty() || roles.contains(&Role::Test) {
            return 0;
        }
        let has_any = |&file: &usize| {
            let [(role, _), (_, tests)] = clones.lines_by_role(file);
            roles.contains(&role) && tests > 0
        };
        (0..clones.files.len()).filter(has_any).count()
    }

    /// Whether the roles leave no code of all that was read.
    pub fn has_set_all_aside(&self) -> bool {
        let (files, roles) = (0..self.clones.files.len(), &self.filter.roles);
        let has_code = |file: usize| self.clones.files[file].block_lines > 0;
        !roles.is_empty()
            && files.clone().any(has_code)
            && files.into_iter().all(|file| self.filter.lines_in(self.clones, file) == 0)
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
        consume: impl FnMut(T) -> Result<()> + Send,
    ) -> Result<()> {
        let fill = |pairs: &[Pair]| {
            let mut chunk = T::default();
            pairs.iter().for_each(|&pair| add(&mut chunk, pair));
            chunk
        };
        self.stream_chunks(fill, consume)
    }

    /// As [`Self::stream_pairs`], for a chunk that is made from all its pairs at once.
    pub fn stream_chunks<T: Send>(
        &self,
        fill: impl Fn(&[Pair]) -> T + Sync,
        consume: impl FnMut(T) -> Result<()> + Send,
    ) -> Result<()> {
        match &self.listed {
            Some(pairs) => pairs.chunks(1 << 12).map(fill).try_for_each(consume),
            None => self.clones.stream_chunks(&self.filter, fill, consume),
        }
    }

    /// Visits bundles that together hold each pair once, in no fixed order.
    pub fn for_each_bundle(&self, mut visit: impl FnMut(Bundle<'_>) + Send) -> Result<()> {
        let Some(pairs) = &self.listed else { return bundles::for_each(self.clones, &self.filter, visit) };
        pairs.iter().for_each(|pair| visit(Bundle::of(pair)));
        Ok(())
    }
}
