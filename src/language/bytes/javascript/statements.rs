//! Statements and declarations. The body of an `if` or a loop is simply the next statement.

use super::context::{Binding, Context, Walk};
use super::{expressions, signatures, types};
use crate::language::bytes::code::Code;
use crate::language::bytes::tag::Tag;
use crate::language::scan::Kind;

pub fn read(walk: &mut Walk, first: usize) -> usize {
    use Tag::*;
    let (code, next) = (walk.code, first + 1);
    match code.tag(first) {
        Semicolon | Else => next,
        OpenBrace => walk.enter_suite(first, Context::Statements),
        Control => {
            let open = next + usize::from(code.is(next, "await"));
            match code.spelling(first) {
                _ if code.tag(open) != OpenParen => open,
                b"for" => walk.enter(open, Context::Statements),
                b"catch" => walk.enter(open, Context::Parameters),
                _ => walk.enter(open, Context::Expressions),
            }
        }
        Keyword if code.is(first, "import") && !matches!(code.tag(next), OpenParen | Dot) => read_names(walk, next),
        Name if signatures::starts_method(code, first) => {
            let body = signatures::read(walk, next);
            signatures::read_body(walk, first, Some(first), body)
        }
        _ => read_declaration(walk, first),
    }
}

/// Reads a declaration with its decorators and modifiers, or else an expression.
fn read_declaration(walk: &mut Walk, first: usize) -> usize {
    use Tag::*;
    let (code, mut token, mut is_default) = (walk.code, first, false);
    loop {
        let next = token + 1;
        token = match code.tag(token) {
            At => signatures::read_decorators(walk, token),
            Access if matches!(code.tag(next + usize::from(code.is(next, "type"))), OpenBrace | Star) => {
                return read_names(walk, next);
            }
            Access => {
                is_default = code.is(next, "default");
                next + usize::from(is_default)
            }
            Function => {
                let (name, body) = signatures::read_function(walk, token);
                return signatures::read_body(walk, first, name, body);
            }
            Class => return signatures::read_class(walk, token, Context::Class),
            Let if code.is(next, "enum") => next,
            Let => return read_variables(walk, first, next),
            Name if code.tag(next) >= String && !code.starts_line(next) => match (code.spelling(token), code.tag(next))
            {
                (b"async", Function) | (b"declare" | b"abstract", _) => walk.mark(token, Kind::Keyword),
                (b"interface" | b"type" | b"enum" | b"using", Name) | (b"namespace" | b"module", Name | String) => {
                    walk.mark(token, Kind::Keyword);
                    return read_unreserved_declaration(walk, first, token);
                }
                _ => break,
            },
            _ => break,
        };
    }
    if is_default {
        return expressions::read_bound(walk, token, |end| {
            Some(Binding { first, name: None, last: last_of(code, end) })
        });
    }
    expressions::read_statement(walk, token)
}

/// Reads a declaration whose keyword is an identifier elsewhere.
fn read_unreserved_declaration(walk: &mut Walk, first: usize, keyword: usize) -> usize {
    let (code, name) = (walk.code, keyword + 1);
    match code.spelling(keyword) {
        b"interface" => signatures::read_class(walk, keyword, Context::TypeMembers),
        b"using" => read_variables(walk, first, name),
        b"type" => {
            walk.mark(name, Kind::TypeName);
            let sign = types::read_arguments(walk, name + 1);
            if code.tag(sign) == Tag::Assign { types::read(walk, sign + 1) } else { sign }
        }
        b"enum" if code.tag(name + 1) == Tag::OpenBrace => walk.enter(name + 1, Context::Object),
        _ => name + 1,
    }
}

/// Reads the variables of the declaration at `first`. A function that is its only one spans all of it.
fn read_variables(walk: &mut Walk, first: usize, first_variable: usize) -> usize {
    let (code, mut variable) = (walk.code, first_variable);
    loop {
        let mut token = match code.tag(variable) {
            Tag::Name => variable + 1,
            Tag::OpenBrace => walk.enter(variable, Context::Object),
            Tag::OpenSquare => walk.enter(variable, Context::Expressions),
            _ => return variable,
        };
        if code.is(token, "of") {
            walk.mark(token, Kind::Keyword);
            return expressions::read_item(walk, token + 1);
        }
        token = types::read_annotation(walk, token + usize::from(code.tag(token) == Tag::Postfix));
        if code.tag(token) == Tag::Assign {
            let name = (code.tag(variable) == Tag::Name).then_some(variable);
            token = expressions::read_bound(walk, token + 1, |end| {
                let is_only = variable == first_variable && code.tag(end) != Tag::Comma;
                let (first, last) = if is_only { (first, last_of(code, end)) } else { (variable, end - 1) };
                Some(Binding { first, name, last })
            });
        }
        if code.tag(token) != Tag::Comma {
            return token;
        }
        variable = token + 1;
    }
}

/// The last token of a statement whose expression ends before `end`.
fn last_of(code: &Code, end: usize) -> usize {
    if code.tag(end) == Tag::Semicolon { end } else { end - 1 }
}

/// Reads what an `import` or `export` lists, up to the module's name.
fn read_names(walk: &mut Walk, mut token: usize) -> usize {
    use Tag::*;
    let code = walk.code;
    let mark_keyword = |walk: &mut Walk, word: usize| {
        let leads = code.tag(word + 1) >= String || matches!(code.tag(word + 1), OpenBrace | Star);
        if leads && ["from", "as", "type"].iter().any(|keyword| code.is(word, keyword)) {
            walk.mark(word, Kind::Keyword);
        }
    };
    loop {
        match code.tag(token) {
            OpenBrace => {
                code.level(token + 1, code.partner(token)).for_each(|word| mark_keyword(walk, word));
                if !code.is(code.after(token), "from") {
                    return code.after(token);
                }
            }
            Name => mark_keyword(walk, token),
            Star | Comma => {}
            _ => return token,
        }
        token = code.after(token);
    }
}
