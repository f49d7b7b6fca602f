//! Finding the places where equal runs may be, in time near-linear in their number.

use super::{Sequence, Statement, Windows};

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

const BASE: u64 = 0x9e37_79b9_7f4a_7c15;

/// Appends a file's anchors, those of each length in order. The hash is part of the format.
pub fn add_anchors(sequence: Sequence<'_>, file: u32, windows: Windows, anchors: &mut Vec<Anchor>) {
    // The hash of any stretch follows from those of the two prefixes that end at its ends.
    let mut prefixes = Vec::with_capacity(sequence.rows.len() + 1);
    let mut prefix = 0u64;
    prefixes.push(prefix);
    prefixes.extend(sequence.rows.iter().map(|&row| {
        prefix = prefix.wrapping_mul(BASE).wrapping_add(sequence.symbols[row as usize]);
        prefix
    }));
    for length in windows.lengths() {
        let power = BASE.wrapping_pow(length);
        let mut next_noise = sequence.len();
        let mut found = Vec::new();
        for statement in sequence.statements.iter().rev() {
            let token = statement.first_token;
            if statement.is(Statement::NOISE) {
                next_noise = token;
            } else if next_noise - token >= length {
                let hash =
                    prefixes[(token + length) as usize].wrapping_sub(prefixes[token as usize].wrapping_mul(power));
                found.push(Anchor { key: windows.key(length, (hash ^ hash >> 32).wrapping_mul(BASE)), file, token });
            }
        }
        found.reverse();
        add_unless_repetitive(&found, length, anchors);
    }
}

/// A window that overlaps an equal one lies in a repetitive list. `found` are in order, and have this `length`.
fn add_unless_repetitive(found: &[Anchor], length: u32, anchors: &mut Vec<Anchor>) {
    let mut is_repetitive = vec![false; found.len()];
    for (index, anchor) in found.iter().enumerate() {
        let mut overlapping = found[index + 1..].iter().take_while(|later| later.token - anchor.token < length);
        if let Some(offset) = overlapping.position(|later| later.key == anchor.key) {
            is_repetitive[index] = true;
            is_repetitive[index + 1 + offset] = true;
        }
        if !is_repetitive[index] {
            anchors.push(*anchor);
        }
    }
}

/// The foothold of one of the sorted anchors of one window.
pub fn foothold(equal: &[Anchor], index: usize, windows: Windows) -> Foothold {
    let Anchor { key, file, token } = equal[index];
    let in_file = |index: usize| equal.get(index).filter(|other| other.file == file);
    let low = in_file(index.wrapping_sub(1)).map_or(0, |previous| previous.token + windows.length_of(key));
    Foothold { file, token, low, high: in_file(index + 1).map_or(u32::MAX, |next| next.token) }
}

/// The seeds among sorted anchors.
pub fn seeds_among(anchors: &[Anchor], windows: Windows, mut emit: impl FnMut(Seed)) {
    for equal in anchors.chunk_by(|a, b| a.key == b.key) {
        for later in 1..equal.len() {
            for earlier in 0..later.min(windows.compared(equal[0].key, equal.len())) {
                emit([foothold(equal, earlier, windows), foothold(equal, later, windows)]);
            }
        }
    }
}

/// The seeds between the sorted anchors of two corpora.
pub fn seeds_across(older: &[Anchor], newer: &[Anchor], windows: Windows, mut emit: impl FnMut(Seed)) {
    let mut older = older;
    for new in newer.chunk_by(|a, b| a.key == b.key) {
        older = &older[older.partition_point(|anchor| anchor.key < new[0].key)..];
        let old = &older[..older.iter().take_while(|anchor| anchor.key == new[0].key).count()];
        for earlier in 0..windows.compared(new[0].key, old.len()) {
            (0..new.len()).for_each(|later| emit([foothold(old, earlier, windows), foothold(new, later, windows)]));
        }
    }
}
