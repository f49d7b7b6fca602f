//! Small and much edited copies, which `check` shows and which fail no gate.

use serde_json::{Value, json};

use super::{PASSAGE, around_the_passage, families, git, groups};
use crate::support::{Sandbox, rows};

/// 33 tokens.
fn helper(name: &str, variable: &str) -> String {
    format!(
        "function {name}({variable}) {{\n  const parts = {variable}.trim().split(\":\");\n  \
         if (parts.length < 2) return DEFAULT_PORT;\n  return Number(parts.pop());\n}}\n"
    )
}

fn with_files(files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    files.iter().for_each(|(path, text)| sandbox.write(path, text));
    sandbox
}

fn commit_all(sandbox: &Sandbox) {
    ["init --quiet --initial-branch main", "add .", "commit --quiet -m first"]
        .iter()
        .for_each(|line| git(sandbox, line));
}

#[test]
fn a_distinctive_helper_is_advice_whatever_it_is_called() {
    let sandbox = with_files(&[("a.js", &helper("portOf", "address")), ("b.js", &helper("readPort", "host"))]);
    assert_eq!(families(&sandbox, "check"), ["a.js:1-5 b.js:1-5"]);
    assert_eq!(groups(&sandbox, "check")[0]["advice"], true);
    assert!(sandbox.ok("check").contains("0% cloned: 0 of 10 lines, without advice"));
    assert!(sandbox.ok("check -f sarif").contains("\"level\":\"note\""));
    assert!(sandbox.ok("check -f github").starts_with("::notice "));
}

#[test]
fn accessors_and_forwarding_are_not() {
    let class = |name: &str| {
        format!(
            "class {name} {{\n  public java.util.List<String> getOwnerNames() throws Refusal {{\n    \
             return this.state.owner.names;\n  }}\n  int own{name};\n  public void send(Mail mail, Route route) {{\n    \
             postman.send(mail, route, true);\n  }}\n}}\n"
        )
    };
    let sandbox = with_files(&[("A.java", &class("A")), ("B.java", &class("B")), ("C.java", &class("C"))]);
    assert!(!families(&sandbox, "check --mergeable=false --min-tokens 15 --min-lines 3").is_empty());
    assert_eq!(families(&sandbox, "check --granularity function"), [""; 0]);
}

#[test]
fn a_helper_of_idioms_counts_only_under_one_name() {
    let found = |second_name: &str| {
        // Each of its statements stands in ten more functions, which are otherwise unlike.
        let statements: Vec<String> = helper("f", "address").lines().skip(1).take(3).map(str::to_owned).collect();
        let others: String =
            (0..30).map(|at| format!("function other{at}(address) {{\n{}\n}}\n", statements[at % 3])).collect();
        let sandbox =
            with_files(&[("a.js", &(helper("portOf", "address") + &others)), ("b.js", &helper(second_name, "host"))]);
        families(&sandbox, "check --granularity function")
    };
    assert_eq!(found("portOf"), ["a.js:1-5 b.js:1-5"]);
    assert_eq!(found("readPort"), [""; 0]);
}

#[test]
fn whoever_gives_a_limit_or_does_not_sift_gets_no_advice() {
    let sandbox = with_files(&[("a.js", &helper("portOf", "address")), ("b.js", &helper("portOf", "address"))]);
    for line in ["check --min-tokens 50", "check --min-lines 6", "check --mergeable=false", "run . --match scored"] {
        assert!(rows(&sandbox.ok(&format!("{line} -f csv"))).is_empty(), "{line}");
    }
    assert_eq!(rows(&sandbox.ok("check -f csv")).len(), 1);
    assert_eq!(rows(&sandbox.ok("report --mergeable -f csv")).len(), 1);
    for line in ["report", "report --threshold 0.8", "report --mergeable --threshold 0.8", "search a.js"] {
        assert!(rows(&sandbox.ok(&format!("{line} -f csv"))).is_empty(), "{line}");
    }
    assert_eq!(rows(&sandbox.ok("search a.js:2 -f csv")).len(), 1);
    sandbox.fails("report --min-tokens 30", &["no block under 50 tokens"]);
    // A limit that was given holds for the gates too.
    assert_eq!(sandbox.output("check --min-tokens 20 --min-lines 3 --fail-above 1").status.code(), Some(1));
}

