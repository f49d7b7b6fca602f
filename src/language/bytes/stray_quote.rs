//! Recovery from a half-typed string in a language whose strings may span lines. The next string's opening quote closes
//! it, and from there on code is read as text and text as code. [`LongStrings`] looks for the quote where that begins.

use std::ops::Range;

use memchr::{memchr, memchr_iter};

use crate::language::scan::{Kind, Token};

/// The strings of one reading that span lines, docstrings included.
pub struct LongStrings<'a> {
    text: &'a [u8],
    ranges: Vec<Range<usize>>,
}

impl<'a> LongStrings<'a> {
    pub fn new(text: &'a [u8], tokens: &[Token], comments: &[Range<u32>]) -> Self {
        let strings = tokens.iter().filter(|token| token.kind == Kind::String).map(|token| token.start..token.end);
        let docstrings = comments.iter().filter(|comment| matches!(text[comment.start as usize], b'"' | b'\'' | b'r'));
        let all = strings.chain(docstrings.cloned()).map(|range| range.start as usize..range.end as usize);
        let mut ranges: Vec<_> = all.filter(|range| memchr(b'\n', &text[range.clone()]).is_some()).collect();
        ranges.sort_unstable_by_key(|range| range.start);
        Self { text, ranges }
    }

    /// How many lines in the strings look like code.
    pub fn hidden_code(&self) -> usize {
        self.ranges.iter().map(|range| self.code_lines(range.clone())).sum()
    }

    /// The start of the run of strings that holds the most code, less the code between them.
    pub fn suspect(&self) -> Option<usize> {
        let (mut best, mut most) = (None, 0);
        let (mut run_start, mut in_run, mut end) = (0, 0_usize, 0);
        for range in &self.ranges {
            in_run = in_run.saturating_sub(self.code_lines(end..range.start));
            if in_run == 0 {
                run_start = range.start;
            }
            // A string that starts a run by hiding only a part of a line must not be passed over.
            (in_run, end) =
                (in_run + self.code_lines(range.clone()) + usize::from(self.is_cut_short(range)), range.end);
            if in_run > most {
                (best, most) = (Some(run_start), in_run);
            }
        }
        best
    }

    /// Whether a word follows the closing quote at once, as it would an opening one.
    fn is_cut_short(&self, range: &Range<usize>) -> bool {
        self.text.get(range.end + 1).is_some_and(u8::is_ascii_alphabetic)
    }

    fn code_lines(&self, range: Range<usize>) -> usize {
        let part = &self.text[range];
        memchr_iter(b'\n', part).filter(|&end| matches!(part[..end], [.., b';' | b':' | b'{' | b'}' | b')'])).count()
    }
}
