//! The lambdas and anonymous delegates of C# that lie outside every function.

use super::arrows;
use super::code::Code;
use super::outline::Outline;
use super::tag::Tag;

pub fn find(code: &Code, outline: &mut Outline) {
    let (arrows, braces) =
        (outline.outside_functions(code, Tag::FatArrow), outline.outside_functions(code, Tag::OpenBrace));
    let mut arms = Vec::new();
    for brace in braces {
        let head = if code.tag_before(brace) == Tag::CloseParen { code.before(brace) } else { brace };
        if code.is(head.wrapping_sub(1), "delegate") {
            outline.lambda(with_modifiers(code, head - 1), brace, code.partner(brace));
        } else if code.is(brace.wrapping_sub(1), "switch") {
            push_arms(code, brace, &mut arms);
        }
    }
    arms.sort_unstable();
    arrows::find(code, outline, &arrows, |arrow| {
        let has_parameters = matches!(code.tag_before(arrow), Tag::Name | Tag::CloseParen);
        (has_parameters && arms.binary_search(&arrow).is_err()).then(|| with_modifiers(code, code.before(arrow)))
    });
}

/// Appends the arrows that end the patterns of a `switch` expression.
fn push_arms(code: &Code, brace: usize, arms: &mut Vec<usize>) {
    let mut in_pattern = true;
    for token in code.level(brace + 1, code.partner(brace)) {
        match code.tag(token) {
            Tag::FatArrow if std::mem::take(&mut in_pattern) => arms.push(token),
            Tag::Comma => in_pattern = true,
            _ => {}
        }
    }
}

fn with_modifiers(code: &Code, mut first: usize) -> usize {
    while ["async", "static"].iter().any(|modifier| code.is(first.wrapping_sub(1), modifier)) {
        first -= 1;
    }
    first
}
