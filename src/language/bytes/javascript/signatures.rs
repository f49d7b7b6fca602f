//! The heads of functions and classes, which are the same in statements, expressions and members.

use super::context::{Context, Walk};
use super::types;
use crate::language::bytes::code::Code;
use crate::language::bytes::tag::Tag;
use crate::language::scan::Kind;

/// Reads type parameters, parameters and a return type, as far as they are there.
pub fn read(walk: &mut Walk, token: usize) -> usize {
    let open = types::read_arguments(walk, token);
    if walk.code.tag(open) != Tag::OpenParen {
        return open;
    }
    let end = walk.enter(open, Context::Parameters);
    types::read_annotation(walk, end)
}

/// Reads from `function` up to the body. Returns the name, and where the body is if there is one.
pub fn read_function(walk: &mut Walk, keyword: usize) -> (Option<usize>, usize) {
    let code = walk.code;
    let token = keyword + 1 + usize::from(code.tag(keyword + 1) == Tag::Star);
    let name = (code.tag(token) == Tag::Name).then_some(token);
    (name, read(walk, token + usize::from(name.is_some())))
}

/// Notes the function from `first` if it has a body at `brace`, and returns its end.
pub fn read_body(walk: &mut Walk, first: usize, name: Option<usize>, brace: usize) -> usize {
    if walk.code.tag(brace) != Tag::OpenBrace {
        return brace;
    }
    walk.outline.function(first, name, walk.code.partner(brace));
    walk.enter(brace, Context::Statements)
}

/// Whether `name(…) {` starts here. Outside a class or an object, that is a method after a broken line.
pub fn starts_method(code: &Code, name: usize) -> bool {
    code.tag(name + 1) == Tag::OpenParen
        && code.tag(code.after(name + 1)) == Tag::OpenBrace
        && !code.starts_line(code.after(name + 1))
        && code.starts_line(name)
}

/// Reads a class or an interface from its keyword, with a body that holds `members`.
pub fn read_class(walk: &mut Walk, keyword: usize, members: Context) -> usize {
    use Tag::*;
    let (code, mut token) = (walk.code, keyword + 1);
    loop {
        token = match code.tag(token) {
            OpenBrace => return walk.enter(token, members),
            Name if code.is(token, "implements") => walk.mark(token, Kind::Keyword),
            Name if !matches!(code.tag(token + 1), Dot | OpenParen) => walk.mark(token, Kind::TypeName),
            Less => types::read_arguments(walk, token),
            Name | Dot | Comma | Infix | Value | This | Postfix | OpenParen | OpenSquare => {
                walk.step(token, Context::Expressions)
            }
            _ => return token,
        };
    }
}

/// Passes any number of `@name.name(arguments)`.
pub fn read_decorators(walk: &mut Walk, mut token: usize) -> usize {
    let code = walk.code;
    while code.tag(token) == Tag::At {
        token += 1;
        while code.tag(token) == Tag::Dot || code.tag(token) == Tag::Name && !code.tag_before(token).is_word() {
            token += 1;
        }
        token = types::read_arguments(walk, token);
        if code.tag(token) == Tag::OpenParen {
            token = walk.enter(token, Context::Expressions);
        }
    }
    token
}

/// The token that names what ends before `end`: the last word of `a.b.name` or `a["name"]`.
pub fn name_before(code: &Code, end: usize) -> Option<usize> {
    let last = end.checked_sub(1 + usize::from(code.tag_before(end) == Tag::CloseSquare))?;
    (code.tag(last) >= Tag::Value).then_some(last)
}
