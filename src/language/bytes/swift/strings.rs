//! Swift's strings and regular expressions, which any number of `#` may surround.

use crate::language::bytes::interpolation::{self, InHole, Quoting};
use crate::language::bytes::literals::{self, Literal};
use crate::language::bytes::reader::Reader;
use crate::language::bytes::tag::Tag;
use crate::language::scan::Kind;

/// For each number of `#`, what closes a string of many lines, and what opens a hole. With more, holes are only text.
const DELIMITERS: [(&str, &str); 3] = [(r#"""""#, r"\("), (r##""""#"##, r"\#("), (r###""""##"###, r"\##(")];

/// Reads the literal at `start`, which is a quote or a `#`.
pub fn take(reader: &mut Reader, start: usize) -> usize {
    let text = reader.text;
    let (hashes, quotes) = opening(text, start);
    let content = start + hashes + quotes;
    let literal = match (quoting(hashes, quotes), text.get(start + hashes)) {
        (Some(quoting), Some(b'"')) => interpolation::read(text, content, quoting, in_hole),
        (_, Some(b'"' | b'/')) => {
            literals::raw(text, content, &[&text[start + hashes..content], &text[start..start + hashes]].concat())
        }
        _ => {
            reader.push(start..start + hashes, Kind::Operator, Tag::Symbol);
            return start + hashes;
        }
    };
    match literal {
        Literal::Closed { content: ref held, end, .. } if quotes == 3 && !is_well_laid_out(&text[held.clone()]) => {
            reader.take_literal(start, Literal::Unclosed { content, searched: end })
        }
        _ => reader.take_literal(start, literal),
    }
}

/// The closing quotes of a long string start a line, and no line is indented less. If a brace is, or they do not, they
/// open the next string, and this one is unclosed.
fn is_well_laid_out(content: &[u8]) -> bool {
    let mut lines = content.rsplit(|&byte| byte == b'\n');
    let margin = lines.next().unwrap_or_default();
    margin.trim_ascii().is_empty() && !lines.any(|line| line.len() <= margin.len() && line.trim_ascii() == b"}")
}

/// The number of `#` at `start`, and of quotes after them.
fn opening(text: &[u8], start: usize) -> (usize, usize) {
    let hashes = text[start..].iter().take_while(|&&byte| byte == b'#').count();
    let is_long = matches!(text[start + hashes..], [b'"', b'"', b'"', b'\n' | b' ' | b'\t', ..]);
    (hashes, if is_long { 3 } else { 1 })
}

fn quoting(hashes: usize, quotes: usize) -> Option<Quoting> {
    let (closer, hole) = DELIMITERS.get(hashes)?;
    let closer = &closer.as_bytes()[3 - quotes..];
    Some(Quoting { closer, hole: hole.as_bytes(), has_escapes: hashes == 0, may_span_lines: quotes == 3 })
}

fn in_hole(text: &[u8], at: usize) -> InHole {
    InHole::Other(match text[at..] {
        [b'"' | b'#', ..] => {
            let (hashes, quotes) = opening(text, at);
            match quoting(hashes, quotes).filter(|_| text.get(at + hashes) == Some(&b'"')) {
                Some(quoting) => return InHole::String(quoting, at + hashes + quotes),
                None => at + hashes,
            }
        }
        [b'/', b'/', ..] => literals::end_of(text, at, b"\n"),
        [b'/', b'*', ..] => literals::end_of(text, at + 2, b"*/"),
        _ => at + 1,
    })
}

/// Reads `/a+/`, which stands where a value can, and neither starts nor ends with a space.
pub fn take_regex(reader: &mut Reader, start: usize) -> Option<usize> {
    use Tag::*;
    let text = reader.text;
    let expects_value = matches!(reader.tag_back(1), OpenParen | OpenSquare | OpenBrace | Comma | Colon | Assign)
        || matches!(reader.tag_back(1), Symbol | Keyword | Try | Control | Edge)
        || !reader.line_has_code;
    if !expects_value || matches!(text[start + 1..], [] | [b' ' | b'\t' | b')' | b',', ..]) || !reader.may_go_back(0) {
        return None;
    }
    let mut at = start + 1;
    while !matches!(text[at..], [] | [b'/' | b'\n', ..]) {
        at += if matches!(text[at..], [b'\\', b'/' | b'\\', ..]) { 2 } else { 1 };
    }
    if !matches!(text[at - 1..], [b'!'..=0xff, b'/', ..]) || text[at..].starts_with(b"//") {
        reader.may_go_back(at - start);
        return None;
    }
    Some(reader.take_literal(start, Literal::string(start + 1..at, 1)))
}
