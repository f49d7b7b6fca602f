//! The pre-commit hook's command, and `--tracked`. `tests/system/gate.sh` runs the hook under pre-commit itself.

use std::collections::BTreeSet;
use std::process::Command;

use crate::support::{Sandbox, class, rows};

fn git(sandbox: &Sandbox, arguments: &[&str]) {
    let output = Command::new("git").current_dir(sandbox.path("")).args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

/// A repository in which these files are tracked, and some others are not. All are copies of each other.
fn repository(tracked: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    git(&sandbox, &["init", "--quiet"]);
    sandbox.write(".gitignore", "built/\n");
    sandbox.write("notes.txt", "no code");
    tracked.iter().for_each(|path| sandbox.write(path, class(&["a"])));
    git(&sandbox, &["add", "--force", "."]);
    for path in ["Scratch.java", "src/Scratch.java", "built/Output.java", "new/Scratch.java"] {
        sandbox.write(path, class(&["a"]));
    }
    sandbox
}

fn cloned_files(csv: &str) -> BTreeSet<String> {
    let paths = rows(csv).into_iter().flat_map(|row| [row[0].clone(), row[3].clone()]);
    paths.map(|path| path.trim_start_matches("./").to_owned()).collect()
}

fn set(paths: &[&str]) -> BTreeSet<String> {
    paths.iter().map(|&path| path.to_owned()).collect()
}

#[test]
fn each_hook_reads_exactly_the_tracked_files() {
    let tracked = ["src/A.java", "built/Forced.java", ".tools/B.java", "-it's \"größer\"\n[*].java"];
    let sandbox = repository(&tracked);
    let hooks = include_str!("../../.pre-commit-hooks.yaml");
    let entries: Vec<_> = hooks
        .lines()
        .filter_map(|line| line.strip_prefix("  entry: cognate "))
        .filter(|entry| entry.starts_with("run"))
        .collect();
    assert_eq!(entries.len(), 2);
    for entry in entries {
        assert_eq!(cloned_files(&sandbox.ok(&format!("{entry} --strict -f csv"))), set(&tracked));
    }
}

#[test]
fn tracked_files_are_found_from_any_folder_and_follow_the_index() {
    let sandbox = repository(&["src/A.java", "built/Forced.java"]);
    let from_src = || {
        let output = sandbox.command("run . ../built --tracked -f csv").current_dir(sandbox.path("src")).output();
        cloned_files(&String::from_utf8(output.unwrap().stdout).unwrap())
    };
    assert_eq!(from_src(), set(&["A.java", "../built/Forced.java"]));
    git(&sandbox, &["add", "src/Scratch.java"]);
    git(&sandbox, &["rm", "--quiet", "--cached", "built/Forced.java"]);
    assert_eq!(from_src(), set(&["A.java", "Scratch.java"]));
}

#[test]
fn tracked_files_can_still_be_left_out() {
    let sandbox = repository(&["A.java", "B.java", "vendor/C.java", "src/D.java"]);
    sandbox.write(".ignore", "vendor/\n");
    let run = |flags: &str| cloned_files(&sandbox.ok(&format!("run . --tracked --exclude src -f csv {flags}")));
    assert_eq!(run(""), set(&["A.java", "B.java"]));
    assert_eq!(run("--no-ignore"), set(&["A.java", "B.java", "vendor/C.java"]));
}

#[test]
fn tracked_needs_a_repository() {
    let sandbox = Sandbox::new();
    sandbox.write("A.java", class(&["a"]));
    sandbox.write(".git", "not a repository");
    sandbox.fails("run . --tracked", &["git cannot list the tracked files", "--tracked=false"]);
}