#[test]
fn advice_fails_no_gate_and_a_change_is_told_of_it() {
    let sandbox = with_files(&[("a.js", &helper("portOf", "address"))]);
    commit_all(&sandbox);
    sandbox.ok("check --baseline known.json --update-baseline");
    sandbox.write("b.js", helper("portOf", "host"));
    sandbox.ok("check --baseline known.json");
    assert_eq!(sandbox.both("check --fail-above 0").1, "");

    let said = sandbox.ok("check --since main");
    assert!(said.starts_with("Advice: 1 small or much edited copy, which fails no gate\nb.js:1  portOf\n"), "{said}");
    assert!(said.contains("No new clones since main at threshold 0.8"), "{said}");
    let report: Value = serde_json::from_str(&sandbox.ok("check --since main -f json")).unwrap();
    assert_eq!([&report["new"], &report["pairs"]], [&json!([]); 2]);
    assert_eq!(report["advice"][0]["original"]["path"], "./a.js");
    assert!(sandbox.ok("check --since main -f markdown").contains("## Advice: 1 small"));
    assert!(sandbox.ok("check --since main -f github").starts_with("::notice file=b.js"));
}

#[test]
fn a_loose_pair_of_functions_does_not_hide_the_exact_copy_in_them_from_the_gate() {
    let function = |name: &str, own: &str| format!("function {name}(cart) {{\n{PASSAGE}{own}}}\n");
    let sandbox = with_files(&[("a.js", &function("pay", ""))]);
    commit_all(&sandbox);
    sandbox.write(
        "b.js",
        function("payAgain", "  audit.note(cart.name, total);\n  receipt.print(rates.of(cart.kind));\n"),
    );
    let pairs = rows(&sandbox.ok("check --granularity function -f csv"));
    assert!(pairs.len() == 1 && pairs[0][6].starts_with("0.7"), "{pairs:?}");
    assert_eq!(sandbox.output("check --granularity function --since main").status.code(), Some(0));
    assert_eq!(sandbox.output("check --since main").status.code(), Some(1));
}

#[test]
fn nor_do_so_many_loosely_renamed_functions_that_their_pairs_are_not_stored() {
    let function = |number: u8| {
        let own = format!("own{}{}", char::from(b'a' + number / 10), char::from(b'a' + number % 10));
        let calls = format!("  {own}({own}({own}()));\n").repeat(30);
        format!("function pay(cart) {{\n{PASSAGE}{calls}}}\n")
    };
    let sandbox = Sandbox::new();
    (0..100).for_each(|number| sandbox.write(format!("f{number}.js"), function(number)));
    commit_all(&sandbox);
    sandbox.write("new.js", function(100));
    assert_eq!(groups(&sandbox, "check --granularity function")[0]["advice"], true);
    assert_eq!(sandbox.output("check --granularity function --since main").status.code(), Some(0));
    assert_eq!(sandbox.output("check --since main").status.code(), Some(1));
}

#[test]
fn a_few_calls_count_only_if_their_arguments_were_copied_too() {
    let calls = "  window.resize(frame.width, frame.height);\n  window.center(screen.main(), \"left\");\n  \
                 window.raise(stack.top(), false);\n";
    let found = |one: &str, other: &str| {
        let [one, other] = [(0, one), (1, other)].map(|(number, own)| around_the_passage(number).replace(PASSAGE, own));
        families(&with_files(&[("a.js", &one), ("b.js", &other)]), "check")
    };
    assert_eq!(found(calls, calls), ["a.js:14-16 b.js:14-16"]);
    assert_eq!(found(calls, &calls.replace("left", "right")), [""; 0]);

    let logic = calls.replace("window.raise", "if (stack.size > 1) window.raise");
    assert_eq!(found(&logic, &logic.replace("left", "right")), ["a.js:14-16 b.js:14-16"]);
}

#[test]
fn a_loose_pair_that_shares_only_idioms_is_left_out_though_each_side_has_a_copy() {
    let function = |name: &str, own: &str| format!("function {name}(cart) {{\n{PASSAGE}{own}}}\n");
    let longer = "  audit.note(cart.name, total);\n  receipt.print(rates.of(cart.kind));\n";
    let sandbox = with_files(&[
        ("a.js", &function("pay", "")),
        ("b.js", &function("payAgain", "")),
        ("c.js", &function("settle", longer)),
        ("d.js", &function("settleAgain", longer)),
    ]);
    let pairs = |sandbox: &Sandbox| rows(&sandbox.ok("check --granularity function -f csv")).len();
    assert_eq!(pairs(&sandbox), 6);

    // The passage becomes an idiom.
    let elsewhere: String =
        (0..13).map(around_the_passage).map(|code| code.replace("function", "if (ready)")).collect();
    sandbox.write("a.js", function("pay", "") + &elsewhere.replace("(cart) {", "(cart); {"));
    assert_eq!(pairs(&sandbox), 2);
    let mut found = families(&sandbox, "check --granularity function");
    found.sort();
    assert_eq!(found, ["a.js:1-10 b.js:1-10", "c.js:1-12 d.js:1-12"]);
    // Whoever asks for that threshold gets every pair of it.
    assert_eq!(rows(&sandbox.ok("check --granularity function --threshold 0.7 -f csv")).len(), 6);
}

