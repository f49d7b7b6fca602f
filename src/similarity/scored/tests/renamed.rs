//! Renamed sets against the definition: the bounds on their scores, and every way in which a result gives their pairs.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::{contents, measure};
use crate::Detector;
use crate::corpus::read_renamed_sets;
use crate::dataset::{IndexRequest, RankParameters};
use crate::results::{Filter, Grouping, Pair, Summary, View};
use crate::similarity::renamed::pairs_sharing_a_rare_element;
use crate::similarity::scored::extremes::Extremes;
use crate::similarity::scored::features::FEATURES;
use crate::similarity::scored::pair_test::{Measured, have_one_shape};
use crate::similarity::{Names, Rule, Threshold, renamed_sets};

/// A capital letter after `#` is a place for a word. Letters that are equal get the same word.
const STATEMENTS: [&str; 11] = [
    "v#A = load#B(v#A, \"text #C\");",
    "v#A.store#D(w.size#E, #F);",
    "Item#B w = new Item#B(LIMIT);",
    "if (w.size > v#A.count) return w.first();",
    "try { w.load#D(); } catch (Fault#E e) { logError#C(e); }",
    "assertEquals#E(v#A, w.next);",
    "int[] t = {#G, 1, 0, 0, #G, 3, 0, 4, #G, 6, 7, 8, #G, 1, 2, 3, #G};",
    "for (Row r : rows) { sum += r.price * r.amount; seen.add(r); }",
    "while (w.hasNext()) out.write(w.take(), buffer, 0);",
    "v#A = w.the#B.the#D.the#E;",
    "queue.offer(new Job(name, priority + 1));",
];
const WORDS: [&str; 8] = ["User", "Team", "Order", "Page", "Line", "Cart", "Mail", "Zone"];
const METHODS: usize = 72;

/// Synthetic Java, a method to a line: copies of two bodies, in which each letter has one, a few or many words.
fn renamed_copies(random: &mut Rng) -> String {
    let mut text = String::from("class A {\n");
    for copies in [METHODS / 3, 2 * METHODS / 3] {
        let body: String = (0..random.usize(3..9)).map(|_| random.choice(STATEMENTS).unwrap()).collect();
        let choices: Vec<usize> = (0..7).map(|_| random.choice([1, 1, 2, 8, 200]).unwrap()).collect();
        for _ in 0..copies {
            let mut method = format!("void read#A() {{ {body} }}\n");
            for (letter, &choices) in ('A'..).zip(&choices) {
                // Now and then a copy strays from the rest.
                let choices = if random.usize(..60) == 0 { 200 } else { choices };
                let number = random.usize(..choices);
                let word = match letter {
                    'F' => random.choice([number.to_string(), format!("\"{number}\"")]).unwrap(),
                    'G' => number.to_string(),
                    _ => format!("{}{}", WORDS[number % 8], ["", WORDS[number / 8 % 8]][usize::from(number >= 8)]),
                };
                method = method.replace(&format!("#{letter}"), &word);
            }
            text += &method;
        }
    }
    text + "}\n"
}

/// With limits this low, sets hold copies that differ in nearly everything.
fn lenient_rule() -> Rule {
    let rank = RankParameters { mode: "scored".to_owned().try_into().unwrap(), ..RankParameters::default() };
    let request = IndexRequest { min_score: Some(1), floor: Some(Threshold::percent(1)), ..IndexRequest::default() };
    request.for_mode(rank.mode).rule(&rank).unwrap()
}

#[test]
fn the_members_of_a_set_are_clones_within_its_bounds() {
    let rule = lenient_rule();
    let mut test = rule.mode.pair_test(&rule.options);
    let mut checked = 0;
    for seed in 0..30 {
        let all = contents("java", &renamed_copies(&mut Rng::with_seed(seed)));
        let all: Vec<&[u32]> = all.iter().map(Vec::as_slice).collect();
        for set in renamed_sets(&all, &rule) {
            let members: Vec<&[u32]> = set.iter().map(|&member| all[member]).collect();
            let names = Names::of(&members, rule.mode);
            let Extremes { least_alike, most_alike } = Extremes::of(&members);
            let tested_singly = pairs_sharing_a_rare_element(&members);
            for (a, b) in (0..4).flat_map(|a| (a + 1..members.len()).map(move |b| (a, b))) {
                assert_eq!(test.shared(members[a], members[b], 1), Ok(Some(names.shared(a, b))), "seed {seed}");
                if have_one_shape(members[a], members[b]) || tested_singly.contains(&[a, b]) {
                    continue;
                }
                let Measured { tally, main_common } = measure(members[a], members[b]);
                assert_eq!(tally.main_lengths, least_alike.main_lengths, "seed {seed}");
                assert!(tally.main_lengths[0] - main_common <= names.length - names.least_shared(), "seed {seed}");
                for feature in &FEATURES {
                    let [one, value, other] = [&least_alike, &tally, &most_alike].map(feature.value);
                    assert!((one.min(other)..=one.max(other)).contains(&value), "{}, seed {seed}", feature.name);
                }
                checked += 1;
            }
        }
    }
    assert!(checked > 1000, "{checked}");
}

