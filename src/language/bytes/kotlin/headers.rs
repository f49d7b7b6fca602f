//! What stands before a body in Kotlin: modifiers, the signature of a function, and the header of a class.

use super::context::{Context, Walk};
use super::types::{self, is_name};
use crate::language::bytes::code::Code;
use crate::language::bytes::tag::Tag;
use crate::language::scan::Kind;

/// The most modifiers and annotations that are looked past, which keeps a long run of them linear.
const MOST_MODIFIERS: usize = 64;

/// The token after the modifiers and annotations from `token` on.
pub fn modifiers_end(code: &Code, mut token: usize) -> usize {
    for _ in 0..MOST_MODIFIERS {
        token = match code.tag(token) {
            Tag::At if !is_for_file(code, token) => types::annotation_end(code, token),
            Tag::Specifier if code.tag(token + 1).is_word() || code.tag(token + 1) == Tag::At => token + 1,
            Tag::Name if code.tag(token + 1) == Tag::OpenParen && is_context_list(code, token) => code.after(token + 1),
            _ => break,
        };
    }
    token
}

fn is_for_file(code: &Code, at: usize) -> bool {
    code.tag(at + 2) == Tag::Colon && code.is(at + 1, "file")
}

fn is_context_list(code: &Code, token: usize) -> bool {
    code.is(token, "context")
        && matches!(code.tag(code.after(token + 1)), Tag::Function | Tag::Let | Tag::Specifier | Tag::At)
}

/// Marks the modifiers and annotations from `token` up to `end`.
pub fn read_modifiers(walk: &mut Walk, mut token: usize, end: usize) -> usize {
    while token < end {
        token = match walk.code.tag(token) {
            Tag::At => types::read_annotation(walk, token),
            Tag::OpenParen => walk.enter(token, Context::Types),
            _ => walk.mark(token, Kind::Keyword),
        };
    }
    end
}

/// Whether the token is a keyword that begins a declaration, and cannot begin a value.
pub fn declares(code: &Code, token: usize) -> bool {
    match code.tag(token) {
        Tag::Class | Tag::Let => true,
        Tag::New => is_name(code.tag(token + 1)),
        Tag::Function => code.tag(token + 1) != Tag::OpenParen,
        _ => false,
    }
}

/// Reads the type parameters, receiver and name after `fun` or `val`. Returns the name and the next token.
pub fn read_name(walk: &mut Walk, keyword: usize) -> (Option<usize>, usize) {
    let code = walk.code;
    let start = types::read_arguments(walk, keyword + 1);
    let is_receiver = || matches!(code.tag(code.after(start)), Tag::Dot | Tag::Question);
    if code.starts_line(start) && modifiers_end(code, start) > start
        || code.tag(start) == Tag::OpenParen && !is_receiver()
    {
        return (None, start);
    }
    let end = types::read(walk, start);
    if end > start && is_name(code.tag(end - 1)) {
        return (Some(end - 1), walk.mark(end - 1, Kind::Identifier));
    }
    (None, end + usize::from(code.tag(end) == Tag::Dot))
}

/// Reads parameters, a type and constraints, any of which may be missing.
pub fn read_signature(walk: &mut Walk, mut token: usize) -> usize {
    let code = walk.code;
    if code.tag(token) == Tag::OpenParen {
        token = walk.enter(token, Context::Parameters);
    }
    if code.tag(token) == Tag::Colon {
        token = types::read(walk, token + 1);
    }
    read_constraints(walk, token)
}

fn read_constraints(walk: &mut Walk, mut token: usize) -> usize {
    let code = walk.code;
    let constrains = |token: usize| is_name(code.tag(token + 1)) && code.tag(token + 2) == Tag::Colon;
    if constrains(token) && code.is(token, "where") {
        walk.mark(token, Kind::Keyword);
        token = types::read(walk, token + 3);
        while code.tag(token) == Tag::Comma && constrains(token) {
            token = types::read(walk, token + 3);
        }
    }
    token
}

/// Reads a class, an interface, an object or an alias, from its keyword to the end of its body.
pub fn read_class(walk: &mut Walk, keyword: usize) -> usize {
    let code = walk.code;
    let mut token = keyword + 1;
    if is_name(code.tag(token)) && !code.starts_line(token) {
        token = types::read_arguments(walk, token + 1);
    }
    let constructor = modifiers_end(code, token);
    if code.tag(keyword) == Tag::Class && code.is(constructor, "constructor") {
        read_modifiers(walk, token, constructor);
        token = walk.mark(constructor, Kind::Keyword);
    }
    if code.tag(token) == Tag::OpenParen {
        token = walk.enter(token, Context::Parameters);
    }
    let mut separator = if code.tag(token) == Tag::Assign { Tag::Assign } else { Tag::Colon };
    while code.tag(token) == std::mem::replace(&mut separator, Tag::Comma) {
        token = read_supertype(walk, token + 1);
    }
    token = read_constraints(walk, token);
    if code.tag(token) == Tag::OpenBrace { walk.enter(token, Context::Members) } else { token }
}

fn read_supertype(walk: &mut Walk, start: usize) -> usize {
    let code = walk.code;
    let mut token = types::read(walk, start);
    if code.is(token, "by") {
        token = walk.mark(token, Kind::Keyword);
        // A delegate takes no trailing lambda, as the body follows it.
        while !code.ends_level(token) && !matches!(code.tag(token), Tag::OpenBrace | Tag::Comma | Tag::Semicolon) {
            if code.starts_line(token) && code.tag(token) != Tag::Dot && !code.is(token - 1, "by") {
                break;
            }
            token = types::read_arguments(walk, token).max(walk.step(token, Context::Arguments));
        }
    } else if code.tag(token) == Tag::OpenParen {
        token = walk.enter(token, Context::Arguments);
    }
    token
}
