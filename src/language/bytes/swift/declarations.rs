//! Swift's statements and declarations. Each `read` function returns the token after what it read.

use super::context::{Context, Walk};
use super::types::{self, is_name};
use super::{expressions, modifiers};
use crate::language::bytes::closures;
use crate::language::bytes::code::Code;
use crate::language::bytes::tag::Tag;
use crate::language::scan::Kind;

pub fn read_statement(walk: &mut Walk, first: usize, context: Context) -> usize {
    let code = walk.code;
    if code.tag(first) == Tag::Directive {
        return first + 1;
    }
    let keyword = modifiers::end(code, first);
    let is_accessor = context == Context::Accessors && is_accessor(code, keyword);
    if !is_accessor && !modifiers::declares(code, keyword) {
        return expressions::read(walk, first);
    }
    modifiers::read(walk, first, keyword);
    let declaration = Declaration { first, keyword, context };
    match code.tag(keyword) {
        _ if is_accessor => read_accessor(walk, keyword),
        Tag::Function => declaration.read_function(walk),
        Tag::Let => declaration.read_property(walk),
        // As in `import struct A.B`.
        Tag::Namespace => keyword + 1 + usize::from(code.tag(keyword + 1).is_word() && !code.starts_line(keyword + 1)),
        _ => read_type(walk, keyword),
    }
}

pub fn read_parameter(walk: &mut Walk, token: usize) -> usize {
    match walk.code.tag(token) {
        Tag::Colon => types::read(walk, token + 1),
        Tag::Assign => expressions::read(walk, token + 1),
        Tag::At => types::read_attribute(walk, token),
        tag if tag.is_word() => walk.mark(token, Kind::Identifier),
        _ => token,
    }
}

fn read_type(walk: &mut Walk, keyword: usize) -> usize {
    let code = walk.code;
    walk.mark(keyword, Kind::Keyword);
    let name_end = if code.starts_line(keyword + 1) { keyword + 1 } else { types::read(walk, keyword + 1) };
    let body = types::read_list(walk, name_end);
    match code.tag(body) {
        Tag::OpenBrace if code.is(keyword, "protocol") => walk.enter(body, Context::Requirements),
        Tag::OpenBrace => walk.enter(body, Context::Statements),
        _ => body,
    }
}

fn is_accessor(code: &Code, word: usize) -> bool {
    let is_followed = matches!(code.tag(word + 1), Tag::OpenBrace | Tag::OpenParen | Tag::Specifier | Tag::Attribute);
    let words = ["get", "set", "willSet", "didSet", "init", "_read", "_modify", "read", "modify", "unsafeAddress"];
    is_followed && words.iter().any(|accessor| code.is(word, accessor)) && {
        let next = if code.tag(word + 1) == Tag::OpenParen { code.after(word + 1) } else { word + 1 };
        matches!(code.tag(next), Tag::OpenBrace | Tag::Specifier | Tag::Attribute)
    }
}

fn read_accessor(walk: &mut Walk, word: usize) -> usize {
    let code = walk.code;
    let token = walk.mark(word, Kind::Keyword);
    let body = types::read_effects(walk, if code.tag(token) == Tag::OpenParen { code.after(token) } else { token });
    if code.tag(body) == Tag::OpenBrace { walk.enter_suite(body, Context::Statements) } else { body }
}

#[derive(Clone, Copy)]
struct Declaration {
    /// The first token, which may be a modifier or an attribute.
    first: usize,
    keyword: usize,
    context: Context,
}

impl Declaration {
    fn read_function(self, walk: &mut Walk) -> usize {
        let code = walk.code;
        let (mut token, mut name) = (self.keyword + 1, None);
        if code.is(self.keyword, "func") {
            if code.starts_line(token) || code.tag(token) <= Tag::Semicolon {
                return token;
            }
            if code.tag(token).is_word() {
                walk.mark(token, Kind::Identifier);
            }
            (token, name) = (token + 1, Some(token));
        }
        // A failable `init`, or the rest of an operator that is not ASCII.
        token += usize::from(matches!(code.tag(token), Tag::Question | Tag::Postfix | Tag::Assign));
        token = types::read_arguments(walk, token);
        if code.tag(token) == Tag::OpenParen {
            token = walk.enter(token, Context::Parameters);
        }
        token = types::read_effects(walk, token);
        if code.tag(token) == Tag::Arrow {
            token = types::read(walk, token + 1);
        }
        token = types::read_list(walk, token);
        self.read_body(
            walk,
            name,
            token,
            if code.is(self.keyword, "subscript") { Context::Accessors } else { Context::Statements },
        )
    }

    fn read_property(self, walk: &mut Walk) -> usize {
        let code = walk.code;
        let name = self.keyword + 1;
        if !is_name(code.tag(name)) || code.starts_line(name) {
            return name;
        }
        if code.is(name, "_") {
            walk.mark(name, Kind::Operator);
        }
        let mut token = if code.tag(name + 1) == Tag::Colon { types::read(walk, name + 2) } else { name + 1 };
        if code.tag(token) == Tag::Assign {
            let value = token + 1;
            token = expressions::read(walk, value);
            // The closure may be called at once, as in `lazy var name = { … }()`.
            let is_called = code.tag_before(token) == Tag::CloseParen;
            let closure_end = if is_called { code.before(token) } else { token };
            closures::bind(walk.outline, value..closure_end, [self.first, name, token - 1]);
        }
        self.read_body(walk, Some(name), token, Context::Accessors)
    }

    fn read_body(self, walk: &mut Walk, name: Option<usize>, body: usize, holds: Context) -> usize {
        let code = walk.code;
        if code.tag(body) != Tag::OpenBrace {
            return body;
        }
        if self.context == Context::Requirements {
            let words = (body + 1..code.partner(body)).take_while(|&word| code.tag(word).is_word());
            words.for_each(|word| _ = walk.mark(word, Kind::Keyword));
            return code.after(body);
        }
        walk.outline.function(self.first, name, code.partner(body));
        walk.enter(body, holds)
    }
}
