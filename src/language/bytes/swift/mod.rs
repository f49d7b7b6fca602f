//! Swift. Braces after a value are a closure, unless they end a condition or hold a property's accessors, so the finder
//! follows statements and expressions.

mod context;
mod declarations;
mod expressions;
mod items;
mod modifiers;
mod operators;
mod strings;
mod types;

use super::code::Code;
use super::dialect::Dialect;
use super::draft::Draft;
use super::outline::Outline;
use super::tag::Tag;
use super::vocabulary::{Spellings, Vocabulary};
use crate::language::scan::Kind;
use context::{Context, Walk};

pub static SWIFT: Dialect = Dialect::new("swift", &["swift"], vocabulary, items::take_item, find).preparing(prepare);

const WORDS: &[Spellings] = &[
    (Tag::Function, "func init deinit subscript"),
    (Tag::Class, "class struct enum protocol extension typealias associatedtype"),
    (Tag::Namespace, "import"),
    (Tag::Let, "let var"),
    (Tag::This, "self super"),
    (Tag::Infix, "as is"),
    (Tag::Requires, "where"),
    (Tag::Attribute, "throws rethrows inout"),
    (Tag::Control, "catch for guard if switch while"),
    (Tag::Else, "do else repeat"),
    (Tag::Try, "try"),
    (Tag::Keyword, "await break case continue default in return throw"),
    (Tag::Value, "true false nil"),
    (Tag::Colon, ":"),
    (Tag::Dot, "."),
    (Tag::Ellipsis, "..."),
    (Tag::Assign, "="),
    (Tag::Less, "<"),
    (Tag::Greater, ">"),
    (Tag::Arrow, "->"),
    (Tag::Ampersand, "&"),
    (Tag::Question, "? ??"),
    (Tag::Tilde, "~"),
    (Tag::Postfix, "!"),
    (Tag::Symbol, "+ - * % | ^ && || ..< << <= >= == != === !== += -= *= |="),
];

const MODIFIERS: &[Spellings] = &[
    (Tag::Specifier, "public private fileprivate internal open package static final override required convenience"),
    (Tag::Specifier, "lazy weak unowned mutating nonmutating dynamic optional indirect prefix postfix infix"),
    (Tag::Specifier, "nonisolated isolated distributed consuming borrowing __consuming sending async some any each"),
];

fn vocabulary() -> Vocabulary {
    Vocabulary::new(&[WORDS], MODIFIERS).watching("as ~")
}

/// Any keyword can be a member's name or an argument's label.
fn prepare(draft: &mut Draft) {
    draft.free_member_names();
    for colon in 2..draft.tags.len() {
        if (draft.tags[colon] == Tag::Colon) & (draft.tags[colon - 1] > Tag::Specifier)
            && matches!(draft.tags[colon - 2], Tag::OpenParen | Tag::Comma | Tag::Name | Tag::Colon | Tag::CloseBrace)
            && (draft.spelling(colon - 1) != b"default" || matches!(draft.tags[colon - 2], Tag::OpenParen | Tag::Comma))
        {
            draft.set(colon - 1, Kind::Identifier, Tag::Name);
        }
    }
}

fn find(code: &Code, outline: &mut Outline) {
    Walk::run(code, outline, Context::Statements, |walk, token, context| match context {
        Context::Types => types::read_item(walk, token),
        Context::Parameters => declarations::read_parameter(walk, token),
        // In a pattern such as `.some(_)`, it is a sign and no variable.
        Context::Arguments if code.is(token, "_") && code.tag(token + 1) != Tag::Colon => {
            walk.mark(token, Kind::Operator)
        }
        Context::Arguments => expressions::read(walk, token),
        Context::Statements | Context::Accessors | Context::Requirements => {
            declarations::read_statement(walk, token, context)
        }
    });
}
