//! Ruby's text to tokens, one at a time, since each decides how the next is read.

use super::cursor::{Cursor, Expects, is_word};
use super::items::{Gap, Item, Role};
use crate::language::bytes::faults::{Fault, FaultKind};
use crate::language::bytes::tag::Tag;
use crate::language::scan::Kind;

const DATA_MARKER: &str = "__END__";

impl Cursor<'_, '_> {
    pub fn read_all(mut self) -> Vec<Item> {
        let mut at = self.take_line_start(0);
        while at < self.text.len() {
            at = self.step(at);
        }
        if !self.heredocs.is_empty() {
            self.take_heredoc_bodies(self.text.len());
        }
        self.items
    }

    /// Reads the space, comment or token at `at`, and returns its end.
    #[inline(always)]
    pub fn step(&mut self, at: usize) -> usize {
        match self.text[at] {
            b'\n' => self.take_line_end(at),
            ..=b' ' => {
                self.gap = self.gap.max(Gap::Space);
                at + 1
            }
            b'0'..=b'9' => self.take_number(at),
            first if is_word(first) => self.take_word(at),
            b'(' => self.take_sign(at, 1, Role::OpenParen),
            b')' => self.take_sign(at, 1, Role::CloseParen),
            b',' => self.take_sign(at, 1, Role::Comma),
            b'#' if self.depth == 0 => self.reader.take_line_comment(at),
            b'#' => self.reader.line_end(at),
            b'@' | b'$' => self.take_variable(at),
            _ => self.take_name_or_literal(at).unwrap_or_else(|| self.take_operator(at)),
        }
    }

    fn take_line_end(&mut self, at: usize) -> usize {
        if !matches!(self.expects, Expects::Value | Expects::Member) {
            (self.gap, self.expects) = (Gap::Break, Expects::Value);
        }
        (self.gap, self.names_types) = (self.gap.max(Gap::Continuation), false);
        self.take_next_line(at + 1)
    }

    fn take_next_line(&mut self, mut start: usize) -> usize {
        if self.depth == 0 {
            self.reader.end_line();
        }
        if !self.heredocs.is_empty() {
            start = self.take_heredoc_bodies(start);
        }
        self.take_line_start(start)
    }

    /// Reads the indentation, or what has a meaning only in the first column.
    fn take_line_start(&mut self, start: usize) -> usize {
        let rest = &self.text[start..];
        match rest.first() {
            Some(b'=') if self.depth == 0 && rest.starts_with(b"=begin") && self.is_space(start + "=begin".len()) => {
                self.take_document(start)
            }
            Some(b'_')
                if self.depth == 0 && &self.text[start..self.reader.line_end(start)] == DATA_MARKER.as_bytes() =>
            {
                self.take_data(start)
            }
            _ => start + rest.iter().take_while(|&&byte| byte == b' ').count(),
        }
    }

    /// Reads a comment from `=begin` to `=end`.
    fn take_document(&mut self, start: usize) -> usize {
        let last_line = memchr::memmem::find(&self.text[start..], b"\n=end").map(|length| start + length + 1);
        let last_line = last_line.unwrap_or_else(|| {
            self.reader.out.faults.push(Fault { offset: start, kind: FaultKind::UnclosedComment });
            if self.reader.may_go_back(self.text.len() - start) { start } else { self.text.len() }
        });
        self.reader.take_comment(start..self.reader.line_end(last_line))
    }

    /// Reads `__END__`, and the rest of the file as one string.
    fn take_data(&mut self, start: usize) -> usize {
        self.gap = Gap::Break;
        let end = self.push(start..start + DATA_MARKER.len(), Kind::Identifier, Role::Other, Expects::Value);
        let data = self.text[end..].trim_ascii_start();
        if !data.is_empty() {
            let first = self.text.len() - data.len();
            self.reader.push(first..first + data.trim_ascii_end().len(), Kind::String, Tag::String);
            self.reader.count_lines_in(start..self.text.len());
        }
        self.text.len()
    }

