//! JSX. The text of an element is not code, so [`take_item`] reads a whole element at once, with the code in its braces
//! and the elements in that.

use memchr::{memchr, memmem};

use super::items;
use crate::language::bytes::faults::{Fault, FaultKind};
use crate::language::bytes::literals;
use crate::language::bytes::reader::Reader;
use crate::language::bytes::tag::Tag;
use crate::language::scan::Kind;

/// How many bytes after `<T>(` are searched for `</T`.
const NEARBY: usize = 1024;

/// The most bytes of a character reference such as `&nbsp;`.
const LONGEST_REFERENCE: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    OpeningTag,
    ClosingTag,
    /// The type arguments of a tag, within so many more angle brackets.
    TypeArguments(usize),
    Children,
    /// Code in braces, within so many more of them.
    Code(usize),
}

pub fn take_item(reader: &mut Reader, at: usize) -> usize {
    if !starts_element(reader, at) || !reader.may_go_back(0) {
        return items::take_item(reader, at);
    }
    let before = reader.checkpoint();
    take_element(reader, at).unwrap_or_else(|searched| {
        // Read as code, the rest keeps its braces paired.
        reader.rewind(before);
        reader.may_go_back(searched - at);
        reader.out.faults.push(Fault { offset: at, kind: FaultKind::UnclosedElement });
        items::take_item(reader, at)
    })
}

fn starts_element(reader: &Reader, at: usize) -> bool {
    let text = reader.text;
    if text[at] != b'<' || !items::expects_operand(reader, at) {
        return false;
    }
    let name = &text[at + 1..reader.word_end(at + 1)];
    let is_closed_nearby = || {
        let nearby = &text[at..text.len().min(at + NEARBY)];
        memmem::find_iter(nearby, b"</").any(|close| nearby[close + 2..].starts_with(name))
    };
    // The type parameters of a function look much like a tag.
    match text[at + 1 + name.len()..].trim_ascii_start() {
        [b'>', ..] if name.is_empty() => true,
        _ if name.first().is_none_or(u8::is_ascii_digit) || name == b"const" => false,
        [b',' | b'=', ..] | [b':', b' ', ..] => false,
        [b'>', b'(', ..] => is_closed_nearby(),
        rest => !rest.starts_with(b"extends "),
    }
}

/// Reads the element at `at` and returns its end, or else how far it got.
fn take_element(reader: &mut Reader, mut at: usize) -> Result<usize, usize> {
    let text = reader.text;
    let mut places = vec![Place::OpeningTag];
    at = take_sign(reader, at, 1, Tag::OpenSquare);
    while let Some(place) = places.pop() {
        at = if place == Place::Children { take_text(reader, at) } else { reader.take_space(at) };
        let mut go = |next: &[Place], length: usize, tag: Tag| {
            places.extend_from_slice(next);
            (length, tag)
        };
        let (length, tag) = match (place, &text[at..]) {
            (_, []) => return Err(at),
            (Place::Children, [b'<', b'/', ..]) => go(&[Place::ClosingTag], 2, Tag::Symbol),
            (Place::Children, [b'<', ..]) => go(&[place, Place::OpeningTag], 1, Tag::Symbol),
            (Place::Children | Place::OpeningTag, [b'{', ..]) => go(&[place, Place::Code(0)], 1, Tag::OpenBrace),
            (Place::Children, _) => return Err(at),

            (Place::Code(depth), [b'{', ..]) => go(&[Place::Code(depth + 1)], 1, Tag::OpenBrace),
            (Place::Code(0), [b'}', ..]) => (1, Tag::CloseBrace),
            (Place::Code(depth), [b'}', ..]) => go(&[Place::Code(depth - 1)], 1, Tag::CloseBrace),
            (Place::Code(_), _) if starts_element(reader, at) => go(&[place, Place::OpeningTag], 1, Tag::OpenSquare),

            (Place::TypeArguments(depth), [b'<', ..]) => go(&[Place::TypeArguments(depth + 1)], 1, Tag::Less),
            (Place::TypeArguments(0), [b'>', ..]) => (1, Tag::Greater),
            (Place::TypeArguments(depth), [b'>', ..]) => go(&[Place::TypeArguments(depth - 1)], 1, Tag::Greater),

            (Place::Code(_) | Place::TypeArguments(_), _) | (_, [b'/', b'/' | b'*', ..]) => {
                places.push(place);
                at = items::take_item(reader, at);
                continue;
            }

            (Place::OpeningTag, [b'>', ..]) => go(&[Place::Children], 1, Tag::Symbol),
            (Place::OpeningTag, [b'/', b'>', ..]) => (2, end_tag(&places)),
            (Place::ClosingTag, [b'>', ..]) => (1, end_tag(&places)),
            (Place::OpeningTag, [b'<', ..]) if reader.tag_back(1) == Tag::Assign => go(&[place, place], 1, Tag::Symbol),
            (Place::OpeningTag, [b'<', ..]) => go(&[place, Place::TypeArguments(0)], 1, Tag::Less),
            (_, [b'=', ..]) => go(&[place], 1, Tag::Assign),
            (_, [b'.' | b':', ..]) => go(&[place], 1, Tag::Symbol),
            _ => {
                places.push(place);
                at = take_name_or_value(reader, at)?;
                continue;
            }
        };
        at = take_sign(reader, at, length, tag);
    }
    Ok(at)
}

/// The tag for the last token of an element that stands in the last of `places`.
fn end_tag(places: &[Place]) -> Tag {
    if matches!(places.last(), None | Some(Place::Code(_))) { Tag::CloseSquare } else { Tag::Symbol }
}

fn take_sign(reader: &mut Reader, at: usize, length: usize, tag: Tag) -> usize {
    reader.push(at..at + length, Kind::Operator, tag);
    at + length
}

fn take_name_or_value(reader: &mut Reader, start: usize) -> Result<usize, usize> {
    let text = reader.text;
    if let quote @ (b'"' | b'\'') = text[start] {
        memchr(quote, &text[start + 1..]).ok_or(text.len())?;
        return Ok(reader.take_literal(start, literals::raw(text, start + 1, &[quote])));
    }
    let mut end = reader.word_end(start);
    if end == start {
        return Err(start);
    }
    while text.get(end) == Some(&b'-') {
        end = reader.word_end(end + 1);
    }
    reader.push(start..end, Kind::Identifier, Tag::Name);
    Ok(end)
}

/// Reads the text up to the next tag or brace. Each character reference in it is a token of its own.
fn take_text(reader: &mut Reader, mut start: usize) -> usize {
    let (text, mut at) = (reader.text, start);
    loop {
        at += text[at..].iter().take_while(|byte| !matches!(byte, b'<' | b'{' | b'}' | b'&')).count();
        let [b'&', rest @ ..] = &text[at..] else { return reader.take_markup(start..at) };
        let name =
            rest.iter().take(LONGEST_REFERENCE).take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'#');
        let length = name.count();
        if length > 0 && rest.get(length) == Some(&b';') {
            reader.take_markup(start..at);
            start = reader.take_markup(at..at + length + 2);
        }
        at += 1;
    }
}
