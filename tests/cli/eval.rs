//! `eval recall` and `eval mutation`, on synthetic code.

use crate::support::{Sandbox, class};

const HEADER: &str = "path_a,start_a,end_a,path_b,start_b,end_b,category\n";

/// The rows of the tables in an output, with single spaces between the cells.
fn table_rows(output: &str) -> Vec<String> {
    let rows = output.lines().filter(|line| line.starts_with("| ") && !line.starts_with("| --"));
    rows.map(|row| row.split([' ', '|']).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")).collect()
}

/// Methods of 8 lines from line 2. Those with one stem are clones, and no others.
fn two_projects() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("code/one/A.java", class(&["apple", "pear"]));
    sandbox.write("code/one/B.java", class(&["apple"]));
    sandbox.write("code/two/B.java", class(&["plum", "pear"]));
    sandbox.ok("run code --projects -f csv");
    sandbox
}

#[test]
fn recall_is_counted_by_category_and_project() {
    let sandbox = two_projects();
    let pairs = "one/A.java,2,9,two/B.java,2,9,non-clone
        one/B.java,2,9,A.java,2,9,T1
        code/two/B.java,10,17,/elsewhere/code/one/A.java,10,17,T1
        one/A.java,2,12,one/B.java,2,9,ST3
        one/A.java,2,13,one/B.java,2,9,ST3
        one/A.java,2,9,Gone.java,2,9,ST3";
    sandbox.write("reference.csv", format!("{HEADER}{pairs}"));
    let (output, log) = sandbox.both("eval recall .cognate/clones reference.csv");
    // Eight lines are 70% of eleven, and not of twelve.
    let expected =
        ["T1 2 2 100.00 1 1 100.00 1 1 100.00", "ST3 3 1 33.33 2 1 50.00 0 0 -", "non-clone 1 0 0.00 0 0 - 1 0 0.00"];
    assert_eq!(table_rows(&output)[1..], expected);
    assert!(log.contains("Gone.java") && log.contains("count as missed"), "{log}");
}

#[test]
fn a_reference_that_does_not_fit_the_result_is_refused() {
    let sandbox = two_projects();
    for (pairs, expected) in [
        ("X.java,2,9,Y.java,2,9,T1", &["reference.csv", "X.java", "code/one/A.java"][..]),
        ("A.java,2,9,B.java,2,9,T1", &["code/one/B.java", "code/two/B.java", "more of its path"]),
        ("A.java,2,nine,B.java,2,9,T1", &["reference.csv", "line 2", "end_a"]),
    ] {
        sandbox.write("reference.csv", format!("{HEADER}{pairs}"));
        sandbox.fails("eval recall .cognate/clones reference.csv", expected);
    }
}

/// Twelve methods that are long enough to mutate.
fn long_methods() -> Sandbox {
    let sandbox = Sandbox::new();
    for file in 0..12 {
        let line = |line: usize| match line % 3 {
            0 => format!("        int part{line} = read{file}_{line}(input, {line});\n"),
            1 => format!("        log.note{file}(\"step {line}\");\n"),
            _ => format!("        total{file} += scale{line}(input) * weights[{line}];\n"),
        };
        let body: String = (0..18).map(line).collect();
        sandbox
            .write(format!("src/F{file}.java"), format!("class F {{\n    void run(int input) {{\n{body}    }}\n}}\n"));
    }
    sandbox
}

#[test]
fn every_operator_makes_its_mutants_and_both_modes_find_them() {
    let sandbox = long_methods();
    for mode in ["tokens", "shape"] {
        let rows = table_rows(&sandbox.ok(&format!("eval mutation src --mutants 15 --match {mode}")));
        assert_eq!(rows.len(), 19);
        assert!(rows[1..16].iter().all(|row| row.ends_with(" 15 15 100.00")), "{rows:?}");
        assert_eq!(rows[16..], ["1 all 90 90 100.00", "2 all 60 60 100.00", "3 all 75 75 100.00"]);
    }
    assert!(!sandbox.path(".cognate").exists());
}

