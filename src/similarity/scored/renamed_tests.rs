//! Renamed sets against the definition: the bounds on their scores, and every way in which a result gives their pairs.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::extremes::Extremes;
use super::features::FEATURES;
use super::pair_test::have_one_shape;
use super::tests::{contents, judge, tally};
use crate::Detector;
use crate::corpus::read_renamed_sets;
use crate::dataset::{IndexRequest, RankParameters};
use crate::results::{Filter, Grouping, Pair, Summary, View};
use crate::similarity::{Threshold, renamed_sets};

/// A capital letter after `#` is a place for a word. Letters that are equal get the same word.
const STATEMENTS: [&str; 10] = [
    "v#A = load#B(v#A, \"text #C\");",
    "v#A.store#D(w.size#E, #F);",
    "Item#B w = new Item#B(LIMIT);",
    "if (w.size > v#A.count) return w.first();",
    "try { w.load#D(); } catch (Fault#E e) { logError#C(e); }",
    "assertEquals#E(v#A, w.next);",
    "int[] t = {#G, 1, 0, 0, 2, 3, 0, 4, 5, 6, 7, 8, 9, 1, 2, #G, 4};",
    "for (Row r : rows) { sum += r.price * r.amount; seen.add(r); }",
    "while (w.hasNext()) out.write(w.take(), buffer, 0);",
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

#[test]
fn every_feature_of_a_pair_lies_between_the_extremes_of_its_set() {
    // With so low a score, sets hold copies that differ in nearly everything.
    let rank = RankParameters { mode: "scored".to_owned().try_into().unwrap(), ..RankParameters::default() };
    let request = IndexRequest { min_score: Some(1), floor: Some(Threshold::percent(1)), ..IndexRequest::default() };
    let rule = request.for_mode(rank.mode).rule(&rank).unwrap();
    let mut checked = 0;
    for seed in 0..12 {
        let all = contents("java", &renamed_copies(&mut Rng::with_seed(seed)));
        let all: Vec<&[u32]> = all.iter().map(Vec::as_slice).collect();
        for set in renamed_sets(&all, &rule) {
            let members: Vec<&[u32]> = set.iter().map(|&member| all[member]).collect();
            let Extremes { least_alike, most_alike } = Extremes::of(&members);
            for pair in members.windows(2).filter(|pair| !have_one_shape(pair[0], pair[1])) {
                let tally = tally(pair[0], pair[1]);
                for feature in &FEATURES {
                    let [one, value, other] = [&least_alike, &tally, &most_alike].map(feature.value);
                    assert!((one.min(other)..=one.max(other)).contains(&value), "{}, seed {seed}", feature.name);
                }
                checked += 1;
            }
        }
    }
    assert!(checked > 300, "{checked}");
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

#[test]
fn a_result_with_renamed_sets_equals_all_pairs() {
    let mut with_several_shapes = 0;
    let mut rejected = 0;
    for seed in 0..10 {
        let random = &mut Rng::with_seed(seed);
        let text = renamed_copies(random);
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("A.java");
        std::fs::write(&path, &text).unwrap();

        let [threshold, floor, min_score] = [[80, 40, 68], [50, 70, 20], [50, 10, 90]][seed as usize % 3];
        let contents = contents("java", &text);
        let mut expected = Pairs::new();
        for (a, b) in (0..METHODS).flat_map(|a| (a + 1..METHODS).map(move |b| (a, b))) {
            let longer = contents[a].len().max(contents[b].len()) as f64;
            match judge(&contents[a], &contents[b], [threshold, floor, min_score]) {
                // Method n is on line n + 2.
                Ok((common, score)) => {
                    _ = expected.insert([a as u32 + 2, b as u32 + 2], (common as f64 / longer, score))
                }
                Err(_) => rejected += usize::from(contents[a].len() == contents[b].len()),
            }
        }

        let detector = Detector::new().mode("scored").unwrap().min_lines(0).min_tokens(0);
        let detector = detector.min_score(min_score as u8).unwrap().floor(floor as f64 / 100.0).unwrap();
        let mut detector = detector.threshold(threshold as f64 / 100.0).unwrap();
        detector.shards = random.u32(1..4);
        detector.index.folds_renamings = true;
        let findings = detector.find(&[path]).unwrap();
        for set in read_renamed_sets(findings.clones.dataset.as_ref().unwrap()).unwrap() {
            with_several_shapes += usize::from(set.iter().any(|(_, content)| !have_one_shape(content, set.get(0))));
        }

        let families = Filter { grouping: Grouping::Family, ..Filter::default() };
        assert_gives(&View::new(&findings.clones, &families), &expected, &format!("seed {seed}"));
        let stricter = Filter { threshold: Some(Threshold::percent(95)), min_score: Some(98), ..Filter::default() };
        expected.retain(|_, (similarity, score)| *similarity >= 0.95 && *score >= 98);
        assert_gives(&View::new(&findings.clones, &stricter), &expected, &format!("seed {seed}, stricter"));
    }
    assert!(with_several_shapes >= 8 && rejected > 300, "{with_several_shapes}, {rejected}");
}
