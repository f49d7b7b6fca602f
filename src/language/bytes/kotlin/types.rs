//! Kotlin's types and annotations. Each `read` function marks the names of types, and returns the token after them.

use super::context::{Context, Walk};
use crate::language::bytes::angles;
use crate::language::bytes::code::Code;
use crate::language::bytes::tag::Tag;
use crate::language::scan::Kind;

pub fn is_name(tag: Tag) -> bool {
    matches!(tag, Tag::Name | Tag::Specifier)
}

pub fn read(walk: &mut Walk, mut token: usize) -> usize {
    let code = walk.code;
    loop {
        token = match code.tag(token) {
            Tag::At => {
                token = read_annotation(walk, token);
                continue;
            }
            Tag::Specifier if code.is(token, "suspend") => {
                token = walk.mark(token, Kind::Keyword);
                continue;
            }
            Tag::Name | Tag::Specifier => {
                walk.mark(token, Kind::TypeName);
                read_arguments(walk, token + 1)
            }
            Tag::OpenParen => walk.enter(token, Context::Types),
            _ => return token,
        };
        token += usize::from(code.tag(token) == Tag::Question);
        let is_function = || code.tag(token + 1) == Tag::OpenParen && code.tag(code.after(token + 1)) == Tag::Arrow;
        match code.tag(token) {
            // The `?.` of `T?.name` is two signs.
            Tag::Dot if is_name(code.tag(token + 1)) || is_function() => walk.split(token),
            Tag::Arrow if code.tag_before(token) == Tag::CloseParen => {}
            Tag::Ampersand => {}
            _ => return token,
        }
        token += 1;
    }
}

/// Reads the list in angle brackets at `less`, if there is one.
pub fn read_arguments(walk: &mut Walk, less: usize) -> usize {
    angles::read(walk, less, read_item)
}

/// Reads one token or group where there are only types, with their modifiers and the names of their parameters.
pub fn read_item(walk: &mut Walk, token: usize) -> usize {
    let code = walk.code;
    match (code.tag(token), code.tag(token + 1)) {
        (Tag::Specifier, Tag::Name | Tag::Specifier | Tag::OpenParen) => walk.mark(token, Kind::Keyword),
        (Tag::Name | Tag::Specifier, Tag::Colon) if !code.spelling(token)[0].is_ascii_uppercase() => token + 1,
        (Tag::Name | Tag::Specifier, _) => walk.mark(token, Kind::TypeName),
        _ => walk.step(token, Context::Types),
    }
}

pub fn read_annotation(walk: &mut Walk, at: usize) -> usize {
    let code = walk.code;
    let end = annotation_end(code, at);
    for token in code.level(at + 1, end) {
        match code.tag(token) {
            Tag::OpenParen | Tag::OpenSquare => walk.enter(token, Context::Arguments),
            tag if !is_name(tag) => continue,
            _ => walk.mark(token, if code.tag(token + 1) == Tag::Colon { Kind::Keyword } else { Kind::TypeName }),
        };
    }
    end
}

/// The token after `@Name`, `@target:a.Name<T>(…)` or `@[A B]`.
pub fn annotation_end(code: &Code, at: usize) -> usize {
    let mut token = at + 1;
    if code.tag(token).is_word() && code.tag(token + 1) == Tag::Colon {
        token += 2;
    }
    if code.tag(token) == Tag::OpenSquare {
        return code.after(token);
    }
    while is_name(code.tag(token)) && !code.starts_line(token) {
        if code.tag(token + 1) != Tag::Dot {
            token = angles::end(code, token + 1).unwrap_or(token + 1);
            // After a space, parentheses may begin the type of a function.
            let has_arguments = code.tag(token) == Tag::OpenParen && code.tag(code.after(token)) != Tag::Arrow;
            return if has_arguments && !code.starts_line(token) { code.after(token) } else { token };
        }
        token += 2;
    }
    token
}
