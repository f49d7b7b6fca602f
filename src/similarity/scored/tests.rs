mod oracle;
mod renamed;

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use self::oracle::{Limits, judge};
use super::element::words;
use super::features::{ALIGNED_NAMES, FEATURES};
use super::pair_test::{Measured, ScoredTest};
use crate::corpus::ScannedText;
use crate::dataset::{IndexRequest, RankParameters};
use crate::language::{Granularity, Languages, ScanOptions, Scanner};
use crate::{Detector, Findings};

/// The content of each block of a text.
fn contents(language: &str, text: &str) -> Vec<Vec<u32>> {
    let (languages, mut scanner) = (Languages::new(&BTreeMap::new(), &BTreeMap::new()).unwrap(), Scanner::default());
    let language = languages.by_name(language).unwrap();
    let scanned =
        ScannedText::new(text, scanner.scan(language, text, &ScanOptions::default()), language, Granularity::Function);
    let limits = RankParameters {
        mode: "scored".to_owned().try_into().unwrap(),
        min_lines: 0,
        min_tokens: 0,
        ..RankParameters::default()
    };
    scanned.contents(&limits, |_| 0).iter().map(|(_, content)| content.to_vec()).collect()
}

fn measure(a: &[u32], b: &[u32]) -> Measured {
    let rank = RankParameters { mode: "scored".to_owned().try_into().unwrap(), ..RankParameters::default() };
    let rule = IndexRequest::default().for_mode(rank.mode).rule(&rank).unwrap();
    ScoredTest::new(&rule.options).measure(a, b, None)
}

#[test]
fn a_name_is_split_into_words() {
    let split = |text| words(text).map(|word| str::from_utf8(word).unwrap()).collect::<Vec<_>>().join(" ");
    assert_eq!(
        ["parseHTTPReply_2", "MAX_SIZE", "größeX", "42"].map(split),
        ["parse HTTP Reply", "MAX SIZE", "größe X", ""]
    );
}

#[test]
fn a_body_starts_after_annotations_and_the_whole_signature() {
    // Each body is its opening token, `g ( 1 )`, and any tokens that close it.
    for (language, text, closing) in [
        ("java", "class A { @B(c = {1}) int f(int a) throws D, E { g(1); } }", 2),
        ("csharp", "class A { [B] int F<T>(T a) where T : C => g(1); }", 1),
        ("cpp", "A::A(int a) : b{a}, c(a) { g(1); }", 2),
        ("go", "package p\nfunc (r *R) f(a int) (interface{}, error) { g(1) }", 1),
        ("kotlin", "fun f(a: Int = 2): Int = g(1)", 0),
        ("python", "@b(c={})\ndef f(a: int = 2) -> dict[str, int]:\n    g(1)\n", 0),
        ("ruby", "def f(a, b: 2)\n  g(1)\nend\n", 1),
        ("rust", "fn f(a: u8) -> impl B<Item = u8> where C: D { g(1) }", 1),
        ("typescript", "function f(a: number): { b: C } { g(1) }", 1),
        ("javascript", "run(() => { g(1) })", 1),
    ] {
        assert_eq!(contents(language, text)[0].len(), 5 + closing, "{language}");
    }
}

