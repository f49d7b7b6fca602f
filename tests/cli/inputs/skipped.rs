//! Nothing is skipped in silence.

use super::{pack, pairs, problems};
use crate::support::{Sandbox, class, rows};

fn with_one_pair() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("src/Good.java", class(&["a", "a"]));
    sandbox
}

#[test]
fn each_kind_of_bad_file_is_recorded_warned_of_and_refused_by_strict() {
    let mut stray = format!("// éééééé\n{}", class(&["b"])).into_bytes();
    stray.extend(b"// \xff\n");
    let bad: [(&str, Vec<u8>, &str); 6] = [
        ("Binary.java", b"\xca\xfe\xba\xbe\0\0\0\x3d".to_vec(), "binary"),
        ("Large.java", "// filler\n".repeat(2000).into(), "too-large"),
        ("Stray.java", stray, "partial"),
        ("bundle.js", "f(1);".repeat(1000).into(), "minified"),
        ("open.c", b"int f(void) { return 1; }\n/* never closed\n".to_vec(), "partial"),
        ("syntax.py", b"def f(:\n    return )\n".to_vec(), "partial"),
    ];
    let (together, options) = (with_one_pair(), "src --max-file-size 16K");
    let clean = pairs(&together, &format!("{options} --strict"));
    for (name, bytes, _) in &bad {
        let alone = with_one_pair();
        [&alone, &together].iter().for_each(|sandbox| sandbox.write(format!("src/{name}"), bytes));
        alone.fails(&format!("run {options} --strict"), &["--strict", name]);
    }
    // The second run finds its tokens current, and must say as much as the first.
    for _ in 0..2 {
        let (report, warnings) = together.both(&format!("run {options} -f csv --quiet --part-size 4K --shards 2"));
        assert_eq!(rows(&report), clean);
        bad.iter().for_each(|(name, ..)| assert!(warnings.contains(&format!("warning: src/{name} was")), "{warnings}"));
    }
    assert_eq!(problems(&together), bad.map(|(name, _, reason)| format!("src/{name} {reason}")));
    assert_eq!(["files_skipped", "files_partial"].map(|name| together.count(".cognate/tokens", name)), [3, 3]);
    let summary = together.ok("report");
    assert!(summary.contains("3 files skipped"), "{summary}");
    together.fails(&format!("run {options} --part-size 4K --strict"), &["--strict", "5 more"]);
}

#[cfg(unix)]
#[test]
fn an_unreadable_or_unknown_file_is_recorded() {
    let sandbox = with_one_pair();
    // Unlike a missing permission, a link to itself also stops root.
    std::os::unix::fs::symlink("Loop.java", sandbox.path("Loop.java")).unwrap();
    sandbox.write("notes.txt", "text");
    assert_eq!(pairs(&sandbox, "src Loop.java notes.txt").len(), 1);
    assert_eq!(problems(&sandbox), ["Loop.java unreadable", "notes.txt unsupported"]);
}

#[test]
fn each_limit_names_its_flag_and_raising_it_reads_the_file() {
    let nested = format!("void f(void) {{\n{}{}}}\n", "if (x) {\n".repeat(300), "}\n".repeat(300));
    for (name, text, flag, low, high) in [
        ("Large.java", class(&["b"; 9]), "--max-file-size", "1K", "1M"),
        ("Wide.java", class(&["b"]).replace('\n', " "), "--max-line-length", "100", "1000"),
        ("deep.c", nested, "--max-depth", "100", "400"),
    ] {
        let sandbox = with_one_pair();
        sandbox.write(format!("src/{name}"), text);
        let line = "tokenize src -o tokens --granularity block --strict";
        sandbox.fails(&format!("{line} {flag} {low}"), &[name, flag]);
        sandbox.ok(&format!("{line} {flag} {high}"));
    }
}

#[test]
fn a_time_limit_on_parsing_is_accepted_and_costs_no_file() {
    let sandbox = with_one_pair();
    sandbox.write("src/long.py", "def f(x):\n    return x + 1\n".repeat(2000));
    assert_eq!(pairs(&sandbox, "src --strict --max-parse-seconds 0").len(), 1);
}

#[test]
fn an_archive_that_expands_too_far_names_its_flag() {
    let sandbox = with_one_pair();
    sandbox.write("padded/Blank.java", "\n".repeat(1 << 20));
    for archive in ["x.zip", "x.tar.gz", "x.tar.xz", "x.tar.zst"] {
        pack(&sandbox, "padded", archive);
        sandbox.fails(&format!("run src {archive} --strict --max-expansion 10"), &[archive, "--max-expansion"]);
        assert_eq!(pairs(&sandbox, &format!("src {archive} --strict")).len(), 1);
    }
}

#[test]
fn a_corpus_of_nothing_but_skipped_files_is_an_error_in_any_number_of_shards() {
    let sandbox = Sandbox::new();
    sandbox.write("src/Binary.java", [0; 9]);
    for shards in [1, 3] {
        for _ in 0..2 {
            sandbox.fails(&format!("run src --shards {shards} --work w{shards}"), &["no source file", "Binary.java"]);
        }
    }
}
