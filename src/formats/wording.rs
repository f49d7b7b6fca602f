//! The phrases that the formats for people share.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::Result;
use indicatif::HumanCount;

use crate::error::fault;
use crate::escape;
use crate::language::Granularity;
use crate::results::{Call, Clones, Differences, Group, Grouping, Holds, Pair, Summary, View, percent};
use crate::similarity::{MatchMode, Measure};
use crate::source::{real_path, without_dots};

pub const HOW_TO_ACCEPT: &str = "Share the code, or if the copy is meant, put it between the comments \
                                 cognate:ignore-start and cognate:ignore-end.";

/// `1 pair`, `1,200 pairs`.
pub fn count(number: impl TryInto<u64>, noun: &str) -> String {
    let number = number.try_into().unwrap_or(u64::MAX);
    format!("{} {noun}{}", HumanCount(number), if number == 1 { "" } else { "s" })
}

/// What a block is called.
pub fn noun(clones: &Clones) -> &'static str {
    match clones.granularity() {
        _ if clones.is_from_token_files() => "block",
        Granularity::Function => "function",
        Granularity::Block | Granularity::FunctionAndFragment => "block",
        Granularity::Fragment => "fragment",
        Granularity::File => "file",
    }
}

/// What one block is called, which in a result of functions and fragments depends on the block.
pub fn noun_for(clones: &Clones, block: u32) -> &'static str {
    match clones.granularity() {
        Granularity::FunctionAndFragment if clones.block(block).is_fragment => "fragment",
        Granularity::FunctionAndFragment => "function",
        _ => noun(clones),
    }
}

/// The group of a rank, from 1.
pub fn group_ranked(summary: &Summary, rank: usize) -> Result<&Group> {
    let group = rank.checked_sub(1).and_then(|index| summary.groups.get(index));
    group.ok_or_else(|| {
        fault!(Settings, "there is no group {rank}; the report has {}", count(summary.groups.len(), "group"))
    })
}

/// A file's path as it works from the current folder, without `./`. Not yet escaped for a terminal or a page.
pub fn path(clones: &Clones, file: u32) -> String {
    let (stored, location) = (&clones.files[file as usize].path, without_dots(&clones.location_of(file)));
    let current = without_dots(Path::new("."));
    let from_here = match location.strip_prefix(&current) {
        Ok(below) => Some(below.to_owned()),
        Err(_) => pathdiff::diff_paths(&location, &current).filter(|_| stored.is_relative()),
    };
    escape::path(from_here.as_ref().unwrap_or(stored)).into_owned()
}

/// Any path as it works from the current folder. Not yet escaped.
pub fn from_here(path: &Path) -> String {
    let [whole, current] = [path, Path::new(".")].map(real_path);
    escape::path(whole.strip_prefix(&current).unwrap_or(&whole)).into_owned()
}

/// `path:line`, not yet escaped.
pub fn place(clones: &Clones, block: u32) -> String {
    line_of(clones, block, clones.block(block).start_line)
}

/// The same for any line of a block's file.
pub fn line_of(clones: &Clones, block: u32, line: u32) -> String {
    format!("{}:{line}", path(clones, clones.block(block).file))
}

/// `They differ in up to 2 statements, and in names`.
fn differences(clones: &Clones, found: &Differences, group: &Group) -> String {
    let &Differences { names, literals, statements, .. } = found;
    let lines = |block: &u32| clones.block(*block).lines();
    let are_equally_long = group.blocks.iter().all(|block| lines(block) == lines(&group.blocks[0]));
    let words =
        [(names, "names"), (literals, "literals")].into_iter().filter_map(|(differ, word)| differ.then_some(word));
    let words = words.collect::<Vec<_>>().join(" and ");
    let edits = format!("{}{}", if group.blocks.len() > 2 { "up to " } else { "" }, count(statements, "statement"));
    match (statements, words.as_str()) {
        (0, "") if are_equally_long => "They differ in nothing".to_owned(),
        (0, "") => "They differ only in layout and comments".to_owned(),
        (0, _) => format!("They differ only in {words}"),
        (_, "") => format!("They differ in {edits}"),
        _ => format!("They differ in {edits}, and in {words}"),
    }
}

/// The same, and then what was replaced, as in `: user → team`. `quote` keeps each such piece as text.
pub fn differences_with_examples(
    clones: &Clones,
    found: &Differences,
    group: &Group,
    quote: impl Fn(&str) -> String,
) -> String {
    let examples: Vec<String> =
        found.renamings.iter().map(|one| quote(&format!("{} → {}", one.from, one.to))).collect();
    let colon = if examples.is_empty() { "" } else { ": " };
    format!("{}{colon}{}", differences(clones, found, group), examples.join(", "))
}

/// Whether a view's types are given in words. Chains give them by their numbers, as the literature does.
pub fn uses_words(view: &View<'_>) -> bool {
    view.filter.grouping == Grouping::Family
}

