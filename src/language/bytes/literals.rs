//! Where literals end. A dialect builds its strings from these pieces, each of which gives a [`Literal`].

use std::ops::Range;

use memchr::{memchr3, memmem};

use super::classes::{self, Class};
use crate::language::scan::Kind;

/// As many bytes as lie between two escapes of the form `\u0000`, and one.
const NEAR: usize = 5;

/// The outcome of reading a string or character literal.
pub enum Literal {
    /// `content` is without the prefix and the quotes, and `end` is past the closing quote.
    Closed { kind: Kind, content: Range<usize>, end: usize, may_span_lines: bool },
    /// The opening quotes end at `content`, and the search for closing ones gave up at `searched`.
    Unclosed { content: usize, searched: usize },
}

impl Literal {
    /// A string that `quotes` bytes close.
    pub fn string(content: Range<usize>, quotes: usize) -> Literal {
        Literal::Closed { kind: Kind::String, end: content.end + quotes, content, may_span_lines: true }
    }

    /// The same literal in a language where single quotes make a string too.
    pub fn into_string(mut self) -> Literal {
        if let Literal::Closed { kind, .. } = &mut self {
            *kind = Kind::String;
        }
        self
    }
}

/// A literal with backslash escapes that ends on its line, unless `continues` and the line's end is escaped.
pub fn quoted(text: &[u8], quote_at: usize, continues: bool) -> Literal {
    let (quote, content) = (text[quote_at], quote_at + 1);
    let (mut at, mut may_span_lines) = (content, false);
    loop {
        // Escapes come in crowds, so after one a few bytes are tried before a search is set up.
        let near = text[at..]
            .iter()
            .take(if at == content { 0 } else { NEAR })
            .position(|&byte| byte == quote || byte == b'\\' || byte == b'\n');
        at = near.or_else(|| memchr3(quote, b'\\', b'\n', &text[at..])).map_or(text.len(), |length| at + length);
        match text[at..] {
            [b'\\', escaped, ..] if continues || escaped != b'\n' => {
                may_span_lines |= escaped == b'\n';
                at += 2;
            }
            [byte, ..] if byte == quote => {
                let kind = if quote == b'"' { Kind::String } else { Kind::Character };
                return Literal::Closed { kind, content: content..at, end: at + 1, may_span_lines };
            }
            _ => return Literal::Unclosed { content, searched: at },
        }
    }
}

/// A string without escapes that runs from `content` to `closer`.
pub fn raw(text: &[u8], content: usize, closer: &[u8]) -> Literal {
    match memmem::find(&text[content..], closer) {
        Some(length) => Literal::string(content..content + length, closer.len()),
        None => Literal::Unclosed { content, searched: text.len() },
    }
}

/// The offset after the next `closer`, or the end of the text.
pub fn end_of(text: &[u8], at: usize, closer: &[u8]) -> usize {
    memmem::find(&text[at..], closer).map_or(text.len(), |length| at + length + closer.len())
}

/// What a number may hold beyond digits, letters and an exponent's sign.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Numbers {
    /// `1.` is a number.
    DotMayEnd,
    /// The same, and so is `1'000`.
    WithApostrophes,
    /// `1.ToString()` is a call.
    DotNeedsDigit,
}

/// The end of the number that starts at `start`, with its fraction, exponent, separators and suffix.
pub fn number_end(text: &[u8], start: usize, numbers: Numbers) -> usize {
    let is_hexadecimal = matches!(text[start..], [b'0', b'x' | b'X', ..]);
    let exponent = if is_hexadecimal { b'p' } else { b'e' };
    let mut at = start + 1;
    loop {
        let continues = match text[at..] {
            [b'.', next, ..] if numbers == Numbers::DotNeedsDigit => next.is_ascii_digit(),
            [b'.', b'.', ..] => false,
            [b'.', ..] => true,
            [b'+' | b'-', b'0'..=b'9', ..] => text[at - 1].to_ascii_lowercase() == exponent,
            [b'\'', next, ..] => numbers == Numbers::WithApostrophes && next.is_ascii_hexdigit(),
            [byte, ..] => classes::of(byte) == Class::Word,
            [] => false,
        };
        if !continues {
            return at;
        }
        at += 1;
    }
}
