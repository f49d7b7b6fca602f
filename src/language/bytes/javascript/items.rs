//! The comments, strings, templates and regular expressions of JavaScript.

use crate::language::bytes::classes::{self, Class};
use crate::language::bytes::interpolation::{self, InHole, Quoting};
use crate::language::bytes::literals::{self, Literal, Numbers};
use crate::language::bytes::reader::Reader;
use crate::language::bytes::tag::Tag;
use crate::language::scan::Kind;

const TEMPLATE: Quoting = Quoting { closer: b"`", hole: b"${", has_escapes: true, may_span_lines: true };

/// The most tokens of a condition that are gone back over, to see whether a statement follows it.
const LONGEST_CONDITION: usize = 64;

/// The most bytes of a string or regular expression in a template's hole. A quote there may be only an apostrophe in JSX.
const LONGEST_IN_HOLE: usize = 512;

pub fn take_item(reader: &mut Reader, at: usize) -> usize {
    let text = reader.text;
    match text[at..] {
        [b'/', b'/', ..] => reader.take_line_comment(at),
        [b'/', b'*', ..] => reader.take_block_comment(at),
        [b'/', ..] if expects_operand(reader, at) => take_regex(reader, at),
        [b'"' | b'\'', ..] => reader.take_literal(at, literals::quoted(text, at, true).into_string()),
        [b'`', ..] => reader.take_literal(at, interpolation::read(text, at + 1, TEMPLATE, in_hole)),
        [b'#', b'!', ..] if at == 0 => reader.take_line_comment(at),
        [b'#', ..] => reader.take_signed_name(at, 1),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => reader.take_number(at, Numbers::DotMayEnd),
        // `a?.5:1` is a conditional.
        [b'?', b'.', b'0'..=b'9', ..] => {
            reader.push(at..at + 1, Kind::Operator, Tag::Question);
            at + 1
        }
        // What makes the keys of a mapped type optional is one sign.
        [b'?', b':', ..] if reader.tag_back(1) == Tag::CloseSquare => {
            reader.push(at..at + 2, Kind::Operator, Tag::Colon);
            at + 2
        }
        _ => reader.take_word_or_operator(at),
    }
}

/// Whether a value can start at `at`, so that `/` opens a regular expression and `<` an element.
pub fn expects_operand(reader: &Reader, at: usize) -> bool {
    use Tag::*;
    match reader.tag_back(1) {
        Name | Value | String | This | CloseSquare | Dot | Function | Class => false,
        CloseParen => reader.text.get(at + 1) != Some(&b' ') && follows_condition(reader),
        CloseBrace => !reader.line_has_code || reader.text[at] == b'/' && reader.text.get(at + 1) != Some(&b' '),
        // In TypeScript, `a! / b` divides.
        Postfix if reader.spelling_back(1) == b"!" => {
            let is_attached = reader.range_back(2).end == reader.range_back(1).start;
            !(is_attached && matches!(reader.tag_back(2), Name | CloseParen | CloseSquare))
        }
        Postfix => false,
        tag => !(tag.is_word() && reader.tag_back(2) == Dot),
    }
}

/// Whether the latest token closes the parentheses of an `if`, `for` or `while`.
fn follows_condition(reader: &Reader) -> bool {
    let mut depth = 0;
    let open = (1..=LONGEST_CONDITION).find(|&back| {
        let tag = reader.tag_back(back);
        depth += i32::from(tag == Tag::CloseParen) - i32::from(tag == Tag::OpenParen);
        depth == 0
    });
    open.is_some_and(|open| reader.tag_back(open + 1) == Tag::Control && reader.tag_back(open + 2) != Tag::Dot)
}

fn take_regex(reader: &mut Reader, start: usize) -> usize {
    match regex_end(reader.text, start) {
        Ok(close) => {
            reader.push(start + 1..close, Kind::String, Tag::String);
            reader.word_end(close + 1)
        }
        Err(searched) if reader.may_go_back(searched - start) => reader.take_word_or_operator(start),
        Err(searched) => reader.take_literal(start, Literal::Unclosed { content: start + 1, searched }),
    }
}

/// The slash that closes the regular expression at `start`, or else the end of its line.
fn regex_end(text: &[u8], start: usize) -> Result<usize, usize> {
    let (mut at, mut in_class) = (start + 1, false);
    loop {
        match text[at..] {
            [] | [b'\n', ..] => return Err(at),
            [b'/', ..] if !in_class => return Ok(at),
            [b'\\', escaped, ..] if escaped != b'\n' => at += 1,
            [b'[', ..] => in_class = true,
            [b']', ..] => in_class = false,
            _ => {}
        }
        at += 1;
    }
}

fn in_hole(text: &[u8], at: usize) -> InHole {
    let near = &text[..text.len().min(at + LONGEST_IN_HOLE)];
    let follows_operator = || {
        let before = text[..at].trim_ascii_end().last();
        before.is_some_and(|&byte| b"(,[".contains(&byte) || classes::of(byte) == Class::Joining && byte != b'<')
    };
    InHole::Other(match text[at..] {
        [b'`', ..] => return InHole::String(TEMPLATE, at + 1),
        [b'/', b'/', ..] => literals::end_of(text, at, b"\n"),
        [b'/', b'*', ..] => literals::end_of(text, at + 2, b"*/"),
        [b'/', ..] if follows_operator() => regex_end(near, at).unwrap_or(at) + 1,
        [b'"' | b'\'', ..] => match literals::quoted(near, at, true) {
            Literal::Closed { end, .. } => end,
            Literal::Unclosed { content, .. } => content,
        },
        _ => at + 1,
    })
}
