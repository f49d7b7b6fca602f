//! `--format json` and `--format jsonl`. Both stream their pairs, one a line.

use std::borrow::Cow;
use std::io::Write;

use anyhow::Result;
use rayon::prelude::*;
use serde::Serialize;
use serde_json::{Value, json};

use super::csv::{four_decimals, push_similarity};
use super::screen::{Out, Presentation};
use crate::escape;
use crate::results::{Call, Clones, Differences, Evidence, Grouping, Holds, LeftBehind, Pair, Summary, View};
use crate::source::{PassedOver, Role};

#[derive(Serialize)]
struct Side<'a> {
    path: Cow<'a, str>,
    start: u32,
    end: u32,
    name: &'a str,
    project: &'a str,
    language: &'a str,
    tokens: usize,
    role: Role,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    fragment: bool,
    /// For a fragment that is a whole file, or several whole functions.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    whole_file: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    functions: Option<&'a [Box<str>]>,
    /// For a fragment that is all the work of the function `name`.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    body: bool,
    /// For a member of a family, or a new copy, that repeats such a body.
    #[serde(skip_serializing_if = "Option::is_none")]
    call: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    code: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    code_unavailable: Option<String>,
}

impl<'a> Side<'a> {
    fn of(clones: &'a Clones, block: u32) -> Self {
        let (file, role, block) = (clones.file_of(block), clones.role(block), clones.block(block));
        Self {
            path: escape::path(&file.path),
            start: block.start_line,
            end: block.end_line,
            name: &block.name,
            project: &file.project,
            language: &file.language,
            tokens: block.tokens.len(),
            role,
            fragment: block.is_fragment,
            whole_file: block.holds == Holds::File,
            functions: if let Holds::Functions(names) = &block.holds { Some(names) } else { None },
            body: matches!(block.holds, Holds::Body(_)),
            call: None,
            code: None,
            code_unavailable: None,
        }
    }

    fn calling(self, clones: &Clones, call: Option<Call<'_>>) -> Self {
        let describe = |Call { function, body, fits }: Call<'_>| {
            let path = escape::path(&clones.file_of(body).path);
            json!({ "function": function, "path": path, "line": clones.block(body).start_line, "fits": fits })
        };
        Self { call: call.map(describe), ..self }
    }
}

#[derive(Serialize)]
struct RankedGroup<'a> {
    rank: usize,
    lines_saved: u64,
    pairs: u64,
    min_similarity: f64,
    max_similarity: f64,
    types: Vec<u8>,
    blocks: Vec<Side<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    differences: Option<Differences>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    related: Vec<Side<'a>>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    advice: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    priority: Option<u8>,
    #[serde(skip_serializing_if = "Option::is_none")]
    evidence: Option<&'a Evidence>,
    #[serde(skip_serializing_if = "Option::is_none")]
    doubt: Option<&'a str>,
}

