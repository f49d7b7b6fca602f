//! Go's types. They are read to find where they end, since the `func` and braces in one open no function, and to mark
//! the names in them.

use super::context::{Context, Walk};
use crate::language::bytes::code::Code;
use crate::language::bytes::tag::Tag;
use crate::language::scan::Kind;

/// Reads the type at `token`, and returns its end.
pub fn read(walk: &mut Walk, mut token: usize) -> usize {
    use Tag::*;
    let code = walk.code;
    loop {
        let next = token + 1;
        token = match (code.tag(token), code.tag(next)) {
            (Specifier, OpenSquare) if code.is(token, "map") => walk.enter(next, Context::Types),
            (Specifier | Star | Arrow | Tilde | Ellipsis, _) => next,
            (OpenSquare, _) => walk.enter(token, Context::Statements),
            (OpenParen, _) => return walk.enter(token, Context::Types),
            (Class, OpenBrace) => return walk.enter(next, Context::Members),
            (Name, Dot) => next + 1,
            (Name, OpenSquare) if !code.starts_line(next) => {
                walk.mark(token, Kind::TypeName);
                return walk.enter(next, Context::Types);
            }
            (Name, _) => return walk.mark(token, Kind::TypeName),
            (Function, OpenParen) => match read_up_to_result(walk, next) {
                (result, true) => result,
                (end, false) => return end,
            },
            _ => return token,
        };
    }
}

/// Reads parameters and results from the `(` at `open`.
pub fn read_signature(walk: &mut Walk, open: usize) -> usize {
    let (end, has_type) = read_up_to_result(walk, open);
    if has_type { read(walk, end) } else { end }
}

/// Reads parameters, and results in parentheses. Returns their end, and whether a single result may be there.
fn read_up_to_result(walk: &mut Walk, open: usize) -> (usize, bool) {
    let (code, end) = (walk.code, walk.enter(open, Context::Parameters));
    match code.tag(end) {
        _ if code.starts_line(end) => (end, false),
        Tag::OpenParen => (walk.enter(end, Context::Parameters), false),
        _ => (end, true),
    }
}

/// Reads a whole list of parameters. Either all of them have names, or they are only types.
pub fn read_parameters(walk: &mut Walk, first: usize) -> usize {
    let code = walk.code;
    let starts_item = |token: usize| token == first || code.tag_before(token) == Tag::Comma;
    let mut level = code.level(first, usize::MAX).take_while(|&token| !code.ends_level(token));
    let has_names = level.any(|token| starts_item(token) && is_before_type(code, token));
    let mut token = first;
    while !code.ends_level(token) {
        let is_name = has_names && starts_item(token) && code.tag(token) == Tag::Name;
        let end = if is_name { token } else { read(walk, token) };
        token = if end > token { end } else { walk.step(token, Context::Statements) };
    }
    token
}

/// Whether the token is a name that its type follows.
fn is_before_type(code: &Code, name: usize) -> bool {
    use Tag::*;
    code.tag(name) == Name
        && match code.tag(name + 1) {
            // `a []T` and `a [2]T` have a type after the brackets, and `List[T]` has none.
            OpenSquare => {
                let element = code.after(name + 1);
                let tag = code.tag(element);
                (tag.is_word() || matches!(tag, Star | Arrow | OpenSquare | OpenParen)) && !code.starts_line(element)
            }
            tag => tag.is_word() || matches!(tag, Star | Arrow | Ellipsis | Tilde | OpenParen),
        }
}

/// Reads a field, a method without a body, or an embedded type.
pub fn read_member(walk: &mut Walk, token: usize) -> usize {
    let (code, next) = (walk.code, token + 1);
    match (code.tag(token), code.tag(next)) {
        (Tag::Name, Tag::Comma) => next,
        (Tag::Name, Tag::OpenParen) if code.is_attached(next) => read_signature(walk, next),
        _ if is_before_type(code, token) && !code.starts_line(next) => read(walk, next),
        _ => read(walk, token),
    }
}

/// Reads what follows `type`.
pub fn read_declaration(walk: &mut Walk, name: usize) -> usize {
    let code = walk.code;
    if code.tag(name) != Tag::Name {
        return name;
    }
    let mut token = walk.mark(name, Kind::TypeName);
    if code.tag(token) == Tag::OpenSquare && code.is_attached(token) {
        token = walk.enter(token, Context::Parameters);
    }
    token += usize::from(code.tag(token) == Tag::Assign);
    if code.starts_line(token) { token } else { read(walk, token) }
}
