//! Where a literal ends.

use std::ops::Range;

use super::literal::Form;
use super::opening::{self, Opened};
use super::reader::Reader;
use super::syntax::Rule;

/// The most bytes of an escape such as `\u{10FFFF}` after its first letter.
const LONGEST_ESCAPE: usize = 10;
/// Holes inside more literals than this are plain text, which bounds the recursion.
const DEEPEST_HOLE: u32 = 16;

/// Reads code from an offset, given the sign that opened the hole, and says where the hole ends.
pub type SkipHole = fn(&mut Reader, usize, &str) -> Option<usize>;

/// The closing delimiter of a literal with its flags, or else how far the search went.
pub fn find(reader: &mut Reader, rule: &Rule, opened: &Opened, skip_hole: SkipHole) -> Result<Range<usize>, usize> {
    let text = reader.text;
    let mut close = part(reader, rule, opened, skip_hole)?;
    if rule.literal.form == Form::Substitution {
        let is_bracketed = !text[..opened.content].ends_with(&*opened.close);
        let second = if is_bracketed {
            opening::delimiter(text, &rule.literal, after_comments(reader, close.end)).ok_or(text.len())?
        } else {
            Opened { content: close.end, close: opened.close.clone(), nested: None }
        };
        close = part(reader, rule, &second, skip_hole)?;
    }
    if rule.literal.flags {
        close.end += text[close.end..].bytes().take_while(u8::is_ascii_alphabetic).count();
    }
    Ok(close)
}

/// The end of the white space and line comments that may stand between the parts of `s{…} {…}`.
fn after_comments(reader: &Reader, mut at: usize) -> usize {
    loop {
        let rest = reader.text[at..].trim_ascii_start();
        let start = reader.text.len() - rest.len();
        if start == at || !reader.syntax.description().line_comments.iter().any(|open| rest.starts_with(open.as_str()))
        {
            return at;
        }
        at = reader.line_end(start);
    }
}

fn part(reader: &mut Reader, rule: &Rule, opened: &Opened, skip_hole: SkipHole) -> Result<Range<usize>, usize> {
    let (text, literal) = (reader.text.as_bytes(), &rule.literal);
    let (close, escape) = (opened.close.as_bytes(), literal.escape.as_bytes());
    let Some(&close_start) = close.first() else { return Err(opened.content) };
    let nested_start = opened.nested.and_then(|open| open.bytes().next()).unwrap_or(close_start);
    let has_stops = literal.one_line || !escape.is_empty() || !literal.holes.is_empty();
    let is_stop = |&byte: &u8| rule.stops[usize::from(byte)] || byte == close_start || byte == nested_start;
    let (mut at, mut depth) = (opened.content, 0_usize);
    loop {
        let rest = text.get(at..).unwrap_or_default();
        let stop =
            if has_stops { rest.iter().position(is_stop) } else { memchr::memchr2(close_start, nested_start, rest) };
        at += stop.ok_or(text.len())?;
        let rest = &text[at..];
        let is_doubled = || rest[close.len()..].starts_with(close);
        // Where a quote escapes itself, as in SQL, it does so only when doubled.
        if !escape.is_empty() && rest.starts_with(escape) && (escape != close || is_doubled()) {
            at += escape.len() + 1;
        } else if rest.starts_with(close) {
            if literal.doubled && is_doubled() {
                at += 2 * close.len();
            } else if depth > 0 {
                depth -= 1;
                at += close.len();
            } else if literal.closes_late && rest[1..].starts_with(close) {
                at += 1;
            } else {
                return Ok(at..at + close.len());
            }
        } else if let Some(open) = opened.nested.filter(|open| rest.starts_with(open.as_bytes())) {
            depth += 1;
            at += open.len();
        } else if literal.one_line && rest[0] == b'\n' {
            return Err(at);
        } else if let Some(hole) = literal.holes.iter().find(|hole| rest.starts_with(hole.as_bytes())) {
            at += hole.len();
            if reader.depth < DEEPEST_HOLE {
                match skip_hole(reader, at, &hole[hole.len() - 1..]) {
                    Some(end) => at = end,
                    None if reader.may_go_back(text.len() - at) => {}
                    None => return Err(text.len()),
                }
            }
        } else {
            at += 1;
        }
    }
}

/// The closing delimiter of a character literal, if one character or escape is all that comes before it.
pub fn of_character(text: &str, rule: &Rule, opened: &Opened) -> Option<Range<usize>> {
    let (close, escape) = (&*opened.close, rule.literal.escape.as_str());
    let escaped = text[opened.content..].strip_prefix(escape).filter(|_| !escape.is_empty());
    let mut characters = escaped.unwrap_or(&text[opened.content..]).chars();
    let first = characters.next().filter(|&first| first != '\n')?;
    let rest = characters.as_str();
    let length = if close.is_empty() {
        // A character may have a name, as Clojure's `\newline` has.
        if first.is_ascii_alphanumeric() { rest.bytes().take_while(u8::is_ascii_alphanumeric).count() } else { 0 }
    } else if escaped.is_some() {
        let is_part = |&byte: &u8| byte.is_ascii_graphic() && !close.as_bytes().starts_with(&[byte]);
        rest.bytes().take(LONGEST_ESCAPE).take_while(is_part).count()
    } else {
        0
    };
    let end = text.len() - rest.len() + length;
    text[end..].starts_with(close).then_some(end..end + close.len())
}
