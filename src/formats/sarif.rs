//! `--format sarif`: SARIF 2.1.0, as GitHub code scanning takes it. Each cloned block is one result.

use std::io;
use std::path::Path;

use anyhow::Result;
use foldhash::{HashMap, HashSet};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::csv::four_decimals;
use super::screen::{Out, Presentation};
use super::wording::{self, count};
use crate::escape;
use crate::results::{Clones, Group, Pair, Summary, View, percent};
use crate::source::{repository_top, without_dots};

const SCHEMA: &str = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const RULE: &str = "CLONE001";
/// GitHub keeps this many results of a run, and picks them by severity, which is the same for all of ours.
const MOST_RESULTS: usize = 5_000;
const RELATED: usize = 5;
/// Not `primaryLocationLineHash`: GitHub's upload computes that one, and warns about every other value.
const FINGERPRINT: &str = "cognateTokenHash/v1";
const ENCODED_IN_URIS: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

#[derive(Serialize)]
struct Log<'a> {
    #[serde(rename = "$schema")]
    schema: &'a str,
    version: &'a str,
    runs: [Run<'a>; 1],
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Run<'a> {
    tool: Value,
    results: Results<'a>,
    invocations: Value,
    original_uri_base_ids: Value,
}

pub fn write(view: &View<'_>, presentation: &Presentation, out: Out<'_>) -> Result<()> {
    let summary = Summary::of(view)?;
    let root = &repository_top()?;
    let groups = (1..).zip(&summary.groups).take(presentation.top.unwrap_or(usize::MAX));
    let blocks = groups.flat_map(|(rank, group)| {
        summary.members(group).chain(group.related.iter().copied()).map(move |pair| (rank, group, pair))
    });
    // A block may represent a second family.
    let mut seen = HashSet::default();
    let most = if presentation.top.is_some() { usize::MAX } else { MOST_RESULTS };
    let blocks: Vec<_> = blocks.filter(|(.., pair)| view.is_about(pair.a) && seen.insert(pair.a)).take(most).collect();

    let left_out = summary.cloned_blocks().filter(|&block| view.is_about(block)).count() - blocks.len();
    let notice = format!("Left out: {} in the last groups. --top all writes them.", count(left_out, "result"));
    let notices = Vec::from_iter((left_out > 0).then(|| json!({ "level": "warning", "message": { "text": notice } })));
    let run = Run {
        tool: tool(),
        results: Results { view, root, blocks, occurrences: occurrences(view.clones) },
        invocations: json!([{ "executionSuccessful": true, "toolExecutionNotifications": notices }]),
        original_uri_base_ids: json!({ "SRCROOT": { "description": { "text": "The root of the repository." } } }),
    };
    let log = Log { schema: SCHEMA, version: "2.1.0", runs: [run] };
    // As an I/O error, a closed pipe or a full disk is recognised by the caller.
    serde_json::to_writer(&mut *out, &log).map_err(io::Error::from)?;
    Ok(writeln!(out)?)
}

fn tool() -> Value {
    let help = "Merge the copies into one function that each place calls. If the copy is meant to be, put it between \
                the comments cognate:ignore-start and cognate:ignore-end.";
    let rule = json!({
        "id": RULE,
        "name": "DuplicatedCode",
        "shortDescription": { "text": "Duplicated code" },
        "fullDescription": { "text": "The code is a copy or a near copy of other code, so a fix to one may miss the other." },
        "help": { "text": help },
        "defaultConfiguration": { "level": "warning" },
        "properties": { "tags": ["maintainability", "duplicate-code"], "problem.severity": "recommendation" },
    });
    let version = env!("CARGO_PKG_VERSION");
    json!({ "driver": { "name": "Cognate", "version": version, "semanticVersion": version, "rules": [rule] } })
}

/// By block: its number among the blocks of its file with the same tokens, from 1.
fn occurrences(clones: &Clones) -> Vec<u32> {
    let mut seen: HashMap<(u32, u64), u32> = HashMap::default();
    let numbers = clones
        .blocks
        .iter()
        .map(|block| *seen.entry((block.file, block.exact_hash)).and_modify(|n| *n += 1).or_insert(1));
    numbers.collect()
}

