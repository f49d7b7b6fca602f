//! Kotlin's statements and declarations. Each `read` function returns the token after what it read.

use super::context::{Context, Walk};
use super::types::{self, is_name};
use super::{expressions, headers};
use crate::language::bytes::closures;
use crate::language::bytes::code::Code;
use crate::language::bytes::tag::Tag;
use crate::language::scan::Kind;

pub fn read_statement(walk: &mut Walk, first: usize, context: Context) -> usize {
    let code = walk.code;
    let keyword = headers::modifiers_end(code, first);
    let has_members = matches!(context, Context::File | Context::Members);
    let read = match code.tag(keyword) {
        Tag::Function if code.tag(keyword + 1) == Tag::Class => {
            |walk: &mut Walk, _, fun| headers::read_class(walk, fun + 1)
        }
        Tag::Function if headers::declares(code, keyword) || has_members => read_function,
        Tag::Let => read_property,
        Tag::New if keyword == first && !has_members => return expressions::read(walk, first),
        Tag::Class | Tag::New => |walk: &mut Walk, _, keyword| headers::read_class(walk, keyword),
        Tag::Name if has_members && is_unnamed_member(code, keyword, context) => read_unnamed_member,
        Tag::Name | Tag::Specifier if context == Context::Members => read_enum_entry,
        // The `*` of an import is no operator.
        Tag::Namespace if has_members => {
            return (keyword + 1..).find(|&token| ends_import(code, token)).unwrap_or(keyword);
        }
        Tag::At if keyword == first => return types::read_annotation(walk, first),
        Tag::Arrow if context == Context::Branches && code.tag(first + 1) == Tag::OpenBrace => {
            return walk.enter_suite(first + 1, Context::Statements);
        }
        _ => return expressions::read(walk, first),
    };
    headers::read_modifiers(walk, first, keyword);
    read(walk, first, keyword)
}

fn ends_import(code: &Code, token: usize) -> bool {
    !matches!(code.tag(token), Tag::Name | Tag::Specifier | Tag::Dot | Tag::Star | Tag::Infix)
        || code.starts_line(token)
}

pub fn read_parameter(walk: &mut Walk, first: usize) -> usize {
    let code = walk.code;
    let mut name = headers::read_modifiers(walk, first, headers::modifiers_end(code, first));
    name += usize::from(code.tag(name) == Tag::Let);
    expressions::read(walk, name)
}

fn read_function(walk: &mut Walk, first: usize, keyword: usize) -> usize {
    let (name, parameters) = headers::read_name(walk, keyword);
    let body = headers::read_signature(walk, parameters);
    read_body(walk, first, name, body)
}

fn read_body(walk: &mut Walk, first: usize, name: Option<usize>, body: usize) -> usize {
    let end = match walk.code.tag(body) {
        Tag::OpenBrace => walk.enter(body, Context::Statements),
        Tag::Assign => expressions::read(walk, body + 1),
        _ => return body,
    };
    walk.outline.function(first, name, end - 1);
    end
}

fn read_property(walk: &mut Walk, first: usize, keyword: usize) -> usize {
    let code = walk.code;
    let (name, token) = headers::read_name(walk, keyword);
    // A pattern such as `(a, b)` reads as parameters.
    let sign = headers::read_signature(walk, token);
    let is_delegated = code.tag(sign) == Tag::Name && code.is(sign, "by");
    if is_delegated {
        walk.mark(sign, Kind::Keyword);
    } else if code.tag(sign) != Tag::Assign {
        return sign;
    }
    let end = expressions::read(walk, sign + 1);
    match name {
        Some(name) if is_delegated => closures::name_call(walk.outline, sign + 1..end, name),
        Some(name) => closures::bind(walk.outline, sign + 1..end, [first, name, end - 1]),
        None => {}
    }
    end
}

/// Whether an initialiser, a constructor or an accessor starts at this word, which is not reserved.
fn is_unnamed_member(code: &Code, word: usize, context: Context) -> bool {
    let is_member = context == Context::Members;
    match (code.spelling(word), code.tag(word + 1), code.tag(word + 2)) {
        (b"init", Tag::OpenBrace, _) | (b"constructor", Tag::OpenParen, _) => is_member,
        (b"get", Tag::OpenParen, next) => next == Tag::CloseParen,
        (b"set", Tag::OpenParen, next) => is_name(next) || next == Tag::At,
        (b"get" | b"set", ..) => code.starts_line(word + 1) || code.ends_level(word + 1),
        _ => false,
    }
}

fn read_unnamed_member(walk: &mut Walk, first: usize, word: usize) -> usize {
    let code = walk.code;
    walk.mark(word, Kind::Keyword);
    let mut body = headers::read_signature(walk, word + 1);
    if code.tag(body) == Tag::This && code.tag(body + 1) == Tag::OpenParen {
        body = walk.enter(body + 1, Context::Arguments);
    }
    read_body(walk, first, None, body)
}

fn read_enum_entry(walk: &mut Walk, _first: usize, name: usize) -> usize {
    let code = walk.code;
    let body = if code.tag(name + 1) == Tag::OpenParen { walk.enter(name + 1, Context::Arguments) } else { name + 1 };
    if code.tag(body) == Tag::OpenBrace { walk.enter(body, Context::Members) } else { body }
}