#[test]
fn features_count_what_their_names_say() {
    let text = "void readPage() { lock(); if (a) send(\"x\", b.size); }
                void readLine() { lock(); while (a) push(\"y\", b.size); }";
    let [a, b] = &contents("c", text)[..] else { panic!("not two functions") };
    let value =
        |name: &str| (FEATURES.iter().find(|feature| feature.name == name).unwrap().value)(&measure(a, b).tally);
    // Each body has 19 tokens.
    for (name, expected) in [
        ("aligned_statements", 1000 / 3),
        ("name_words", 500),
        ("work", 1000 / 3),
        ("calls", 0),
        ("swapped_calls", 1000),
        ("other_branches", 2000 / 6),
        ("shared_strings", 0),
        ("foreign_strings", 4 * 2000 / 38),
    ] {
        assert_eq!(value(name), expected, "{name}");
    }
}

#[test]
fn a_renamed_call_is_not_swapped() {
    let text = "void f() { open(); loadUser(); save(); } void g() { open(); loadTeam(); remove(); }";
    let [a, b] = &contents("c", text)[..] else { panic!("not two functions") };
    let swaps = measure(a, b).tally.swaps;
    assert_eq!((swaps.swapped, swaps.calls), (1, 3));
}

#[test]
fn handlers_are_no_part_of_the_main_path() {
    let text = "class A { void f() { try { a(); } catch (E e) { if (e.b) { c(); } } finally { d(); } z(); }
                          void g() { { a(); } z(); } }";
    let [a, b] = &contents("java", text)[..] else { panic!("not two functions") };
    let Measured { tally, main_common } = measure(a, b);
    assert_eq!((tally.main_lengths, main_common), ([b.len() as u32; 2], b.len() as u32));
}

#[test]
fn the_weights_are_in_the_order_of_the_features() {
    let weighed = include_str!("weights.rs").lines().filter_map(|line| Some(line.split_once(", // ")?.1));
    assert!(weighed.eq(ALIGNED_NAMES.into_iter().chain(FEATURES.iter().map(|feature| feature.name))));
}

/// Synthetic Java, a method to a line: most are an earlier one with a few statements changed.
fn corpus(random: &mut Rng, count: usize) -> Vec<String> {
    const STATEMENTS: [&str; 13] = [
        "v# = load#(v#, \"text #\");",
        "v#.store#(v#.size#);",
        "Item# v# = new Item#(LIMIT#);",
        "if (v#.size# > #) return;",
        "try { v#.open#(); } catch (Fault# e) { logError(e); }",
        "assertEquals#(v#, #);",
        "int[] v# = {#, #, 0, 0, #, #, 0, #, #};",
        "v# = v# * # + v#;",
        "while (v# < #) v# += v#[v#];",
        "v#.unlock();",
        "try { save#(v#); } finally { if (v# != null) { v#.close(); } }",
        "this.readItem#(v#).writeName#();",
        "if (v#.isOpen#()) throw new Fault#(\"text #\"); else return v#;",
    ];
    let mut bodies: Vec<Vec<String>> = Vec::new();
    for _ in 0..count {
        let mut body = random.choice(&bodies).filter(|_| random.u32(..6) > 0).cloned().unwrap_or_default();
        let forms = random.choice([&STATEMENTS[..], &STATEMENTS[..], &STATEMENTS[6..7], &STATEMENTS[7..9]]).unwrap();
        for _ in 0..if body.is_empty() { random.usize(3..12) } else { random.usize(..=body.len() / 2) } {
            let pieces = random.choice(forms).unwrap().split_inclusive('#');
            let statement = pieces.map(|piece| piece.replace('#', &random.u32(..5).to_string())).collect();
            let at = random.usize(..=body.len());
            body.splice(at..(at + random.usize(..2)).min(body.len()), [statement]);
        }
        bodies.push(body);
    }
    bodies
        .iter()
        .map(|body| format!("void {}() {{ {} }}\n", random.choice(["readAll", "readOne", "f"]).unwrap(), body.concat()))
        .collect()
}

fn reported(findings: &Findings) -> BTreeMap<[u32; 2], (f64, u8)> {
    let pairs = findings.pairs().map(Result::unwrap);
    pairs.map(|pair| ([pair.a.start_line, pair.b.start_line], (pair.similarity, pair.score.unwrap()))).collect()
}

#[test]
fn a_run_and_two_corpora_equal_all_pairs() {
    let (mut rejections, mut accepted) = (BTreeSet::new(), 0);
    for (seed, limits) in (0..).zip([[50, 40, 68], [50, 40, 68], [30, 10, 20], [70, 60, 1], [40, 25, 90]]) {
        let (random, folder) = (&mut Rng::with_seed(seed), tempfile::tempdir().unwrap());
        let methods = corpus(random, 60);
        // Method n is on line n + 2 of either file.
        let class =
            |from: usize, to: usize| format!("class A {{\n{}{}}}\n", "\n".repeat(from), methods[from..to].concat());
        let [all, new, old] = [("All", 0, 60), ("New", 0, 25), ("Old", 25, 60)].map(|(name, from, to)| {
            let path = folder.path().join(format!("{name}.java"));
            std::fs::write(&path, class(from, to)).unwrap();
            path
        });
        let (contents, mut expected) = (contents("java", &class(0, 60)), BTreeMap::new());
        for (a, b) in (0..60).flat_map(|a| (a + 1..60).map(move |b| (a, b))) {
            let longer = contents[a].len().max(contents[b].len()) as f64;
            match judge(
                &contents[a],
                &contents[b],
                Limits { threshold: limits[0], floor: limits[1], min_score: limits[2] },
            ) {
                Ok((common, score)) => {
                    _ = expected.insert([a as u32 + 2, b as u32 + 2], (common as f64 / longer, score))
                }
                Err(rejection) => _ = rejections.insert(rejection),
            }
        }
        accepted += expected.values().filter(|(_, score)| *score < 100).count();

        let detector =
            Detector::new().mode("scored").unwrap().min_lines(0).min_tokens(0).min_score(limits[2] as u8).unwrap();
        let mut detector =
            detector.threshold(limits[0] as f64 / 100.0).unwrap().floor(limits[1] as f64 / 100.0).unwrap();
        (detector.shards, detector.index.segment_tokens) = (random.u32(1..4), random.choice([500, 1 << 24]).unwrap());
        assert_eq!(reported(&detector.find(&[all]).unwrap()), expected, "seed {seed}");
        expected.retain(|&[a, b], _| a < 27 && b >= 27);
        assert_eq!(reported(&detector.find_against(&[new], &[old]).unwrap()), expected, "seed {seed}");
    }
    assert!(rejections.len() == 4 && accepted > 100, "{rejections:?}, {accepted}");
}
