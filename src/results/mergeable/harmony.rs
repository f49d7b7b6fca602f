//! Giving all the copies of one passage one length.
//!
//! Each pair grows as far as its two sides happen to agree, so a passage in many places has many slightly different
//! lengths. The stretch that serves the most pairs is settled first. The pairs that hold it with little more are cut to it,
//! which settles their other sides, and so on. No pair loses so much that the rest could have been a finding.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use super::cutting::{Cutter, Piece};

/// A long pair may lose one token in this many, and any pair one line in this many.
const MOST_LOST: usize = 4;
/// Of the stretches that overlap one, so many are tried for a common part. That keeps a crowded file linear.
const NEIGHBOURS_TRIED: usize = 8;

/// Some tokens of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Stretch {
    file: u32,
    start: u32,
    end: u32,
}

/// One side of one piece.
#[derive(Clone, Copy)]
struct Side {
    piece: usize,
    side: usize,
}

/// The sides of all pieces, by where they are.
struct Sides {
    by_stretch: BTreeMap<Stretch, Vec<Side>>,
    /// The most tokens that a short pair may lose.
    slack: usize,
}

impl Stretch {
    fn of(piece: &Piece, side: usize) -> Self {
        let Range { start, end } = piece.tokens(side);
        Self { file: piece.files[side], start, end }
    }

    fn tokens(self) -> Range<u32> {
        self.start..self.end
    }
}

impl Sides {
    /// Those that hold a stretch, with little more.
    fn around(&self, core: Stretch) -> impl Iterator<Item = Side> {
        let most_lost = self.slack.max(core.tokens().len() / (MOST_LOST - 1));
        let first = Stretch { start: core.start.saturating_sub(most_lost as u32), end: 0, ..core };
        let holds_it = move |stretch: &Stretch| {
            stretch.end >= core.end && stretch.tokens().len() - core.tokens().len() <= most_lost
        };
        let near = self.by_stretch.range(first..=Stretch { end: u32::MAX, ..core });
        near.filter(move |(stretch, _)| holds_it(stretch)).flat_map(|(_, sides)| sides.iter().copied())
    }

    /// The stretches that might be settled, the most useful first: each side, and what it shares with its neighbours.
    fn candidates(&self, least_tokens: u32) -> Vec<Stretch> {
        let stretches: Vec<Stretch> = self.by_stretch.keys().copied().collect();
        let mut candidates = stretches.clone();
        for (at, earlier) in stretches.iter().enumerate() {
            let neighbours =
                stretches[at + 1..].iter().take(NEIGHBOURS_TRIED).filter(|later| later.file == earlier.file);
            let staggered =
                neighbours.filter(|later| later.end > earlier.end && later.start + least_tokens <= earlier.end);
            candidates.extend(staggered.map(|later| Stretch { end: earlier.end, ..*later }));
        }
        candidates.sort_by_cached_key(|&core| (Reverse(self.around(core).count() * core.tokens().len()), core));
        candidates.dedup();
        candidates
    }
}

pub fn harmonise(pieces: &mut [Piece], cutter: &Cutter<'_>) {
    let mut sides = Sides { by_stretch: BTreeMap::new(), slack: cutter.rule.least_tokens() as usize - 1 };
    for (piece, side) in (0..pieces.len()).flat_map(|piece| [(piece, 0), (piece, 1)]) {
        sides.by_stretch.entry(Stretch::of(&pieces[piece], side)).or_default().push(Side { piece, side });
    }
    let mut is_settled = vec![false; pieces.len()];
    let mut tried = foldhash::HashSet::default();
    for candidate in sides.candidates(cutter.rule.least_tokens()) {
        let mut settled = vec![candidate];
        while let Some(core) = settled.pop() {
            if !tried.insert((core.file, core.start, core.end)) {
                continue;
            }
            for Side { piece, side } in sides.around(core) {
                if is_settled[piece] {
                    continue;
                }
                if let Some(cut) = cut_to(&pieces[piece], side, core, cutter) {
                    settled.push(Stretch::of(&cut, 1 - side));
                    pieces[piece] = cut;
                    is_settled[piece] = true;
                }
            }
        }
    }
}

/// The piece with one side cut to exactly `core`, if that leaves a pair with good ends.
fn cut_to(piece: &Piece, side: usize, core: Stretch, cutter: &Cutter<'_>) -> Option<Piece> {
    if piece.tokens(side) == core.tokens() {
        return Some(piece.clone());
    }
    let cut = cutter.with_matching_ends(&piece.clipped(side, &core.tokens())?)?;
    let stays_in_its_functions =
        (0..2).all(|side| cutter.outline(&cut, side).edges_crossed(&cut.tokens(side)).is_empty());
    // Short statements are few tokens and many lines, and a reader counts lines.
    let lines = |piece: &Piece| {
        let [first, last] = cutter.lines(piece, side);
        (last - first + 1) as usize
    };
    let loses_little = lines(piece) - lines(&cut) <= (lines(piece) / MOST_LOST).max(1);
    (cut.tokens(side) == core.tokens() && stays_in_its_functions && loses_little && cutter.admits(&cut)).then_some(cut)
}
