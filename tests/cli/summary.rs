//! The summary is counted on classes of equal blocks, and must say what the listed pairs say.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;

use crate::support::{Sandbox, class, method, rows};

type Span = (String, u64, u64);

/// Synthetic Java from very few statements, so that blocks have many copies of every type, also inside each other.
pub fn write_repetitive_corpus(sandbox: &Sandbox, seed: u64) {
    fn body(random: &mut fastrand::Rng, depth: u32) -> String {
        let statement = |_| match random.u32(..if depth < 3 { 9 } else { 5 }) {
            0 | 1 => "a = b + c;\n".to_owned(),
            2 => "b = c + a;\n".to_owned(),
            3 => "a = b - c;\n".to_owned(),
            4 => "d(a, b);\n".to_owned(),
            5 => format!("class L {{\nvoid f() {{\n{}}}\n}}\n", body(random, depth + 1)),
            6 => format!("{{\n{}}}\n", body(random, depth + 1)),
            _ => format!("if (a)\n{{\n{}}}\n", body(random, depth + 1)),
        };
        (0..1 + depth as usize % 2).map(statement).collect()
    }
    let random = &mut fastrand::Rng::with_seed(seed);
    for file in 0..12 {
        let methods: String = (0..4).map(|_| format!("void f() {{\n{}}}\n", body(random, 0))).collect();
        sandbox.write(format!("src/p{}/F{file:02}.java", file % 3), format!("class F {{\n{methods}}}\n"));
    }
}

fn span(fields: &[String]) -> Span {
    (fields[0].clone(), fields[1].parse().unwrap(), fields[2].parse().unwrap())
}

pub fn lines<'a>(spans: impl IntoIterator<Item = &'a Span>) -> u64 {
    let lines = spans.into_iter().flat_map(|(path, start, end)| (*start..=*end).map(move |line| (path, line)));
    lines.collect::<BTreeSet<_>>().len() as u64
}

/// Checks the totals and groups of a command's JSON against its CSV, and gives the CSV's rows.
fn check_summary(sandbox: &Sandbox, line: &str, is_counted: impl Fn(&str) -> bool) -> Vec<Vec<String>> {
    let pairs = rows(&sandbox.ok(&format!("{line} -f csv")));
    let json: Value = serde_json::from_str(&sandbox.ok(&format!("{line} -f json"))).unwrap();
    assert_eq!(json["pairs"].as_array().unwrap().len(), pairs.len());
    assert_eq!(json["summary"]["pairs"], pairs.len(), "{line}");
    for clone_type in ["1", "2", "3"] {
        assert_eq!(
            json["summary"]["pairs_by_type"][clone_type],
            pairs.iter().filter(|row| row[7] == clone_type).count()
        );
    }

    let mut components: Vec<(BTreeSet<Span>, Vec<f64>)> = Vec::new();
    for row in &pairs {
        let (mut blocks, mut similarities) = (BTreeSet::from([span(row), span(&row[3..])]), vec![]);
        let touched: Vec<_> =
            components.extract_if(.., |(others, _)| blocks.iter().any(|b| others.contains(b))).collect();
        for (mut others, mut more) in touched {
            blocks.append(&mut others);
            similarities.append(&mut more);
        }
        similarities.push(row[6].parse().unwrap());
        components.push((blocks, similarities));
    }
    let figures = |(blocks, similarities): &(BTreeSet<Span>, Vec<f64>)| {
        let saved = lines(blocks) - blocks.iter().map(|block| lines([block])).max().unwrap();
        let [least, greatest] = [f64::min, f64::max].map(|pick| similarities.iter().copied().reduce(pick).unwrap());
        (blocks.clone(), (saved, similarities.len() as u64, least, greatest))
    };
    let groups = json["groups"].as_array().unwrap();
    let reported = |group: &Value| {
        let number = |value: &Value| value.as_u64().unwrap();
        let span = |block: &Value| {
            (block["path"].as_str().unwrap().to_owned(), number(&block["start"]), number(&block["end"]))
        };
        let [least, greatest] = ["min_similarity", "max_similarity"].map(|name| group[name].as_f64().unwrap());
        let blocks: BTreeSet<Span> = group["blocks"].as_array().unwrap().iter().map(span).collect();
        (blocks, (number(&group["lines_saved"]), number(&group["pairs"]), least, greatest))
    };
    let expected: BTreeMap<_, _> = components.iter().map(figures).collect();
    assert_eq!(groups.iter().map(reported).collect::<BTreeMap<_, _>>(), expected, "{line}");
    assert!(groups.iter().map(|group| group["lines_saved"].as_u64()).rev().is_sorted());

    let all_blocks: Vec<Span> =
        rows(&sandbox.ok("inspect .cognate/tokens --blocks")).iter().map(|row| span(row)).collect();
    let counted = |block: &&Span| is_counted(&block.0);
    assert_eq!(json["summary"]["cloned_lines"], lines(expected.keys().flatten().filter(counted)));
    assert_eq!(json["summary"]["lines"], lines(all_blocks.iter().filter(counted)));
    pairs
}

