//! The lambdas of C++ that lie outside every function.

use super::c_declaration::within_expression;
use super::code::Code;
use super::outline::Outline;
use super::roles::Holds;
use super::tag::Tag;

/// The most tokens and groups between a lambda's captures and its body.
const LONGEST_HEAD: usize = 48;

pub fn find(code: &Code, outline: &mut Outline) {
    for captures in outline.outside_functions(code, Tag::OpenSquare) {
        if let Some(body) = body(code, captures) {
            outline.lambda(captures, body, code.partner(body));
        }
    }
}

/// The brace of the lambda that starts with this `[`, if one does.
fn body(code: &Code, captures: usize) -> Option<usize> {
    use Tag::*;
    let is_value =
        matches!(code.tag_before(captures), Assign | OpenParen | Comma | OpenBrace | Symbol | Question | Colon)
            || code.is(captures.wrapping_sub(1), "return");
    let head = code.after(captures);
    // `[[` opens an attribute.
    let goes_on = matches!(code.tag(head), OpenParen | OpenBrace | Less | Arrow) || code.is(head, "mutable");
    if !is_value || !goes_on || code.tag(captures + 1) == OpenSquare {
        return None;
    }
    let is_in_head = |tag: Tag| {
        tag.is_word()
            || matches!(
                tag,
                OpenParen | Less | Greater | Greater2 | Arrow | DoubleColon | Star | Ampersand | Comma | Ellipsis
            )
    };
    let brace = code.level(head, code.tags.len()).take(LONGEST_HEAD).find(|&token| !is_in_head(code.tag(token)))?;
    // In old GNU C, `[index] { values }` initialises an element.
    let has_statements = || brace > head || within_expression(code, brace) == Holds::Statements;
    (code.tag(brace) == OpenBrace && has_statements()).then_some(brace)
}
