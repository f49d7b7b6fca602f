//! Only what can be merged is a finding, and a finding is cut as a reader would cut it.

use super::{PASSAGE, around_the_passage, families, groups};
use crate::support::Sandbox;

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|number| line(number) + "\n").collect()
}

#[test]
fn data_and_declarations_are_no_findings_until_they_are_asked_for() {
    let cases = [
        (
            "cs",
            "class A { void Seed() {\n",
            lines(12, |at| format!("var r{at} = new Row {{ Id = key, Name = name }};")),
            "} }",
        ),
        ("java", "class A { void fill() {\n", lines(14, |at| format!("to.setPart{at}(from.getPart{at}());")), "} }"),
        ("java", "class A {\n", lines(14, |at| format!("@Column private String part{at};")), "}"),
        ("ts", "interface A {\n", lines(16, |at| format!("part{at}?: Map<Key, Value>;")), "}"),
        ("js", "function load() {\n", lines(12, |at| format!("const part{at} = require('part{at}');")), "}"),
        ("css", ":root {\n", lines(40, |at| format!("--colour-{at}: var(--base-{at});")), "}"),
        (
            "tsx",
            "const Icon = () => (\n<svg>\n",
            lines(9, |at| format!("<path d={{line{at}}} fill={{ink}} />")),
            "</svg>);",
        ),
        (
            "py",
            "def send(\n",
            lines(14, |at| format!("    part{at}: Optional[Part] = absent,")),
            "):\n    return post(part0, part1)",
        ),
    ];
    for (extension, before, middle, after) in cases {
        let sandbox = Sandbox::new();
        for name in ["a", "b"] {
            sandbox.write(format!("{name}.{extension}"), format!("{before}{middle}{after}\n"));
        }
        let summary = sandbox.ok("check");
        assert!(summary.starts_with("No clones") && summary.contains("--mergeable=false"), "{before}: {summary}");
        assert!(!groups(&sandbox, "check --mergeable=false").is_empty(), "{before}");
    }
}

#[test]
fn a_passage_is_one_family_however_far_some_copies_go_on() {
    let sandbox = Sandbox::new();
    for number in 0..4 {
        let longer = around_the_passage(number).replace(PASSAGE, &format!("{PASSAGE}  drawer.open(receipt);\n"));
        sandbox.write(format!("f{number}.js"), if number < 2 { longer } else { around_the_passage(number) });
    }
    assert_eq!(families(&sandbox, "check"), ["f0.js:14-21 f1.js:14-21 f2.js:14-21 f3.js:14-21"]);
}

#[test]
fn a_finding_does_not_run_from_one_function_into_the_next() {
    let sandbox = Sandbox::new();
    let opening =
        "  if (!cart.isOpen() || cart.owner !== session.user) {\n    throw new Refusal(cart.id, session.user);\n  }\n";
    for number in 0..2 {
        let text = around_the_passage(number);
        let (before, after) = text.split_once(PASSAGE).unwrap();
        sandbox
            .write(format!("f{number}.js"), format!("{before}{PASSAGE}}}\nfunction next(cart) {{\n{opening}{after}"));
    }
    assert_eq!(families(&sandbox, "check --mergeable=false"), ["f0.js:14-26 f1.js:14-26"]);
    assert_eq!(families(&sandbox, "check"), ["f0.js:14-22 f1.js:14-22", "f0.js:23-26 f1.js:23-26"]);
}

#[test]
fn the_statements_of_a_handler_in_an_attribute_are_code() {
    let sandbox = Sandbox::new();
    for number in 0..2 {
        let handler =
            around_the_passage(number).replace(&format!("function step{number}(cart)"), "<a onClick={cart =>");
        sandbox.write(format!("f{number}.jsx"), format!("const link = {handler}}} />;\n"));
    }
    assert_eq!(families(&sandbox, "check"), ["f0.jsx:14-21 f1.jsx:14-21"]);
}

#[test]
fn neighbouring_functions_and_whole_files_are_named_as_that() {
    let sandbox = Sandbox::new();
    let other = PASSAGE.replace("for (const item of cart.items)", "while (item = queue.take())").replace("+=", "*=");
    let both =
        format!("function pay(cart) {{\n{PASSAGE}}}\nfunction refund(queue) {{\n{}}}\n", other.replace('.', ".re"));
    ["a.js", "b.js"].iter().for_each(|path| sandbox.write(path, &both));
    let summary = sandbox.ok("check");
    assert!(summary.contains("the whole file  a.js:1") && summary.contains(" in 1 group "), "{summary}");

    for (number, path) in ["a.js", "b.js"].into_iter().enumerate() {
        sandbox.write(path, around_the_passage(number).replace(PASSAGE, "") + &both);
    }
    let summary = sandbox.ok("check");
    assert!(summary.contains("pay and refund  a.js:27") && summary.contains(" in 1 group "), "{summary}");
}

/// Its first and last statements are those of any such function, and the rest has only their shape.
fn query(own: &str) -> String {
    let parts = lines(6, |at| format!("  if (filter.{own}{at}) sql.append(\"{own} {at}\", values[at]);"));
    format!("function find(filter, values, at) {{\n  const sql = new Builder();\n{parts}  return run(sql);\n}}\n")
}

#[test]
fn copies_that_share_only_idioms_are_no_finding_and_fail_no_baseline_once_those_are_rare() {
    let sandbox = Sandbox::new();
    let usual = lines(10, |_| {
        "function find(filter, values, at) {\n  const sql = new Builder();\n  return run(sql);\n}".to_owned()
    });
    sandbox.write("a.js", query("loan") + &usual);
    sandbox.write("b.js", query("team"));
    let line = "check --granularity function --min-tokens 50";
    assert_eq!(families(&sandbox, &format!("{line} --mergeable=false")), ["a.js:1-10 b.js:1-10"]);
    assert_eq!(families(&sandbox, line), [""; 0]);
    sandbox.ok(&format!("{line} --baseline known.json --update-baseline"));

    sandbox.write("a.js", query("loan"));
    assert_eq!(families(&sandbox, line), ["a.js:1-10 b.js:1-10"]);
    sandbox.ok(&format!("{line} --baseline known.json"));
}
