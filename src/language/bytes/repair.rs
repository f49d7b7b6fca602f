//! Recovery from brackets that do not balance. [`balance`] picks the ones that have no partner and retags them as plain
//! punctuation. Counting alone would blame the outermost brace and ruin the whole file, so indentation decides.

use super::faults::{Fault, FaultKind};
use super::tag::Tag;
use crate::language::scan::Token;

/// How many stray braces are searched for, since each takes a pass over all braces. Any more are blamed by counting.
const SEARCHED_ERRORS: usize = 32;

const TAB_WIDTH: usize = 8;

/// Retags brackets until the rest balance, and records each as a fault.
pub fn balance(text: &[u8], tokens: &[Token], tags: &mut [Tag], faults: &mut Vec<Fault>) {
    let mut retag = |tags: &mut [Tag], unpaired: Vec<usize>, plain, kind| {
        for token in unpaired {
            tags[token] = plain;
            faults.push(Fault { offset: tokens[token].start as usize, kind });
        }
    };
    retag(tags, unpaired_braces(text, tokens, tags), Tag::Semicolon, FaultKind::UnpairedBrace);
    retag(tags, unpaired_within_braces(tags), Tag::Symbol, FaultKind::UnpairedBracket);
}

/// A brace, and the indentation around it.
struct Brace {
    token: usize,
    tag: Tag,
    line_number: usize,
    starts_line: bool,
    /// Of its own line.
    indent: usize,
    /// Of the line on which its statement begins.
    statement_indent: usize,
    /// Of the token after an opener, which on the same line counts as indented, or of the token before a closer.
    inner_indent: usize,
    /// For an opener, the line of the next brace that is indented no further than its statement.
    dedent_line: usize,
}

/// How well two braces suit each other as a pair. More is better.
fn fit(a: &Brace, b: &Brace) -> i64 {
    let (open, close) = if a.tag == Tag::OpenBrace { (a, b) } else { (b, a) };
    let indents_content = open.inner_indent > open.statement_indent;
    // An opener's own line may be a continuation, which is indented at least as far as the content.
    let lines_up =
        close.indent == open.statement_indent || close.indent == open.indent && open.indent <= open.inner_indent;
    if open.line_number == close.line_number {
        return 3;
    }
    let overruns = indents_content && close.line_number > open.dedent_line;
    match (close.starts_line && lines_up, overruns) {
        (true, false) => 2 + i64::from(indents_content == (close.inner_indent > close.indent)),
        (false, true) => -1,
        _ => 0,
    }
}

/// Removes braces one at a time, each time the one without which the others fit best.
fn unpaired_braces(text: &[u8], tokens: &[Token], tags: &[Tag]) -> Vec<usize> {
    let mut braces = braces_in(text, tokens, tags);
    let mut unpaired = Vec::new();
    loop {
        let partners = partners(&braces);
        let opener = best_removal(&braces, &partners, Tag::OpenBrace, 0..braces.len());
        let closer = best_removal(&braces, &partners, Tag::CloseBrace, (0..braces.len()).rev());
        match opener.max(closer) {
            Some((_, index)) if unpaired.len() < SEARCHED_ERRORS => unpaired.push(braces.remove(index).token),
            _ => {
                let left_over = braces.iter().zip(partners).filter(|(_, partner)| partner.is_none());
                unpaired.extend(left_over.map(|(brace, _)| brace.token));
                unpaired.sort_unstable();
                return unpaired;
            }
        }
    }
}

fn partners(braces: &[Brace]) -> Vec<Option<usize>> {
    let (mut partners, mut open) = (vec![None; braces.len()], Vec::new());
    for (index, brace) in braces.iter().enumerate() {
        if brace.tag == Tag::OpenBrace {
            open.push(index);
        } else if let Some(opener) = open.pop() {
            (partners[index], partners[opener]) = (Some(opener), Some(index));
        }
    }
    partners
}

/// The brace with this tag whose removal improves the total fit most, if any does, and by how much. `order` meets it
/// before its partner.
///
/// Removing a brace hands its partner to the brace around it, whose partner goes to the next one out, and so on up to
/// one that had none. No other pair changes, so a brace's gain is that of the one around it plus one exchange.
fn best_removal(
    braces: &[Brace],
    partners: &[Option<usize>],
    tag: Tag,
    order: impl Iterator<Item = usize>,
) -> Option<(i64, usize)> {
    let mut around: Vec<(usize, i64)> = Vec::new();
    let mut best: Option<(i64, usize)> = None;
    for index in order {
        match (partners[index], around.last()) {
            _ if braces[index].tag != tag => drop(around.pop()),
            (None, _) => around.push((index, 0)),
            (Some(partner), Some(&(outer, gain))) => {
                let gain = gain + fit(&braces[outer], &braces[partner]) - fit(&braces[index], &braces[partner]);
                if gain > best.map_or(0, |(most, _)| most) {
                    best = Some((gain, index));
                }
                around.push((index, gain));
            }
            (Some(_), None) => {}
        }
    }
    best
}

