//! A [`Tallier`] counts what two contents have in common, in one pass over the second and with no alignment.

use super::element::{CLASSES, Class, FIRST, class, header_words, is_in, is_named, symbol, word_set};
use crate::similarity::sparse_table::SparseTable;

/// Runs of symbols are told apart by this many bits of their hashes.
const RUN_BITS: u32 = u16::BITS;
const BLANKED: [Class; 3] = [Class::Variable, Class::Value, Class::Text];
/// A table has this many items, and they are this share of its tokens.
pub const TABLE_ITEMS: u32 = 16;
const TABLE_SHARE: u32 = 4;

/// The sizes of two sets, and of their intersection.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Overlap {
    pub sizes: [u32; 2],
    pub shared: u32,
}

impl Overlap {
    pub fn of_bits([a, b]: [u128; 2]) -> Self {
        Self { sizes: [a, b].map(u128::count_ones), shared: (a & b).count_ones() }
    }
}

/// The tokens of one class, on each side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ClassTally {
    pub distinct: Overlap,
    pub tokens: [u32; 2],
    /// The tokens whose text the other side has too.
    pub found: [u32; 2],
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub lengths: [u32; 2],
    /// The words of the functions' own names.
    pub name_words: Overlap,
    pub classes: [ClassTally; CLASSES],
    /// The first and last words of names and variables.
    pub words: Overlap,
    /// Runs of four symbols of the shapes.
    pub runs: Overlap,
    /// The symbols that are equal from the start on.
    pub equal_start: u32,
    /// These three need the layout of the bodies. Until that is known, the main paths are the bodies, every statement is
    /// aligned and no call is swapped.
    pub main_lengths: [u32; 2],
    pub statements: Overlap,
    pub swaps: Swaps,
}

/// The calls that stand against one that does something else.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Swaps {
    pub swapped: u32,
    /// The different calls of the body that has fewer.
    pub calls: u32,
}

impl Tally {
    /// Some classes taken together.
    #[inline(always)]
    pub fn of(&self, classes: &[Class]) -> ClassTally {
        let add = |[a, b]: [u32; 2], [c, d]: [u32; 2]| [a + c, b + d];
        classes.iter().map(|&class| &self.classes[class as usize]).fold(ClassTally::default(), |sum, next| ClassTally {
            distinct: Overlap {
                sizes: add(sum.distinct.sizes, next.distinct.sizes),
                shared: sum.distinct.shared + next.distinct.shared,
            },
            tokens: add(sum.tokens, next.tokens),
            found: add(sum.found, next.found),
        })
    }

    /// No common subsequence of the shapes is longer.
    pub fn most_in_common(&self) -> u32 {
        let least = |[a, b]: [u32; 2]| a.min(b);
        let blanked = least(self.of(&[Class::Variable]).tokens) + least(self.of(&[Class::Value, Class::Text]).tokens);
        let kept = (0..).zip(&self.classes).filter(|(class, _)| !is_in(class << 28, &BLANKED));
        1 + blanked + kept.map(|(_, class)| least(class.found)).sum::<u32>()
    }
}

