//! PHP's statements and expressions, which are read alike: only a few tokens start anything of interest.

use super::context::{Context, Walk};
use super::functions;
use crate::language::bytes::code::Code;
use crate::language::bytes::tag::Tag;
use crate::language::scan::Kind;

/// Reads from `token` to the end of its level.
pub fn read(walk: &mut Walk, mut token: usize) -> usize {
    use Tag::*;
    let code = walk.code;
    // The colons of the open suites of `if (…): … endif` and its like.
    let mut colons = Vec::new();
    while !code.ends_level(token) {
        let (tag, next) = (code.tag(token), token + 1);
        if matches!(tag, Control | Else | Try) {
            let colon = Some(if code.tag(next) == OpenParen { code.after(next) } else { next })
                .filter(|&colon| code.tag(colon) == Colon);
            let is_branch = colon.is_some() && (tag == Else || code.spelling(token).eq_ignore_ascii_case(b"elseif"));
            if let Some(first) = colons.pop_if(|_| tag == Try || is_branch) {
                walk.outline.suite(first, token - 1);
            }
            colons.extend(colon);
        }
        token = match tag {
            Function => functions::read(walk, token),
            Class => read_class(walk, token),
            Name if code.tag(next) == Name && code.is(token, "enum") => {
                walk.mark(token, Kind::Keyword);
                read_class(walk, token)
            }
            Control if code.tag(next) == OpenParen && code.is(token, "catch") => {
                walk.enter(next, Context::Declarations)
            }
            Keyword if code.is(next, "from") => walk.mark(next, Kind::Keyword),
            // `$a->{…}`, `${…}` and `use A\{…}` hold no statements.
            OpenBrace if matches!(code.tag_before(token), Dot | DoubleColon | Name | At) => {
                walk.enter(token, Context::Statements)
            }
            OpenBrace => walk.enter_suite(token, Context::Statements),
            _ => read_operand(walk, token),
        };
    }
    token
}

/// Passes a token or a group of an expression, and marks the words that are keywords or types only there.
pub fn read_operand(walk: &mut Walk, token: usize) -> usize {
    use Tag::*;
    let (code, next) = (walk.code, token + 1);
    match code.tag(token) {
        Name if code.tag(next) == DoubleColon && matches!(code.spelling(token), b"self" | b"parent") => {
            walk.mark(token, Kind::Keyword)
        }
        Name if code.spelling(token).starts_with(b"$$") => {
            walk.outline.revisions.cut(token, 1);
            next
        }
        OpenParen if is_cast(code, token) => walk.mark(next, Kind::Keyword) + 1,
        New => {
            let mut name = next;
            while code.tag(name) == At || code.tag(name) == Name && code.tag(name + 1) == At {
                name += 1;
            }
            let is_type = matches!(code.tag(name), Name | Access) && !functions::is_variable(code, name);
            if is_type && code.tag(name + 1) != Class { walk.mark(name, Kind::TypeName) } else { name }
        }
        _ => walk.step(token, Context::Statements),
    }
}

fn is_cast(code: &Code, open: usize) -> bool {
    code.partner(open) == open + 2
        && code.tag(open + 1) == Tag::Name
        && matches!(
            code.spelling(open + 1),
            b"int" | b"integer" | b"bool" | b"boolean" | b"float" | b"double" | b"string" | b"binary" | b"object"
        )
}

/// Reads a class, interface, trait or enum from its keyword.
fn read_class(walk: &mut Walk, keyword: usize) -> usize {
    use Tag::*;
    let (code, mut token) = (walk.code, keyword + 1);
    loop {
        token = match code.tag(token) {
            OpenBrace => return walk.enter(token, Context::Declarations),
            OpenParen => walk.enter(token, Context::Statements),
            Infix | Comma | Colon => token + 1,
            Name if token == keyword + 1 && !code.is(keyword, "class") => token + 1,
            Name | At if !functions::is_variable(code, token) => functions::read_type(walk, token),
            _ => return token,
        };
    }
}
