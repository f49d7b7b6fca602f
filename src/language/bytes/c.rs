//! C, and all that C++ shares with it. A `.h` file may hold either language, so both get the same tokens and the same
//! function finder; `c_declaration` reads the declarations.

use super::c_declaration::{self, within_expression};
use super::c_words::{self, C_WORDS, CPP_WORDS};
use super::code::Code;
use super::dialect::Dialect;
use super::directives::{self, Preprocessor};
use super::literals::{self, Literal, Numbers};
use super::outline::Outline;
use super::reader::Reader;
use super::roles::{Holds, Verdict};
use super::tag::Tag;
use super::vocabulary::{C_OPERATORS, Vocabulary};
use super::{cpp_lambdas, finder};

pub static C: Dialect =
    Dialect::new("c", &["c", "h"], || Vocabulary::new(&[C_WORDS, C_OPERATORS], CPP_WORDS), take_item, find)
        .c_like()
        .preparing(c_words::reserve_words_if_cpp);

/// The most characters that the delimiter of a raw string may have.
const LONGEST_DELIMITER: usize = 16;

pub fn take_item(reader: &mut Reader, at: usize) -> usize {
    match reader.text[at..] {
        [b'/', b'/', ..] => Preprocessor::C.take_line_comment(reader, at),
        [b'/', b'*', ..] => reader.take_block_comment(at),
        [b'#', ..] if directives::starts_at(reader, at) => Preprocessor::C.take_directives(reader, at),
        [b'\\', b'\n', ..] => at + 1,
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => reader.take_number(at, Numbers::WithApostrophes),
        _ => match literal(reader.text, at) {
            Some(literal) => reader.take_literal(at, literal),
            None => reader.take_word_or_operator(at),
        },
    }
}

fn literal(text: &[u8], start: usize) -> Option<Literal> {
    let at = match text[start..] {
        [b'u', b'8', ..] => start + 2,
        [b'u' | b'U' | b'L', ..] => start + 1,
        _ => start,
    };
    match text[at..] {
        [b'"' | b'\'', ..] => Some(literals::quoted(text, at, true)),
        [b'R', b'"', ..] => raw_string(text, at + 2),
        _ => None,
    }
}

fn raw_string(text: &[u8], delimiter_start: usize) -> Option<Literal> {
    let mut candidates = text[delimiter_start..].iter().take(LONGEST_DELIMITER + 1);
    let length = candidates.position(|byte| !byte.is_ascii_graphic() || b"()\\\"".contains(byte))?;
    let parenthesis = delimiter_start + length;
    if text[parenthesis] != b'(' {
        return None;
    }
    let mut closer = [b')'; LONGEST_DELIMITER + 2];
    closer[1..=length].copy_from_slice(&text[delimiter_start..parenthesis]);
    closer[length + 1] = b'"';
    Some(literals::raw(text, parenthesis + 1, &closer[..length + 2]))
}

pub fn find(code: &Code, outline: &mut Outline) {
    finder::find(code, outline, classify);
    cpp_lambdas::find(code, outline);
}

fn classify(code: &Code, brace: usize, outer: Holds) -> Verdict {
    let previous = code.tag_before(brace);
    // Among members, `if` may be the end of `operator""if`.
    if previous == Tag::Else || outer != Holds::Members && code.tag_before_parentheses(brace) == Some(Tag::Control) {
        return Verdict::group(brace, Holds::Statements);
    }
    if outer == Holds::Values {
        return Verdict::group(brace, within_expression(code, brace));
    }
    let start = code.statement_start(brace);
    if code.is_within_expression(start) {
        // Outside functions, a macro's argument may be a whole function.
        return match outer {
            Holds::Members => c_declaration::read(code, start, true),
            _ => Verdict::group(brace, within_expression(code, brace)),
        };
    }
    let declared = match outer {
        Holds::Members if previous == Tag::Semicolon => c_declaration::old_style_function(code, brace),
        Holds::Members => Some(c_declaration::read(code, start, false)),
        _ if start == brace || matches!(previous, Tag::Colon | Tag::Try) || is_loop_macro(code, start, brace) => None,
        _ => Some(c_declaration::read(code, start, true)),
    };
    declared.unwrap_or(Verdict::group(brace, Holds::Statements))
}

/// Whether the statement is of the form `list_for_each(item, list) {`.
fn is_loop_macro(code: &Code, start: usize, brace: usize) -> bool {
    code.tag_before(brace) == Tag::CloseParen && code.partner(brace - 1) == start + 1 && code.tag(start) == Tag::Name
}
