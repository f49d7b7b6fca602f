//! A [`TrigramBag`] holds one shape's trigrams, to count exactly how many of them other shapes share.

use super::symbols::body_trigrams;
use crate::similarity::sparse_table::SparseTable;

/// Three numbers this wide fit one key.
const NUMBER_BITS: u32 = 21;

/// The bag of one shape. Shapes come with their symbols numbered as that one's are, and 0 for those that it lacks.
#[derive(Default)]
pub struct TrigramBag {
    size: u32,
    /// Numbers the first two symbols of each trigram, if the shape has too many symbols for three to fit a key.
    bigrams: Option<SparseTable>,
    trigrams: SparseTable,
    /// By a trigram's number.
    counts: Vec<u32>,
    unmatched: Vec<u32>,
}

/// Each trigram of a body in numbers, and 1 if it is in the bag.
fn numbered_trigrams(shape: &[u32], numbered: &[u32]) -> impl Iterator<Item = ([u64; 3], u32)> {
    let trigrams = body_trigrams(shape);
    let body = &numbered[numbered.len().saturating_sub(trigrams.len() + 2)..];
    body.array_windows().zip(trigrams).map(|(numbers, (_, is_in_bag))| (numbers.map(u64::from), is_in_bag.into()))
}

#[inline(always)]
fn key([a, b, c]: [u64; 3], bigram: Option<impl FnOnce(u64) -> u32>) -> u64 {
    bigram.map_or((a << NUMBER_BITS | b) << NUMBER_BITS | c, |number| u64::from(number(a << 32 | b)) << 32 | c)
}

impl TrigramBag {
    /// Makes this the bag of `shape`, which has this many different `symbols`, reusing its buffers.
    pub fn prepare(&mut self, shape: &[u32], numbered: &[u32], symbols: usize) {
        self.bigrams = (symbols >> NUMBER_BITS > 0).then(SparseTable::default);
        self.trigrams.clear();
        self.counts.clear();
        self.counts.resize(shape.len() + 1, 0);
        self.size = 0;
        for (trigram, in_bag) in numbered_trigrams(shape, numbered) {
            let key = key(trigram, self.bigrams.as_mut().map(|bigrams| |bigram| bigrams.add(bigram)));
            self.counts[self.trigrams.add(key) as usize] += in_bag;
            self.size += in_bag;
        }
        self.counts.truncate(self.trigrams.count() + 1);
    }

    pub fn size(&self) -> u32 {
        self.size
    }

    /// Whether the bag of another shape shares at least `required` trigrams with this one. That is at least 1.
    pub fn shares(&mut self, other: &[u32], numbered: &[u32], required: u32) -> bool {
        self.unmatched.clone_from(&self.counts);
        let mut shared = 0;
        numbered_trigrams(other, numbered).any(|(trigram, in_bag)| {
            let key = key(trigram, self.bigrams.as_ref().map(|bigrams| |bigram| bigrams.get(bigram)));
            let left = &mut self.unmatched[self.trigrams.get(key) as usize];
            let taken = in_bag.min(*left);
            *left -= taken;
            shared += taken;
            shared >= required
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_repeats_once_each_with_either_kind_of_key() {
        // Odd symbols are names. The shapes share 5 7 5 twice and 7 5 7 once.
        let (a, b) = ([5, 7, 5, 7, 5], [5, 7, 5, 7, 5, 7, 5, 9]);
        let number =
            |shape: &[u32]| shape.iter().map(|symbol| [1, 2, 0][(symbol - 5) as usize / 2]).collect::<Vec<_>>();
        for symbols in [2, 1 << NUMBER_BITS] {
            let mut bag = TrigramBag::default();
            bag.prepare(&a, &number(&a), symbols);
            assert_eq!([3, 4].map(|required| bag.shares(&b, &number(&b), required)), [true, false]);
        }
    }
}
