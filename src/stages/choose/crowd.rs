//! The [`Crowd`] is the rows with very many clones, whose pairs with each other `query` left out.
//!
//! Only a pair with a kept side matters. So they are joined here, a wave of turns at a time, with those of them that were
//! kept, and what is left of a wave with itself. A hundred thousand edited copies then cost as many comparisons.

use std::collections::VecDeque;

use anyhow::Result;
use foldhash::HashSet;

use super::edges::{Edge, Edges, NO_TURN};
use super::inventory::Fate;
use crate::corpus::{StoredIndex, StoredSegment, StoredStripes, keying};
use crate::dataset::Dataset;
use crate::error::{fail, fault};
use crate::similarity::{Contents, Funnel, Keying, Rule, Segment, Undecided, VerifiedPair, Verifier, join};
use crate::stages::Execution;

const SMALLEST_WAVE: usize = 128;

pub struct Crowd<'a> {
    segments: Vec<StoredSegment<'a>>,
    stripes: StoredStripes<'a>,
    leaders: &'a [u32],
    rule: Rule,
    keying: Keying,
    execution: &'a Execution,
    /// The turn and the length of each member whose content has not been read, in order.
    unread: VecDeque<(u32, u32)>,
    /// The members that have been read, and are in no wave yet.
    waiting: VecDeque<(u32, Vec<u32>)>,
    /// These have turns for ids.
    wave: Contents,
    kept: Contents,
    /// Has the rows of `kept` for ids.
    kept_index: Segment,
    /// Within the wave.
    pub edges: Edges,
}

impl<'a> Crowd<'a> {
    pub fn new(index: &'a Dataset, ranks: &'a Dataset, leaders: &'a [u32], execution: &'a Execution) -> Result<Self> {
        let mut segments = StoredIndex::new(index)?.segments;
        segments.retain(StoredSegment::is_crowd);
        let mut unread = Vec::new();
        for segment in &segments {
            unread.extend(segment.blocks()?.map(|(block, length)| (leaders[block as usize], length)));
        }
        unread.retain(|&(turn, _)| turn != NO_TURN);
        unread.sort_unstable();
        let (stripes, rule, keying) = (StoredStripes::new(ranks), index.rule()?, keying(ranks)?);
        let (unread, (waiting, wave, kept, kept_index, edges)) = (unread.into(), Default::default());
        Ok(Self { segments, stripes, leaders, rule, keying, execution, unread, waiting, wave, kept, kept_index, edges })
    }

    /// Starts a wave if one is due at this turn: removes its clones of kept members, and finds [`Self::edges`].
    pub fn reach(&mut self, turn: u32, fates: &mut [Fate]) -> Result<()> {
        if self.waiting.is_empty() && self.unread.front().is_some_and(|&(first, _)| first == turn) {
            self.read_more()?;
        }
        if self.waiting.front().is_none_or(|(first, _)| *first != turn) {
            return Ok(());
        }
        let before = self.kept.ids().len();
        let kept = self.wave.iter().filter(|&(turn, _)| fates[turn as usize] == Fate::Kept);
        kept.for_each(|(turn, content)| self.kept.push(turn, content));
        if self.kept.ids().len() > before {
            self.kept_index = self.index(&self.kept, 0..self.kept.ids().len());
        }
        // Waves grow with the kept members, which pays for indexing those again.
        let size = (self.kept.ids().len() / 4).max(SMALLEST_WAVE).min(self.waiting.len());
        self.wave = Contents::default();
        self.waiting.drain(..size).for_each(|(turn, content)| self.wave.push(turn, &content));

        for Edge { earlier, later, similarity } in self.pairs(&Vec::from_iter(0..size), &self.kept, &self.kept_index)? {
            if !matches!(fates[later as usize], Fate::Removed { twin, .. } if twin < earlier) {
                fates[later as usize] = Fate::Removed { twin: earlier, similarity };
            }
        }
        let left: Vec<usize> = (0..size).filter(|&row| fates[self.wave.ids()[row] as usize] == Fate::Kept).collect();
        self.edges = Edges::new(self.pairs(&left, &self.wave, &self.index(&self.wave, left.iter().copied()))?);
        Ok(())
    }

    fn read_more(&mut self) -> Result<()> {
        let (mut wanted, mut bytes) = (HashSet::default(), 0);
        let room = self.execution.shared_memory().max(1 << 16);
        while let Some((turn, length)) = self.unread.pop_front_if(|_| bytes < room) {
            wanted.insert(turn);
            bytes += 4 * u64::from(length) + 64;
        }
        let largest = self.segments.iter().map(|segment| self.stripes.elements_in(segment.slice)).max().unwrap_or(0);
        let read = self.execution.map(&self.segments, 8 * largest, |segment| {
            let (contents, _) = self.stripes.read(segment.slice)?;
            let by_turn = contents.iter().map(|(block, content)| (self.leaders[block as usize], content));
            let own = by_turn.filter(|(turn, _)| wanted.contains(turn));
            Ok(own.map(|(turn, content)| (turn, content.to_vec())).collect::<Vec<_>>())
        })?;
        self.waiting = read.into_iter().flatten().collect();
        self.waiting.make_contiguous().sort_unstable_by_key(|(turn, _)| *turn);
        Ok(())
    }

    fn index(&self, contents: &Contents, rows: impl Iterator<Item = usize>) -> Segment {
        Segment::build(rows.map(|row| (row as u32, contents.get(row))), &self.rule, &self.keying)
    }

    /// The pairs of these rows of the wave with the earlier of the `others`, which `index` has.
    fn pairs(&self, rows: &[usize], others: &Contents, index: &Segment) -> Result<Vec<Edge>> {
        let shares = rows.chunks(rows.len().div_ceil(self.execution.threads).max(1));
        let edges = self.execution.map(shares, 0, |rows| {
            let (mut verifier, mut edges) = (Verifier::new(self.rule), Vec::new());
            let probe = self.index(&self.wave, rows.iter().copied());
            join(&probe, Some(index), &self.rule, &mut Funnel::default(), |a, b| {
                let (later, earlier) = (self.wave.ids()[a as usize], others.ids()[b as usize]);
                match verifier.verify((earlier < later).then_some((a, b)), [&self.wave, others]).next() {
                    Some(Ok(VerifiedPair { shared, lengths, .. })) => {
                        edges.push(Edge { earlier, later, similarity: self.rule.similarity(shared, lengths) });
                    }
                    Some(Err(Undecided::OverLimit { longer, limit, .. })) => {
                        fail!(Limit, "cannot compare two rows of up to {longer} tokens: {limit}")
                    }
                    Some(Err(Undecided::UnknownBlock)) => return Err(fault!(Damaged, "a crowded row has no content")),
                    None => {}
                }
                Ok(())
            })?;
            Ok(edges)
        })?;
        Ok(edges.concat())
    }
}
