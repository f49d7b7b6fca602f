//! Python's strings: with one quote or three, and with any prefix.

use memchr::memchr_iter;

use crate::language::bytes::interpolation::{self, InHole, Quoting};
use crate::language::bytes::literals::{self, Literal};
use crate::language::bytes::reader::Reader;

/// Reads the string that starts at `start`, prefix included, if one does.
pub fn read(reader: &mut Reader, start: usize) -> Option<Literal> {
    let text = reader.text;
    let (quoting, content) = opener(text, start)?;
    let plain = match quoting.closer {
        [_] => literals::quoted(text, content - 1, true).into_string(),
        _ => interpolation::read(text, content, Quoting { hole: b"", ..quoting }, in_hole),
    };
    // A hole may hold the string's own quote or a line end. Then the plain reading stops inside the hole.
    let (Literal::Closed { end, .. } | Literal::Unclosed { searched: end, .. }) = plain;
    let count = |brace| memchr_iter(brace, &text[content..end]).count();
    if quoting.hole.is_empty() || count(b'{') <= count(b'}') || !reader.may_go_back(0) {
        return Some(plain);
    }
    match interpolation::read(text, content, quoting, in_hole) {
        Literal::Unclosed { searched, .. } => {
            reader.may_go_back(searched - start);
            Some(plain)
        }
        closed => Some(closed),
    }
}

/// How the string at `start` is written, and where its content starts.
fn opener(text: &[u8], start: usize) -> Option<(Quoting, usize)> {
    let letters = text[start..].iter().take(2).take_while(|byte| b"rbufRBUFtT".contains(byte)).count();
    let (prefix, rest) = text[start..].split_at(letters);
    let closer: &[u8] = match rest {
        [b'"', b'"', b'"', ..] => b"\"\"\"",
        [b'\'', b'\'', b'\'', ..] => b"'''",
        [b'"', ..] => b"\"",
        [b'\'', ..] => b"'",
        _ => return None,
    };
    let hole: &[u8] = if prefix.iter().any(|letter| b"fFtT".contains(letter)) { b"{" } else { b"" };
    Some((
        Quoting { closer, hole, has_escapes: true, may_span_lines: closer.len() > 1 },
        start + letters + closer.len(),
    ))
}

fn in_hole(text: &[u8], at: usize) -> InHole {
    // The `f` that ends `if"a"` is no prefix.
    let is_in_word = text[at].is_ascii_alphabetic() && text[at - 1].is_ascii_alphanumeric();
    match opener(text, at) {
        Some((quoting, content)) if !is_in_word => InHole::String(quoting, content),
        _ if text[at] == b'#' && text[at - 1].is_ascii_whitespace() => InHole::Other(literals::end_of(text, at, b"\n")),
        _ => InHole::Other(at + 1),
    }
}