pub fn type_name(clone_type: u8) -> &'static str {
    ["exact", "renamed", "edited"][usize::from(clone_type) - 1]
}

/// A similarity may be of bodies alone, so it can be whole though the blocks were edited.
fn percent_if_edited(similarity: f64) -> usize {
    percent(similarity).min(99)
}

/// `exact`, `renamed` or `edited, 85%`.
pub fn likeness_in_words(pair: &Pair) -> String {
    match pair.clone_type {
        3 => format!("edited, {}%", percent_if_edited(pair.similarity)),
        clone_type => type_name(clone_type).to_owned(),
    }
}

/// ``call `parse_port` here``. `quote` keeps the name as text, and marks it as code.
pub fn call(call: Call<'_>, quote: impl Fn(&str) -> String) -> String {
    let name = quote(call.function);
    if call.fits { format!("call {name} here") } else { format!("adapt {name} and call it here") }
}

/// A name between backticks, for plain text.
pub fn ticked(name: &str) -> String {
    format!("`{}`", escape::terminal(name))
}

/// `Advice: 2 small or much edited copies, which fail no gate`.
pub fn advice(view: &View<'_>) -> String {
    match view.advice.len() {
        1 => "Advice: 1 small or much edited copy, which fails no gate".to_owned(),
        copies => format!("Advice: {} small or much edited copies, which fail no gate", HumanCount(copies as u64)),
    }
}

/// `2 copies were left behind`.
pub fn left_behind(view: &View<'_>) -> String {
    match view.left_behind.iter().map(|one| one.blocks[1]).collect::<BTreeSet<_>>().len() {
        1 => "1 copy was left behind".to_owned(),
        copies => format!("{} copies were left behind", HumanCount(copies as u64)),
    }
}

/// `85% similar, type 3`, with the score if there is one.
pub fn likeness(pair: &Pair) -> String {
    let score = if pair.score > 0 { format!(", score {}", pair.score) } else { String::new() };
    format!("{}% similar, type {}{score}", percent(pair.similarity), pair.clone_type)
}

/// `a`, `a and b` or `a, b and c`.
pub fn listed<T: std::borrow::Borrow<str>>(items: &[T]) -> String {
    match items {
        [others @ .., last] if !others.is_empty() => format!("{} and {}", others.join(", "), last.borrow()),
        _ => items.concat(),
    }
}

/// `3 functions, 40 lines to save, exact and edited`.
fn family(clones: &Clones, group: &Group) -> String {
    let size = group.blocks.len();
    let holds = |wanted: fn(&Holds) -> bool| group.blocks.iter().all(|&block| wanted(&clones.block(block).holds));
    let blocks = match &clones.block(group.blocks[0]).holds {
        _ if holds(|holds| *holds == Holds::File) => count(size, "whole file"),
        Holds::Functions(names) => format!("{size} copies of {} neighbouring functions", names.len()),
        _ => count(size, noun_for(clones, group.blocks[0])),
    };
    let types = listed(&group.types().map(type_name).collect::<Vec<_>>());
    // The estimate for code that was judged takes off all that is in doubt, so a reader should expect more.
    let at_least = if clones.filter.only_mergeable { "at least " } else { "" };
    let priority =
        group.priority.as_ref().map(|priority| format!("; priority {}", priority.points())).unwrap_or_default();
    let advice = if group.is_advice { ", advice" } else { "" };
    format!("{blocks}, {at_least}{} to save, {types}{priority}{advice}", count(group.lines_saved, "line"))
}

/// For a chain, `3 functions, 40 lines to save, 85–100% similar, types 1 and 3`.
pub fn group(clones: &Clones, group: &Group) -> String {
    if group.is_family() {
        return family(clones, group);
    }
    let similarity = match group.similarity.map(percent) {
        [least, greatest] if least == greatest => least.to_string(),
        [least, greatest] => format!("{least}–{greatest}"),
    };
    let types = match group.types().collect::<Vec<_>>()[..] {
        [only] => format!("type {only}"),
        [first, second] => format!("types {first} and {second}"),
        _ => "types 1, 2 and 3".to_owned(),
    };
    let (blocks, lines) =
        (count(group.blocks.len(), noun_for(clones, group.blocks[0])), count(group.lines_saved, "line"));
    format!("{blocks}, {lines} to save, {similarity}% similar, {types}")
}

/// `threshold 0.7`, with the match mode or measure if it is not the default.
pub fn rule(view: &View<'_>) -> String {
    let rule = view.filter.rule;
    if let Some(score) = rule.options.min_score {
        return format!("threshold {} and score {score}", rule.threshold);
    }
    let manner = match rule.options.measure {
        _ if rule.mode != MatchMode::default() => format!(" by {}", rule.mode.about().name),
        Measure::Overlap => String::new(),
        measure => format!(" by {measure:?}").to_lowercase(),
    };
    format!("threshold {}{manner}", rule.threshold)
}

