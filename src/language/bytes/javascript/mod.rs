//! JavaScript and TypeScript. They share their words and their finder, so types are read in JavaScript too, where Flow
//! has them. They differ only in JSX: in plain TypeScript, `<T>x` is a cast.

mod context;
mod expressions;
mod items;
mod jsx;
mod members;
mod signatures;
mod statements;
mod types;

use super::code::Code;
use super::dialect::Dialect;
use super::outline::Outline;
use super::tag::Tag;
use super::vocabulary::{Spellings, Vocabulary};
use context::{Context, Walk};

pub static JAVASCRIPT: Dialect = with_jsx("javascript", &["js", "jsx", "mjs", "cjs"]);

pub static TSX: Dialect = with_jsx("tsx", &["tsx"]);

pub static TYPESCRIPT: Dialect = Dialect::new("typescript", &["ts", "mts", "cts"], vocabulary, items::take_item, find)
    .preparing(|draft| draft.free_member_names());

const fn with_jsx(name: &'static str, extensions: &'static [&'static str]) -> Dialect {
    Dialect::new(name, extensions, || vocabulary().watching("<"), jsx::take_item, find)
        .preparing(|draft| draft.free_member_names())
}

const WORDS: &[Spellings] = &[
    (Tag::Function, "function"),
    (Tag::Class, "class"),
    (Tag::Let, "const let var"),
    (Tag::New, "new"),
    (Tag::This, "this super"),
    (Tag::Infix, "in instanceof extends"),
    (Tag::Control, "catch for if switch while with"),
    (Tag::Else, "do else finally try"),
    (Tag::Access, "export"),
    (Tag::Keyword, "await break case continue debugger default delete import return throw typeof void yield"),
    (Tag::Value, "true false null undefined"),
    (Tag::FatArrow, "=>"),
    (Tag::Colon, ":"),
    (Tag::Dot, ". ?."),
    (Tag::Ellipsis, "..."),
    (Tag::Assign, "="),
    (Tag::Less, "<"),
    (Tag::Greater, ">"),
    (Tag::Greater2, ">>"),
    (Tag::Greater3, ">>>"),
    (Tag::Star, "*"),
    (Tag::Ampersand, "&"),
    (Tag::Pipe, "|"),
    (Tag::Question, "?"),
    (Tag::At, "@"),
    (Tag::Postfix, "! ++ --"),
    (Tag::Symbol, "+ - / % ^ ** && || ?? << <= >= == != === !=="),
    (Tag::Symbol, "+= -= *= /= %= &= |= ^= <<= >>= >>>= **= &&= ||= ??="),
];

fn vocabulary() -> Vocabulary {
    Vocabulary::new(&[WORDS], &[])
}

fn find(code: &Code, outline: &mut Outline) {
    Walk::run(code, outline, Context::Statements, |walk, token, context| match context {
        Context::Statements => statements::read(walk, token),
        Context::Expressions => expressions::read_item(walk, token),
        Context::Value(binding) => expressions::read_enclosed_value(walk, token, binding),
        Context::Object | Context::Class | Context::TypeMembers => members::read(walk, token, context),
        Context::Parameters => members::read_parameter(walk, token),
        Context::Types => types::read_item(walk, token),
        Context::Element => match code.tag(token) {
            Tag::Less => types::read_arguments(walk, token),
            _ => walk.step(token, Context::Expressions),
        },
    });
}