#[test]
fn each_miss_is_listed_with_its_cause_and_a_seed_repeats() {
    let sandbox = long_methods();
    let run = |options: &str| sandbox.ok(&format!("eval mutation src --mutants 4 --threshold 1 {options}"));
    let output = run("--seed 1 --work work");
    let rows = table_rows(&output);
    assert_eq!(rows[16..19], ["1 all 24 24 100.00", "2 all 16 0 0.00", "3 all 20 0 0.00"]);
    assert_eq!(rows[20..].len(), 36);
    assert!(rows[20..].iter().all(|row| row.starts_with("src/F") && row.ends_with("are needed")), "{output}");
    assert_eq!(run("--seed 1 --work work"), output);
    assert_eq!(run("--seed 1 --threads 1 --part-size 8K"), output);
    assert_ne!(run("--seed 2"), output);
}

#[test]
fn mutation_needs_functions_that_are_long_enough() {
    let sandbox = two_projects();
    sandbox.fails("eval mutation code", &["no function of 15 to 200 lines"]);
    sandbox.fails("eval mutation code --granularity file", &["--granularity function"]);
}

/// Twelve methods whose lines are so long that an edit leaves a window of equal tokens, and unlike in their calls.
fn methods_with_long_lines() -> Sandbox {
    let sandbox = Sandbox::new();
    for file in 0..12 {
        let line = |line: usize| match line % 2 {
            0 => format!("        int part{line} = read{file}_{line}(input, first, second, third, weights[{line}]);\n"),
            _ => format!("        note{file}_{line}(\"step\", input, first + second, third);\n"),
        };
        let body: String = (0..18).map(line).collect();
        sandbox.write(format!("src/F{file}.java"), format!("class F {{\n    void run() {{\n{body}    }}\n}}\n"));
    }
    sandbox
}

#[test]
fn every_operator_pastes_its_runs_and_fragments_cover_them() {
    let sandbox = methods_with_long_lines();
    let output =
        sandbox.ok("eval mutation src --granularity fragment --mutants 8 --match shape --min-tokens 30 --work work");
    assert!(output.starts_with("Mutants of 8 runs."), "{output}");
    assert_eq!(table_rows(&output)[16..], ["1 all 48 48 100.00", "2 all 32 32 100.00", "3 all 40 40 100.00"]);
    let hosts = sandbox.files("work/mutants", ".java");
    assert_eq!(hosts.len(), 8);
    for host in hosts.into_values().map(|bytes| String::from_utf8(bytes).unwrap()) {
        let has_lines_of = |file: &usize| host.matches(&format!("note{file}_")).count() >= 15 * 3;
        assert_eq!((host.matches("void run()").count(), (0..12).filter(has_lines_of).count()), (15, 2), "{host}");
    }
}

#[test]
fn a_missed_paste_is_listed_with_the_step_that_lost_it() {
    let sandbox = methods_with_long_lines();
    let run = |options: &str| sandbox.ok(&format!("eval mutation src --granularity fragment --mutants 4 {options}"));
    // No run is twice as long as this window, so an edit near its middle leaves none.
    let output = run("--min-tokens 220");
    let rows = table_rows(&output);
    assert_eq!(rows[16], "1 all 24 24 100.00");
    assert!(
        rows[20..].iter().any(|row| row.contains("window: at most") && row.ends_with("220 are needed")),
        "{output}"
    );
    assert_eq!(run("--min-tokens 220 --threads 1 --part-size 8K"), output);
    let output = run("--threshold 1 --min-tokens 20");
    assert!(output.contains("growth: ") && !output.contains("bug"), "{output}");
    sandbox.fails("eval mutation src --granularity fragment --min-tokens 1000", &["a run of 8 to 30 lines"]);
    sandbox.fails("eval mutation src --granularity function,fragment", &["--granularity function or fragment"]);
}

#[test]
fn with_the_limits_of_check_more_edited_runs_are_found() {
    let sandbox = long_methods();
    let found = |options: &str| -> u32 {
        let line = format!("eval mutation src --mutants 10 --granularity fragment --match shape {options}");
        table_rows(&sandbox.ok(line.trim()))[18].split(' ').nth(3).unwrap().parse().unwrap()
    };
    assert!(found("--mergeable") > found(""));
}
