//! Ruby's strings, regular expressions, `%` literals and characters.

use memchr::{memchr, memchr3};

use super::cursor::{Cursor, Expects, is_word, word_end};
use super::items::Role;
use crate::language::bytes::indentation;
use crate::language::bytes::literals::Literal;
use crate::language::scan::Kind;

/// Interpolations call the lexer again, so their depth is limited. A string with deeper ones counts as unclosed.
pub const DEEPEST_INTERPOLATION: u32 = 64;

/// Those of a regular expression.
const FLAGS: &[u8] = b"imxounse";

impl Cursor<'_, '_> {
    pub fn take_quoted(&mut self, start: usize, quote: usize) -> usize {
        self.take_delimited(start, quote, self.text[quote] != b'\'')
    }

    pub fn take_regex(&mut self, start: usize) -> Option<usize> {
        // After a name, `a /= 2` and `a /2` divide.
        let is_division = self.expects == Expects::Argument && {
            let rest = &self.text[start + 1..];
            let stop = memchr::memchr2(b'/', b'\n', rest);
            rest.starts_with(b"=") || stop.is_none_or(|stop| rest[stop] == b'\n' && stop > 0 && is_word(rest[0]))
        };
        (!is_division).then(|| {
            let end = self.take_delimited(start, start, true);
            self.flags_end(end)
        })
    }

    fn flags_end(&self, end: usize) -> usize {
        let is_closed = self.expects == Expects::Operator;
        end + self.text[end..].iter().take_while(|flag| is_closed && FLAGS.contains(flag)).count()
    }

    pub fn take_percent_literal(&mut self, start: usize) -> Option<usize> {
        let letter = self.byte(start + 1);
        let opener = start + 1 + usize::from(b"qQwWiIrsx".contains(&letter));
        let is_assignment = letter == b'=' && self.expects == Expects::Argument;
        if !self.byte(opener).is_ascii_punctuation() || self.byte(opener) == b'_' || is_assignment {
            return None;
        }
        let end = self.take_delimited(start, opener, !b"qwis".contains(&letter));
        Some(if letter == b'r' { self.flags_end(end) } else { end })
    }

    /// Reads `?a` or `?\n`. Before a whole word, the sign asks a question instead.
    pub fn take_character(&mut self, start: usize) -> Option<usize> {
        let end = match self.text[start + 1..] {
            [b'\\', b'C' | b'M', b'-', b'!'..=b'~', ..] => start + 5,
            [b'\\', b'!'..=b'~', ..] => word_end(self.text, start + 3),
            [0x80..=0xff, ..] => word_end(self.text, start + 1),
            [b'!'..=b'~', ..] if !is_word(self.byte(start + 2)) => start + 2,
            _ => return None,
        };
        Some(self.push(start + 1..end, Kind::Character, Role::Value, Expects::Operator))
    }

    fn take_delimited(&mut self, start: usize, opener: usize, interpolates: bool) -> usize {
        let (content, expects, heredocs) = (opener + 1, self.after_value(), self.heredocs.len());
        let closer = self.closer(opener, interpolates);
        if self.depth > 0 {
            self.expects = expects;
            return closer.map_or(self.text.len(), |closer| closer + 1);
        }
        let literal = match closer {
            Some(closer)
                if self.is_doubtful(closer) && indentation::leaves_block(self.text, start, content..closer) =>
            {
                Literal::Unclosed { content, searched: closer }
            }
            Some(closer) => {
                let may_span_lines = memchr(b'\n', &self.text[content..closer]).is_some();
                Literal::Closed { kind: Kind::String, content: content..closer, end: closer + 1, may_span_lines }
            }
            None => Literal::Unclosed { content, searched: self.text.len() },
        };
        let is_closed = matches!(literal, Literal::Closed { .. });
        if !is_closed {
            self.heredocs.truncate(heredocs);
        }
        self.push_item(start, Role::Text, true, if is_closed { expects } else { Expects::Argument });
        self.reader.take_literal(start, literal)
    }

    /// Whether a closing delimiter may really open a later literal, as it does if no code could follow it so.
    fn is_doubtful(&self, closer: usize) -> bool {
        let flags = self.text[closer + 1..].iter().take_while(|flag| self.text[closer] != b'"' && FLAGS.contains(flag));
        self.is_wary || !b" \t\n)]},.;".contains(&self.byte(closer + 1 + flags.count()))
    }

    /// The offset of the delimiter that closes the one at `opener`. Brackets nest.
    fn closer(&mut self, opener: usize, interpolates: bool) -> Option<usize> {
        let open = self.text[opener];
        let close = b"([{<".iter().position(|&bracket| bracket == open).map_or(open, |pair| b")]}>"[pair]);
        let (mut at, mut nested) = (opener + 1, 0_usize);
        loop {
            let rest = self.text.get(at..)?;
            at += match open == close {
                true => memchr3(close, b'\\', b'#', rest)?,
                false => rest.iter().position(|byte| [open, close, b'\\', b'#'].contains(byte))?,
            };
            match self.text[at..] {
                [byte, ..] if byte == close && nested == 0 => return Some(at),
                [b'\\', ..] => at += 1,
                [b'#', b'{', ..] if interpolates => at = self.interpolation_closer(at + 2)?,
                [byte, ..] if byte == close => nested -= 1,
                [byte, ..] => nested += usize::from(byte == open),
                [] => return None,
            }
            at += 1;
        }
    }

    /// The offset of the `}` that ends the code which starts at `start`.
    pub fn interpolation_closer(&mut self, start: usize) -> Option<usize> {
        let is_plain = |byte: &&u8| is_word(**byte) || matches!(byte, b'.' | b'@');
        let plain_end = start + self.text[start..].iter().take_while(is_plain).count();
        if self.byte(plain_end) == b'}' {
            return Some(plain_end);
        }
        if self.depth >= DEEPEST_INTERPOLATION {
            return None;
        }
        let outside = (self.gap, std::mem::replace(&mut self.expects, Expects::Value));
        // The bodies of heredocs that were opened before the string do not start inside it.
        let earlier = std::mem::take(&mut self.heredocs);
        let (mut at, mut braces) = (start, 0_usize);
        self.depth += 1;
        while let Some(&byte) = self.text.get(at).filter(|&&byte| byte != b'}' || braces > 0) {
            braces = braces + usize::from(byte == b'{') - usize::from(byte == b'}');
            at = self.step(at);
        }
        self.depth -= 1;
        (self.gap, self.expects) = outside;
        let later = std::mem::replace(&mut self.heredocs, earlier);
        self.heredocs.extend(later);
        (at < self.text.len()).then_some(at)
    }
}
