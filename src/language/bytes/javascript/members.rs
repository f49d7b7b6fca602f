//! The members of objects, classes and interfaces, and the parameters of functions.

use super::context::{Binding, Context, Walk};
use super::{expressions, signatures, types};
use crate::language::bytes::code::Code;
use crate::language::bytes::tag::Tag;
use crate::language::scan::Kind;

/// Reads one member of what `context` says.
pub fn read(walk: &mut Walk, first: usize, context: Context) -> usize {
    use Tag::*;
    let code = walk.code;
    let mut key = read_modifiers(walk, first);
    key += usize::from(code.tag(key) == Star);
    let key_end = match code.tag(key) {
        Name | String => key + 1,
        OpenBrace if key > first && context == Context::Class => return signatures::read_body(walk, first, None, key),
        OpenSquare if context == Context::TypeMembers || code.tag(key + 2) == Colon => walk.enter(key, Context::Types),
        OpenSquare => walk.enter(key, Context::Expressions),
        OpenParen | Less if context == Context::TypeMembers => key,
        New if context == Context::TypeMembers && matches!(code.tag(key + 1), OpenParen | Less) => key + 1,
        Value if code.tokens[key].kind == Kind::Number => key + 1,
        // A reserved word is a key only where something other than a statement follows it.
        Function | Class if code.tag(key + 1) == Name => return expressions::read_item(walk, key),
        tag if tag >= Value => walk.mark(key, Kind::Identifier),
        Ellipsis | OpenParen => return expressions::read_item(walk, key),
        _ => return key,
    };
    let name = signatures::name_before(code, key_end).filter(|&name| name >= key);
    let binding = |end: usize| Some(Binding { first, name, last: end - 1 });
    let token = key_end + usize::from(matches!(code.tag(key_end), Question | Postfix));
    match (code.tag(token), context) {
        (OpenParen | Less, Context::TypeMembers) => signatures::read(walk, token),
        (OpenParen | Less, _) => {
            let body = signatures::read(walk, token);
            signatures::read_body(walk, first, name, body)
        }
        (Colon, Context::Object) => expressions::read_bound(walk, token + 1, binding),
        _ => match types::read_annotation(walk, token) {
            sign if code.tag(sign) == Assign => {
                // In a pattern, the value is only a default.
                expressions::read_bound(walk, sign + 1, |end| binding(end).filter(|_| context == Context::Class))
            }
            end => end,
        },
    }
}

/// Reads one parameter, with its type and its default.
pub fn read_parameter(walk: &mut Walk, first: usize) -> usize {
    let code = walk.code;
    let token = read_modifiers(walk, first);
    let end = match code.tag(token) {
        Tag::Name | Tag::This => token + 1,
        Tag::OpenBrace => walk.enter(token, Context::Object),
        Tag::OpenSquare => walk.enter(token, Context::Expressions),
        _ => return token,
    };
    let end = types::read_annotation(walk, end + usize::from(code.tag(end) == Tag::Question));
    if code.tag(end) == Tag::Assign { expressions::read_item(walk, end + 1) } else { end }
}

fn read_modifiers(walk: &mut Walk, first: usize) -> usize {
    let mut token = signatures::read_decorators(walk, first);
    while is_modifier(walk.code, token) {
        token = walk.mark(token, Kind::Keyword);
    }
    token
}

/// Modifiers are not reserved, so one is known by the key that follows it.
fn is_modifier(code: &Code, token: usize) -> bool {
    let next = code.tag(token + 1);
    code.tag(token) == Tag::Name
        && (next >= Tag::Value || matches!(next, Tag::OpenSquare | Tag::OpenBrace | Tag::Star))
        && matches!(
            code.spelling(token),
            b"static"
                | b"async"
                | b"get"
                | b"set"
                | b"public"
                | b"protected"
                | b"private"
                | b"readonly"
                | b"abstract"
                | b"override"
                | b"declare"
                | b"accessor"
        )
}
