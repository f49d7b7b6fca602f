//! The pipeline gives exactly the pairs that the oracle gives.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::generator::Generator;
use super::oracle::{Event, Oracle, Pair, Settings, Side};
use super::source::{Kind, Source};
use crate::support::{Sandbox, rows};

/// `COGNATE_TEST_SEEDS=200 cargo test fragments::exactness` searches for longer.
fn seeds(usually: u64) -> std::ops::Range<u64> {
    0..std::env::var("COGNATE_TEST_SEEDS").map_or(usually, |count| count.parse().unwrap())
}

fn choose<T: Copy>(random: &mut Rng, options: &[T]) -> T {
    options[random.usize(..options.len())]
}

/// Consecutive seeds take turns at the modes, the thresholds and the windows.
fn settings(seed: u64) -> Settings {
    let seed = seed as usize;
    Settings {
        by_shape: seed % 2 == 1,
        percent: [70, 90, 50, 80, 100][seed % 5],
        min_tokens: [30, 50, 16][seed % 3],
        min_lines: [3, 6, 1, 6, 4, 0, 9][seed % 7],
        max_tokens: if seed % 11 == 5 { 150 } else { 100_000 },
        seed_tokens: [None, Some(12), Some(40), None, None][seed % 5],
    }
}

fn rank_options(Settings { by_shape, min_lines, min_tokens, max_tokens, seed_tokens, .. }: Settings) -> String {
    let mode = if by_shape { "shape" } else { "tokens" };
    let seeds = seed_tokens.map(|tokens| format!(" --seed-tokens {tokens}")).unwrap_or_default();
    format!("--match {mode} --min-lines {min_lines} --min-tokens {min_tokens} --max-tokens {max_tokens}{seeds}")
}

fn threshold(settings: Settings) -> String {
    format!("--threshold {}", settings.percent as f64 / 100.0)
}

/// The options of `run`: the settings, and a way to divide the work, which may not change the result.
fn run_options(settings: Settings, random: &mut Rng) -> String {
    let (shards, threads) = (random.u32(1..5), random.u32(1..4));
    let [part, segment, memory] = [["4M", "8K"], ["16M", "300"], ["1G", "1K"]].map(|sizes| choose(random, &sizes));
    format!(
        "{} {} --shards {shards} --threads {threads} --part-size {part} --segment-tokens {segment} --memory {memory}",
        rank_options(settings),
        threshold(settings)
    )
}

fn sandbox_of(sources: &[Source]) -> Sandbox {
    let sandbox = Sandbox::new();
    sources.iter().for_each(|source| sandbox.write(&source.path, &source.text));
    sandbox
}

fn place(sources: &[Source], (file, tokens): &Side) -> String {
    let (first, last) = sources[*file].lines(tokens);
    format!("{},{first},{last}", sources[*file].path)
}

/// A pair as the CSV has it. The earlier path comes first, or between two corpora the newer side.
fn row(sources: &[Source], pair: &Pair, is_across: bool) -> String {
    let [earlier, later] = pair.sides.each_ref().map(|(file, _)| &sources[*file].path);
    let [a, b] = if is_across || later < earlier { [&pair.sides[1], &pair.sides[0]] } else { pair.sides.each_ref() };
    let are_equal = |blanked: &[Kind]| {
        let [a, b] = [a, b].map(|(file, tokens)| {
            let tokens = sources[*file].tokens[tokens.clone()].iter();
            tokens.map(|token| (token.kind, (!blanked.contains(&token.kind)).then_some(&token.text)))
        });
        a.eq(b)
    };
    let clone_type = 3 - u8::from(are_equal(&[])) - u8::from(are_equal(&[Kind::Name, Kind::Literal]));
    // Halves round up.
    let similarity = (pair.equal_tokens as f64 / a.1.len().max(b.1.len()) as f64 * 1e4).round() / 1e4;
    let [name_a, name_b] = [a, b].map(|(file, tokens)| sources[*file].holder(tokens));
    format!("{},{},{similarity:.4},{clone_type},{name_a},{name_b}", place(sources, a), place(sources, b))
}

