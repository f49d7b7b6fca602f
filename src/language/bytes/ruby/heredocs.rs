//! Ruby's heredocs. `<<NAME` stands in an expression, and its text follows the line, after any that were opened before.

use std::ops::Range;

use memchr::{memchr2, memchr3};

use super::cursor::{Cursor, Expects, Heredoc, word_end};
use super::items::Role;
use super::strings::DEEPEST_INTERPOLATION;
use crate::language::bytes::faults::{Fault, FaultKind};
use crate::language::bytes::indentation;
use crate::language::bytes::tag::Tag;
use crate::language::scan::Kind;

impl Cursor<'_, '_> {
    /// Reads the `<<NAME` at `offset`, if it is one.
    pub fn take_heredoc_start(&mut self, offset: usize) -> Option<usize> {
        let may_indent = matches!(self.byte(offset + 2), b'~' | b'-');
        let name = offset + 2 + usize::from(may_indent);
        let (terminator, end) = match self.byte(name) {
            quote @ (b'"' | b'\'' | b'`') => {
                let closer = name + 1 + memchr2(quote, b'\n', &self.text[name + 1..])?;
                (self.text[closer] == quote).then_some((name + 1..closer, closer + 1))?
            }
            _ => Some(word_end(self.text, name)).filter(|&end| end > name).map(|end| (name..end, end))?,
        };
        let heredoc = Heredoc { offset, terminator, may_indent, interpolates: self.byte(name) != b'\'' };
        // `list <<item` appends, if no line ends it as a heredoc.
        if self.expects == Expects::Argument && !may_indent && !self.has_terminator(&heredoc, end) {
            return None;
        }
        self.heredocs.push(heredoc);
        self.push_item(offset, Role::Text, false, Expects::Operator);
        self.reader.line_has_code |= self.depth == 0;
        Some(end)
    }

    fn has_terminator(&mut self, heredoc: &Heredoc, from: usize) -> bool {
        self.reader.may_go_back(0) && {
            let line = self.terminator_line(heredoc, from, false);
            self.reader.may_go_back(line.as_ref().map_or(self.text.len(), |line| line.end) - from);
            line.is_some()
        }
    }

    /// Reads the bodies of the open heredocs, from the start of a line, and returns the start of the line after them.
    pub fn take_heredoc_bodies(&mut self, mut start: usize) -> usize {
        for heredoc in std::mem::take(&mut self.heredocs) {
            start = match self.depth {
                0 => self.take_body(&heredoc, start),
                _ => {
                    self.terminator_line(&heredoc, start, heredoc.interpolates).map_or(self.text.len(), |line| line.end)
                }
            };
        }
        start
    }

    fn take_body(&mut self, heredoc: &Heredoc, start: usize) -> usize {
        let mut line = self.terminator_line(heredoc, start, heredoc.interpolates);
        self.heredocs.clear();
        let mut fault = None;
        if line.is_none() && heredoc.interpolates && self.reader.may_go_back(self.text.len() - start) {
            // An interpolation may be all that is unclosed.
            (line, fault) = (self.terminator_line(heredoc, start, false), Some(FaultKind::UnclosedLiteral));
        }
        let searched = line.as_ref().map_or(self.text.len(), |line| line.end);
        let body = start.saturating_sub(1);
        let line = line
            .filter(|line| !(self.is_wary && indentation::leaves_block(self.text, heredoc.offset, body..line.start)));
        let line = line.or_else(|| {
            let may_go_back = self.reader.may_go_back(searched - start);
            fault = Some(if may_go_back { FaultKind::UnclosedLiteral } else { FaultKind::RunawayLiteral });
            (!may_go_back).then_some(searched..searched)
        });
        self.reader.out.faults.extend(fault.map(|kind| Fault { offset: heredoc.offset, kind }));
        let Some(line) = line else { return start };

        let length = self.text[start..line.start].trim_ascii_end().len();
        self.reader.push(start..start + length, Kind::String, Tag::String);
        self.reader.line_has_code = false;
        self.reader.count_lines_in(start..line.end);
        line.end
    }

    /// The line that ends a heredoc, with its line end.
    fn terminator_line(&mut self, heredoc: &Heredoc, mut start: usize, interpolates: bool) -> Option<Range<usize>> {
        while start < self.text.len() {
            let end = self.reader.line_end(start);
            let margin = self.text[start..end].strip_suffix(&self.text[heredoc.terminator.clone()]);
            if margin.is_some_and(|margin| margin.is_empty() || heredoc.may_indent && margin.trim_ascii().is_empty()) {
                return Some(start..self.text.len().min(end + 1));
            }
            start = if interpolates { self.next_interpolated_line(start)? } else { end + 1 };
        }
        None
    }

    /// Passes a line of a body, with the code in it and the bodies of any heredocs which that code opens.
    fn next_interpolated_line(&mut self, mut at: usize) -> Option<usize> {
        loop {
            at += memchr3(b'\n', b'\\', b'#', self.text.get(at..)?)?;
            at = 1 + match self.text[at..] {
                [b'\n', ..] => break,
                [b'\\', b'\\' | b'#', ..] => at + 1,
                [b'#', b'{', ..] => self.interpolation_closer(at + 2)?,
                _ => at,
            };
        }
        if self.heredocs.is_empty() {
            return Some(at + 1);
        }
        self.depth += 1;
        let next = (self.depth <= DEEPEST_INTERPOLATION).then(|| self.take_heredoc_bodies(at + 1));
        self.depth -= 1;
        next
    }
}
