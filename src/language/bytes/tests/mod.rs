//! Tests of the byte-level scanners. A fixture marks each expected block with `«` and `»`, and the scanner's blocks are
//! written back into the bare text in the same way, so a failure shows the two side by side.

mod c;
mod cpp;
mod csharp;
mod go;
mod half_typed;
mod java;
mod javascript;
mod kotlin;
mod lambdas;
mod php;
mod python;
mod recovery;
mod robustness;
mod ruby;
mod rust;
mod shared;
mod swift;
mod typescript;

use std::ops::Range;

use crate::language::span_check::c_family::{self, LANGUAGES};
use crate::language::{Granularity, Kind, Languages, Scan, ScanOptions, Scanner, invariants};

fn scan_with(language: &str, text: &str, options: &ScanOptions) -> Scan {
    let scan = Scanner::default().scan(Languages::default().by_name(language).unwrap(), text, options).clone();
    invariants::check(&scan, text, options);
    scan
}

fn scan(language: &str, text: &str, granularity: Granularity) -> Scan {
    scan_with(language, text, &ScanOptions { granularity, ..ScanOptions::default() })
}

fn spans(scan: &Scan) -> Vec<Range<usize>> {
    let token = |index: u32| scan.tokens[index as usize];
    scan.blocks
        .iter()
        .map(|block| token(block.first_token).start as usize..token(block.end_token - 1).end as usize)
        .collect()
}

fn bare(marked: &str) -> String {
    marked.replace(['«', '»'], "")
}

fn mark(text: &str, spans: &[Range<usize>]) -> String {
    let mut marks: Vec<_> = spans.iter().flat_map(|span| [(span.start, 1, '«'), (span.end, 0, '»')]).collect();
    marks.sort_unstable();
    let mut marked = text.to_owned();
    for (offset, _, mark) in marks.into_iter().rev() {
        marked.insert(offset, mark);
    }
    marked
}

/// Checks the marked blocks, and returns the problem that the scan reports.
#[track_caller]
fn check_at(granularity: Granularity, language: &str, marked: &str) -> Option<String> {
    let text = bare(marked);
    let scan = scan(language, &text, granularity);
    let found = mark(&text, &spans(&scan));
    assert!(found == marked, "as {language}, expected\n{marked}\nbut found\n{found}");
    scan.problem
}

#[track_caller]
fn check_functions(language: &str, marked: &str) {
    assert_eq!(check_at(Granularity::Function, language, marked), None);
}

#[track_caller]
fn check_blocks(language: &str, marked: &str) {
    assert_eq!(check_at(Granularity::Block, language, marked), None);
}

/// Checks that the scanner and tree-sitter both find the marked functions. Only the scanner looks for lambdas.
#[track_caller]
fn check_with_tree_sitter(language: &str, marked: &str) {
    check_functions(language, marked);
    let text = bare(marked);
    let found = mark(&text, &c_family::function_spans(language, &text).expect("tree-sitter parses the fixture"));
    let mut named = scan(language, &text, Granularity::Function);
    named.blocks.retain(|block| block.name_token.is_some());
    assert!(found == mark(&text, &spans(&named)), "tree-sitter found\n{found}");
}

/// Puts each of the `lines` in place of the `…` in `text`, and checks that the `kept` functions are as without it.
#[track_caller]
fn check_half_typed(language: &str, text: &str, lines: &[&str], kept: &[&str]) {
    let functions = |line: &str| {
        let text = text.replace('…', line);
        let scan = scan(language, &text, Granularity::Function);
        let named = scan.blocks.iter().zip(spans(&scan)).filter(|(block, _)| kept.contains(&&*scan.name(block, &text)));
        named.map(|(_, span)| text[span].to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(functions("").len(), kept.len());
    for line in lines {
        assert_eq!(functions(line), functions(""), "after {line}");
    }
}

/// Checks that a function is found before each of the `pieces`, repeated so often that only linear time would do.
#[track_caller]
fn check_repeated(language: &str, function: &str, pieces: &[&str]) {
    for piece in pieces {
        let text = format!("{function}\n{}", piece.repeat(50_000));
        assert_eq!(spans(&scan(language, &text, Granularity::Block))[0], 0..function.len(), "before {piece}");
    }
}

fn tokens<'a>(language: &str, text: &'a str) -> Vec<(Kind, &'a str)> {
    let scan = scan(language, text, Granularity::Function);
    scan.tokens.iter().map(|token| (token.kind, &text[token.start as usize..token.end as usize])).collect()
}

fn spellings<'a>(language: &str, text: &'a str) -> Vec<&'a str> {
    tokens(language, text).into_iter().map(|(_, spelling)| spelling).collect()
}

fn names(language: &str, text: &str) -> Vec<String> {
    let scan = scan(language, text, Granularity::Function);
    scan.blocks.iter().map(|block| scan.name(block, text).into_owned()).collect()
}

/// Checks the marked functions, and their names.
#[track_caller]
fn check_named(language: &str, marked: &str, expected: &[&str]) {
    check_functions(language, marked);
    assert_eq!(names(language, &bare(marked)), expected);
}

/// Compares the tokens other than operators: `k:` keyword, `t:` type, `n:` number, `c:` constant, `«string»`,
/// `‹character›`, and a bare identifier.
#[track_caller]
fn check_words(language: &str, text: &str, expected: &str) {
    assert_eq!(scan(language, text, Granularity::File).problem, None);
    let shown = tokens(language, text).into_iter().filter_map(|(kind, word)| {
        Some(match kind {
            Kind::Keyword => format!("k:{word}"),
            Kind::Identifier => word.to_owned(),
            Kind::TypeName => format!("t:{word}"),
            Kind::Number => format!("n:{word}"),
            Kind::String => format!("«{word}»"),
            Kind::Character => format!("‹{word}›"),
            Kind::Constant => format!("c:{word}"),
            Kind::Operator => return None,
        })
    });
    assert_eq!(shown.collect::<Vec<_>>().join(" "), expected);
}
