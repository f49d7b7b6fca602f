//! The inside of a macro, which need be no more than balanced tokens. Much Rust is written in `macro_rules!`, `cfg_if!`
//! or `proptest!`, so there `fn`, a name and the next braces are taken for a function.

use super::context::{Context, Walk};
use super::{items, types};
use crate::language::bytes::tag::Tag;
use crate::language::scan::{Edition, Kind};

/// Reads from `token` to the end of its level.
pub fn read(walk: &mut Walk, mut token: usize, context: Context) -> usize {
    let code = walk.code;
    let mut function = None;
    while !code.ends_level(token) {
        match code.tag(token) {
            Tag::Name => revise_name(walk, token, context),
            Tag::Function if items::starts_function(code, token) => function = Some(token),
            Tag::Semicolon | Tag::FatArrow => function = None,
            Tag::OpenBrace => {
                function.take().into_iter().for_each(|keyword| items::note_function(walk, keyword, token))
            }
            Tag::Pipe | Tag::Or if context == Context::Macro && walk.outline.edition != Edition::First => {
                note_closure(walk, token)
            }
            _ => {}
        }
        token = walk.step(token, context);
    }
    token
}

/// Notes the closure that this `|` opens, if it is a whole argument or value and has a body in braces.
fn note_closure(walk: &mut Walk, pipe: usize) {
    let code = walk.code;
    let first = pipe - usize::from(code.is(pipe.wrapping_sub(1), "move"));
    if !matches!(code.tag_before(first), Tag::OpenParen | Tag::Comma | Tag::Assign) {
        return;
    }
    let mut last_pipe = pipe + usize::from(code.tag(pipe) == Tag::Pipe);
    while !code.ends_level(last_pipe) && !matches!(code.tag(last_pipe), Tag::Pipe | Tag::Or) {
        last_pipe = code.after(last_pipe);
    }
    if !code.ends_level(last_pipe) && code.tag(last_pipe + 1) == Tag::OpenBrace {
        walk.outline.lambda(first, last_pipe + 1, code.partner(last_pipe + 1));
    }
}

/// With no syntax to go by, a word that can be a keyword is one, and a sign is apart from its name.
fn revise_name(walk: &mut Walk, token: usize, context: Context) {
    let word = match walk.code.spelling(token) {
        [b'$', ..] if context == Context::MacroRules => return,
        [b'\'' | b'$', name @ ..] => {
            walk.outline.revisions.cut(token, 1);
            name
        }
        word => word,
    };
    if word == b"_" {
        walk.mark(token, Kind::Operator);
    } else if types::is_primitive(word) || matches!(word, b"default" | b"union" | b"static" | b"gen") {
        walk.mark(token, Kind::Keyword);
    }
}
