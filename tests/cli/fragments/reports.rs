//! Fragments in the reports, the gate and the summary, on synthetic code.

use serde_json::Value;

use crate::support::{Sandbox, rows};

fn passage() -> String {
    (0..8).map(|line| format!("    total += scale{line}(input, weight)\n")).collect()
}

/// A function that is like no other, but for a passage on lines 12 to 19.
fn with_passage(stem: &str) -> String {
    let own = |part: &str| (0..10).map(|line| format!("    {stem}{part}{line}({stem})\n")).collect::<String>();
    format!("def {stem}():\n{}{}{}", own("_before"), passage(), own("_after"))
}

fn with_two_copies() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("src/a.py", with_passage("apple"));
    sandbox.write("src/b.py", with_passage("pear"));
    sandbox
}

fn json(sandbox: &Sandbox, line: &str) -> Value {
    serde_json::from_str(&sandbox.ok(&format!("{line} -f json"))).unwrap()
}

#[test]
fn a_pasted_passage_is_in_every_format() {
    let sandbox = with_two_copies();
    assert!(rows(&sandbox.ok("run src -f csv")).is_empty());
    let found = rows(&sandbox.ok("run src --granularity function,fragment -f csv"));
    assert_eq!(found.concat().join(","), "src/a.py,12,19,src/b.py,12,19,1.0000,1,apple,pear");
    assert_eq!(json(&sandbox, "report")["pairs"][0]["a"]["fragment"], true);
    for (format, expected) in [
        ("text", "src/b.py:12"),
        ("markdown", "b.py:12"),
        ("jsonl", r#""start":12,"end":19"#),
        ("sarif", r#""endLine":19"#),
        ("cpd-xml", r#"endline="19""#),
        ("bigcloneeval", "src,a.py,12,19,src,b.py,12,19"),
        ("projects", "src,src,"),
    ] {
        let report = sandbox.ok(&format!("report -f {format}")).replace(['\\', ' '], "");
        assert!(report.contains(expected), "{format}: {report}");
    }
    assert!(sandbox.ok("diff src/a.py:15 src/b.py:15").contains("scale7(input, weight)"));
}

#[test]
fn a_baseline_excuses_a_passage_that_moved_and_not_a_further_copy() {
    let (sandbox, line) = (with_two_copies(), "run src --granularity fragment --baseline baseline.json");
    sandbox.ok(&format!("{line} --update-baseline"));
    sandbox.write("src/b.py", format!("def other():\n    return 1\n\n{}", with_passage("pear")));
    sandbox.ok(line);
    sandbox.write("src/c.py", with_passage("plum"));
    let output = sandbox.output(line);
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stdout).starts_with("src/c.py:12  in plum"));
}

#[test]
fn a_passage_in_many_places_is_one_group_of_linearly_many_pairs() {
    let sandbox = Sandbox::new();
    let copies = (0..2000).map(|copy| format!("def own{copy}():\n    start{copy}()\n{}    end{copy}\n", passage()));
    sandbox.write("src/a.py", copies.collect::<String>());
    sandbox.write("src/b.py", "step(one, two)\n".repeat(5000));
    let report = json(&sandbox, "run src --granularity fragment");
    let count = |list: &Value| list.as_array().unwrap().len();
    assert_eq!([&report["groups"], &report["groups"][0]["blocks"], &report["pairs"]].map(count), [1, 2000, 1999]);
}

#[test]
fn a_described_language_gives_fragments_at_once_and_files_when_asked() {
    let (sandbox, code) = (Sandbox::new(), passage().replace("+=", "="));
    sandbox.write("src/a.lua", &code);
    sandbox.write("src/b.lua", format!("--[[ the same ]]\n{code}"));
    sandbox.write("src/c.py", "alone()\n");
    let pairs = |options: &str| rows(&sandbox.ok(&format!("run src -f csv --granularity {options}"))).len();
    assert_eq!(["fragment", "file", "file --also-read lua"].map(pairs), [1, 0, 1]);
}

#[test]
fn settings_that_mean_nothing_for_fragments_are_refused() {
    let sandbox = with_two_copies();
    sandbox.fails("run src --granularity fragment --measure jaccard", &["leave out --measure"]);
    sandbox.fails("run src --granularity fragment --threshold 0.7,0.8", &["run once for each"]);
    sandbox.ok("run src --granularity fragment");
    sandbox.fails("report --threshold 0.9", &["run once for each"]);
}
