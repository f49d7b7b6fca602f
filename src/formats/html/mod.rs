//! `--format html`: one file that needs nothing else.
//!
//! The page is fixed, and the result is one JSON value in it, which its script turns into elements and text nodes.
//! Users' text is therefore never parsed as HTML. The code of a large result is compressed in chunks, and the page
//! unpacks a chunk when one of its groups is opened.

mod highlight;

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;

use anyhow::Result;
use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::write::GzEncoder;
use rayon::prelude::*;
use serde_json::{Value, json};

use self::highlight::{Highlighted, highlight};
use super::screen::{Out, Presentation};
use super::{set_aside, wording};
use crate::corpus::SourceReader;
use crate::escape;
use crate::results::{
    Areas, Call, Clones, Differences, Excerpts, Group, Grouping, Holds, Pair, Summary, View, percent,
};

const AREAS: usize = 11;
/// Of one group, unless all are asked for.
const MEMBERS: usize = 100;
/// Without `--top`, groups are taken until one of these is spent.
const MOST_LINES: u64 = 600_000;
const MOST_BLOCKS: usize = 25_000;
const MOST_PACKED_BYTES: usize = 5 << 20;
/// A result with more lines has its code compressed.
const PLAIN_LINES: u64 = 10_000;
const CHUNK_LINES: u64 = 8_000;

/// A group as the page holds it.
struct Shown<'a> {
    group: &'a Group,
    /// In the group's order, each with its pair.
    members: Vec<Pair>,
    lines: u64,
}

pub fn write(view: &View<'_>, presentation: &Presentation, out: Out<'_>) -> Result<()> {
    let (clones, summary) = (view.clones, Summary::of(view)?);
    let shown = choose(clones, &summary, presentation.top);
    let code = read_code(clones, &shown)?;
    let is_large = shown.iter().map(|shown| shown.lines).sum::<u64>() > PLAIN_LINES;
    let chunks = into_chunks(&shown);
    let mut packed: Vec<Value> = chunks.par_iter().map(|chunk| pack(chunk, &code, is_large)).collect::<Result<_>>()?;
    let mut bytes = 0;
    packed.retain(|chunk| {
        let fits = bytes < MOST_PACKED_BYTES || presentation.top.is_some();
        bytes += chunk.as_str().map_or(0, str::len);
        fits
    });

    let areas = Areas::most_cloned(clones, &summary, AREAS);
    let differences = Differences::of(clones, &shown.iter().map(|shown| shown.group).collect::<Vec<_>>());
    let mut files = BTreeMap::new();
    let mut groups = Vec::new();
    for (number, chunk) in chunks[..packed.len()].iter().enumerate() {
        for (place, shown) in chunk.iter().enumerate() {
            let mut file_number = |file: u32| {
                let next = files.len();
                *files.entry(file).or_insert(next)
            };
            let places: BTreeMap<u32, usize> = shown.members.iter().map(|pair| pair.a).zip(0..).collect();
            let calls = shown.group.blocks.iter().zip(clones.calls_in(shown.group));
            let calls: BTreeMap<u32, Call<'_>> = calls.filter_map(|(&block, call)| Some((block, call?))).collect();
            let members = shown.members.iter().map(|closest| {
                let (block, details) = (closest.a, clones.block(closest.a));
                json!([
                    file_number(details.file),
                    escape::terminal(&details.label()),
                    details.start_line,
                    details.lines(),
                    percent(closest.similarity),
                    closest.clone_type,
                    places.get(&closest.b),
                    u8::from(view.is_against_baseline && view.is_about(block)),
                    clones.role(block),
                    u8::from(details.is_fragment && details.holds == Holds::Passage),
                    calls.get(&block).map(|&call| wording::call(call, |name| escape::terminal(name).into_owned())),
                ])
            });
            let mut described = describe_group(clones, shown.group, &areas, [number, place], members.collect());
            if shown.group.is_family() {
                let quote = |text: &str| escape::terminal(text).into_owned();
                let in_words = |found| wording::differences_with_examples(clones, found, shown.group, quote);
                described["family"] = json!(differences[groups.len()].as_ref().map_or_else(String::new, in_words));
                described["related"] =
                    shown.group.related.iter().map(|pair| quote(&wording::place(clones, pair.a))).collect();
            }
            groups.push(described);
        }
    }
    let mut files = Vec::from_iter(files);
    files.sort_by_key(|&(_, number)| number);
    let path = |&(file, _): &(u32, usize)| escape::terminal(&wording::path(clones, file)).into_owned();

    let data = json!({
        "overview": overview(view, &summary),
        "histogram": summary.histogram.as_slice(),
        "areas": describe_areas(view, &summary, &areas)?,
        "files": files.iter().map(path).collect::<Vec<_>>(),
        "groups": groups,
        "code": packed,
    });
    write!(
        out,
        include_str!("page.html"),
        style = include_str!("page.css"),
        // Without `<`, nothing in the data can end its element.
        data = data.to_string().replace('<', "\\u003c"),
        script = [include_str!("diff.js"), include_str!("charts.js"), include_str!("page.js")].join("\n"),
    )?;
    Ok(())
}

