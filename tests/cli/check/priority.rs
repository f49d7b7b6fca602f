//! The order of families, with and without a history.

use super::{PASSAGE, git, groups};
use crate::support::Sandbox;

/// A function and its copy. Every stem gives a family of the same worth.
pub fn twins(stem: &str, lines: usize) -> String {
    let body: String = (0..lines).map(|line| format!("if (is{stem}{line}[at]) sum += {stem}{line}(at);\n")).collect();
    format!("void {stem}() {{\n{body}}}\n").repeat(2)
}

fn order(sandbox: &Sandbox, line: &str) -> Vec<String> {
    groups(sandbox, line).iter().map(|family| family["blocks"][0]["name"].as_str().unwrap().to_owned()).collect()
}

fn commit(sandbox: &Sandbox, path: &str, text: &str) {
    sandbox.write(path, text);
    git(sandbox, "add .");
    git(sandbox, "commit --quiet -m next");
}

#[test]
fn of_equal_families_the_one_that_was_changed_last_comes_first() {
    let sandbox = Sandbox::new();
    git(&sandbox, "init --quiet");
    for stem in ["first", "second", "third"] {
        commit(&sandbox, &format!("src/{stem} ü.c"), &twins(stem, 20));
    }
    assert_eq!(order(&sandbox, "check"), ["third", "second", "first"]);
    commit(&sandbox, "src/first ü.c", &(twins("first", 20) + "\n"));
    assert_eq!(order(&sandbox, "check src"), ["first", "third", "second"]);

    // A sweep over many files says nothing of any one.
    (0..30).for_each(|number| sandbox.write(format!("notes/{number}.txt"), "text"));
    commit(&sandbox, "src/second ü.c", &(twins("second", 20) + "\n"));
    assert_eq!(order(&sandbox, "check"), ["first", "third", "second"]);
}

#[test]
fn a_recent_change_lifts_no_trifle_above_a_real_copy() {
    let sandbox = Sandbox::new();
    sandbox.write("old.c", twins("old", 14));
    (0..30).for_each(|number| sandbox.write(format!("notes/{number}.txt"), "text"));
    git(&sandbox, "init --quiet");
    commit(&sandbox, "other.txt", "text");
    commit(&sandbox, "new.c", &twins("trifle", 2));
    assert_eq!(order(&sandbox, "check"), ["old", "trifle"]);
}

#[test]
fn without_git_or_without_commits_the_code_alone_decides() {
    let sandbox = Sandbox::new();
    sandbox.write("a.c", twins("shorter", 15) + &twins("longer", 30));
    let plain = sandbox.ok("check -f json");
    assert_eq!(order(&sandbox, "check"), ["longer", "shorter"]);
    git(&sandbox, "init --quiet");
    assert_eq!(sandbox.both("check -f json"), (plain.clone(), String::new()));

    commit(&sandbox, "other.txt", "text");
    assert_ne!(sandbox.ok("check -f json"), plain);
    let output = sandbox.command("check -f json").env("PATH", "").output().unwrap();
    assert_eq!((String::from_utf8(output.stdout).unwrap(), output.stderr), (plain, Vec::new()));
}

/// The priority of the one family in two files of this text.
fn priority_of(extension: &str, text: &str) -> u64 {
    let sandbox = Sandbox::new();
    for name in ["a", "b"] {
        sandbox.write(format!("{name}.{extension}"), text);
    }
    let families = groups(&sandbox, "check");
    assert_eq!(families.len(), 1, "{extension}");
    families[0]["priority"].as_u64().unwrap()
}

#[test]
fn styles_are_not_likely_to_be_worth_it_however_long_and_wherever_they_stand() {
    let rule = |at: usize| format!(".part{at} {{\n  margin: {at}px auto;\n  color: shade{at};\n}}\n");
    let sheet: String = (0..60).map(rule).collect();
    assert!(priority_of("css", &sheet) < 50);
    assert!(priority_of("html", &format!("<style>\n{sheet}</style>\n")) < 50);

    // What follows a sheet is markup again.
    let card = |at: usize| format!("<div class=\"card{at}\">\n<p>\n<b>{{{{ part{at} }}}}</b>\n</p>\n</div>\n");
    let cards: String = (0..60).map(card).collect();
    assert!(priority_of("html", &format!("<style>\n{}</style>\n{cards}", rule(0))) > 50);
}

#[test]
fn a_close_copy_is_likely_to_be_worth_it_and_one_shape_around_other_words_is_not() {
    let priority = |word_of: fn(usize) -> String| {
        let sandbox = Sandbox::new();
        for number in 0..40 {
            let word = word_of(number);
            let passage = PASSAGE.replace("discounted", &word).replace("bulk", &format!("{word}Limit"));
            let passage = passage.replace("note", &format!("{word}Note")).replace("print", &format!("{word}Print"));
            sandbox.write(format!("f{number}.js"), format!("function pay(cart) {{\n{passage}}}\n"));
        }
        groups(&sandbox, "check")[0]["priority"].as_u64().unwrap()
    };
    assert!(priority(|_| "same".to_owned()) > 50);
    assert!(priority(|number| format!("own{number}")) < 50);
}

#[test]
fn a_copy_that_is_kept_apart_comes_last_unless_it_has_another_copy_beside_it() {
    let sandbox = Sandbox::new();
    sandbox.write("a.c", twins("shorter", 15));
    let twice = twins("longer", 60);
    let longer = &twice[..twice.len() / 2];
    sandbox.write("b.c", longer);
    sandbox.write("legacy/b.c", longer);
    assert_eq!(order(&sandbox, "check"), ["shorter", "longer"]);
    sandbox.write("c.c", longer);
    assert_eq!(order(&sandbox, "check"), ["longer", "shorter"]);
}
