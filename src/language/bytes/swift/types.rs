//! Swift's types and attributes. Each `read` function marks the names of types, and returns the token after them.

use super::context::{Context, Walk};
use crate::language::bytes::angles;
use crate::language::bytes::code::Code;
use crate::language::bytes::tag::Tag;
use crate::language::scan::Kind;

pub fn is_name(tag: Tag) -> bool {
    matches!(tag, Tag::Name | Tag::Specifier)
}

pub fn read(walk: &mut Walk, mut token: usize) -> usize {
    use Tag::*;
    let code = walk.code;
    loop {
        token = match code.tag(token) {
            Name if token >= 2 && code.tag(token - 2).is_closer() && code.tag(token - 1) == Dot => {
                walk.mark(token, Kind::Keyword)
            }
            Name => {
                walk.mark(token, Kind::TypeName);
                read_arguments(walk, token + 1)
            }
            OpenParen | OpenSquare => walk.enter(token, Context::Types),
            At | Specifier if code.starts_line(token) && precedes_declaration(code, token) => return token,
            At => {
                token = read_attribute(walk, token);
                continue;
            }
            Specifier | Attribute | Tilde | Else if !code.starts_line(token + 1) => {
                token = read_item(walk, token);
                continue;
            }
            _ => return token,
        };
        while matches!(code.tag(token), Question | Postfix | Ellipsis) && code.is_attached(token) {
            token += 1;
        }
        token = read_effects(walk, token);
        if !matches!(code.tag(token), Arrow | Ampersand | Dot) {
            return token;
        }
        token += 1;
    }
}

/// After half a line, an attribute or modifier belongs to the next declaration and not to a type.
fn precedes_declaration(code: &Code, token: usize) -> bool {
    let next = if code.tag(token) == Tag::At { attribute_end(code, token) } else { token + 1 };
    matches!(code.tag(next), Tag::Specifier | Tag::Function | Tag::Let | Tag::Class)
}

/// Reads `async` and `throws(Error)`.
pub fn read_effects(walk: &mut Walk, mut token: usize) -> usize {
    let code = walk.code;
    loop {
        token = match code.tag(token) {
            Tag::Specifier if code.is(token, "async") && code.tag(token + 1) != Tag::Let => {
                walk.mark(token, Kind::Keyword)
            }
            Tag::Attribute if code.tag(token + 1) == Tag::OpenParen => walk.enter(token + 1, Context::Types),
            Tag::Attribute => token + 1,
            _ => return token,
        };
    }
}

/// Reads the list in angle brackets at `less`, if there is one.
pub fn read_arguments(walk: &mut Walk, less: usize) -> usize {
    angles::read(walk, less, read_item)
}

/// Reads one token or group where there are only types, with their modifiers and the labels of their elements.
pub fn read_item(walk: &mut Walk, token: usize) -> usize {
    let code = walk.code;
    let is_label = || code.spelling(token)[0].is_ascii_lowercase();
    match (code.tag(token), code.tag(token + 1)) {
        (Tag::Name, Tag::Name) if code.is(token, "_") => walk.mark(token, Kind::Operator),
        (Tag::Name | Tag::Specifier, Tag::Colon) | (Tag::Name, Tag::Name) if is_label() => token + 1,
        (Tag::Name, _) => walk.mark(token, Kind::TypeName),
        (Tag::Specifier, _) => walk.mark(token, Kind::Keyword),
        _ => walk.step(token, Context::Types),
    }
}

/// Reads the supertypes after a `:` or the constraints after a `where`, both of which are lists of types.
pub fn read_list(walk: &mut Walk, mut token: usize) -> usize {
    let code = walk.code;
    while matches!(code.tag(token), Tag::Colon | Tag::Comma | Tag::Requires | Tag::Assign)
        || code.spelling(token) == b"=="
    {
        token = read(walk, token + 1 + usize::from(code.is(token + 1, "class") && !code.starts_line(token + 1)));
    }
    token
}

pub fn read_attribute(walk: &mut Walk, at: usize) -> usize {
    let end = attribute_end(walk.code, at);
    for token in walk.code.level(at + 1, end) {
        match walk.code.tag(token) {
            Tag::OpenParen => walk.enter(token, Context::Arguments),
            _ => read_item(walk, token),
        };
    }
    end
}

/// The token after `@Name` or `@A.Name<T>(…)`.
pub fn attribute_end(code: &Code, at: usize) -> usize {
    let mut token = at + 1;
    while code.tag(token).is_word() && code.is_attached(token) {
        token = angles::end(code, token + 1).unwrap_or(token + 1);
        match code.tag(token) {
            Tag::Dot => token += 1,
            Tag::OpenParen if code.is_attached(token) || code.is(token - 1, "available") => {
                return code.after(token);
            }
            _ => break,
        }
    }
    token
}