fn reported(csv: &str) -> Vec<String> {
    rows(csv).iter().map(|row| row[..10].join(",")).collect()
}

/// Compares rows in any order. A failure keeps the sandbox, so that the files can be read.
#[track_caller]
fn assert_same(sandbox: Sandbox, mut found: Vec<String>, mut expected: Vec<String>, case: &str) -> Sandbox {
    found.sort();
    expected.sort();
    if found != expected {
        let only = |these: &[String], others: &[String]| -> Vec<String> {
            these.iter().filter(|row| !others.contains(row)).take(8).cloned().collect()
        };
        let (extra, missing, folder) = (only(&found, &expected), only(&expected, &found), sandbox.path(""));
        std::mem::forget(sandbox);
        let counts = [found.len(), expected.len()];
        panic!("{case}\nin {folder:?}, found and expected: {counts:?}\nextra: {extra:#?}\nmissing: {missing:#?}");
    }
    sandbox
}

#[track_caller]
fn assert_exercised(events: &BTreeSet<Event>, wanted: &[Event]) {
    let missing: Vec<_> = wanted.iter().filter(|event| !events.contains(event)).collect();
    assert!(missing.is_empty(), "no corpus exercised {missing:?}");
}

#[test]
fn a_run_equals_the_oracle_in_both_modes() {
    let mut events = [BTreeSet::new(), BTreeSet::new()];
    for seed in seeds(10) {
        let (sources, settings) = (Generator::new(seed).files("src", 10), settings(seed));
        let mut oracle = Oracle::new(&sources, settings);
        let expected = oracle.pairs(None).iter().map(|pair| row(&sources, pair, false)).collect();
        events[usize::from(settings.by_shape)].extend(oracle.events);

        let options = run_options(settings, &mut Rng::with_seed(seed));
        let (sandbox, line) = (sandbox_of(&sources), format!("run src --granularity fragment -f csv {options}"));
        let found = reported(&sandbox.ok(&line));
        assert_same(sandbox, found, expected, &line);
    }
    for events in &events {
        use Event::*;
        assert_exercised(events, &[Import, Table, RepetitiveWindow, ManyAnchors, SeedPassedOver, Repeat]);
        assert_exercised(events, &[EditForwards, EditBackwards, EditsBothWays, EditRefusedByThreshold]);
        assert_exercised(events, &[StoppedAtEqualAnchor, StartTrimmed, EndTrimmed, CoreAlone, OutsideLimits]);
        assert_exercised(events, &[SameFile, BackToBack, OutsideFunctions, CrowdedShortWindow, SeedByBothWindows]);
    }
}

/// The oracle sees only the files that are shown, so it knows nothing of a crowded window's hidden first place.
#[test]
fn hiding_files_loses_no_pair_among_the_others() {
    let mut events = BTreeSet::new();
    for seed in seeds(6) {
        let (mut generator, settings) = (Generator::new(3000 + seed), settings(seed));
        let (hidden, shown) = (generator.files("src/examples", 2 + 2 * seed as usize), generator.files("src/own", 10));
        let mut oracle = Oracle::new(&shown, settings);
        let expected = oracle.pairs(None).iter().map(|pair| row(&shown, pair, false)).collect();
        events.extend(oracle.events);

        let sandbox = sandbox_of(&shown);
        hidden.iter().for_each(|source| sandbox.write(&source.path, &source.text));
        let options = run_options(settings, &mut Rng::with_seed(seed));
        let line = format!("run src --granularity fragment --role product -f csv {options}");
        let found = reported(&sandbox.ok(&line));
        assert_same(sandbox, found, expected, &line);
    }
    assert_exercised(&events, &[Event::ManyAnchors, Event::CrowdedShortWindow]);
}

