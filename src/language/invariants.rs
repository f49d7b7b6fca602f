//! What every [`Scan`] promises, as assertions for the tests and the fuzz targets.

use super::scan::{Block, Granularity, Scan, ScanOptions};

/// Panics if `scan`, which was made from `text`, breaks a promise.
pub fn check(scan: &Scan, text: &str, options: &ScanOptions) {
    let mut end = 0;
    for token in &scan.tokens {
        assert!(end <= token.start, "{token:?} overlaps the token before it");
        assert!(text.get(token.start as usize..token.end as usize).is_some(), "{token:?} is not a part of the text");
        end = token.end;
    }

    let line_ends: Vec<usize> = memchr::memchr_iter(b'\n', text.as_bytes()).collect();
    let line = |offset: u32| 1 + line_ends.partition_point(|&end| end < offset as usize) as u32;
    assert!(scan.code_lines as usize <= text.lines().count());
    assert!(scan.code_lines > 0 || scan.tokens.is_empty());

    let mut open: Vec<&Block> = Vec::new();
    let mut previous_first = 0;
    for block in &scan.blocks {
        let tokens = block.first_token..block.end_token;
        assert!(!tokens.is_empty() && previous_first <= tokens.start, "{block:?} is empty or out of order");
        assert!(block.name_token.is_none_or(|name| tokens.contains(&name)), "{block:?} has its name outside it");
        assert!(block.label.is_none() || !scan.name(block, text).is_empty(), "{block:?} has an empty label");
        assert_eq!(block.start_line, line(scan.tokens[tokens.start as usize].start));
        assert_eq!(block.end_line, line(scan.tokens[tokens.end as usize - 1].end));
        while open.pop_if(|outer| outer.end_token <= tokens.start).is_some() {}
        if let Some(outer) = open.last() {
            assert!(
                tokens.end <= outer.end_token && tokens != (outer.first_token..outer.end_token),
                "{block:?} in {outer:?}"
            );
        }
        open.push(block);
        assert!(open.len() <= options.max_depth as usize);
        previous_first = tokens.start;
    }
    if options.granularity == Granularity::File {
        assert_eq!(scan.blocks.len(), usize::from(!scan.tokens.is_empty()));
    }
}
