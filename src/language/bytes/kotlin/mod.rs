//! Kotlin. A line end closes a statement only where the statement can be whole, and most modifiers are plain names
//! anywhere but before a declaration, so the finder follows statements and expressions.

mod context;
mod declarations;
mod expressions;
mod headers;
mod items;
mod types;

use super::code::Code;
use super::dialect::Dialect;
use super::draft::Draft;
use super::outline::Outline;
use super::tag::Tag;
use super::vocabulary::{Spellings, Vocabulary};
use crate::language::scan::Kind;
use context::{Context, Walk};

pub static KOTLIN: Dialect =
    Dialect::new("kotlin", &["kt", "kts"], vocabulary, items::take_item, find).preparing(prepare);

const WORDS: &[Spellings] = &[
    (Tag::Function, "fun"),
    (Tag::Class, "class interface typealias"),
    (Tag::New, "object"),
    (Tag::Namespace, "import package"),
    (Tag::Let, "val var"),
    (Tag::This, "this super"),
    (Tag::Infix, "as in is"),
    (Tag::Control, "catch for if when while"),
    (Tag::Else, "do else finally try"),
    (Tag::Keyword, "break continue return throw"),
    (Tag::Value, "true false null"),
    (Tag::Colon, ":"),
    (Tag::DoubleColon, "::"),
    (Tag::Dot, ". ?."),
    (Tag::Assign, "="),
    (Tag::Less, "<"),
    (Tag::Greater, ">"),
    (Tag::Arrow, "->"),
    (Tag::Star, "*"),
    (Tag::Ampersand, "&"),
    (Tag::Or, "|| && ?:"),
    (Tag::Question, "?"),
    (Tag::Postfix, "!! ++ --"),
    (Tag::Symbol, "! + - / % .. ..< <= >= == != === !== += -= *= /= %="),
];

const MODIFIERS: &[Spellings] = &[
    (Tag::Specifier, "public protected private internal abstract final open override sealed expect actual external"),
    (Tag::Specifier, "annotation companion data enum inner value const lateinit infix inline operator suspend tailrec"),
    (Tag::Specifier, "crossinline noinline vararg reified out"),
];

fn vocabulary() -> Vocabulary {
    Vocabulary::new(&[WORDS], MODIFIERS).watching("! as")
}

/// `catch`, `finally` and `import` are keywords only in their places.
fn prepare(draft: &mut Draft) {
    draft.free_member_names();
    for token in 1..draft.tags.len() {
        let is_name = match draft.tags[token] {
            Tag::Control => draft.spelling(token) == b"catch" && draft.tags[token - 1] != Tag::CloseBrace,
            Tag::Else => draft.spelling(token) == b"finally" && draft.tags[token - 1] != Tag::CloseBrace,
            Tag::Namespace => !draft.tag(token + 1).is_word() || draft.tags[token - 1] == Tag::Let,
            _ => false,
        };
        if is_name {
            draft.set(token, Kind::Identifier, Tag::Name);
        }
    }
}

fn find(code: &Code, outline: &mut Outline) {
    Walk::run(code, outline, Context::File, |walk, token, context| match context {
        Context::Types => types::read_item(walk, token),
        Context::Parameters => declarations::read_parameter(walk, token),
        Context::Arguments if code.tag(token) != Tag::Let => expressions::read(walk, token),
        _ => declarations::read_statement(walk, token, context),
    });
}
