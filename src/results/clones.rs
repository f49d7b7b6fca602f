//! [`Clones`] holds the files, and the blocks that take part in a pair, in the order in which reports list them.

use std::borrow::Cow;
use std::ops::{Deref, Range};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use anyhow::Result;
use rayon::prelude::*;

use crate::corpus::{Span, first_blocks, parents, source_root};
use crate::dataset::tables::{Blocks, Copies, Files, Pairs};
use crate::dataset::{self, Counts, Dataset, Origin, Parameters, PartReader, Table};
use crate::language::Granularity;
use crate::similarity::Rule;

pub const NO_CLASS: u32 = u32::MAX;

/// A file that was tokenized, with or without clones.
#[derive(Clone, Debug, Default)]
pub struct File {
    pub path: PathBuf,
    pub project: Arc<str>,
    pub language: Arc<str>,
    /// XXH3 of its bytes when it was tokenized.
    pub hash: u64,
    /// The lines that any of its blocks span, of whatever size.
    pub block_lines: u32,
    /// Whether it is from the corpus that was compared with the indexed one.
    pub is_second_corpus: bool,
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
        }
    }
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
    /// Blocks with equal contents share a class.
    pub class: u32,
    /// The nearest of [`Clones::blocks`] that contains this one.
    pub parent: Option<u32>,
}

impl Deref for ClonedBlock {
    type Target = Span;

    fn deref(&self) -> &Span {
        &self.span
    }
}

impl ClonedBlock {
    pub fn lines(&self) -> u32 {
        self.end_line - self.start_line + 1
    }

    /// What to call it in a listing.
    pub fn label(&self) -> Cow<'_, str> {
        match (&*self.name, &*self.within) {
            ("", "") => "".into(),
            ("", function) => format!("in {function}").into(),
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
    members: Range<u32>,
    /// The length of the content, for a class of more than one block.
    pub length: u32,
    /// The number of stored pairs that name it.
    pub degree: u32,
}

/// Two of [`Clones::blocks`], the earlier first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pair {
    pub a: u32,
    pub b: u32,
    /// The overlap, or the common subsequence of shapes.
    pub shared: u32,
    pub similarity: f64,
    /// 1, 2 or 3.
    pub clone_type: u8,
}

/// A stored pair. It stands for each block of one class with each block of the other.
#[derive(Clone, Copy)]
pub struct ClassPair {
    pub classes: [u32; 2],
    pub shared: u32,
    pub lengths: [u32; 2],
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
    /// By file, then in source order with outer blocks first.
    pub blocks: Vec<ClonedBlock>,
    pub classes: Vec<Class>,
    /// The most bytes to spend on pairs at a time.
    pub memory: u64,
    members: Vec<u32>,
    /// By block number.
    class_of: Vec<u32>,
    /// Where each corpus's relative paths start: the indexed one, then the second.
    roots: [PathBuf; 2],
    /// By file, for a list of matches.
    pub sources: Vec<Source>,
}

