//! A shape's symbols, and the trigrams of them that make up its bag.

use crate::similarity::Threshold;

pub const LITERAL: u32 = 0;
/// Stands for the last token of a function's header.
pub const HEADER_END: u32 = 1;
pub const VARIABLE: u32 = 2;
/// `(`, which tells a called name.
pub const OPEN_PAREN: u32 = 4;
/// Shapes that are less alike than this must also share so many different calls, or else names.
const CLOSE: Threshold = Threshold::percent(85);
const SHARED_CALLS: usize = 4;
const SHARED_NAMES: usize = 10;
/// After this many symbols without a name, structure is all there is to go by.
const NAMELESS_STRETCH: u32 = 12;

/// The symbol of a token that stays. Its lowest bit says whether it is a name.
pub fn symbol(rank: u32, is_name: bool) -> u32 {
    (rank + 3) << 1 | u32::from(is_name)
}

/// What follows the header. Functions that implement one interface share their header without being clones.
fn body(shape: &[u32]) -> &[u32] {
    shape.iter().position(|&symbol| symbol == HEADER_END).map_or(shape, |end| &shape[end + 1..])
}

/// Whether shapes with this common subsequence have more in common than an idiom, such as lock, call, unlock.
/// `is_in_a` says quickly whether `a` has a symbol at all.
pub(super) fn exceeds_an_idiom(a: &[u32], b: &[u32], common: u32, is_in_a: impl Fn(&u32) -> bool) -> bool {
    if common >= CLOSE.of(a.len().max(b.len()) as u32) {
        return true;
    }
    let (a, b) = (body(a), body(b));
    share::<SHARED_NAMES>(names(b).filter(&is_in_a), names(a))
        || share::<SHARED_CALLS>(called_names(b).filter(&is_in_a), called_names(a))
}

fn names(symbols: &[u32]) -> impl Iterator<Item = u32> + Clone {
    symbols.iter().copied().filter(|symbol| symbol & 1 == 1)
}

fn called_names(symbols: &[u32]) -> impl Iterator<Item = u32> + Clone {
    symbols.array_windows().filter(|&&[name, next]| name & 1 == 1 && next == OPEN_PAREN).map(|&[name, _]| name)
}

/// Whether at least `N` different symbols are in both. Alike shapes soon show them, so searching beats building a set.
fn share<const N: usize>(mut a: impl Iterator<Item = u32>, b: impl Iterator<Item = u32> + Clone) -> bool {
    let (mut shared, mut count, mut misses) = ([LITERAL; N], 0, 0);
    let mut all_of_b: Option<foldhash::HashSet<u32>> = None;
    a.any(|symbol| {
        if shared.contains(&symbol) {
            return false;
        }
        if all_of_b.as_ref().map_or_else(|| b.clone().any(|other| other == symbol), |all| all.contains(&symbol)) {
            shared[count] = symbol;
            count += 1;
        } else {
            misses += 1;
            // Searching on would take the square of the length.
            if misses == 32 {
                all_of_b = Some(b.clone().collect());
            }
        }
        count == N
    })
}

/// Each trigram of a shape's body, and whether it is in the bag: it holds a name, or it ends a nameless stretch.
pub(super) fn body_trigrams(shape: &[u32]) -> impl ExactSizeIterator<Item = ([u32; 3], bool)> {
    let body = body(shape);
    // A bit for each of the latest symbols that is a name. The first stands for the header, which no stretch enters.
    let mut names = body.iter().take(2).fold(1, |names, symbol| names << 1 | (symbol & 1));
    body.array_windows().map(move |&[a, b, c]| {
        names = names << 1 | (c & 1);
        ([a, b, c], (names & 0b111 != 0) | (names.trailing_zeros() >= NAMELESS_STRETCH))
    })
}

/// The trigrams in a shape's bag, in order.
pub(super) fn trigrams(shape: &[u32]) -> impl Iterator<Item = [u32; 3]> {
    body_trigrams(shape).filter_map(|(trigram, is_in_bag)| is_in_bag.then_some(trigram))
}
