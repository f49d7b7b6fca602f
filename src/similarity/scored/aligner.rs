//! An [`Aligner`] compares the [layouts](super::layout) of two bodies. It keeps what it has worked out about the first.

use std::ops::Range;

use super::layout;
use super::tally::{Overlap, Swaps, Tally};
use crate::similarity::sparse_table::SparseTable;
use crate::similarity::subsequence::{Pattern, TooLong, widest_band};

#[derive(Default)]
pub struct Aligner {
    paths: [Vec<Range<usize>>; 2],
    /// The first body's main path, once a pair needs it.
    main_pattern: Pattern,
    has_main_pattern: bool,
    /// The first body's statements and calls, likewise.
    statement_numbers: SparseTable,
    statement_pattern: Pattern,
    statement_count: u32,
    calls: [Vec<u32>; 2],
    has_statements: bool,
    scratch: Vec<u32>,
}

impl Aligner {
    /// Makes a content the first.
    pub fn start_from(&mut self, content: &[u32]) {
        layout::main_path(&content[1..], &mut self.paths[0]);
        self.has_main_pattern = false;
        self.has_statements = false;
    }

    /// Makes a content the second, and gives the lengths of the two main paths.
    pub fn main_lengths(&mut self, content: &[u32]) -> [u32; 2] {
        layout::main_path(&content[1..], &mut self.paths[1]);
        self.paths.each_ref().map(|path| layout::path_length(path))
    }

    /// What the main paths have in common, if that is at least `needed`. `shapes` are those of the whole bodies, and have
    /// numbers up to `symbols`.
    pub fn main_common(
        &mut self,
        shapes: &[Vec<u32>; 2],
        symbols: usize,
        needed: u32,
        widest_band: usize,
    ) -> Result<Option<u32>, TooLong> {
        if !std::mem::replace(&mut self.has_main_pattern, true) {
            self.gather_main_path(shapes, 0);
            self.main_pattern.prepare(&self.scratch, symbols);
        }
        self.gather_main_path(shapes, 1);
        let common = self.main_pattern.common_length(&self.scratch, needed.saturating_sub(1), widest_band)?;
        Ok(common.map(|common| common + 1))
    }

    fn gather_main_path(&mut self, shapes: &[Vec<u32>; 2], side: usize) {
        self.scratch.clear();
        for stretch in &self.paths[side] {
            self.scratch.extend(&shapes[side][stretch.clone()]);
        }
    }

    /// Puts the true statements and swaps of two contents in their tally, which until now has hoped for the best.
    pub fn complete(&mut self, first: &[u32], second: &[u32], tally: &mut Tally) {
        if !std::mem::replace(&mut self.has_statements, true) {
            self.statement_numbers.clear();
            self.scratch.clear();
            layout::for_each_statement(&first[1..], |hash| self.scratch.push(self.statement_numbers.add(hash)));
            self.statement_pattern.prepare(&self.scratch, self.statement_numbers.count());
            self.statement_count = self.scratch.len() as u32;
            layout::calls(&first[1..], &mut self.calls[0]);
        }
        self.scratch.clear();
        layout::for_each_statement(&second[1..], |hash| self.scratch.push(self.statement_numbers.get(hash)));
        // Bodies get here only once their tokens were aligned, and statements are fewer, so this needs no limit.
        let shared = self.statement_pattern.common_length(&self.scratch, 0, widest_band(true)).ok().flatten();
        tally.statements =
            Overlap { sizes: [self.statement_count, self.scratch.len() as u32], shared: shared.unwrap_or(0) };

        layout::calls(&second[1..], &mut self.calls[1]);
        let [one, other] = &self.calls;
        tally.swaps = Swaps { swapped: layout::swapped_calls(one, other), calls: one.len().min(other.len()) as u32 };
    }
}
