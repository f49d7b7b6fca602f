//! Entries of `literals` that are left open or badly written. The shipped languages' tests cover those that close.

use super::helpers::{run, tokens};
use crate::language::custom::description::CustomLanguage;
use crate::language::scan::Kind::{Identifier, Operator, String};

fn with_unclosed(choice: &str) -> std::string::String {
    format!("literals = [{{ open = '<', close = '>', unclosed = '{choice}' }}]")
}

#[test]
fn an_unclosed_literal_ends_as_its_entry_says() {
    let text = "a\n<b\nc";
    let (a, c) = ((Identifier, "a"), (Identifier, "c"));
    for (choice, expected, is_reported) in [
        ("problem", vec![a, (String, "b"), c], true),
        ("fatal", vec![a, (String, "b\nc")], true),
        ("allowed", vec![a, (String, "b\nc")], false),
        ("code", vec![a, (Operator, "<"), (Identifier, "b"), c], false),
    ] {
        assert_eq!(tokens(&with_unclosed(choice), text), expected, "{choice}");
        let problem = run(&with_unclosed(choice), text).0.problem;
        assert_eq!(problem.as_deref(), is_reported.then_some("line 2: unclosed string"), "{choice}");
    }
}

#[test]
fn a_string_of_one_line_does_not_pair_with_a_later_quote() {
    let table = "literals = [{ open = '\"', one-line = true }]";
    assert_eq!(tokens(table, "\"a\nb \"c\""), [(String, "a"), (Identifier, "b"), (String, "c")]);
}

#[test]
fn an_unclosed_hole_is_text() {
    let table = "literals = [{ open = '\"', holes = ['${'] }]";
    assert_eq!(tokens(table, "\"${a\" b"), [(String, "${a"), (Identifier, "b")]);
    assert_eq!(run(table, "\"${a\" b").0.problem, None);
}

#[test]
fn an_unclosed_heredoc_is_reported_and_read_as_code() {
    let table = "literals = [{ open = '<<', form = 'heredoc' }]";
    assert_eq!(tokens(table, "<<A\nb"), [(Operator, "<<"), (Identifier, "A"), (Identifier, "b")]);
    assert_eq!(run(table, "\n<<A\nb").0.problem.unwrap(), "line 2: unclosed string");
}

#[test]
fn searches_that_keep_failing_are_given_up_and_reported() {
    let text = "<\n".repeat(100_000);
    let (out, _) = run(&with_unclosed("problem"), &text);
    assert!(out.tokens.len() < 20, "{} searches read to the end", out.tokens.len());

    let (out, _) = run(&with_unclosed("code"), &text);
    assert_eq!((out.tokens.len(), out.problem.as_deref()), (100_000, Some("line 17: unclosed string")));
}

#[test]
fn bad_entries_name_the_remedy() {
    for (table, expected) in [
        ("literals = [{ close = 'a' }]", "has no `open`"),
        ("literals = [{ open = ['a', ''] }]", "is empty or starts with white space"),
        ("literals = [{ open = '<tag>a' }]", "put a fixed character before it"),
        ("literals = [{ open = 'a', close = '' }]", "has an empty `close`"),
        ("literals = [{ open = 'a', close = 'b', form = 'heredoc' }]", "remove `close`"),
        ("literals = [{ open = 'a<tag>', close = '<tag>' }]", "add a fixed character"),
        ("literals = [{ open = 'a', close = '<tag>b' }]", "but not in each opening"),
        ("literals = [{ open = 'a', holes = ['«'] }]", "has a hole that is empty or not ASCII"),
        ("literals = [{ open = 'a', form = 'character', as = 'comment' }]", "remove `as`"),
        ("nested-comments = [['(*', '']]", "`nested-comments` has an empty delimiter"),
        ("operators = ['[|']", "holds a bracket"),
        ("constants = ['']", "give one token"),
        ("word-characters = '-;'", "remove ';'"),
    ] {
        let message = toml::from_str::<CustomLanguage>(table).unwrap().validate().unwrap_err();
        assert!(message.contains(expected), "{table}: {message}");
    }
    assert!(toml::from_str::<CustomLanguage>("literals = [{ open = 'a', oneline = true }]").is_err());
}
