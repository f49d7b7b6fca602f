//! The last step of every scan. [`finish`] takes a back end's tokens and blocks, leaves out ignored code, makes the
//! block of a whole file, applies the depth limit, and establishes what [`Scan`] promises.

use std::cmp::Reverse;
use std::ops::Range;

use super::scan::{Block, Granularity, MarkedRange, Scan, ScanOptions};

/// Completes `scan`, whose blocks may be in any order. `ignored` are byte ranges of `text`, in order.
pub fn finish(scan: &mut Scan, text: &str, ignored: &[Range<u32>], options: &ScanOptions) {
    if !ignored.is_empty() {
        drop_ignored(scan, text, ignored);
    }
    if options.granularity == Granularity::File {
        scan.blocks.clear();
        scan.blocks.extend(whole_file(scan, text));
    }
    nest(scan, options.max_depth);
}

fn newlines(text: &str, range: Range<u32>) -> u32 {
    memchr::memchr_iter(b'\n', &text.as_bytes()[range.start as usize..range.end as usize]).count() as u32
}

fn whole_file(scan: &Scan, text: &str) -> Option<Block> {
    let (first, last) = (scan.tokens.first()?, scan.tokens.last()?);
    let start_line = 1 + newlines(text, 0..first.start);
    let end_line = start_line + newlines(text, first.start..last.end);
    Some(Block {
        first_token: 0,
        end_token: scan.tokens.len() as u32,
        start_line,
        end_line,
        name_token: None,
        label: None,
    })
}

/// Removes the tokens in `ignored`. A block that loses an end shrinks to the tokens that it keeps.
fn drop_ignored(scan: &mut Scan, text: &str, ignored: &[Range<u32>]) {
    // For each old index, and one past the last, the number of tokens kept before it.
    let mut kept_before = Vec::with_capacity(scan.tokens.len() + 1);
    let mut kept = 0;
    let mut ranges = ignored.iter().peekable();
    scan.tokens.retain(|token| {
        while ranges.next_if(|range| range.end <= token.start).is_some() {}
        let keep = !ranges.peek().is_some_and(|range| range.contains(&token.start));
        kept_before.push(kept);
        kept += u32::from(keep);
        keep
    });
    kept_before.push(kept);

    let line_ends: Vec<usize> = memchr::memchr_iter(b'\n', text.as_bytes()).collect();
    let line = |offset: u32| 1 + line_ends.partition_point(|&end| end < offset as usize) as u32;
    scan.marked.extend(ignored.iter().map(|range| MarkedRange {
        first_line: line(range.start),
        last_line: line(range.end.min(text.len() as u32 - 1)),
        is_closed: range.end as usize <= text.len(),
    }));
    let new_index = |old: u32| kept_before[old as usize];
    let is_kept = |old: u32| new_index(old) < new_index(old + 1);
    scan.markup.retain_mut(|tokens| {
        *tokens = new_index(tokens.start)..new_index(tokens.end);
        tokens.start < tokens.end
    });
    scan.blocks.retain_mut(|block| {
        let (first, end) = (new_index(block.first_token), new_index(block.end_token));
        if first >= end {
            return false;
        }
        if !is_kept(block.first_token) {
            block.start_line = line(scan.tokens[first as usize].start);
        }
        if !is_kept(block.end_token - 1) {
            block.end_line = line(scan.tokens[end as usize - 1].end);
        }
        block.name_token = block.name_token.filter(|&name| is_kept(name)).map(new_index);
        (block.first_token, block.end_token) = (first, end);
        true
    });
}

/// Orders the blocks, and drops those that are empty, repeat a range, straddle another's end or lie too deep.
fn nest(scan: &mut Scan, max_depth: u32) {
    scan.blocks.sort_by_key(|block| (block.first_token, Reverse(block.end_token), block.name_token.is_none()));
    let mut open: Vec<Range<u32>> = Vec::new();
    let mut too_deep = None;
    scan.blocks.retain_mut(|block| {
        let range = block.first_token..block.end_token;
        while open.pop_if(|outer| outer.end <= range.start).is_some() {}
        if range.is_empty() || open.last().is_some_and(|outer| *outer == range || outer.end < range.end) {
            return false;
        }
        if open.len() >= max_depth as usize {
            too_deep.get_or_insert(block.start_line);
            return false;
        }
        block.name_token = block.name_token.filter(|name| range.contains(name));
        open.push(range);
        true
    });
    if let Some(line) = too_deep {
        let limit = format!("line {line}: blocks nested more than {max_depth} deep are left out; raise --max-depth");
        scan.problem = Some(match scan.problem.take() {
            Some(earlier) => format!("{earlier}; {limit}"),
            None => limit,
        });
    }
}
