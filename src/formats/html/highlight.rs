//! Colouring code with the scanners' own tokens, so that every language is covered.

use std::cell::RefCell;
use std::fmt::Write;
use std::ops::Range;

use serde::Serialize;

use crate::escape;
use crate::language::{Granularity, Kind, Language, ScanOptions, Scanner};

/// The page compares any two blocks, in time that grows with the product of their lengths.
const MOST_LINES: usize = 3000;
const MOST_BYTES: usize = 256 << 10;

const PLAIN: u8 = b'p';
const STRING: u8 = b's';
const COMMENT: u8 = b'c';

#[derive(Clone, Debug, Serialize)]
pub struct Highlighted {
    pub text: String,
    /// Runs of a letter and a length in UTF-16 units: plain, keyword, type, function, number, string or comment.
    styles: String,
    /// Whether a very long block lost its end.
    is_cut: bool,
}

thread_local! {
    static SCANNER: RefCell<Scanner> = RefCell::default();
}

/// These ranges of a file's text.
pub fn highlight(
    language: Option<&Language>,
    options: ScanOptions,
    text: &str,
    ranges: &[Range<usize>],
) -> Vec<Highlighted> {
    let styles = language.map_or_else(|| vec![PLAIN; text.len()], |language| styles(language, options, text));
    let cut = |range: &Range<usize>| {
        let whole = &text[range.clone()];
        let end = memchr::memchr_iter(b'\n', whole.as_bytes()).nth(MOST_LINES - 1).unwrap_or(whole.len());
        let end = whole.floor_char_boundary(end.min(MOST_BYTES));
        let mut excerpt = Highlighted { text: String::new(), styles: String::new(), is_cut: end < whole.len() };
        let mut start = 0;
        for run in styles[range.start..][..end].chunk_by(u8::eq) {
            let piece = escape::code(&whole[start..start + run.len()]);
            _ = write!(excerpt.styles, "{}{}", char::from(run[0]), piece.encode_utf16().count());
            excerpt.text += &piece;
            start += run.len();
        }
        excerpt
    };
    ranges.iter().map(cut).collect()
}

/// A style for each byte. What is in no token is a comment, or else white space or a quote.
fn styles(language: &Language, options: ScanOptions, text: &str) -> Vec<u8> {
    let (bytes, mut styles) = (text.as_bytes(), vec![COMMENT; text.len()]);
    let is_quote = |byte: &&u8| b"\"'`".contains(byte);
    SCANNER.with_borrow_mut(|scanner| {
        let options = ScanOptions { granularity: Granularity::File, ..options };
        let mut previous_end = 0;
        for token in &scanner.scan(language, text, &options).tokens {
            let (mut start, mut end) = (token.start as usize, token.end as usize);
            let style = match token.kind {
                Kind::Keyword => b'k',
                Kind::Number | Kind::Constant => b'n',
                Kind::String | Kind::Character => STRING,
                Kind::Identifier if bytes.get(end) == Some(&b'(') => b'f',
                Kind::Identifier if text[start..end].starts_with(char::is_uppercase) => b't',
                Kind::TypeName => b't',
                Kind::Identifier | Kind::Operator => PLAIN,
            };
            if style == STRING {
                start -= bytes[..start].iter().rev().take(3).take_while(is_quote).count();
                end += bytes[end..].iter().take(3).take_while(is_quote).count();
            }
            if bytes.get(previous_end..start).is_some_and(|gap| gap.trim_ascii().is_empty()) {
                styles[previous_end..start].fill(PLAIN);
            }
            styles[start..end].fill(style);
            previous_end = end;
        }
    });
    styles
}
