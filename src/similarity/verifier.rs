//! A [`Verifier`] applies a rule's definition to two contents.

use super::overlap::overlap_at_least;
use super::sparse_table::SparseTable;
use super::subsequence::{Pattern, TooLong, WIDEST_BAND};
use super::trigram_bag::TrigramBag;
use super::{Match, Rule, shape};

/// Decides candidate pairs. It is fastest when pairs with the same first content come one after another.
pub struct Verifier {
    rule: Rule,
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

impl Verifier {
    pub fn new(rule: Rule) -> Self {
        let (symbols, pattern, trigrams, numbered) = Default::default();
        Self { rule, prepared: Vec::new(), symbols, pattern, trigrams, has_trigrams: false, numbered }
    }

    /// The whole overlap, or the longest common subsequence of shapes, if `a` and `b` are clones. Neither is empty.
    pub fn shared(&mut self, a: &[u32], b: &[u32]) -> Result<Option<u32>, TooLong> {
        let required = self.rule.required(a.len() as u32, b.len() as u32);
        match self.rule.mode {
            Match::Tokens => Ok(overlap_at_least(a, b, required)),
            Match::Shape if a == b => Ok(Some(a.len() as u32)),
            Match::Shape => self.shared_shape(a, b, required),
        }
    }

    /// The first condition of the definition that two contents fail, in words; `None` if they are clones.
    pub fn shortfall(&mut self, a: &[u32], b: &[u32]) -> Option<String> {
        if self.shared(a, b).is_ok_and(|shared| shared.is_some()) {
            return None;
        }
        let required = self.rule.required(a.len() as u32, b.len() as u32);
        if self.rule.mode == Match::Tokens {
            let shared = overlap_at_least(a, b, 0).unwrap_or(0);
            return Some(format!("bags of {} and {} share {shared} tokens; {required} are needed", a.len(), b.len()));
        }
        let common = self.common_length(a, b, 0).ok().flatten().unwrap_or(0);
        let lengths = format!("shapes of {} and {} have {common} in common", a.len(), b.len());
        Some(if common < required {
            format!("{lengths}; {required} are needed")
        } else if !self.exceeds_an_idiom(a, b, common) {
            format!("{lengths}, and share too few calls and names for that")
        } else {
            format!("{lengths}, but share under {} of their trigrams", self.rule.floor)
        })
    }

    fn shared_shape(&mut self, a: &[u32], b: &[u32], required: u32) -> Result<Option<u32>, TooLong> {
        match self.common_length(a, b, required) {
            Ok(common) => {
                Ok(common.filter(|&common| self.exceeds_an_idiom(a, b, common) && self.meets_the_floor(a, b)))
            }
            Err(TooLong) if !self.meets_the_floor(a, b) => Ok(None),
            Err(TooLong) => Err(TooLong),
        }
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
        self.pattern.common_length(
            numbered_b,
            required,
            if self.rule.has_length_limit { usize::MAX } else { WIDEST_BAND },
        )
    }

    /// This and the next are for the shapes that [`Self::common_length`] last compared.
    fn exceeds_an_idiom(&self, a: &[u32], b: &[u32], common: u32) -> bool {
        shape::exceeds_an_idiom(a, b, common, |&symbol| self.symbols.get(symbol.into()) != 0)
    }

    fn meets_the_floor(&mut self, a: &[u32], b: &[u32]) -> bool {
        if !std::mem::replace(&mut self.has_trigrams, true) {
            self.trigrams.prepare(a, &self.numbered[0], self.symbols.count());
        }
        let size = shape::trigrams(b).count() as u32;
        self.trigrams.shares(b, &self.numbered[1], self.rule.required_keys(self.trigrams.size(), size).max(1))
    }
}
