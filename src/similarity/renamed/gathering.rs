//! Finding the renamed sets among the contents of a slice. The choice decides only how much work is saved.
//!
//! Members must have one *frame*, which is a shape with its names blanked, and one pattern, which `names.rs` explains.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use foldhash::HashMap;

use super::are_all_clones;
use super::names::{Name, Names, pattern_of};
use crate::similarity::mode::RARE_HOLDERS;
use crate::similarity::{MatchMode, Rule};

/// The pairs of up to this many contents are few enough to store.
const FEW_COPIES: usize = 16;

/// Disjoint sets of ascending places in `contents`, in the order of their first members.
pub fn renamed_sets(contents: &[&[u32]], rule: &Rule) -> Vec<Vec<usize>> {
    let mut waiting: Vec<Vec<usize>> = Vec::new();
    for members in with_one_frame(contents, rule.mode) {
        waiting.extend(by_pattern(contents, &members, rule.mode));
    }
    let contents_of = |members: &[usize]| -> Vec<&[u32]> { members.iter().map(|&member| contents[member]).collect() };

    let mut sets = Vec::new();
    while let Some(members) = waiting.pop() {
        if members.len() <= FEW_COPIES {
            continue;
        }
        let names = Names::of(&contents_of(&members), rule.mode);
        let (regular, odd) = set_odd_ones_apart(&members, &names);
        let regular_contents = contents_of(&regular);
        if regular.len() > FEW_COPIES
            && are_all_clones(&regular_contents, &Names::of(&regular_contents, rule.mode), rule)
        {
            sets.push(regular);
            waiting.push(odd);
        } else {
            // The groups differ in fewer names, so this ends at the latest with contents of one shape.
            waiting.extend(by_the_steadiest_name(&members, &names));
        }
    }
    sets.sort_unstable();
    sets
}

/// The large groups of contents whose frames have one hash. This is the only step that sees every content.
fn with_one_frame(contents: &[&[u32]], mode: MatchMode) -> Vec<Vec<usize>> {
    let hasher = foldhash::quality::FixedState::default();
    let mut frame = Vec::new();
    let mut hashed: Vec<(u64, usize)> = Vec::with_capacity(contents.len());
    for (member, content) in contents.iter().enumerate() {
        frame.clear();
        mode.frame_of(content, &mut frame);
        if !frame.is_empty() {
            hashed.push((hasher.hash_one(&frame), member));
        }
    }
    hashed.sort_unstable();
    let large = hashed.chunk_by(|(a, _), (b, _)| a == b).filter(|group| group.len() > FEW_COPIES);
    large.map(|group| group.iter().map(|&(_, member)| member).collect()).collect()
}

/// Groups the members that are equal in both frame and pattern.
fn by_pattern(contents: &[&[u32]], members: &[usize], mode: MatchMode) -> impl Iterator<Item = Vec<usize>> {
    let mut groups: HashMap<(Vec<u32>, Vec<usize>), Vec<usize>> = HashMap::default();
    for &member in members {
        let mut frame = Vec::new();
        let mut shape = Vec::new();
        mode.frame_of(contents[member], &mut frame);
        mode.shape_of(contents[member], &mut shape);
        groups.entry((frame, pattern_of(&shape))).or_default().push(member);
    }
    groups.into_values()
}

/// How many rows have each symbol.
fn count_symbols(name: &Name) -> HashMap<u32, usize> {
    let mut counts = HashMap::default();
    for &symbol in &name.symbols {
        *counts.entry(symbol).or_default() += 1;
    }
    counts
}

/// The column in which a symbol is commonest.
#[derive(Default)]
struct Home {
    column: usize,
    rows_there: usize,
    rows_anywhere: usize,
}

/// The members whose symbols are all rare or in their home columns, and the others.
fn set_odd_ones_apart(members: &[usize], names: &Names) -> (Vec<usize>, Vec<usize>) {
    let mut homes: HashMap<u32, Home> = HashMap::default();
    for (column, name) in names.columns.iter().enumerate() {
        for (symbol, rows) in count_symbols(name) {
            let home = homes.entry(symbol).or_default();
            home.rows_anywhere += rows;
            if rows > home.rows_there {
                home.column = column;
                home.rows_there = rows;
            }
        }
    }
    let mut regular = Vec::new();
    let mut odd = Vec::new();
    for (row, &member) in members.iter().enumerate() {
        let is_at_home = |(column, name): (usize, &Name)| {
            let home = &homes[&name.symbols[row]];
            home.column == column || home.rows_anywhere <= RARE_HOLDERS
        };
        if names.columns.iter().enumerate().all(is_at_home) { regular.push(member) } else { odd.push(member) }
    }
    (regular, odd)
}

/// Groups the members by the varying name on which the most of them agree. That parts a crowd from a few strangers.
fn by_the_steadiest_name(members: &[usize], names: &Names) -> impl Iterator<Item = Vec<usize>> {
    let varying = names.columns.iter().filter(|name| name.varies());
    let steadiest = varying.max_by_key(|name| count_symbols(name).into_values().max());
    let mut groups: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
    for (&symbol, &member) in steadiest.into_iter().flat_map(|name| name.symbols.iter().zip(members)) {
        groups.entry(symbol).or_default().push(member);
    }
    groups.into_values()
}
