//! Dividing the pairs of many blocks into a few pieces, each of which is all pairs between two lists.

use foldhash::HashSet;

/// Up to this many pairs are quicker to split than to collect the keys of.
const FEW_PAIRS: usize = 256;

/// Divides the pairs among some blocks into pieces, by halving the blocks again and again.
pub fn for_each_two_halves(blocks: &mut [u32], visit: &mut impl FnMut(&mut [u32], &mut [u32])) {
    if blocks.len() > 1 {
        let (a, b) = blocks.split_at_mut(blocks.len() / 2);
        for_each_two_halves(a, visit);
        for_each_two_halves(b, visit);
        visit(a, b);
    }
}

/// Divides `a` × `b` into pieces whose two sides have one key (`true`) or no key in common (`false`).
pub fn split(
    a: &mut [u32],
    b: &mut [u32],
    key: &impl Fn(u32) -> u64,
    visit: &mut impl FnMut(&mut [u32], &mut [u32], bool),
) {
    if a.len() * b.len() <= FEW_PAIRS {
        return split_by_bits(a, b, key, visit);
    }
    // Blocks whose keys the other side lacks can go in one piece. Where most keys are unique, that is nearly all.
    let keys_of = |blocks: &[u32]| -> HashSet<u64> { blocks.iter().map(|&block| key(block)).collect() };
    let keys_of_b = keys_of(b);
    let (matched_a, unmatched_a) = partition(a, |block| keys_of_b.contains(&key(block)));
    if !unmatched_a.is_empty() {
        visit(unmatched_a, b, false);
    }
    if matched_a.is_empty() {
        return;
    }
    let keys_of_a = keys_of(matched_a);
    let (matched_b, unmatched_b) = partition(b, |block| keys_of_a.contains(&key(block)));
    if !unmatched_b.is_empty() {
        visit(matched_a, unmatched_b, false);
    }
    split_by_bits(matched_a, matched_b, key, visit);
}

/// Does what [`split`] does, by the highest bit in which the keys differ.
fn split_by_bits(
    a: &mut [u32],
    b: &mut [u32],
    key: &impl Fn(u32) -> u64,
    visit: &mut impl FnMut(&mut [u32], &mut [u32], bool),
) {
    if a.is_empty() || b.is_empty() {
        return;
    }
    let bounds = |blocks: &[u32]| {
        blocks.iter().map(|&block| key(block)).fold((u64::MAX, 0), |(low, high), key| (low.min(key), high.max(key)))
    };
    let ((low_a, high_a), (low_b, high_b)) = (bounds(a), bounds(b));
    if high_a < low_b || high_b < low_a {
        return visit(a, b, false);
    }
    let Some(bit) = (low_a.min(low_b) ^ high_a.max(high_b)).checked_ilog2() else { return visit(a, b, true) };
    let is_low = |block: u32| key(block) >> bit & 1 == 0;
    let ((low_a, high_a), (low_b, high_b)) = (partition(a, is_low), partition(b, is_low));
    for (a, b) in [(&mut *low_a, &mut *high_b), (&mut *high_a, &mut *low_b)] {
        if !a.is_empty() && !b.is_empty() {
            visit(a, b, false);
        }
    }
    split_by_bits(low_a, low_b, key, visit);
    split_by_bits(high_a, high_b, key, visit);
}

/// The blocks that pass, and the others.
pub fn partition(blocks: &mut [u32], passes: impl Fn(u32) -> bool) -> (&mut [u32], &mut [u32]) {
    let mut passed = 0;
    for index in 0..blocks.len() {
        if passes(blocks[index]) {
            blocks.swap(passed, index);
            passed += 1;
        }
    }
    blocks.split_at_mut(passed)
}
