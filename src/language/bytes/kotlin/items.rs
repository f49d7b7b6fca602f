//! The comments, literals, labels and joined keywords of Kotlin.

use memchr::memchr2;

use crate::language::bytes::interpolation::{self, InHole, Quoting};
use crate::language::bytes::literals::{self, Literal, Numbers};
use crate::language::bytes::reader::Reader;
use crate::language::bytes::tag::Tag;
use crate::language::scan::Kind;

/// A string with several `$` before it needs as many to open a hole.
const LONGEST_HOLE: &[u8] = b"$$$$$$$$$$$$$$$${";

/// The most bytes of a character literal, which are those of `'\u0000'`.
const LONGEST_CHARACTER: usize = 8;

pub fn take_item(reader: &mut Reader, at: usize) -> usize {
    let text = reader.text;
    let push = |reader: &mut Reader, end: usize, kind, tag| {
        reader.push(at..end, kind, tag);
        end
    };
    if let Some((quoting, content)) = string_start(text, at) {
        return reader.take_literal(at, string(text, content, quoting));
    }
    match text[at..] {
        [b'/', b'/', ..] => reader.take_line_comment(at),
        [b'/', b'*', ..] => reader.take_nested_comment(at),
        [b'#', b'!', ..] if at == 0 => reader.take_line_comment(at),
        [b'\'', ..] => reader.take_literal(at, literals::quoted(text, at, false)),
        [b'`', ..] => reader.take_backticked_name(at),
        [b'@', ..] => push(reader, at + 1, Kind::Operator, Tag::At),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => reader.take_number(at, Numbers::DotNeedsDigit),
        [b'!', b'i', b'n' | b's', ..] if reader.word_end(at + 1) == at + 3 => {
            push(reader, at + 3, Kind::Keyword, Tag::Infix)
        }
        [b'a', b's', b'?', ..] => push(reader, at + 3, Kind::Keyword, Tag::Infix),
        _ => match reader.word_end(at) {
            end if end > at && text.get(end) == Some(&b'@') => match &text[at..end] {
                b"this" | b"super" => push(reader, end + 1, Kind::Keyword, Tag::Symbol),
                b"return" => push(reader, end + 1, Kind::Keyword, Tag::Keyword),
                b"break" | b"continue" => push(reader, end + 1, Kind::Identifier, Tag::Keyword),
                _ => push(reader, end + 1, Kind::Identifier, Tag::Label),
            },
            _ => reader.take_word_or_operator(at),
        },
    }
}

/// How the string that starts at `at` is written, and where its content starts.
fn string_start(text: &[u8], at: usize) -> Option<(Quoting, usize)> {
    let dollars = text[at..].iter().take(LONGEST_HOLE.len() - 1).take_while(|&&byte| byte == b'$').count();
    let is_raw = text[at + dollars..].strip_prefix(b"\"")?.starts_with(b"\"\"");
    let closer: &[u8] = if is_raw { b"\"\"\"" } else { b"\"" };
    let hole = &LONGEST_HOLE[LONGEST_HOLE.len() - 1 - dollars.max(1)..];
    Some((Quoting { closer, hole, has_escapes: !is_raw, may_span_lines: is_raw }, at + dollars + closer.len()))
}

fn string(text: &[u8], start: usize, quoting: Quoting) -> Literal {
    let mut literal = interpolation::read(text, start, quoting, in_hole);
    if let Literal::Closed { content, end, .. } = &mut literal
        && quoting.may_span_lines
    {
        // Of more than three closing quotes, the first belong to the string.
        let more = text[*end..].iter().take_while(|&&byte| byte == b'"').count();
        (content.end, *end) = (content.end + more, *end + more);
    }
    literal
}

fn in_hole(text: &[u8], at: usize) -> InHole {
    InHole::Other(match text[at..] {
        [b'"', ..] if text[..at].ends_with(b"\"\"\"") => at + 1,
        [b'"' | b'$', ..] => match string_start(text, at) {
            Some((quoting, content)) => return InHole::String(quoting, content),
            None => at + 1,
        },
        [b'/', b'/', ..] => literals::end_of(text, at, b"\n"),
        [b'/', b'*', ..] => literals::end_of(text, at + 2, b"*/"),
        [b'`', ..] => memchr2(b'`', b'\n', &text[at + 1..]).map_or(text.len(), |length| at + length + 2),
        [b'\'', ..] => match literals::quoted(&text[..text.len().min(at + LONGEST_CHARACTER)], at, false) {
            Literal::Closed { end, .. } => end,
            Literal::Unclosed { content, .. } => content,
        },
        _ => at + 1,
    })
}
