//! What `inspect` prints about a dataset of any kind.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use bytesize::ByteSize;
use indicatif::HumanCount;
use serde::Serialize;
use serde_json::{Value, json};

use crate::dataset::tables::{Blocks, Files};
use crate::dataset::{Dataset, Kind, Link, Table};
use crate::escape::{self, csv_path, csv_text};
use crate::source::PassedOver;
use crate::stages::tokenize::{marked_ranges, problems_in};

/// The counts that make up the funnel, each with what it is called.
const FUNNEL: [(&str, &str); 6] = [
    ("all_pairs", "all pairs"),
    ("after_length", "length filter"),
    ("after_prefix", "prefix filter"),
    ("after_position", "position filter"),
    ("after_signature", "signature filter"),
    ("verified", "verified"),
];
const PROBLEMS_SHOWN: usize = 20;

#[derive(Default, Serialize)]
struct TableSize {
    parts: u64,
    rows: u64,
    bytes: u64,
}

fn table_sizes(dataset: &Dataset) -> BTreeMap<&str, TableSize> {
    let mut tables: BTreeMap<&str, TableSize> = BTreeMap::new();
    for part in dataset.all_parts() {
        let size = tables.entry(&part.table).or_default();
        size.parts += 1;
        size.rows += part.rows;
        size.bytes += part.bytes;
    }
    tables
}

/// Fails on a damaged part, or if anything that the dataset was made from has changed.
pub fn check(dataset: &Dataset) -> Result<()> {
    fn check_lineage(dataset: &Dataset) -> Result<()> {
        dataset.needed_links().try_for_each(|link| check_lineage(&dataset.upstream(link)?))
    }
    dataset.check(true)?;
    check_lineage(dataset)
}

pub fn write_json(dataset: &Dataset, out: &mut dyn Write) -> Result<()> {
    let texts = |files: Vec<PathBuf>| files.iter().map(|file| escape::path(file).into_owned()).collect::<Vec<_>>();
    let description = json!({
        "kind": dataset.kind(),
        "format_version": dataset.format_version(),
        "shards": dataset.shard_count(),
        "fingerprint": dataset.fingerprint(),
        "parameters": dataset.parameters(),
        "upstream": dataset.links().collect::<BTreeMap<_, _>>(),
        "counts": dataset.counts(),
        "tables": table_sizes(dataset),
        "files": dataset.files().into_iter().map(|(table, files)| (table, texts(files))).collect::<BTreeMap<_, _>>(),
    });
    Ok(writeln!(out, "{description:#}")?)
}

/// The parameters that decide the result, as `name value` words.
fn settings(dataset: &Dataset) -> Result<String> {
    let parameters = serde_json::to_value(dataset.parameters())?;
    let options = dataset.parameters().rank.map_or(&[][..], |rank| rank.mode.about().options);
    let shown = [
        ("tokenize", &["from", "granularity", "encoding"][..]),
        ("rank", &["match", "min_lines", "min_tokens", "max_tokens", "seed_tokens"]),
        ("index", &["threshold"]),
        ("index", options),
    ];
    let values = shown.iter().flat_map(|(stage, names)| names.iter().map(|name| (name, &parameters[*stage][name])));
    let word = |(name, value): (&&str, &Value)| {
        let value = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        format!("{} {value}", name.replace('_', "-"))
    };
    Ok(values.filter(|(_, value)| !value.is_null()).map(word).collect::<Vec<_>>().join(", "))
}

