//! Scanning a snippet, which may be a whole file, a method without its class, or a few statements.

use crate::language::{Block, Granularity, Language, Scan, ScanOptions, Scanner};

/// The text that was scanned, and its blocks. What is put around the snippet adds no line before it.
pub fn scan(snippet: &str, language: &Language, options: &ScanOptions) -> (String, Scan) {
    let mut scanner = Scanner::default();
    let opening = if language.name() == "php" && !snippet.contains("<?") { "<?php " } else { "" };
    let text = format!("{opening}{snippet}");
    let whole = scanner.scan(language, &text, &ScanOptions { granularity: Granularity::File, ..*options }).clone();
    if options.granularity == Granularity::File {
        return (text, whole);
    }
    // A class has a few tokens outside its methods, and statements have few inside a function.
    let is_mostly_functions = |scan: &Scan| 3 * tokens_in_blocks(scan) >= 2 * whole.tokens.len();
    let mut plain = scanner.scan(language, &text, options).clone();
    if options.granularity == Granularity::Fragment || (is_mostly_functions(&plain) && plain.problem.is_none()) {
        return (text, plain);
    }
    let in_class = format!("{opening}class Snippet {{ {snippet}\n}}");
    let members = scanner.scan(language, &in_class, options);
    if is_mostly_functions(members) && members.problem.is_none() {
        return (in_class, members.clone());
    }
    if is_mostly_functions(&plain) {
        return (text, plain);
    }
    // The whole snippet is a block, around whatever functions it holds.
    let same_token =
        |token: u32| whole.tokens.partition_point(|other| other.start < plain.tokens[token as usize].start);
    let inner = plain.blocks.iter().map(|block| Block {
        first_token: same_token(block.first_token) as u32,
        end_token: (same_token(block.end_token - 1) + 1).min(whole.tokens.len()) as u32,
        name_token: block.name_token.map(|name| same_token(name) as u32),
        ..*block
    });
    plain.blocks =
        whole.blocks.iter().copied().chain(inner.filter(|block| block.first_token < block.end_token)).collect();
    // Statements out of their place are no fault of the user's.
    (text, Scan { blocks: plain.blocks, problem: None, ..whole })
}

fn tokens_in_blocks(scan: &Scan) -> usize {
    let mut end = 0;
    let outermost = scan.blocks.iter().filter(|block| {
        let is_outermost = block.first_token >= end;
        end = end.max(block.end_token);
        is_outermost
    });
    outermost.map(|block| (block.end_token - block.first_token) as usize).sum()
}
