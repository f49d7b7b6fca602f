//! [`Clones`] holds the files, and the blocks that take part in a pair, in the order in which reports list them.

use std::borrow::Cow;
use std::ops::{Deref, Range};
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use anyhow::Result;
use foldhash::HashSet;
use rayon::prelude::*;

use super::ages::Ages;
use super::class_pair::ClassPair;
use super::filter::Filter;
use super::idioms::Idioms;
use super::renamed::{Membership, RenamedSet};
use super::worth::Worth;
use crate::corpus::Span;
use crate::dataset::tables::{Files, Pairs, ScoredPairs};
use crate::dataset::{Counts, Dataset, Origin, Parameters, PartReader};
use crate::language::Granularity;
use crate::similarity::Rule;
use crate::source::{RoleMarks, Verdict};

pub const NO_CLASS: u32 = u32::MAX;

/// A file that was tokenized, with or without clones.
#[derive(Clone, Debug, Default)]
pub struct File {
    pub path: PathBuf,
    pub project: Arc<str>,
    pub language: Arc<str>,
    /// XXH3 of its bytes when it was tokenized.
    pub hash: u64,
    /// The lines that any of its blocks span, of whatever size. For fragments, all its lines of code.
    pub block_lines: u32,
    /// Whether it is from the corpus that was compared with the indexed one.
    pub is_second_corpus: bool,
    /// Its `part` and `file` in the tokens.
    pub stored_as: (u64, u32),
    pub marks: RoleMarks,
}

impl File {
    /// A row of the files table. Neighbours mostly have one project and language, so it shares those of the `previous`.
    pub fn at(table: &Files, row: usize, previous: Option<&Self>) -> Self {
        let shared = |text: &str, earlier: Option<&Arc<str>>| {
            earlier.filter(|earlier| ***earlier == *text).map_or_else(|| text.into(), Arc::clone)
        };
        Self {
            path: table.path_at(row),
            project: shared(table.project.get(row), previous.map(|file| &file.project)),
            language: shared(table.language.get(row), previous.map(|file| &file.language)),
            hash: table.hash[row],
            block_lines: 0,
            is_second_corpus: false,
            stored_as: (table.part[row], table.file[row]),
            marks: RoleMarks::default(),
        }
    }
}

/// What a fragment is made of.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Holds {
    /// Some statements of a function, or of a file.
    #[default]
    Passage,
    /// All that the function of this name does.
    Body(Box<str>),
    /// The names of several whole functions.
    Functions(Box<[Box<str>]>),
    File,
}

/// A block that is in at least one stored pair, or has a copy.
#[derive(Clone, Debug)]
pub struct ClonedBlock {
    pub file: u32,
    /// Its row among all the blocks of the tokens, from 0. Those of a second corpus follow on.
    pub number: u32,
    /// Its tokens count from the file's first block.
    pub span: Span,
    /// For a block with no name: that of the function around it, if any.
    pub within: Box<str>,
    /// A fragment has the name of the function that holds it.
    pub is_fragment: bool,
    /// Blocks with equal contents share a class.
    pub class: u32,
    /// The nearest of [`Clones::blocks`] that contains this one. Fragments neither have nor are parents.
    pub parent: Option<u32>,
    /// For a fragment that `check` has cut.
    pub holds: Holds,
    pub worth: Worth,
}

impl Deref for ClonedBlock {
    type Target = Span;

    fn deref(&self) -> &Span {
        &self.span
    }
}

impl ClonedBlock {
    /// A function that has no number and no parent yet.
    pub fn new(file: u32, span: Span, class: u32) -> Self {
        Self {
            file,
            number: 0,
            span,
            within: "".into(),
            is_fragment: false,
            class,
            parent: None,
            holds: Holds::Passage,
            worth: Worth::Unjudged,
        }
    }

    /// The lines of the block that merging could remove.
    pub fn mergeable_lines(&self) -> f64 {
        // Comments and blank lines are not shared code, so a block that was not judged has at most a line in so many tokens.
        const TOKENS_PER_LINE: u32 = 5;
        match &self.worth {
            Worth::Unjudged => self.lines().min((self.tokens.len() as u32).div_ceil(TOKENS_PER_LINE)).into(),
            Worth::Mergeable(stock) => stock.lines.into(),
            Worth::Nothing => 0.0,
        }
    }

    /// What to call it in a listing.
    pub fn label(&self) -> Cow<'_, str> {
        match &self.holds {
            Holds::File => "the whole file".into(),
            Holds::Functions(names) if names.len() == 2 => names.join(" and ").into(),
            Holds::Functions(names) => format!("{} functions from {}", names.len(), names[0]).into(),
            Holds::Body(name) => format!("the body of {name}").into(),
            Holds::Passage => self.plain_label(),
        }
    }

    /// Its name, or that of the function that it is in.
    pub fn plain_label(&self) -> Cow<'_, str> {
        match (&*self.name, &*self.within) {
            ("", "") => "".into(),
            ("", function) => format!("in {function}").into(),
            (function, _) if self.is_fragment => format!("in {function}").into(),
            (name, _) => name.into(),
        }
    }
}

