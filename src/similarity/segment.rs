//! A [`Segment`] is the partial inverted index of some blocks: postings for the prefix of each one's keys.
//!
//! Blocks take *slots* in order of length, so the length filter is a range of slots in every posting list.

use std::ops::{Range, RangeInclusive};

use super::{Keying, Rule, Signature};

/// One key in one block's prefix.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Posting {
    pub slot: u32,
    /// The block's keys from this key's first occurrence to the end.
    pub remaining: u32,
    /// How often the block has this key.
    pub count: u32,
}

/// Columns by slot, and posting lists by key.
#[derive(Clone, Debug, Default)]
pub struct Segment {
    pub ids: Vec<u32>,
    pub lengths: Vec<u32>,
    pub sizes: Vec<u32>,
    pub signatures: Vec<Signature>,
    /// The last key of each slot's prefix, and how many keys follow it.
    pub last_keys: Vec<u32>,
    pub tails: Vec<u32>,
    /// Distinct and ascending; `list_ends[i]` is where the list of `keys[i]` ends in `postings`.
    pub keys: Vec<u32>,
    pub list_ends: Vec<u32>,
    pub postings: Vec<Posting>,
    /// The slots of each renamed set, ascending. A segment's join with itself leaves out the pairs within one.
    pub renamed: Vec<Range<u32>>,
}

impl Segment {
    /// Indexes non-empty contents, each with its block's number. Those of one length keep their order.
    pub fn build<'a>(contents: impl Iterator<Item = (u32, &'a [u32])>, rule: &Rule, keying: &Keying) -> Self {
        let mut contents: Vec<_> = contents.collect();
        contents.sort_by_key(|(_, content)| content.len());
        let mut segment = Self::default();
        let (mut entries, mut buffer) = (Vec::new(), Vec::new());
        for (slot, (id, content)) in (0..).zip(contents) {
            let keys = keying.keys(content, &mut buffer);
            let size = keys.len() as u32;
            let prefix = rule.prefix(size);
            let mut position = 0;
            for repeats in keys.chunk_by(u32::eq) {
                entries.push((repeats[0], Posting { slot, remaining: size - position, count: repeats.len() as u32 }));
                position += repeats.len() as u32;
                if position >= prefix {
                    break;
                }
            }
            segment.ids.push(id);
            segment.lengths.push(content.len() as u32);
            segment.sizes.push(size);
            segment.signatures.push(Signature::of(keys));
            segment.last_keys.push(keys[position as usize - 1]);
            segment.tails.push(size - position);
        }
        segment.append_postings(sort_by_key(entries).into_iter());
        segment
    }

    /// Appends postings that continue the order of key, then slot.
    pub fn append_postings(&mut self, entries: impl ExactSizeIterator<Item = (u32, Posting)>) {
        self.postings.reserve(entries.len());
        for (key, posting) in entries {
            self.postings.push(posting);
            let end = self.postings.len() as u32;
            match self.list_ends.last_mut() {
                Some(last_end) if self.keys.last() == Some(&key) => *last_end = end,
                _ => {
                    self.keys.push(key);
                    self.list_ends.push(end);
                }
            }
        }
    }

    /// The slot itself, or the first of its renamed set.
    pub fn first_of_its_set(&self, slot: u32) -> u32 {
        let set = self.renamed.get(self.renamed.partition_point(|set| set.end <= slot));
        set.map_or(slot, |set| set.start.min(slot))
    }

    /// From the shortest content to the longest.
    pub fn length_range(&self) -> RangeInclusive<u32> {
        self.lengths.first().copied().unwrap_or(0)..=self.lengths.last().copied().unwrap_or(0)
    }

    /// Where the list of `keys[index]` lies in `postings`.
    pub fn list(&self, index: usize) -> Range<usize> {
        index.checked_sub(1).map_or(0, |previous| self.list_ends[previous] as usize)..self.list_ends[index] as usize
    }

    /// The sum of the squared lengths of the lists, which the time to join the segment follows.
    pub fn crowding(&self) -> u64 {
        (0..self.keys.len()).map(|index| (self.list(index).len() as u64).pow(2)).sum()
    }
}

/// A stable radix sort, so that each list stays in order of slot.
fn sort_by_key(mut entries: Vec<(u32, Posting)>) -> Vec<(u32, Posting)> {
    const DIGIT_BITS: u32 = 11;
    if entries.len() < 1 << 9 {
        entries.sort_by_key(|entry| entry.0);
        return entries;
    }
    let key_bits = entries.iter().fold(0, |bits, entry| bits | entry.0).checked_ilog2().map_or(0, |top| top + 1);
    let mut sorted = vec![(0, Posting::default()); entries.len()];
    for shift in (0..key_bits).step_by(DIGIT_BITS as usize) {
        let digit = |key: u32| (key >> shift) as usize % (1 << DIGIT_BITS);
        let mut next = [0u32; 1 << DIGIT_BITS];
        for entry in &entries {
            next[digit(entry.0)] += 1;
        }
        next.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        for entry in &entries {
            let place = &mut next[digit(entry.0)];
            sorted[*place as usize] = *entry;
            *place += 1;
        }
        std::mem::swap(&mut entries, &mut sorted);
    }
    entries
}
