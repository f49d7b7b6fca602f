//! The modifiers and attributes before a declaration in Swift. Most modifiers are plain names anywhere else.

use super::context::Walk;
use super::types::{self, is_name};
use crate::language::bytes::code::Code;
use crate::language::bytes::tag::Tag;
use crate::language::scan::Kind;

/// The most modifiers and attributes that are looked past, which keeps a long run of them linear.
const MOST_MODIFIERS: usize = 64;

/// The token after the modifiers and attributes from `first` on.
pub fn end(code: &Code, first: usize) -> usize {
    use Tag::*;
    let mut token = first;
    for _ in 0..MOST_MODIFIERS {
        token = match (code.tag(token), code.tag(token + 1)) {
            (At, _) => types::attribute_end(code, token),
            (Directive, _) if token > first => token + 1,
            (Specifier, OpenParen) if code.tag(token + 3) == CloseParen && is_name(code.tag(token + 2)) => token + 4,
            (Specifier, _) if !code.starts_line(token + 1) || code.starts_line(token) => token + 1,
            (Class, Function | Let | Specifier) => token + 1,
            _ => break,
        };
    }
    token
}

/// Whether the token is a word that begins a declaration.
pub fn declares(code: &Code, token: usize) -> bool {
    match code.tag(token) {
        Tag::Function | Tag::Class | Tag::Let | Tag::Namespace => true,
        Tag::Name => code.tag(token + 1) == Tag::Name && code.is(token, "actor") && !code.starts_line(token + 1),
        _ => false,
    }
}

/// Marks the modifiers and attributes from `token` up to `end`.
pub fn read(walk: &mut Walk, mut token: usize, end: usize) {
    while token < end {
        token = match walk.code.tag(token) {
            Tag::At => types::read_attribute(walk, token),
            Tag::Specifier | Tag::Name => walk.mark(token, Kind::Keyword),
            _ => token + 1,
        };
    }
}
