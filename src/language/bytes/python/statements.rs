//! Python's statements, read one logical line at a time. A suite ends before the first line that is indented no further
//! than its header. No brackets hold a function, so they are entered only to mark the names in annotations.

use memchr::memrchr;

use crate::language::bytes::code::Code;
use crate::language::bytes::outline::Outline;
use crate::language::bytes::repair::indentation;
use crate::language::bytes::tag::Tag;
use crate::language::bytes::walk;
use crate::language::scan::Kind;

type Walk<'a> = walk::Walk<'a, Context>;

#[derive(Clone, Copy)]
enum Context {
    Module,
    Parameters,
    Types,
}

/// A compound statement whose suite has not ended yet.
struct Compound {
    indent: usize,
    /// The first token of a function, with its decorators, or else that of the suite.
    first: usize,
    keyword: usize,
}

pub fn find(code: &Code, outline: &mut Outline) {
    Walk::run(code, outline, Context::Module, |walk, token, context| match (context, code.tag(token)) {
        (Context::Module, _) => read_module(walk),
        (Context::Parameters, Tag::Colon) => read_type(walk, token + 1, usize::MAX),
        (Context::Parameters, Tag::New) => read_lambda_parameters(code, token),
        (Context::Parameters, _) => code.after(token),
        (Context::Types, _) => read_type(walk, token, usize::MAX),
    });
}

fn read_module(walk: &mut Walk) -> usize {
    let code = walk.code;
    let (mut open, mut decorators): (Vec<Compound>, _) = (Vec::new(), None);
    let mut first = 0;
    while first < code.tags.len() {
        let indent = indent_of(code, first);
        while let Some(compound) = open.pop_if(|compound| compound.indent >= indent) {
            note(walk, &compound, first - 1);
        }
        let mut end = code.after(first);
        while end < code.tags.len() && !starts_logical_line(code, end) {
            end = code.after(end);
        }
        let keyword = first + usize::from(code.tag(first) == Tag::Specifier && first + 1 < end);
        let in_match = open.last().is_some_and(|compound| code.is(compound.keyword, "match"));
        match read_header(walk, keyword, end, in_match) {
            Some(_) if code.tag(keyword) == Tag::Function => {
                open.push(Compound { indent, first: decorators.unwrap_or(first), keyword });
            }
            Some(suite) => open.push(Compound { indent, first: suite, keyword }),
            None => read_annotated_assignment(walk, first, end),
        }
        decorators = if code.tag(first) == Tag::At { decorators.or(Some(first)) } else { None };
        first = end;
    }
    open.iter().for_each(|compound| note(walk, compound, first - 1));
    first
}

fn note(walk: &mut Walk, compound: &Compound, last: usize) {
    let (code, name) = (walk.code, compound.keyword + 1);
    if code.tag(compound.keyword) == Tag::Function {
        walk.outline.function(compound.first, (name <= last && code.tag(name) == Tag::Name).then_some(name), last);
    } else if compound.first <= last {
        walk.outline.suite(compound.first, last);
    }
}

fn starts_logical_line(code: &Code, token: usize) -> bool {
    let gap = code.gap_before(token);
    // Nearly every gap is empty or one space.
    if gap.len() < 2 && gap != b"\n" || code.tag(token) == Tag::Semicolon {
        return false;
    }
    let is_continued = |line: &[u8]| line.ends_with(b"\\\n") && !line.contains(&b'#');
    gap.split_inclusive(|&byte| byte == b'\n').any(|line| line.ends_with(b"\n") && !is_continued(line))
}

fn indent_of(code: &Code, token: usize) -> usize {
    let before = &code.text[..code.tokens[token].start as usize];
    indentation(&before[memrchr(b'\n', before).map_or(0, |newline| newline + 1)..])
}

/// Reads the header of a compound statement on the line that ends at `end`, and returns where its suite starts.
fn read_header(walk: &mut Walk, keyword: usize, end: usize, in_match: bool) -> Option<usize> {
    use Tag::*;
    let (code, name) = (walk.code, keyword + 1);
    match code.tag(keyword) {
        Function => {
            for token in code.level(name, end).take_while(|&token| code.tag(token) != Colon) {
                match code.tag(token) {
                    OpenParen => _ = walk.enter(token, Context::Parameters),
                    OpenSquare => _ = walk.enter(token, Context::Types),
                    Arrow => return Some(read_type(walk, token + 1, end)),
                    _ => {}
                }
            }
            return Some(end);
        }
        Class if code.tag(name) == Name => _ = walk.mark(name, Kind::TypeName),
        Control | Else => {}
        Name if in_match && code.is(keyword, "case") || code.is(keyword, "match") && code.tag(end - 1) == Colon => {
            walk.mark(keyword, Kind::Keyword);
            if in_match {
                (name..end).filter(|&token| code.is(token, "_")).for_each(|token| _ = walk.mark(token, Kind::Operator));
            }
        }
        _ => return None,
    }
    let mut token = name;
    while token < end && code.tag(token) != Colon {
        token = if code.tag(token) == New { read_lambda_parameters(code, token) } else { code.after(token) };
    }
    Some(token + 1)
}

/// Passes `lambda a, b:`.
fn read_lambda_parameters(code: &Code, keyword: usize) -> usize {
    let mut token = keyword + 1;
    while !code.ends_level(token) && code.tag(token) != Tag::New && code.tag_before(token) != Tag::Colon {
        token = code.after(token);
    }
    token
}

/// Marks the type in `a.b: Type = c`.
fn read_annotated_assignment(walk: &mut Walk, first: usize, end: usize) {
    let code = walk.code;
    let after_target = (first..end).find(|&token| !matches!(code.tag(token), Tag::Name | Tag::Dot));
    if let Some(colon) = after_target.filter(|&token| code.tag(token) == Tag::Colon) {
        read_type(walk, colon + 1, end);
    }
}

/// Marks the names of the type at `token`, which ends by `end`.
fn read_type(walk: &mut Walk, mut token: usize, end: usize) -> usize {
    use Tag::*;
    let code = walk.code;
    while token < end {
        token = match code.tag(token) {
            Name if code.tag(token + 1) != OpenParen => walk.mark(token, Kind::TypeName),
            OpenSquare => walk.enter(token, Context::Types),
            Name | Dot | Symbol | Value | String | OpenParen | OpenBrace => code.after(token),
            _ => break,
        };
    }
    token
}
