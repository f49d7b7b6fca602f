//! `make clones`, with the repository's own Makefile and this build's binary.
#![cfg(unix)]

use std::fs;
use std::process::{Command, Output};

use crate::support::corpus::Corpus;
use crate::support::{Sandbox, class, rows};

const ALL: [&str; 7] = ["tokenize", "rank", "index", "query", "verify", "report", "report"];

/// A sandbox with a copy of the files that Make reads, and a synthetic corpus.
fn checkout() -> Sandbox {
    let sandbox = Sandbox::with_corpus(1, 60);
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let files = ["stages", "configs"].into_iter().flat_map(|folder| fs::read_dir(root.join(folder)).unwrap());
    for path in files.map(|entry| entry.unwrap().path()).chain([root.join("Makefile")]) {
        sandbox.write(path.strip_prefix(root).unwrap(), fs::read(&path).unwrap());
    }
    sandbox
}

fn make(sandbox: &Sandbox, arguments: &[&str]) -> Output {
    let mut make = Command::new("make");
    make.current_dir(sandbox.path("")).env_remove("MAKEFLAGS").env_remove("MAKELEVEL");
    make.env("COGNATE", assert_cmd::cargo::cargo_bin!("cognate"));
    make.args(["-j", "clones", "SRC=src", "THRESHOLDS=0.7 0.8", "SHARDS=2", "TOKENIZE_FLAGS=--part-size 8K"]);
    make.args(arguments).output().expect("these tests need GNU Make")
}

/// The subcommand of each line that Make shows.
#[track_caller]
fn commands(sandbox: &Sandbox, arguments: &[&str]) -> Vec<String> {
    let Output { status, stdout, stderr } = make(sandbox, arguments);
    assert!(status.success(), "{}", String::from_utf8_lossy(&stderr));
    let shown = String::from_utf8_lossy(&stdout);
    let names = shown.lines().filter_map(|line| line.split_once(".toml' ")?.1.split(' ').next());
    names.filter(|name| ALL.contains(name)).map(str::to_owned).collect()
}

/// Checks that Make runs these stages and reports, and that after it nothing is left to do.
#[track_caller]
fn assert_runs(sandbox: &Sandbox, arguments: &[&str], expected: &[&str]) {
    let question = || make(sandbox, &[arguments, &["-q"]].concat()).status.code();
    assert_eq!(question(), Some((!expected.is_empty()).into()));
    let mut ran = commands(sandbox, arguments);
    ran.dedup_by(|a, b| a == b && a != "report");
    assert_eq!(ran, expected);
    assert_eq!(question(), Some(0));
}

#[track_caller]
fn assert_reports_are_right(sandbox: &Sandbox, options: &str) {
    for threshold in ["0.7", "0.8"] {
        let expected = sandbox.ok(&format!("run src -f csv -t {threshold} {options}"));
        assert!(rows(&expected).len() > 5);
        assert_eq!(fs::read_to_string(sandbox.path(format!("work/report-{threshold}.csv"))).unwrap(), expected);
    }
}

#[test]
fn make_reports_what_run_does_and_a_second_call_does_nothing() {
    let sandbox = checkout();
    assert_eq!(commands(&sandbox, &["-n", "SHARDS=1"]), ALL);
    assert!(!sandbox.path("work/tokens").exists());
    assert_runs(&sandbox, &["SHARDS=4"], &ALL);
    assert_reports_are_right(&sandbox, "");
    assert_runs(&sandbox, &["SHARDS=4"], &[]);

    assert_runs(&sandbox, &["SHARDS=4", "WORK=other", "-j1", "THREADS=1", "MEMORY=64M"], &ALL);
    assert!(sandbox.files("work", ".parquet").len() > 20);
    assert!(sandbox.files("work", ".parquet") == sandbox.files("other", ".parquet"));
}

#[test]
fn a_changed_added_or_deleted_source_is_noticed() {
    let sandbox = checkout();
    commands(&sandbox, &[]);
    let changes: [&dyn Fn(); 3] = [
        &|| sandbox.write("src/p1/F0001.java", class(&["a", "a"])),
        &|| sandbox.write("src/New.java", class(&["a"])),
        &|| fs::remove_file(sandbox.path("src/p1/F0001.java")).unwrap(),
    ];
    for change in changes {
        change();
        assert_runs(&sandbox, &[], &ALL);
        assert!(sandbox.count("work/tokens", "parts_reused") > 0);
        assert_reports_are_right(&sandbox, "");
    }
    sandbox.write("src/New.java", class(&["a"]));
    assert_eq!(commands(&sandbox, &[]).iter().filter(|name| !["tokenize", "report"].contains(&&name[..])).count(), 0);
}

