//! The members of PHP's classes and the parameters of its functions, which are declared alike.

use super::context::{Context, Walk};
use super::{functions, statements};
use crate::language::bytes::tag::Tag;

/// Reads a part of a declaration.
pub fn read(walk: &mut Walk, mut token: usize) -> usize {
    use Tag::*;
    let code = walk.code;
    match code.tag(token) {
        Function => functions::read(walk, token),
        OpenBrace => walk.enter(token, Context::Hooks),
        // A value, the traits that a class uses, or the name of a constant or a case.
        Assign | Namespace | Let | Keyword => {
            let ends_at_comma = code.tag(token) == Assign;
            token += 1;
            while !code.ends_level(token)
                && !matches!(code.tag(token), Semicolon | OpenBrace | Function)
                && (code.tag(token) != Access || code.tag(token + 1) == DoubleColon)
                && !(ends_at_comma && code.tag(token) == Comma)
            {
                token = statements::read_operand(walk, token);
            }
            token
        }
        OpenSquare => walk.enter(token, Context::Statements),
        _ => functions::read_type(walk, token),
    }
}