impl Clones {
    pub fn load(dataset: Dataset, memory: u64) -> Result<Self> {
        let (tokens, second_corpus) = (dataset.upstream(dataset::Link::Tokens)?, dataset.second_corpus()?);
        let firsts = first_blocks(&tokens, 0)?;
        let indexed = firsts[firsts.len() - 1];
        let second_firsts = second_corpus.as_ref().map(|second| first_blocks(second, indexed)).transpose()?;
        let total = second_firsts.as_ref().map_or(indexed, |firsts| firsts[firsts.len() - 1]);
        let (class_of, mut classes) = classify(&dataset, total, second_corpus.is_none())?;

        let mut files = Vec::new();
        for (second, firsts) in second_corpus.iter().zip(&second_firsts) {
            files.extend(read_corpus(second, firsts, &class_of, true)?);
        }
        files.extend(read_corpus(&tokens, &firsts, &class_of, false)?);
        let (files, blocks) = flatten(files);
        let members = gather_members(&blocks, &mut classes);
        let roots = [source_root(&tokens)?, second_corpus.as_ref().map(source_root).transpose()?.unwrap_or_default()];
        let mut counts = tokens.counts();
        second_corpus.iter().for_each(|second| counts.add_all(&second.counts()));
        counts.add("compared", dataset.counts().get("blocks"));
        Ok(Self {
            rule: dataset.rule()?,
            parameters: dataset.parameters().clone(),
            dataset: Some(dataset),
            counts,
            has_second_corpus: second_corpus.is_some(),
            tokens: [tokens].into_iter().chain(second_corpus).collect(),
            files,
            blocks,
            classes,
            memory,
            members,
            class_of,
            roots,
            sources: Vec::new(),
        })
    }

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
            roots: Default::default(),
            sources,
        }
    }

    pub fn granularity(&self) -> Granularity {
        self.parameters.tokenize.scan.granularity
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

    /// Visits the stored pairs that reach a rule's threshold, a row group at a time and on all threads.
    pub fn for_each_class_pair(&self, rule: &Rule, visit: impl Fn(&[ClassPair]) -> Result<()> + Sync) -> Result<()> {
        let Some(dataset) = &self.dataset else { return Ok(()) };
        let is_raised = rule.threshold != self.rule.threshold;
        for_each_group(dataset, |_, pairs| {
            let link = |(row, &shared): (usize, &u32)| {
                let lengths = [pairs.length_a[row], pairs.length_b[row]];
                let classes = [pairs.a[row], pairs.b[row]].map(|number| self.class_of[number as usize]);
                (!is_raised || shared >= rule.required(lengths)).then_some(ClassPair { classes, shared, lengths })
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
struct LineCounter {
    file: u32,
    last_line: u32,
}

impl LineCounter {
    /// The lines of this span that no earlier one had.
    fn add(&mut self, file: u32, start: u32, end: u32) -> u32 {
        let counted = if file == self.file { self.last_line } else { 0 };
        *self = Self { file, last_line: counted.max(end) };
        end.saturating_sub(counted.max(start.saturating_sub(1)))
    }
}

/// The class of each block number, and the classes without their members.
fn classify(dataset: &Dataset, blocks: u32, copies_are_pairs: bool) -> Result<(Vec<u32>, Vec<Class>)> {
    let degrees: Vec<AtomicU32> = (0..blocks).map(|_| AtomicU32::new(0)).collect();
    for_each_group(dataset, |reader, pairs| {
        for &number in pairs.a.iter().chain(&pairs.b) {
            degrees
                .get(number as usize)
                .ok_or_else(|| reader.damaged("it names an unknown block"))?
                .fetch_add(1, Relaxed);
        }
        Ok(())
    })?;
    let mut classes = Vec::new();
    let new_class = |degree: AtomicU32| match degree.into_inner() {
        0 => NO_CLASS,
        degree => {
            classes.push(Class { degree, ..Class::default() });
            classes.len() as u32 - 1
        }
    };
    let mut class_of: Vec<u32> = degrees.into_iter().map(new_class).collect();
    let copies: Copies = dataset.read()?;
    for ((&block, &same_as), &length) in copies.block.iter().zip(&copies.same_as).zip(&copies.length) {
        if class_of[same_as as usize] == NO_CLASS && copies_are_pairs {
            class_of[same_as as usize] = classes.len() as u32;
            classes.push(Class::default());
        }
        class_of[block as usize] = class_of[same_as as usize];
        if let Some(class) = classes.get_mut(class_of[block as usize] as usize) {
            class.length = length;
        }
    }
    Ok((class_of, classes))
}

/// Visits each row group of the stored pairs, on all threads.
fn for_each_group(dataset: &Dataset, visit: impl Fn(&PartReader<'_>, Pairs) -> Result<()> + Sync) -> Result<()> {
    dataset.parts::<Pairs>().par_iter().try_for_each(|reader| {
        (0..reader.part.groups.len()).try_for_each(|group| visit(reader, reader.read_group(group)?))
    })
}

/// The files of one corpus by path, each with its blocks that have a class.
fn read_corpus(
    tokens: &Dataset,
    first_blocks: &[u32],
    class_of: &[u32],
    is_second_corpus: bool,
) -> Result<Vec<(File, Vec<ClonedBlock>)>> {
    let read_part = |((files, blocks), &first): ((PartReader<'_>, PartReader<'_>), &u32)| {
        let table: Files = files.read()?;
        let mut files: Vec<(File, Vec<ClonedBlock>)> = Vec::with_capacity(table.rows());
        for row in 0..table.rows() {
            let file = File::at(&table, row, files.last().map(|(previous, _)| previous));
            files.push((File { is_second_corpus, ..file }, Vec::new()));
        }
        let classes = &class_of[first as usize..][..blocks.part.rows as usize];
        add_blocks(&blocks.read()?, first, classes, &mut files);
        // Skipped files have no language.
        files.retain(|(file, _)| !file.language.is_empty());
        Ok(files)
    };
    let parts = tokens.parts::<Files>().into_par_iter().zip(tokens.parts::<Blocks>()).zip(first_blocks);
    let mut files: Vec<_> = parts.map(read_part).collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
    files.sort_by(|(a, _), (b, _)| a.path.as_os_str().cmp(b.path.as_os_str()));
    Ok(files)
}

fn add_blocks(table: &Blocks, first: u32, classes: &[u32], files: &mut [(File, Vec<ClonedBlock>)]) {
    let (mut file_start, mut counter) = (0, LineCounter::default());
    // The rows of the named blocks around the current one.
    let mut functions: Vec<usize> = Vec::new();
    for (row, &class) in classes.iter().enumerate() {
        if row == 0 || table.file[row] != table.file[row - 1] {
            file_start = table.first_token[row];
        }
        let (file, blocks) = &mut files[table.file[row] as usize];
        file.block_lines += counter.add(table.file[row], table.start_line[row], table.end_line[row]);
        let has_ended = |outer: &mut usize| table.first_token[*outer] + table.tokens[*outer] <= table.first_token[row];
        while functions.pop_if(has_ended).is_some() {}
        let name = table.name.get(row);
        if !name.is_empty() {
            functions.push(row);
        }
        if class != NO_CLASS {
            let start = table.first_token[row] - file_start;
            let within = functions.last().filter(|&&outer| outer != row).map_or("", |&outer| table.name.get(outer));
            blocks.push(ClonedBlock {
                file: 0,
                number: first + row as u32,
                span: Span { tokens: start..start + table.tokens[row], ..Span::at(table, row) },
                within: within.into(),
                class,
                parent: None,
            });
        }
    }
}

/// Numbers the files and blocks, and links each block to its file and its parent.
fn flatten(by_file: Vec<(File, Vec<ClonedBlock>)>) -> (Vec<File>, Vec<ClonedBlock>) {
    let mut files = Vec::with_capacity(by_file.len());
    let mut blocks: Vec<ClonedBlock> = Vec::with_capacity(by_file.iter().map(|(_, blocks)| blocks.len()).sum());
    for (file, own) in by_file {
        let (first, parents) = (blocks.len() as u32, parents(own.iter().map(|block| &block.span)));
        for (block, parent) in own.into_iter().zip(parents) {
            blocks.push(ClonedBlock { file: files.len() as u32, parent: parent.map(|parent| first + parent), ..block });
        }
        files.push(file);
    }
    (files, blocks)
}

fn gather_members(blocks: &[ClonedBlock], classes: &mut [Class]) -> Vec<u32> {
    blocks.iter().for_each(|block| classes[block.class as usize].members.end += 1);
    classes.iter_mut().fold(0, |start, class| start + std::mem::replace(&mut class.members, start..start).end);
    let mut members = vec![0; blocks.len()];
    for (index, block) in (0..).zip(blocks) {
        let end = &mut classes[block.class as usize].members.end;
        members[*end as usize] = index;
        *end += 1;
    }
    members
}
