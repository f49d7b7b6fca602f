//! Cutting a pair of fragments into [`Piece`]s that start and end where a reader would have them.

use std::ops::Range;

use super::outline::Outline;
use super::sorting::Step;
use super::statement::Sort;
use crate::similarity::fragment::{EqualRun, FragmentRule, Statement, realign};

/// A piece does not start with so few tokens of a bracket or an element that it leaves, nor end with so few of one that it enters.
const STUB_TOKENS: u32 = 24;

/// Two stretches of code that correspond.
#[derive(Clone)]
pub struct Piece {
    pub files: [u32; 2],
    /// In order, and never none. Their starts count from each file's first token.
    runs: Vec<EqualRun>,
}

/// All that cutting needs.
pub struct Cutter<'a> {
    /// By file.
    pub outlines: &'a [Outline],
    pub rule: &'a FragmentRule,
}

impl Piece {
    pub fn tokens(&self, side: usize) -> Range<u32> {
        let last = self.runs[self.runs.len() - 1];
        self.runs[0].starts[side]..last.starts[side] + last.length
    }

    /// The tokens in its equal runs.
    pub fn shared(&self) -> u32 {
        self.runs.iter().map(|run| run.length).sum()
    }

    /// What corresponds to some tokens of one side.
    pub fn clipped(&self, side: usize, tokens: &Range<u32>) -> Option<Self> {
        let clip = |run: &EqualRun| {
            let start = run.starts[side].max(tokens.start);
            let end = (run.starts[side] + run.length).min(tokens.end);
            let passed = start - run.starts[side];
            (start < end).then(|| EqualRun { starts: run.starts.map(|first| first + passed), length: end - start })
        };
        let runs: Vec<EqualRun> = self.runs.iter().filter_map(clip).collect();
        (!runs.is_empty()).then_some(Self { files: self.files, runs })
    }
}