fn choose<T: Clone + std::fmt::Debug>(options: &'static [T]) -> impl Strategy<Value = T> {
    proptest::sample::select(options)
}

proptest! {
    #![proptest_config(Config {
        cases: 32, rng_seed: RngSeed::Fixed(6), failure_persistence: None, max_shrink_iters: 0, ..Config::default()
    })]

    #[test]
    fn filters_select_rows_and_the_summary_counts_them(
        seed: u64,
        granularity in choose(&["function", "block", "block", "block --nested"]),
        threshold in choose(&["0.6", "0.8", "1"]),
        types in choose(&["1,2,3", "1,2,3", "1", "2", "3", "1,3"]),
        scope in choose(&["all", "intra", "inter"]),
        (path, skipped) in choose(&[("src", "none"), ("p0", "none"), ("src", "p1"), ("p2", "F02")]),
        min_lines in choose(&[0, 0, 4]),
    ) {
        let sandbox = Sandbox::new();
        write_repetitive_corpus(&sandbox, seed);
        let run = format!("run src --projects --min-tokens 0 --granularity {granularity}");
        let fresh = rows(&sandbox.ok(&format!("{run} -t {threshold} --min-lines {min_lines} -f csv --work fresh")));
        check_summary(&sandbox, &format!("{run} -t 0.6 --min-lines 0"), |_| true);

        let nested = granularity.split_once(' ').map_or("", |(_, flag)| flag);
        let report = format!(
            "report -t {threshold} --min-lines {min_lines} --type {types} --scope {scope} --path {path} \
             --skip-path {skipped}* {nested}"
        );
        let filtered = check_summary(&sandbox, &report, |file| file.contains(path) && !file.contains(skipped));
        let passes = |row: &Vec<String>| {
            let sides = [&row[0], &row[3]];
            types.contains(&row[7])
                && (scope == "all" || (row[0][..6] == row[3][..6]) == (scope == "intra"))
                && sides.iter().any(|side| side.contains(path))
                && !sides.iter().any(|side| side.contains(skipped))
        };
        assert_eq!(filtered, fresh.into_iter().filter(passes).collect::<Vec<_>>());
        let everything = rows(&sandbox.ok(&format!("{report} --sample 1000000 -f csv")));
        assert!(everything.iter().map(|row| &row[..10]).eq(filtered.iter().map(Vec::as_slice)));
    }
}

#[test]
fn two_corpora_that_share_files_are_counted_as_listed() {
    let sandbox = Sandbox::new();
    write_repetitive_corpus(&sandbox, 1);
    for granularity in ["function", "block"] {
        let line = format!("run src/p0 --against src --min-lines 0 --min-tokens 0 --granularity {granularity}");
        let pairs = rows(&sandbox.ok(&format!("{line} -f csv")));
        let json: Value = serde_json::from_str(&sandbox.ok(&format!("{line} -f json"))).unwrap();
        assert!(pairs.len() > 50);
        assert_eq!(json["summary"]["pairs"], pairs.len());
        let cloned: Vec<Span> = pairs.iter().map(|row| span(row)).collect();
        assert_eq!(json["summary"]["cloned_lines"], lines(&cloned));
    }
}

#[test]
fn a_hundred_thousand_copies_are_one_group() {
    let sandbox = Sandbox::new();
    for project in 0..10 {
        sandbox.write(
            format!("src/p{project}/A.java"),
            format!("class A {{\n{}}}\n", "void f() {\n{\ng();\n}\n}\n".repeat(10_000)),
        );
    }
    let run = "run src --projects --min-lines 0 --min-tokens 0";
    let text = sandbox.ok(run);
    assert!(text.contains("4,999,950,000 pairs in 1 group") && text.contains("and 99,996 more in 10 files"), "{text}");
    assert!(text.lines().count() < 20);
    assert!(sandbox.ok("report --scope inter --path p3").contains("900,000,000 pairs in 1 group"));
    assert_eq!(rows(&sandbox.ok("report --sample 3 -f csv")).len(), 3);
    assert!(sandbox.ok(&format!("{run} --granularity block")).contains("4,999,950,000 pairs in 1 group"));
}

