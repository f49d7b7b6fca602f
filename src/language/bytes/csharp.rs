//! C#. Its functions are methods, constructors, finalizers, operators, accessors and local functions, each with a body
//! in braces or after `=>`, and properties and indexers with a body after `=>`.

use super::code::Code;
use super::dialect::Dialect;
use super::directives::{self, Preprocessor};
use super::literals::Numbers;
use super::outline::Outline;
use super::reader::Reader;
use super::roles::{Holds, Role, Verdict};
use super::tag::Tag;
use super::vocabulary::{C_OPERATORS, Spellings, Vocabulary};
use super::{csharp_lambdas, csharp_strings, finder};

pub static CSHARP: Dialect =
    Dialect::new("csharp", &["cs", "csx"], || Vocabulary::new(&[WORDS, C_OPERATORS], &[]), take_item, find).c_like();

const WORDS: &[Spellings] = &[
    (Tag::Specifier, "bool byte char decimal double float int long object sbyte short string uint ulong ushort void"),
    (Tag::Specifier, "abstract const delegate event explicit extern implicit in out override params readonly ref"),
    (Tag::Specifier, "sealed static this unsafe virtual volatile"),
    (Tag::Access, "public protected private internal"),
    (Tag::Class, "class interface struct"),
    (Tag::Enum, "enum"),
    (Tag::Namespace, "namespace"),
    (Tag::Operator, "operator"),
    (Tag::New, "new"),
    (Tag::Control, "catch fixed for foreach if lock switch using while"),
    (Tag::Else, "checked do else finally try unchecked"),
    (Tag::Keyword, "as base break case continue default goto is return sizeof stackalloc throw typeof"),
    (Tag::Value, "true false null"),
    (Tag::FatArrow, "=>"),
    (Tag::Greater3, ">>>"),
    (Tag::Symbol, ">>>= ?? ??= ?. .."),
];

fn take_item(reader: &mut Reader, at: usize) -> usize {
    match reader.text[at..] {
        [b'/', b'/', ..] => reader.take_line_comment(at),
        [b'/', b'*', ..] => reader.take_block_comment(at),
        [b'#', ..] if directives::starts_at(reader, at) => Preprocessor::CSharp.take_directives(reader, at),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => reader.take_number(at, Numbers::DotNeedsDigit),
        _ => match csharp_strings::literal(reader.text, at) {
            Some(literal) => reader.take_literal(at, literal),
            // `@` makes an identifier of a keyword.
            None if reader.text[at] == b'@' => reader.take_signed_name(at, 1),
            None => reader.take_word_or_operator(at),
        },
    }
}

fn find(code: &Code, outline: &mut Outline) {
    finder::find(code, outline, classify);
    csharp_lambdas::find(code, outline);
}

fn classify(code: &Code, opening: usize, outer: Holds) -> Verdict {
    if let Some(holds) = plain_braces(code, opening, outer) {
        return Verdict::group(opening, holds);
    }
    let values = Verdict::group(opening, Holds::Values);
    if outer == Holds::Values {
        return values;
    }
    let start = code.statement_start(opening);
    if code.is(start, "catch") {
        return Verdict::group(opening, Holds::Statements);
    }
    let first = declaration_start(code, start, opening);
    if code.is_within_expression(first) {
        return values;
    }
    declaration(code, first, opening, outer).unwrap_or(values)
}

/// What braces hold, where the token before them tells.
fn plain_braces(code: &Code, opening: usize, outer: Holds) -> Option<Holds> {
    if code.tag(opening) != Tag::OpenBrace {
        return None;
    }
    let is_statements = match code.tag_before(opening) {
        Tag::CloseParen => {
            let keyword = code.partner(opening - 1).wrapping_sub(1);
            code.tag(keyword) == Tag::Control || code.is(keyword, "delegate")
        }
        Tag::Else | Tag::FatArrow => true,
        Tag::Control => code.is(opening - 1, "catch"),
        Tag::Specifier => code.is(opening - 1, "delegate") || code.is(opening - 1, "unsafe"),
        Tag::Edge | Tag::Semicolon | Tag::OpenBrace | Tag::CloseBrace | Tag::Colon => outer != Holds::Values,
        _ => false,
    };
    is_statements.then_some(Holds::Statements)
}

