//! Rust. Its functions are `fn` items with a body, also inside a macro's definition or arguments.

mod context;
mod expressions;
mod items;
mod macros;
mod strings;
mod types;

use super::code::Code;
use super::dialect::Dialect;
use super::literals::Numbers;
use super::outline::Outline;
use super::reader::Reader;
use super::tag::Tag;
use super::vocabulary::{Spellings, Vocabulary};
use crate::language::scan::Kind;
use context::{Context, Walk};

pub static RUST: Dialect = Dialect::new("rust", &["rs"], vocabulary, take_item, find);

const WORDS: &[Spellings] = &[
    (Tag::Function, "fn"),
    (Tag::Class, "impl mod struct trait type"),
    (Tag::Enum, "enum"),
    (Tag::Namespace, "use"),
    (Tag::Access, "pub"),
    (Tag::Specifier, "async dyn extern move mut ref unsafe"),
    (Tag::Let, "const let static"),
    (Tag::Control, "for if match while"),
    (Tag::Else, "else loop"),
    (Tag::This, "await crate self super"),
    (Tag::Infix, "as in"),
    (Tag::Keyword, "break continue return where yield"),
    (Tag::Value, "true false"),
    (Tag::FatArrow, "=>"),
    (Tag::Colon, ":"),
    (Tag::DoubleColon, "::"),
    (Tag::Dot, "."),
    (Tag::Assign, "="),
    (Tag::Less, "< <<"),
    (Tag::Greater, ">"),
    (Tag::Greater2, ">>"),
    (Tag::Arrow, "->"),
    (Tag::Star, "*"),
    (Tag::Ampersand, "& &&"),
    (Tag::Pipe, "|"),
    (Tag::Or, "||"),
    (Tag::Question, "?"),
    (Tag::At, "#"),
    (Tag::Postfix, "!"),
    (Tag::Symbol, "+ - / % ^ .. ..= ... <= >= == != += -= *= /= %= &= |= ^= <<= >>="),
];

/// The prefixes of raw strings and names, and words that are signs.
const WATCHED: &str = "r br cr _ $ macro_rules";

fn vocabulary() -> Vocabulary {
    Vocabulary::new(&[WORDS], &[(Tag::Name, WATCHED)]).watching(WATCHED)
}

fn take_item(reader: &mut Reader, at: usize) -> usize {
    let text = reader.text;
    let take = |reader: &mut Reader, end: usize, kind: Kind, tag: Tag| {
        reader.push(at..end, kind, tag);
        end
    };
    match text[at..] {
        [b'/', b'/', ..] => reader.take_line_comment(at),
        [b'/', b'*', ..] => reader.take_nested_comment(at),
        [b'#', b'!', b'/' | b' ', ..] if at == 0 => reader.take_line_comment(at),
        // In `pair.0.1`, each number is a field.
        [b'0'..=b'9', ..] if reader.tag_back(1) == Tag::Dot => {
            take(reader, reader.word_end(at), Kind::Number, Tag::Value)
        }
        [b'0'..=b'9', ..] => match reader.take_number(at, Numbers::DotNeedsDigit) {
            end if text.get(end) == Some(&b'.')
                && reader.word_end(end + 1) == end + 1
                && text.get(end + 1) != Some(&b'.') =>
            {
                reader.count -= 1;
                take(reader, end + 1, Kind::Number, Tag::Value)
            }
            end => end,
        },
        [b'_' | b'$', ..] if reader.word_end(at) == at + 1 => take(reader, at + 1, Kind::Operator, Tag::This),
        [b'm', ..] if text[at..].starts_with(b"macro_rules!") => take(reader, at + 12, Kind::Keyword, Tag::Template),
        _ => match (strings::literal(text, at), &text[at..]) {
            (Some(literal), _) => reader.take_literal(at, literal),
            (None, [b'r', b'#', ..]) => reader.take_signed_name(at, 2),
            // A lifetime or a label.
            (None, [b'\'', ..]) => reader.take_signed_name(at, 1),
            (None, _) => reader.take_word_or_operator(at),
        },
    }
}

fn find(code: &Code, outline: &mut Outline) {
    Walk::run(code, outline, Context::Statements, |walk, token, context| match context {
        Context::Macro | Context::MacroRules => macros::read(walk, token, context),
        Context::Types => types::read_item(walk, token),
        _ => expressions::read(walk, token, context),
    });
}
