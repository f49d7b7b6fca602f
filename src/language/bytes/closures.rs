//! The closures of Kotlin and Swift, which are bare braces and may trail the call that takes them.

use std::ops::Range;

use super::callers::Use;
use super::code::Code;
use super::outline::{Form, Outline};
use super::tag::Tag;

/// Notes the closure at `brace`. If it trails a call, `call_end` is the token after that call's name or parentheses.
pub fn note(code: &Code, outline: &mut Outline, brace: usize, call_end: Option<usize>) {
    let last = code.partner(brace);
    outline.suite(brace, last);
    match call_end {
        Some(call_end) => outline.lambda_used(brace, brace, last, trailing_use(code, call_end)),
        None => outline.lambda(brace, brace, last),
    }
}

fn trailing_use(code: &Code, call_end: usize) -> Use {
    match code.tag_before(call_end) {
        Tag::CloseParen => Use::passed(code, code.before(call_end), call_end),
        // A test may be no more than `"adds up" { … }`.
        Tag::String => Use::Passed { callee: [call_end - 1; 2], title: None, target: None },
        _ => Use::passed(code, call_end, call_end),
    }
}

/// If the latest lambda is all of `value`, extends it to the declaration from `first` to `last`, which names it.
pub fn bind(outline: &mut Outline, value: Range<usize>, [first, name, last]: [usize; 3]) {
    if let Some(piece) = outline.pieces.last_mut().filter(|piece| (piece.first..piece.last + 1) == value)
        && let Form::Lambda { used, .. } = &mut piece.form
    {
        (piece.first, piece.last, *used) = (first, last, Some(Use::Bound { name }));
    }
}

/// If the latest lambda trails a call that ends `value`, says what the call's result is called, as for `by lazy { … }`.
pub fn name_call(outline: &mut Outline, value: Range<usize>, name: usize) {
    if let Some(piece) = outline.pieces.last_mut().filter(|piece| piece.last + 1 == value.end)
        && let Form::Lambda { used: Some(Use::Passed { target, .. }), .. } = &mut piece.form
    {
        *target = Some(name);
    }
}
