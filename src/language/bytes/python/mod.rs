//! Python. Its functions are `def` and `async def`, and indentation says where they end.

mod docstrings;
mod statements;
mod strings;
mod unpaired;

use super::dialect::Dialect;
use super::literals::Numbers;
use super::reader::Reader;
use super::tag::Tag;
use super::vocabulary::{Spellings, Vocabulary};
use crate::language::scan::Kind;

pub static PYTHON: Dialect = Dialect::new(
    "python",
    &["py", "pyi", "pyw"],
    || Vocabulary::new(&[WORDS], &[]).watching("@"),
    take_item,
    statements::find,
)
.preparing(unpaired::retag);

const WORDS: &[Spellings] = &[
    (Tag::Function, "def"),
    (Tag::Class, "class"),
    (Tag::Specifier, "async"),
    // These open a suite, or are part of an expression.
    (Tag::Control, "else for if"),
    // These only open a suite.
    (Tag::Else, "elif except finally try while with"),
    // These only start a statement.
    (Tag::Keyword, "assert break continue del global import nonlocal pass raise return"),
    (Tag::New, "lambda"),
    (Tag::Infix, "and as await from in is not or yield"),
    (Tag::Value, "True False None"),
    (Tag::Colon, ":"),
    (Tag::Dot, "."),
    (Tag::Assign, "="),
    (Tag::Arrow, "->"),
    (Tag::At, "@"),
    (Tag::Symbol, "+ - * / % & | ^ < > ** // << >> <= >= == != <> := ..."),
    (Tag::Symbol, "+= -= *= /= %= &= |= ^= **= //= <<= >>="),
];

fn take_item(reader: &mut Reader, at: usize) -> usize {
    match reader.text[at..] {
        [b'#', ..] => reader.take_line_comment(at),
        [b'\\', b'\n', ..] => at + 1,
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => reader.take_number(at, Numbers::DotMayEnd),
        [b'@', b'=', ..] => {
            reader.push(at..at + 2, Kind::Operator, Tag::Symbol);
            at + 2
        }
        _ => match strings::read(reader, at) {
            Some(string) => docstrings::take(reader, at, &string).unwrap_or_else(|| reader.take_literal(at, string)),
            None => reader.take_word_or_operator(at),
        },
    }
}
