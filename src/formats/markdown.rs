//! `--format markdown`: the totals and the top groups, short enough for a comment on a pull request.

use std::io::Write;

use anyhow::Result;
use indicatif::HumanCount;

use super::screen::{Out, Presentation};
use super::set_aside;
use super::wording::{self, count};
use crate::escape::{markdown_block, markdown_cell, markdown_span};
use crate::results::{Call, Clones, Differences, LeftBehind, Pair, Summary, View, percent};

const GROUPS: usize = 20;
const MEMBERS: usize = 10;

pub fn write(views: &[View<'_>], presentation: &Presentation, out: Out<'_>) -> Result<()> {
    for (index, view) in views.iter().enumerate() {
        out.write_all(if index > 0 { b"\n" } else { b"" })?;
        match &view.listed {
            Some(pairs) => write_listed(view, pairs, out)?,
            None => write_groups(view, presentation.top.unwrap_or(GROUPS), out)?,
        }
    }
    Ok(())
}

fn write_groups(view: &View<'_>, top: usize, out: &mut dyn Write) -> Result<()> {
    let (clones, summary) = (view.clones, Summary::of(view)?);
    if view.is_against_baseline {
        let new = summary.new_clones(view);
        writeln!(out, "## {}", wording::new_clones(view, new.len()))?;
        write_pairs(clones, &new, out)?;
        if !view.advice.is_empty() {
            writeln!(out, "\n## {}", wording::advice(view))?;
            write_pairs(clones, &view.advice, out)?;
        }
        return write_left_behind(view, out);
    }
    writeln!(out, "## {}\n", wording::pairs(view, &summary))?;
    if summary.pairs() > 0 {
        let share = wording::share(summary.cloned_lines, summary.lines);
        writeln!(out, "- **{share} cloned**: {}", wording::cloned_lines(clones, &summary))?;
        writeln!(out, "- Merging would save up to {}", count(summary.lines_saved, "line"))?;
        writeln!(out, "- Pairs: {}", wording::types(view, &summary))?;
    }
    writeln!(out, "- {}", wording::compared(clones))?;
    for omission in set_aside::omissions(view) {
        // Markdown would read the stars of a glob in quotes as emphasis.
        let has_a_span = omission.contains('`');
        writeln!(out, "- {}", if has_a_span { omission } else { omission.replace('\'', "`") })?;
    }
    if let lines @ [_, ..] = &set_aside::concentration(view, &summary)[..] {
        writeln!(out, "\n{}", markdown_block(&lines.join("\n"), "text"))?;
    }
    for (rank, group) in (1..).zip(&summary.groups).take(top) {
        writeln!(out, "\n### {rank}. {}\n", wording::group(clones, group))?;
        if let [Some(found)] = &Differences::of(clones, &[group])[..] {
            writeln!(out, "{}.\n", wording::differences_with_examples(clones, found, group, markdown_span))?;
        }
        writeln!(out, "| Name | Place | Lines | Closest | Type |\n|---|---|--:|--:|--:|")?;
        let shown = if top == usize::MAX { group.blocks.len() } else { group.blocks.len().min(MEMBERS) };
        for pair in summary.members(group).take(shown) {
            let figures = match group.is_family() {
                true => format!("{}% | {}", percent(pair.similarity), wording::type_name(pair.clone_type)),
                false => figures(&pair),
            };
            writeln!(out, "| {} | {} | {figures} |", cells(clones, pair.a), clones.block(pair.a).lines())?;
        }
        if shown < group.blocks.len() {
            writeln!(out, "\nAnd {} more.", HumanCount((group.blocks.len() - shown) as u64))?;
        }
        let calls = group.blocks.iter().zip(clones.calls_in(group)).take(shown);
        write_calls(clones, calls.filter_map(|(&block, call)| Some((block, call?))), out)?;
        if !group.related.is_empty() {
            let places: Vec<String> =
                group.related.iter().map(|pair| markdown_span(&wording::place(clones, pair.a))).collect();
            writeln!(out, "\nLike one of them, or a part of one: {}.", places.join(", "))?;
        }
    }
    if summary.groups.len() > top {
        writeln!(out, "\nLeft out: {}; `--top` shows more.", count(summary.groups.len() - top, "further group"))?;
    }
    Ok(())
}

fn write_left_behind(view: &View<'_>, out: &mut dyn Write) -> Result<()> {
    if !view.left_behind.is_empty() {
        writeln!(out, "\n## {}\n\n| Edited | A copy that is as it was |\n|---|---|", wording::left_behind(view))?;
    }
    for LeftBehind { blocks, lines } in &view.left_behind {
        let [edit, copy] = [0, 1].map(|side| markdown_cell(&wording::line_of(view.clones, blocks[side], lines[side])));
        writeln!(out, "| {edit} | {copy} |")?;
    }
    Ok(())
}

fn cells(clones: &Clones, block: u32) -> String {
    format!("{} | {}", markdown_cell(&clones.block(block).label()), markdown_cell(&wording::place(clones, block)))
}

fn figures(pair: &Pair) -> String {
    format!("{}% | {}", percent(pair.similarity), pair.clone_type)
}

fn write_listed(view: &View<'_>, pairs: &[Pair], out: &mut dyn Write) -> Result<()> {
    let clones = view.clones;
    let heading =
        wording::sample(view).unwrap_or_else(|| format!("{} at {}", count(pairs.len(), "pair"), wording::rule(view)));
    writeln!(out, "## {heading}")?;
    let Some(code) = view.code() else { return write_pairs(clones, pairs, out) };
    for (number, pair) in (1..).zip(pairs) {
        writeln!(out, "\n### Pair {number}: {}", wording::likeness(pair))?;
        for block in [pair.a, pair.b] {
            writeln!(out, "\n{}\n", markdown_span(&wording::place(clones, block)))?;
            match code.text(block) {
                Ok(text) => writeln!(out, "{}", markdown_block(text, &clones.file_of(block).language))?,
                Err(reason) => writeln!(out, "*Not shown: {reason}.*")?,
            }
        }
    }
    Ok(())
}

fn write_pairs(clones: &Clones, pairs: &[Pair], out: &mut dyn Write) -> Result<()> {
    if !pairs.is_empty() {
        writeln!(out, "\n| Name | Place | Clone | Place | Similarity | Type |\n|---|---|---|---|--:|--:|")?;
    }
    for pair in pairs {
        writeln!(out, "| {} | {} | {} |", cells(clones, pair.a), cells(clones, pair.b), figures(pair))?;
    }
    write_calls(clones, pairs.iter().filter_map(|pair| Some((pair.a, clones.call(pair.a, pair.b)?))), out)
}

/// Each block with what it could call.
fn write_calls<'a>(clones: &Clones, calls: impl Iterator<Item = (u32, Call<'a>)>, out: &mut dyn Write) -> Result<()> {
    for (index, (block, call)) in calls.enumerate() {
        let gap = if index == 0 { "\n" } else { "" };
        writeln!(
            out,
            "{gap}- {}: {}",
            markdown_span(&wording::place(clones, block)),
            wording::call(call, markdown_span)
        )?;
    }
    Ok(())
}