/// `12 pairs in 3 groups at threshold 0.7`.
pub fn pairs(view: &View<'_>, summary: &Summary) -> String {
    let filtered = if view.filter.is_narrowed { " with these filters" } else { "" };
    match summary.pairs() {
        0 if view.has_set_all_aside() => "Nothing was compared".to_owned(),
        0 => format!("No clones found at {}{filtered}", rule(view)),
        pairs => {
            format!("{} in {} at {}{filtered}", count(pairs, "pair"), count(summary.groups.len(), "group"), rule(view))
        }
    }
}

/// `2 new clones at threshold 0.7`.
pub fn new_clones(view: &View<'_>, number: usize) -> String {
    let clones = if number == 0 { "No new clones".to_owned() } else { count(number, "new clone") };
    format!(
        "{clones}{} at {}",
        view.change.as_ref().map(|change| format!(" {}", escape::terminal(change))).unwrap_or_default(),
        rule(view)
    )
}

/// `4 of type 1, 0 of type 2, 8 of type 3`, or the same in words.
pub fn types(view: &View<'_>, summary: &Summary) -> String {
    let [exact, renamed, edited] = summary.pairs_by_type.map(HumanCount);
    if uses_words(view) {
        return format!("{exact} exact, {renamed} renamed, {edited} edited");
    }
    format!("{exact} of type 1, {renamed} of type 2, {edited} of type 3")
}

/// One decimal, and never 0 or 100 for a share that is not.
pub fn share(part: u64, whole: u64) -> String {
    let percent = 100.0 * part as f64 / whole.max(1) as f64;
    match part {
        0 => "0%".to_owned(),
        _ if part == whole => "100%".to_owned(),
        _ if percent < 0.05 => "<0.1%".to_owned(),
        _ => format!("{:.1}%", percent.min(99.9)),
    }
}

/// `120 of 900 lines in functions`: what the share of cloned code is a share of.
pub fn cloned_lines(clones: &Clones, summary: &Summary) -> String {
    let whole = match clones.granularity() {
        _ if clones.is_from_token_files() => count(summary.lines, "block"),
        Granularity::File | Granularity::Fragment | Granularity::FunctionAndFragment => count(summary.lines, "line"),
        _ => format!("{} in functions", count(summary.lines, "line")),
    };
    let corpus = if clones.has_second_corpus { " of the new code" } else { "" };
    let advice = if summary.has_advice() { ", without advice" } else { "" };
    format!("{} of {whole}{corpus}{advice}", HumanCount(summary.cloned_lines))
}

/// What was read and compared, and what was not.
pub fn compared(clones: &Clones) -> String {
    let (counts, granularity) = (&clones.counts, clones.granularity());
    let noun = if granularity.has_fragments() { "function" } else { noun(clones) };
    let mut limits = Vec::new();
    if let Some(rank) = clones.parameters.rank {
        if rank.min_lines > 1 && !clones.is_from_token_files() {
            limits.push(format!("{}+ lines", rank.min_lines));
        }
        match (rank.min_tokens, rank.max_tokens) {
            (least, Some(most)) => limits.push(format!("{least} to {most} tokens")),
            (0 | 1, None) => {}
            (least, None) => limits.push(format!("{least}+ tokens")),
        }
    }
    let limits = if limits.is_empty() { String::new() } else { format!(" ({})", limits.join(", ")) };
    let (compared, files) = (counts.get("compared"), count(counts.get("files_read"), "file"));
    let fragments = format!("the fragments of {}", count(counts.get("code_lines"), "line"));
    let fragments_and = if granularity.has_fragments() { format!("{fragments} and ") } else { String::new() };
    let mut text = if !granularity.compares_blocks() {
        format!("Compared {fragments}{limits} in {files}")
    } else if clones.has_second_corpus {
        format!("Compared the new code with {}{limits}; {files} in all", count(compared, &format!("older {noun}")))
    } else {
        format!(
            "Compared {fragments_and}{} of {}{limits} in {files}",
            HumanCount(compared),
            count(counts.get("blocks"), noun)
        )
    };
    for (name, fate) in [("files_skipped", "skipped"), ("files_partial", "read only in part")] {
        if counts.get(name) > 0 {
            text += &format!("; {} {fate}", count(counts.get(name), "file"));
        }
    }
    text
}

/// The heading of a sample.
pub fn sample(view: &View<'_>) -> Option<String> {
    let ((total, seed), size) = view.drawn_from.zip(view.listed.as_ref().map(Vec::len))?;
    Some(format!(
        "A sample of {} from {} at {}, seed {seed}",
        HumanCount(size as u64),
        count(total, "pair"),
        rule(view)
    ))
}