pub fn write_lines(views: &[View<'_>], _: &Presentation, out: Out<'_>) -> Result<()> {
    let closing = |view: &View<'_>| format!(",\"threshold\":{}}}\n", view.threshold());
    views.iter().try_for_each(|view| stream(view, "", &closing(view), |chunk| Ok(out.write_all(chunk)?)))
}

/// A sweep is an array of documents.
pub fn write_documents(views: &[View<'_>], presentation: &Presentation, out: Out<'_>) -> Result<()> {
    let (opening, closing) = if views.len() > 1 { ("[\n", "\n]") } else { ("", "") };
    for (index, view) in views.iter().enumerate() {
        write!(out, "{}", if index == 0 { opening } else { ",\n" })?;
        write_document(view, presentation.top.unwrap_or(usize::MAX), out)?;
    }
    Ok(writeln!(out, "{closing}")?)
}

fn write_document(view: &View<'_>, top: usize, out: Out<'_>) -> Result<()> {
    let (clones, rule) = (view.clones, view.filter.rule);
    let has_advice = !view.filter.leaves_out_advice;
    let size = clones.parameters.rank.map(|_| clones.least_size(has_advice));
    let mut settings = json!({
        "threshold": rule.threshold,
        "match": rule.mode,
        "measure": rule.options.measure,
        "granularity": clones.granularity(),
        "min_lines": size.map(|size| size.lines),
        "min_tokens": size.map(|size| size.tokens),
    });
    if let Some(sure) = clones.parameters.sure().filter(|_| has_advice) {
        settings["sure"] = json!(sure);
    }
    if let Some(score) = rule.options.min_score {
        settings["min_score"] = score.into();
    }
    if view.filter.grouping == Grouping::Family {
        settings["grouping"] = "family".into();
    }
    if clones.filter.only_mergeable {
        settings["mergeable"] = true.into();
    }
    if !view.filter.roles.is_empty() {
        settings["roles"] = json!(view.filter.roles);
    }
    writeln!(out, "{{\n\"version\":\"{}\",\n\"settings\":{settings},", env!("CARGO_PKG_VERSION"))?;
    if let Some((total, seed)) = view.drawn_from {
        writeln!(out, "\"sample\":{},", json!({ "drawn_from": total, "seed": seed }))?;
    }
    if view.listed.is_none() {
        write_summary(clones, &Summary::of(view)?, top, out)?;
    }
    if view.change.is_some() {
        write_change(view, out)?;
    }
    write!(out, "\"pairs\":[")?;
    let mut is_first = true;
    stream(view, ",\n", "}", |chunk| {
        let comma = usize::from(!chunk.is_empty() && std::mem::take(&mut is_first));
        Ok(out.write_all(&chunk[comma..])?)
    })?;
    Ok(write!(out, "\n]\n}}")?)
}

fn write_change(view: &View<'_>, out: &mut dyn Write) -> Result<()> {
    let side = |block: u32| Side::of(view.clones, block);
    let describe = |pair: &Pair| {
        let copy = side(pair.a).calling(view.clones, view.clones.call(pair.a, pair.b));
        json!({ "copy": copy, "original": side(pair.b), "similarity": four_decimals(pair.similarity), "type": pair.clone_type })
    };
    let new: Value = Summary::of(view)?.new_clones(view).iter().map(describe).collect();
    let advice: Value = view.advice.iter().map(describe).collect();
    let left_behind = view.left_behind.iter().map(|&LeftBehind { blocks: [edited, copy], lines }| {
        json!({ "edited": side(edited), "edited_line": lines[0], "copy": side(copy), "copy_line": lines[1] })
    });
    Ok(writeln!(out, "\"new\":{new},\n\"left_behind\":{},\n\"advice\":{advice},", Value::from_iter(left_behind))?)
}

fn write_summary(clones: &Clones, summary: &Summary, top: usize, out: &mut dyn Write) -> Result<()> {
    let [exact, renamed, edited] = summary.pairs_by_type;
    let totals = json!({
        "pairs": summary.pairs(),
        "pairs_by_type": { "1": exact, "2": renamed, "3": edited },
        "groups": summary.groups.len(),
        "cloned_blocks": summary.cloned_blocks().count(),
        "cloned_lines": summary.cloned_lines,
        "lines": summary.lines,
        "percent_cloned": (summary.percent_cloned() * 1e4).round() / 1e4,
        "lines_saved": summary.lines_saved,
        "blocks": clones.counts.get("blocks"),
        "blocks_compared": clones.counts.get("compared"),
        "files_read": clones.counts.get("files_read"),
        "files_skipped": clones.counts.get("files_skipped"),
        "files_partial": clones.counts.get("files_partial"),
        "archives_unread": PassedOver::from_counts(clones.counts.iter()).archives().files(),
        "files_in_other_languages": PassedOver::from_counts(clones.counts.iter()).code().files(),
        "lines_marked": clones.counts.get("lines_marked"),
    });
    write!(out, "\"summary\":{totals},\n\"groups\":[")?;
    let groups: Vec<_> = summary.groups.iter().take(top).collect();
    for ((rank, group), differences) in (1..).zip(&groups).zip(Differences::of(clones, &groups)) {
        let [min_similarity, max_similarity] = group.similarity.map(four_decimals);
        let members = group.blocks.iter().zip(clones.calls_in(group));
        let group = RankedGroup {
            rank,
            lines_saved: group.lines_saved,
            pairs: group.pairs,
            min_similarity,
            max_similarity,
            types: group.types().collect(),
            blocks: members.map(|(&block, call)| Side::of(clones, block).calling(clones, call)).collect(),
            differences,
            related: group.related.iter().map(|pair| Side::of(clones, pair.a)).collect(),
            advice: group.is_advice,
            priority: group.priority.as_ref().map(|priority| priority.points()),
            evidence: group.priority.as_ref().map(|priority| &priority.evidence),
            doubt: group.priority.as_ref().and_then(|priority| priority.doubt.as_deref()),
        };
        write!(out, "{}\n{}", if rank > 1 { "," } else { "" }, serde_json::to_string(&group)?)?;
    }
    Ok(writeln!(out, "\n],")?)
}

/// Each pair's object comes after `before`, and `closing` ends it.
fn stream(
    view: &View<'_>,
    before: &str,
    closing: &str,
    mut consume: impl FnMut(&[u8]) -> Result<()> + Send,
) -> Result<()> {
    let (clones, code) = (view.clones, view.code());
    let side = |block: u32| {
        let code = code.as_ref().filter(|code| code.has(block)).map(|code| code.text(block));
        let code_unavailable = code.and_then(Result::err).map(|reason| reason.to_string());
        serde_json::to_vec(&Side { code: code.and_then(Result::ok), code_unavailable, ..Side::of(clones, block) })
    };
    let sides: Vec<Vec<u8>> = (0..clones.blocks.len() as u32).into_par_iter().map(side).collect::<Result<_, _>>()?;
    view.stream_pairs(
        |chunk: &mut Vec<u8>, pair| {
            let [a, b] = [pair.a, pair.b].map(|block| sides[block as usize].as_slice());
            for piece in [before.as_bytes(), b"{\"a\":", a, b",\"b\":", b, b",\"similarity\":"] {
                chunk.extend_from_slice(piece);
            }
            push_similarity(pair.similarity, chunk);
            chunk.extend_from_slice(b",\"type\":");
            chunk.push(b'0' + pair.clone_type);
            _ = (pair.score > 0).then(|| write!(chunk, ",\"score\":{}", pair.score));
            chunk.extend_from_slice(closing.as_bytes());
        },
        |chunk| consume(&chunk),
    )
}
