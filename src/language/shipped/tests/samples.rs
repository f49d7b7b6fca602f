//! The comments, strings and words of each language.
//!
//! A sample in `samples/` is code, a line of `~~~`, and the tokens that it must give. A string is written `«so»`, a
//! character `‹so›`, and a keyword, constant, number or operator of several characters with `k:`, `c:`, `n:` or `o:`.

use crate::language::shipped::SHIPPED;
use crate::language::{Granularity, Kind, Languages, ScanOptions, Scanner};

fn written(kind: Kind, spelling: &str) -> String {
    let spelling = spelling.replace('\n', "⏎").replace('\t', "→").replace(' ', "·");
    match kind {
        Kind::String => format!("«{spelling}»"),
        Kind::Character => format!("‹{spelling}›"),
        Kind::Keyword => format!("k:{spelling}"),
        Kind::Constant => format!("c:{spelling}"),
        Kind::Number => format!("n:{spelling}"),
        Kind::Operator if spelling.len() > 1 => format!("o:{spelling}"),
        _ => spelling,
    }
}

#[test]
fn each_language_reads_its_sample() {
    let (languages, mut scanner) = (Languages::shipped().unwrap(), Scanner::default());
    let options = ScanOptions { granularity: Granularity::File, ..ScanOptions::default() };
    let mut failures = Vec::new();
    for name in SHIPPED.iter().map(|shipped| shipped.name) {
        let path = format!("{}/src/language/shipped/tests/samples/{name}.txt", env!("CARGO_MANIFEST_DIR"));
        let sample = std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{path}: {error}"));
        let (code, expected) = sample.split_once("~~~\n").unwrap();
        let scan = scanner.scan(languages.by_name(name).unwrap(), code, &options);
        let found: Vec<_> = scan.tokens.iter().map(|&token| written(token.kind, scan.spelling(token, code))).collect();
        if scan.problem.is_some() || !found.iter().eq(expected.split_whitespace()) {
            failures.push(format!("{name}: {} (problem: {:?})", found.join(" "), scan.problem));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
