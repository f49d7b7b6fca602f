//! The summary of `dedup`.

use std::io::Write;
use std::path::Path;

use anyhow::Result;
use bytesize::ByteSize;
use indicatif::HumanCount;

use super::wording::count;
use crate::dataset::tables::Clusters;
use crate::dataset::{Dataset, Origin};
use crate::escape;
use crate::stages::choose::tally::{Tally, uncompared};

const CLUSTERS_SHOWN: usize = 5;

/// `output` is the folder that holds the rows.
pub fn summarise_choices(choices: &Dataset, output: &Path, out: &mut dyn Write) -> Result<()> {
    let mut line = |text: String| writeln!(out, "{}", escape::terminal(&text));
    let (counts, parameters) = (choices.counts(), choices.parameters());
    let noun = if parameters.tokenize.from == Origin::Table { "row" } else { "file" };
    let (total, excluded) = (Tally::total(&counts), counts.get("rows_excluded"));
    let is_against = counts.iter().any(|(name, _)| name == "benchmark_blocks");

    let cells = |[a, b, c, d, e]: [String; 5]| format!("{a:<14}{b:>14}{c:>14}{d:>12}{e:>12}");
    line(cells(["language", &format!("{noun}s"), "kept", "size", "kept"].map(str::to_owned)))?;
    let languages = Tally::by_language(&counts);
    for (name, Tally { rows, bytes }) in
        languages.iter().copied().chain((languages.len() > 1).then_some(("all", total)))
    {
        let [rows, kept_rows] = [rows[0], rows[0] - rows[1]].map(|rows| HumanCount(rows).to_string());
        let [size, kept_size] = [bytes[0], bytes[0] - bytes[1]].map(|bytes| ByteSize(bytes).display().si().to_string());
        line(cells([name.to_owned(), rows, kept_rows, size, kept_size]))?;
    }

    let clusters: Clusters = choices.read()?;
    if !clusters.removed.is_empty() {
        let (all, title) = (counts.get("clusters"), if is_against { "copied benchmark file" } else { "cluster" });
        line(String::new())?;
        line(format!("The largest of {}:", count(all, title)))?;
    }
    for (path, &removed) in clusters.path.iter().zip(&clusters.removed).take(CLUSTERS_SHOWN) {
        line(format!("{:>10} removed for {path}", HumanCount(removed.into()).to_string()))?;
    }

    line(String::new())?;
    let (all, removed) = (total.rows[0] + excluded, total.rows[1]);
    let (share, threshold) = (100.0 * removed as f64 / all.max(1) as f64, choices.rule()?.threshold);
    line(format!(
        "Removed {} of {} ({share:.1}%) at a similarity of {threshold}",
        HumanCount(removed),
        count(all, noun)
    ))?;
    let reason = |(problem, rows)| match problem {
        "size" if is_against => format!("{} with no function", HumanCount(rows)),
        "size" => format!("{} outside the size limits", HumanCount(rows)),
        _ => format!("{} {}", HumanCount(rows), problem.replace('-', " ")),
    };
    let reasons: Vec<String> =
        uncompared(&counts).chain((excluded > 0).then_some(("excluded", excluded))).map(reason).collect();
    if !reasons.is_empty() {
        line(format!("Kept without a search for near copies: {}", reasons.join(", ")))?;
    }
    if is_against {
        let [blocks, compared] = ["benchmark_blocks", "benchmark_blocks_compared"].map(|name| counts.get(name));
        let blocks = count(blocks, parameters.granularity().name());
        let remedy = if compared < counts.get("benchmark_blocks") { "; --min-tokens admits smaller ones" } else { "" };
        line(format!("Looked for {} of the benchmark's {blocks}{remedy}", HumanCount(compared)))?;
    }
    Ok(line(format!("Wrote {} and {}", output.join("kept").display(), output.join("removed").display()))?)
}
