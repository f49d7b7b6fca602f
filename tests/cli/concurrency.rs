//! Commands that share a work folder each get their own answer, and never wait for one another.

use std::fs::{self, File};
use std::io::Read;
use std::process::Stdio;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::support::{Sandbox, class, rows};

#[test]
fn simultaneous_runs_each_report_their_own_sources_while_clean_runs() {
    let sandbox = Sandbox::new();
    // The two name their sources alike, so they write to the very same datasets.
    let trees = [("one", class(&["a", "a"]), 1), ("two", class(&["b", "b", "b"]), 3)];
    trees.iter().for_each(|(tree, code, _)| sandbox.write(format!("{tree}/src/A.java"), code));
    fs::create_dir(sandbox.path("work")).unwrap();
    let rounds = std::env::var("COGNATE_TEST_ROUNDS").map_or(25, |rounds| rounds.parse().unwrap());
    let is_done = AtomicBool::new(false);
    let outputs = std::thread::scope(|scope| {
        scope.spawn(|| {
            let scopes = ["", "--unused", "--everything"].into_iter().cycle();
            scopes
                .take_while(|_| !is_done.load(Ordering::Relaxed))
                .for_each(|scope| _ = sandbox.ok(&format!("clean work {scope}")));
        });
        let round = |_| {
            let children = trees.each_ref().map(|(tree, ..)| {
                let mut command = sandbox.command("run src --work ../work -f csv --shards 2");
                command.current_dir(sandbox.path(tree)).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
            });
            children.map(|child| child.wait_with_output().unwrap())
        };
        let outputs: Vec<_> = (0..rounds).map(round).collect();
        is_done.store(true, Ordering::Relaxed);
        outputs
    });
    for (output, (_, _, pairs)) in outputs.iter().flat_map(|outputs| outputs.iter().zip(&trees)) {
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        assert_eq!(rows(&String::from_utf8_lossy(&output.stdout)).len(), *pairs);
    }
}

#[test]
fn a_report_that_is_being_read_keeps_its_result_and_holds_up_no_run() {
    let sandbox = Sandbox::new();
    sandbox.write("src/A.java", class(&["a"; 150]));
    let expected = sandbox.ok("run src -f json");
    // A sweep reads its dataset again for each threshold, and its first document is more than a pipe holds.
    let line = "report -f json -t 0.7,0.8";
    let sweep = sandbox.ok(line);
    assert!(expected.len() > 1 << 20);
    let mut reader = sandbox.command(line).stdout(Stdio::piped()).spawn().unwrap();
    let (mut pipe, mut text) = (reader.stdout.take().unwrap(), vec![0]);
    pipe.read_exact(&mut text).unwrap();

    sandbox.write("src/A.java", class(&["b", "b"]));
    assert_eq!(rows(&sandbox.ok("run src -f csv")).len(), 1);
    assert!(sandbox.ok("clean --everything").contains("kept, as it is in use"));
    pipe.read_to_end(&mut text).unwrap();
    assert!(reader.wait().unwrap().success() && text == sweep.as_bytes());
    assert_eq!(sandbox.files(".cognate/clones", ".json").len(), 1, "the last to leave deletes what was replaced");
}

#[test]
fn another_program_is_told_the_files_of_one_generation_and_can_keep_them() {
    let sandbox = Sandbox::new();
    let listed = || {
        let description: serde_json::Value = serde_json::from_str(&sandbox.ok("inspect tokens --json")).unwrap();
        serde_json::from_value::<Vec<String>>(description["files"]["blocks"].clone()).unwrap()
    };
    sandbox.write("src/A.java", class(&["a"]));
    sandbox.ok("tokenize src -o tokens");
    let marker = File::open(sandbox.path("tokens/.cognate-dataset")).unwrap();
    marker.lock_shared().unwrap();
    let before = listed();

    sandbox.write("src/A.java", class(&["a", "b"]));
    sandbox.ok("tokenize src -o tokens");
    let after = listed();
    assert!(before.len() == 1 && after.len() == 1 && before != after);
    assert!(before.iter().chain(&after).all(|file| fs::exists(file).unwrap()));
}
