//! A [`ShapeTest`] applies the three conditions of the definition to two shapes.

use super::symbols::{exceeds_an_idiom, trigrams};
use super::trigram_bag::TrigramBag;
use crate::similarity::Threshold;
use crate::similarity::mode::{ModeOptions, PairTest};
use crate::similarity::sparse_table::SparseTable;
use crate::similarity::subsequence::{Pattern, TooLong, widest_band};

pub struct ShapeTest {
    floor: Threshold,
    widest_band: usize,
    /// The shape that the next three were made from.
    prepared: Vec<u32>,
    symbols: SparseTable,
    pattern: Pattern,
    /// Made only once a pair gets as far as needing it.
    trigrams: TrigramBag,
    has_trigrams: bool,
    /// That shape and the other, in the numbers of `symbols`.
    numbered: [Vec<u32>; 2],
}

impl PairTest for ShapeTest {
    fn shared(&mut self, a: &[u32], b: &[u32], required: u32) -> Result<Option<u32>, String> {
        if a == b {
            return Ok(Some(a.len() as u32));
        }
        match self.common_length(a, b, required) {
            Ok(common) => {
                Ok(common.filter(|&common| self.exceeds_an_idiom(a, b, common) && self.meets_the_floor(a, b)))
            }
            Err(limit) if self.meets_the_floor(a, b) => Err(limit.to_string()),
            Err(TooLong) => Ok(None),
        }
    }

    fn shortfall(&mut self, a: &[u32], b: &[u32], required: u32) -> String {
        let common = self.common_length(a, b, 0).ok().flatten().unwrap_or(0);
        let lengths = format!("shapes of {} and {} have {common} in common", a.len(), b.len());
        if common < required {
            format!("{lengths}; {required} are needed")
        } else if !self.exceeds_an_idiom(a, b, common) {
            format!("{lengths}, and share too few calls and names for that")
        } else {
            format!("{lengths}, but share under {} of their trigrams", self.floor)
        }
    }
}

impl ShapeTest {
    pub fn new(&ModeOptions { floor, has_length_limit, .. }: &ModeOptions) -> Self {
        let widest_band = widest_band(has_length_limit);
        let (prepared, symbols, pattern, trigrams, has_trigrams, numbered) = Default::default();
        Self { floor, widest_band, prepared, symbols, pattern, trigrams, has_trigrams, numbered }
    }

    fn common_length(&mut self, a: &[u32], b: &[u32], required: u32) -> Result<Option<u32>, TooLong> {
        let [numbered_a, numbered_b] = &mut self.numbered;
        if self.prepared != a {
            a.clone_into(&mut self.prepared);
            self.symbols.clear();
            numbered_a.clear();
            numbered_a.extend(a.iter().map(|&symbol| self.symbols.add(symbol.into())));
            self.pattern.prepare(numbered_a, self.symbols.count());
            self.has_trigrams = false;
        }
        numbered_b.clear();
        numbered_b.extend(b.iter().map(|&symbol| self.symbols.get(symbol.into())));
        self.pattern.common_length(numbered_b, required, self.widest_band)
    }

    /// This and the next are for the shapes that [`Self::common_length`] last compared.
    fn exceeds_an_idiom(&self, a: &[u32], b: &[u32], common: u32) -> bool {
        exceeds_an_idiom(a, b, common, |&symbol| self.symbols.get(symbol.into()) != 0)
    }

    fn meets_the_floor(&mut self, a: &[u32], b: &[u32]) -> bool {
        if !std::mem::replace(&mut self.has_trigrams, true) {
            self.trigrams.prepare(a, &self.numbered[0], self.symbols.count());
        }
        let larger = self.trigrams.size().max(trigrams(b).count() as u32);
        self.trigrams.shares(b, &self.numbered[1], self.floor.of(larger).max(1))
    }
}
