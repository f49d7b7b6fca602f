//! A string that is the first statement of a module, class or function documents it, and is read as a comment.

use memchr::memrchr;

use crate::language::bytes::literals::Literal;
use crate::language::bytes::reader::Reader;
use crate::language::bytes::repair::indentation;
use crate::language::bytes::tag::Tag;
use crate::language::scan::{Edition, Kind};

/// Takes the string at `start` as a comment and returns its end, if it is a docstring.
pub fn take(reader: &mut Reader, start: usize, string: &Literal) -> Option<usize> {
    let &Literal::Closed { ref content, end, .. } = string else { return None };
    let text = reader.text;
    if !matches!(reader.tag_back(1), Tag::Colon | Tag::Edge)
        || reader.edition == Edition::First
        || reader.stray_quote == Some(start)
    {
        return None;
    }
    let is_text = !text[start..content.start].iter().any(|letter| b"bBfFtT".contains(letter));
    let ends_line = matches!(text[end..].iter().find(|byte| !matches!(byte, b' ' | b'\t')), None | Some(b'\n' | b'#'));
    if !is_text || !ends_line || reader.count > 0 && !follows_header(reader) {
        return None;
    }
    let is_whole_body = reader.count > 0 && (reader.line_has_code || is_last_of_suite(text, start, end));
    reader.take_comment(start..end);
    if is_whole_body {
        // An empty string stands for the body, so that the function still ends where it does for Python.
        reader.push(content.end..content.end, Kind::String, Tag::Semicolon);
    }
    Some(end)
}

/// Whether the latest token, a colon, ends the header of a `def` or a `class`.
fn follows_header(reader: &mut Reader) -> bool {
    let (mut back, mut depth) = (1, 0_usize);
    // Only in deeply nested dictionaries are tokens gone over again and again, which the budget stops.
    while reader.may_go_back(1) {
        back += 1;
        match reader.tag_back(back) {
            Tag::Function | Tag::Class => return depth == 0,
            Tag::Edge | Tag::Keyword | Tag::Else => break,
            tag if tag.is_closer() => depth += 1,
            tag if depth > 0 => depth -= usize::from(tag.is_opener()),
            tag if tag.is_opener() || matches!(tag, Tag::Colon | Tag::Control) => break,
            _ => {}
        }
    }
    false
}

/// Whether the next line of code is indented less than the string from `start` to `end`.
fn is_last_of_suite(text: &[u8], start: usize, end: usize) -> bool {
    let own_line = &text[memrchr(b'\n', &text[..start]).map_or(0, |newline| newline + 1)..];
    let mut later = text[end..].split(|&byte| byte == b'\n').skip(1);
    let next = later.find(|line| !matches!(line.trim_ascii_start(), [] | [b'#', ..]));
    next.is_none_or(|line| indentation(line) < indentation(own_line))
}
