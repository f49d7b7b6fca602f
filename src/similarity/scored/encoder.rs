//! A [`BodyEncoder`] turns a block into its content: an element for the header, and one for each token of the body.

use super::body::{self, Mark};
use super::element::{self, Class, FIRST, element};
use crate::similarity::shape::{HEADER_END, LITERAL, Normaliser, OPEN_PAREN, VARIABLE};
use crate::similarity::sparse_table::SparseTable;
use crate::similarity::{Encoder, Lexeme};

const BRANCHES: [&str; 12] =
    ["if", "else", "elif", "elsif", "unless", "guard", "for", "foreach", "while", "loop", "case", "when"];
const HANDLERS: [&str; 8] = ["try", "catch", "except", "rescue", "finally", "ensure", "throw", "raise"];
/// A called name with one of these words checks a result in a test.
const CHECKS: [&str; 5] = ["assert", "expect", "refute", "should", "xct"];

const CHORES: [&str; 26] = [
    "lock",
    "unlock",
    "log",
    "debug",
    "dbg",
    "info",
    "warn",
    "warning",
    "err",
    "error",
    "errorf",
    "exception",
    "trace",
    "print",
    "println",
    "printf",
    "printk",
    "fprintf",
    "close",
    "free",
    "kfree",
    "release",
    "dispose",
    "flush",
    "rollback",
    "commit",
];

/// A row of the dictionary.
#[derive(Clone, Copy)]
struct Row {
    hashes: u32,
    header: u32,
    mark: Mark,
    /// Where the shape blanks it, keeps it, and keeps it before `(`.
    classes: [Class; 3],
}

#[derive(Default)]
pub struct BodyEncoder {
    normaliser: Normaliser,
    rows: Vec<Row>,
    shape: Vec<u32>,
    seen: SparseTable,
}

fn classes(lexeme: Lexeme, text: &str) -> [Class; 3] {
    let is_among = |word: &[u8], list: &[&str]| list.iter().any(|known| known.as_bytes().eq_ignore_ascii_case(word));
    match lexeme {
        Lexeme::Keyword if BRANCHES.contains(&text) => [Class::Branch; 3],
        Lexeme::Keyword if HANDLERS.contains(&text) => [Class::Handler; 3],
        Lexeme::Keyword if text == "assert" => [Class::Check; 3],
        Lexeme::Keyword | Lexeme::Operator => [Class::Syntax; 3],
        Lexeme::Name | Lexeme::TypeName if element::words(text).take(2).any(|word| is_among(word, &CHECKS)) => {
            [Class::Variable, Class::Check, Class::Check]
        }
        Lexeme::Name | Lexeme::TypeName => {
            let kept = match text.starts_with(char::is_uppercase) {
                false => Class::Member,
                true if text.contains(char::is_lowercase) => Class::Type,
                true => Class::Constant,
            };
            let is_chore = element::words(text).any(|word| is_among(word, &CHORES));
            [Class::Variable, kept, if is_chore { Class::Chore } else { Class::Call }]
        }
        Lexeme::Literal if text.starts_with(|first: char| !first.is_ascii_digit()) => {
            [Class::Text, Class::Item, Class::Item]
        }
        Lexeme::Literal | Lexeme::Constant => [Class::Value, Class::Item, Class::Item],
    }
}

impl Encoder for BodyEncoder {
    fn define(&mut self, lexeme: Lexeme, text: &str, _: &mut dyn Iterator<Item = u32>) {
        // Only which tokens the shape keeps matters here, so any rank will do.
        self.normaliser.define(lexeme, text, &mut std::iter::once(0));
        let header = if matches!(lexeme, Lexeme::Name | Lexeme::TypeName) { element::header(text) } else { 0 };
        let (hashes, mark) = (element::hashes(text), body::mark(lexeme, text));
        self.rows.push(Row { hashes, header, mark, classes: classes(lexeme, text) });
    }

    fn encode(&mut self, tokens: &[u32], name: Option<usize>, content: &mut Vec<u32>) {
        let Self { normaliser, rows, shape, seen } = self;
        shape.clear();
        normaliser.encode(tokens, name, shape);
        let row = |token: usize| &rows[tokens[token] as usize];
        let header = name.and_then(|name| Some([name, shape.iter().position(|&symbol| symbol == HEADER_END)?]));
        let opening = body::opening(tokens.len(), header, |token| row(token).mark);
        content.push(header.map_or(0, |[name, _]| row(name).header));
        seen.clear();
        shape.push(LITERAL);
        content.extend((opening + 1..tokens.len()).map(|token| {
            let is_kept = !matches!(shape[token], LITERAL | VARIABLE);
            let class = row(token).classes[usize::from(is_kept) << usize::from(shape[token + 1] == OPEN_PAREN)];
            let (element, known) = (element(class, row(token).hashes), seen.count());
            let is_first = seen.add(element.into()) as usize > known;
            element | (u32::from(is_first) * FIRST)
        }));
    }
}
