//! A [`Verifier`] decides candidate pairs. `verify`, `search` and the editor all go through it.

use std::sync::OnceLock;

use super::keys::HashKeys;
use super::mode::PairTest;
use super::sketch::Sketch;
use super::{Contents, Rule};

/// Where the contents of one side of the candidates are.
pub trait ContentSource {
    /// A content, and somewhere to keep its sketch if it may be asked for many times.
    fn get(&self, id: u32) -> Option<(&[u32], Option<&OnceLock<Sketch>>)>;
}

/// Here an id is a row.
impl ContentSource for Contents {
    fn get(&self, row: u32) -> Option<(&[u32], Option<&OnceLock<Sketch>>)> {
        self.ids().get(row as usize).map(|_| (self.get(row as usize), None))
    }
}

pub struct ContentsById {
    contents: Contents,
    rows: foldhash::HashMap<u32, u32>,
    /// By row, for a mode with hashed keys.
    sketches: Vec<OnceLock<Sketch>>,
}

impl ContentsById {
    pub fn new(contents: Contents, rule: &Rule) -> Self {
        let sketched = rule.mode.hash_keys().map_or(0, |_| contents.ids().len());
        let rows = contents.ids().iter().copied().zip(0..).collect();
        Self { rows, sketches: (0..sketched).map(|_| OnceLock::new()).collect(), contents }
    }

    /// Roughly what it takes for each element of a content.
    pub fn bytes_per_element(rule: &Rule) -> u64 {
        if rule.mode.hash_keys().is_some() { 7 } else { 5 }
    }
}

impl ContentSource for ContentsById {
    fn get(&self, id: u32) -> Option<(&[u32], Option<&OnceLock<Sketch>>)> {
        let row = *self.rows.get(&id)? as usize;
        Some((self.contents.get(row), self.sketches.get(row)))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct VerifiedPair {
    pub a: u32,
    pub b: u32,
    /// What the mode found them to have in common.
    pub shared: u32,
    pub lengths: [u32; 2],
    /// 0 in a mode that gives none.
    pub score: u8,
}

/// Why a candidate could not be decided.
pub enum Undecided {
    UnknownBlock,
    OverLimit { ids: [u32; 2], longer: u32, limit: String },
}

pub struct Verifier {
    rule: Rule,
    test: Box<dyn PairTest>,
    hash_keys: Option<HashKeys>,
    keys: Vec<u32>,
}

impl Verifier {
    pub fn new(rule: Rule) -> Self {
        Self { rule, test: rule.mode.pair_test(&rule.options), hash_keys: rule.mode.hash_keys(), keys: Vec::new() }
    }

    /// The candidates that are clones. It is fastest when those with the same first id come one after another.
    pub fn verify<'a>(
        &'a mut self,
        candidates: impl IntoIterator<Item = (u32, u32)> + 'a,
        [first, second]: [&'a impl ContentSource; 2],
    ) -> impl Iterator<Item = Result<VerifiedPair, Undecided>> {
        candidates.into_iter().filter_map(move |(a, b)| {
            let Some(((content_a, sketch_a), (content_b, sketch_b))) = first.get(a).zip(second.get(b)) else {
                return Some(Err(Undecided::UnknownBlock));
            };
            if let (Some(hash_keys), Some(sketch_a), Some(sketch_b)) = (self.hash_keys, sketch_a, sketch_b) {
                let mut sketch = |content: &[u32]| {
                    hash_keys(content, &mut self.keys);
                    Sketch::of(&self.keys, content.len())
                };
                let sketch_a = sketch_a.get_or_init(|| sketch(content_a));
                if !sketch_a.allows(sketch_b.get_or_init(|| sketch(content_b)), &self.rule) {
                    return None;
                }
            }
            let lengths = [content_a.len() as u32, content_b.len() as u32];
            match self.test.shared(content_a, content_b, self.rule.required(lengths)) {
                Ok(shared) => shared.map(|shared| Ok(VerifiedPair { a, b, shared, lengths, score: self.test.score() })),
                Err(limit) => {
                    Some(Err(Undecided::OverLimit { ids: [a, b], longer: lengths[0].max(lengths[1]), limit }))
                }
            }
        })
    }

    /// Lines that show how the score of two contents comes about, if the mode gives one.
    pub fn evidence(&mut self, a: &[u32], b: &[u32]) -> Vec<String> {
        self.test.evidence(a, b)
    }

    /// The first condition of the definition that two contents fail, in words; `None` if they are clones.
    pub fn shortfall(&mut self, a: &[u32], b: &[u32]) -> Option<String> {
        let required = self.rule.required([a.len() as u32, b.len() as u32]);
        let shared = self.test.shared(a, b, required);
        shared.map_or_else(Some, |shared| shared.is_none().then(|| self.test.shortfall(a, b, required)))
    }
}
