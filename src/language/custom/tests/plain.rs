//! Descriptions that give only delimiters and keywords.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::helpers::{run, tokens};
use super::reference;
use crate::language::custom::description::CustomLanguage;
use crate::language::scan::Kind;

const LUA: &str = r#"
    extensions = ["lua"]
    line-comments = ["--", "REM"]
    block-comments = [["--[[", "]]"]]
    strings = ['"', "'", ["[[", "]]"]]
    keywords = ["local", "end"]
"#;

#[test]
fn splits_words_numbers_and_strings() {
    use Kind::*;
    let text = "local größe = 1.5e-3..0xE-1 --[[ a\n ]] 'it\\'s -- here' [[b]] REMARK REM c\nend -- d";
    let expected = [
        (Keyword, "local"),
        (Identifier, "größe"),
        (Operator, "="),
        (Number, "1.5e-3"),
        (Operator, "."),
        (Operator, "."),
        (Number, "0xE"),
        (Operator, "-"),
        (Number, "1"),
        (String, "it\\'s -- here"),
        (String, "b"),
        (Identifier, "REMARK"),
        (Keyword, "end"),
    ];
    assert_eq!(tokens(LUA, text), expected);
}

#[test]
fn the_escape_may_be_the_quote_or_nothing() {
    let doubled = tokens("strings = [\"'\"]\nescape = \"'\"", r"'it''s\' ''");
    assert_eq!(doubled, [(Kind::String, r"it''s\"), (Kind::String, "")]);
    assert_eq!(tokens("strings = [\"'\"]\nescape = ''", r"'a\' b"), [(Kind::String, r"a\"), (Kind::Identifier, "b")]);
}

#[test]
fn counts_lines_that_hold_code() {
    let (out, comments) = run(LUA, "a --[[ x ]] b\n\n-- y\n--[[\n]] c --[[\n]]\n  \nd");
    assert_eq!((out.code_lines, comments.len(), out.problem), (3, 4, None));
}

#[test]
fn names_what_is_left_open() {
    assert_eq!(run(LUA, "a\n'b\nc\\").0.problem.unwrap(), "line 2: unclosed string");
    assert_eq!(run(LUA, "a\n\n--[[ b").0.problem.unwrap(), "line 3: unclosed comment");
}

#[test]
fn rejects_bad_tables() {
    let error = |table| toml::from_str::<CustomLanguage>(table).unwrap().validate().unwrap_err();
    assert!(error("line-comments = ['']").starts_with("`line-comments` has an empty delimiter"));
    assert!(error("block-comments = [['(*', '']]").starts_with("`block-comments` has an empty delimiter"));
    assert!(error("strings = ['']").starts_with("`strings` has an empty delimiter"));
    assert!(error("line-comments = [' #']").contains("white space"));
    assert!(error("line-comments = ['%']\nstrings = ['%']").contains("already opens"));
    assert!(toml::from_str::<CustomLanguage>("line_comments = ['#']").is_err());
    assert!(toml::from_str::<CustomLanguage>("strings = [1]").unwrap_err().message().contains("a quote"));
}

#[test]
fn the_stored_form_has_no_key_that_the_table_did_not_need() {
    let stored = r##"{"extensions":["x"],"line-comments":["#"],"block-comments":[["(*","*)"]],"strings":["'",["<",">"]],"escape":"\\","keywords":["if"]}"##;
    let language: CustomLanguage = serde_json::from_str(stored).unwrap();
    assert_eq!(serde_json::to_string(&language).unwrap(), stored);
}

/// Delimiters that overlap, end lines, look like tags or are not ASCII, and keywords that are not words.
const AWKWARD: &str = r#"
    line-comments = ["--", "REM", "é"]
    block-comments = [["--[[", "]]"], ["+", "\n"]]
    strings = ['"', "'", '""', ["[[", "]]"], ["«", "»"], ["<tag>", "<tag>"], ["e'", "\n"]]
    keywords = ["e", "1", ".", "..", "語"]
"#;

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Default::default() })]

    #[test]
    fn tokens_are_those_of_the_reference(
        text in r#"(--|\[\[|\]\]|REM|<tag>|0x|!=|[-+.'"\\ \n\t\x0b\x01\x7f1eE_é«»語\u{a0}\u{85}]){0,40}"#,
        table in prop::sample::select(vec![LUA, AWKWARD]),
        escape in prop::sample::select(vec!["\\", "", "'", "\"\"", "«", "--"]),
    ) {
        let table = format!("{table}\nescape = {escape:?}");
        let (out, comments) = run(&table, &text);
        prop_assert_eq!((out.tokens, comments, out.problem), reference::scan(&toml::from_str(&table).unwrap(), &text));
    }
}
