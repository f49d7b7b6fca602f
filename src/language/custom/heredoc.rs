//! Strings that start on the line after their opening, and end at a line that repeats its word.

use std::ops::Range;

use super::literal::{Content, Unclosed};
use super::reader::Reader;
use super::words::is_word_character;
use crate::language::scan::Kind;

const LONGEST_QUOTED_WORD: usize = 128;

/// Takes the sign at `opening` and the word after it, and says where they end.
pub fn take_opening(reader: &mut Reader, opening: Range<usize>, unclosed: Unclosed) -> Option<usize> {
    // `1 << n` shifts, but `sleep 1 <<END` does not.
    let follows_space = reader.text[..opening.start].ends_with(' ');
    if follows_space
        && reader.text[opening.end..].starts_with(' ')
        && matches!(reader.previous(), Some((Kind::Number, _)))
    {
        return None;
    }
    let rest = reader.text[opening.end..].trim_start_matches([' ', '\t']);
    let rest = rest.strip_prefix('\\').unwrap_or(rest);
    let start = reader.text.len() - rest.len();
    let (word, end) = match rest.bytes().next()? {
        quote @ (b'"' | b'\'' | b'`') => {
            let length = rest.bytes().skip(1).take(LONGEST_QUOTED_WORD).position(|byte| byte == quote)?;
            (start + 1..start + 1 + length, start + length + 2)
        }
        first if first.is_ascii_alphabetic() || first == b'_' => {
            let end = start + rest.find(|next| !is_word_character(next) && next != '-').unwrap_or(rest.len());
            (start..end, end)
        }
        _ => return None,
    };
    reader.push(opening, Kind::Operator);
    reader.push(word.clone(), Kind::Identifier);
    reader.heredocs.push((word, unclosed));
    Some(end)
}

/// Takes the bodies that follow the line end at `at`, and says where they end.
pub fn take_bodies(reader: &mut Reader, mut at: usize) -> usize {
    let text = reader.text;
    for (word, unclosed) in std::mem::take(&mut reader.heredocs) {
        let start = text.len().min(at + 1);
        if let Some(line) = closing_line(reader, start, text[word.clone()].trim_ascii()) {
            reader.push(start..start.max(line.start - 1), Kind::String);
            at = line.end;
            continue;
        }
        let may_go_back = reader.may_go_back(text.len() - start);
        if !may_go_back || matches!(unclosed, Unclosed::Problem | Unclosed::Fatal) {
            reader.report_unclosed(word.start, Content::String);
        }
        match unclosed {
            Unclosed::Code | Unclosed::Problem if may_go_back => {}
            Unclosed::Code => break,
            _ => {
                reader.push(start..text.len(), Kind::String);
                return text.len();
            }
        }
    }
    at
}

fn closing_line(reader: &Reader, mut start: usize, word: &str) -> Option<Range<usize>> {
    while start < reader.text.len() {
        let end = reader.line_end(start);
        if reader.text[start..end].trim_ascii() == word {
            return Some(start..end);
        }
        start = end + 1;
    }
    None
}
