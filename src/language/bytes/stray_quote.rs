//! Recovery from a half-typed string in a language whose strings may span lines. The next string's opening quote closes
//! it, and from there on code is read as text and text as code. [`Strings`] looks for the quote where that begins.

use std::ops::Range;

use memchr::{memchr, memchr_iter};

use super::faults::{Fault, FaultKind};
use crate::language::scan::{Kind, Token};

/// How many strings are tried at each place of suspicion. Each try reads the whole text again.
const NEIGHBOURS: usize = 4;

/// How many lines of hidden code are as bad as one fault.
const FAULT_WEIGHT: usize = 4;

/// What is wrong with one reading of a text.
#[derive(Clone, Copy)]
pub struct Damage {
    faults: usize,
    /// The strings that are never closed, or that a word follows at once.
    odd_strings: usize,
    /// The lines inside strings that look like code.
    hidden_code: usize,
}

impl Damage {
    /// Whether this reading, which blames a quote, is better than the `first`. That quote is unclosed itself, so as many
    /// odd strings as before means that another has gone.
    pub fn mends(self, first: Damage) -> bool {
        self.odd_strings <= first.odd_strings && self.total() < first.total() + FAULT_WEIGHT
    }

    pub fn total(self) -> usize {
        FAULT_WEIGHT * (self.faults + self.odd_strings) + self.hidden_code
    }
}

/// The strings of one reading, docstrings included.
pub struct Strings<'a> {
    text: &'a [u8],
    /// Those that span lines, in order.
    long: Vec<Range<usize>>,
    /// The starts of those that a word follows at once, as it would an opening quote.
    cut_short: Vec<usize>,
}

impl<'a> Strings<'a> {
    pub fn new(text: &'a [u8], tokens: &[Token], comments: &[Range<u32>]) -> Self {
        let is_quote = |byte: &&u8| b"\"'`".contains(byte);
        let strings = tokens.iter().filter(|token| token.kind == Kind::String).map(|token| token.start..token.end);
        let docstrings = comments.iter().filter(|comment| matches!(text[comment.start as usize], b'"' | b'\'' | b'r'));
        let mut long: Vec<_> =
            strings.chain(docstrings.cloned()).map(|range| range.start as usize..range.end as usize).collect();
        long.sort_unstable_by_key(|range| range.start);
        let is_cut_short = |range: &&Range<usize>| {
            let quotes = text[range.end..].iter().take(3).take_while(is_quote).count();
            quotes > 0 && text.get(range.end + quotes).is_some_and(u8::is_ascii_alphanumeric)
        };
        let cut_short = long.iter().filter(is_cut_short).map(|range| range.start).collect();
        long.retain(|range| memchr(b'\n', &text[range.clone()]).is_some());
        Self { text, long, cut_short }
    }

    pub fn damage(&self, faults: &[Fault]) -> Damage {
        let unclosed = faults.iter().filter(|fault| fault.kind == FaultKind::UnclosedLiteral).count();
        Damage {
            faults: faults.len(),
            odd_strings: unclosed + self.cut_short.len(),
            hidden_code: self.long.iter().map(|range| self.code_lines(range.clone())).sum(),
        }
    }

    /// The starts of the long strings around the first odd one, the first fault, and where code begins to be hidden.
    pub fn suspects(&self, faults: &[Fault]) -> Vec<usize> {
        let places = [self.cut_short.first().copied(), faults.iter().map(|fault| fault.offset).min(), self.worst_run()];
        let around = |place: usize| {
            let first = self.long.partition_point(|range| range.start < place).saturating_sub(NEIGHBOURS / 2);
            self.long[first..].iter().take(NEIGHBOURS).map(|range| range.start)
        };
        let mut starts: Vec<_> = places.into_iter().flatten().flat_map(around).collect();
        starts.sort_unstable();
        starts.dedup();
        starts
    }

    /// The start of the run of strings that holds the most code, less the code between them.
    fn worst_run(&self) -> Option<usize> {
        let (mut worst, mut most) = (None, 0);
        let (mut run, mut in_run, mut end) = (0, 0_usize, 0);
        for range in &self.long {
            in_run = in_run.saturating_sub(self.code_lines(end..range.start));
            if in_run == 0 {
                run = range.start;
            }
            (in_run, end) = (in_run + self.code_lines(range.clone()), range.end);
            if in_run > most {
                (worst, most) = (Some(run), in_run);
            }
        }
        worst
    }

    fn code_lines(&self, range: Range<usize>) -> usize {
        let part = &self.text[range];
        memchr_iter(b'\n', part).filter(|&end| matches!(part[..end], [.., b';' | b':' | b'{' | b'}' | b')'])).count()
    }
}
