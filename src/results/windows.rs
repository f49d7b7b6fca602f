//! [`Windows`] sorts the stored pairs, which are in no useful order, by the blocks that reports list them under.
//!
//! A *window* is as many consecutive blocks as the memory has room for the pairs of. The stored pairs are read once.
//! Those of the first window stay in memory, and the others wait in a temporary file.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result};
use rayon::prelude::*;

use super::applied_filter::AppliedFilter;
use super::class_pair::ClassPair;
use super::clones::Clones;
use crate::dataset::Shard;
use crate::stages::balance;

/// More than this makes a window no faster.
const MOST_WINDOW_BYTES: u64 = 256 << 20;
/// A waiting edge is its class and its five numbers.
const WAITING_BYTES: usize = 24;
const WAITING_PER_WRITE: usize = 1 << 10;

/// One end of a stored pair, as seen from the other.
#[derive(Clone, Copy, Default)]
pub struct Edge {
    pub class: u32,
    pub shared: u32,
    pub lengths: [u32; 2],
    pub score: u8,
}

/// The edges that lead from a window's blocks, and from those around them, to later blocks.
#[derive(Default)]
pub struct Adjacency {
    /// By class: its range in `edges`.
    ranges: Vec<Range<u32>>,
    edges: Vec<Edge>,
}

impl Adjacency {
    fn with_room_for(clones: &Clones, window: &Range<u32>) -> Self {
        let mut is_wanted = vec![false; clones.classes.len()];
        with_those_around(clones, window).for_each(|block| is_wanted[clones.block(block).class as usize] = true);
        let mut total = 0;
        let ranges = clones.classes.iter().zip(is_wanted).map(|(class, is_wanted)| {
            let start = total;
            total += if is_wanted { class.degree } else { 0 };
            start..start
        });
        Self { ranges: ranges.collect(), edges: vec![Edge::default(); total as usize] }
    }

    fn add(&mut self, from: u32, edge: Edge) {
        let end = &mut self.ranges[from as usize].end;
        self.edges[*end as usize] = edge;
        *end += 1;
    }

    pub fn of(&self, class: u32) -> &[Edge] {
        let Range { start, end } = self.ranges[class as usize];
        &self.edges[start as usize..end as usize]
    }
}

fn with_those_around(clones: &Clones, window: &Range<u32>) -> impl Iterator<Item = u32> {
    let around = window.clone().take(1).flat_map(|first| clones.outwards(first).skip(1));
    around.chain(window.clone())
}

/// The edges of the later windows.
struct Waiting {
    file: Option<File>,
    /// By window: where its full buffers start in the file, and the buffer that is not full yet.
    windows: Vec<(Vec<u64>, Vec<u8>)>,
}

impl Waiting {
    fn add(
        &mut self,
        window: usize,
        from: u32,
        Edge { class, shared, lengths: [a, b], score }: Edge,
    ) -> io::Result<()> {
        let (starts, buffer) = &mut self.windows[window];
        buffer.extend_from_slice([from, class, shared, a, b, score.into()].map(u32::to_ne_bytes).as_flattened());
        if buffer.len() == WAITING_BYTES * WAITING_PER_WRITE {
            let file = match &mut self.file {
                Some(file) => file,
                none => none.insert(tempfile::tempfile()?),
            };
            starts.push(file.stream_position()?);
            file.write_all(buffer)?;
            buffer.clear();
        }
        Ok(())
    }

    fn take(&mut self, window: usize, adjacency: &mut Adjacency) -> io::Result<()> {
        let mut add_all = |bytes: &[u8]| {
            for numbers in bytes.as_chunks::<4>().0.as_chunks::<6>().0 {
                let [from, class, shared, a, b, score] = numbers.map(u32::from_ne_bytes);
                adjacency.add(from, Edge { class, shared, lengths: [a, b], score: score as u8 });
            }
        };
        let (starts, mut buffer) = std::mem::take(&mut self.windows[window]);
        add_all(&buffer);
        buffer.resize(WAITING_BYTES * WAITING_PER_WRITE, 0);
        for (start, mut file) in starts.into_iter().filter_map(|start| Some((start, self.file.as_ref()?))) {
            file.seek(SeekFrom::Start(start))?;
            file.read_exact(&mut buffer)?;
            add_all(&buffer);
        }
        Ok(())
    }
}

fn cannot_wait() -> String {
    let folder = std::env::temp_dir();
    format!("the pairs exceed --memory, and cannot be sorted in {}; raise it, or set TMPDIR", folder.display())
}

