//! Small synthetic inputs that stand for a great deal of work stay within `--memory`, or are refused.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::support::{Sandbox, method, nested};

/// One function around `count` near-equal ones.
fn wrapped(count: usize, file: &str) -> String {
    let inner = |number| method("a").replace("return aSum", &format!("return aSum + {file}{number}"));
    format!("class A {{ void outer() {{ class Inner {{\n{}}} }} }}\n", (0..count).map(inner).collect::<String>())
}

#[test]
#[cfg(target_os = "linux")]
fn the_pairs_within_one_outer_function_are_streamed() {
    let sandbox = Sandbox::new();
    ["x", "y"].iter().for_each(|file| sandbox.write(format!("src/{file}.java"), wrapped(600, file)));
    sandbox.ok("run src");
    let mut child = sandbox.command("report -f jsonl --memory 16M --threads 2").stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).split(b'\n');
    // The report now waits for this reader, with all that it has made ready.
    lines.next().unwrap().unwrap();
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")).unwrap();
    assert_eq!(1 + lines.count(), 1200 * 1199 / 2 + 1);
    assert!(child.wait().unwrap().success());
    // The pairs take 200 MB as text.
    assert!(peak.parse::<u64>().unwrap() < 140_000, "{peak} kB");
}

#[test]
fn pairs_that_wait_on_disk_come_out_the_same() {
    for configuration in ["", "granularity = 'block'", "granularity = 'block'\nnested = true"] {
        let sandbox = nested::sandbox(1, 100, configuration);
        ["x", "y"].iter().for_each(|file| sandbox.write(format!("src/{file}.java"), wrapped(110, file)));
        let in_memory = sandbox.ok("run src -f csv");
        assert!(in_memory.lines().count() > 500 && sandbox.ok("report -f csv --memory 1K") == in_memory);
    }
}

#[test]
fn deep_nesting_is_refused_with_the_limit_and_its_flags() {
    let sandbox = Sandbox::new();
    let level = "if (a) { b = c + d * e;\n";
    sandbox.write("c/deep.c", format!("void f() {{\n{}{}}}\n", level.repeat(240), "}".repeat(240)).repeat(12));
    let level = "class C { int m() { b = c + d * e;\n";
    sandbox.write("java/Deep.java", format!("{}{}", level.repeat(200), "} }\n".repeat(200)).repeat(12));
    sandbox.write("old/A.java", crate::support::class(&["a"]));
    for (line, file) in [
        ("c --granularity block", "c/deep.c:1"),
        ("java", "java/Deep.java:1"),
        ("java --against old", "java/Deep.java:1"),
    ] {
        sandbox.fails(&format!("run {line} --memory 64M"), &[file, "--memory 64.0 MiB", "--max-depth"]);
        sandbox.ok(&format!("run {line} --memory 64M --max-tokens 200"));
    }
}

#[test]
fn huge_counts_in_a_token_file_are_refused_before_they_are_spelled_out() {
    let sandbox = Sandbox::new();
    sandbox
        .write("blocks.file", (0..200).map(|id| format!("1,{id},9000000@#@t{id}@@::@@9000000\n")).collect::<String>());
    sandbox.fails("run blocks.file --from sourcerercc --memory 128M", &["blocks.file, line 1", "--memory 128.0 MiB"]);
}

#[test]
fn shapes_too_long_to_compare_in_linear_time_are_refused() {
    let sandbox = Sandbox::new();
    // The same numbers, but one table is much longer.
    let table = |rows: usize, first: &str| {
        format!("void f() {{ int t[] = {{{first},\n{}{first}}}; }}\n", "1, 2, 3,\n".repeat(rows))
    };
    sandbox.write("src/a.c", table(100_000, "1"));
    sandbox.write("src/b.c", table(200_000, "2"));
    let line = "run src --match shape --threshold 0.4";
    sandbox.fails(line, &["src/a.c:1", "src/b.c:1", "--max-tokens"]);
    assert!(sandbox.ok(&format!("{line} --max-tokens 1000000")).contains("No clones"));
}