/// The passage, with a call added after every second line, so that no 50 tokens in a row are equal.
fn with_edits_throughout() -> String {
    let edited = PASSAGE.replace("bulk &&", "bulk && ready &&").replace("note(item.name", "note(now, item.name");
    around_the_passage(1).replace(PASSAGE, &edited)
}

#[test]
fn short_seeds_add_up() {
    let sandbox = with_files(&[("a.js", &around_the_passage(0)), ("b.js", &with_edits_throughout())]);
    assert_eq!(families(&sandbox, "check"), ["a.js:14-21 b.js:14-21"]);
    assert_eq!(families(&sandbox, "run . --granularity fragment"), [""; 0]);
    assert_eq!(families(&sandbox, "run . --granularity fragment --seed-tokens 20"), ["a.js:14-21 b.js:14-21"]);
}

#[test]
fn a_gate_from_before_short_seeds_passes_on_the_same_code() {
    let sandbox = with_files(&[("a.js", &around_the_passage(0)), ("b.js", &with_edits_throughout())]);
    sandbox.ok("check --mergeable=false --baseline known.json --update-baseline");
    assert_eq!(sandbox.output("check --baseline known.json").status.code(), Some(1));

    // Release 0.2.0 wrote the same, but for this key.
    let baseline = std::fs::read_to_string(sandbox.path("known.json")).unwrap();
    sandbox.write("known.json", baseline.replace("  \"rules\": 2,\n", ""));
    let warning = sandbox.both("check --baseline known.json").1;
    assert!(warning.contains("renew it with --update-baseline") && !warning.contains("was made for"), "{warning}");
    assert!(sandbox.both("check --fail-above 1").1.contains("0.00% as Cognate 0.2.0 counted"));
}

#[test]
fn a_passage_that_repeats_a_body_is_told_what_to_call() {
    let existing = format!("function printTotal(cart) {{\n{PASSAGE}}}\n");
    let renamed = around_the_passage(0).replace("total", "sum");
    let adapted = around_the_passage(1).replace("* 100) / 100", "* 10) / 10");
    let sandbox = with_files(&[("a.js", &renamed), ("b.js", &adapted), ("lib.js", &existing)]);
    let summary = sandbox.ok("check");
    assert!(summary.contains("the body of printTotal  lib.js:2\n"), "{summary}");
    assert!(summary.contains("a.js:14  call `printTotal` here\n"), "{summary}");
    assert!(summary.contains("b.js:14  adapt `printTotal` and call it here\n"), "{summary}");

    let members = &groups(&sandbox, "check")[0]["blocks"];
    assert_eq!([&members[0]["body"], &members[0]["call"]], [&json!(true), &Value::Null]);
    assert_eq!(members[1]["call"], json!({ "function": "printTotal", "path": "./lib.js", "line": 2, "fits": true }));
    for (format, expected) in [
        ("markdown", "call `printTotal` here"),
        ("github", "You could call `printTotal` here."),
        ("sarif", "You could call 'printTotal' here."),
        ("html", "call printTotal here"),
    ] {
        assert!(sandbox.ok(&format!("check -f {format}")).contains(expected), "{format}");
    }
}

#[test]
fn nobody_is_told_to_call_a_constructor_a_namesake_or_a_function_that_does_more() {
    for existing in [
        format!("class Till {{\nconstructor(cart) {{\n{PASSAGE}}}\n}}\n"),
        format!("function step0(cart) {{\n{PASSAGE}}}\n"),
        format!("function printTotal(cart) {{\n{PASSAGE}  drawer.open();\n}}\n"),
    ] {
        let summary = with_files(&[("a.js", &around_the_passage(0)), ("lib.js", &existing)]).ok("check");
        assert!(summary.starts_with("1. 2 fragments") && !summary.contains(" here"), "{summary}");
    }
}

#[test]
fn the_statements_of_a_closure_are_code_and_no_list() {
    let body = "\t\thost, port, err := net.SplitHostPort(address)\n\t\tall, err := resolver.LookupHost(scope, host)\n\
                \t\tchosen := net.JoinHostPort(all[random.Intn(len(all))], port)\n\t\tconn, err := dial(scope, chosen)\n\
                \t\tregistry.Add(conn, host)\n\t\treturn conn, err\n";
    let file = |body: &str| {
        format!("package p\nfunc dialer() Dial {{\n\treturn func(address string) (Conn, error) {{\n{body}\t}}\n}}\n")
    };
    let sandbox = with_files(&[("a.go", &file(body)), ("b.go", &file(body))]);
    assert_eq!(families(&sandbox, "check --granularity function").len(), 1);
}
