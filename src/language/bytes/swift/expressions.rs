//! Swift's expressions, and the statements that branch and loop.

use super::context::{Context, Walk};
use super::{modifiers, types};
use crate::language::bytes::code::Code;
use crate::language::bytes::tag::Tag;
use crate::language::bytes::{angles, closures};
use crate::language::scan::Kind;

/// What the next braces at this level may be, other than a closure.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Awaits {
    Nothing,
    /// The body of an `if` or a loop, after its condition.
    Body,
    /// The `else` of a `guard`.
    Else,
}

/// Reads the expression or statement at `start`, and returns the token after it.
pub fn read(walk: &mut Walk, start: usize) -> usize {
    use Tag::*;
    let code = walk.code;
    let (mut token, mut has_operand, mut awaits) = (start, false, Awaits::Nothing);
    loop {
        if has_operand && !continues(code, token) && code.starts_line(token) {
            return token;
        }
        (token, has_operand) = match code.tag(token) {
            CloseBrace | CloseParen | CloseSquare | Edge | Semicolon | Function | Class => return token,
            Comma if awaits == Awaits::Nothing => return token,
            // Half a line before a declaration must not take any of it.
            Specifier | At | Let if starts_declaration(code, token, awaits) => return token,
            Name if code.tag(token + 1) == OpenBrace && code.is(token, "defer") => read_body(walk, token + 1),
            Specifier if is_modifier(code, token) => (walk.mark(token, Kind::Keyword), false),
            Name | Specifier => (read_type_arguments(walk, token), true),
            This if code.tag_before(token) == Specifier && code.tag(token + 1) != Dot => {
                (walk.mark(token, Kind::Identifier), true)
            }
            Value | String | This => (token + 1, true),
            OpenParen | OpenSquare => (walk.enter(token, Context::Arguments), true),
            OpenBrace if awaits == Awaits::Body && !is_within_condition(code, token) => {
                awaits = Awaits::Nothing;
                read_body(walk, token)
            }
            OpenBrace if holds_observers(code, token) => return token,
            OpenBrace => {
                closures::note(code, walk.outline, token, has_operand.then_some(token));
                (walk.enter(token, Context::Statements), true)
            }
            // With a space before it, the sign needs a value after it.
            Question | Postfix | Ellipsis => {
                (token + 1, has_operand && code.text[code.tokens[token].start as usize - 1] > b' ')
            }
            At => (types::read_attribute(walk, token), false),
            Infix | Arrow => (types::read(walk, token + 1), true),
            Control => {
                if code.is(token + 1, "_") {
                    walk.mark(token + 1, Kind::Operator);
                }
                awaits = if code.is(token, "guard") { Awaits::Else } else { Awaits::Body };
                (token + 1, false)
            }
            Else => {
                awaits = Awaits::Body;
                (token + 1, false)
            }
            // What follows the parameters of a closure is a statement.
            Keyword if awaits == Awaits::Nothing && code.is(token, "in") => return token + 1,
            _ => (token + 1, false),
        };
    }
}

/// Whether the word is a keyword here, as in `[weak self]`, `any Error` and `{ item async in`.
fn is_modifier(code: &Code, word: usize) -> bool {
    let follows = matches!(code.tag(word + 1), Tag::Name | Tag::This | Tag::Attribute | Tag::Arrow | Tag::Let);
    (follows || code.is(word, "async") && code.is(word + 1, "in")) && !code.starts_line(word + 1)
}

fn read_body(walk: &mut Walk, brace: usize) -> (usize, bool) {
    (walk.enter_suite(brace, Context::Statements), true)
}

/// Whether a line that starts with this token goes on with the expression before it.
fn continues(code: &Code, token: usize) -> bool {
    use Tag::*;
    match code.tag(token) {
        Dot | OpenBrace | Comma | Colon | Question | Symbol | Assign | Less | Greater | Infix | Requires => true,
        Else => code.is(token, "else"),
        _ => false,
    }
}

fn starts_declaration(code: &Code, token: usize, awaits: Awaits) -> bool {
    code.starts_line(token) && {
        let keyword = modifiers::end(code, token);
        let binds_in_condition = keyword == token && awaits != Awaits::Nothing;
        modifiers::declares(code, keyword) && !binds_in_condition
    }
}

/// Whether the braces at `open` are a closure in a condition, as in `if a.contains { … } { … }`.
fn is_within_condition(code: &Code, open: usize) -> bool {
    use Tag::*;
    let next = code.after(open);
    matches!(code.tag(next), OpenBrace | OpenParen | Dot | Comma | Symbol | Question | Requires)
        && !code.starts_line(next)
}

fn holds_observers(code: &Code, open: usize) -> bool {
    let word = modifiers::end(code, open + 1);
    matches!(code.tag(word + 1), Tag::OpenBrace | Tag::OpenParen)
        && (code.is(word, "didSet") || code.is(word, "willSet"))
}

/// Passes a name, with its `<T>` but not with the `<` of a comparison.
fn read_type_arguments(walk: &mut Walk, name: usize) -> usize {
    let code = walk.code;
    match angles::end(code, name + 1) {
        Some(end) if code.is_attached(name + 1) && (code.tag(end) < Tag::Value || code.starts_line(end)) => {
            walk.mark(name, Kind::TypeName);
            types::read_arguments(walk, name + 1)
        }
        _ => name + 1,
    }
}
