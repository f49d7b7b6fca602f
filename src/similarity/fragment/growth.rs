//! Growing a seed: to the whole run of equal tokens around it, and then across small edits.

use std::collections::VecDeque;
use std::ops::Range;

use super::edits::{Beyond, agreement, next_edit};
use super::{Seed, Sequence};
use crate::similarity::Threshold;

/// Equal tokens on both sides.
#[derive(Clone, Copy, Debug)]
pub struct EqualRun {
    pub starts: [u32; 2],
    pub length: u32,
}

/// The equal runs of two fragments, in order. What lies between them was edited.
pub struct Alignment {
    pub runs: VecDeque<EqualRun>,
    /// The run around the seed.
    pub core: EqualRun,
}

impl Alignment {
    /// `None` if the seed's windows only have the same hash.
    pub fn grow(sequences: [Sequence<'_>; 2], seed: &Seed, window: u32, threshold: Threshold) -> Option<Self> {
        let beyond = |spans: &[Range<u32>; 2], is_forwards: bool| {
            let mut limits = [0, 1]
                .map(|side| if is_forwards { seed[side].high.min(sequences[side].len()) } else { seed[side].low });
            // In one file, neither side may grow into the other.
            match is_forwards {
                _ if seed[0].file != seed[1].file => {}
                true => limits[0] = limits[0].min(spans[1].start),
                false => limits[1] = limits[1].max(spans[0].end),
            }
            [0, 1].map(|side| {
                Beyond::new(
                    sequences[side],
                    if is_forwards { spans[side].end } else { spans[side].start },
                    limits[side],
                )
            })
        };
        let starts = seed.map(|foothold| foothold.token);
        let ahead = agreement(&beyond(&starts.map(|start| start..start), true), [0, 0]);
        if ahead < window {
            return None;
        }
        let behind = agreement(&beyond(&starts.map(|start| start..start + ahead), false), [0, 0]);
        let core = EqualRun { starts: starts.map(|start| start - behind), length: behind + ahead };

        let (mut alignment, mut shared) = (Self { runs: [core].into(), core }, core.length);
        for is_forwards in [true, false] {
            loop {
                let spans = alignment.spans();
                let Some((edit, length)) = next_edit(&beyond(&spans, is_forwards)) else { break };
                let longer = (spans[0].len() as u32 + edit[0]).max(spans[1].len() as u32 + edit[1]) + length;
                if shared + length < threshold.of(longer) {
                    break;
                }
                shared += length;
                if is_forwards {
                    alignment
                        .runs
                        .push_back(EqualRun { starts: [0, 1].map(|side| spans[side].end + edit[side]), length });
                } else {
                    let starts = [0, 1].map(|side| spans[side].start - edit[side] - length);
                    alignment.runs.push_front(EqualRun { starts, length });
                }
            }
        }
        Some(alignment)
    }

    /// The tokens of each side.
    pub fn spans(&self) -> [Range<u32>; 2] {
        let (first, last) = (self.runs[0], self.runs[self.runs.len() - 1]);
        [0, 1].map(|side| first.starts[side]..last.starts[side] + last.length)
    }
}

/// The equal runs of two fragments that are known to be a pair, given their symbols. The runs count from their starts.
///
/// Growth may have crossed an edit that can be crossed in one direction only, so this works inwards from both ends.
pub fn realign(symbols: [&[u64]; 2]) -> Vec<EqualRun> {
    let rows: Vec<u32> = (0..symbols[0].len().max(symbols[1].len()) as u32).collect();
    let sequences = symbols.map(|symbols| Sequence { rows: &rows[..symbols.len()], symbols, statements: &[] });
    let mut open = sequences.map(|sequence| 0..sequence.len());
    let mut runs = Vec::new();
    for is_forwards in [true, false] {
        let beyond = |open: &[Range<u32>; 2]| {
            [0, 1].map(|side| match is_forwards {
                true => Beyond::new(sequences[side], open[side].start, open[side].end),
                false => Beyond::new(sequences[side], open[side].end, open[side].start),
            })
        };
        let mut next = Some(([0, 0], agreement(&beyond(&open), [0, 0])));
        while let Some((edit, length)) = next {
            let starts = [0, 1].map(|side| {
                let open = &mut open[side];
                if is_forwards {
                    open.start += edit[side] + length;
                    open.start - length
                } else {
                    open.end -= edit[side] + length;
                    open.end
                }
            });
            runs.extend((length > 0).then_some(EqualRun { starts, length }));
            next = next_edit(&beyond(&open));
        }
    }
    runs.sort_unstable_by_key(|run| run.starts);
    runs
}
