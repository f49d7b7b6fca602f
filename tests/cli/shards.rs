//! Shards, threads and memory change nothing in a result.

use crate::support::{Sandbox, rows};

const SMALL_PIECES: [&str; 5] = ["--part-size 16K", "", "--segment-tokens 500", "", ""];

#[test]
fn reports_are_identical_for_any_number_of_shards() {
    let sandbox = Sandbox::with_corpus(3, 400);
    let expected = sandbox.ok("run src -f csv");
    assert!(rows(&expected).len() > 500);
    for shards in [2, 7, 64] {
        let line = format!("run src -f csv --shards {shards} --work w{shards} --part-size 8K --segment-tokens 500");
        assert_eq!(sandbox.ok(&line), expected, "{shards} shards");
    }
    sandbox.stages("mixed", [3, 5, 2, 7, 4], SMALL_PIECES);
    assert_eq!(sandbox.ok("report mixed/clones -f csv"), expected);
}

#[test]
fn threads_and_memory_change_no_byte_of_any_part() {
    let sandbox = Sandbox::with_corpus(4, 300);
    for mode in ["tokens", "shape"] {
        let parts = |resources: &str| {
            let work = format!("w{mode}{}", resources.replace(' ', ""));
            sandbox.ok(&format!("run src --match {mode} --work {work} --part-size 16K --shards 2 {resources}"));
            sandbox.files(&work, ".parquet")
        };
        let expected = parts("--threads 1");
        assert!(expected.len() > 50);
        assert!(parts("--threads 5") == expected && parts("--threads 3 --memory 1K") == expected);
    }
}

#[test]
fn shards_run_at_the_same_time() {
    let sandbox = Sandbox::with_corpus(5, 300);
    let mut input = "src --part-size 8K".to_owned();
    for stage in ["tokenize", "rank", "index", "query", "verify"] {
        // Each shard is started twice.
        let start = |index| sandbox.command(&format!("{stage} {input} -o {stage} --shard {}/3", index % 3)).spawn();
        let children: Vec<_> = (0..6).map(|index| start(index).unwrap()).collect();
        children.into_iter().for_each(|mut child| assert!(child.wait().unwrap().success(), "{stage}"));
        input = stage.to_owned();
    }
    assert_eq!(sandbox.ok("report verify -f csv"), sandbox.ok("run src -f csv"));
}

#[test]
fn an_incomplete_dataset_is_refused_with_its_missing_shards() {
    let sandbox = Sandbox::with_corpus(1, 30);
    sandbox.ok("tokenize src -o tokens --shard 0/4");
    sandbox.ok("tokenize src -o tokens --shard 2/4");
    for line in ["rank tokens -o ranks", "inspect tokens"] {
        sandbox.fails(line, &["tokens is incomplete: missing shards 1/4, 3/4", "cognate tokenize --shard 1/4"]);
    }
}

#[test]
fn shards_of_different_parameters_or_inputs_do_not_mix() {
    let sandbox = Sandbox::with_corpus(1, 30);
    sandbox.ok("tokenize src -o tokens");
    sandbox.ok("rank tokens -o ranks --shard 0/2");
    sandbox.ok("rank tokens -o ranks --shard 1/2 --min-lines 3");
    sandbox.fails("index ranks -o index", &["missing shard 0/2", "different parameters"]);
    sandbox.ok("rank tokens -o ranks --shard 1/3 --min-lines 3");
    sandbox.fails("index ranks -o index", &["missing shards 0/3, 2/3"]);

    sandbox.ok("tokenize src -o halves --shard 0/2");
    sandbox.write("src/p0/F0000.java", "class Edited {}");
    sandbox.ok("tokenize src -o halves --shard 1/2");
    sandbox.fails("rank halves -o other", &["missing shard 0/2", "different inputs"]);
    sandbox.ok("tokenize src -o halves --shard 0/2");
    sandbox.ok("rank halves -o other");
}

#[test]
fn a_stale_input_is_recognised() {
    let sandbox = Sandbox::with_corpus(1, 30);
    sandbox.stages("w", [1; 5], [""; 5]);
    sandbox.ok("rank w/tokens -o w/ranks --min-lines 20");
    sandbox.fails("query w/index -o again", &["w/index is stale", "cognate index"]);
    sandbox.fails("verify w/candidates -o again", &["is stale"]);
    sandbox.fails("inspect w/candidates --check", &["is stale"]);
    std::fs::rename(sandbox.path("w/tokens"), sandbox.path("elsewhere")).unwrap();
    sandbox.fails("report w/clones", &["tokens, which is gone"]);
}

#[test]
fn the_shards_of_a_report_in_order_are_the_whole() {
    let sandbox = Sandbox::with_corpus(8, 400);
    for options in ["", "--granularity block", "--granularity function,fragment"] {
        sandbox.ok(&format!("run src --min-lines 1 --min-tokens 9 {options}"));
        for (format, header) in [("csv", 1), ("jsonl", 0), ("sourcerercc", 0)] {
            let lines = |shard: &str| {
                let text = sandbox.ok(&format!("report --format {format} --memory 64K {shard}"));
                text.lines().skip(header).map(str::to_owned).collect::<Vec<_>>()
            };
            let shares = [0, 1, 2].map(|index| lines(&format!("--shard {index}/3")));
            assert!(shares.iter().all(|share| !share.is_empty()));
            assert_eq!(shares.concat(), lines(""));
        }
    }
    sandbox.fails("report --shard 0/2", &["--format csv"]);
}

#[test]
fn only_the_first_shard_of_rank_to_run_reads_the_word_counts_of_the_others() {
    let sandbox = Sandbox::with_corpus(9, 400);
    sandbox.ok("tokenize src -o tokens --part-size 16K");
    let words = sandbox.files("tokens/words", ".parquet");
    let rank = |index: u32| sandbox.output(&format!("rank tokens -o ranks --shard {index}/3")).status.success();
    assert!(rank(1));
    // A part's counts are needed by the one shard that ranks it.
    let (path, bytes) = words.iter().next().unwrap();
    sandbox.write(sandbox.path("tokens/words").join(path), "torn");
    assert!([0, 2].map(rank).contains(&true));
    sandbox.write(sandbox.path("tokens/words").join(path), bytes);
    assert!(rank(0) && rank(2));
    assert!(!sandbox.path("ranks/places").exists() && sandbox.files("ranks", "-of-3.json").is_empty());
}
