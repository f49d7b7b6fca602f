//! Finding the places where equal runs may be, in time near-linear in their number.

use super::{Sequence, Statement};

/// If a window stands in more places than this, it is *crowded*, and each place is compared with the first alone.
pub const MOST_PLACES_COMPARED: usize = 16;

/// A statement's start, with the hash of the window of tokens from there. They sort by hash, and then by place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Anchor {
    pub key: u64,
    pub file: u32,
    pub token: u32,
}

/// One side of a seed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Foothold {
    pub file: u32,
    pub token: u32,
    /// The tokens that it may grow over: those between the same window's neighbouring anchors in the file. Without this
    /// limit, n copies in a row would be n runs of length n.
    pub low: u32,
    pub high: u32,
}

/// Two anchors with one hash. The first is the earlier, or the one from the older corpus.
pub type Seed = [Foothold; 2];

/// Appends a file's anchors, in order. The hash is part of the format.
pub fn add_anchors(sequence: Sequence<'_>, file: u32, window: u32, anchors: &mut Vec<Anchor>) {
    const BASE: u64 = 0x9e37_79b9_7f4a_7c15;
    // The hash of any stretch follows from those of the two prefixes that end at its ends.
    let mut prefixes = Vec::with_capacity(sequence.rows.len() + 1);
    let mut prefix = 0u64;
    prefixes.push(prefix);
    prefixes.extend(sequence.rows.iter().map(|&row| {
        prefix = prefix.wrapping_mul(BASE).wrapping_add(sequence.symbols[row as usize]);
        prefix
    }));
    let (power, mut next_noise, mut found) = (BASE.wrapping_pow(window), sequence.len(), Vec::new());
    for statement in sequence.statements.iter().rev() {
        let token = statement.first_token;
        if statement.is(Statement::NOISE) {
            next_noise = token;
        } else if next_noise - token >= window {
            let hash = prefixes[(token + window) as usize].wrapping_sub(prefixes[token as usize].wrapping_mul(power));
            found.push(Anchor { key: (hash ^ hash >> 32).wrapping_mul(BASE), file, token });
        }
    }
    found.reverse();

    // A window that overlaps an equal one lies in a repetitive list.
    let mut is_repetitive = vec![false; found.len()];
    for (index, anchor) in found.iter().enumerate() {
        let mut overlapping = found[index + 1..].iter().take_while(|later| later.token - anchor.token < window);
        if let Some(offset) = overlapping.position(|later| later.key == anchor.key) {
            (is_repetitive[index], is_repetitive[index + 1 + offset]) = (true, true);
        }
    }
    anchors.extend(
        found.into_iter().zip(is_repetitive).filter_map(|(anchor, is_repetitive)| (!is_repetitive).then_some(anchor)),
    );
}

/// The foothold of one of the sorted anchors of one window.
pub fn foothold(equal: &[Anchor], index: usize, window: u32) -> Foothold {
    let Anchor { file, token, .. } = equal[index];
    let in_file = |index: usize| equal.get(index).filter(|other| other.file == file);
    let low = in_file(index.wrapping_sub(1)).map_or(0, |previous| previous.token + window);
    Foothold { file, token, low, high: in_file(index + 1).map_or(u32::MAX, |next| next.token) }
}

/// How many of the places of one window the later ones are compared with.
fn compared(places: usize) -> usize {
    if places > MOST_PLACES_COMPARED { 1 } else { places }
}

/// The seeds among sorted anchors.
pub fn seeds_among(anchors: &[Anchor], window: u32, mut emit: impl FnMut(Seed)) {
    for equal in anchors.chunk_by(|a, b| a.key == b.key) {
        for later in 1..equal.len() {
            for earlier in 0..later.min(compared(equal.len())) {
                emit([foothold(equal, earlier, window), foothold(equal, later, window)]);
            }
        }
    }
}

/// The seeds between the sorted anchors of two corpora.
pub fn seeds_across(older: &[Anchor], newer: &[Anchor], window: u32, mut emit: impl FnMut(Seed)) {
    let mut older = older;
    for new in newer.chunk_by(|a, b| a.key == b.key) {
        older = &older[older.partition_point(|anchor| anchor.key < new[0].key)..];
        let old = &older[..older.iter().take_while(|anchor| anchor.key == new[0].key).count()];
        for earlier in 0..compared(old.len()) {
            (0..new.len()).for_each(|later| emit([foothold(old, earlier, window), foothold(new, later, window)]));
        }
    }
}