#[test]
fn the_summary_ranks_groups_and_says_what_was_compared() {
    let sandbox = Sandbox::new();
    sandbox.write("src/A.java", class(&["a", "b", "c"]));
    let text = sandbox.ok("run src");
    assert!(
        text.starts_with(
            "No clones found at threshold 0.7\nCompared 3 of 3 functions (6+ lines, 50+ tokens) in 1 file; "
        )
    );

    sandbox.write("src/B.java", class(&["a", "b"]));
    sandbox.write("src/C.java", format!("class C {{\n{}}}", method("b").replace("bLimit", "cap")));
    sandbox.write("src/Binary.java", b"\0\0\0\x01\x02\x03\0\xff\xfe\0\0\0");
    let text = sandbox.ok("run src");
    let expected = "\
1. 3 functions, 16 lines to save, 93–100% similar, types 1 and 2
   100%  type 1  8 lines  bTotal  src/A.java:10
   100%  type 1  8 lines  bTotal  src/B.java:10
    93%  type 2  8 lines  bTotal  src/C.java:2

2. 2 functions, 8 lines to save, 100% similar, type 1
   100%  type 1  8 lines  aTotal  src/A.java:2
   100%  type 1  8 lines  aTotal  src/B.java:2

See the code: --group N, or --format html -o clones.html

4 pairs in 2 groups at threshold 0.7: 2 of type 1, 2 of type 2, 0 of type 3
83.3% cloned: 40 of 48 lines in functions; merging would save up to 24
Compared 6 of 6 functions (6+ lines, 50+ tokens) in 3 files; 1 file skipped";
    assert_eq!(text.rsplit_once(';').unwrap().0, expected);
    assert!(sandbox.ok("report --top 1").contains("src/C.java:2\n\n1 more: --top"));
    assert_eq!(rows(&sandbox.ok("report --group 2 -f csv")).len(), 1);
    sandbox.fails("report --group 3", &["no group 3", "2 groups"]);
    sandbox.fails("report -t 0.6", &["at 0.7 and above"]);
    sandbox.fails("report --min-lines 2", &["under 6 lines"]);
    assert!(sandbox.both("report --path absent").1.contains("leave no file"));
}

#[test]
fn a_sweep_gives_what_each_threshold_gives_alone() {
    let sandbox = Sandbox::with_corpus(3, 90);
    let run = "run src --min-lines 0 --min-tokens 0";
    let together = rows(&sandbox.ok(&format!("{run} -t 0.9,0.5,0.7 -f csv")));
    let table = sandbox.ok("report -t 0.5,0.7,0.9");
    let documents: Value = serde_json::from_str(&sandbox.ok("report -t 0.5,0.7,0.9 -f json")).unwrap();
    sandbox.ok("report -t 0.5,0.7,0.9 -f csv -o pairs.csv");
    sandbox.ok("report -t 0.5,0.7,0.9 -f csv -o at-{threshold}/pairs");
    for (index, threshold) in ["0.5", "0.7", "0.9"].into_iter().enumerate() {
        let alone = sandbox.ok(&format!("{run} -t {threshold} -f csv"));
        for file in [format!("pairs-{threshold}.csv"), format!("at-{threshold}/pairs")] {
            assert_eq!(std::fs::read_to_string(sandbox.path(file)).unwrap(), alone);
        }
        let alone = rows(&alone);
        assert!(together.iter().filter(|row| row[10] == threshold).map(|row| &row[..10]).eq(&alone));
        assert_eq!(documents[index]["summary"]["pairs"], alone.len());
        let row = [threshold.to_owned(), alone.len().to_string()];
        assert!(table.replace(',', "").lines().any(|line| line.split_whitespace().take(2).eq(&row)), "{table}");
    }
    sandbox.fails("run src -t 0.7,0.8 -f sourcerercc --work unused", &["one threshold", "-o FILE"]);
    assert!(!sandbox.path("unused").exists());
}

#[test]
fn a_sample_depends_on_its_seed_alone() {
    let sandbox = Sandbox::with_corpus(4, 90);
    let run = "run src --min-lines 0 --min-tokens 0 -f csv";
    let (all, sample) = (rows(&sandbox.ok(run)), sandbox.ok(&format!("{run} --sample 20 --seed 5")));
    assert_eq!(sample, sandbox.ok(&format!("{run} --sample 20 --seed 5 --work other --shards 3 --part-size 2K")));
    assert_ne!(sample, sandbox.ok(&format!("{run} --sample 20 --seed 6")));
    let sample = rows(&sample);
    assert_eq!(sample.iter().collect::<BTreeSet<_>>().len(), 20);
    for row in &sample {
        assert!(all.contains(&row[..10].to_vec()));
        let (path, start, end) = span(&row[3..]);
        let source = std::fs::read_to_string(sandbox.path(path)).unwrap();
        assert!(row[11].lines().eq(source.lines().take(end as usize).skip(start as usize - 1)));
    }
}

#[test]
fn a_line_inside_two_cloned_blocks_is_saved_once() {
    let sandbox = Sandbox::new();
    let inner = crate::support::method("a") + &crate::support::method("b");
    let code = format!("class A {{\nvoid outer() {{ class Inner {{\n{inner}}} }}\n}}\n");
    ["A", "B", "C"].iter().for_each(|name| sandbox.write(format!("src/{name}.java"), &code));
    let report: serde_json::Value = serde_json::from_str(&sandbox.ok("run src -f json")).unwrap();
    let totals = ["groups", "cloned_lines", "lines_saved"].map(|name| report["summary"][name].as_u64().unwrap());
    assert_eq!(totals, [3, 3 * 18, 2 * 18]);
}