/// The sets of forty methods, which have this body with their number for each `#`, and of one more with another body.
fn sets_of(body: &str, last_body: &str) -> Vec<Vec<usize>> {
    let bodies = (100..140).map(|number| body.replace('#', &number.to_string())).chain([last_body.to_owned()]);
    let methods: String = bodies.map(|body| format!("void f() {{ {body} }}\n")).collect();
    let all = contents("java", &format!("class A {{\n{methods}}}\n"));
    renamed_sets(&all.iter().map(Vec::as_slice).collect::<Vec<_>>(), &lenient_rule())
}

#[test]
fn a_copy_that_has_the_names_in_other_places_stays_out() {
    assert_eq!(sets_of("send(w.top.left.size#);", "send(w.top.left.other);"), [Vec::from_iter(0..41)]);
    // Shifted by one member, it aligns with the others better than position by position.
    assert_eq!(sets_of("send(w.top.left.size#);", "send(w.other.top.left);"), [Vec::from_iter(0..40)]);
    // The same with rare names: it aligns with the first copy alone, and the test of that pair notices.
    let body = "send(w.a#.b#.c#); w.open(w.size); w.read(w.count);";
    assert_eq!(sets_of(body, &body.replace('#', "99")), [Vec::from_iter(0..41)]);
    let sets = sets_of(body, &body.replace("a#.b#.c#", "other.a100.b100"));
    assert!(!sets.iter().any(|set| set.contains(&0) && set.contains(&40)), "{sets:?}");
}

#[test]
fn tables_of_other_data_are_no_set() {
    let table = "int[] t = {#, 1, 0, 0, #, 3, 0, 4, #, 6, 7, 8, #, 1, 2, 3, #}; w.send(t);";
    assert_eq!(sets_of(table, ""), [[0; 0]; 0]);
    assert_eq!(sets_of(&table.replace('#', "9").replace("send", "send#"), ""), [Vec::from_iter(0..40)]);
}

/// The similarity and the score, by the lines of the two methods.
type Pairs = BTreeMap<[u32; 2], (f64, u8)>;

fn by_lines(view: &View<'_>, pairs: impl Iterator<Item = Pair>) -> Vec<([u32; 2], (f64, u8))> {
    let line = |block: u32| view.clones.block(block).start_line;
    let lines = |pair: &Pair| [line(pair.a.min(pair.b)), line(pair.a.max(pair.b))];
    pairs.map(|pair| (lines(&pair), (pair.similarity, pair.score))).collect()
}

/// Checks the list of pairs, the bundles that a sample of all is drawn from, and the pairs that groups show.
fn assert_gives(view: &View<'_>, expected: &Pairs, case: &str) {
    let in_order: Vec<_> = expected.clone().into_iter().collect();
    let listed = view.clones.pairs(view.filter.clone()).unwrap().map(Result::unwrap);
    assert_eq!(by_lines(view, listed), in_order, "{case}");
    let sampled = view.clone().sample(u64::MAX, 0).unwrap().listed.unwrap();
    assert_eq!(by_lines(view, sampled.into_iter()), in_order, "{case}");

    let summary = Summary::of(view).unwrap();
    assert_eq!(summary.pairs(), expected.len() as u64, "{case}");
    for (lines, likeness) in by_lines(view, summary.groups.iter().flat_map(|group| summary.members(group))) {
        assert_eq!(likeness, expected[&lines], "{case}");
    }
}

/// A run without sets stands in for all pairs here, since `tests.rs` shows that it gives them.
#[test]
fn a_result_with_renamed_sets_equals_one_without() {
    let mut with_several_shapes = 0;
    for seed in 0..12 {
        let random = &mut Rng::with_seed(seed);
        let folder = tempfile::tempdir().unwrap();
        let sources = [folder.path().join("A.java")];
        std::fs::write(&sources[0], renamed_copies(random)).unwrap();

        let (threshold, floor, min_score) = [(0.8, 0.4, 68), (0.5, 0.7, 20), (0.5, 0.1, 90)][seed as usize % 3];
        let detector = Detector::new().mode("scored").unwrap().min_lines(0).min_tokens(0);
        let mut detector = detector.min_score(min_score).unwrap().floor(floor).unwrap().threshold(threshold).unwrap();
        let plain = detector.find(&sources).unwrap();
        let pairs = plain.clones.pairs(plain.view().filter).unwrap().map(Result::unwrap);
        let mut expected = Pairs::from_iter(by_lines(&plain.view(), pairs));

        detector.shards = random.u32(1..4);
        detector.index.folds_renamings = true;
        let findings = detector.find(&sources).unwrap();
        for set in read_renamed_sets(findings.clones.dataset.as_ref().unwrap()).unwrap() {
            with_several_shapes += usize::from(set.iter().any(|(_, content)| !have_one_shape(content, set.get(0))));
        }

        let families = Filter { grouping: Grouping::Family, ..Filter::default() };
        assert_gives(&View::new(&findings.clones, &families), &expected, &format!("seed {seed}"));
        let stricter = Filter { threshold: Some(Threshold::percent(95)), min_score: Some(98), ..Filter::default() };
        expected.retain(|_, (similarity, score)| *similarity >= 0.95 && *score >= 98);
        assert_gives(&View::new(&findings.clones, &stricter), &expected, &format!("seed {seed}, stricter"));
    }
    assert!(with_several_shapes >= 6, "{with_several_shapes}");
}
