//! Looking beyond the end of a pair of fragments: how far the sides agree, and the edit after which they agree again.

use super::Sequence;

/// The most tokens that an edit may have on either side. That is a long line.
const LONGEST_EDIT: u32 = 40;
/// After an edit, the two sides must agree for this many tokens, and for half the edit's length.
const SHORTEST_RUN: u32 = 8;

/// The tokens beyond one end of a fragment, from the nearest on.
#[derive(Clone, Copy)]
pub struct Beyond<'a> {
    sequence: Sequence<'a>,
    /// A position between tokens.
    end: u32,
    is_forwards: bool,
    room: u32,
}

impl<'a> Beyond<'a> {
    /// From `end` as far as `limit`, which says which way it is.
    pub fn new(sequence: Sequence<'a>, end: u32, limit: u32) -> Self {
        Self { sequence, end, is_forwards: limit >= end, room: limit.abs_diff(end) }
    }

    #[inline(always)]
    fn at(&self, offset: u32) -> u64 {
        self.sequence.at(if self.is_forwards { self.end + offset } else { self.end - 1 - offset })
    }
}

/// The shortest runs that could follow an edit on one side, for ever longer edits.
struct Runs<'a> {
    side: Beyond<'a>,
    /// Each token leaves some bits in it, which the tokens after it push out.
    hash: u64,
    /// By the length of the edit.
    hashes: [u64; LONGEST_EDIT as usize + 1],
    /// By a few bits of a hash: the lengths of the edits so far that have those, as bits.
    edits: [u64; 64],
}

impl<'a> Runs<'a> {
    const BITS: u32 = u64::BITS / SHORTEST_RUN;

    fn new(side: Beyond<'a>) -> Self {
        let mut runs = Self { side, hash: 0, hashes: [0; _], edits: [0; _] };
        for offset in 0..side.room.min(SHORTEST_RUN - 1) {
            runs.take_in(offset);
        }
        runs
    }

    #[inline(always)]
    fn take_in(&mut self, offset: u32) {
        self.hash = self.hash << Self::BITS | self.side.at(offset) & ((1 << Self::BITS) - 1);
    }

    fn slot(hash: u64) -> usize {
        (hash.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - 6)) as usize
    }

    /// Adds the run after an edit of the next length, and gives its hash. `None` if there is no room for it.
    #[inline(always)]
    fn add(&mut self, edit: u32) -> Option<u64> {
        if edit + SHORTEST_RUN > self.side.room {
            return None;
        }
        self.take_in(edit + SHORTEST_RUN - 1);
        self.hashes[edit as usize] = self.hash;
        self.edits[Self::slot(self.hash)] |= 1 << edit;
        Some(self.hash)
    }

    /// The lengths of the edits so far after which the run has this hash, as bits.
    #[inline(always)]
    fn edits_before(&self, hash: u64) -> u64 {
        let candidates = set_bits(self.edits[Self::slot(hash)]);
        candidates.filter(|&edit| self.hashes[edit as usize] == hash).map(|edit| 1 << edit).sum()
    }
}

/// The places of the bits that are set, ascending.
fn set_bits(mut bits: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros())?;
        bits &= bits - 1;
        Some(lowest)
    })
}

/// How many tokens agree, once each side has passed over some.
pub fn agreement([a, b]: &[Beyond<'_>; 2], [skip_a, skip_b]: [u32; 2]) -> u32 {
    let room = (a.room - skip_a).min(b.room - skip_b);
    (0..room).position(|offset| a.at(skip_a + offset) != b.at(skip_b + offset)).map_or(room, |equal| equal as u32)
}

/// The smallest edit after which the sides agree again, and for how long they do.
pub fn next_edit(sides: &[Beyond<'_>; 2]) -> Option<([u32; 2], u32)> {
    let [mut a, mut b] = sides.map(Runs::new);
    a.add(0)?;
    b.add(0)?;
    for longer in 1..=LONGEST_EDIT {
        let (hash_a, hash_b) = (a.add(longer), b.add(longer));
        // The lengths that the edit could have on one side, if the other has the longer.
        let shorter_in_a = hash_b.map_or(0, |hash| a.edits_before(hash));
        let shorter_in_b = hash_a.map_or(0, |hash| b.edits_before(hash));
        for shorter in set_bits(shorter_in_a | shorter_in_b) {
            for (edit, lengths) in [([shorter, longer], shorter_in_a), ([longer, shorter], shorter_in_b)] {
                let length = if lengths >> shorter & 1 == 1 { agreement(sides, edit) } else { 0 };
                if length >= SHORTEST_RUN.max(longer / 2) {
                    return Some((edit, length));
                }
            }
        }
    }
    None
}