#[test]
fn each_stage_may_have_its_own_number_of_shards() {
    for seed in seeds(4) {
        let (sources, settings) = (Generator::new(1000 + seed).files("src", 12), settings(seed));
        let pairs = Oracle::new(&sources, settings).pairs(None);
        assert!(pairs.len() > 10);

        let (sandbox, mut random) = (sandbox_of(&sources), Rng::with_seed(seed));
        let shards = [(); 5].map(|()| choose(&mut random, &[1, 2, 3, 7]));
        let index = format!("{} --segment-tokens 300", threshold(settings));
        sandbox.stages("w", shards, ["--granularity fragment --part-size 8K", &rank_options(settings), &index, "", ""]);
        assert!(sandbox.count("w/tokens", "parts") > 1);
        let found = reported(&sandbox.ok("report w/clones -f csv"));
        let expected = pairs.iter().map(|pair| row(&sources, pair, false)).collect();
        assert_same(sandbox, found, expected, &format!("{settings:?} in {shards:?} shards"));
    }
}

/// An older corpus of `OLDER` files, and then a newer one that has the same passages.
fn two_corpora(seed: u64) -> Vec<Source> {
    let mut generator = Generator::new(seed);
    let mut sources = generator.files("old", OLDER);
    sources.extend(generator.files("new", 3));
    sources
}

const OLDER: usize = 9;

#[test]
fn two_corpora_and_a_search_equal_the_oracle() {
    let mut events = BTreeSet::new();
    for seed in seeds(6) {
        let (sources, settings) = (two_corpora(2000 + seed), settings(seed));
        let mut oracle = Oracle::new(&sources, settings);
        let expected: Vec<_> = oracle.pairs(Some(OLDER)).iter().map(|pair| row(&sources, pair, true)).collect();
        events.extend(oracle.events);

        let (sandbox, options) = (sandbox_of(&sources), run_options(settings, &mut Rng::with_seed(seed)));
        let line = format!("run new --against old --granularity fragment -f csv {options}");
        let found = reported(&sandbox.ok(&line));
        let sandbox = assert_same(sandbox, found, expected.clone(), &line);

        let search = |source: &Source| reported(&sandbox.ok(&format!("search .cognate {} -f csv", source.path)));
        // A search also pairs the file with itself.
        let found = sources[OLDER..].iter().flat_map(search).filter(|row| row.contains(",old/")).collect();
        assert_same(sandbox, found, expected, &format!("search after {line}"));
    }
    assert_exercised(&events, &[Event::ManyAnchors, Event::EditForwards, Event::SeedPassedOver]);
}

/// Which functions are clones is taken from a run of its own, which other tests compare with all pairs.
#[test]
fn with_functions_the_fragments_that_repeat_them_are_left_out() {
    let mut events = BTreeSet::new();
    for seed in seeds(4) {
        let (sources, settings) = (two_corpora(3000 + seed), settings(seed));
        let (sandbox, options) = (sandbox_of(&sources), run_options(settings, &mut Rng::with_seed(seed)));
        let older = (seed % 4 >= 2).then_some(OLDER);
        let line = format!("run {} -f csv {options}", if older.is_some() { "new --against old" } else { "old new" });
        let mut expected = reported(&sandbox.ok(&line));
        let are_clones = |a: &Side, b: &Side| {
            let [a, b] = [a, b].map(|side| place(&sources, side));
            [format!("{a},{b},"), format!("{b},{a},")].iter().any(|two| expected.iter().any(|row| row.starts_with(two)))
        };
        let mut oracle = Oracle::new(&sources, settings);
        let mut pairs = oracle.pairs(older);
        pairs.retain(|pair| !oracle.repeats_functions(pair, are_clones));
        assert!(!pairs.is_empty());
        expected.extend(pairs.iter().map(|pair| row(&sources, pair, older.is_some())));

        let line = format!("{line} --granularity function,fragment");
        let found = reported(&sandbox.ok(&line));
        assert_same(sandbox, found, expected, &line);
        events.extend(oracle.events);
    }
    assert_exercised(&events, &[Event::RepeatsFunctions]);
}
