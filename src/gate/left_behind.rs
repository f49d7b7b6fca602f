//! Finding the copies that a change left behind: those that still have the statements which it edited in a clone.

use std::collections::BTreeMap;
use std::ops::Range;

use anyhow::Result;

use super::change::Revision;
use crate::corpus::{HashedStatement, tokens_of};
use crate::results::{ClonedBlock, LeftBehind, View};

/// More edits than this in a block, or more statements in an edit, are a rewrite and no fix.
const MOST_EDITS: usize = 3;
const MOST_STATEMENTS: usize = 6;
/// Fewer equal tokens than this, around and in an edit, could stand anywhere.
const LEAST_TOKENS: usize = 10;

/// Some statements that were replaced, with their neighbours.
struct Edit<'a> {
    line: u32,
    /// The statement before, the `replaced` ones, and the one after if there is any.
    old: &'a [HashedStatement],
    replaced: usize,
    /// Where the one after is now.
    next_line: u32,
    new: &'a [HashedStatement],
    /// Whether more than names and literals changed.
    changes_form: bool,
}

impl<'a> Edit<'a> {
    /// `None` if it is too large, starts the file, or only breaks lines anew.
    fn new(revision: &'a Revision, [removed, inserted]: &[Range<usize>; 2]) -> Option<Self> {
        let (old, new) = (&revision.old, &revision.new);
        let with_neighbours = &old.statements[removed.start.checked_sub(1)?..old.statements.len().min(removed.end + 1)];
        let (before, after) = (&old.statements[removed.clone()], &new.statements[inserted.clone()]);
        let (was, is) = (old.hashes(tokens_of(before)), new.hashes(tokens_of(after)));
        let is_small = before.len().max(after.len()) <= MOST_STATEMENTS;
        let line = new.statements.get(inserted.start)?.line;
        (is_small && was[0] != is[0]).then_some(Self {
            line,
            old: with_neighbours,
            replaced: removed.len(),
            next_line: new.statements.get(inserted.end).map_or(u32::MAX, |next| next.line),
            new: after,
            changes_form: was[1] != is[1],
        })
    }

    /// The line at which some statements are as the edited ones were, if they lack what the edit brought.
    /// `may_be_renamed` lets them differ in names and literals, where the edit changed more than those.
    fn still_in(&self, copy: &[HashedStatement], edited: &ClonedBlock, may_be_renamed: bool) -> Option<u32> {
        let is_there = |wanted: &HashedStatement| copy.iter().any(|own| own.exact == wanted.exact);
        if !self.new.is_empty() && self.new.iter().all(is_there) {
            return None;
        }
        // What follows the edited block need not follow its copy.
        let old = if self.next_line <= edited.end_line { self.old } else { &self.old[..=self.replaced] };
        let equal_tokens = |place: &[HashedStatement]| {
            let pairs = || place.iter().zip(old);
            let equal: usize =
                pairs().filter(|(own, old)| own.exact == old.exact).map(|(own, _)| own.tokens.len()).sum();
            let has_the_edited = pairs().skip(1).take(self.replaced).all(|(own, old)| own.exact == old.exact);
            let fits = (may_be_renamed && self.changes_form) || (has_the_edited && equal >= LEAST_TOKENS);
            (fits && pairs().all(|(own, old)| own.blanked == old.blanked)).then_some(equal)
        };
        let places = copy
            .windows(old.len())
            .filter_map(|place| Some((equal_tokens(place)?, place.get(1).unwrap_or(&place[0]).line)));
        places.rev().max_by_key(|&(equal, _)| equal).map(|(_, line)| line)
    }
}

impl Revision {
    /// Whether the old text had a function's statements, after its first, but for names and literals.
    fn had_the_form_of(&self, edited: &ClonedBlock, copy: &[HashedStatement]) -> bool {
        let body = copy.get(1..).unwrap_or_default();
        let is_alike = |old: &[HashedStatement]| old.iter().zip(body).all(|(old, own)| old.blanked == own.blanked);
        !edited.is_fragment && self.old.statements.windows(body.len().max(1)).any(is_alike)
    }
}

/// In the order of the edits.
pub fn find(view: &View<'_>, revisions: &BTreeMap<u32, Revision>) -> Result<Vec<LeftBehind>> {
    let clones = view.clones;
    let is_old = |block: &ClonedBlock| revisions.get(&block.file).is_none_or(|revision| !revision.adds(block));
    let edits_by_file: BTreeMap<u32, Vec<(u32, Option<Edit<'_>>)>> = revisions
        .iter()
        .map(|(&file, revision)| {
            let line = |edit: &[Range<usize>; 2]| {
                revision.new.statements.get(edit[1].start).map_or(u32::MAX, |next| next.line)
            };
            (file, revision.edits.iter().map(|edit| (line(edit), Edit::new(revision, edit))).collect())
        })
        .collect();
    let edits_in = |block: u32| {
        let (block, edits) =
            (clones.block(block), edits_by_file.get(&clones.block(block).file).map_or(&[][..], Vec::as_slice));
        // A function's first line is its own name and signature.
        let first = edits.partition_point(|(line, _)| *line < block.start_line + u32::from(!block.is_fragment));
        let own = &edits[first..first + edits[first..].partition_point(|(line, _)| *line <= block.end_line)];
        if own.len() <= MOST_EDITS && !own.is_empty() && is_old(block) { own } else { &[] }
    };
    let edited: Vec<u32> = (0..clones.blocks.len() as u32).filter(|&block| !edits_in(block).is_empty()).collect();

    let mut pairs = Vec::new();
    view.clone().involving(&edited).for_each_bundle(|bundle| {
        for (blocks, copies) in bundle.both_ways() {
            for &block in blocks.iter().filter(|block| edited.binary_search(block).is_ok()) {
                pairs.extend(copies.iter().map(|&copy| [block, copy]));
            }
        }
    })?;
    pairs.retain(|&[_, copy]| is_old(clones.block(copy)));
    let lists = clones.statements(pairs.iter().map(|&[_, copy]| clones.block(copy).file));
    let mut found = Vec::new();
    for blocks in pairs {
        let copy = clones.block(blocks[1]);
        let Some(list) = lists.get(&copy.file) else { continue };
        let statements = list.on_lines(copy.start_line, copy.end_line);
        let was_a_renamed_copy =
            revisions[&clones.block(blocks[0]).file].had_the_form_of(clones.block(blocks[0]), statements);
        for edit in edits_in(blocks[0]).iter().filter_map(|(_, edit)| edit.as_ref()) {
            let line = edit.still_in(statements, clones.block(blocks[0]), was_a_renamed_copy);
            found.extend(line.map(|line| LeftBehind { blocks, lines: [edit.line, line] }));
        }
    }
    let places = |one: &LeftBehind| [0, 1].map(|side| (clones.block(one.blocks[side]).file, one.lines[side]));
    found.sort_by_key(|one| (places(one), one.blocks));
    found.dedup_by_key(|one| places(one));
    Ok(found)
}
