//! A [`Change`] is what differs from a commit. It tells the code that it adds from the code that it only moves or edits.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::PathBuf;

use anyhow::Result;
use foldhash::HashMap;
use rayon::prelude::*;

use crate::corpus::{SourceReader, StatementList, align, tokens_of};
use crate::error::fault;
use crate::results::{ClonedBlock, Clones, Pair, Summary, View};
use crate::source::{ChangedFile, Repository, real_path};

/// A token has moved if this many from it on were removed somewhere.
const RUN: usize = 8;

#[derive(Clone, Debug)]
pub struct Change {
    /// As a message names it, such as `since main`.
    pub name: String,
    /// Where the result's files lie: the repository's top, or that of a copy of what is staged.
    pub top: PathBuf,
    pub fails_on_left_behind: bool,
    repository: Repository,
    files: Vec<ChangedFile>,
}

/// One file before and after.
#[derive(Default)]
pub(super) struct Revision {
    pub old: StatementList,
    pub new: StatementList,
    /// The statements that differ, in each.
    pub edits: Vec<[Range<usize>; 2]>,
    /// By token of `new`.
    is_added: Vec<bool>,
}

impl Change {
    /// From where the branch left `since` to what is on disk, or without it from the last commit to what is staged.
    pub fn new(repository: Repository, since: Option<&str>) -> Result<Self> {
        let base = since.map_or_else(|| repository.head(), |other| repository.merge_base(other))?;
        let name = since.map_or("in what is staged".to_owned(), |other| format!("since {other}"));
        let files = repository.changes(&base, since.is_none())?;
        Ok(Self { name, top: repository.top.clone(), fails_on_left_behind: false, repository, files })
    }

    /// By the result's number for it, each file that the change touches.
    pub(super) fn revisions(&self, clones: &Clones) -> Result<BTreeMap<u32, Revision>> {
        let parameters = &clones.parameters.tokenize;
        let reader = SourceReader::new(parameters)?;
        let names: foldhash::HashSet<_> = self.files.iter().map(|file| file.path.file_name()).collect();
        let likely = (0..).zip(&clones.files).filter(|(_, file)| names.contains(&file.path.file_name()));
        let numbers: HashMap<PathBuf, u32> =
            likely.map(|(number, _)| (real_path(&clones.location_of(number)), number)).collect();
        // What a deleted file held may have moved to one that was read.
        let numbered = self.files.iter().map(|file| (file, numbers.get(&self.top.join(&file.path)).copied()));
        let files: Vec<_> = numbered
            .filter(|(file, number)| number.is_some() || (file.is_deleted && reader.may_be_source(&file.path)))
            .collect();

        let objects: Vec<&str> = files.iter().filter_map(|(file, _)| file.before.as_deref()).collect();
        let blobs: HashMap<&str, Vec<u8>> = objects.iter().copied().zip(self.repository.blobs(&objects)?).collect();
        let revise = |&(file, number): &(&ChangedFile, Option<u32>)| {
            let old = file.before.as_deref().and_then(|object| {
                let language = reader.language_of(&file.path, &blobs[object])?;
                Some(StatementList::of(&reader.decode(language, &blobs[object]).ok()?.text, language, &parameters.scan))
            });
            let new = number.map(|number| clones.statements_of(number, &reader)).transpose();
            let new = new.map_err(|reason| fault!(Stale, "cannot judge {}: {reason}", file.path.display()))?;
            Ok((number, Revision::new(old.unwrap_or_default(), new.unwrap_or_default())))
        };
        let mut revisions: Vec<(Option<u32>, Revision)> = files.par_iter().map(revise).collect::<Result<_>>()?;
        excuse_moves(&mut revisions);
        Ok(revisions.into_iter().filter_map(|(number, revision)| Some((number?, revision))).collect())
    }
}