#[test]
fn a_changed_parameter_redoes_only_what_depends_on_it() {
    let sandbox = checkout();
    commands(&sandbox, &[]);
    assert_runs(&sandbox, &["THRESHOLDS=0.7 0.8 0.9"], &["report"]);
    assert_runs(&sandbox, &["THRESHOLDS=0.6 0.7"], &ALL[2..]);
    assert_runs(&sandbox, &["MIN_TOKENS=5"], &ALL[1..]);
    assert_reports_are_right(&sandbox, "--min-tokens 5");
    assert_runs(&sandbox, &["MIN_LINES=9"], &ALL[1..]);
    assert_runs(&sandbox, &["MIN_LINES=9", "MEASURE=jaccard"], &ALL[2..]);
    sandbox.write("configs/default.toml", "min-lines = 9\nmeasure = 'cosine'\n");
    assert_runs(&sandbox, &[], &ALL[2..]);
    assert_reports_are_right(&sandbox, "--min-lines 9 --measure cosine");
    assert_runs(&sandbox, &["CONFIG=configs/paper.toml"], &ALL[1..]);
    assert_runs(&sandbox, &["CONFIG=configs/paper.toml", "THRESHOLDS="], &["report"]);
    assert_runs(&sandbox, &["CONFIG=configs/paper.toml", "SHARDS=3"], &ALL);
    assert_reports_are_right(&sandbox, "");
}

#[test]
fn what_was_deleted_or_damaged_is_made_again_and_no_more() {
    let sandbox = checkout();
    commands(&sandbox, &[]);
    fs::remove_dir_all(sandbox.path("work/ranks")).unwrap();
    assert_runs(&sandbox, &[], &["rank"]);
    fs::remove_file(sandbox.path("work/report-0.8.csv")).unwrap();
    assert_runs(&sandbox, &[], &["report"]);
    let (part, bytes) = sandbox.files("work/index", ".parquet").pop_first().unwrap();
    sandbox.write(sandbox.path("work/index").join(part), &bytes[..bytes.len() / 2]);
    assert_eq!(commands(&sandbox, &[]), ["index"]);
    assert_reports_are_right(&sandbox, "");
}

#[test]
fn paths_stay_text() {
    let sandbox = checkout();
    let odd = "-a b'c\"d $(shell touch injected) `touch injected`; #%,:*";
    Corpus::generate(2, 30, odd).write(&sandbox);
    assert_runs(&sandbox, &[&format!("SRC={odd}"), &format!("WORK={odd}.work")], &ALL);
    let report = fs::read_to_string(sandbox.path(format!("{odd}.work/report-0.7.csv"))).unwrap();
    assert!(rows(&report)[0][0].starts_with(&format!("./{odd}/")));
    assert!(!sandbox.path("injected").exists());
}

#[test]
fn a_failure_says_why_and_does_not_pass_the_second_time() {
    let sandbox = checkout();
    sandbox.write("src/Binary.java", [0; 9]);
    for (argument, expected) in [
        ("SRC=", "no sources given"),
        ("SHARDS=0", "SHARDS=0"),
        ("SHARDS=two", "SHARDS=two"),
        ("CONFIG=absent.toml", "absent.toml"),
        ("THRESHOLDS=70", "write 70% as 0.7"),
        ("TOKENIZE_FLAGS=--strict", "--strict: src/Binary.java"),
        ("TOKENIZE_FLAGS=--strict", "--strict: src/Binary.java"),
    ] {
        let Output { status, stderr, .. } = make(&sandbox, &[argument]);
        let message = String::from_utf8_lossy(&stderr);
        assert!(!status.success() && message.contains(expected), "{argument}: {message}");
    }
    assert!(sandbox.files("work", ".csv").is_empty());
}

#[test]
fn fragments_are_those_of_a_run() {
    let sandbox = checkout();
    commands(&sandbox, &["THRESHOLDS=0.7", "TOKENIZE_FLAGS=--part-size 8K --granularity fragment"]);
    let made = sandbox.files("work", ".csv").into_values().map(|bytes| String::from_utf8(bytes).unwrap());
    let expected = sandbox.ok("run src --granularity fragment -f csv");
    assert!(!rows(&expected).is_empty());
    assert_eq!(made.collect::<Vec<_>>(), [expected]);
}
