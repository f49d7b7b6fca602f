//! Kills, full disks and damage never make a partial dataset pass for a whole one.

use std::fs;
use std::process::{Command, Stdio};
use std::time::Instant;

use crate::support::{Sandbox, class};

#[test]
fn a_kill_at_any_moment_leaves_the_old_result_or_the_new() {
    let sandbox = Sandbox::with_corpus(1, 300);
    let options = ["", "--min-lines 20"];
    sandbox.ok("tokenize src -o tokens --part-size 8K");
    let describe = |ranks: &str| sandbox.ok(&format!("inspect {ranks} --check --json"));
    let started = Instant::now();
    let whole = [0, 1].map(|which| {
        sandbox.ok(&format!("rank tokens -o ranks {}", options[which]));
        describe("ranks")
    });
    // The time only spreads the kills over a run; no outcome depends on it.
    let span = started.elapsed() / 3;
    let mut held = 1;
    for step in 0..30 {
        let mut child = sandbox.command(&format!("rank tokens -o ranks {}", options[1 - held])).spawn().unwrap();
        std::thread::sleep(span * step / 20);
        child.kill().unwrap();
        child.wait().unwrap();
        held = whole.iter().position(|known| *known == describe("ranks")).expect("one of the two whole datasets");
    }
    sandbox.ok("rank tokens -o ranks");
    sandbox.ok("rank tokens -o fresh");
    assert!(sandbox.files("ranks", "").into_keys().eq(sandbox.files("fresh", "").into_keys()));
}

#[test]
fn a_run_that_is_killed_again_and_again_ends_with_the_right_answer() {
    let sandbox = Sandbox::with_corpus(2, 300);
    let line = "run src -f csv --shards 3 --part-size 8K";
    let started = Instant::now();
    let expected = sandbox.ok(&format!("{line} --work whole"));
    let span = started.elapsed();
    for step in 0..16 {
        let mut child = sandbox.command(line).stdout(Stdio::null()).spawn().unwrap();
        std::thread::sleep(span * step / 40);
        child.kill().unwrap();
        child.wait().unwrap();
        let report = sandbox.output("report .cognate/clones -f csv");
        assert!(report.status.code() == Some(2) || report.stdout == expected.as_bytes());
    }
    assert_eq!(sandbox.ok(line), expected);
    assert!(sandbox.files(".cognate", "").into_keys().eq(sandbox.files("whole", "").into_keys()));
}

/// Runs a command whose writes fail past a small size, as on a full disk.
fn with_little_space(sandbox: &Sandbox, line: &str) -> String {
    let script = format!("trap '' XFSZ; ulimit -f 4; exec \"$0\" {line}");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script]).arg(sandbox.command("").get_program()).current_dir(sandbox.path(""));
    let output = shell.output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn a_full_disk_keeps_the_last_good_dataset_and_report() {
    let sandbox = Sandbox::with_corpus(3, 300);
    sandbox.stages("w", [1; 5], [""; 5]);
    sandbox.ok("report w/clones -f csv -o pairs.csv");
    let before = fs::read_to_string(sandbox.path("pairs.csv")).unwrap();
    sandbox.write("src/New.java", class(&["a", "a"]));
    for line in ["tokenize src -o w/tokens", "index w/ranks -o w/index -t 0.5", "report w/clones -f csv -o pairs.csv"] {
        let message = with_little_space(&sandbox, line);
        assert!(message.contains("cannot write") && message.contains("free space"), "{message}");
    }
    sandbox.ok("inspect w/candidates --check");
    assert_eq!(sandbox.ok("report w/clones -f csv"), before);
    assert_eq!(fs::read_to_string(sandbox.path("pairs.csv")).unwrap(), before);
    sandbox.stages("w", [1; 5], [""; 5]);
    assert_eq!(sandbox.ok("report w/clones -f csv"), sandbox.ok("run src -f csv"));
}

