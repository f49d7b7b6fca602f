//! Lambdas whose body follows an arrow, in braces or as an expression, as in Java, C# and PHP.

use super::code::Code;
use super::outline::Outline;
use super::tag::Tag;

/// The most tokens that are taken for type arguments.
const LONGEST_TYPE: usize = 64;

/// Notes the lambdas of `arrows`, which are in order. `start` gives the first token of an arrow's lambda, if it has one.
pub fn find(code: &Code, outline: &mut Outline, arrows: &[usize], start: impl Fn(usize) -> Option<usize>) {
    // The last come first, so that in `a -> b -> c` each body is read once.
    let mut ends: Vec<(usize, usize)> = Vec::new();
    for &arrow in arrows.iter().rev() {
        let Some(first) = start(arrow) else { continue };
        let body = arrow + 1;
        let end = if code.tag(body) == Tag::OpenBrace { code.after(body) } else { expression_end(code, body, &ends) };
        ends.push((arrow, end));
        if end > body {
            outline.lambda(first, body, end - 1);
        }
    }
}

/// The token after the expression at `token`. `ends` has the arrows and ends of later lambdas, the last first.
fn expression_end(code: &Code, mut token: usize, ends: &[(usize, usize)]) -> usize {
    let mut open_questions = 0;
    loop {
        match code.tag(token) {
            Tag::Comma | Tag::Semicolon => return token,
            Tag::Colon if open_questions == 0 => return token,
            Tag::Colon => open_questions -= 1,
            Tag::Question => open_questions += 1,
            Tag::Less => token = type_arguments_end(code, token).unwrap_or(token),
            Tag::Arrow | Tag::FatArrow => {
                if let Ok(later) = ends.binary_search_by(|&(arrow, _)| token.cmp(&arrow)) {
                    token = ends[later].1;
                    continue;
                }
            }
            _ if code.ends_level(token) => return token,
            _ => {}
        }
        token = code.after(token);
    }
}

/// The last token of the type arguments that open at `less`, if that is what it opens.
fn type_arguments_end(code: &Code, less: usize) -> Option<usize> {
    use Tag::*;
    let mut angles = 0_usize;
    for token in code.level(less, code.tags.len()).take(LONGEST_TYPE) {
        match code.tag(token) {
            Less => angles += 1,
            tag @ (Greater | Greater2 | Greater3) => angles = angles.checked_sub(tag.angles_closed())?,
            Name | Specifier | Comma | Dot | Question | OpenSquare => {}
            _ => return None,
        }
        if angles == 0 {
            return Some(token);
        }
    }
    None
}