/// Where the source of a file that is in no dataset is.
#[derive(Clone, Debug)]
pub enum Source {
    /// A file or a member of an archive, as a path that works from the current folder.
    At(PathBuf),
    /// Decoded text, such as that of standard input.
    Text(Arc<str>),
}

/// Blocks with equal contents.
#[derive(Clone, Debug, Default)]
pub struct Class {
    pub(super) members: Range<u32>,
    /// The length of the content, for a class of more than one block.
    pub length: u32,
    /// The number of other classes that it pairs with.
    pub degree: u32,
    pub(super) renamed: Option<Membership>,
}

/// Two of [`Clones::blocks`], the earlier first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pair {
    pub a: u32,
    pub b: u32,
    pub similarity: f64,
    /// 0 for fragments, and in a mode that gives none.
    pub score: u8,
    /// 1, 2 or 3.
    pub clone_type: u8,
}

/// A result, open for reporting.
pub struct Clones {
    /// Absent for a list of matches.
    pub dataset: Option<Dataset>,
    /// The tokens of each corpus.
    pub tokens: Vec<Dataset>,
    pub parameters: Parameters,
    /// The tokens' counts, summed over both corpora, and `compared`: the indexed blocks.
    pub counts: Counts,
    pub has_second_corpus: bool,
    pub rule: Rule,
    /// The second corpus first, then by path.
    pub files: Vec<File>,
    /// The files that could not be read.
    pub skipped: Vec<File>,
    /// By file, then in source order with outer blocks first.
    pub blocks: Vec<ClonedBlock>,
    pub classes: Vec<Class>,
    /// The pairs within each of these are not stored.
    pub(super) renamed: Vec<RenamedSet>,
    /// The most bytes to spend on pairs at a time.
    pub memory: u64,
    pub(super) members: Vec<u32>,
    /// By block number.
    pub(super) class_of: Vec<u32>,
    /// Each fragment has a class of its own. Unlike those of blocks, their pairs are few enough to hold.
    pub(super) fragment_pairs: Vec<ClassPair>,
    /// Where each corpus's relative paths start: the indexed one, then the second.
    pub(super) roots: [PathBuf; 2],
    /// By file, for a list of matches.
    pub sources: Vec<Source>,
    /// What it was loaded for. A view may narrow that, but must not show what this hides.
    pub filter: Filter,
    /// Whether any copies were left out because they cannot be merged.
    pub has_unmergeable: bool,
    /// The stored pairs of classes that are no findings, though each side may have others. The lesser class is first.
    pub(super) left_out_pairs: HashSet<[u32; 2]>,
    pub(super) idioms: Idioms,
    pub(super) ages: Ages,
    pub(super) verdicts: OnceLock<Vec<Verdict>>,
}

impl Clones {
    /// Blocks that are in no dataset, and so have no classes and no stored pairs.
    pub fn unstored(parameters: Parameters, rule: Rule, files: Vec<(File, Source)>, blocks: Vec<ClonedBlock>) -> Self {
        let (files, sources) = files.into_iter().unzip();
        Self {
            dataset: None,
            tokens: Vec::new(),
            parameters,
            counts: Counts::default(),
            has_second_corpus: true,
            rule,
            files,
            blocks,
            classes: Vec::new(),
            memory: 0,
            members: Vec::new(),
            class_of: Vec::new(),
            fragment_pairs: Vec::new(),
            roots: Default::default(),
            sources,
            skipped: Vec::new(),
            renamed: Vec::new(),
            filter: Filter::default(),
            has_unmergeable: false,
            left_out_pairs: HashSet::default(),
            idioms: Default::default(),
            ages: Ages::default(),
            verdicts: OnceLock::new(),
        }
    }

    pub fn granularity(&self) -> Granularity {
        self.parameters.granularity()
    }

    /// Whether the blocks are lines of token files, which hold no code.
    pub fn is_from_token_files(&self) -> bool {
        self.parameters.tokenize.from == Origin::Sourcerercc
    }

    pub fn block(&self, block: u32) -> &ClonedBlock {
        &self.blocks[block as usize]
    }

    /// A block, and then each of [`Self::blocks`] that contains it.
    pub fn outwards(&self, block: u32) -> impl Iterator<Item = u32> + Clone {
        std::iter::successors(Some(block), |&block| self.block(block).parent)
    }

    /// The lines that these blocks span, counting each line once. They must be ascending.
    pub fn lines_of(&self, blocks: impl IntoIterator<Item = u32>) -> u64 {
        let spans = blocks.into_iter().map(|block| self.block(block));
        let mut counter = LineCounter::default();
        spans.map(|block| u64::from(counter.add(block.file, block.start_line, block.end_line))).sum()
    }

