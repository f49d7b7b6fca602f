//! The loop that splits a text into tokens and comments.

use std::ops::Range;

use super::lines::count_code_lines;
use super::literal::{Content, Form, Unclosed};
use super::reader::Reader;
use super::syntax::{Rule, Starts, Syntax};
use super::{apostrophe, closing, heredoc, opening};
use crate::language::scan::{Kind, Scan};

/// Fills the empty `out` and `comments` from `text`. There are no blocks.
pub fn scan(syntax: &Syntax, text: &str, out: &mut Scan, comments: &mut Vec<Range<u32>>) {
    take_all(&mut Reader::new(syntax, text, out, comments), 0);
    // A stray quote turns strings and code inside out, and shows only at the last quote of the file.
    if out.problem.is_some() {
        out.problem = None;
        out.tokens.clear();
        comments.clear();
        let mut reader = Reader::new(syntax, text, out, comments);
        reader.has_stray_quote = true;
        take_all(&mut reader, 0);
    }
    out.code_lines = count_code_lines(text, comments);
}

fn take_all(reader: &mut Reader, mut at: usize) {
    while let Some(start) = next_start(reader, at) {
        at = take_item(reader, start);
    }
}

/// Passes white space, and takes the heredocs that start in it.
#[inline(always)]
fn next_start(reader: &mut Reader, mut at: usize) -> Option<usize> {
    let text = reader.text;
    loop {
        match *text.as_bytes().get(at)? {
            b' ' => at += 1,
            b'!'..=0x7f => return Some(at),
            b'\n' if !reader.heredocs.is_empty() && !text[..at].ends_with('\\') => {
                at = heredoc::take_bodies(reader, at)
            }
            b'\t'..=b'\r' => at += 1,
            _ => match text[at..].chars().next()? {
                space if space.is_whitespace() => at += space.len_utf8(),
                _ => return Some(at),
            },
        }
    }
}

/// Takes the token or comment at `start`, and says where it ends.
#[inline(always)]
fn take_item(reader: &mut Reader, start: usize) -> usize {
    let (syntax, text) = (reader.syntax, reader.text);
    let bytes = text.as_bytes();
    for opening in &syntax.openings[usize::from(bytes[start])] {
        let end = start + opening.text.len();
        let is_here = bytes.get(start..end).is_some_and(|here| syntax.words.same(here, opening.text.as_bytes()));
        if !is_here || opening.ends_word && syntax.words.continues(text, end) {
            continue;
        }
        match opening.starts {
            Starts::Token(kind) => {
                reader.push(start..end, kind);
                return end;
            }
            Starts::Rule(rule) => {
                if let Some(end) = take_literal(reader, &syntax.rules[rule], start, end) {
                    return end;
                }
            }
        }
    }
    let (end, kind) = syntax.words.token(text, start);
    reader.push(start..end, syntax.words.kind(&bytes[start..end]).unwrap_or(kind));
    end
}

/// Takes the literal whose fixed opening stands at `start..end`, if it proves to be one.
fn take_literal<'a>(reader: &mut Reader<'a>, rule: &'a Rule, start: usize, end: usize) -> Option<usize> {
    if rule.literal.unclosed == Unclosed::Code && !reader.may_guess() {
        return None;
    }
    let is_apostrophe = &reader.text[start..end] == "'" && rule.literal.form == Form::Quoted;
    if is_apostrophe && apostrophe::is_in_a_contraction(reader.text, start) {
        return None;
    }
    let opened = opening::open(reader, rule, start, end)?;
    let (literal, content) = (&rule.literal, opened.content);
    let close = match literal.form {
        Form::Heredoc => return heredoc::take_opening(reader, start..content, literal.unclosed),
        Form::Character => closing::of_character(reader.text, rule, &opened)?,
        _ => match closing::find(reader, rule, &opened, skip_hole) {
            Ok(close) if is_apostrophe && apostrophe::is_stray(reader, start, close.end) => {
                let end = stray_end(reader, rule, start, close.end)?;
                end..end
            }
            Ok(close) => close,
            Err(searched_to) => unclosed_end(reader, rule, start..content, searched_to).map(|end| end..end)?,
        },
    };
    match literal.content {
        // The line end stays, since a heredoc may start there.
        Content::Comment if literal.unclosed == Unclosed::Allowed && opened.close == "\n" => {
            reader.comments.push(start as u32..close.start as u32);
            return Some(close.start);
        }
        Content::Comment => reader.comments.push(start as u32..close.end as u32),
        Content::Code if reader.depth == 0 => take_quoted_code(reader, start..content, close.clone()),
        Content::Identifier => reader.push(content..close.start, Kind::Identifier),
        _ if literal.form == Form::Character => reader.push(content..close.start, Kind::Character),
        _ => reader.push(content..close.start, Kind::String),
    }
    Some(close.end)
}

/// A stray quote costs the rest of its line, and is reported.
fn stray_end(reader: &mut Reader, rule: &Rule, start: usize, searched_to: usize) -> Option<usize> {
    let may_go_back = reader.may_go_back(searched_to - start);
    if rule.literal.unclosed == Unclosed::Code {
        return None;
    }
    reader.report_unclosed(start, rule.literal.content);
    Some(if may_go_back { reader.line_end(start) } else { searched_to })
}

/// Where a literal that is never closed is taken to end, unless it is none.
fn unclosed_end(reader: &mut Reader, rule: &Rule, opening: Range<usize>, searched_to: usize) -> Option<usize> {
    let end = match rule.literal.unclosed {
        Unclosed::Allowed => return Some(searched_to),
        Unclosed::Fatal => reader.text.len(),
        Unclosed::Problem if reader.may_go_back(searched_to - opening.start) => reader.line_end(opening.end),
        Unclosed::Problem => reader.text.len(),
        Unclosed::Code => {
            if !reader.may_go_back(searched_to - opening.start) {
                reader.report_unclosed(opening.start, rule.literal.content);
            }
            return None;
        }
    };
    reader.report_unclosed(opening.start, rule.literal.content);
    Some(end)
}

/// Takes the tokens between two delimiters. A stray quote among them cannot reach past `close`.
fn take_quoted_code(reader: &mut Reader, open: Range<usize>, close: Range<usize>) {
    let text = reader.text;
    reader.push(open.clone(), Kind::Operator);
    reader.text = &text[..close.start];
    inside_literal(reader, |reader| take_all(reader, open.end));
    reader.text = text;
    if !close.is_empty() {
        reader.push(close, Kind::Operator);
    }
}

/// Finds the end of interpolated code by reading it as code. It stays a part of its string, so its tokens are dropped.
fn skip_hole(reader: &mut Reader, mut at: usize, open: &str) -> Option<usize> {
    let (tokens, comments) = (reader.out.tokens.len(), reader.comments.len());
    let end = inside_literal(reader, |reader| {
        let mut depth = 0_usize;
        loop {
            let start = next_start(reader, at)?;
            if reader.text[start..].starts_with(opening::partner(open)) {
                let Some(outer) = depth.checked_sub(1) else { return Some(start + 1) };
                depth = outer;
            }
            at = take_item(reader, start);
            depth += usize::from(&reader.text[start..at] == open);
        }
    });
    reader.out.tokens.truncate(tokens);
    reader.comments.truncate(comments);
    end
}

fn inside_literal<T>(reader: &mut Reader, read: impl FnOnce(&mut Reader) -> T) -> T {
    let outer_heredocs = std::mem::take(&mut reader.heredocs);
    reader.depth += 1;
    let result = read(reader);
    reader.depth -= 1;
    reader.heredocs = outer_heredocs;
    result
}
