//! The state of one scan.

use std::ops::Range;

use super::literal::{Content, Unclosed};
use super::syntax::Syntax;
use crate::language::scan::{Kind, Scan, Token};

/// Searches that fail may together read the text this many times over, and [`SPARE_BYTES`] more.
const REREADINGS: usize = 16;
const SPARE_BYTES: usize = 1 << 16;

pub struct Reader<'a> {
    pub syntax: &'a Syntax,
    /// The file, cut short while quoted code is read.
    pub text: &'a str,
    pub out: &'a mut Scan,
    pub comments: &'a mut Vec<Range<u32>>,
    /// The heredocs that start on the next line: where each one's closing word stands, and what to do without it.
    pub heredocs: Vec<(Range<usize>, Unclosed)>,
    /// How many literals surround the code that is being read.
    pub depth: u32,
    /// Whether the text is known to have a quote too many, so that any string over several lines is in doubt.
    pub has_stray_quote: bool,
    rereadable: usize,
}

impl<'a> Reader<'a> {
    pub fn new(syntax: &'a Syntax, text: &'a str, out: &'a mut Scan, comments: &'a mut Vec<Range<u32>>) -> Self {
        let rereadable = text.len().saturating_mul(REREADINGS).saturating_add(SPARE_BYTES);
        Self { syntax, text, out, comments, heredocs: Vec::new(), depth: 0, has_stray_quote: false, rereadable }
    }

    #[inline]
    pub fn push(&mut self, range: Range<usize>, kind: Kind) {
        self.out.tokens.push(Token { start: range.start as u32, end: range.end as u32, kind });
    }

    /// The kind and spelling of the last token.
    pub fn previous(&self) -> Option<(Kind, &'a str)> {
        let token = self.out.tokens.last()?;
        Some((token.kind, self.text.get(token.start as usize..token.end as usize)?))
    }

    pub fn line_end(&self, at: usize) -> usize {
        memchr::memchr(b'\n', &self.text.as_bytes()[at..]).map_or(self.text.len(), |length| at + length)
    }

    /// Pays for reading again the `bytes` that a failed search has read. Refusing in the end keeps a scan linear.
    pub fn may_go_back(&mut self, bytes: usize) -> bool {
        self.rereadable = self.rereadable.saturating_sub(bytes);
        self.rereadable > 0
    }

    /// Whether it is still worth searching for the end of what may prove to be no literal.
    pub fn may_guess(&self) -> bool {
        self.rereadable > 0
    }

    /// Records the first literal that is left open. One inside another is only a part of that one's text.
    pub fn report_unclosed(&mut self, start: usize, content: Content) {
        if self.out.problem.is_none() && (self.depth == 0 || self.rereadable == 0) {
            let line = memchr::memchr_iter(b'\n', &self.text.as_bytes()[..start]).count() + 1;
            let what = if content == Content::Comment { "comment" } else { "string" };
            self.out.problem = Some(format!("line {line}: unclosed {what}"));
        }
    }
}