/// For each symbol, a hash of the run of `N` that ends with it.
pub fn run_hashes<const N: u32>(symbols: impl Iterator<Item = u32>) -> impl Iterator<Item = u16> {
    // Each symbol leaves a few bits, which the next ones push out.
    let bits = u64::BITS / N;
    let mut run = 0u64;
    symbols.map(move |symbol| {
        run = run << bits | u64::from(symbol.wrapping_mul(0x9e37_79b1) >> (32 - bits));
        let hash = (run << (u64::BITS % N)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (hash >> (u64::BITS - RUN_BITS)) as u16
    })
}

/// Two sets of hashes. Emptying one only moves its stamp on.
struct StampedSets {
    slots: Box<[[u16; 2]; 1 << RUN_BITS]>,
    stamps: [u16; 2],
}

impl Default for StampedSets {
    fn default() -> Self {
        Self { slots: vec![[0; 2]; 1 << RUN_BITS].try_into().expect("it has that length"), stamps: [1; 2] }
    }
}

impl StampedSets {
    /// Makes one side the set of the runs of `N` symbols. Gives its size, and how many of them the other side has.
    fn fill<const N: u32>(&mut self, side: usize, symbols: impl Iterator<Item = u32>) -> [u32; 2] {
        if self.stamps[side] == u16::MAX {
            self.slots.iter_mut().for_each(|slot| slot[side] = 0);
            self.stamps[side] = 0;
        }
        self.stamps[side] += 1;
        let (mut size, mut shared) = (0, 0);
        for hash in run_hashes::<N>(symbols) {
            let slot = &mut self.slots[usize::from(hash)];
            let is_new = std::mem::replace(&mut slot[side], self.stamps[side]) != self.stamps[side];
            size += u32::from(is_new);
            shared += u32::from(is_new & (slot[1 - side] == self.stamps[1 - side]));
        }
        [size, shared]
    }
}

/// Keeps what it has worked out about the first content.
#[derive(Default)]
pub struct Tallier {
    content: Vec<u32>,
    first: Tally,
    words: u128,
    name_words: u128,
    /// Numbers the first content's elements, and by number how often it has each.
    elements: SparseTable,
    counts: Vec<u32>,
    runs: StampedSets,
    data: StampedSets,
    /// The two bodies, each symbol as a number from 1, or 0 where the first body lacks it.
    pub shapes: [Vec<u32>; 2],
}

pub fn words_in(body: &[u32]) -> u128 {
    let has_words = |element: u32| is_named(element) | is_in(element, &[Class::Variable]);
    body.iter().fold(0, |words, &element| words | if has_words(element) { word_set(element) } else { 0 })
}

/// The symbol of an element that has this number. Variables and literals come first.
fn numbered(element: u32, number: u32) -> u32 {
    let blanked = 1 + u32::from(is_in(element, &[Class::Variable]));
    std::hint::select_unpredictable(is_in(element, &BLANKED), blanked, number + 2 * number.min(1))
}

impl Tallier {
    /// Makes a content the first. True if it already was.
    pub fn start_from(&mut self, content: &[u32]) -> bool {
        if self.content == content {
            return true;
        }
        content.clone_into(&mut self.content);
        let (mut first, body) = (Tally::default(), &content[1..]);
        self.elements.clear();
        self.counts.clear();
        self.counts.resize(content.len(), 0);
        self.shapes[0].clear();
        self.shapes[0].extend(body.iter().map(|&element| {
            let number = self.elements.add((element & !FIRST).into());
            self.counts[number as usize] += 1;
            first.classes[class(element)].tokens[0] += 1;
            first.classes[class(element)].distinct.sizes[0] += u32::from(element & FIRST != 0);
            numbered(element, number)
        }));
        first.lengths[0] = content.len() as u32;
        self.words = words_in(body);
        self.name_words = header_words(content[0]);
        first.runs.sizes[0] = self.runs.fill::<4>(0, body.iter().copied().map(symbol))[0];
        self.first = first;
        false
    }

    /// The highest number in [`Self::shapes`].
    pub fn symbols(&self) -> usize {
        self.elements.count() + 2
    }

    /// Compares the first content with another. Swapping the two only swaps the sides.
    pub fn tally(&mut self, content: &[u32]) -> Tally {
        let mut tally = self.count_tokens(content);
        self.count_the_rest(content, &mut tally);
        tally
    }

    /// The same, unless their tokens already show that they have less than `required` in common. Most candidates end here.
    pub fn tally_if_it_can_share(&mut self, content: &[u32], required: u32) -> Option<Tally> {
        let mut tally = self.count_tokens(content);
        if tally.most_in_common() < required {
            return None;
        }
        self.count_the_rest(content, &mut tally);
        Some(tally)
    }

    fn count_tokens(&mut self, content: &[u32]) -> Tally {
        let (mut tally, body) = (self.first.clone(), &content[1..]);
        let shape = &mut self.shapes[1];
        shape.clear();
        shape.extend(body.iter().map(|&element| {
            let number = self.elements.get((element & !FIRST).into());
            let (in_first, is_first) = (self.counts[number as usize], u32::from(element & FIRST != 0));
            let class = &mut tally.classes[class(element)];
            class.tokens[1] += 1;
            class.distinct.sizes[1] += is_first;
            class.distinct.shared += is_first.min(in_first);
            class.found[0] += is_first * in_first;
            class.found[1] += in_first.min(1);
            numbered(element, number)
        }));
        tally
    }

    fn count_the_rest(&mut self, content: &[u32], tally: &mut Tally) {
        let body = &content[1..];
        let [first_shape, shape] = &self.shapes;
        tally.lengths[1] = content.len() as u32;
        tally.main_lengths = tally.lengths;
        tally.statements = Overlap { sizes: [1; 2], shared: 1 };
        tally.name_words = Overlap::of_bits([self.name_words, header_words(content[0])]);
        tally.equal_start = first_shape.iter().zip(shape).take_while(|(a, b)| a == b).count() as u32;
        tally.words = Overlap::of_bits([self.words, words_in(body)]);
        [tally.runs.sizes[1], tally.runs.shared] = self.runs.fill::<4>(1, body.iter().copied().map(symbol));
    }

    /// Whether the first content and this one are tables that share under a third of their runs of six items.
    /// Equal items in a row count as one item, so long stretches of zeros make no two tables alike.
    pub fn holds_other_data(&mut self, tally: &Tally, content: &[u32]) -> bool {
        let items = tally.of(&[Class::Item]).tokens;
        if (0..2).any(|side| items[side] < TABLE_ITEMS.max(tally.lengths[side] / TABLE_SHARE)) {
            return false;
        }
        let [[size_a, _], [size_b, shared]] = [(0, &self.content[1..]), (1, &content[1..])].map(|(side, body)| {
            let items: Vec<u32> =
                body.iter().filter(|&&item| is_in(item, &[Class::Item])).map(|&item| symbol(item)).collect();
            self.data.fill::<6>(side, items.chunk_by(u32::eq).map(|equal| equal[0].wrapping_add(equal.len() as u32)))
        });
        3 * shared < size_a.max(size_b)
    }
}