/// Gives each window's blocks with their edges, in order.
pub struct Windows<'a> {
    clones: &'a Clones,
    blocks: std::iter::Enumerate<std::vec::IntoIter<Range<u32>>>,
    first: Option<Adjacency>,
    waiting: Waiting,
}

impl<'a> Windows<'a> {
    /// Only the pairs of the filter's shard that pass its rule are kept.
    pub fn new(clones: &'a Clones, filter: &AppliedFilter) -> Result<Self> {
        let most_edges = (clones.memory / 8).min(MOST_WINDOW_BYTES) / size_of::<Edge>() as u64;
        let degree = |block: u32| u64::from(clones.classes[clones.block(block).class as usize].degree);
        let windows = cut(share_of(clones, filter.shard), most_edges.max(1 << 12), degree);

        // For each class, the windows that want its edges, each with the first block that they are wanted for.
        let mut wanted: Vec<(u32, usize, u32)> = Vec::with_capacity(clones.blocks.len());
        for (number, window) in windows.iter().enumerate() {
            wanted.extend(with_those_around(clones, window).map(|block| (clones.block(block).class, number, block)));
        }
        wanted.par_sort_unstable();
        wanted.dedup_by_key(|&mut (class, window, _)| (class, window));
        let mut by_class: Vec<(&[_], u32)> = (0..clones.classes.len() as u32)
            .map(|class| (&[][..], clones.members(class).last().map_or(0, |&last| last)))
            .collect();
        wanted.chunk_by(|a, b| a.0 == b.0).for_each(|same| by_class[same[0].0 as usize].0 = same);

        let waiting = Waiting { file: None, windows: vec![Default::default(); windows.len()] };
        let sorted = Mutex::new((Adjacency::with_room_for(clones, &windows[0]), waiting));
        let sort = |links: &[ClassPair]| {
            let mut edges = Vec::with_capacity(links.len());
            for &ClassPair { classes: [a, b], shared, lengths, score } in links {
                for (from, class) in [(a, b), (b, a)] {
                    // A pair is listed under its earlier block.
                    let last_member = by_class[class as usize].1;
                    let windows = by_class[from as usize].0.iter().filter(|wanted| wanted.2 < last_member);
                    edges.extend(windows.map(|&(_, window, _)| (window, from, Edge { class, shared, lengths, score })));
                }
            }
            let (first, waiting) = &mut *sorted.lock().unwrap_or_else(PoisonError::into_inner);
            for (window, from, edge) in edges {
                match window {
                    0 => first.add(from, edge),
                    _ => waiting.add(window, from, edge).with_context(cannot_wait)?,
                }
            }
            Ok(())
        };
        clones.for_each_class_pair(&filter.rule, |links| links.chunks(1 << 12).try_for_each(sort))?;
        let (first, waiting) = sorted.into_inner().unwrap_or_else(PoisonError::into_inner);
        Ok(Self { clones, blocks: windows.into_iter().enumerate(), first: Some(first), waiting })
    }
}

impl Iterator for Windows<'_> {
    type Item = Result<(Range<u32>, Adjacency)>;

    fn next(&mut self) -> Option<Self::Item> {
        let (number, blocks) = self.blocks.next()?;
        let mut adjacency = self.first.take().unwrap_or_else(|| Adjacency::with_room_for(self.clones, &blocks));
        Some(self.waiting.take(number, &mut adjacency).with_context(cannot_wait).map(|()| (blocks, adjacency)))
    }
}

/// The blocks under which a shard's pairs are listed. An early block has more of its pairs listed under it than a late one.
fn share_of(clones: &Clones, shard: Option<Shard>) -> Range<u32> {
    let count = clones.blocks.len() as u32;
    let Some(shard) = shard else { return 0..count };
    let cost = |block: u32| {
        let (class, members) = (clones.block(block).class, clones.members(clones.block(block).class));
        let later_copies = members.len() - members.partition_point(|&member| member <= block);
        u64::from(clones.classes[class as usize].degree) * u64::from(count - block) / u64::from(count)
            + later_copies as u64
    };
    let share = balance::share(&(0..count).map(cost).collect::<Vec<_>>(), shard);
    share.start as u32..share.end as u32
}

/// Cuts blocks into at least one range, each of which weighs about `most`.
pub fn cut(blocks: Range<u32>, most: u64, weight: impl Fn(u32) -> u64) -> Vec<Range<u32>> {
    let (mut ranges, mut start, mut so_far) = (Vec::new(), blocks.start, 0);
    for block in blocks.clone() {
        if so_far >= most {
            ranges.push(start..block);
            (start, so_far) = (block, 0);
        }
        so_far += weight(block);
    }
    ranges.push(start..blocks.end);
    ranges
}
