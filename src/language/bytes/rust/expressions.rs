//! Rust's statements, expressions and patterns, which are read alike: only a few tokens start anything of interest.

use super::context::{Context, Walk};
use super::items;
use super::types::{self, Extent};
use crate::language::bytes::code::Code;
use crate::language::bytes::tag::Tag;
use crate::language::scan::Kind;

/// What is unfinished at one level of brackets.
#[derive(Default)]
struct Level {
    /// What the bodies hold of each `if`, `while`, `for` and `match` whose header is being read.
    bodies: Vec<Context>,
    /// The first token and the body of each closure that runs on to the end of its expression.
    closures: Vec<(usize, usize)>,
    /// Within the pattern after `let` or `for`, or the name after `const`.
    in_pattern: bool,
}

/// Reads from `token` to the end of its level.
pub fn read(walk: &mut Walk, mut token: usize, context: Context) -> usize {
    use Tag::*;
    let (code, mut level) = (walk.code, Level::default());
    while !code.ends_level(token) {
        let (tag, next) = (code.tag(token), token + 1);
        level.follow(walk, token);
        token = match tag {
            Name if code.tag(next) == Postfix && code.tag(next + 1).is_opener() => walk.enter(next + 1, Context::Macro),
            Name if code.tag(next) == Name && code.is(token, "union") => {
                walk.mark(token, Kind::Keyword);
                items::read_other(walk, token)
            }
            // To assign to `_` is to use it as a name.
            This if code.tag(next) == Assign && !level.in_pattern && code.is(token, "_") => {
                walk.mark(token, Kind::Identifier)
            }
            Name if code.tag_before(token) == Ampersand
                && matches!(code.tag(next), Specifier | Let)
                && code.is(token, "raw") =>
            {
                walk.mark(token, Kind::Keyword)
            }
            Template if code.tag(next) == Name && code.tag(next + 1).is_opener() => {
                walk.enter(next + 1, Context::MacroRules)
            }
            At if code.tag(next) == OpenSquare => walk.enter(next, Context::Macro),
            Function if items::starts_function(code, token) => {
                level.bodies.clear();
                level.in_pattern = false;
                items::read_function(walk, token)
            }
            Class | Enum => items::read_other(walk, token),
            Namespace => items::read_use(walk, token),
            Colon if level.in_pattern || context == Context::Typed => types::read(walk, next, Extent::Type),
            Infix if code.is(token, "as") => types::read(walk, next, Extent::Cast),
            Less if !follows_operand(code, token)
                || code.tag_before(token) == CloseBrace && code.starts_line(token) =>
            {
                types::read(walk, token, Extent::Arguments)
            }
            Ampersand if !follows_operand(code, token) => {
                walk.split(token);
                next
            }
            // An arm may start with `|`.
            Pipe if context == Context::Arms && matches!(code.tag_before(token), OpenBrace | Comma) => next,
            Pipe | Or if !follows_operand(code, token) => level.read_closure(walk, token),
            OpenBrace if context == Context::Variants => walk.enter(token, Context::Typed),
            OpenParen if context == Context::Variants => walk.enter(token, Context::Types),
            OpenBrace => level.read_braces(walk, token),
            _ => walk.step(token, Context::Statements),
        };
    }
    level.end_closures(walk, token);
    token
}

fn follows_operand(code: &Code, token: usize) -> bool {
    use Tag::*;
    match code.tag_before(token) {
        Symbol => code.spelling(token - 1) == b"..",
        tag => {
            tag.is_closer()
                || tag.angles_closed() > 0 && code.is_attached(token - 1)
                || matches!(tag, Name | Value | String | This | Question)
        }
    }
}

impl Level {
    /// Keeps track of what begins or ends at this token.
    fn follow(&mut self, walk: &mut Walk, token: usize) {
        use Tag::*;
        let code = walk.code;
        match code.tag(token) {
            Control => {
                self.bodies.push(if code.is(token, "match") { Context::Arms } else { Context::Statements });
                self.in_pattern = code.is(token, "for");
            }
            Let => self.in_pattern = !matches!(code.tag(token + 1), OpenBrace) || code.is(token, "let"),
            Assign | Infix => self.in_pattern = false,
            // The `if` of a guard has no body.
            Comma | Semicolon | FatArrow => {
                self.bodies.clear();
                self.in_pattern = false;
                self.end_closures(walk, token);
            }
            _ => {}
        }
    }

    fn end_closures(&mut self, walk: &mut Walk, end: usize) {
        self.closures.drain(..).for_each(|(first, body)| walk.outline.lambda(first, body, end - 1));
    }

    /// Reads a closure from its first `|` up to its body.
    fn read_closure(&mut self, walk: &mut Walk, pipe: usize) -> usize {
        use Tag::*;
        let (code, mut token) = (walk.code, pipe + 1);
        walk.split(pipe);
        if code.tag(pipe) == Pipe {
            while !code.ends_level(token) && !matches!(code.tag(token), Pipe | Semicolon | Function) {
                token = match code.tag(token) {
                    Colon => types::read(walk, token + 1, Extent::Type),
                    Ampersand => {
                        walk.split(token);
                        token + 1
                    }
                    _ => walk.step(token, Context::Statements),
                };
            }
            if code.tag(token) != Pipe {
                return token;
            }
            token += 1;
        }
        if code.tag(token) == Arrow {
            token = types::read(walk, token + 1, Extent::Type);
        }
        let modifiers = (0..pipe).rev().take(2).take_while(|&word| code.is(word, "move") || code.is(word, "async"));
        let first = pipe - modifiers.count();
        if code.tag(token) == OpenBrace {
            walk.outline.lambda(first, token, code.partner(token));
            return walk.enter_suite(token, Context::Statements);
        }
        self.closures.push((first, token));
        token
    }

    fn read_braces(&mut self, walk: &mut Walk, brace: usize) -> usize {
        use Tag::*;
        let (code, before) = (walk.code, walk.code.tag_before(brace));
        let ends_header =
            !self.in_pattern && !self.bodies.is_empty() && (follows_operand(code, brace) || before == Greater);
        match before {
            _ if ends_header => walk.enter_suite(brace, self.bodies.pop().unwrap_or(Context::Statements)),
            // The fields of a structure's value or pattern.
            Name => {
                walk.mark(brace - 1, Kind::TypeName);
                walk.enter(brace, Context::Statements)
            }
            Greater | Greater2 | String => walk.enter(brace, Context::Statements),
            _ => walk.enter_suite(brace, Context::Statements),
        }
    }
}
