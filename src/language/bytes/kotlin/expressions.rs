//! Kotlin's expressions, among which are its branches and loops.

use super::context::{Context, Walk};
use super::{headers, types};
use crate::language::bytes::code::Code;
use crate::language::bytes::tag::Tag;
use crate::language::bytes::{angles, closures};
use crate::language::scan::Kind;

/// Reads the expression at `start`, and returns the token after it.
pub fn read(walk: &mut Walk, start: usize) -> usize {
    use Tag::*;
    let code = walk.code;
    let (mut token, mut has_operand) = (start, false);
    // The `fun` and the `=` of an anonymous function that runs to the end of the expression.
    let mut open_function = None;
    loop {
        let tag = code.tag(token);
        if has_operand && !continues(code, token) && code.starts_line(token) {
            break;
        }
        (token, has_operand) = match tag {
            CloseBrace | CloseParen | CloseSquare | Edge | Semicolon | Comma | Arrow | Class | Let => break,
            // Half a line before a declaration must not take its modifiers.
            Specifier | At if starts_declaration(code, token) => break,
            // A name after an operand is an infix call.
            Name | Specifier => (read_type_arguments(walk, token + 1), !has_operand),
            This => (types::read_arguments(walk, token + 1), true),
            Value | String => (token + 1, true),
            OpenParen | OpenSquare => (walk.enter(token, Context::Arguments), true),
            OpenBrace => {
                let call_end = token - usize::from(code.tag_before(token) == Label);
                closures::note(code, walk.outline, token, has_operand.then_some(call_end));
                (walk.enter(token, Context::Statements), true)
            }
            Postfix | Label => (token + 1, has_operand),
            At => (types::read_annotation(walk, token), has_operand),
            // A reserved word can be a member here, as in `A::class`.
            DoubleColon if code.tag(token + 1) == Class => (walk.mark(token + 1, Kind::Identifier), true),
            Colon => (types::read(walk, token + 1), true),
            Infix if !code.spelling(token).ends_with(b"in") => (types::read(walk, token + 1), true),
            Control | Else => read_branch(walk, token, has_operand),
            Keyword => {
                let has_label = code.spelling(token).ends_with(b"@") && types::is_name(code.tag(token + 1));
                let next = token + 1 + usize::from(has_label);
                (next, code.starts_line(next))
            }
            New => (headers::read_class(walk, token), true),
            Function if is_named(code, token) => break,
            Function => {
                let (_, parameters) = headers::read_name(walk, token);
                let body = headers::read_signature(walk, parameters);
                if code.tag(body) == OpenBrace {
                    let next = walk.enter_suite(body, Context::Statements);
                    walk.outline.lambda(token, body, next - 1);
                    (next, true)
                } else {
                    open_function = open_function.or((code.tag(body) == Assign).then_some((token, body)));
                    (body, false)
                }
            }
            _ => (token + 1, false),
        };
    }
    if let Some((first, body)) = open_function {
        walk.outline.lambda(first, body, token - 1);
    }
    token
}

/// Whether a line that starts with this token goes on with the expression before it.
fn continues(code: &Code, token: usize) -> bool {
    match code.tag(token) {
        Tag::Dot | Tag::Or | Tag::OpenBrace => true,
        Tag::Infix => code.spelling(token).starts_with(b"as"),
        Tag::Control => code.is(token, "catch"),
        Tag::Else => code.is(token, "finally") || code.is(token, "else") && code.tag(token + 1) != Tag::Arrow,
        _ => false,
    }
}

fn starts_declaration(code: &Code, modifier: usize) -> bool {
    code.starts_line(modifier)
        && !code.starts_line(modifier + 1)
        && headers::declares(code, headers::modifiers_end(code, modifier))
}

/// Whether the `fun` at this token has a name, and so begins a declaration.
fn is_named(code: &Code, keyword: usize) -> bool {
    let mut header = (keyword + 1..).take_while(|&token| !matches!(code.tag(token), Tag::Edge | Tag::Function));
    let parameters = header.find(|&token| code.tag(token).is_opener());
    parameters.is_none_or(|open| !matches!(code.tag_before(open), Tag::Function | Tag::Dot))
}

/// Passes the `<T>` of `name<T>(`, but not the `<` of a comparison.
fn read_type_arguments(walk: &mut Walk, less: usize) -> usize {
    let code = walk.code;
    let is_list = |end: usize| {
        matches!(code.tag(end), Tag::OpenParen | Tag::OpenBrace | Tag::Dot | Tag::DoubleColon | Tag::Label)
    };
    if angles::end(code, less).is_some_and(is_list) { types::read_arguments(walk, less) } else { less }
}

/// Reads a keyword such as `if` or `else` with its condition, and its braces if it has some. Returns the next token, and
/// whether the expression can end there.
fn read_branch(walk: &mut Walk, keyword: usize, has_operand: bool) -> (usize, bool) {
    let code = walk.code;
    let mut token = keyword + 1;
    if code.tag(keyword) == Tag::Control && code.tag(token) == Tag::OpenParen {
        token = walk.enter(token, Context::Arguments);
    }
    match code.tag(token) {
        Tag::OpenBrace if code.is(keyword, "when") => (walk.enter_suite(token, Context::Branches), true),
        Tag::OpenBrace => (walk.enter_suite(token, Context::Statements), true),
        // The `while` of a `do` has no body.
        _ => (token, has_operand && code.is(keyword, "while")),
    }
}