/// Each result is made as it is written, since `--top all` may ask for millions.
struct Results<'a> {
    view: &'a View<'a>,
    root: &'a Path,
    /// Each with its group, and that group's rank.
    blocks: Vec<(usize, &'a Group, Pair)>,
    occurrences: Vec<u32>,
}

impl Serialize for Results<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.blocks.iter().map(|&(rank, group, pair)| self.result(rank, group, pair)))
    }
}

impl Results<'_> {
    fn result(&self, rank: usize, group: &Group, closest: Pair) -> Value {
        let (clones, block) = (self.view.clones, closest.a);
        let noun = wording::noun_for(clones, block);
        let others = group.blocks.iter().copied().filter(|&other| other != block && other != closest.b);
        let related = (1..).zip([closest.b].into_iter().chain(others).take(RELATED)).map(|(id, other)| {
            let text = if id == 1 { "The closest clone." } else { "In the same group." };
            json!({ "id": id, "physicalLocation": self.location(other), "message": { "text": text } })
        });
        let file_name = Path::new(clones.file_of(closest.b).path.file_name().unwrap_or_default());
        let target = format!("{}:{}", escape::path(file_name), clones.block(closest.b).start_line);
        let subject = match &*clones.block(block).name {
            "" => format!("This {noun}"),
            name => format!("'{}'", literal(name)),
        };
        let (similarity, clone_type) = (percent(closest.similarity), closest.clone_type);
        let mut text =
            format!("{subject} is {similarity}% similar to [{}](1), a clone of type {clone_type}.", literal(&target));
        if let Some(call) = clones.call(block, closest.b) {
            text += &format!(" You could {}.", wording::call(call, |name| format!("'{}'", literal(name))));
        }
        if group.blocks.len() > 2 {
            text += &format!(" Its group has {}.", count(group.blocks.len(), noun));
        }
        let fingerprint = format!("{:016x}:{}", clones.block(block).exact_hash, self.occurrences[block as usize]);
        let mut result = json!({
            "ruleId": RULE,
            "ruleIndex": 0,
            "level": if clones.is_sure(&closest) { "warning" } else { "note" },
            "message": { "text": text },
            "locations": [{ "physicalLocation": self.first_line(block) }],
            "relatedLocations": related.collect::<Vec<_>>(),
            "partialFingerprints": { FINGERPRINT: fingerprint },
            "properties": { "group": rank, "similarity": four_decimals(closest.similarity), "type": clone_type },
        });
        if self.view.is_against_baseline {
            result["baselineState"] = "new".into();
        }
        result
    }

    /// GitHub shows an alert on a pull request only if all its lines are in the diff, and a diff often takes a new
    /// function's blank lines or last brace for old ones. So an alert marks one line, with the block as its context.
    fn first_line(&self, block: u32) -> Value {
        let (mut location, details) = (self.location(block), self.view.clones.block(block));
        if details.lines() > 1 {
            location["contextRegion"] = location["region"].clone();
            location["region"]["endLine"] = details.start_line.into();
        }
        location
    }

    fn location(&self, block: u32) -> Value {
        let (clones, details) = (self.view.clones, self.view.clones.block(block));
        let path = without_dots(&clones.location_of(details.file));
        let artifact = match path.strip_prefix(self.root) {
            Ok(below) => json!({ "uri": percent_encoded(below), "uriBaseId": "SRCROOT" }),
            Err(_) => json!({ "uri": format!("file://{}", percent_encoded(&path)) }),
        };
        json!({ "artifactLocation": artifact, "region": { "startLine": details.start_line, "endLine": details.end_line } })
    }
}

fn percent_encoded(path: &Path) -> String {
    percent_encode(path.as_os_str().as_encoded_bytes(), ENCODED_IN_URIS).to_string()
}

/// Text for a message, where brackets would make a link and braces a placeholder.
fn literal(text: &str) -> String {
    let escape = |c: char| match c {
        '\\' | '[' | ']' => format!("\\{c}"),
        '{' | '}' => format!("{c}{c}"),
        _ => c.to_string(),
    };
    escape::terminal(text).chars().map(escape).collect()
}