#[test]
fn a_damaged_part_is_named_and_then_rebuilt() {
    let sandbox = Sandbox::with_corpus(4, 60);
    let expected = sandbox.ok("run src -f csv");
    let readers = [
        ("tokens/sequences", "rank .cognate/tokens -o out1"),
        ("ranks/elements", "index .cognate/ranks -o out2"),
        ("index/postings", "query .cognate/index -o out3"),
        ("candidates/candidates", "verify .cognate/candidates -o out4"),
        ("clones/pairs", "report .cognate/clones -f csv"),
    ];
    for (table, reader) in readers {
        let (name, bytes) = sandbox.files(&format!(".cognate/{table}"), ".parquet").pop_first().unwrap();
        let (name, dataset) = (name.to_str().unwrap(), table.split_once('/').unwrap().0);
        let path = sandbox.path(format!(".cognate/{table}/{name}"));
        let flipped = |at: usize| bytes.iter().enumerate().map(|(i, byte)| byte ^ u8::from(i == at)).collect();
        for damaged in
            [Some(bytes[..bytes.len() / 2].to_vec()), Some(flipped(30)), Some(flipped(bytes.len() - 20)), None]
        {
            damaged.map_or_else(|| fs::remove_file(&path), |bytes| fs::write(&path, bytes)).unwrap();
            sandbox.fails(reader, &[name, "again"]);
            sandbox.fails(&format!("inspect .cognate/{dataset} --check"), &[name]);
            let (report, warnings) = sandbox.both("run src -f csv");
            assert!(report == expected && warnings.contains(name), "{warnings}");
        }
    }
}

#[test]
fn a_manifest_that_lost_a_part_or_is_from_the_future_is_refused() {
    let sandbox = Sandbox::with_corpus(5, 60);
    sandbox.ok("tokenize src -o tokens --part-size 8K");
    let (name, bytes) = sandbox.files("tokens", ".json").pop_first().unwrap();
    let (path, text) = (format!("tokens/{}", name.display()), String::from_utf8(bytes).unwrap());
    let line = text.lines().find(|line| line.contains("\"table\":\"blocks\"")).unwrap();
    for damaged in [&text.replace(line, ""), &text[..text.len() / 2], ""] {
        sandbox.write(&path, damaged);
        sandbox.fails("rank tokens -o ranks", &[&path, "truncated or altered"]);
        sandbox.ok("tokenize src -o tokens --part-size 8K");
        sandbox.ok("inspect tokens --check");
    }
    sandbox.write(&path, text.replace("\"format_version\": 3", "\"format_version\": 99"));
    sandbox.fails("rank tokens -o ranks", &["format version 99", "upgrade"]);
    sandbox.fails("tokenize src -o tokens", &["format version 99"]);
}

#[test]
fn output_never_deletes_what_cognate_did_not_write() {
    let sandbox = Sandbox::with_corpus(6, 30);
    let sources = sandbox.files("src", "");
    sandbox.fails("tokenize src -o src", &["did not write", "new or empty folder"]);
    sandbox.fails("tokenize src -o src/p0/F0000.java", &["is a file"]);
    assert!(sandbox.files("src", "") == sources);

    sandbox.ok("tokenize src -o tokens");
    let mine = ["tokens/notes.txt", "tokens/manifest-old.json", "tokens/blocks/mine.parquet", "tokens/plots/a.svg"];
    mine.iter().for_each(|path| sandbox.write(path, "mine"));
    sandbox.ok("tokenize src -o tokens --granularity file");
    assert!(mine.iter().all(|path| sandbox.path(path).exists()));
    assert_eq!(sandbox.files("tokens/blocks", ".parquet").len(), 2);
}

#[test]
fn a_half_replaced_dataset_keeps_its_last_good_shards() {
    let sandbox = Sandbox::with_corpus(7, 30);
    sandbox.ok("tokenize src -o tokens");
    sandbox.ok("rank tokens -o ranks");
    let good = sandbox.files("ranks", ".parquet");
    sandbox.ok("rank tokens -o ranks --min-lines 20 --shard 0/2");
    sandbox.fails("index ranks -o index", &["missing shard 1/2"]);
    assert!(sandbox.stages_written("rank tokens -o ranks").is_empty());
    assert!(sandbox.files("ranks", ".parquet") == good);
    sandbox.ok("index ranks -o index");
}
