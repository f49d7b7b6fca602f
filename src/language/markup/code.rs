//! The tokens of the code inside markup. It may be in any language, so only what most of them share is known.

use crate::language::scan::Kind;

const KEYWORDS: &str = "and async await begin block break case catch class const continue def define do each elif else \
    elseif elsif end endblock endfor endforeach endif endunless endwith extends finally for foreach function if import \
    in include inject let load model new not or range return set switch template this throw try typeof unless using var \
    when while with yield";
const CONSTANTS: [&str; 7] = ["true", "false", "null", "nil", "None", "True", "False"];
/// The longest come first.
const OPERATORS: [&str; 18] =
    ["===", "!==", "...", "==", "!=", "<=", ">=", "&&", "||", "=>", "->", "::", "++", "--", "+=", "-=", "?.", "??"];
/// A quote whose partner is further away than this is taken for an apostrophe. The limit keeps a scan linear.
const LONGEST_STRING: usize = 2000;

/// One token, or a comment if it has no kind.
pub struct Lexeme {
    pub kind: Option<Kind>,
    pub length: usize,
}

pub fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$')
}

pub fn word_length(text: &str) -> usize {
    text.find(|character| !is_word_character(character)).unwrap_or(text.len())
}

pub fn kind_of_word(word: &str) -> Kind {
    if word.starts_with(|first: char| first.is_ascii_digit()) {
        Kind::Number
    } else if CONSTANTS.contains(&word) {
        Kind::Constant
    } else if KEYWORDS.split(' ').any(|keyword| keyword == word) {
        Kind::Keyword
    } else {
        Kind::Identifier
    }
}

/// What `text` starts with. It is not empty, and does not start with white space. A string includes its quotes.
pub fn first_lexeme(text: &str) -> Lexeme {
    let token = |kind, length| Lexeme { kind: Some(kind), length };
    if text.starts_with("//") {
        return Lexeme { kind: None, length: text.find('\n').unwrap_or(text.len()) };
    }
    if let Some(rest) = text.strip_prefix("/*") {
        return Lexeme { kind: None, length: rest.find("*/").map_or(text.len(), |end| end + "/**/".len()) };
    }
    if let Some(length) = string_length(text.as_bytes()) {
        return token(Kind::String, length);
    }
    let length = word_length(text);
    if length > 0 {
        return token(kind_of_word(&text[..length]), length);
    }
    let operator = OPERATORS.iter().find(|&operator| text.starts_with(operator));
    token(Kind::Operator, operator.map_or(text.ceil_char_boundary(1), |operator| operator.len()))
}

/// A string must close on its line, so that a stray quote costs nothing.
fn string_length(text: &[u8]) -> Option<usize> {
    let quote = *text.first().filter(|first| b"\"'`".contains(first))?;
    let mut at = 1;
    while at < LONGEST_STRING {
        match *text.get(at)? {
            b'\n' => return None,
            b'\\' if text.get(at + 1) != Some(&b'\n') => at += 2,
            byte if byte == quote => return Some(at + 1),
            _ => at += 1,
        }
    }
    None
}
