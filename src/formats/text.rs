//! `--format text`: the groups worth merging first, and then the totals, where they stay in sight.

use std::collections::BTreeSet;
use std::io::Write;

use anyhow::Result;
use indicatif::HumanCount;
use unicode_width::UnicodeWidthStr;

use super::screen::{FAINT, Out, PLACE, Presentation, STRONG, padded};
use super::wording::{self, count};
use super::{Screen, set_aside, side_by_side};
use crate::escape;
use crate::results::{Call, Clones, Differences, Excerpts, Group, LeftBehind, Pair, Summary, View, percent};

/// The groups that a file or a pipe gets by default.
const GROUPS: usize = 10;
/// Of more than [`GROUPS`] families, `check` lists only those that are worth it, and this many in any case.
const LEAST_FAMILIES: usize = 3;
const NEW_CLONES: usize = 50;
/// A larger group shows one fewer than this, and a line for the rest.
const MEMBERS: usize = 5;
/// A longer name pushes its own path along, and no other.
const NAME_COLUMNS: usize = 32;

pub fn write(views: &[View<'_>], presentation: &Presentation, out: Out<'_>) -> Result<()> {
    let (view, screen) = (&views[0], &presentation.screen);
    if view.listed.is_some() {
        return views.iter().try_for_each(|view| write_listed(view, screen, out));
    }
    let summary = Summary::of(view)?;
    if let Some(rank) = presentation.group {
        return write_whole_group(view.clones, &summary, rank, screen, out);
    }
    if view.is_against_baseline {
        return write_new_clones(view, &summary.new_clones(view), presentation, out);
    }
    let mut totals = if views.len() > 1 { sweep(views, &summary, screen)? } else { totals(view, &summary, screen) };
    totals.extend(set_aside::omissions(view));
    totals.extend(set_aside::concentration(view, &summary));
    totals.push(last_line(view.clones, presentation));

    // The hint, the line after it and the next prompt need rows too.
    let mut rows = screen.rows.map(|rows| rows.saturating_sub(height(&totals, screen) + 4));
    let mut shown = 0;
    let has_many = summary.groups.len() > GROUPS;
    let is_minor = |group: &Group| has_many && group.priority.as_ref().is_some_and(|own| !own.is_likely_worth_it());
    for (rank, group) in (1..).zip(&summary.groups) {
        let most = if presentation.top == Some(usize::MAX) { usize::MAX } else { MEMBERS };
        let lines = group_lines(view.clones, &summary, rank, group, most, screen);
        let left = rows.map(|rows| rows.checked_sub(height(&lines, screen) + 1));
        let fits = match (presentation.top, left) {
            (Some(top), _) => rank <= top,
            (None, _) if is_minor(group) && rank > LEAST_FAMILIES => false,
            (None, Some(left)) => left.is_some() || rank == 1,
            (None, None) => rank <= GROUPS,
        };
        if !fits {
            break;
        }
        writeln!(out, "{}\n", lines.join("\n"))?;
        (shown, rows) = (rank, left.map(Option::unwrap_or_default));
    }
    if !summary.groups.is_empty() && presentation.top != Some(0) {
        let rest = match summary.groups.len() - shown {
            0 => String::new(),
            rest if is_minor(&summary.groups[shown]) => {
                format!(
                    "{} more that are less likely to be worth merging: --top N or --top all.\n",
                    HumanCount(rest as u64)
                )
            }
            rest => format!("{} more: --top N or --top all. ", HumanCount(rest as u64)),
        };
        let hint = format!("{rest}See the code: --group N, or --format html -o clones.html");
        writeln!(out, "{}\n", screen.paint(FAINT, hint))?;
    }
    Ok(writeln!(out, "{}", totals.join("\n"))?)
}

fn last_line(clones: &Clones, presentation: &Presentation) -> String {
    let time = presentation.started.map(|started| format!("; {:.2} s", started.elapsed().as_secs_f64()));
    format!("{}{}", wording::compared(clones), time.unwrap_or_default())
}

fn write_new_clones(view: &View<'_>, new: &[Pair], presentation: &Presentation, out: &mut dyn Write) -> Result<()> {
    let screen = &presentation.screen;
    write_first_copies(view, new, presentation.top.unwrap_or(NEW_CLONES), screen, out)?;
    if !view.advice.is_empty() {
        writeln!(out, "{}{}", if new.is_empty() { "" } else { "\n" }, screen.paint(STRONG, wording::advice(view)))?;
        write_first_copies(view, &view.advice, presentation.top.unwrap_or(GROUPS), screen, out)?;
    }
    let has_copies = !new.is_empty() || !view.advice.is_empty();
    write_left_behind(view, has_copies, screen, out)?;
    let gap = if has_copies || !view.left_behind.is_empty() { "\n" } else { "" };
    let total = wording::new_clones(view, new.len());
    let omissions: String = set_aside::omissions(view).into_iter().map(|line| line + "\n").collect();
    Ok(writeln!(out, "{gap}{}\n{omissions}{}", screen.paint(STRONG, total), last_line(view.clones, presentation))?)
}

/// Writes at `most` so many copies, and counts the rest.
fn write_first_copies(
    view: &View<'_>,
    copies: &[Pair],
    most: usize,
    screen: &Screen,
    out: &mut dyn Write,
) -> Result<()> {
    let (shown, rest) = copies.split_at(copies.len().min(most));
    write_by_first_block(view, shown, screen, out)?;
    if !rest.is_empty() {
        writeln!(out, "\n{}", screen.paint(FAINT, format_args!("{} more: --top all", rest.len())))?;
    }
    Ok(())
}

fn write_left_behind(view: &View<'_>, needs_a_gap: bool, screen: &Screen, out: &mut dyn Write) -> Result<()> {
    if !view.left_behind.is_empty() {
        let heading = format!("{}, and may need the same edit", wording::left_behind(view));
        writeln!(out, "{}{}", if needs_a_gap { "\n" } else { "" }, screen.paint(STRONG, heading))?;
    }
    let describe = |LeftBehind { blocks, lines }: &LeftBehind, side: usize| {
        let place = screen.paint(PLACE, escape::terminal(&wording::line_of(view.clones, blocks[side], lines[side])));
        format!("{place}  {}", escape::terminal(&view.clones.block(blocks[side]).label())).trim_end().to_owned()
    };
    let edit = |one: &LeftBehind| (view.clones.block(one.blocks[0]).file, one.lines[0]);
    for copies in view.left_behind.chunk_by(|one, next| edit(one) == edit(next)) {
        writeln!(out, "   edited     {}", describe(&copies[0], 0))?;
        copies.iter().try_for_each(|copy| writeln!(out, "   as it was  {}", describe(copy, 1)))?;
    }
    Ok(())
}

/// Two blocks side by side, under a heading.
pub fn write_comparison(
    clones: &Clones,
    heading: &str,
    blocks: [u32; 2],
    screen: &Screen,
    out: &mut dyn Write,
) -> Result<()> {
    writeln!(out, "{}", screen.paint(STRONG, heading))?;
    side_by_side::write(clones, blocks, &Excerpts::read(clones, blocks), screen, out)
}

/// The rows that lines take once the terminal has wrapped them.
fn height(lines: &[String], screen: &Screen) -> usize {
    // Users' text holds no escape, so each one starts a colour, which ends at its `m`.
    let visible = |line: &String| -> usize {
        let mut pieces = line.split('\u{1b}');
        pieces.next().map_or(0, str::width) + pieces.filter_map(|p| Some(p.split_once('m')?.1.width())).sum::<usize>()
    };
    lines.iter().map(|line| visible(line).div_ceil(screen.columns.max(1)).max(1)).sum()
}

fn totals(view: &View<'_>, summary: &Summary, screen: &Screen) -> Vec<String> {
    let pairs = screen.paint(STRONG, wording::pairs(view, summary));
    if summary.pairs() == 0 {
        return vec![pairs];
    }
    let share = screen.paint(STRONG, format_args!("{} cloned", wording::share(summary.cloned_lines, summary.lines)));
    let (lines, saved) = (wording::cloned_lines(view.clones, summary), HumanCount(summary.lines_saved));
    vec![
        format!("{pairs}: {}", wording::types(view, summary)),
        format!("{share}: {lines}; merging would save up to {saved}"),
    ]
}

fn sweep(views: &[View<'_>], first: &Summary, screen: &Screen) -> Result<Vec<String>> {
    let row = |view: &View<'_>, summary: &Summary| {
        let [exact, renamed, edited] = summary.pairs_by_type;
        let counts = [summary.pairs(), exact, renamed, edited, summary.groups.len() as u64, summary.cloned_lines];
        let share = wording::share(summary.cloned_lines, summary.lines);
        let counts = counts.into_iter().map(|count| HumanCount(count).to_string());
        [view.threshold().to_string()].into_iter().chain(counts).chain([share]).collect::<Vec<_>>()
    };
    let titles = ["threshold", "pairs", "type 1", "type 2", "type 3", "groups", "cloned lines", "share"];
    let mut rows = vec![titles.map(String::from).to_vec(), row(&views[0], first)];
    for view in &views[1..] {
        rows.push(row(view, &Summary::of(view)?));
    }
    let widths: Vec<usize> = (0..titles.len()).filter_map(|at| rows.iter().map(|row| row[at].len()).max()).collect();
    let line = |row: &Vec<String>| {
        row.iter().zip(&widths).map(|(cell, width)| format!("{cell:>width$}")).collect::<Vec<_>>().join("  ")
    };
    let mut lines: Vec<String> = rows.iter().map(line).collect();
    lines[0] = screen.paint(STRONG, &lines[0]);
    Ok(lines)
}

fn group_lines(
    clones: &Clones,
    summary: &Summary,
    rank: usize,
    group: &Group,
    most: usize,
    screen: &Screen,
) -> Vec<String> {
    let heading = screen.paint(STRONG, format_args!("{rank}. {}", wording::group(clones, group)));
    let shown = if group.blocks.len() > most { most - 1 } else { group.blocks.len() };
    let mut members: Vec<_> =
        summary.members(group).take(shown).map(|pair| (pair.a, figures(&pair, group.is_family()))).collect();
    if group.is_family() {
        // The others are compared with this one.
        members[0].1.clear();
    }
    let mut lines = vec![heading];
    let rows = block_lines(clones, &members, screen).into_iter().zip(clones.calls_in(group));
    lines.extend(rows.map(|(row, call)| row + &painted_call(call, screen)));
    if let rest @ [_, ..] = &group.blocks[shown..] {
        let files = rest.iter().map(|&block| &clones.file_of(block).path).collect::<BTreeSet<_>>().len();
        let more = format!("and {} more in {}", HumanCount(rest.len() as u64), count(files, "file"));
        lines.push(format!("   {}", screen.paint(FAINT, more)));
    }
    if let [Some(found)] = &Differences::of(clones, &[group])[..] {
        let quote = |text: &str| escape::terminal(text).into_owned();
        lines.push(format!("   {}", wording::differences_with_examples(clones, found, group, quote)));
    }
    if let Some(doubt) = group.priority.as_ref().and_then(|priority| priority.doubt.as_ref()) {
        lines.push(format!("   Perhaps not your own code: {}", escape::terminal(doubt)));
    }
    if !group.related.is_empty() {
        let named = if most == usize::MAX { group.related.len() } else { 1 };
        let places: Vec<String> =
            group.related.iter().take(named).map(|pair| painted_place(clones, pair.a, screen)).collect();
        let more = if group.related.len() > named {
            format!(" and {} more", group.related.len() - named)
        } else {
            String::new()
        };
        lines.push(format!("   Like one of them, or a part of one: {}{more}", places.join(", ")));
    }
    lines
}

fn figures(pair: &Pair, in_words: bool) -> String {
    match in_words {
        true => wording::likeness_in_words(pair),
        false => format!("{:>3}%  type {}", percent(pair.similarity), pair.clone_type),
    }
}

/// A table of blocks, each with its figures. The path comes last, since it may be long.
fn block_lines(clones: &Clones, blocks: &[(u32, String)], screen: &Screen) -> Vec<String> {
    let label = |block: u32| escape::terminal(&clones.block(block).label()).into_owned();
    let size = |block: u32| match clones.block(block) {
        block if clones.is_from_token_files() => format!("{} tokens", block.tokens.len()),
        block => format!("{} lines", block.lines()),
    };
    let labels = blocks.iter().map(|&(block, _)| label(block).width()).max().unwrap_or(0).min(NAME_COLUMNS);
    let sizes = blocks.iter().map(|&(block, _)| size(block).len()).max().unwrap_or(0);
    let widest = blocks.iter().map(|(_, figures)| figures.len()).max().unwrap_or(0);
    let line = |&(block, ref figures): &(u32, String)| {
        let figures = format!("{figures:<widest$}  {:>sizes$}", size(block));
        let label = if labels == 0 { String::new() } else { padded(&label(block), labels) + "  " };
        format!("   {}  {label}{}", screen.paint(FAINT, figures), painted_place(clones, block, screen))
    };
    blocks.iter().map(line).collect()
}

/// What follows the place of a passage that could call a function.
fn painted_call(call: Option<Call<'_>>, screen: &Screen) -> String {
    call.map(|call| format!("  {}", screen.paint(STRONG, wording::call(call, wording::ticked)))).unwrap_or_default()
}

fn painted_place(clones: &Clones, block: u32, screen: &Screen) -> String {
    screen.paint(PLACE, escape::terminal(&wording::place(clones, block)))
}

fn write_whole_group(
    clones: &Clones,
    summary: &Summary,
    rank: usize,
    screen: &Screen,
    out: &mut dyn Write,
) -> Result<()> {
    let group = wording::group_ranked(summary, rank)?;
    writeln!(out, "{}\n", group_lines(clones, summary, rank, group, usize::MAX, screen).join("\n"))?;
    let Some(pair) = summary.members(group).next() else { return Ok(()) };
    let likeness = if group.is_family() { wording::likeness_in_words(&pair) } else { wording::likeness(&pair) };
    let heading = format!("The first and its closest: {likeness}");
    write_comparison(clones, &heading, [pair.a, pair.b], screen, out)?;
    if group.blocks.len() > 2 {
        writeln!(out, "\n{}", screen.paint(FAINT, "Any other two: cognate diff PATH:LINE PATH:LINE"))?;
    }
    Ok(())
}

/// A sample, or the matches of a search.
fn write_listed(view: &View<'_>, screen: &Screen, out: &mut dyn Write) -> Result<()> {
    let (clones, pairs) = (view.clones, view.listed.as_deref().unwrap_or_default());
    match wording::sample(view) {
        Some(heading) => writeln!(out, "{}\n", screen.paint(STRONG, heading))?,
        None if pairs.is_empty() => writeln!(out, "No clones found at {}", wording::rule(view))?,
        None => {}
    }
    if let Some(code) = view.code() {
        for (number, pair) in (1..).zip(pairs) {
            writeln!(out, "{}", screen.paint(STRONG, format_args!("Pair {number}: {}", wording::likeness(pair))))?;
            side_by_side::write(clones, [pair.a, pair.b], &code, screen, out)?;
            writeln!(out)?;
        }
        return Ok(());
    }
    write_by_first_block(view, pairs, screen, out)
}

fn write_by_first_block(view: &View<'_>, pairs: &[Pair], screen: &Screen, out: &mut dyn Write) -> Result<()> {
    let clones = view.clones;
    for (index, pairs) in pairs.chunk_by(|one, next| one.a == next.a).enumerate() {
        let (gap, query) = (if index > 0 { "\n" } else { "" }, pairs[0].a);
        let label = screen.paint(STRONG, escape::terminal(&clones.block(query).label()));
        let call = painted_call(clones.call(query, pairs[0].b), screen);
        writeln!(out, "{gap}{}{call}", format!("{}  {label}", painted_place(clones, query, screen)).trim_end())?;
        let found: Vec<_> = pairs.iter().map(|pair| (pair.b, figures(pair, wording::uses_words(view)))).collect();
        writeln!(out, "{}", block_lines(clones, &found, screen).join("\n"))?;
    }
    Ok(())
}
