//! Rust's strings and characters.

use memchr::{memchr, memchr2};

use crate::language::bytes::classes::{self, Class};
use crate::language::bytes::literals::{self, Literal};

/// The most `#` signs that a raw string may have.
const MOST_HASHES: usize = 255;

/// Reads the literal that starts at `start`, prefix included, if one does.
pub fn literal(text: &[u8], start: usize) -> Option<Literal> {
    let at = start + usize::from(matches!(text[start], b'b' | b'c'));
    match text[at..] {
        [b'"', ..] => Some(string(text, at + 1)),
        [b'\'', ..] if is_character(&text[at + 1..]) => Some(literals::quoted(text, at, false)),
        [b'r', ..] => raw_string(text, at + 1),
        _ => None,
    }
}

/// Whether what follows a `'` is a character and not a lifetime.
fn is_character(rest: &[u8]) -> bool {
    let Some(&first) = rest.first() else { return true };
    let length = (first.leading_ones() as usize).max(1);
    first.is_ascii() && classes::of(first) != Class::Word || rest.get(length) == Some(&b'\'')
}

fn string(text: &[u8], content: usize) -> Literal {
    let mut at = content;
    while let Some(length) = text.get(at..).and_then(|rest| memchr2(b'"', b'\\', rest)) {
        if text[at + length] == b'"' {
            return Literal::string(content..at + length, 1);
        }
        at += length + 2;
    }
    Literal::Unclosed { content, searched: text.len() }
}

fn raw_string(text: &[u8], start: usize) -> Option<Literal> {
    let hashes = |at: usize, most: usize| text[at..].iter().take(most).take_while(|&&byte| byte == b'#').count();
    let count = hashes(start, MOST_HASHES);
    text.get(start + count).filter(|&&byte| byte == b'"')?;
    let content = start + count + 1;
    let mut at = content;
    while let Some(length) = memchr(b'"', &text[at..]) {
        at += length + 1;
        if hashes(at, count) == count {
            return Some(Literal::string(content..at - 1, count + 1));
        }
    }
    Some(Literal::Unclosed { content, searched: text.len() })
}
