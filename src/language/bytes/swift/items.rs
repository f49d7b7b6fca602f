//! The comments, directives, attributes and numbers of Swift.

use super::{operators, strings};
use crate::language::bytes::literals::{self, Numbers};
use crate::language::bytes::reader::Reader;
use crate::language::bytes::tag::Tag;
use crate::language::scan::Kind;

pub fn take_item(reader: &mut Reader, at: usize) -> usize {
    let text = reader.text;
    match text[at..] {
        [b'/', b'/', ..] => reader.take_line_comment(at),
        [b'/', b'*', ..] => reader.take_nested_comment(at),
        [b'#', b'!', ..] if at == 0 => reader.take_line_comment(at),
        [b'"', ..] | [b'#', b'#' | b'"' | b'/', ..] => strings::take(reader, at),
        [b'#' | b'@', ..] => take_signed_word(reader, at),
        [b'`', ..] => reader.take_backticked_name(at),
        [b'a', b's', b'?' | b'!', ..] => push(reader, at, at + 3, Kind::Keyword, Tag::Infix),
        // In `pair.0.1` and in `iOS 13.4`, each number stands alone.
        [b'0'..=b'9', ..] if reader.line_has_code && matches!(reader.tag_back(1), Tag::Dot | Tag::Name) => {
            push(reader, at, reader.word_end(at), Kind::Number, Tag::Value)
        }
        [b'0'..=b'9', ..] => reader.take_number(at, Numbers::DotNeedsDigit),
        [b'/', ..] => strings::take_regex(reader, at).unwrap_or_else(|| operators::take(reader, at)),
        [sign, ..] if operators::is_sign(sign) => operators::take(reader, at),
        _ => reader.take_word_or_operator(at),
    }
}

fn push(reader: &mut Reader, start: usize, end: usize, kind: Kind, tag: Tag) -> usize {
    reader.push(start..end, kind, tag);
    end
}

fn take_signed_word(reader: &mut Reader, at: usize) -> usize {
    let end = reader.word_end(at + 1);
    match &reader.text[at..end] {
        b"@escaping" | b"@autoclosure" => push(reader, at, end, Kind::Keyword, Tag::Attribute),
        [b'@', ..] => push(reader, at, at + 1, Kind::Operator, Tag::At),
        b"#file" | b"#fileID" | b"#filePath" | b"#line" | b"#column" | b"#function" | b"#dsohandle" => {
            push(reader, at, end, Kind::Keyword, Tag::Value)
        }
        b"#available" | b"#unavailable" | b"#selector" | b"#keyPath" => {
            reader.push(at..at + 1, Kind::Operator, Tag::Prefix);
            push(reader, at + 1, end, Kind::Keyword, Tag::Name)
        }
        b"#if" | b"#elseif" | b"#else" | b"#endif" => take_directive(reader, at),
        b"#warning" | b"#error" if !reader.line_has_code && reader.text[..reader.line_end(at)].ends_with(b"\")") => {
            reader.take_markup(at..reader.line_end(at))
        }
        _ => push(reader, at, at + 1, Kind::Operator, Tag::Prefix),
    }
}

/// Reads a line such as `#if os(iOS)` as plain words and signs. It may stand anywhere, so the finder passes over it.
fn take_directive(reader: &mut Reader, mut at: usize) -> usize {
    let (text, mut parentheses) = (reader.text, 0);
    loop {
        let word_end = reader.word_end(at);
        at = match text[at..] {
            [b' ' | b'\t', ..] => at + 1,
            [b'0'..=b'9', ..] => {
                let end = literals::number_end(text, at, Numbers::DotNeedsDigit);
                push(reader, at, end, Kind::Number, Tag::Directive)
            }
            _ if word_end > at => push(reader, at, word_end, Kind::Identifier, Tag::Directive),
            // A condition that runs on is left to be read as code, parentheses and all.
            [b'(', ..] if parentheses == 0 && !closes_on_line(&text[at..]) => return at,
            [sign @ (b'#' | b'(' | b')' | b'!' | b'&' | b'|' | b'<' | b'>' | b'=' | b'.' | b',' | b':'), ..] => {
                parentheses += i64::from(sign == b'(') - i64::from(sign == b')');
                push(reader, at, at + 1, Kind::Operator, Tag::Directive)
            }
            _ => return at,
        };
    }
}

/// Whether the parentheses that `rest` opens with close before a line end, a string or a comment.
fn closes_on_line(rest: &[u8]) -> bool {
    let mut depth = 0;
    let is_plain = |byte: &&u8| byte.is_ascii_alphanumeric() || b" \t_()!&|<>=.,:".contains(byte);
    rest.iter().take_while(is_plain).any(|&byte| {
        depth += i64::from(byte == b'(') - i64::from(byte == b')');
        depth == 0
    })
}