    /// Reads what a sign starts where it is not an operator.
    fn take_name_or_literal(&mut self, at: usize) -> Option<usize> {
        if matches!(self.expects, Expects::Member | Expects::MethodName | Expects::Aliases(_))
            && let Some(end) = self.take_operator_name(at)
        {
            return Some(end);
        }
        match self.text[at..] {
            [b'\\', b'\n', ..] => {
                self.gap = self.gap.max(Gap::Continuation);
                self.reader.line_has_code |= self.depth == 0;
                Some(self.take_next_line(at + 2))
            }
            [b':', ..] if self.is_after_operand() => None,
            [b':', b'"' | b'\'', ..] => Some(self.take_quoted(at, at + 1)),
            [b':', ..] => self.take_symbol(at),
            [b'"' | b'\'' | b'`', ..] => Some(self.take_quoted(at, at)),
            [b'/', ..] if self.starts_value(at + 1) => self.take_regex(at),
            [b'%', ..] if self.starts_value(at + 1) => self.take_percent_literal(at),
            [b'?', ..] if self.starts_value(at + 1) => self.take_character(at),
            [b'<', b'<', ..] if self.starts_value(at + 2) => self.take_heredoc_start(at),
            _ => None,
        }
    }

    fn take_operator(&mut self, at: usize) -> usize {
        let prefix = |length| (length, if self.starts_value(at + length) { Role::Prefix } else { Role::Other });
        let opens_parameters = || self.items.last().is_some_and(|last| matches!(last.role, Role::Do | Role::OpenBlock));
        let (length, role) = match self.text[at..] {
            [b'.', b'.', b'.', ..] => (3, Role::Other),
            [b'.', b'.', ..] => (2, Role::Other),
            [b'.', ..] => (1, Role::Dot),
            [b'&', b'.', ..] => (2, Role::Dot),
            [b':', b':', ..] => (2, if self.starts_value(at + 2) { Role::Root } else { Role::Dot }),
            [b'[', ..] => (1, Role::OpenSquare),
            [b']', ..] => (1, Role::CloseSquare),
            [b'{', ..] if matches!(self.expects, Expects::Argument | Expects::Operator) => (1, Role::OpenBlock),
            [b'{', ..] => (1, Role::OpenHash),
            [b'}', ..] => (1, Role::CloseBrace),
            [b';', ..] => (1, Role::Semicolon),
            [b'-', b'>', ..] => (2, Role::Arrow),
            [b'=', b'=', b'=', ..] | [b'<', b'=', b'>', ..] => (3, Role::Other),
            [b'=', b'=' | b'~' | b'>', ..] | [b'!', b'=' | b'~', ..] => (2, Role::Other),
            [b'=', ..] => (1, Role::Assign),
            [b'|', b'|', ..] if opens_parameters() => (1, Role::Other),
            [sign @ (b'*' | b'&' | b'|' | b'<' | b'>'), second, b'=', ..] if second == sign => (3, Role::Other),
            [b'*', b'*', ..] => prefix(2),
            [sign @ (b'&' | b'|' | b'<' | b'>'), second, ..] if second == sign => (2, Role::Other),
            [b'+' | b'-' | b'*' | b'/' | b'%' | b'&' | b'|' | b'^' | b'<' | b'>', b'=', ..] => (2, Role::Other),
            [b'+' | b'-' | b'*' | b'&' | b'!' | b'~', ..] => prefix(1),
            _ => (1, Role::Other),
        };
        // A line that starts with a dot, `&&` or `||` goes on with the one before.
        let continues = role == Role::Dot || matches!(self.text[at..], [b'&', b'&', ..] | [b'|', b'|', ..]);
        if continues && self.gap == Gap::Break {
            self.gap = Gap::Continuation;
        }
        self.names_types &= matches!(self.text[at], b':' | b'<');
        let end = self.take_sign(at, length, role);
        // A range need have no end, so `when 1..` can be a whole line.
        if length > 1 && self.text[at] == b'.' {
            self.expects = Expects::OptionalValue;
        }
        end
    }

    #[inline(always)]
    fn take_sign(&mut self, at: usize, length: usize, role: Role) -> usize {
        let expects = match role {
            Role::Dot => Expects::Member,
            _ if role.is_closer() => Expects::Operator,
            _ => Expects::Value,
        };
        self.push(at..at + length, Kind::Operator, role, expects)
    }
}