pub fn describe(dataset: &Dataset, was_checked: bool, out: &mut dyn Write) -> Result<()> {
    let mut line = |text: String| writeln!(out, "{}", escape::terminal(&text));
    let count = |count: u64| HumanCount(count).to_string();
    let shards = if dataset.shard_count() == 1 { "shard" } else { "shards" };
    let (path, kind, version) = (dataset.path().display(), dataset.kind(), dataset.format_version());
    line(format!("{path}: {kind}, format version {version}, {} {shards}", dataset.shard_count()))?;
    line(format!("  {:<20}{}", "parameters", settings(dataset)?))?;
    line(format!("  {:<20}{:.16}", "fingerprint", dataset.fingerprint()))?;
    for (link, path) in dataset.links() {
        let role = match link {
            Link::Input => "made from",
            Link::Tokens => "tokens",
            Link::With => "second corpus",
        };
        let state = if dataset.upstream(link).is_ok() { "" } else { " (changed or gone)" };
        line(format!("  {role:<20}{path}{state}"))?;
    }
    if was_checked {
        line(format!("  {:<20}every part has its SHA-256, and the inputs are unchanged", "checked"))?;
    }

    let counts = dataset.counts();
    line(String::new())?;
    let is_shown_later = |name| FUNNEL.iter().any(|(step, _)| *step == name) || PassedOver::is_count_name(name);
    for (name, value) in counts.iter().filter(|&(name, _)| !is_shown_later(name)) {
        line(format!("  {:<20}{:>20}", name.replace('_', " "), count(value)))?;
    }
    let passed_over = PassedOver::from_counts(counts.iter());
    if passed_over.files() > 0 {
        line(format!(
            "  {:<20}{:>20}  {}",
            "files passed over",
            count(passed_over.files()),
            passed_over.by_extension()
        ))?;
    }
    line(String::new())?;
    line(format!("  {:<20}{:>20}{:>8}{:>12}", "table", "rows", "parts", "size"))?;
    for (name, TableSize { parts, rows, bytes }) in table_sizes(dataset) {
        line(format!("  {name:<20}{:>20}{parts:>8}{:>12}", count(rows), ByteSize(bytes).to_string()))?;
    }

    if matches!(kind, Kind::Candidates | Kind::Clones) {
        line(String::new())?;
        line(format!("  {:<20}{:>20}{:>12}", "funnel", "pairs left", "of before"))?;
        let mut before = None;
        for (name, title) in &FUNNEL[..FUNNEL.len() - usize::from(kind == Kind::Candidates)] {
            let left = counts.get(name);
            let share = before.replace(left).filter(|&before| before > 0).map(|before| left as f64 / before as f64);
            let share = share.map_or(String::new(), |share| format!("{:>11.2}%", 100.0 * share));
            line(format!("  {title:<20}{:>20}{share}", count(left)))?;
        }
        line("  Equal blocks count as one here; a report expands them.".to_owned())?;
    }

    let problems = problems_in(&dataset.parts::<Files>())?;
    if !problems.is_empty() {
        line(String::new())?;
        problems.iter().take(PROBLEMS_SHOWN).try_for_each(|problem| line(format!("  {problem}")))?;
    }
    if problems.len() > PROBLEMS_SHOWN {
        line(format!("  and {} more; --problems lists them all", problems.len() - PROBLEMS_SHOWN))?;
    }
    Ok(())
}

pub fn write_blocks(tokens: &Dataset, out: &mut dyn Write) -> Result<()> {
    out.write_all(b"path,start,end,name,tokens,language,project\n")?;
    for (files, blocks) in tokens.parts::<Files>().iter().zip(tokens.parts::<Blocks>()) {
        let (files, blocks): (Files, Blocks) = (files.read()?, blocks.read()?);
        let mut rows = Vec::new();
        for row in 0..blocks.rows() {
            let file = blocks.file[row] as usize;
            csv_path(&files.path_at(file), &mut rows);
            write!(rows, ",{},{},", blocks.start_line[row], blocks.end_line[row])?;
            csv_text(blocks.name.get(row), &mut rows);
            write!(rows, ",{},", blocks.tokens[row])?;
            csv_text(files.language.get(file), &mut rows);
            rows.push(b',');
            csv_text(files.project.get(file), &mut rows);
            rows.push(b'\n');
        }
        out.write_all(&rows)?;
    }
    Ok(())
}

pub fn write_problems(tokens: &Dataset, out: &mut dyn Write) -> Result<()> {
    let mut rows = b"path,reason,detail\n".to_vec();
    for problem in problems_in(&tokens.parts::<Files>())?.into_iter().chain(marked_ranges(tokens)?) {
        csv_path(&problem.path, &mut rows);
        write!(rows, ",{},", problem.reason)?;
        csv_text(&problem.detail, &mut rows);
        rows.push(b'\n');
    }
    Ok(out.write_all(&rows)?)
}
