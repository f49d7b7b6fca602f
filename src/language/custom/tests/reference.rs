//! The lexer of release 0.1.0. A description that it accepted must keep its tokens, since datasets store them.

use std::ops::Range;

use crate::language::custom::description::{CustomLanguage, StringDelimiter};
use crate::language::scan::{Kind, Token};

/// What an opening delimiter starts.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Enclosed {
    LineComment,
    BlockComment,
    String,
}

#[derive(Clone, Copy)]
struct Delimiters<'a> {
    open: &'a str,
    close: &'a str,
    enclosed: Enclosed,
}

/// Longest opening first, so that `--[[` is tried before `--`.
fn delimiters(language: &CustomLanguage) -> Vec<Delimiters<'_>> {
    let line = language.line_comments.iter().map(|open| (open.as_str(), "\n", Enclosed::LineComment));
    let block = language.block_comments.iter().map(|(open, close)| (&**open, &**close, Enclosed::BlockComment));
    let strings = language.strings.iter().map(|delimiter| match delimiter {
        StringDelimiter::Quote(quote) => (quote.as_str(), quote.as_str(), Enclosed::String),
        StringDelimiter::Pair(open, close) => (open.as_str(), close.as_str(), Enclosed::String),
    });
    let mut all: Vec<_> =
        line.chain(block).chain(strings).map(|(open, close, enclosed)| Delimiters { open, close, enclosed }).collect();
    all.sort_by_key(|delimiters| std::cmp::Reverse(delimiters.open.len()));
    all
}

impl Delimiters<'_> {
    /// A delimiter that is a word, such as `REM`, does not open at the start of a longer one.
    fn opens(&self, rest: &str) -> bool {
        let runs_on = |after: &str| after.starts_with(is_word_character) && self.open.chars().all(is_word_character);
        rest.strip_prefix(self.open).is_some_and(|after| !self.open.is_empty() && !runs_on(after))
    }

    /// The length of the content at the start of `rest`, if it is ever closed.
    fn content_length(&self, rest: &str, escape: &str) -> Option<usize> {
        if self.enclosed != Enclosed::String || escape.is_empty() {
            return rest.find(self.close);
        }
        let mut characters = rest.chars();
        loop {
            let here = characters.as_str();
            // Where a quote escapes itself, as in SQL, it does so only when doubled.
            match here.strip_prefix(escape).filter(|after| escape != self.close || after.starts_with(self.close)) {
                Some(after) => characters = after.chars(),
                None if here.starts_with(self.close) => return Some(rest.len() - here.len()),
                None => {}
            }
            characters.next()?;
        }
    }
}

/// The tokens, comments and problem of `text`.
pub fn scan(language: &CustomLanguage, text: &str) -> (Vec<Token>, Vec<Range<u32>>, Option<String>) {
    let (mut tokens, mut comments, mut problem) = (Vec::new(), Vec::new(), None);
    let all = delimiters(language);
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let start = text.len() - rest.len();
        let end = if let Some(delimiters) = all.iter().find(|delimiters| delimiters.opens(rest)) {
            let open = start + delimiters.open.len();
            let length = delimiters.content_length(&text[open..], &language.escape);
            let close = length.map_or(text.len(), |length| open + length);
            let is_line_comment = delimiters.enclosed == Enclosed::LineComment;
            let end = if length.is_none() || is_line_comment { close } else { close + delimiters.close.len() };
            let what = if delimiters.enclosed == Enclosed::String {
                tokens.push(Token { start: open as u32, end: close as u32, kind: Kind::String });
                "string"
            } else {
                comments.push(start as u32..end as u32);
                "comment"
            };
            if length.is_none() && !is_line_comment {
                let line = memchr::memchr_iter(b'\n', &text.as_bytes()[..start]).count() + 1;
                problem = Some(format!("line {line}: unclosed {what}"));
            }
            end
        } else {
            let Some((length, kind)) = plain_token(rest) else { break };
            let kind = if language.keywords.contains(&rest[..length]) { Kind::Keyword } else { kind };
            tokens.push(Token { start: start as u32, end: (start + length) as u32, kind });
            start + length
        };
        rest = text[end..].trim_start();
    }
    (tokens, comments, problem)
}

fn is_word_character(character: char) -> bool {
    // Beyond ASCII this takes in combining marks, which `is_alphanumeric` does not.
    character.is_ascii_alphanumeric() || character == '_' || !(character.is_ascii() || character.is_whitespace())
}

/// The length and kind of the word, number or single punctuation mark that `rest` starts with.
fn plain_token(rest: &str) -> Option<(usize, Kind)> {
    let first = rest.chars().next()?;
    if !is_word_character(first) {
        return Some((first.len_utf8(), Kind::Operator));
    }
    let is_number = first.is_ascii_digit();
    let is_hexadecimal = rest.starts_with("0x") || rest.starts_with("0X");
    let continues_number = |at: usize, character| {
        let is_inner = match character {
            '.' => true,
            '+' | '-' => !is_hexadecimal && rest[..at].ends_with(['e', 'E']),
            _ => false,
        };
        is_inner && rest[at + 1..].starts_with(|next: char| next.is_ascii_digit())
    };
    let past = rest
        .char_indices()
        .find(|&(at, character)| !(is_word_character(character) || is_number && continues_number(at, character)));
    Some((past.map_or(rest.len(), |(at, _)| at), if is_number { Kind::Number } else { Kind::Identifier }))
}
