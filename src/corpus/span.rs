//! A [`Span`] is a block's place in its file. The rules about a pair that need no contents stand here.

use std::ops::Range;

use crate::dataset::tables::Blocks;
use crate::language::Granularity;
use crate::similarity::SureLimits;

/// Where a block is in its file, and what decides its type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Span {
    pub name: Box<str>,
    pub start_line: u32,
    pub end_line: u32,
    /// Comparable with those of the same file's other blocks.
    pub tokens: Range<u32>,
    pub exact_hash: u64,
    pub blanked_hash: u64,
}

impl Span {
    pub fn at(blocks: &Blocks, row: usize) -> Self {
        Self {
            name: blocks.name.get(row).into(),
            start_line: blocks.start_line[row],
            end_line: blocks.end_line[row],
            tokens: blocks.first_token[row]..blocks.first_token[row] + blocks.tokens[row],
            exact_hash: blocks.exact_hash[row],
            blanked_hash: blocks.blanked_hash[row],
        }
    }

    /// With its tokens counted from another row of the sequences.
    pub fn counted_from(self, row: u32) -> Self {
        Self { tokens: self.tokens.start - row..self.tokens.end - row, ..self }
    }

    pub fn lines(&self) -> u32 {
        self.end_line - self.start_line + 1
    }

    /// Whether it is large enough to be a side of a sure pair.
    pub fn has_a_sure_size(&self, sure: &SureLimits) -> bool {
        sure.admits_size(self.lines(), self.tokens.len())
    }

    /// For blocks of one file. A block contains itself.
    pub fn contains(&self, other: &Self) -> bool {
        self.tokens.start <= other.tokens.start && other.tokens.end <= self.tokens.end
    }

    /// For blocks of one file.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.tokens.start < other.tokens.end && other.tokens.start < self.tokens.end
    }

    /// For blocks of one file: whether they share more than half of the longer one.
    pub fn is_the_same_passage(&self, other: &Self) -> bool {
        let common = self.tokens.start.max(other.tokens.start)..self.tokens.end.min(other.tokens.end);
        2 * common.len() > self.tokens.len().max(other.tokens.len())
    }

    /// 1, 2 or 3, given that the two are clones.
    pub fn clone_type(&self, other: &Self) -> u8 {
        match (self.exact_hash == other.exact_hash, self.blanked_hash == other.blanked_hash) {
            (true, _) => 1,
            (_, true) => 2,
            _ => 3,
        }
    }
}

/// For spans in source order with outer ones first, the place of the nearest one that contains each.
pub fn parents<'a>(spans: impl IntoIterator<Item = &'a Span>) -> Vec<Option<u32>> {
    let mut open: Vec<(u32, &Span)> = Vec::new();
    let parent = |(span, place)| {
        while open.pop_if(|(_, outer)| !outer.contains(span)).is_some() {}
        let parent = open.last().map(|&(place, _)| place);
        open.push((place, span));
        parent
    };
    spans.into_iter().zip(0..).map(parent).collect()
}

/// Whether pairs that [`repeats_an_outer_pair`] are left out. `nested` asks for them.
pub fn drops_repeats(granularity: Granularity, nested: bool) -> bool {
    granularity == Granularity::Block && !nested
}

/// Whether a pair says nothing new, because blocks around its sides are a pair too. Each side is given as its block and
/// then those that contain it.
pub fn repeats_an_outer_pair<A: Copy, B>(
    a: impl Iterator<Item = A>,
    b: impl Iterator<Item = B> + Clone,
    is_pair: impl Fn(A, B) -> bool,
) -> bool {
    a.flat_map(|a| b.clone().map(move |b| (a, b))).skip(1).any(|(a, b)| is_pair(a, b))
}
