//! Whether a literal opens where its opening delimiter stands, and what will close it.

use std::borrow::Cow;

use super::literal::{Form, Literal, Place, TAG};
use super::reader::Reader;
use super::syntax::Rule;
use super::words::is_word_character;
use crate::language::scan::Kind;

const LONGEST_TAG: usize = 64;

/// A literal whose opening has been read.
pub struct Opened<'a> {
    /// Where its content starts.
    pub content: usize,
    pub close: Cow<'a, str>,
    /// What opens another of its kind inside it.
    pub nested: Option<&'a str>,
}

/// Reads the opening of `rule`, whose fixed text stands at `start..end`.
pub fn open<'a>(reader: &Reader<'a>, rule: &'a Rule, start: usize, mut end: usize) -> Option<Opened<'a>> {
    let (text, literal) = (reader.text, &rule.literal);
    let mut close = Cow::Borrowed(rule.close.as_str());
    if let Some(after_tag) = &rule.after_tag {
        let is_tag =
            |next: char| if literal.tag.is_empty() { is_word_character(next) } else { literal.tag.contains(next) };
        let length = text[end..].chars().take(LONGEST_TAG).take_while(|&next| is_tag(next)).map(char::len_utf8).sum();
        let (tag, rest) = text[end..].split_at(length);
        if !rest.starts_with(after_tag.as_str()) {
            return None;
        }
        end += length + after_tag.len();
        if rule.close_has_tag {
            close = rule.close.replace(TAG, tag).into();
        }
    }
    if text[end..].starts_with(|next| literal.not_before.contains(next)) || !is_in_place(reader, literal, start, end) {
        return None;
    }
    if matches!(literal.form, Form::Delimited | Form::Substitution) {
        return delimiter(text, literal, end);
    }
    let nested = literal.nests.then(|| opening_bracket(&close).unwrap_or(&text[start..end]));
    Some(Opened { content: end, close, nested })
}

/// Reads the sign that the author has chosen as a delimiter, at `at` or after white space.
pub fn delimiter<'a>(text: &'a str, literal: &Literal, at: usize) -> Option<Opened<'a>> {
    let rest = text[at..].trim_ascii_start();
    let sign = rest.get(..1).filter(|sign| sign.starts_with(|sign: char| sign.is_ascii_punctuation()))?;
    let start = text.len() - rest.len();
    // These follow a name such as `y` far more often than they quote.
    if ")]}>;_".contains(sign) || rest.starts_with("=>") || start > at && "#=,".contains(sign) {
        return None;
    }
    let close = partner(sign);
    Some(Opened { content: start + 1, close: close.into(), nested: (literal.nests && close != sign).then_some(sign) })
}

const BRACKETS: [(&str, &str); 4] = [("(", ")"), ("[", "]"), ("{", "}"), ("<", ">")];

/// The bracket that closes `sign`. Any other sign closes itself.
pub fn partner(sign: &str) -> &str {
    BRACKETS.iter().find(|&&(open, _)| open == sign).map_or(sign, |(_, close)| close)
}

fn opening_bracket(sign: &str) -> Option<&'static str> {
    BRACKETS.iter().find(|&&(_, close)| close == sign).map(|&(open, _)| open)
}

fn is_in_place(reader: &Reader, literal: &Literal, start: usize, end: usize) -> bool {
    let is_after = |tokens: &[String]| {
        let is_previous = |token: &String| {
            reader.previous().is_some_and(|(kind, previous)| {
                kind != Kind::String && reader.syntax.words.same(token.as_bytes(), previous.as_bytes())
            })
        };
        tokens.iter().any(is_previous)
    };
    if is_after(&literal.not_after) || !(literal.after.is_empty() || is_after(&literal.after)) {
        return false;
    }
    let Some(before) = reader.text[..start].chars().next_back() else { return true };
    match literal.place {
        Place::Anywhere => true,
        Place::LineStart => before == '\n',
        Place::WordStart => before.is_whitespace() || before == ';',
        Place::Detached => !(is_word_character(before) || ")]}'".contains(before)),
        Place::Operand => {
            // After a block or a function's name, only the spacing tells `f /x/` from `f / x`.
            let is_spaced_as_operand =
                before.is_whitespace() && !reader.text[end..].starts_with([' ', '\t', '\n', '=']);
            match reader.previous() {
                Some((Kind::Operator, "}")) => is_spaced_as_operand,
                Some((Kind::Operator, sign)) => !matches!(sign, ")" | "]" | "++" | "--"),
                Some((Kind::Identifier, name)) => is_spaced_as_operand && name.starts_with(is_word_character),
                Some((Kind::Keyword, _)) | None => true,
                Some(_) => false,
            }
        }
    }
}