impl Cutter<'_> {
    pub fn outline(&self, piece: &Piece, side: usize) -> &Outline {
        &self.outlines[piece.files[side] as usize]
    }

    pub fn steps(&self, piece: &Piece, side: usize) -> &[Step] {
        self.outline(piece, side).steps(&piece.tokens(side))
    }

    /// The first and the last line of a side.
    pub fn lines(&self, piece: &Piece, side: usize) -> [u32; 2] {
        let steps = self.steps(piece, side);
        [steps[0].statement.start_line, steps[steps.len() - 1].statement.end_line]
    }

    /// The pieces of a stored pair that are still pairs by the rule.
    pub fn pieces(&self, files: [u32; 2], tokens: [&Range<u32>; 2]) -> Vec<Piece> {
        let symbols = [0, 1].map(|side| {
            let own = self.outlines[files[side] as usize].tokens(tokens[side]);
            own.iter().map(|token| u64::from(token.symbol)).collect::<Vec<u64>>()
        });
        let in_files =
            |run: EqualRun| EqualRun { starts: [0, 1].map(|side| tokens[side].start + run.starts[side]), ..run };
        let runs: Vec<EqualRun> = realign([&symbols[0], &symbols[1]]).into_iter().map(in_files).collect();

        // Trimming can move an end into a function, and cutting can leave a stub, so they take turns.
        let mut waiting = Vec::from_iter((!runs.is_empty()).then_some(Piece { files, runs }));
        let mut done = Vec::new();
        while let Some(piece) = waiting.pop() {
            if piece.tokens(0).len().min(piece.tokens(1).len()) < self.rule.least_tokens() as usize {
                continue;
            }
            let Some(piece) = self.with_matching_ends(&piece) else { continue };
            if let Some(parts) = self.divided(&piece).or_else(|| self.halved(&piece)) {
                waiting.extend(parts);
                continue;
            }
            match self.without_stubs(&piece) {
                Some(Some(shorter)) if self.admits(&shorter) || !self.is_exact(&piece) => waiting.push(shorter),
                Some(None) if !self.is_exact(&piece) => {}
                // An exact copy is worth showing even with a stub, if it is too small without.
                _ => done.extend(self.admits(&piece).then_some(piece)),
            }
        }
        done.sort_unstable_by_key(|piece| piece.tokens(0).start);
        done
    }

    /// Whether a piece is within the size limits, and similar enough.
    pub fn admits(&self, piece: &Piece) -> bool {
        let is_large_enough = |side: usize| {
            let [first, last] = self.lines(piece, side);
            piece.tokens(side).len() >= self.rule.least_tokens() as usize && last - first + 1 >= self.rule.min_lines
        };
        is_large_enough(0) && is_large_enough(1) && self.is_similar(piece)
    }

    fn is_similar(&self, piece: &Piece) -> bool {
        piece.shared() >= self.rule.threshold.of(piece.tokens(0).len().max(piece.tokens(1).len()) as u32)
    }

    /// From the first place in its runs where a statement starts on both sides, to the last where one ends on both.
    pub fn with_matching_ends(&self, piece: &Piece) -> Option<Piece> {
        let [own, other] = [0, 1].map(|side| self.outline(piece, side));
        let steps_in = |run: &EqualRun| own.steps(&(run.starts[0]..run.starts[0] + run.length)).iter();
        let opposite = |run: &EqualRun, token: u32| {
            let offset = token.checked_sub(run.starts[0]).filter(|&offset| offset < run.length)?;
            let token = run.starts[1] + offset;
            other.steps(&(token..token + 1)).first().map(|step| (token, step))
        };
        let start = piece.runs.iter().find_map(|run| {
            steps_in(run).filter(|step| can_start(step)).map(|step| step.tokens.start).find(|&start| {
                opposite(run, start).is_some_and(|(token, step)| step.tokens.start == token && can_start(step))
            })
        })?;
        let end = piece.runs.iter().rev().find_map(|run| {
            steps_in(run).rev().filter(|step| can_end(step)).map(|step| step.tokens.end).find(|&end| {
                opposite(run, end - 1).is_some_and(|(token, step)| step.tokens.end == token + 1 && can_end(step))
            })
        })?;
        piece.clipped(0, &(start..end))
    }

    /// Its two parts, if it runs into or out of the middle of a function.
    fn divided(&self, piece: &Piece) -> Option<Vec<Piece>> {
        (0..2).find_map(|side| {
            let tokens = piece.tokens(side);
            let edge = *self.outline(piece, side).edges_crossed(&tokens).first()?;
            Some([tokens.start..edge, edge..tokens.end].iter().filter_map(|part| piece.clipped(side, part)).collect())
        })
    }

    fn is_exact(&self, piece: &Piece) -> bool {
        let [a, b] = [0, 1].map(|side| self.outline(piece, side).tokens(&piece.tokens(side)));
        a == b
    }

    /// `None` if it neither starts nor ends with a stub. Otherwise what is left of it, if anything is.
    fn without_stubs(&self, piece: &Piece) -> Option<Option<Piece>> {
        (0..2).find_map(|side| {
            let tokens = piece.tokens(side);
            let steps = self.steps(piece, side);
            let start = leading_stub(steps).map_or(tokens.start, |last| last.tokens.end);
            let end = trailing_stub(steps).map_or(tokens.end, |first| first.tokens.start);
            ((start..end) != tokens).then(|| piece.clipped(side, &(start..end)))
        })
    }

    /// Its parts on either side of its longest edit, if the edits have come to weigh too much.
    fn halved(&self, piece: &Piece) -> Option<Vec<Piece>> {
        if self.is_similar(piece) {
            return None;
        }
        let edit = |&after: &usize| {
            let [before, after] = [piece.runs[after - 1], piece.runs[after]];
            (after.starts[0] - before.starts[0]).max(after.starts[1] - before.starts[1]) - before.length
        };
        let (first, second) = piece.runs.split_at((1..piece.runs.len()).max_by_key(edit)?);
        Some([first, second].map(|runs| Piece { files: piece.files, runs: runs.to_vec() }).into())
    }
}

fn can_start(step: &Step) -> bool {
    step.statement.is(Statement::CAN_START)
        && !matches!(step.sort, Sort::Filler | Sort::Import)
        && !step.starts_in_a_tag
}

fn can_end(step: &Step) -> bool {
    step.statement.is(Statement::CAN_END) && step.sort != Sort::Import && !step.ends_in_a_tag
}

/// The step that leaves what the first one stands in, if that comes soon.
fn leading_stub(steps: &[Step]) -> Option<&Step> {
    let first = &steps[0];
    let mut near = steps.iter().take_while(|step| step.tokens.start - first.tokens.start < STUB_TOKENS);
    near.find(|step| step.lowest_depth < first.depth_before)
}

/// The step that opens what the last one stands in, if that is near.
fn trailing_stub(steps: &[Step]) -> Option<&Step> {
    let last = &steps[steps.len() - 1];
    let mut near = steps.iter().rev().take_while(|step| last.tokens.end - step.tokens.end < STUB_TOKENS);
    near.find(|step| step.lowest_depth < last.depth_after)
}
