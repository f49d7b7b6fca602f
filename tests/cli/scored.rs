//! `--match scored` as a user meets it, on synthetic code. Its unit tests compare it with all pairs.

use fastrand::Rng;
use serde_json::Value;

use crate::support::{Sandbox, class, method, rows};

const RUN: &str = "run src --match scored";

fn pairs_among(files: &[(&str, String)]) -> usize {
    let sandbox = Sandbox::new();
    files.iter().for_each(|(name, text)| sandbox.write(format!("src/{name}"), text));
    rows(&sandbox.ok(&format!("{RUN} -f csv"))).len()
}

#[test]
fn annotations_and_signatures_neither_make_a_pair_nor_hide_one() {
    let notes: String = (0..12).map(|note| format!("@Reply(code = {note}, text = \"case {note}\")\n")).collect();
    let annotated = |method: &str| format!("class A {{\n{notes}{method}\n}}\n");
    assert_eq!(pairs_among(&[("A.java", annotated(&method("a"))), ("B.java", class(&["a"]))]), 1);
    assert_eq!(
        pairs_among(&[
            ("A.java", annotated("int f() { return g(); }")),
            ("B.java", annotated("int f() { return g(); }"))
        ]),
        0
    );
    let parameters: String = (0..9).map(|at| format!("    option{at}: list[int] | None = None,\n")).collect();
    assert_eq!(pairs_among(&[("a.py", format!("@overload\ndef f(\n{parameters}) -> str: ...\n").repeat(3))]), 0);
}

#[test]
fn tables_pair_by_their_data_and_not_by_their_zeros() {
    let table = |seed: u64, length: usize| {
        let mut random = Rng::with_seed(seed);
        let item = |_| format!("{},\n", if random.u32(..6) == 0 { random.u32(..20) } else { 0 });
        format!("void fill() {{ int t[] = {{\n{}}}; use(t); }}\n", (0..length).map(item).collect::<String>())
    };
    for length in [100, 3000] {
        assert_eq!(pairs_among(&[("a.c", table(1, length)), ("b.c", table(2, length))]), 0, "{length}");
        assert_eq!(pairs_among(&[("a.c", table(1, length)), ("b.c", table(1, length + 9))]), 1, "{length}");
    }
}

/// A method, a renamed copy, an edited one and an unrelated one.
fn with_copies() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("src/A.java", class(&["a"]));
    sandbox.write("src/B.java", class(&["b"]));
    sandbox.write("src/C.java", class(&["a"]).replace("return", "if (aSum > CAP) warn(aSum);\nreturn"));
    sandbox.write(
        "src/D.java",
        format!("class D {{\nvoid other() {{\n{}}} }}\n", "shelf.put(key, new Box());\n".repeat(8)),
    );
    sandbox
}

#[test]
fn the_score_is_a_column_that_filters_a_stored_result() {
    let sandbox = with_copies();
    let csv = sandbox.ok(&format!("{RUN} --min-score 30 -f csv"));
    assert!(csv.lines().next().unwrap().ends_with(",name_b,score"));
    let scores: Vec<u64> = rows(&csv).iter().map(|row| row[10].parse().unwrap()).collect();
    assert!(scores.len() == 3 && scores[0] == 100 && scores[1] > scores[2], "{scores:?}");
    let json: Value = serde_json::from_str(&sandbox.ok("report -f json")).unwrap();
    assert_eq!([&json["pairs"][1]["score"], &json["settings"]["min_score"]], [scores[1], 30]);

    let stricter = format!("--min-score {} -f csv", scores[1]);
    assert_eq!(rows(&sandbox.ok(&format!("report {stricter}"))), rows(&csv)[..2]);
    sandbox.fails("report --min-score 29", &["no pair under 30", "`cognate run` again"]);
    assert_eq!(rows(&sandbox.ok(&format!("{RUN} {stricter}"))), rows(&csv)[..2]);

    sandbox.fails("run src --min-score 80", &["give --match scored"]);
    sandbox.ok("run src");
    sandbox.fails("report --min-score 80", &["holds no scores"]);
}

#[test]
fn the_stages_take_the_defaults_of_the_mode() {
    let sandbox = with_copies();
    sandbox.stages("w", [1, 2, 2, 2, 2], ["", "--match scored", "", "", ""]);
    assert!(sandbox.ok("inspect w/clones").contains("threshold 0.5, floor 0.4, min-score 68"));
    assert_eq!(sandbox.ok("report w/clones -f csv"), sandbox.ok(&format!("{RUN} -f csv")));
}

#[test]
fn diff_says_why_any_two_blocks_are_a_pair_or_are_not() {
    let sandbox = with_copies();
    sandbox.ok(RUN);
    let accepted = sandbox.ok("diff A.java:3 C.java:3");
    assert!(accepted.contains("type 3, score ") && accepted.contains("other_branches"), "{accepted}");
    let refused = sandbox.ok("diff A.java:3 D.java:3");
    assert!(refused.starts_with("Not a clone pair at threshold 0.5 and score 68: bodies of"), "{refused}");
    sandbox.ok("run src");
    assert!(sandbox.ok("diff A.java:3 D.java:3").starts_with("Not a clone pair at threshold 0.7: bags of"));
    sandbox.fails("diff A.java:3 D.java:1", &["no block is at D.java:1"]);
}

#[test]
fn fragments_are_those_of_shapes_and_have_no_score() {
    let sandbox = Sandbox::with_corpus(1, 40);
    let [scored, shape] = ["scored", "shape"]
        .map(|mode| rows(&sandbox.ok(&format!("run src --granularity fragment --match {mode} -f csv"))));
    assert!(!shape.is_empty());
    assert_eq!(scored, shape.into_iter().map(|row| [row, vec![String::new()]].concat()).collect::<Vec<_>>());
}

/// Two methods that differ only in a handler. Release 0.2.0 gave them a score of 90.
const WITH_AND_WITHOUT_A_HANDLER: &str = "class A {
String hash(String text) throws Exception {
    Digest digest = Digest.named(\"sha\");
    digest.update(text.bytes());
    Builder out = new Builder();
    for (byte part : digest.finish()) out.append(hex(part));
    return out.text();
}
String sum(String text) {
    try {
        Digest digest = Digest.named(\"sha\");
        digest.update(text.bytes());
        Builder out = new Builder();
        for (byte part : digest.finish()) out.append(hex(part));
        return out.text();
    } catch (Missing fault) {
        if (settings.isStrict() && monitor.isAwake()) monitor.wake(Level.HIGH, fault.cause());
        while (queue.hasMore()) queue.drop();
    }
}
}
";

#[test]
fn a_gate_of_the_earlier_release_is_judged_by_its_scores() {
    let sandbox = Sandbox::new();
    sandbox.write("src/A.java", WITH_AND_WITHOUT_A_HANDLER);
    assert_eq!(rows(&sandbox.ok(&format!("{RUN} -f csv")))[0][10], "98");
    let gate = |score: u8| format!("{RUN} --min-score {score} --fail-above 1");
    assert!(sandbox.both(&gate(91)).1.contains("0.00% as Cognate 0.2.0 counted"));
    assert_eq!(sandbox.output(&gate(90)).status.code(), Some(1));
}
