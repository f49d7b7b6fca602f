//! From the seeds of two files to their [`FragmentPair`]s: growing, trimming to statements, and dropping repeats.

use std::cmp::Reverse;
use std::ops::{Range, RangeInclusive};

use foldhash::HashMap;

use super::growth::{Alignment, EqualRun};
use super::{Seed, Sequence, Statement, Windows};
use crate::similarity::Threshold;

/// When two fragments are a pair.
#[derive(Clone, Debug)]
pub struct FragmentRule {
    pub threshold: Threshold,
    pub min_lines: u32,
    pub tokens: RangeInclusive<u32>,
    pub windows: Windows,
}

/// Its sides are in the order of its seed's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FragmentPair {
    pub tokens: [Range<u32>; 2],
    /// The first and the last of each side.
    pub lines: [[u32; 2]; 2],
    /// The tokens in its equal runs.
    pub shared: u32,
}

/// Pairs of spans, which can be asked whether any of them holds two positions.
#[derive(Default)]
struct Cover(HashMap<u32, Vec<[Range<u32>; 2]>>);

impl Cover {
    /// Pairs are filed under each stretch of this many tokens that their second side reaches into.
    const STRETCH: u32 = 256;

    fn add(&mut self, spans: &[Range<u32>; 2]) {
        for stretch in spans[1].start / Self::STRETCH..=spans[1].end / Self::STRETCH {
            self.0.entry(stretch).or_default().push(spans.clone());
        }
    }

    fn holds(&self, [a, b]: [u32; 2]) -> bool {
        self.0
            .get(&(b / Self::STRETCH))
            .into_iter()
            .flatten()
            .any(|spans| spans[0].contains(&a) && spans[1].contains(&b))
    }
}

impl FragmentRule {
    pub fn least_tokens(&self) -> u32 {
        *self.tokens.start()
    }

    /// Sorts seeds as [`Self::pairs`] needs them, and gives those of each two files.
    pub fn by_files(seeds: &mut [Seed]) -> impl Iterator<Item = &[Seed]> {
        let places = |[a, b]: &Seed| {
            (u64::from(a.file) << 32 | u64::from(b.file), u64::from(a.token) << 32 | u64::from(b.token))
        };
        // Two places may be a seed by both windows. The one that can grow further goes first.
        let room = |[a, b]: &Seed| (Reverse(a.high), Reverse(b.high), a.low, b.low);
        seeds.sort_unstable_by(|one, other| places(one).cmp(&places(other)).then_with(|| room(one).cmp(&room(other))));
        seeds.chunk_by(|[a, b], [c, d]| (a.file, b.file) == (c.file, d.file))
    }

    /// The pairs that all the seeds of two files give, the best first.
    pub fn pairs(&self, sequences: [Sequence<'_>; 2], seeds: &[Seed]) -> Vec<FragmentPair> {
        let (mut pairs, mut grown) = (Vec::new(), Cover::default());
        for seed in seeds {
            if !grown.holds(seed.map(|foothold| foothold.token))
                && let Some(mut alignment) = Alignment::grow(sequences, seed, self.windows.shortest(), self.threshold)
            {
                grown.add(&alignment.spans());
                let is_similar = |pair: &FragmentPair| {
                    pair.shared >= self.threshold.of(pair.tokens[0].len().max(pair.tokens[1].len()) as u32)
                };
                // Trimming can take so much of the equal tokens that the edits come to weigh too much.
                let trimmed = trim(sequences, alignment.runs.make_contiguous()).filter(is_similar);
                let pair = trimmed.or_else(|| trim(sequences, &[alignment.core]));
                pairs.extend(pair.filter(|pair| self.admits(pair, seed[0].file == seed[1].file)));
            }
        }
        pairs.sort_unstable_by_key(|FragmentPair { tokens: [a, b], shared, .. }| {
            (Reverse(*shared), a.start, b.start, a.end, b.end)
        });
        let mut kept = Cover::default();
        pairs.retain(|pair| {
            let is_new = !kept.holds(pair.tokens.each_ref().map(|span| span.start.midpoint(span.end)));
            is_new.then(|| kept.add(&pair.tokens)).is_some()
        });
        pairs
    }

    fn admits(&self, FragmentPair { tokens, lines, .. }: &FragmentPair, is_one_file: bool) -> bool {
        tokens.iter().all(|span| self.tokens.contains(&(span.len() as u32)))
            && lines.iter().all(|[first, last]| last - first + 1 >= self.min_lines)
            && !(is_one_file && lines[0][1] >= lines[1][0])
    }
}

/// From the first place in the runs where both sides can start, to the last where both can end.
fn trim([a, b]: [Sequence<'_>; 2], runs: &[EqualRun]) -> Option<FragmentPair> {
    let start_in = |&EqualRun { starts, length }: &EqualRun| {
        let inside = a.statements[a.statements_before(starts[0])..]
            .iter()
            .take_while(|own| own.first_token < starts[0] + length);
        inside.filter(|own| own.is(Statement::CAN_START)).find_map(|own| {
            let other = b.statement_from(own.first_token - starts[0] + starts[1])?;
            other.is(Statement::CAN_START).then_some([*own, *other])
        })
    };
    let end_in = |&EqualRun { starts, length }: &EqualRun| {
        let reaching_in =
            (0..a.statements_before(starts[0] + length)).rev().map(|index| (&a.statements[index], a.end_of(index)));
        let inside = reaching_in.take_while(|&(_, end)| end > starts[0]).filter(|&(_, end)| end <= starts[0] + length);
        inside.filter(|(own, _)| own.is(Statement::CAN_END)).find_map(|(own, end)| {
            let other_end = end - starts[0] + starts[1];
            let other = b.statement_up_to(other_end).filter(|other| other.is(Statement::CAN_END))?;
            Some([(end, own.end_line), (other_end, other.end_line)])
        })
    };
    let (first, last) = (runs.iter().find_map(start_in)?, runs.iter().rev().find_map(end_in)?);
    let tokens = [0, 1].map(|side| first[side].first_token..last[side].0);
    let kept = |run: &EqualRun| {
        (run.starts[0] + run.length).min(tokens[0].end).saturating_sub(run.starts[0].max(tokens[0].start))
    };
    let (shared, lines) = (runs.iter().map(kept).sum(), [0, 1].map(|side| [first[side].start_line, last[side].1]));
    (shared > 0).then_some(FragmentPair { tokens, lines, shared })
}

/// Whether a fragment says nothing that pairs of functions do not: under half of the tokens that a fragment needs lie outside
/// the `paired` functions. Those are in source order, and are each a clone of a function on its other side.
pub fn only_repeats_functions(
    fragment: &Range<u32>,
    paired: impl Iterator<Item = Range<u32>>,
    min_tokens: u32,
) -> bool {
    let (mut covered, mut counted_to) = (0, fragment.start);
    for function in paired {
        covered += function.end.min(fragment.end).saturating_sub(function.start.max(counted_to));
        counted_to = counted_to.max(function.end);
    }
    covered > 0 && fragment.len() as u32 - covered < min_tokens.div_ceil(2).max(1)
}
