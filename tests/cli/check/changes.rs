//! `--since` and `--staged`.

use super::git;
use crate::support::Sandbox;

/// Ten lines that are like no others.
fn steps(stem: &str) -> String {
    (0..10).map(|line| format!("    total = {stem}{line}(total, weight)\n")).collect()
}

fn function(name: &str, body: &str) -> String {
    format!("def {name}(total, weight):\n{body}    return total\n\n")
}

/// `main` has two copies of one function, and a function that has none.
fn repository() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("shop/a.py", function("ship", &steps("pack")) + &function("bill", &steps("tax")));
    sandbox.write("shop/b.py", function("send", &steps("pack")));
    ["init --quiet --initial-branch main", "add .", "commit --quiet -m first"]
        .iter()
        .for_each(|line| git(&sandbox, line));
    sandbox
}

/// The status, and both outputs.
fn verdict_in(sandbox: &Sandbox, folder: &str, line: &str) -> (i32, String) {
    let output = sandbox.command(line).current_dir(sandbox.path(folder)).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[track_caller]
fn assert_verdict(sandbox: &Sandbox, line: &str, status: i32, expected: &str) {
    let (found, said) = verdict_in(sandbox, "", line);
    assert!(found == status && said.contains(expected), "`{line}` ended with {found}: {said}");
}

#[test]
fn an_added_copy_fails_with_its_original_and_a_way_to_accept_it() {
    let pasted = function("mix", &(steps("stir") + &steps("tax") + &steps("bake") + &steps("cool")));
    for (copy, line) in [
        (function("charge", &steps("tax")), 1),
        (function("charge", &steps("tax")).replace("weight", "mass"), 1),
        (function("charge", &steps("tax")).replace("tax4(total", "other(1, total"), 1),
        (pasted, 12),
    ] {
        let sandbox = repository();
        sandbox.write("shop/c.py", &copy);
        assert_verdict(&sandbox, "check --since main", 1, &format!("shop/c.py:{line} is a new copy of shop/a.py:1"));
        assert_verdict(&sandbox, "check --since main", 1, "cognate:ignore-start");
        sandbox.write("shop/c.py", format!("# cognate:ignore-start\n{copy}# cognate:ignore-end\n"));
        assert_verdict(&sandbox, "check --since main", 0, "No new clones since main");
    }
}

#[test]
fn moving_renaming_reformatting_and_nudging_add_nothing() {
    let sandbox = repository();
    let short = "def {}(a):\n    first(a, a, a, a)\n    second(a, a, a, a)\n    third(a, a, a, a)\n    fourth(a, a)\n";
    sandbox.write("shop/short.py", short.replace("{}", "one") + &short.replace("{}", "two"));
    ["add .", "commit --quiet -m second", "mv shop/b.py shop/moved.py"].iter().for_each(|line| git(&sandbox, line));
    assert_verdict(&sandbox, "check --min-lines 6", 0, "1 pair in");
    let longer = format!("{short}    fifth(a, a, a)\n");
    sandbox.write("shop/short.py", longer.replace("{}", "one") + &longer.replace("{}", "two"));
    sandbox.write("shop/a.py", function("bill", &steps("tax")));
    sandbox.write(
        "other/c.py",
        function("dispatch", &steps("pack")).replace("weight", "mass").replace(", ", ",\n        "),
    );
    assert_verdict(&sandbox, "check", 0, "2 pairs in");
    assert_verdict(&sandbox, "check --since HEAD", 0, "No new clones");
    sandbox.write("test/copy.py", function("bill", &steps("tax")));
    assert_verdict(&sandbox, "check --since HEAD", 0, "No new clones");
    sandbox.write("shop/further.py", function("post", &steps("pack")));
    assert_verdict(&sandbox, "check --since HEAD", 1, "1 new clone since HEAD");
}

#[test]
fn the_base_is_where_the_branch_left() {
    let sandbox = repository();
    ["branch topic", "rm --quiet shop/b.py", "commit --quiet -m merged", "checkout --quiet topic"]
        .iter()
        .for_each(|line| git(&sandbox, line));
    assert_verdict(&sandbox, "check --since main", 0, "No new clones");
}

#[test]
fn what_is_staged_counts_and_not_what_is_on_disk() {
    let sandbox = repository();
    sandbox.write("shop/c, 100%.py", function("charge", &steps("tax")));
    assert_verdict(&sandbox, "check --staged", 0, "No new clones in what is staged");
    git(&sandbox, "add .");
    sandbox.write("shop/c, 100%.py", "gone = True\n");
    assert_verdict(&sandbox, "check --staged -o new.md", 1, "shop/c, 100%.py:1 is a new copy of shop/a.py:14");
    assert!(std::fs::read_to_string(sandbox.path("new.md")).unwrap().starts_with("## 1 new clone"));
    assert_verdict(&sandbox, "check --staged -f github", 1, "::error file=shop/c%2C 100%25.py,line=1,endLine=12,");
    let (status, said) = verdict_in(&sandbox, "shop", "check --staged");
    assert!(status == 1 && said.contains("failed: c, 100%.py:1 is a new copy of a.py:14"), "{said}");
    assert_eq!(std::fs::read_to_string(sandbox.path("shop/c, 100%.py")).unwrap(), "gone = True\n");
    git(&sandbox, "add shop");
    assert_verdict(&sandbox, "check --staged", 0, "No new clones");
}

#[test]
fn a_fix_in_one_copy_points_at_the_other() {
    for (fixed, line) in [
        (steps("pack").replace("pack4(total", "pack4(abs(total)"), 6),
        (steps("pack").replace("    total = pack7", "    guard(total)\n    total = pack7"), 9),
    ] {
        let sandbox = repository();
        sandbox.write("shop/b.py", function("send", &fixed));
        assert_verdict(
            &sandbox,
            "check --since main",
            0,
            &format!("shop/b.py:{line}  send\n   as it was  shop/a.py:{line}  ship"),
        );
        assert_verdict(&sandbox, "check --since main -f github", 0, &format!("::notice file=shop/b.py,line={line},"));
        assert_verdict(&sandbox, "check --since main --fail-left-behind", 1, "1 copy was left behind");
        sandbox.write("shop/a.py", function("ship", &fixed) + &function("bill", &steps("tax")));
        assert_verdict(&sandbox, "check --since main --fail-left-behind", 0, "No new clones");
    }
}

#[test]
fn a_fix_in_the_last_statement_of_a_file_counts_too() {
    let sandbox = repository();
    sandbox.write("shop/b.py", function("send", &steps("pack")).replace("return total", "return round(total)"));
    assert_verdict(&sandbox, "check --since main", 0, "as it was  shop/a.py:12  ship");
}

#[test]
fn each_kind_of_checkout_works_or_is_told_the_remedy() {
    let sandbox = repository();
    sandbox.fails("check --since nowhere", &["knows no commit nowhere", "origin/main"]);
    sandbox.fails("check --since=--all", &["knows no commit --all"]);
    git(&sandbox, "commit --quiet --allow-empty -m second");
    git(&sandbox, &format!("clone --quiet --depth 1 file://{} shallow", sandbox.path("").display()));
    let (status, said) = verdict_in(&sandbox, "shallow", "check --since HEAD~1");
    assert!(status == 2 && said.contains("fetch-depth: 0"), "{said}");
    git(&sandbox, "worktree add --quiet linked");
    sandbox.write("linked/shop/c.py", function("charge", &steps("tax")));
    git(&sandbox, "-C linked add .");
    for line in ["check --since main", "check --staged"] {
        assert_eq!(
            [verdict_in(&sandbox, "linked", line).0, verdict_in(&sandbox, "linked/shop", line).0],
            [1, 1],
            "{line}"
        );
    }

    let fresh = Sandbox::new();
    fresh.write("a.py", function("one", &steps("tax")) + &function("two", &steps("tax")));
    fresh.fails("check --staged", &["needs a Git repository", "leave out --staged"]);
    ["init --quiet", "add ."].iter().for_each(|line| git(&fresh, line));
    fresh.fails("check --since main", &["use --staged"]);
    assert_verdict(&fresh, "check --staged", 1, "a.py:14 is a new copy of a.py:1");
}
