//! Rust's types. They are read to mark the names in them, and to tell their `>>` and `&&` from operators.

use super::context::{Context, Walk};
use crate::language::bytes::code::Code;
use crate::language::bytes::tag::Tag;
use crate::language::scan::Kind;

/// How much is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// A type with any bounds that `+` joins.
    Type,
    /// The type after `as`, which `+` ends.
    Cast,
    /// From `<` to its `>`.
    Arguments,
}

pub fn is_primitive(word: &[u8]) -> bool {
    match word {
        [b'u' | b'i', size @ ..] => matches!(size, b"8" | b"16" | b"32" | b"64" | b"128" | b"size"),
        _ => matches!(word, b"f32" | b"f64" | b"bool" | b"str" | b"char"),
    }
}

pub fn is_lifetime(code: &Code, token: usize) -> bool {
    code.tag(token) == Tag::Name && code.spelling(token).starts_with(b"'")
}

/// Reads from `token`, and returns the end.
pub fn read(walk: &mut Walk, mut token: usize, extent: Extent) -> usize {
    use Tag::*;
    let code = walk.code;
    let (mut angles, mut expects_operand) = (0_usize, true);
    loop {
        let (tag, next) = (code.tag(token), token + 1);
        (token, expects_operand) = match (tag, expects_operand) {
            (Less, _) if expects_operand || extent != Extent::Cast || code.is_attached(token) => {
                angles += code.spelling(token).len();
                walk.split(token);
                (next, true)
            }
            (Greater | Greater2, _) if angles >= tag.angles_closed() => {
                angles -= tag.angles_closed();
                walk.split(token);
                if angles == 0 && extent == Extent::Arguments {
                    return next;
                }
                (next, false)
            }
            (DoubleColon, _) => (next, true),
            (Ampersand, true) => {
                walk.split(token);
                (next + usize::from(is_lifetime(code, next)), true)
            }
            (Control, true) if code.is(token, "for") && code.tag(next) == Less => (read_binder(code, next), true),
            (Star | Question | Specifier | Let | String, true) => (next, true),
            (Class, true) if code.is(token, "impl") => (next, true),
            (Name, true) if code.tag(next) == Postfix && code.tag(next + 1).is_opener() => {
                (walk.enter(next + 1, Context::Macro), false)
            }
            (Name, true) => (mark_name(walk, token), false),
            (Function, true) if code.tag(next) == OpenParen => (next, false),
            (This, true) if code.is(token, "_") => (walk.mark(token, Kind::TypeName), false),
            (This | Postfix | Value | Namespace, true) => (next, false),
            (OpenParen, _) | (OpenSquare, true) => (walk.enter(token, Context::Types), false),
            (OpenBrace, true) if angles > 0 => (walk.enter(token, Context::Statements), false),
            (Arrow, false) => (next, true),
            (Symbol, _) if code.spelling(token) == b"+" && (angles > 0 || extent != Extent::Cast) => (next, true),
            (Comma | Assign | Colon | Infix, _) | (Symbol, true) if angles > 0 => (next, true),
            _ => return token,
        };
    }
}

/// Passes the `<'a, 'b>` after `for`.
fn read_binder(code: &Code, less: usize) -> usize {
    let mut token = less + 1;
    while matches!(code.tag(token), Tag::Name | Tag::Comma) {
        token += 1;
    }
    token + usize::from(code.tag(token) == Tag::Greater)
}

fn mark_name(walk: &mut Walk, name: usize) -> usize {
    let code = walk.code;
    if is_lifetime(code, name) || code.tag(name + 1) == Tag::DoubleColon {
        return name + 1;
    }
    let is_keyword = is_primitive(code.spelling(name)) && code.tag_before(name) != Tag::DoubleColon;
    walk.mark(name, if is_keyword { Kind::Keyword } else { Kind::TypeName })
}

/// Reads a part of a tuple or array type, or a parameter of a function type.
pub fn read_item(walk: &mut Walk, token: usize) -> usize {
    let code = walk.code;
    match (code.tag(token), code.tag(token + 1)) {
        (Tag::Name, Tag::Colon) | (Tag::Access, _) => token + 1,
        (Tag::At, Tag::OpenSquare) => walk.enter(token + 1, Context::Macro),
        // An array's length.
        (Tag::Semicolon, _) => {
            let mut end = token;
            while !code.ends_level(end) {
                end = walk.step(end, Context::Statements);
            }
            end
        }
        _ => read(walk, token, Extent::Type),
    }
}