fn braces_in(text: &[u8], tokens: &[Token], tags: &[Tag]) -> Vec<Brace> {
    let mut braces: Vec<Brace> = Vec::new();
    let mut layout = Layout::default();
    let mut line_number = 0;
    for (token, &tag) in tags.iter().enumerate() {
        let indent_before = layout.line;
        let starts_line = layout.advance(text, tokens, tags, token);
        line_number += usize::from(starts_line);
        if let Some(opener) = braces.last_mut().filter(|brace| brace.tag == Tag::OpenBrace && brace.token + 1 == token)
        {
            opener.inner_indent = layout.line + usize::from(!starts_line);
        }
        if matches!(tag, Tag::OpenBrace | Tag::CloseBrace) {
            let statement_indent = if tag == Tag::OpenBrace { layout.statement.min(layout.line) } else { layout.line };
            braces.push(Brace {
                token,
                tag,
                line_number,
                starts_line,
                indent: layout.line,
                statement_indent,
                inner_indent: indent_before,
                dedent_line: usize::MAX,
            });
        }
    }
    find_dedents(&mut braces);
    braces
}

fn find_dedents(braces: &mut [Brace]) {
    // The indentation and number of the later lines that are indented less than all before them, nearest last.
    let mut later: Vec<(usize, usize)> = Vec::new();
    for line in braces.chunk_by_mut(|a, b| a.line_number == b.line_number).rev() {
        for brace in line.iter_mut() {
            let shallower = later.partition_point(|&(indent, _)| indent <= brace.statement_indent);
            brace.dedent_line = later[..shallower].last().map_or(usize::MAX, |&(_, number)| number);
        }
        let first = &line[0];
        later.truncate(later.partition_point(|&(indent, _)| indent < first.statement_indent));
        later.push((first.statement_indent, first.line_number));
    }
}

/// Follows the indentation of the current line and statement.
#[derive(Default)]
struct Layout {
    line: usize,
    statement: usize,
    statement_start: usize,
    parentheses: usize,
}

impl Layout {
    /// Moves to the next token, and returns whether it is the first of its line.
    fn advance(&mut self, text: &[u8], tokens: &[Token], tags: &[Tag], token: usize) -> bool {
        let previous = token.checked_sub(1);
        let gap = &text[previous.map_or(0, |previous| tokens[previous].end as usize)..tokens[token].start as usize];
        let line_start = memchr::memrchr(b'\n', gap).map(|newline| newline + 1).or(previous.is_none().then_some(0));
        if let Some(line_start) = line_start {
            self.line = indentation(&gap[line_start..]);
        }
        let starts_statement = match previous.map_or(Tag::Edge, |previous| tags[previous]) {
            Tag::Edge | Tag::OpenBrace | Tag::CloseBrace => true,
            Tag::Semicolon => self.parentheses == 0,
            // A label, whose own indentation says nothing.
            Tag::Colon => token == self.statement_start + 2 || tags[self.statement_start] == Tag::Keyword,
            _ => false,
        };
        if starts_statement {
            (self.statement, self.statement_start, self.parentheses) = (self.line, token, 0);
        }
        match tags[token] {
            Tag::OpenParen => self.parentheses += 1,
            Tag::CloseParen => self.parentheses = self.parentheses.saturating_sub(1),
            _ => {}
        }
        line_start.is_some()
    }
}

/// The width of the white space that a line starts with.
pub fn indentation(line: &[u8]) -> usize {
    let blanks = line.iter().take_while(|byte| matches!(byte, b' ' | b'\t'));
    blanks.fold(0, |width, &byte| if byte == b'\t' { (width + 1).next_multiple_of(TAB_WIDTH) } else { width + 1 })
}

/// The parentheses and square brackets that have no partner within the same braces, which must balance.
fn unpaired_within_braces(tags: &[Tag]) -> Vec<usize> {
    let (mut open, mut unpaired) = (Vec::new(), Vec::new());
    for (token, &tag) in tags.iter().enumerate() {
        if tag.is_opener() {
            open.push(token);
        } else if tag.is_closer() {
            while let Some(left_open) = open.pop_if(|&mut inner| tag == Tag::CloseBrace && !tag.closes(tags[inner])) {
                unpaired.push(left_open);
            }
            if open.pop_if(|&mut inner| tag.closes(tags[inner])).is_none() {
                unpaired.push(token);
            }
        }
    }
    unpaired.append(&mut open);
    unpaired
}