impl Revision {
    fn new(old: StatementList, new: StatementList) -> Self {
        let stretches = align([&old.statements, &new.statements], |statement| statement.exact).into_iter();
        let edits: Vec<_> = stretches.filter(|(is_equal, _)| !is_equal).map(|(_, statements)| statements).collect();
        let mut is_added = vec![false; new.tokens.len()];
        edits.iter().for_each(|[_, inserted]| is_added[tokens_of(&new.statements[inserted.clone()])].fill(true));
        Self { old, new, edits, is_added }
    }

    /// Whether most of a block was added.
    pub fn adds(&self, block: &ClonedBlock) -> bool {
        let tokens = &self.is_added[tokens_of(self.new.on_lines(block.start_line, block.end_line))];
        2 * tokens.iter().filter(|&&is_added| is_added).count() > tokens.len()
    }
}

/// Each removed token excuses one inserted token: an equal one if there is any, and otherwise a renamed one.
fn excuse_moves(revisions: &mut [(Option<u32>, Revision)]) {
    let mut removed: Vec<[u64; 2]> = Vec::new();
    for (_, Revision { old, edits, .. }) in &*revisions {
        let tokens = edits.iter().flat_map(|[statements, _]| tokens_of(&old.statements[statements.clone()]));
        removed.extend(tokens.map(|token| old.hashes(token..token + RUN)));
    }
    for kind in 0..2 {
        let mut spare: HashMap<u64, u32> = HashMap::default();
        removed.iter().for_each(|hashes| *spare.entry(hashes[kind]).or_default() += 1);
        let mut take = |hash: u64| spare.get_mut(&hash).filter(|left| **left > 0).map(|left| *left -= 1).is_some();
        for (_, Revision { new, is_added, .. }) in &mut *revisions {
            for (token, is_added) in is_added.iter_mut().enumerate().filter(|(_, is_added)| **is_added) {
                *is_added = !take(new.hashes(token..token + RUN)[kind]);
            }
        }
        removed.retain(|hashes| take(hashes[kind]));
    }
}

/// The cloned blocks that a change adds, ascending. Of those that are much the same code, the longest stands for all.
pub(super) fn new_blocks(view: &View<'_>, revisions: &BTreeMap<u32, Revision>) -> Result<Vec<u32>> {
    let clones = view.clones;
    let is_new = |&block: &u32| {
        let details = clones.block(block);
        view.is_about(block) && revisions.get(&details.file).is_some_and(|revision| revision.adds(details))
    };
    let added: Vec<u32> = (0..clones.blocks.len() as u32).filter(is_new).collect();
    let summary = Summary::of(&view.clone().against_baseline(&added))?;
    let added: Vec<u32> = summary.cloned_blocks().filter(|block| added.binary_search(block).is_ok()).collect();
    let mut new = Vec::new();
    for in_file in added.chunk_by(|&a, &b| clones.block(a).file == clones.block(b).file) {
        let (mut longest_first, mut kept) = (in_file.to_vec(), Vec::<u32>::new());
        longest_first.sort_by_key(|&block| std::cmp::Reverse(clones.block(block).tokens.len()));
        for block in longest_first {
            let own = &clones.block(block).tokens;
            let common =
                |other: &Range<u32>| other.end.min(own.end).saturating_sub(other.start.max(own.start)) as usize;
            if kept.iter().all(|&other| 2 * common(&clones.block(other).tokens) < own.len()) {
                kept.push(block);
            }
        }
        new.extend(kept);
    }
    new.sort_unstable();
    Ok(new)
}

/// The other copies that a change adds, beside the `new` ones that fail the gate, each with its original.
pub(super) fn advice(view: View<'_>, revisions: &BTreeMap<u32, Revision>, new: &[u32]) -> Result<Vec<Pair>> {
    let clones = view.clones;
    if clones.parameters.sure().is_none() {
        return Ok(Vec::new());
    }
    let mut blocks = new_blocks(&view, revisions)?;
    blocks.retain(|&block| {
        let in_its_file = clones.in_file(new, clones.block(block).file);
        !in_its_file.iter().any(|&other| clones.overlap(block, other))
    });
    if blocks.is_empty() {
        return Ok(Vec::new());
    }
    let view = view.against_baseline(&blocks);
    Ok(Summary::of(&view)?.new_clones(&view))
}