/// Passes what precedes a declaration but is no part of it: a `case` label, the assembly's attributes, or a member
/// that lacks its semicolon.
fn declaration_start(code: &Code, mut start: usize, opening: usize) -> usize {
    let mut is_label = code.is(start, "case") || code.is(start, "default");
    let mut is_broken = code.tag_before(start) == Tag::FatArrow;
    for token in code.level(start, opening) {
        match code.tag(token) {
            Tag::Colon if is_label => (start, is_label) = (token + 1, code.tag(token + 1) == Tag::Keyword),
            Tag::OpenSquare if code.is(token + 1, "assembly") && code.tag(token + 2) == Tag::Colon => {
                start = code.after(token);
            }
            Tag::Assign | Tag::Value | Tag::String | Tag::Symbol | Tag::OpenParen => is_broken = true,
            Tag::Access if is_broken => (start, is_broken) = (token, false),
            _ => {}
        }
    }
    start
}

/// Reads the declaration from `first` up to its `{` or `=>`, if it is one.
fn declaration(code: &Code, first: usize, opening: usize, outer: Holds) -> Option<Verdict> {
    use Tag::*;
    let is_local = outer == Holds::Statements;
    let head = code.level(first, opening).find(|&token| code.tag(token) != OpenSquare)?;
    // The last name outside type arguments, and the parameters that follow it.
    let (mut name, mut parameters) = (None, None);
    let mut open_angles = 0_usize;
    for token in code.level(head, opening) {
        match code.tag(token) {
            Class | Namespace => return Some(Verdict::group(opening, Holds::Members)),
            Name if is_type_keyword(code, token) && !is_local => return Some(Verdict::group(opening, Holds::Members)),
            Operator if !is_local => return Some(function(code, first, token, opening)),
            Less => open_angles += 1,
            tag @ (Greater | Greater2 | Greater3) => open_angles = open_angles.checked_sub(tag.angles_closed())?,
            Comma | Name | Specifier | OpenParen if open_angles > 0 => {}
            Colon if parameters.is_some() && !is_local => break,
            Name if parameters.is_some() && code.is(token, "where") => break,
            Name => (name, parameters) = (Some(token), None),
            Specifier if code.is(token, "this") => name = Some(token),
            OpenParen => parameters = Some(token),
            // As a modifier, `new` has a type and a name after it.
            New if !is_local && code.tag(token + 2) != OpenBrace && !is_creation(code, token) => {}
            Specifier | Access | Dot | DoubleColon | Question | Star | Tilde | OpenSquare => {}
            _ => return None,
        }
    }
    let name = name?;
    let is_function = match outer {
        Holds::Accessors => ["get", "set", "init", "add", "remove"].iter().any(|accessor| code.is(name, accessor)),
        _ if is_local => parameters.is_some() && name > head,
        _ if parameters.is_some() => true,
        _ if code.tag(opening) == OpenBrace => return Some(Verdict::group(opening, Holds::Accessors)),
        _ => name > head,
    };
    is_function.then(|| function(code, first, name, opening))
}

/// Whether the word opens a record or an extension block, whose keywords are not reserved.
fn is_type_keyword(code: &Code, token: usize) -> bool {
    code.is(token, "record") && code.tag(token + 1) == Tag::Name
        || code.is(token, "extension") && !code.tag_before(token).is_word()
}

fn is_creation(code: &Code, new: usize) -> bool {
    code.tag(new + 1) == Tag::Name && code.tag(new + 2) == Tag::OpenParen && code.tag(code.after(new + 2)) != Tag::Name
}

fn function(code: &Code, first: usize, name: usize, opening: usize) -> Verdict {
    if code.tag(opening) == Tag::OpenBrace {
        return Verdict::function(code, first, name, opening);
    }
    // Without its semicolon, the body ends where its class or the next member does.
    let mut end = opening + 1;
    while !code.tag(end).is_closer() && !matches!(code.tag(end), Tag::Semicolon | Tag::Access | Tag::Edge) {
        end = code.after(end);
    }
    let last = if code.tag(end) == Tag::Semicolon { end } else { end - 1 };
    Verdict { token: opening, role: Role::Body { first, name, last } }
}
