//! PHP's functions, methods, closures and property hooks, and the types in their headers.

use super::context::{Context, Walk};
use crate::language::bytes::arrows;
use crate::language::bytes::callers::Use;
use crate::language::bytes::code::Code;
use crate::language::bytes::outline::{Form, Outline};
use crate::language::bytes::tag::Tag;
use crate::language::scan::Kind;

/// Reads from `function` or `fn` to the end of a body in braces, or else of the header.
pub fn read(walk: &mut Walk, keyword: usize) -> usize {
    use Tag::*;
    let code = walk.code;
    let mut token = keyword + 1 + usize::from(code.tag(keyword + 1) == Ampersand);
    let name = (code.tag(token) == Name).then_some(token);
    token += usize::from(name.is_some());
    if code.tag(token) != OpenParen {
        return token;
    }
    token = walk.enter(token, Context::Declarations);
    if code.tag(token) == Namespace && code.tag(token + 1) == OpenParen {
        token = code.after(token + 1);
    }
    if code.tag(token) == Colon {
        token = read_type(walk, token + 1);
    }
    if code.tag(token) != OpenBrace {
        return token;
    }
    let (first, last) = (with_modifiers(code, keyword), code.partner(token));
    if name.is_some() {
        walk.outline.function(first, name, last);
        return walk.enter(token, Context::Statements);
    }
    walk.outline.lambda(first, token, last);
    walk.enter_suite(token, Context::Statements)
}

/// Reads a part of a property's hooks, such as `get => $this->name;`.
pub fn read_hook(walk: &mut Walk, name: usize) -> usize {
    let (code, mut token) = (walk.code, name + 1);
    if code.tag(name) != Tag::Name {
        return walk.step(name, Context::Statements);
    }
    if code.tag(token) == Tag::OpenParen {
        token = walk.enter(token, Context::Declarations);
    }
    match code.tag(token) {
        Tag::OpenBrace => token = walk.enter(token, Context::Statements),
        Tag::FatArrow => {
            while !code.ends_level(token) && code.tag_before(token) != Tag::Semicolon {
                token = walk.step(token, Context::Statements);
            }
        }
        _ => return token,
    }
    let first = with_modifiers(code, name - usize::from(code.tag_before(name) == Tag::Ampersand));
    walk.outline.function(first, Some(name), token - 1);
    token
}

fn with_modifiers(code: &Code, mut first: usize) -> usize {
    while code.tag_before(first) == Tag::Access
        || code.tag_before(first) == Tag::CloseSquare && code.spelling(code.before(first)) == b"#["
    {
        first = code.before(first);
    }
    first
}

/// Marks the names of the type at `token`, and returns its end.
pub fn read_type(walk: &mut Walk, mut token: usize) -> usize {
    use Tag::*;
    let code = walk.code;
    loop {
        token = match code.tag(token) {
            Name if is_variable(code, token) => return token,
            Name if code.tag(token + 1) == At => token + 1,
            Name if code.tag_before(token) != At && is_primitive(code.spelling(token)) => {
                walk.mark(token, Kind::Keyword)
            }
            Name => walk.mark(token, Kind::TypeName),
            Value => walk.mark(token, Kind::Keyword),
            Access if matches!(code.tag_before(token), Colon | Pipe | Question) => walk.mark(token, Kind::TypeName),
            OpenParen => walk.enter(token, Context::Declarations),
            Specifier | At | Question | Pipe | Ampersand => token + 1,
            _ => return token,
        };
    }
}

pub fn is_variable(code: &Code, token: usize) -> bool {
    code.spelling(token).starts_with(b"$")
}

fn is_primitive(word: &[u8]) -> bool {
    matches!(
        word,
        b"bool" | b"callable" | b"float" | b"int" | b"iterable" | b"mixed" | b"never" | b"object" | b"string" | b"void"
    )
}

/// Notes each `fn (…) => …`.
pub fn note_arrow_functions(code: &Code, outline: &mut Outline) {
    let openings = code.openings.iter().map(|&opening| opening as usize);
    let arrows: Vec<usize> = openings.filter(|&opening| code.tag(opening) == Tag::FatArrow).collect();
    arrows::find(code, outline, &arrows, |mut token| {
        use Tag::*;
        while matches!(
            code.tag_before(token),
            CloseParen | Colon | Name | At | Question | Pipe | Ampersand | Specifier | Access | Value
        ) {
            token = code.before(token);
        }
        (code.tag_before(token) == Function).then(|| with_modifiers(code, token - 1))
    });
}

/// Makes a closure that is assigned span its assignment, and gives it the variable's name.
pub fn bind_closures(code: &Code, outline: &mut Outline) {
    use Tag::*;
    for piece in &mut outline.pieces {
        let Form::Lambda { body, .. } = piece.form else { continue };
        if code.tag_before(piece.first) != Assign {
            continue;
        }
        let (sign, mut first) = (piece.first - 1, piece.first - 1);
        while matches!(code.tag_before(first), Name | This | Dot | DoubleColon | CloseSquare | At)
            || code.tag_before(first) == Access && code.tag(first) == DoubleColon
        {
            first = code.before(first);
        }
        let Some(name) = (first..sign).rev().take(2).find(|&token| code.tag(token) >= Value) else { continue };
        let is_statement = code.tag_before(first) != Assign && code.spelling(piece.last + 1) == b";";
        (piece.first, piece.last) = (first, piece.last + usize::from(is_statement));
        piece.form = Form::Lambda { body, used: Some(Use::Bound { name }) };
    }
}
