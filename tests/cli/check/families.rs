//! `--grouping family`, and reaching a result without naming it.

use std::collections::BTreeSet;

use serde_json::Value;

use super::groups;
use crate::support::{Sandbox, class, method, rows};

#[test]
fn every_member_is_a_clone_of_its_representative_and_every_clone_is_in_a_family() {
    for seed in 0..3 {
        let (sandbox, line) = (Sandbox::with_corpus(seed, 150), "run src --threshold 0.5 --grouping family");
        let pairs = rows(&sandbox.ok(&format!("{line} -f csv")));
        let sides = pairs.iter().map(|row| [row[..3].join(","), row[3..6].join(",")]);
        let pairs: BTreeSet<[String; 2]> = sides.flat_map(|[a, b]| [[a.clone(), b.clone()], [b, a]]).collect();
        let (families, mut seen) = (groups(&sandbox, line), BTreeSet::new());
        for family in &families {
            let place =
                |block: &Value| format!("{},{},{}", block["path"].as_str().unwrap(), block["start"], block["end"]);
            let blocks: Vec<String> = family["blocks"].as_array().unwrap().iter().map(place).collect();
            assert!(blocks[1..].iter().all(|member| pairs.contains(&[blocks[0].clone(), member.clone()])), "{family}");
            seen.extend(blocks);
        }
        assert_eq!(seen, pairs.into_iter().map(|[block, _]| block).collect());
        assert!(families.len() > groups(&sandbox, "report").len(), "no chain was divided");
        assert_eq!(families, groups(&sandbox, &format!("{line} --shards 3 --segment-tokens 500")));
        for format in ["text", "markdown", "html", "sarif", "cpd-xml", "github"] {
            sandbox.ok(&format!("{line} --top 2 -f {format}"));
        }
    }
}

#[test]
fn a_long_close_copy_comes_before_many_loose_getters() {
    let sandbox = Sandbox::new();
    let long: String = (0..60).map(|line| format!("step{line}(first, second);\n")).collect();
    let getter = |at| {
        format!(
            "int get{at}() {{\nlock(shelf, reader);\ncheck(shelf, reader);\nnote{at}(own{at});\nunlock(shelf, reader);\nreturn shelf.held;\n}}\n"
        )
    };
    sandbox.write(
        "src/a.c",
        format!("void one() {{\n{long}}}\nvoid two() {{\n{long}}}\n{}", (0..40).map(getter).collect::<String>()),
    );
    let sizes = |grouping: &str| {
        let found = groups(&sandbox, &format!("run src --min-tokens 30 --grouping {grouping}"));
        found.iter().map(|group| group["blocks"].as_array().unwrap().len()).collect::<Vec<_>>()
    };
    assert_eq!([sizes("chain"), sizes("family")], [[40, 2], [2, 40]]);
}

#[test]
fn families_are_in_the_order_of_their_priority_or_else_of_the_lines_that_they_save() {
    for (line, figure) in [("check src", "priority"), ("run src --threshold 0.5 --grouping family", "lines_saved")] {
        let found = groups(&Sandbox::with_corpus(4, 150), line);
        let figures: Vec<u64> = found.iter().map(|group| group[figure].as_u64().unwrap()).collect();
        assert!(
            figures.len() > 5 && figures.is_sorted_by(|a, b| a >= b) && !figures.contains(&0),
            "{line}: {figures:?}"
        );
    }
}

#[test]
fn a_copy_that_kept_its_words_comes_before_a_longer_one_that_did_not() {
    let sandbox = Sandbox::new();
    let steps = |stem: &str, count: usize| -> String {
        (0..count).map(|line| format!("if ({stem}{line}[at]) sum += weigh{line}(at);\n")).collect()
    };
    let kept = format!("void kept() {{\n{}}}\n", steps("is", 20).replace("weigh", "count").replace("+=", "-="));
    let changed = |stem| format!("void changed() {{\n{}}}\n", steps(stem, 30));
    sandbox.write("a.c", kept.repeat(2) + &changed("has") + &changed("had"));
    let found = groups(&sandbox, "check --granularity function");
    assert_eq!(found.iter().map(|group| &group["blocks"][0]["name"]).collect::<Vec<_>>(), ["kept", "changed"]);
}

