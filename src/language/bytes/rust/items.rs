//! The headers of Rust's items: functions, types, traits and implementations.

use super::context::{Context, Walk};
use super::types::{self, Extent};
use crate::language::bytes::code::Code;
use crate::language::bytes::tag::Tag;
use crate::language::scan::Kind;

/// Whether `fn` at this token declares a function, and is not a type.
pub fn starts_function(code: &Code, token: usize) -> bool {
    code.tag(token) == Tag::Function && code.tag(token + 1) == Tag::Name
}

/// Notes the function with this `fn` and body, from its first attribute or modifier.
pub fn note_function(walk: &mut Walk, keyword: usize, brace: usize) {
    use Tag::*;
    let (code, mut first) = (walk.code, keyword);
    loop {
        first = match code.tag_before(first) {
            Access | Specifier | Let => first - 1,
            String if code.tag_before(first - 1) == Specifier => first - 1,
            Name if code.is(first - 1, "default") => first - 1,
            CloseParen if code.tag_before(code.before(first)) == Access => code.before(first),
            CloseSquare if code.tag_before(code.before(first)) == At => code.before(first) - 1,
            _ => break,
        };
    }
    walk.outline.function(first, Some(keyword + 1), code.partner(brace));
}

/// Reads the function whose `fn` is at `keyword`.
pub fn read_function(walk: &mut Walk, keyword: usize) -> usize {
    let (code, mut token) = (walk.code, keyword + 2);
    if code.tag(token) == Tag::Less {
        token = types::read(walk, token, Extent::Arguments);
    }
    if code.tag(token) == Tag::OpenParen {
        token = walk.enter(token, Context::Typed);
    }
    let brace = read_header(walk, token);
    if code.tag(brace) != Tag::OpenBrace {
        return brace;
    }
    note_function(walk, keyword, brace);
    walk.enter(brace, Context::Statements)
}

/// Reads any other item that has a header, from its keyword.
pub fn read_other(walk: &mut Walk, keyword: usize) -> usize {
    let (code, mut token) = (walk.code, keyword + 1);
    let word = code.spelling(keyword);
    match code.tag(token) {
        Tag::Name if word == b"mod" => token += 1,
        Tag::Name if word != b"impl" => token = walk.mark(token, Kind::TypeName),
        _ => {}
    }
    if code.tag(token) == Tag::Less {
        token = types::read(walk, token, Extent::Arguments);
    }
    let brace = read_header(walk, token);
    match word {
        _ if code.tag(brace) != Tag::OpenBrace => brace,
        b"struct" | b"union" => walk.enter(brace, Context::Typed),
        b"enum" => walk.enter(brace, Context::Variants),
        _ => walk.enter(brace, Context::Statements),
    }
}

/// Reads types, bounds and `where` clauses up to a body or a semicolon, or up to the next item if both are missing.
fn read_header(walk: &mut Walk, mut token: usize) -> usize {
    use Tag::*;
    let code = walk.code;
    loop {
        let is_item =
            matches!(code.tag(token), Class | Enum) && !code.is(token, "impl") || starts_function(code, token);
        if is_item || code.ends_level(token) || matches!(code.tag(token), OpenBrace | Semicolon | Access | At) {
            return token;
        }
        let end = types::read(walk, token, Extent::Type);
        token = if end > token { end } else { walk.step(token, Context::Types) };
    }
}

/// Passes a `use` declaration, in which `as` is no cast and braces are no block.
pub fn read_use(walk: &mut Walk, keyword: usize) -> usize {
    use Tag::*;
    let (code, mut token) = (walk.code, keyword + 1);
    while matches!(code.tag(token), Name | This | DoubleColon | Infix | Star | OpenBrace) {
        token = code.after(token);
    }
    (keyword..token).filter(|&name| code.is(name, "_")).for_each(|name| _ = walk.mark(name, Kind::Identifier));
    token
}
