//! Syntax errors that a scan went round. Each pass records a [`Fault`] and goes on, and [`describe`] tells of one.

use std::ops::Range;

use super::tag::Tag;
use crate::language::scan::{Block, Scan};

pub struct Fault {
    pub offset: usize,
    pub kind: FaultKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FaultKind {
    UnclosedComment,
    UnclosedLiteral,
    /// An unclosed literal that took the code after it.
    RunawayLiteral,
    /// A JSX element.
    UnclosedElement,
    /// An `#if 0` without its `#endif`.
    UnclosedConditional,
    UnpairedBrace,
    /// A parenthesis or square bracket.
    UnpairedBracket,
}

/// The first fault that can have cost a block or some of a block's tokens. With `whole_file`, every token is in a block.
pub fn first_costly<'a>(faults: &'a [Fault], scan: &Scan, tags: &[Tag], whole_file: bool) -> Option<&'a Fault> {
    if faults.is_empty() {
        return None;
    }
    let (blocks, heads) = (outermost_blocks(scan), heads(scan, tags));
    faults.iter().find(|fault| match fault.kind {
        FaultKind::UnclosedLiteral => whole_file || covers(&blocks, fault.offset) || covers(&heads, fault.offset),
        // In a body it changes nothing, but before one it may have hidden the declaration.
        FaultKind::UnpairedBracket => !covers(&blocks, fault.offset) && covers(&heads, fault.offset),
        _ => true,
    })
}

/// The text for [`Scan::problem`].
pub fn describe(fault: &Fault, text: &str) -> String {
    let (before, rest) = text.as_bytes().split_at(fault.offset);
    let line = 1 + memchr::memchr_iter(b'\n', before).count();
    match fault.kind {
        FaultKind::UnclosedComment => format!("line {line}: a comment is never closed"),
        FaultKind::UnclosedLiteral | FaultKind::RunawayLiteral => format!("line {line}: a quote is never closed"),
        FaultKind::UnclosedElement => format!("line {line}: a JSX element is never closed"),
        FaultKind::UnclosedConditional => format!("line {line}: a disabled #if has no #endif"),
        FaultKind::UnpairedBrace | FaultKind::UnpairedBracket => {
            // A keyword such as `end` may serve as a bracket.
            let length = rest.iter().take_while(|byte| byte.is_ascii_alphabetic()).count().max(1);
            format!("line {line}: `{}` has no partner", String::from_utf8_lossy(&rest[..length]))
        }
    }
}

/// Whether one of the ranges, which are disjoint and in order, holds the offset.
fn covers(ranges: &[Range<usize>], offset: usize) -> bool {
    ranges.get(ranges.partition_point(|range| range.end <= offset)).is_some_and(|range| range.contains(&offset))
}

/// The byte ranges of the blocks that no other contains.
fn outermost_blocks(scan: &Scan) -> Vec<Range<usize>> {
    let span = |block: &Block| {
        scan.tokens[block.first_token as usize].start as usize..scan.tokens[block.end_token as usize - 1].end as usize
    };
    let mut spans: Vec<_> = scan.blocks.iter().map(span).collect();
    spans.sort_unstable_by_key(|span| span.start);
    spans.dedup_by(|inner, outer| inner.end <= outer.end);
    spans
}

/// The byte ranges from the start of a statement to a `{` or `=>` that may open a body.
fn heads(scan: &Scan, tags: &[Tag]) -> Vec<Range<usize>> {
    let (mut heads, mut start) = (Vec::new(), 0);
    for (token, tag) in scan.tokens.iter().zip(tags) {
        if matches!(tag, Tag::OpenBrace | Tag::FatArrow) {
            heads.push(start..token.start as usize);
        }
        if matches!(tag, Tag::OpenBrace | Tag::FatArrow | Tag::CloseBrace | Tag::Semicolon) {
            start = token.end as usize;
        }
    }
    heads
}