#[test]
fn lines_that_stand_all_over_the_code_save_less() {
    let saved = |others: usize| {
        let sandbox = Sandbox::new();
        let steps: Vec<String> = (0..20).map(|line| format!("if (is{line}[at]) sum += weigh{line}(at);\n")).collect();
        sandbox.write("a.c", format!("void copied() {{\n{}}}\n", steps.concat()).repeat(2));
        // These have half of its lines, each in a function that is too small to be compared.
        let small: String = steps[..10].iter().map(|step| format!("void small() {{\n{step}}}\n")).collect();
        sandbox.write("b.c", format!("void copied() {{\n{}}}\n{}", steps.concat(), small.repeat(others)));
        groups(&sandbox, "check --granularity function")[0]["lines_saved"].as_u64().unwrap()
    };
    assert!(2 * saved(10) < saved(0) && saved(2) == saved(0), "{:?}", [0, 2, 10].map(saved));
}

#[test]
fn of_many_families_the_small_ones_are_counted_and_not_listed() {
    let sandbox = Sandbox::new();
    for family in 0..12 {
        let lines = if family < 5 { 30 } else { 3 };
        let body: String =
            (0..lines).map(|line| format!("sum{family} += step{family}x{line}(own{family}, {line});\n")).collect();
        let text = format!("void part{family}() {{\n{body}}}\n");
        sandbox.write(format!("f{family}.c"), text.repeat(2));
    }
    let summary = sandbox.ok("check");
    assert!(
        summary.contains("\n5. 2 ") && summary.contains("7 more that are less likely to be worth merging"),
        "{summary}"
    );
    assert!(sandbox.ok("check --top all").contains("\n12. 2 "));
    assert_eq!(groups(&sandbox, "check").len(), 12);
}

#[test]
fn a_family_says_what_differs() {
    let original = method("a");
    for (copy, expected) in [
        (original.replace(" + ", "\n+ "), "They differ only in layout and comments"),
        (original.replace("aSum", "all"), "They differ only in names: aSum → all"),
        (original.replace("= 0;", "= 1;"), "They differ only in literals: 0 → 1"),
        (original.replace("return", "wait();\nreturn"), "They differ in 1 statement"),
        (
            original.replace("return", "wait();\nstop();\nreturn").replace("aAt", "at"),
            "They differ in 2 statements, and in names: aAt → at",
        ),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("A.java", format!("class A {{\n{original}{copy}}}\n"));
        let summary = sandbox.ok("check");
        assert!(summary.lines().any(|line| line.trim() == expected), "{summary}");
    }
}

#[test]
fn a_result_is_reached_from_a_subfolder_and_a_format_from_an_extension() {
    let sandbox = Sandbox::new();
    ["A.java", "sub/B.java"].iter().for_each(|path| sandbox.write(path, class(&["a"])));
    assert!(sandbox.ok("check").contains("  A.java:2\n"));
    for line in ["report", "search B.java:3", "diff B.java:2 ../A.java:2"] {
        let output = sandbox.command(line).current_dir(sandbox.path("sub")).output().unwrap();
        let shown = String::from_utf8(output.stdout).unwrap();
        assert!(
            shown.contains(" ../A.java:2") && shown.contains("B.java:2") && !shown.contains("sub/"),
            "{line}: {shown}"
        );
    }
    for (file, start) in [("a.HTML", "<!doctype"), ("a.csv", "path_a"), ("a.txt", "1. 2"), ("b.csv -f markdown", "## ")]
    {
        sandbox.ok(&format!("check -o {file}"));
        assert!(std::fs::read_to_string(sandbox.path(file.split(' ').next().unwrap())).unwrap().starts_with(start));
    }
}
