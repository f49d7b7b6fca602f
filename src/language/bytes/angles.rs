//! Lists of types in angle brackets, for Kotlin and Swift, whose lexers give each `>` as a token of its own.

use super::code::Code;
use super::tag::Tag;
use super::walk::Walk;

/// The most tokens and groups in a list, which keeps a chain of comparisons linear.
const LONGEST_LIST: usize = 200;

/// The token after the list that opens at `less`, if that is a `<` and only what can be part of a type follows it.
pub fn end(code: &Code, less: usize) -> Option<usize> {
    use Tag::*;
    if code.tag(less) != Less {
        return None;
    }
    let mut depth = 0;
    for token in code.level(less, code.tags.len()).take(LONGEST_LIST) {
        match code.tag(token) {
            Less => depth += 1,
            Greater if depth == 1 => return Some(token + 1),
            Greater => depth -= 1,
            Name | Specifier | Infix | Attribute | Let | OpenParen | OpenSquare => {}
            Comma | Dot | Colon | Question | Postfix | Star | Ampersand | Arrow | At | Tilde | Ellipsis => {}
            _ => break,
        }
    }
    None
}

/// Reads the list at `less`, if there is one, item by item, and returns the token after it.
pub fn read<Context>(
    walk: &mut Walk<Context>,
    less: usize,
    read_item: fn(&mut Walk<Context>, usize) -> usize,
) -> usize {
    let (mut token, end) = (less, end(walk.code, less).unwrap_or(less));
    while token < end {
        token = read_item(walk, token);
    }
    end
}
