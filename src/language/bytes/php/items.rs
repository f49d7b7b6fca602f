//! The markup, comments, strings and heredocs of PHP.

use memchr::{memchr, memchr2, memmem};

use crate::language::bytes::classes::{self, Class};
use crate::language::bytes::interpolation::{self, InHole, Quoting};
use crate::language::bytes::literals::{Literal, Numbers};
use crate::language::bytes::reader::Reader;
use crate::language::bytes::tag::Tag;
use crate::language::scan::Kind;

pub fn take_item(reader: &mut Reader, at: usize) -> usize {
    let text = reader.text;
    match text[at..] {
        [b'#', b'[', ..] => take_sign(reader, at, 2, Tag::OpenSquare),
        [b'#', ..] | [b'/', b'/', ..] => take_line_comment(reader, at),
        [b'/', b'*', ..] => reader.take_block_comment(at),
        [b'?', b'>', ..] => {
            let end = take_sign(reader, at, 2, Tag::Semicolon);
            take_markup(reader, end)
        }
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => reader.take_number(at, Numbers::DotMayEnd),
        _ => match literal(reader, at + usize::from(matches!(text[at], b'b' | b'B'))) {
            Some(literal) => reader.take_literal(at, literal),
            None => reader.take_word_or_operator(at),
        },
    }
}

fn take_sign(reader: &mut Reader, at: usize, length: usize, tag: Tag) -> usize {
    reader.push(at..at + length, Kind::Operator, tag);
    at + length
}

/// Reads the markup at `start` and the tag that ends it.
pub fn take_markup(reader: &mut Reader, start: usize) -> usize {
    let text = reader.text;
    let mut tags = memmem::find_iter(&text[start..], b"<?").map(|length| start + length);
    let Some(tag) = tags.find(|&tag| !text[tag..].starts_with(b"<?xml")) else {
        return reader.take_markup(start..text.len());
    };
    reader.take_markup(start..tag);
    if text.get(tag + 2..tag + 5).is_some_and(|word| word.eq_ignore_ascii_case(b"php")) {
        reader.push(tag..tag + 5, Kind::Keyword, Tag::Semicolon);
        return tag + 5;
    }
    take_sign(reader, tag, 2 + usize::from(text.get(tag + 2) == Some(&b'=')), Tag::Semicolon)
}

/// Such a comment ends with its line or with the code.
fn take_line_comment(reader: &mut Reader, start: usize) -> usize {
    let (text, mut at) = (reader.text, start);
    loop {
        at = memchr2(b'\n', b'?', &text[at..]).map_or(text.len(), |length| at + length);
        if matches!(text[at..], [] | [b'\n', ..] | [b'?', b'>', ..]) {
            return reader.take_comment(start..at);
        }
        at += 1;
    }
}

fn quoting(quote: u8) -> Option<Quoting> {
    let (closer, hole): (&[u8], &[u8]) = match quote {
        b'\'' => (b"'", b""),
        b'"' => (b"\"", b"{$"),
        b'`' => (b"`", b"{$"),
        _ => return None,
    };
    Some(Quoting { closer, hole, has_escapes: true, may_span_lines: true })
}

fn literal(reader: &Reader, at: usize) -> Option<Literal> {
    let text = reader.text;
    if text[at..].starts_with(b"<<<") {
        return heredoc(reader, at + 3);
    }
    let in_hole =
        |text: &[u8], at: usize| quoting(text[at]).map_or(InHole::Other(at + 1), |inner| InHole::String(inner, at + 1));
    Some(interpolation::read(text, at + 1, quoting(*text.get(at)?)?, in_hole))
}

/// Reads from after `<<<` to the first line that starts with the name.
fn heredoc(reader: &Reader, mut at: usize) -> Option<Literal> {
    let text = reader.text;
    let is_blank = |byte: &&u8| matches!(byte, b' ' | b'\t');
    at += text[at..].iter().take_while(is_blank).count();
    let quotes = usize::from(matches!(text.get(at), Some(b'"' | b'\'')));
    let name = &text[at + quotes..reader.word_end(at + quotes)];
    let line_end = at + name.len() + 2 * quotes;
    if name.is_empty() || text.get(line_end) != Some(&b'\n') {
        return None;
    }
    let (content, mut line) = (line_end + 1, line_end + 1);
    loop {
        let word = line + text[line..].iter().take_while(is_blank).count();
        let length =
            text[word..].iter().take_while(|&&byte| classes::of(byte) == Class::Word || !byte.is_ascii()).count();
        if text[word..word + length] == *name {
            let content = content..content + text[content..word].trim_ascii_end().len();
            return Some(Literal::Closed { kind: Kind::String, content, end: word + length, may_span_lines: true });
        }
        match memchr(b'\n', &text[word..]) {
            Some(length) => line = word + length + 1,
            None => return Some(Literal::Unclosed { content: line_end, searched: text.len() }),
        }
    }
}
