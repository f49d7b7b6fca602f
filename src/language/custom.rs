//! Languages that a configuration describes.
//!
//! A [`CustomLanguage`] names the comments, strings and keywords of a language, and [`scan`] splits a text into tokens
//! by them. That is enough to compare whole files, and not enough to find functions.

use std::collections::BTreeSet;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::scan::{Kind, Scan, Token};

/// One `[languages.NAME]` table.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct CustomLanguage {
    pub extensions: Vec<String>,
    /// What starts a comment that runs to the end of its line.
    pub line_comments: Vec<String>,
    /// What opens and what closes a comment. They do not nest.
    pub block_comments: Vec<(String, String)>,
    pub strings: Vec<StringDelimiter>,
    /// What keeps the character after it from closing a string. Empty if nothing does.
    pub escape: String,
    pub keywords: BTreeSet<String>,
}

impl Default for CustomLanguage {
    fn default() -> Self {
        Self {
            extensions: Vec::new(),
            line_comments: Vec::new(),
            block_comments: Vec::new(),
            strings: Vec::new(),
            escape: "\\".to_owned(),
            keywords: BTreeSet::new(),
        }
    }
}

/// What encloses a string.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(
    untagged,
    expecting = "expected a quote, such as \"'\", or an opening and a closing one, such as [\"[[\", \"]]\"]"
)]
pub enum StringDelimiter {
    Quote(String),
    Pair(String, String),
}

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

impl CustomLanguage {
    /// Says what is wrong with the table, if anything is. The caller adds the table's name.
    pub fn validate(&self) -> Result<(), String> {
        let all = self.delimiters();
        for (index, delimiters) in all.iter().enumerate() {
            let key = match delimiters.enclosed {
                Enclosed::LineComment => "line-comments",
                Enclosed::BlockComment => "block-comments",
                Enclosed::String => "strings",
            };
            let open = delimiters.open;
            if open.is_empty() || delimiters.close.is_empty() {
                return Err(format!("`{key}` has an empty delimiter; fill it in or remove it"));
            }
            if open.starts_with(char::is_whitespace) {
                return Err(format!("{open:?} in `{key}` starts with white space; remove the space"));
            }
            if all[..index].iter().any(|earlier| earlier.open == open) {
                return Err(format!("{open:?} in `{key}` already opens another comment or string; keep one of them"));
            }
        }
        Ok(())
    }

    /// Longest opening first, so that `--[[` is tried before `--`.
    fn delimiters(&self) -> Vec<Delimiters<'_>> {
        let line = self.line_comments.iter().map(|open| (open.as_str(), "\n", Enclosed::LineComment));
        let block = self.block_comments.iter().map(|(open, close)| (&**open, &**close, Enclosed::BlockComment));
        let strings = self.strings.iter().map(|delimiter| match delimiter {
            StringDelimiter::Quote(quote) => (quote.as_str(), quote.as_str(), Enclosed::String),
            StringDelimiter::Pair(open, close) => (open.as_str(), close.as_str(), Enclosed::String),
        });
        let mut all: Vec<_> = line
            .chain(block)
            .chain(strings)
            .map(|(open, close, enclosed)| Delimiters { open, close, enclosed })
            .collect();
        all.sort_by_key(|delimiters| std::cmp::Reverse(delimiters.open.len()));
        all
    }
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

/// Fills the empty `out` and `comments` from `text`. There are no blocks.
pub fn scan(language: &CustomLanguage, text: &str, out: &mut Scan, comments: &mut Vec<Range<u32>>) {
    let all = language.delimiters();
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
                out.tokens.push(Token { start: open as u32, end: close as u32, kind: Kind::String });
                "string"
            } else {
                comments.push(start as u32..end as u32);
                "comment"
            };
            if length.is_none() && !is_line_comment {
                let line = memchr::memchr_iter(b'\n', &text.as_bytes()[..start]).count() + 1;
                out.problem = Some(format!("line {line}: unclosed {what}"));
            }
            end
        } else {
            let Some((length, kind)) = plain_token(rest) else { break };
            let kind = if language.keywords.contains(&rest[..length]) { Kind::Keyword } else { kind };
            out.tokens.push(Token { start: start as u32, end: (start + length) as u32, kind });
            start + length
        };
        rest = text[end..].trim_start();
    }
    out.code_lines = count_code_lines(text, comments);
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

