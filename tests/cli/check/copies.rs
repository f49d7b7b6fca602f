//! Code that is in very many places.

use super::{around_the_passage, families};
use crate::support::{Sandbox, method, rows};

fn with_the_passage_in(folders: &[(&str, usize)]) -> Sandbox {
    let sandbox = Sandbox::new();
    let places = folders.iter().flat_map(|&(folder, files)| vec![folder; files]);
    for (number, folder) in places.enumerate() {
        sandbox.write(format!("{folder}/f{number:02}.js"), around_the_passage(number));
    }
    sandbox
}

fn sizes(sandbox: &Sandbox, line: &str) -> Vec<usize> {
    families(sandbox, line).iter().map(|family| family.split(' ').count()).collect()
}

#[test]
fn a_crowded_passage_is_found_wherever_its_first_place_is() {
    for (hidden, shown) in [(1, 20), (20, 2), (3, 16), (3, 17)] {
        let sandbox = with_the_passage_in(&[("examples", hidden), ("src", shown)]);
        assert_eq!(sizes(&sandbox, "check"), [shown], "{hidden} hidden");
        assert_eq!(sizes(&sandbox, "check --role all"), [hidden + shown]);
        assert_eq!(sandbox.output("check --fail-above 0").status.code(), Some(1));
    }
}

#[test]
fn deleting_any_copy_of_a_crowded_passage_passes_a_baseline_and_adding_one_fails() {
    for (copies, deleted) in [(20, 0), (20, 7), (17, 0), (17, 16)] {
        let sandbox = with_the_passage_in(&[("src", copies)]);
        sandbox.ok("check --baseline known.json --update-baseline");
        std::fs::remove_file(sandbox.path(format!("src/f{deleted:02}.js"))).unwrap();
        sandbox.ok("check --baseline known.json");
        ["new", "newer"]
            .iter()
            .zip(90..)
            .for_each(|(name, at)| sandbox.write(format!("src/{name}.js"), around_the_passage(at)));
        assert_eq!(sandbox.output("check --baseline known.json").status.code(), Some(1));
    }
}

#[test]
fn renamed_copies_are_not_compared_and_still_give_all_their_pairs() {
    let sandbox = Sandbox::new();
    let renamed = |number: usize| method("a").replace("aSum", &format!("sum{number}"));
    let edited = |number: usize| renamed(number).replace("return", &format!("wait{number}();\nreturn"));
    let methods: String = (0..40).map(renamed).chain((40..60).map(edited)).collect();
    sandbox.write("src/A.java", format!("class A {{\n{methods}}}\n"));
    let pairs = |line: &str| {
        let mut pairs = rows(&sandbox.ok(&format!("{line} -f csv")));
        pairs.iter_mut().for_each(|row| row.truncate(10));
        pairs.sort();
        pairs
    };
    let all = pairs("run src --match scored --threshold 0.8 --work whole");
    assert_eq!(all.len(), 60 * 59 / 2);
    for shards in [1, 3] {
        assert_eq!(pairs(&format!("check src --granularity function --work folded --shards {shards}")), all);
    }
    // Only the pairs of a renamed copy with an edited one are left to verify.
    assert_eq!(sandbox.count("folded/candidates", "after_signature"), 40 * 20);
    assert_eq!(pairs("search folded/index src/A.java:3"), pairs("search whole/index src/A.java:3"));
}