    /// The blocks of a class, ascending.
    pub fn members(&self, class: u32) -> &[u32] {
        let Range { start, end } = self.classes[class as usize].members;
        &self.members[start as usize..end as usize]
    }

    /// Visits the pairs of classes that reach a rule's threshold and score, many at a time and on all threads.
    pub fn for_each_class_pair(&self, rule: &Rule, visit: impl Fn(&[ClassPair]) -> Result<()> + Sync) -> Result<()> {
        for set in &self.renamed {
            set.for_each_pair(rule, &visit)?;
        }
        self.for_each_stored_pair(rule, visit)
    }

    /// The same without the pairs within each of [`Self::renamed`].
    pub fn for_each_stored_pair(&self, rule: &Rule, visit: impl Fn(&[ClassPair]) -> Result<()> + Sync) -> Result<()> {
        let Some(dataset) = &self.dataset else { return Ok(()) };
        self.fragment_pairs.chunks(1 << 16).try_for_each(&visit)?;
        let is_raised = rule.threshold != self.rule.threshold;
        for_each_group(dataset, |_, pairs| {
            let link = |(row, &shared): (usize, &u32)| {
                let lengths = [pairs.length_a[row], pairs.length_b[row]];
                let classes = [pairs.a[row], pairs.b[row]].map(|number| self.class_of[number as usize]);
                let score = pairs.score[row];
                let is_similar = !is_raised || shared >= rule.required(lengths);
                let is_left_out =
                    || self.left_out_pairs.contains(&[classes[0].min(classes[1]), classes[0].max(classes[1])]);
                let is_shown = is_similar && Some(score) >= rule.options.min_score && !is_left_out();
                is_shown.then_some(ClassPair { classes, shared, lengths, score })
            };
            visit(&pairs.shared.iter().enumerate().filter_map(link).collect::<Vec<_>>())
        })
    }

    pub fn file_of(&self, block: u32) -> &File {
        &self.files[self.blocks[block as usize].file as usize]
    }

    /// Where a file is now, from any working folder.
    pub fn location(&self, file: &File) -> PathBuf {
        self.roots[usize::from(file.is_second_corpus)].join(&file.path)
    }

    /// As [`Self::location`] by number, and also for a list of matches.
    pub fn location_of(&self, file: u32) -> PathBuf {
        match self.sources.get(file as usize) {
            Some(Source::At(location)) => location.clone(),
            _ => self.location(&self.files[file as usize]),
        }
    }

    /// Those of some ascending `blocks` that are in a file.
    pub fn in_file<'a>(&self, blocks: &'a [u32], file: u32) -> &'a [u32] {
        let start = blocks.partition_point(|&block| self.block(block).file < file);
        let end = blocks.partition_point(|&block| self.block(block).file <= file);
        &blocks[start..end]
    }

    /// Whether one block contains the other, or both are one block that the two corpora share.
    pub fn overlap(&self, a: u32, b: u32) -> bool {
        let (block_a, block_b) = (&self.blocks[a as usize], &self.blocks[b as usize]);
        let is_same_file = block_a.file == block_b.file || {
            let (file_a, file_b) = (self.file_of(a), self.file_of(b));
            let real = |file| self.location(file).canonicalize().unwrap_or_else(|_| self.location(file));
            file_a.is_second_corpus != file_b.is_second_corpus
                && file_a.hash == file_b.hash
                && real(file_a) == real(file_b)
        };
        is_same_file && block_a.overlaps(block_b)
    }
}

/// Counts the lines of spans that come in source order and may nest or share a line.
#[derive(Default)]
pub struct LineCounter {
    file: u32,
    last_line: u32,
}

impl LineCounter {
    /// The lines of this span that no earlier one had.
    pub fn add(&mut self, file: u32, start: u32, end: u32) -> u32 {
        let counted = if file == self.file { self.last_line } else { 0 };
        *self = Self { file, last_line: counted.max(end) };
        end.saturating_sub(counted.max(start.saturating_sub(1)))
    }
}

/// Visits each row group of the stored pairs, on all threads.
pub fn for_each_group(
    dataset: &Dataset,
    visit: impl Fn(&PartReader<'_>, ScoredPairs) -> Result<()> + Sync,
) -> Result<()> {
    let is_scored = dataset.rule()?.is_scored();
    let read = |reader: &PartReader<'_>, group| match is_scored {
        true => reader.read_group(group),
        false => reader.read_group::<Pairs>(group).map(ScoredPairs::from),
    };
    dataset
        .parts::<Pairs>()
        .par_iter()
        .try_for_each(|reader| (0..reader.part.groups.len()).try_for_each(|group| visit(reader, read(reader, group)?)))
}