/// The number of lines with more than white space outside `comments`, which are in order.
fn count_code_lines(text: &str, comments: &[Range<u32>]) -> u32 {
    let starts = std::iter::once(0).chain(comments.iter().map(|comment| comment.end as usize));
    let ends = comments.iter().map(|comment| comment.start as usize).chain([text.len()]);
    let (mut count, mut counted_to) = (0, 0);
    for (start, end) in starts.zip(ends) {
        while let Some(code) = text.get(start.max(counted_to)..end).map(str::trim_start).filter(|code| !code.is_empty())
        {
            let at = end - code.len();
            count += 1;
            counted_to = memchr::memchr(b'\n', &text.as_bytes()[at..]).map_or(text.len(), |length| at + length);
        }
    }
    count
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const LUA: &str = r#"
        extensions = ["lua"]
        line-comments = ["--", "REM"]
        block-comments = [["--[[", "]]"]]
        strings = ['"', "'", ["[[", "]]"]]
        keywords = ["local", "end"]
    "#;

    fn run(table: &str, text: &str) -> (Scan, Vec<Range<u32>>) {
        let language: CustomLanguage = toml::from_str(table).unwrap();
        language.validate().unwrap();
        let (mut out, mut comments) = Default::default();
        scan(&language, text, &mut out, &mut comments);
        (out, comments)
    }

    fn tokens<'a>(table: &str, text: &'a str) -> Vec<(Kind, &'a str)> {
        let tokens = run(table, text).0.tokens;
        tokens.iter().map(|token| (token.kind, &text[token.start as usize..token.end as usize])).collect()
    }

    #[test]
    fn splits_words_numbers_and_strings() {
        use Kind::*;
        let text = "local größe = 1.5e-3..0xE-1 --[[ a\n ]] 'it\\'s -- here' [[b]] REMARK REM c\nend -- d";
        let expected = [
            (Keyword, "local"),
            (Identifier, "größe"),
            (Operator, "="),
            (Number, "1.5e-3"),
            (Operator, "."),
            (Operator, "."),
            (Number, "0xE"),
            (Operator, "-"),
            (Number, "1"),
            (String, "it\\'s -- here"),
            (String, "b"),
            (Identifier, "REMARK"),
            (Keyword, "end"),
        ];
        assert_eq!(tokens(LUA, text), expected);
    }

    #[test]
    fn the_escape_may_be_the_quote_or_nothing() {
        let doubled = tokens("strings = [\"'\"]\nescape = \"'\"", r"'it''s\' ''");
        assert_eq!(doubled, [(Kind::String, r"it''s\"), (Kind::String, "")]);
        assert_eq!(
            tokens("strings = [\"'\"]\nescape = ''", r"'a\' b"),
            [(Kind::String, r"a\"), (Kind::Identifier, "b")]
        );
    }

    #[test]
    fn counts_lines_that_hold_code() {
        let (out, comments) = run(LUA, "a --[[ x ]] b\n\n-- y\n--[[\n]] c --[[\n]]\n  \nd");
        assert_eq!((out.code_lines, comments.len(), out.problem), (3, 4, None));
    }

    #[test]
    fn names_what_is_left_open() {
        assert_eq!(run(LUA, "a\n'b\nc\\").0.problem.unwrap(), "line 2: unclosed string");
        assert_eq!(run(LUA, "a\n\n--[[ b").0.problem.unwrap(), "line 3: unclosed comment");
    }

    #[test]
    fn rejects_bad_tables() {
        let error = |table| toml::from_str::<CustomLanguage>(table).unwrap().validate().unwrap_err();
        assert!(error("line-comments = ['']").starts_with("`line-comments` has an empty delimiter"));
        assert!(error("block-comments = [['(*', '']]").starts_with("`block-comments` has an empty delimiter"));
        assert!(error("strings = ['']").starts_with("`strings` has an empty delimiter"));
        assert!(error("line-comments = [' #']").contains("white space"));
        assert!(error("line-comments = ['%']\nstrings = ['%']").contains("already opens"));
        assert!(toml::from_str::<CustomLanguage>("line_comments = ['#']").is_err());
        assert!(toml::from_str::<CustomLanguage>("strings = [1]").unwrap_err().message().contains("a quote"));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Default::default() })]

        #[test]
        fn tokens_are_ordered_slices(text in r#"(--|\[\[|\]\]|REM|[-+.'"\\ \n1eé語\u{a0}]){0,40}"#) {
            let mut read_to = 0;
            for token in run(LUA, &text).0.tokens {
                prop_assert!(token.start >= read_to);
                prop_assert!(text.get(token.start as usize..token.end as usize).is_some());
                read_to = token.end;
            }
        }
    }
}