fn choose<'a>(clones: &Clones, summary: &'a Summary, top: Option<usize>) -> Vec<Shown<'a>> {
    let (mut chosen, mut all_lines, mut all_blocks) = (Vec::new(), 0, 0);
    for group in summary.groups.iter().take(top.unwrap_or(usize::MAX)) {
        if top.is_none() && (all_lines >= MOST_LINES || all_blocks >= MOST_BLOCKS) {
            break;
        }
        let mut blocks = BTreeSet::new();
        for pair in summary.members(group) {
            if blocks.len() >= MEMBERS && top != Some(usize::MAX) {
                break;
            }
            blocks.extend([pair.a, pair.b]);
        }
        let lines = blocks.iter().map(|&block| u64::from(clones.block(block).lines())).sum();
        (all_lines, all_blocks) = (all_lines + lines, all_blocks + blocks.len());
        chosen.push(Shown {
            group,
            members: summary.members(group).filter(|pair| blocks.contains(&pair.a)).collect(),
            lines,
        });
    }
    chosen
}

fn read_code(clones: &Clones, shown: &[Shown<'_>]) -> Result<Excerpts<Highlighted>> {
    let parameters = &clones.parameters.tokenize;
    let languages = SourceReader::new(parameters)?.languages;
    Ok(Excerpts::read_with(
        clones,
        shown.iter().flat_map(|shown| shown.members.iter().map(|pair| pair.a)),
        |file, text, ranges| highlight(languages.by_name(&file.language), parameters.scan, text, ranges),
    ))
}

fn into_chunks<'a>(shown: &'a [Shown<'a>]) -> Vec<&'a [Shown<'a>]> {
    let mut lines = 0;
    let is_last = |shown: &Shown<'_>| {
        lines += shown.lines;
        lines >= CHUNK_LINES && std::mem::take(&mut lines) > 0
    };
    shown.split_inclusive(is_last).collect()
}

/// By group and member: its code, or why there is none. Compressed, that is one string.
fn pack(chunk: &[Shown<'_>], code: &Excerpts<Highlighted>, is_compressed: bool) -> Result<Value> {
    let member = |pair: &Pair| code.get(pair.a).map_or_else(|reason| json!(reason.to_string()), |code| json!(code));
    let plain: Value = chunk.iter().map(|shown| shown.members.iter().map(member).collect::<Value>()).collect();
    if !is_compressed {
        return Ok(plain);
    }
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(&serde_json::to_vec(&plain)?)?;
    Ok(BASE64_STANDARD.encode(encoder.finish()?).into())
}

fn describe_group(clones: &Clones, group: &Group, areas: &Areas, code: [usize; 2], members: Value) -> Value {
    let files = group.blocks.iter().map(|&block| clones.block(block).file).collect::<BTreeSet<_>>();
    json!({
        "saved": group.lines_saved,
        "priority": group.priority.as_ref().map(|priority| priority.points()),
        "isAdvice": group.is_advice,
        "size": group.blocks.len(),
        "files": files.len(),
        "similarity": group.similarity.map(percent),
        "types": group.types().collect::<Vec<_>>(),
        "areas": files.iter().map(|&file| areas.of_file[file as usize]).collect::<BTreeSet<_>>(),
        "code": code,
        "members": members,
    })
}

fn overview(view: &View<'_>, summary: &Summary) -> Value {
    let clones = view.clones;
    let projects = Areas::projects(clones).names;
    let title = match &projects[..] {
        [only] => std::path::absolute(only).ok().and_then(|path| Some(escape::path(path.file_name()?.as_ref()).into())),
        _ => None,
    };
    let note = match wording::sample(view) {
        _ if view.has_set_all_aside() => Some("Nothing was compared".to_owned()),
        _ if view.change.is_some() => view.change.as_ref().map(|change| format!("Only copies that are new {change}")),
        _ if view.is_against_baseline => Some("Only clones that the baseline does not hold".to_owned()),
        None if view.filter.is_narrowed => Some("Only pairs that pass the report's filters".to_owned()),
        sample => sample,
    };
    json!({
        "title": escape::terminal(&title.unwrap_or_else(|| wording::count(projects.len(), "project"))),
        "rule": wording::rule(view),
        "threshold": percent(view.threshold().into()),
        "compared": clones.dataset.as_ref().map(|_| [vec![wording::compared(clones)], set_aside::omissions(view)].concat().join(". ")),
        "note": note,
        "concentration": set_aside::concentration(view, summary).join("\n"),
        "none": if view.has_set_all_aside() { "Nothing was compared" } else { "No clones found" },
        "noun": wording::noun(clones),
        "area_noun": if projects.len() > 1 { "project" } else { "folder" },
        "share": wording::share(summary.cloned_lines, summary.lines),
        "share_of": wording::cloned_lines(clones, summary),
        "saves_at_least": clones.filter.only_mergeable && view.filter.grouping == Grouping::Family,
        "saved": summary.lines_saved,
        "saved_by_each": summary.groups.iter().map(|group| group.lines_saved).sum::<u64>(),
        "groups": summary.groups.len(),
        "blocks": summary.cloned_blocks().count(),
        "pairs": summary.pairs_by_type,
        "version": env!("CARGO_PKG_VERSION"),
    })
}

fn describe_areas(view: &View<'_>, summary: &Summary, areas: &Areas) -> Result<Value> {
    let (clones, common, lines) = (view.clones, areas.in_common(view)?, areas.lines(view));
    let count = areas.names.len() as u32;
    let area = |area: u32| {
        let own =
            summary.surely_cloned_blocks().filter(|&block| areas.of_file[clones.block(block).file as usize] == area);
        let cells = (0..count).map(|other| common.get(&[area, other]).copied().unwrap_or_default());
        json!({
            "name": escape::terminal(&areas.names[area as usize]),
            "lines": lines[area as usize],
            "cloned": clones.lines_of(own),
            "found_in": cells.map(|cell| [cell.lines, cell.pairs]).collect::<Vec<_>>(),
        })
    };
    Ok((0..count).map(area).collect())
}
