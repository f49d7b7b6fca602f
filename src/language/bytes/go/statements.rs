//! Go's declarations, statements and expressions, which are read alike: only a few tokens start anything of interest.

use super::context::{Context, Walk};
use super::types;
use crate::language::bytes::callers::Use;
use crate::language::bytes::code::Code;
use crate::language::bytes::tag::Tag;
use crate::language::scan::Kind;

/// Reads from `token` to the end of its level.
pub fn read(walk: &mut Walk, mut token: usize, context: Context) -> usize {
    use Tag::*;
    let code = walk.code;
    if context == Context::Allocation {
        token = types::read(walk, token);
    }
    // What the body of the `if`, `for` or `switch` whose header is being read holds.
    let mut body = None;
    while !code.ends_level(token) {
        let next = token + 1;
        token = match code.tag(token) {
            Name if context == Context::Variables && starts_statement(code, token) => read_variables(walk, token),
            Function => read_function(walk, token, context),
            Let if code.is(token, "type") && code.tag(next) == OpenParen => walk.enter(next, Context::TypeDeclarations),
            Let if code.is(token, "type") => types::read_declaration(walk, next),
            Let if code.tag(next) == OpenParen => walk.enter(next, Context::Variables),
            Let => read_variables(walk, next),
            Control => {
                body = Some(Context::Statements);
                next
            }
            Keyword if context == Context::TypeSwitch && code.is(token, "case") => read_cases(walk, token),
            OpenParen if code.tag_before(token) == Dot => {
                body = body.map(|held| if code.is(next, "type") { Context::TypeSwitch } else { held });
                walk.enter(token, Context::Types)
            }
            OpenParen if is_allocation(code, token) => walk.enter(token, Context::Allocation),
            OpenSquare if !starts_statement(code, token) && ends_operand(code.tag_before(token)) => {
                walk.enter(token, Context::Statements)
            }
            OpenSquare | Specifier | Class => match types::read(walk, token).max(next) {
                end if code.tag(end) == OpenBrace && !code.starts_line(end) => walk.enter(end, Context::Elements),
                end => end,
            },
            OpenBrace => match (body.take(), code.tag_before(token)) {
                (Some(held), _) => walk.enter_suite(token, held),
                (_, Name | CloseSquare) if !code.starts_line(token) => {
                    if code.tag_before(token) == Name {
                        walk.mark(token - 1, Kind::TypeName);
                    }
                    walk.enter(token, Context::Elements)
                }
                _ if context == Context::Elements => walk.enter(token, context),
                _ => walk.enter_suite(token, Context::Statements),
            },
            _ => walk.step(token, Context::Statements),
        };
    }
    token
}

fn ends_operand(tag: Tag) -> bool {
    tag.is_closer() || matches!(tag, Tag::Name | Tag::Value | Tag::String)
}

/// Whether the token is the first of its level, or a semicolon is written or implied before it.
fn starts_statement(code: &Code, token: usize) -> bool {
    let before = code.tag_before(token);
    before.is_opener() || before == Tag::Semicolon || ends_operand(before) && code.starts_line(token)
}

fn is_allocation(code: &Code, open: usize) -> bool {
    let callee = open.wrapping_sub(1);
    (code.is(callee, "make") || code.is(callee, "new")) && code.tag_before(callee) != Tag::Dot
}

/// Reads `a, b Type`.
fn read_variables(walk: &mut Walk, mut token: usize) -> usize {
    let code = walk.code;
    while code.tag(token) == Tag::Name {
        token += 1;
        if code.tag(token) != Tag::Comma {
            return if code.starts_line(token) { token } else { types::read(walk, token) };
        }
        token += 1;
    }
    token
}

fn read_cases(walk: &mut Walk, mut token: usize) -> usize {
    loop {
        token = types::read(walk, token + 1);
        if walk.code.tag(token) != Tag::Comma {
            return token;
        }
    }
}

/// Reads a declaration, a literal or a function type from its `func`.
fn read_function(walk: &mut Walk, keyword: usize, context: Context) -> usize {
    use Tag::*;
    let (code, mut token) = (walk.code, keyword + 1);
    let after = code.after(token);
    let has_receiver = code.tag(token) == OpenParen
        && code.tag(after) == Name
        && matches!(code.tag(after + 1), OpenParen | OpenSquare)
        && code.tag(if code.tag(after + 1) == OpenParen { after + 1 } else { code.after(after + 1) }) == OpenParen;
    if has_receiver {
        token = walk.enter(token, Context::Parameters);
    }
    let name = (code.tag(token) == Name).then_some(token);
    token += usize::from(name.is_some());
    if code.tag(token) == OpenSquare {
        token = walk.enter(token, Context::Parameters);
    }
    if code.tag(token) != OpenParen {
        return token;
    }
    let brace = types::read_signature(walk, token);
    if code.tag(brace) != OpenBrace {
        return brace;
    }
    match name {
        Some(_) => walk.outline.function(keyword, name, code.partner(brace)),
        None => note_literal(walk, keyword, brace, context),
    }
    walk.enter(brace, Context::Statements)
}

fn note_literal(walk: &mut Walk, keyword: usize, brace: usize, context: Context) {
    use Tag::*;
    let (code, last) = (walk.code, walk.code.partner(brace));
    let is_whole = code.ends_level(last + 1)
        || code.tag(last + 1) == Semicolon
        || code.tag(last + 1) != Comma && code.starts_line(last + 1);
    match code.tag_before(keyword) {
        // Go has no other way to name a function inside a function.
        Assign if is_whole => {
            let (sign, first) = (keyword - 1, target_start(code, keyword - 1));
            let name = match code.tag(first) {
                Let => Some(first + 1),
                _ if context == Context::Variables => Some(first),
                _ => (first..sign).rev().take(2).find(|&token| code.tag(token) >= Value),
            };
            return walk.outline.function(first, name, last);
        }
        Colon
            if context == Context::Elements
                && code.tag_before(keyword - 1) >= Value
                && (is_whole || code.tag(last + 1) == Comma) =>
        {
            let (name, mut first) = (keyword - 2, keyword - 2);
            first -= if code.tag_before(first) == Dot && code.tag_before(first - 1) == Name { 2 } else { 0 };
            walk.outline.lambda_used(first, brace, last, Use::Bound { name });
        }
        _ => walk.outline.lambda(keyword, brace, last),
    }
    walk.outline.suite(brace, last);
}

/// The first token of the assignment or declaration whose `=` or `:=` is at `token`.
fn target_start(code: &Code, mut token: usize) -> usize {
    use Tag::*;
    while !starts_statement(code, token)
        && code.tag(token) != Let
        && !matches!(code.tag_before(token), Edge | Colon | Assign | Control | Keyword | Symbol)
    {
        token = code.before(token);
    }
    token
}
