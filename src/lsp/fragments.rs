//! [`LiveFragments`] holds every file's tokens and anchors in memory, and lets one file's be replaced.
//!
//! The pairs of two files follow from the windows that they share, and from where else those stand. So a file's pairs
//! are found from its own anchors, and hold until a file changes that has, or had, one of its windows.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use foldhash::{HashMap, HashSet};
use gen_lsp_types::Range;

use super::settings::Settings;
use crate::corpus::Span;
use crate::corpus::fragments::{FragmentCorpus, FragmentPart};
use crate::dataset::tables::Files;
use crate::dataset::{Dataset, Table};
use crate::similarity::Rule;
use crate::similarity::fragment::{Anchor, FragmentRule, Seed, Statement, add_anchors, seeds_among};

/// Sorts as a run lists files: by source argument, and then by the bytes of the path.
pub type ListingOrder = (u32, OsString);

/// A passage of a file that has copies.
pub struct LiveFragment {
    pub span: Span,
    /// Where an editor marks it. Known only in an open file.
    pub mark: Option<Range>,
    /// The best first.
    pub copies: Vec<FragmentCopy>,
}

pub struct FragmentCopy {
    pub path: Arc<Path>,
    pub span: Span,
    pub similarity: f64,
}

struct LiveFile {
    path: Arc<Path>,
    order: ListingOrder,
    /// A part, and the file's row in it. `None` once the file is gone.
    tokens: Option<(Arc<FragmentPart>, u32)>,
    /// In an open file, by the first token of each statement that can start a fragment.
    marks: HashMap<u32, Range>,
}

/// What was found for one file.
struct Found {
    /// Those of its anchors.
    keys: HashSet<u64>,
    fragments: Vec<LiveFragment>,
}

pub struct LiveFragments {
    rule: Rule,
    fragment_rule: FragmentRule,
    files: Vec<LiveFile>,
    /// Each path's place in `files`, which is the number that its anchors have.
    numbers: HashMap<Arc<Path>, u32>,
    /// The numbers in listing order, which decides the earlier side of a seed and the first of many places.
    listed: Vec<u32>,
    /// By number, the place in `listed`. Empty if that has to be sorted again.
    positions: Vec<u32>,
    anchors: BTreeSet<Anchor>,
    found: HashMap<u32, Found>,
}

impl LiveFragments {
    pub fn empty(settings: &Settings) -> Self {
        Self {
            rule: settings.rule,
            fragment_rule: settings.rank.fragment_rule(settings.rule.threshold),
            files: Vec::new(),
            numbers: HashMap::default(),
            listed: Vec::new(),
            positions: Vec::new(),
            anchors: BTreeSet::new(),
            found: HashMap::default(),
        }
    }

    /// Reads tokens that were stored with `settings`. `locate` gives the path that names a stored file here, and its order.
    pub fn load(
        tokens: &Dataset,
        settings: &Settings,
        mut locate: impl FnMut(&Path) -> (PathBuf, ListingOrder),
    ) -> Result<Self> {
        let mut live = Self::empty(settings);
        if !settings.request.parameters.scan.granularity.has_fragments() {
            return Ok(live);
        }
        let corpus = FragmentCorpus::new(tokens, None, settings.rank.mode)?;
        for (at, stored) in corpus.parts.iter().enumerate() {
            let (part, files): (_, Files) = (Arc::new(corpus.load(at)?), stored.files.read()?);
            for row in 0..files.rows() {
                let (path, order) = locate(&files.path_at(row));
                let file = live.number(&path, order);
                live.files[file as usize].tokens = Some((part.clone(), row as u32));
            }
        }
        live.anchors = (0..live.files.len() as u32).flat_map(|file| live.anchors_of(file)).collect();
        Ok(live)
    }

    fn number(&mut self, path: &Path, order: ListingOrder) -> u32 {
        let file = self.numbers.get(path).copied().unwrap_or(self.files.len() as u32);
        match self.files.get_mut(file as usize) {
            Some(known) if known.order == order => return file,
            Some(known) => known.order = order,
            None => {
                let path: Arc<Path> = path.into();
                self.numbers.insert(path.clone(), file);
                self.files.push(LiveFile { path, order, tokens: None, marks: HashMap::default() });
                self.listed.push(file);
            }
        }
        self.positions.clear();
        file
    }

    fn anchors_of(&self, file: u32) -> Vec<Anchor> {
        let mut anchors = Vec::new();
        if let Some((part, row)) = &self.files[file as usize].tokens {
            add_anchors(part.sequence(*row), file, self.fragment_rule.windows, &mut anchors);
        }
        anchors
    }

    /// Replaces a file's tokens with those of file 0 of `part`. `mark` says where an editor marks the tokens from a first
    /// to a last.
    pub fn replace(
        &mut self,
        path: &Path,
        order: ListingOrder,
        part: FragmentPart,
        mark: impl Fn([u32; 2]) -> Option<Range>,
    ) {
        let (file, sequence) = (self.number(path, order), part.sequence(0));
        let ends = sequence.statements.iter().skip(1).map(|next| next.first_token).chain([sequence.len()]);
        let starts = sequence.statements.iter().zip(ends).filter(|(statement, _)| statement.is(Statement::CAN_START));
        self.files[file as usize].marks =
            starts.filter_map(|(start, end)| Some((start.first_token, mark([start.first_token, end - 1])?))).collect();
        self.set_tokens(file, Some((Arc::new(part), 0)));
    }

