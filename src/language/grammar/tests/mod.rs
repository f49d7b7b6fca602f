//! Tests that hold for every grammar, and the helpers that the tests of single languages share.

mod blocks;
mod literals;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::table::Step;
use super::*;
use crate::language::{Granularity, Kind, Token, finish::finish, invariants};

fn grammar(name: &str) -> &'static Grammar {
    GRAMMARS.iter().find(|grammar| grammar.name == name).unwrap()
}

fn scan(language: &str, text: &str, granularity: Granularity) -> (Scan, Vec<Range<u32>>) {
    thread_local!(static SCANNER: std::cell::RefCell<GrammarScanner> = Default::default());
    let (mut out, mut comments) = (Scan::default(), Vec::new());
    let options = ScanOptions { granularity, ..Default::default() };
    SCANNER.with_borrow_mut(|scanner| scanner.scan(grammar(language), text, &options, &mut out, &mut comments));
    out.blocks.sort_by_key(|block| (block.first_token, std::cmp::Reverse(block.end_token)));
    (out, comments)
}

fn spelling<'a>(text: &'a str, token: &Token) -> &'a str {
    &text[token.start as usize..token.end as usize]
}

/// A misspelt name would match nothing, in silence.
#[test]
fn tables_name_only_what_their_grammars_have() {
    for table in GRAMMARS {
        let languages = [(table.language)()];
        let lists = [table.comments, table.layout, table.types, table.type_parts, table.lambdas, table.transparent];
        let mut nodes = lists.concat();
        nodes.extend(
            [table.fragments, table.macros, table.attributes, table.suites, table.brace_holders, table.body_holders]
                .concat(),
        );
        nodes.extend(table.tokens.iter().flat_map(|(_, nodes)| *nodes));
        nodes.extend(table.strings.iter().chain(table.characters).flat_map(|(_, nodes)| *nodes));
        for function in table.functions {
            nodes.push(function.node);
            nodes.extend(function.within);
            for step in function.name.iter().chain(function.requires) {
                match step {
                    Step::Child(node) => nodes.push(node),
                    Step::Field(field) => {
                        let exists = languages.iter().any(|language| language.field_id_for_name(field).is_some());
                        assert!(exists, "{} has no field {field}", table.name);
                    }
                    Step::Only | Step::Last => {}
                }
            }
        }
        for node in nodes {
            let exists = languages.iter().any(|language| !roles::kind_ids(language, &[node]).is_empty());
            assert!(exists, "{} has no node {node}", table.name);
        }
    }
}

#[test]
fn a_syntax_error_is_named_and_other_functions_are_found() {
    let text = "def a():\n    return 1\n\ndef b():\n    x = = 2\n\ndef c():\n    return 3\n";
    let (out, _) = scan("python", text, Granularity::Function);
    assert_eq!(out.problem.as_deref(), Some("line 5: syntax error"));
    assert_eq!(out.blocks.iter().map(|block| block.start_line).collect::<Vec<_>>(), [1, 4, 7]);
}

#[test]
fn a_parse_past_the_limit_is_refused_and_the_next_starts_afresh() {
    let (mut scanner, mut out, mut comments) = (GrammarScanner::default(), Scan::default(), Vec::new());
    let no_time = ScanOptions { max_parse_time: Duration::ZERO, ..Default::default() };
    scanner.scan(grammar("rust"), &"fn a() {}\n".repeat(1000), &no_time, &mut out, &mut comments);
    assert_eq!(out.problem.as_deref(), Some("parsing took longer than 0 s; raise --max-parse-seconds"));
    out = Scan::default();
    scanner.scan(grammar("rust"), "fn b() {}", &ScanOptions::default(), &mut out, &mut comments);
    assert_eq!((out.tokens.len(), out.blocks.len(), out.problem), (6, 1, None));
}

#[test]
fn deep_nesting_needs_no_call_stack() {
    let text = format!("fn deep() {}{}", "{".repeat(100_000), "}".repeat(100_000));
    let (out, _) = scan("rust", &text, Granularity::Block);
    assert_eq!((out.blocks.len(), out.problem), (100_000, None));
}

#[test]
fn python_indented_past_its_grammar_is_refused() {
    let problem = |levels: usize| {
        let text: String = (0..levels).map(|level| " ".repeat(level) + "if 'a':\n").collect();
        scan("python", &(text + &" ".repeat(levels) + "'b'\n"), Granularity::File).0.problem
    };
    assert_eq!(problem(379), None);
    assert!(problem(600).unwrap().starts_with("more than 380 widths of indentation"));
}

#[test]
fn file_granularity_gives_tokens_comments_and_lines_but_no_blocks() {
    let text = "// a\npackage p /* b */\n\nfunc f() {}\n/*\n*/\n";
    let (out, comments) = scan("go", text, Granularity::File);
    assert_eq!((out.tokens.len(), out.blocks.len(), out.code_lines), (8, 0, 2));
    assert_eq!(comments, [0..4, 15..22, 36..41]);
}

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "def ", "fn ", "fun ", "func ", "function ", "class ", "const ", "var ", "if ", "do ", "end", "export ", "<?php ",
    "?>", "f", "é語", "1.5", "(", ")", "()", "{", "}", "[", "]", "=", "=>", "->", ":", ";", ",", ".", "@", "#", "$", "?",
    "\\", "\"", "\"\"\"", "'", "`", "${", "#{", "r#\"", "%w(", "/", "/*", "*/", "//", "<<~A", "<<<A", "\nA\n", "<a>",
    "</a>", " ", "\n", "\n  ", "\0", "\u{feff}", "def f():\n ", "def f\n", "fn f() {", "fun f() {", "func f() {",
    "function f() {", "m!{", "constructor(", "@A(b)\n",
];

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_text_gives_a_well_formed_scan(pieces in prop::collection::vec(prop::sample::select(PIECES), 0..30)) {
        let text = pieces.concat();
        for grammar in GRAMMARS {
            let (mut out, comments) = scan(grammar.name, &text, Granularity::Block);
            let mut ranges: Vec<_> = out.tokens.iter().map(|token| token.start..token.end).collect();
            prop_assert!(ranges.is_sorted_by(|a, b| a.end <= b.start), "{}", grammar.name);
            ranges.extend(comments);
            ranges.sort_by_key(|range| (range.start, range.end));
            prop_assert!(ranges.is_sorted_by(|a, b| a.end <= b.start), "{}", grammar.name);
            prop_assert!(ranges.iter().all(|range| text.get(range.start as usize..range.end as usize).is_some()));
            let may_be_empty = |kind| matches!(kind, Kind::String | Kind::Character);
            prop_assert!(out.tokens.iter().all(|token| token.start < token.end || may_be_empty(token.kind)));
            for (index, block) in out.blocks.iter().enumerate() {
                let tokens = block.first_token..block.end_token;
                prop_assert!(!tokens.is_empty() && block.end_token as usize <= out.tokens.len());
                prop_assert!(block.name_token.is_none_or(|name| tokens.contains(&name)));
                for later in &out.blocks[index + 1..] {
                    let is_inside = tokens.contains(&later.first_token) && later.end_token <= block.end_token;
                    prop_assert!(is_inside || later.first_token >= block.end_token, "{}", grammar.name);
                }
            }
            finish(&mut out, &text, &[], &ScanOptions::default());
            invariants::check(&out, &text, &ScanOptions::default());
        }
    }
}
