mod renamed;

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::element::{symbol, words};
use super::features::{ALIGNED_NAMES, FEATURES};
use super::hash_names;
use super::model::Weighed;
use super::tally::{Tallier, Tally};
use crate::corpus::ScannedText;
use crate::dataset::RankParameters;
use crate::language::{Granularity, Languages, ScanOptions, Scanner};
use crate::{Detector, Findings};

/// The content of each block of a text.
fn contents(language: &str, text: &str) -> Vec<Vec<u32>> {
    let (languages, mut scanner) = (Languages::new(&BTreeMap::new(), &BTreeMap::new()).unwrap(), Scanner::default());
    let language = languages.by_name(language).unwrap();
    let scanned =
        ScannedText::new(text, scanner.scan(language, text, &ScanOptions::default()), language, Granularity::Function);
    let limits =
        RankParameters { mode: "scored".to_owned().try_into().unwrap(), min_lines: 0, min_tokens: 0, max_tokens: None };
    scanned.contents(&limits, |_| 0).iter().map(|(_, content)| content.to_vec()).collect()
}

fn tally(a: &[u32], b: &[u32]) -> Tally {
    let mut tallier = Tallier::default();
    tallier.start_from(a);
    tallier.tally(b)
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
    let value = |name: &str| (FEATURES.iter().find(|feature| feature.name == name).unwrap().value)(&tally(a, b));
    // Each body has 19 tokens.
    for (name, expected) in [
        ("equal_start", 4 * 1000 / 19),
        ("name_words", 500),
        ("work", 1000 / 3),
        ("variables", 2000 / 3),
        ("other_calls", 2000 / 6),
        ("other_branches", 2000 / 6),
        ("shared_chores", 1000 / 5),
        ("shared_strings", 0),
        ("foreign_strings", 4 * 2000 / 38),
    ] {
        assert_eq!(value(name), expected, "{name}");
    }
}

#[test]
fn the_weights_are_in_the_order_of_the_features() {
    let weighed = include_str!("weights.rs").lines().filter_map(|line| Some(line.split_once(", // ")?.1));
    assert!(weighed.eq(ALIGNED_NAMES.into_iter().chain(FEATURES.iter().map(|feature| feature.name))));
}

/// Synthetic Java, a method to a line: most are an earlier one with a few statements changed.
fn corpus(random: &mut Rng, count: usize) -> Vec<String> {
    const STATEMENTS: [&str; 10] = [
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

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Rejection {
    Unlike,
    FewNames,
    OtherData,
    LowScore,
}

/// The definition with no bound, no index and nothing kept between pairs. Gives the common length and the score.
fn judge(a: &[u32], b: &[u32], [threshold, floor, min_score]: [usize; 3]) -> Result<(usize, u8), Rejection> {
    let next_row = |above: Vec<usize>, &x: &u32| {
        b[1..].iter().enumerate().fold(vec![0], |mut row, (at, &y)| {
            row.push(if symbol(x) == symbol(y) { above[at] + 1 } else { row[at].max(above[at + 1]) });
            row
        })
    };
    let (common, longer) = (1 + a[1..].iter().fold(vec![0; b.len()], next_row)[b.len() - 1], a.len().max(b.len()));
    let [names_a, names_b] = [a, b].map(|content| {
        let mut keys = Vec::new();
        hash_names(content, &mut keys);
        BTreeSet::from_iter(keys)
    });
    // The sides are swapped, which must not matter.
    let (mut tallier, tally) = (Tallier::default(), tally(b, a));
    tallier.start_from(b);
    match Weighed::of(&tally).score(common as u32) {
        _ if common == longer => Ok((common, 100)),
        _ if 100 * common < threshold * longer => Err(Rejection::Unlike),
        _ if 100 * (&names_a & &names_b).len() < floor * names_a.len().max(names_b.len()) => Err(Rejection::FewNames),
        _ if tallier.holds_other_data(&tally, a) => Err(Rejection::OtherData),
        score if usize::from(score) < min_score => Err(Rejection::LowScore),
        score => Ok((common, score)),
    }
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
            match judge(&contents[a], &contents[b], limits) {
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