    pub fn remove(&mut self, path: &Path) {
        if let Some(&file) = self.numbers.get(path) {
            self.files[file as usize].marks = HashMap::default();
            self.set_tokens(file, None);
        }
    }

    fn set_tokens(&mut self, file: u32, tokens: Option<(Arc<FragmentPart>, u32)>) {
        let former = self.anchors_of(file);
        self.files[file as usize].tokens = tokens;
        let present = self.anchors_of(file);
        former.iter().for_each(|anchor| _ = self.anchors.remove(anchor));
        self.anchors.extend(&present);
        let is_touched = |found: &Found| former.iter().chain(&present).any(|anchor| found.keys.contains(&anchor.key));
        self.found.retain(|&other, found| other != file && !is_touched(found));
    }

    /// The files that have tokens.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().filter(|file| file.tokens.is_some()).map(|file| &*file.path)
    }

    /// Whether a file's fragments may differ from those of its last look-up.
    pub fn is_stale(&self, path: &Path) -> bool {
        self.numbers.get(path).is_some_and(|file| !self.found.contains_key(file))
    }

    /// A file's fragments in source order, outer ones first. `is_repeat` leaves out pairs, given this file's side and
    /// then the other. Its answer may depend only on those two files.
    pub fn look_up(&mut self, path: &Path, is_repeat: impl Fn([(&Path, &Span); 2]) -> bool) -> &[LiveFragment] {
        let Some(&file) = self.numbers.get(path) else { return &[] };
        if !self.found.contains_key(&file) {
            self.sort_files();
            let keys: HashSet<u64> = self.anchors_of(file).iter().map(|anchor| anchor.key).collect();
            let fragments = self.grow(file, self.seeds(file, &keys), is_repeat);
            self.found.insert(file, Found { keys, fragments });
        }
        &self.found[&file].fragments
    }

    fn sort_files(&mut self) {
        if self.positions.is_empty() {
            // A stable sort is linear on a list that is nearly sorted, and keeps an archive's members as they were stored.
            self.listed.sort_by_key(|&file| &self.files[file as usize].order);
            self.positions.resize(self.listed.len(), 0);
            self.listed.iter().zip(0..).for_each(|(&file, position)| self.positions[file as usize] = position);
        }
    }

    /// The seeds that have a side in a file. They name files by position.
    fn seeds(&self, file: u32, keys: &HashSet<u64>) -> Vec<Seed> {
        let (own, mut seeds, mut equal) = (self.positions[file as usize], Vec::new(), Vec::new());
        for &key in keys {
            let places = self.anchors.range(Anchor { key, file: 0, token: 0 }..).take_while(|place| place.key == key);
            equal.clear();
            equal.extend(places.map(|place| Anchor { file: self.positions[place.file as usize], ..*place }));
            equal.sort_unstable();
            seeds_among(&equal, self.fragment_rule.windows, |seed| {
                seeds.extend(seed.iter().any(|foothold| foothold.file == own).then_some(seed));
            });
        }
        seeds
    }

    fn grow(
        &self,
        file: u32,
        mut seeds: Vec<Seed>,
        is_repeat: impl Fn([(&Path, &Span); 2]) -> bool,
    ) -> Vec<LiveFragment> {
        let mut fragments = BTreeMap::new();
        for seeds in FragmentRule::by_files(&mut seeds) {
            let numbers = seeds[0].map(|foothold| self.listed[foothold.file as usize]);
            let files = numbers.map(|number| &self.files[number as usize]);
            let [Some(a), Some(b)] = files.map(|file| file.tokens.as_ref()) else { continue };
            for pair in self.fragment_rule.pairs([a, b].map(|(part, row)| part.sequence(*row)), seeds) {
                let spans = [(a, 0), (b, 1)]
                    .map(|((part, row), side)| part.span(*row, pair.tokens[side].clone(), pair.lines[side]));
                let similarity = self.rule.similarity(pair.shared, pair.tokens.each_ref().map(|own| own.len() as u32));
                for [own, other] in [[0, 1], [1, 0]].into_iter().filter(|&[own, _]| numbers[own] == file) {
                    if is_repeat([own, other].map(|side| (&*files[side].path, &spans[side]))) {
                        continue;
                    }
                    let span = &spans[own];
                    let fragment =
                        fragments.entry((span.tokens.start, Reverse(span.tokens.end))).or_insert_with(|| {
                            let mark = files[own].marks.get(&span.tokens.start).copied();
                            LiveFragment { span: span.clone(), mark, copies: Vec::new() }
                        });
                    let (path, span) = (files[other].path.clone(), spans[other].clone());
                    fragment.copies.push(FragmentCopy { path, span, similarity });
                }
            }
        }
        for LiveFragment { span, copies, .. } in fragments.values_mut() {
            copies.sort_by(|a, b| {
                b.similarity.total_cmp(&a.similarity).then(span.clone_type(&a.span).cmp(&span.clone_type(&b.span)))
            });
        }
        fragments.into_values().collect()
    }
}
