//! Arbitrary and extreme input, all of it synthetic.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::language::bytes::lexer::Lexer;
use crate::language::bytes::reader::{Lexed, Reader};
use crate::language::bytes::{DIALECTS, classes};

const GRANULARITIES: [Granularity; 3] = [Granularity::Function, Granularity::Block, Granularity::File];

/// Pieces of all the languages, separated by `¦`.
const PIECES: &str = "{¦}¦{¦}¦(¦)¦(¦)¦()¦{}¦[¦]¦;¦,¦:¦::¦<¦>¦>>¦=¦=>¦->¦*¦&¦~¦.¦@¦$¦#¦\\¦\n¦\n    ¦ ¦\t¦\"¦'¦\"\"\"¦@\"¦$\"¦R\"x(¦)x\"\
    ¦/*¦*/¦//¦\n#if 0\n¦\n#if A\n¦\n#else\n¦\n#endif\n¦\n#define ¦ f¦ f(int a)¦ MACRO¦ é¦\u{a0}¦\u{feff}¦1¦1e¦0x¦ int ¦ class ¦ struct \
    ¦ enum ¦ record ¦ namespace ¦ template ¦ operator ¦ requires ¦ new ¦ public ¦ if ¦ else ¦ try ¦ catch ¦ case ¦ get ¦ where \
    ¦ function ¦ async ¦ const ¦ type ¦ as ¦ extends ¦ export ¦ default ¦`¦${¦/¦?¦|¦<a>¦</a>¦<a ¦/>¦ it(\"a\", ¦()=>{\
    ¦ def ¦ end¦ do ¦<<~A¦\nA\n¦#{¦%w(¦\n=begin¦ fun ¦ val ¦ object ¦ when ¦ func ¦ var ¦ guard ¦ init¦\\(¦#\"¦!\
    ¦<?php ¦?>¦<<<A\n¦ fn ¦ impl ¦ let ¦r#\"¦ lambda ¦f\"{¦ map¦:=\
    ¦/*CPD-OFF*/¦/*CPD-ON*/";

fn token_soup() -> impl Strategy<Value = String> {
    let piece = prop::sample::select(PIECES.split('¦').collect::<Vec<_>>());
    prop::collection::vec(piece, 0..120).prop_map(|pieces| pieces.concat())
}

fn random_text() -> impl Strategy<Value = String> {
    prop::collection::vec(any::<u8>(), 0..300).prop_map(|bytes| String::from_utf8_lossy(&bytes).replace('\r', "\n"))
}

fn scan_every_way(text: &str, max_depth: u32) {
    for language in DIALECTS.iter().map(|dialect| dialect.name) {
        for granularity in GRANULARITIES {
            scan_with(language, text, &ScanOptions { granularity, max_depth, ..ScanOptions::default() });
        }
    }
}

proptest! {
    #![proptest_config(Config { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_text_keeps_the_invariants(text in prop_oneof![3 => token_soup(), 1 => random_text()], max_depth in 1..6_u32) {
        scan_every_way(&text, max_depth);
    }

    /// Leading spaces move every token to another place in its window.
    #[test]
    fn tokens_do_not_depend_on_where_windows_fall(text in token_soup(), shift in 1..classes::WINDOW) {
        let shifted = " ".repeat(shift) + &text;
        for language in LANGUAGES {
            prop_assert_eq!(tokens(language, &text), tokens(language, &shifted));
        }
    }

    /// The portable masks, and masks that force every token to be read byte by byte, give what the fastest path gives.
    #[test]
    fn every_path_through_the_lexer_gives_the_same(text in prop_oneof![3 => token_soup(), 1 => random_text()]) {
        for &dialect in DIALECTS {
            let lex = |run: fn(Lexer, usize) -> u32| {
                let (mut tokens, mut tags, mut comments) = Default::default();
                let (conditionals, faults, outline) = (&mut Default::default(), &mut Vec::new(), &mut Default::default());
                let out = Lexed { tokens: &mut tokens, tags: &mut tags, comments: &mut comments, conditionals, faults, outline };
                let mut reader = Reader::new(&dialect.vocabulary, &text, &ScanOptions::default(), out);
 let start = (dialect.take_preamble)(&mut reader);
                let code_lines = run(Lexer { reader, take_item: dialect.take_item }, start);
                (tokens, tags, comments, code_lines)
            };
            let fastest = lex(|lexer, start| lexer.run(start));
            prop_assert_eq!(&fastest, &lex(|lexer, start| lexer.run_with(start, classes::portable)));
            prop_assert_eq!(&fastest, &lex(|lexer, start| lexer.run_with(start, one_endless_word)));
        }
    }
}

/// Leading white space, and then a word that never ends.
fn one_endless_word(window: &[u8; classes::WINDOW]) -> classes::Masks {
    let masks = classes::portable(window);
    let word = u64::MAX.unbounded_shl(masks.space.trailing_ones());
    classes::Masks { word, joining: 0, space: !word, newline: masks.newline & !word, special: 0 }
}

#[test]
fn a_hundred_thousand_nested_braces_need_no_stack() {
    let text = format!("void f() {}{}", "{".repeat(100_000), "}".repeat(100_000));
    for language in LANGUAGES {
        let functions = scan(language, &text, Granularity::Function);
        assert_eq!((functions.blocks.len(), functions.problem), (1, None));
        let blocks = scan(language, &text, Granularity::Block);
        assert_eq!(blocks.blocks.len(), 256);
        assert!(blocks.problem.unwrap().contains("--max-depth"));
    }
}

/// Reading any of these in quadratic time would take minutes.
#[test]
fn endless_nesting_and_unclosed_literals_keep_the_invariants() {
    let scripts = ["a => ", "a < ", "(a): A<", "f(() => {", "`${", "<a>", "<a b={", "/[", "a = "];
    for (language, start, runs) in [
        ("tsx", "", &scripts[..]),
        ("python", "", &["def f(", "f'{", "{(a): 'b'\n", "lambda ", "if a:\n "]),
        ("go", "", &["func() ", "a = func() {", "[]", "struct{"]),
        ("rust", "", &["|a| ", "fn a ", "A::<", "/* ", "r#\"", "m!{"]),
        ("php", "<?php ", &["fn() => ", "\"{$", "<<<A\n", "if (a): "]),
        ("java", "class A { F f = ", &["a -> ", "f(a -> 1, "]),
    ] {
        for run in runs {
            let scan = scan(language, &format!("{start}{}", run.repeat(30_000)), Granularity::Block);
            assert!(!scan.tokens.is_empty() || scan.problem.is_some(), "{language}: {run}");
        }
    }
}

#[test]
fn a_very_long_line_is_read_to_its_end() {
    let text = "int f() { return \"a\" + 1; } ".repeat(20_000);
    for language in LANGUAGES {
        let scan = scan(language, &text, Granularity::Function);
        assert_eq!((scan.blocks.len(), scan.code_lines), (20_000, 1));
    }
}

#[test]
fn endless_unclosed_comments_are_reported() {
    let text = format!("void f() {{}}\n{}", "/* open\n".repeat(100_000));
    for language in LANGUAGES {
        let scan = scan(language, &text, Granularity::Function);
        assert_eq!((scan.blocks.len(), scan.problem.unwrap().as_str()), (1, "line 2: a comment is never closed"));
    }
}
