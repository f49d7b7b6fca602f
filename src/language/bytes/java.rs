//! Java. Its declarations are recognised by their own tokens wherever they stand, so a broken method cannot hide the
//! next one.

use memchr::memchr2;

use super::code::Code;
use super::dialect::Dialect;
use super::literals::{self, Literal, Numbers};
use super::outline::Outline;
use super::reader::Reader;
use super::roles::{Holds, Verdict};
use super::tag::Tag;
use super::vocabulary::{C_OPERATORS, Spellings, Vocabulary};
use super::{arrows, finder};

pub static JAVA: Dialect =
    Dialect::new("java", &["java"], || Vocabulary::new(&[WORDS, C_OPERATORS], &[]), take_item, find).c_like();

const WORDS: &[Spellings] = &[
    (Tag::Specifier, "boolean byte char double float int long short void extends implements super throws"),
    (Tag::Specifier, "abstract default final native static strictfp synchronized transient volatile"),
    (Tag::Access, "public protected private"),
    (Tag::Class, "class interface"),
    (Tag::Enum, "enum"),
    (Tag::New, "new"),
    (Tag::Control, "catch for if switch while"),
    (Tag::Else, "do else finally try"),
    (Tag::Keyword, "assert break case const continue goto import instanceof package return this throw"),
    (Tag::Value, "true false null"),
    (Tag::At, "@"),
    (Tag::Greater3, ">>>"),
    (Tag::Symbol, ">>>="),
];

fn take_item(reader: &mut Reader, at: usize) -> usize {
    match reader.text[at..] {
        [b'/', b'/', ..] => reader.take_line_comment(at),
        [b'/', b'*', ..] => reader.take_block_comment(at),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => reader.take_number(at, Numbers::DotMayEnd),
        _ => match literal(reader.text, at) {
            Some(literal) => reader.take_literal(at, literal),
            None => reader.take_word_or_operator(at),
        },
    }
}

fn literal(text: &[u8], at: usize) -> Option<Literal> {
    match text[at..] {
        [b'"', b'"', b'"', b'\n' | b' ' | b'\t', ..] => Some(text_block(text, at + 3)),
        [b'"' | b'\'', ..] => Some(literals::quoted(text, at, false)),
        _ => None,
    }
}

fn text_block(text: &[u8], content: usize) -> Literal {
    let mut at = content;
    while let Some(length) = text.get(at..).and_then(|rest| memchr2(b'"', b'\\', rest)) {
        at += length;
        match text[at..] {
            [b'"', b'"', b'"', ..] => return Literal::string(content..at, 3),
            [b'\\', ..] => at += 2,
            _ => at += 1,
        }
    }
    Literal::Unclosed { content, searched: text.len() }
}

fn find(code: &Code, outline: &mut Outline) {
    finder::find(code, outline, classify);
    let arrows = outline.outside_functions(code, Tag::Arrow);
    arrows::find(code, outline, &arrows, |arrow| lambda_start(code, arrow));
}

/// The most tokens of a `case` label that are gone back over.
const LONGEST_LABEL: usize = 256;

/// Where the lambda with this arrow starts, unless the arrow is that of a `case`.
fn lambda_start(code: &Code, arrow: usize) -> Option<usize> {
    use Tag::*;
    let first = matches!(code.tag_before(arrow), Name | CloseParen).then(|| code.before(arrow))?;
    let is_listed = |&token: &usize| matches!(code.tag(token), Name | Comma | Dot);
    let is_lambda = match code.tag_before(first) {
        Comma | Keyword => {
            let before_list = (0..first).rev().take(LONGEST_LABEL).find(|token| !is_listed(token));
            before_list.is_some_and(|token| !code.is(token, "case"))
        }
        tag => matches!(tag, Assign | OpenParen | CloseParen | OpenBrace | Question | Colon | Arrow),
    };
    is_lambda.then_some(first)
}

fn classify(code: &Code, brace: usize, outer: Holds) -> Verdict {
    let holds = match code.tag_before(brace) {
        Tag::CloseParen => match code.tag_before_parentheses(brace) {
            Some(Tag::Name | Tag::Greater | Tag::Greater2 | Tag::Greater3) => return declaration(code, brace, outer),
            _ => Holds::Statements,
        },
        Tag::Name | Tag::CloseSquare | Tag::Greater | Tag::Greater2 | Tag::Greater3 => {
            return declaration(code, brace, outer);
        }
        Tag::Assign | Tag::Comma | Tag::OpenParen => Holds::Values,
        Tag::OpenBrace if outer == Holds::Values => Holds::Values,
        Tag::Specifier if code.is(brace - 1, "default") => Holds::Values,
        _ => Holds::Statements,
    };
    Verdict::group(brace, holds)
}

/// Reads what comes before the body of a type, a method or an enum constant, or before an array's values.
fn declaration(code: &Code, brace: usize, outer: Holds) -> Verdict {
    let first = declaration_start(code, brace);
    let group = |holds| Verdict::group(brace, holds);
    if code.tag_before(first) == Tag::New {
        return group(if code.tag_before(brace) == Tag::CloseParen { Holds::Members } else { Holds::Values });
    }
    let is_first_or_listed = code.tag_before(first) == Tag::OpenBrace || code.tag(first) == Tag::Comma;
    if outer == Holds::EnumMembers && is_first_or_listed {
        return group(Holds::Members);
    }
    let mut token = first;
    while token < brace {
        token = match (code.tag(token), code.tag(token + 1)) {
            (Tag::At, Tag::Name) => annotation_end(code, token),
            (Tag::Class, Tag::Name) => return group(Holds::Members),
            (Tag::Enum, Tag::Name) => return group(Holds::EnumMembers),
            (Tag::Name, Tag::Name) if code.is(token, "record") => return group(Holds::RecordMembers),
            (Tag::Name, Tag::OpenParen) => return Verdict::function(code, first, token, brace),
            (Tag::Name, Tag::OpenBrace) if outer == Holds::RecordMembers => {
                return Verdict::function(code, first, token, brace);
            }
            _ => code.after(token),
        };
    }
    group(Holds::Values)
}

/// Goes back from a brace over everything that a declaration can hold.
fn declaration_start(code: &Code, mut token: usize) -> usize {
    use Tag::*;
    while let Name | Specifier | Access | Class | Enum | At | Dot | Comma | Question | Ampersand | Less | Greater
    | Greater2 | Greater3 | CloseParen | CloseSquare = code.tag_before(token)
    {
        token = code.before(token);
    }
    token
}

fn annotation_end(code: &Code, at_sign: usize) -> usize {
    let mut end = at_sign + 2;
    while code.tag(end) == Tag::Dot && code.tag(end + 1) == Tag::Name {
        end += 2;
    }
    if code.tag(end) == Tag::OpenParen { code.after(end) } else { end }
}
