//! Go. Its functions are declarations, methods, and literals that are assigned to a name.

mod context;
mod statements;
mod types;

use super::code::Code;
use super::dialect::Dialect;
use super::literals::{self, Numbers};
use super::outline::Outline;
use super::reader::Reader;
use super::tag::Tag;
use super::vocabulary::{C_OPERATORS, Spellings, Vocabulary};
use context::{Context, Walk};

pub static GO: Dialect = Dialect::new("go", &["go"], || Vocabulary::new(&[WORDS, C_OPERATORS], &[]), take_item, find)
    .preparing(|draft| draft.free_member_names());

const WORDS: &[Spellings] = &[
    (Tag::Function, "func"),
    (Tag::Class, "struct interface"),
    (Tag::Specifier, "chan map"),
    (Tag::Let, "const type var"),
    (Tag::Control, "for if select switch"),
    (Tag::Else, "else"),
    (Tag::Keyword, "break case continue default defer fallthrough go goto import package range return"),
    (Tag::Value, "true false nil iota"),
    (Tag::Assign, ":="),
    (Tag::Arrow, "<-"),
    (Tag::Symbol, "&^ &^="),
];

fn take_item(reader: &mut Reader, at: usize) -> usize {
    let text = reader.text;
    match text[at..] {
        [b'/', b'/', ..] => reader.take_line_comment(at),
        [b'/', b'*', ..] => reader.take_block_comment(at),
        [b'"' | b'\'', ..] => reader.take_literal(at, literals::quoted(text, at, false)),
        [b'`', ..] => reader.take_literal(at, literals::raw(text, at + 1, b"`")),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => reader.take_number(at, Numbers::DotMayEnd),
        _ => reader.take_word_or_operator(at),
    }
}

fn find(code: &Code, outline: &mut Outline) {
    Walk::run(code, outline, Context::Statements, |walk, token, context| match context {
        Context::Types => types::read(walk, token),
        Context::Parameters => types::read_parameters(walk, token),
        Context::Members => types::read_member(walk, token),
        Context::TypeDeclarations => types::read_declaration(walk, token),
        _ => statements::read(walk, token, context),
    });
}
