//! `dedup` against a comparison of all pairs, on synthetic rows whose bags are known without scanning them.

use std::cmp::Reverse;
use std::sync::Arc;

use arrow_array::{Int64Array, StringArray};
use parquet::basic::Compression;

use super::tables::{parquet, records, strings};
use crate::support::Sandbox;

const MIN_TOKENS: usize = 8;
const WORDS: usize = 300;

struct Row {
    words: Option<Vec<usize>>,
    bag: Vec<u8>,
    stars: Option<i64>,
}

impl Row {
    fn content(&self) -> Option<String> {
        self.words.as_ref().map(|words| words.iter().map(|word| format!("w{word}\n")).collect())
    }

    /// The similarity, if the two are clones at 0.8.
    fn likeness(&self, other: &Self) -> Option<f64> {
        let (own, others) = self.words.as_ref().zip(other.words.as_ref())?;
        let shared: usize = self.bag.iter().zip(&other.bag).map(|(a, b)| usize::from(*a.min(b))).sum();
        let (shorter, longer) = (own.len().min(others.len()), own.len().max(others.len()));
        let is_near = shorter >= MIN_TOKENS && 5 * shared >= 4 * longer;
        if own == others { Some(1.0) } else { is_near.then(|| shared as f64 / longer as f64) }
    }
}

/// Chains of edits, copies, small and null rows, and with `crowd` many edits of one row, not all of them clones.
fn generate(seed: u64, count: usize, crowd: usize) -> Vec<Row> {
    let random = &mut fastrand::Rng::with_seed(seed);
    let fresh = |random: &mut fastrand::Rng, length| (0..length).map(|_| random.usize(..WORDS)).collect::<Vec<_>>();
    let (mut all, original): (Vec<Vec<usize>>, _) = (Vec::new(), fresh(random, 30));
    for number in 0..crowd + count {
        let length = [0, 3, 10, 30, 60][random.usize(..5)];
        let mut words = match random.choice(&all).filter(|_| random.u32(..5) > 0) {
            _ if number < crowd => original.clone(),
            Some(earlier) => earlier.clone(),
            None => fresh(random, length),
        };
        for _ in 0..random.usize(..=words.len() / 5) {
            let place = random.usize(..words.len());
            let added = random.usize(..3).min(1);
            words.splice(place..place + random.usize(..5).min(1), fresh(random, added));
        }
        if random.u32(..8) == 0 {
            random.shuffle(&mut words);
        }
        all.push(words);
    }
    random.shuffle(&mut all);
    let row = |words: Vec<usize>| {
        let mut bag = vec![0; WORDS];
        words.iter().for_each(|&word| bag[word] += 1);
        Row { words: (random.u32(..40) > 0).then_some(words), bag, stars: random.bool().then(|| random.i64(-5..5)) }
    };
    all.into_iter().map(row).collect()
}

fn with_table(rows: &[Row]) -> Sandbox {
    let sandbox = Sandbox::new();
    let columns = vec![
        ("path", strings(rows.iter().map(|_| "notes.txt"))),
        ("content", Arc::new(rows.iter().map(Row::content).collect::<StringArray>()) as _),
        ("stars", Arc::new(rows.iter().map(|row| row.stars).collect::<Int64Array>()) as _),
        ("number", Arc::new(Int64Array::from_iter_values(0..rows.len() as i64)) as _),
    ];
    sandbox.write("t.parquet", parquet(columns, 97, Compression::SNAPPY));
    sandbox
}

/// Each removed row has the first kept row that it is a clone of for its twin, and no two kept rows are clones.
fn check(sandbox: &Sandbox, rows: &[Row], keep: &str, options: &str) {
    sandbox.ok(&format!("dedup t.parquet -o out --min-tokens {MIN_TOKENS} --part-size 32K --keep {keep} {options}"));
    let mut order: Vec<usize> = (0..rows.len()).collect();
    match keep {
        "largest" => order.sort_by_key(|&row| Reverse(rows[row].content().map_or(0, |content| content.len()))),
        "stars" => order.sort_by_key(|&row| Reverse(rows[row].stars)),
        _ => {}
    }
    let (mut kept, mut removed) = (Vec::new(), Vec::new());
    for row in order {
        match kept.iter().find_map(|&twin: &usize| Some((twin, rows[row].likeness(&rows[twin])?))) {
            Some((twin, similarity)) => removed.push((row, twin, similarity)),
            None => kept.push(row),
        }
    }
    kept.sort_unstable();
    removed.sort_by_key(|&(row, ..)| row);
    assert!(kept.len() > 20 && removed.len() > 20);

    let found = records(sandbox, "out/removed").into_iter();
    let found = found
        .map(|row| (row["row"].parse().unwrap(), row["kept_row"].parse().unwrap(), row["similarity"].parse().unwrap()));
    assert_eq!(found.collect::<Vec<_>>(), removed, "{keep} {options}");
    let found =
        records(sandbox, "out/kept").into_iter().map(|row| (row["number"].parse().unwrap(), row["content"].clone()));
    let expected = kept.into_iter().map(|row| (row, rows[row].content().unwrap_or("null".to_owned())));
    assert!(found.eq(expected), "{keep} {options}");
}

#[test]
fn every_order_and_shard_count_keeps_what_all_pairs_would() {
    for (seed, keep) in (1..).zip(["first", "largest", "stars"]) {
        let rows = generate(seed, 400, 0);
        let mut outputs = Vec::new();
        for options in ["--shards 1", "--shards 3 --threads 1", "--shards 7 --memory 64K"] {
            let sandbox = with_table(&rows);
            check(&sandbox, &rows, keep, options);
            outputs.push(sandbox.files("out", ".parquet"));
        }
        assert!(outputs.iter().all(|output| *output == outputs[0]));
    }
}

#[test]
fn crowded_rows_are_chosen_as_any_others() {
    let settings = [("first", ""), ("stars", "--shards 3 --memory 64K"), ("largest", "--threads 3")];
    for (seed, (keep, options)) in (11..).zip(settings) {
        let rows = generate(seed, 400, 1000);
        let sandbox = with_table(&rows);
        check(&sandbox, &rows, keep, options);
        let (crowded, paired) = (sandbox.count("out", "crowded_blocks"), sandbox.count(".cognate/clones", "verified"));
        assert!(crowded > 300 && paired > 3000, "{crowded} {paired}");
        sandbox.fails("report", &["only the pairs that `dedup` needed"]);
    }
}

#[test]
fn missing_and_damaged_files_are_written_again() {
    let rows = generate(5, 2000, 0);
    let sandbox = with_table(&rows);
    let line = "dedup t.parquet -o out --min-tokens 8 --part-size 8K --shards 3";
    sandbox.ok(line);
    let whole = sandbox.files("out", ".parquet");
    assert!(whole.len() > 6);
    assert_eq!(sandbox.stages_written(line), [""; 0]);

    let manifest = sandbox.files("out", "0001-of-0003.json").into_keys().next().unwrap();
    std::fs::remove_file(sandbox.path("out").join(manifest)).unwrap();
    sandbox.fails("inspect out", &["incomplete", "cognate dedup"]);
    assert_eq!(sandbox.stages_written(line), ["write"]);
    sandbox.write(sandbox.path("out").join(whole.keys().next().unwrap()), "torn");
    assert_eq!(sandbox.stages_written(line), ["write"]);
    assert_eq!(sandbox.files("out", ".parquet"), whole);
}
