//! Loading [`Clones`] from a dataset and its tokens.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use anyhow::Result;
use rayon::prelude::*;

use super::ages::{Ages, Whereabouts};
use super::clones::{Class, ClonedBlock, Clones, File, LineCounter, NO_CLASS, for_each_group};
use super::renamed::{Membership, RenamedSet};
use super::{Filter, Grouping, file_marks, fragments};
use crate::corpus::fragments::file_starts;
use crate::corpus::{CROWDED, Span, first_blocks, parents, read_renamed_sets, source_root};
use crate::dataset::tables::{Blocks, Copies, Extents, Files, Roles, StoredClues};
use crate::dataset::{Dataset, Link, PartReader, Table};
use crate::error::fail;
use crate::language::is_template_only;
use crate::source::{Conventions, Reason};

impl Clones {
    /// The `filter` decides which place stands for a crowded window, and whether only what can be merged is kept.
    pub fn load(dataset: Dataset, memory: u64, filter: &Filter) -> Result<Self> {
        if dataset.counts().get(CROWDED) > 0 && !dataset.has_link(Link::With) {
            let path = dataset.path().display();
            fail!(
                WrongDataset,
                "{path} has only the pairs that `dedup` needed; for all, use `cognate run --granularity file`"
            );
        }
        let (tokens, second_corpus) = (dataset.upstream(Link::Tokens)?, dataset.second_corpus()?);
        let firsts = first_blocks(&tokens, 0)?;
        let indexed = firsts[firsts.len() - 1];
        let second_firsts = second_corpus.as_ref().map(|second| first_blocks(second, indexed)).transpose()?;
        let total = second_firsts.as_ref().map_or(indexed, |firsts| firsts[firsts.len() - 1]);
        let (mut class_of, mut classes) = classify(&dataset, total)?;
        let renamed =
            if second_corpus.is_none() { gather_renamed(&dataset, &mut class_of, &mut classes)? } else { Vec::new() };
        add_copies(&dataset, second_corpus.is_none(), &mut class_of, &mut classes)?;

        let mut files = Vec::new();
        for (second, firsts) in second_corpus.iter().zip(&second_firsts) {
            files.extend(read_corpus(second, firsts, &class_of, true)?);
        }
        files.extend(read_corpus(&tokens, &firsts, &class_of, false)?);
        // Skipped files have no language.
        let skipped = files.extract_if(.., |(file, _)| file.language.is_empty()).map(|(file, _)| file).collect();
        let (mut files, blocks) = flatten(files);
        if filter.conventions == Conventions::Basic {
            files.iter_mut().filter(|file| is_template_only(&file.language)).for_each(|file| file.block_lines = 0);
        }
        let members = gather_members(&blocks, &mut classes);
        let roots = [source_root(&tokens)?, second_corpus.as_ref().map(source_root).transpose()?.unwrap_or_default()];
        let mut counts = tokens.counts();
        second_corpus.iter().for_each(|second| counts.add_all(&second.counts()));
        counts.add("compared", dataset.counts().get("blocks"));
        let mut clones = Self {
            rule: dataset.rule()?,
            parameters: dataset.parameters().clone(),
            dataset: Some(dataset.clone()),
            counts,
            has_second_corpus: second_corpus.is_some(),
            tokens: [tokens].into_iter().chain(second_corpus).collect(),
            files,
            blocks,
            classes,
            memory,
            members,
            class_of,
            fragment_pairs: Vec::new(),
            roots,
            sources: Vec::new(),
            skipped,
            renamed,
            filter: filter.clone(),
            has_unmergeable: false,
            left_out_pairs: Default::default(),
            idioms: Default::default(),
            ages: Ages::default(),
            verdicts: Default::default(),
        };
        if filter.only_mergeable && filter.grouping == Grouping::Family {
            let corpora =
                clones.files.iter().map(|file| (file, clones.roots[usize::from(file.is_second_corpus)].as_path()));
            clones.ages =
                Ages::ask(corpora.map(|(file, root)| Whereabouts { root, project: &file.project, path: &file.path }));
        }
        let fragments = fragments::add(&mut clones, &dataset)?;
        if !fragments.is_empty() {
            clones.insert_fragments(fragments, total);
        }
        Ok(clones)
    }

    /// Fragments are numbered after all blocks, from `first_number`.
    fn insert_fragments(&mut self, fragments: Vec<ClonedBlock>, first_number: u32) {
        let mut by_file: Vec<(File, Vec<ClonedBlock>)> = self.files.drain(..).map(|file| (file, Vec::new())).collect();
        for block in self.blocks.drain(..).chain(fragments) {
            by_file[block.file as usize].1.push(block);
        }
        (self.files, self.blocks) = flatten(by_file);
        for (fragment, number) in self.blocks.iter_mut().filter(|block| block.is_fragment).zip(first_number..) {
            fragment.number = number;
        }
        self.members = gather_members(&self.blocks, &mut self.classes);
    }
}

/// The class of each block number, and the classes without their members.
fn classify(dataset: &Dataset, blocks: u32) -> Result<(Vec<u32>, Vec<Class>)> {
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
    let class_of: Vec<u32> = degrees.into_iter().map(new_class).collect();
    Ok((class_of, classes))
}

/// The class of a block, which gets a new one if it is in no stored pair.
fn ensure_class(block: u32, class_of: &mut [u32], classes: &mut Vec<Class>) -> u32 {
    let class = &mut class_of[block as usize];
    if *class == NO_CLASS {
        *class = classes.len() as u32;
        classes.push(Class::default());
    }
    *class
}

/// Gives each member of a renamed set a class, and lists those of each set.
fn gather_renamed(dataset: &Dataset, class_of: &mut [u32], classes: &mut Vec<Class>) -> Result<Vec<RenamedSet>> {
    let rule = dataset.rule()?;
    let mut sets = Vec::new();
    for contents in read_renamed_sets(dataset)? {
        let mut own = Vec::with_capacity(contents.ids().len());
        for (block, content) in contents.iter() {
            let number = ensure_class(block, class_of, classes);
            let class = &mut classes[number as usize];
            class.length = content.len() as u32;
            class.degree += contents.ids().len() as u32 - 1;
            class.renamed = Some(Membership { set: sets.len() as u32, row: own.len() as u32 });
            own.push(number);
        }
        sets.push(RenamedSet::new(own, contents, &rule));
    }
    Ok(sets)
}

/// Gives each copy the class of the block that stands for it.
fn add_copies(dataset: &Dataset, copies_are_pairs: bool, class_of: &mut [u32], classes: &mut Vec<Class>) -> Result<()> {
    let copies: Copies = dataset.read()?;
    for ((&block, &same_as), &length) in copies.block.iter().zip(&copies.same_as).zip(&copies.length) {
        if copies_are_pairs {
            ensure_class(same_as, class_of, classes);
        }
        class_of[block as usize] = class_of[same_as as usize];
        if let Some(class) = classes.get_mut(class_of[block as usize] as usize) {
            class.length = length;
        }
    }
    Ok(())
}

/// The files of one corpus by path, each with its blocks that have a class.
fn read_corpus(
    tokens: &Dataset,
    first_blocks: &[u32],
    class_of: &[u32],
    is_second_corpus: bool,
) -> Result<Vec<(File, Vec<ClonedBlock>)>> {
    let all_extents = tokens.parts::<Extents>();
    let all_roles = tokens.parts_by_label::<Roles>();
    let all_clues = tokens.parts_by_label::<StoredClues>();
    let read_part = |(part, ((files, blocks), &first)): (usize, ((PartReader<'_>, PartReader<'_>), &u32))| {
        let label = files.part.label;
        let table: Files = files.read()?;
        let mut files: Vec<File> = Vec::with_capacity(table.rows());
        for row in 0..table.rows() {
            let mut file = File { is_second_corpus, ..File::at(&table, row, files.last()) };
            file.marks.is_minified = table.problem.get(row) == Reason::Minified.as_str();
            files.push(file);
        }
        all_roles.get(&label).map(|roles| file_marks::add_roles(roles, &mut files)).transpose()?;
        all_clues.get(&label).map(|clues| file_marks::add_clues(clues, &mut files)).transpose()?;
        let classes = &class_of[first as usize..][..blocks.part.rows as usize];
        let blocks: Blocks = blocks.read()?;
        file_marks::add_stamps(&blocks, &mut files);

        let mut files: Vec<(File, Vec<ClonedBlock>)> = files.into_iter().map(|file| (file, Vec::new())).collect();
        let (starts, lines) = all_extents.get(part).map(file_starts).transpose()?.unwrap_or_default();
        add_blocks(&blocks, first, classes, &starts, &mut files);
        for ((file, _), lines) in files.iter_mut().zip(lines) {
            file.block_lines = lines;
            file.marks.test_lines = file.marks.tests.iter().map(|test| test.end() - test.start() + 1).sum();
        }
        Ok(files)
    };
    let parts = tokens.parts::<Files>().into_par_iter().zip(tokens.parts::<Blocks>()).zip(first_blocks).enumerate();
    let mut files: Vec<_> = parts.map(read_part).collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
    files.par_sort_by(|(a, _), (b, _)| a.path.as_os_str().cmp(b.path.as_os_str()));
    Ok(files)
}

/// `starts` are the rows at which the files' tokens start, if all of them are stored.
fn add_blocks(table: &Blocks, first: u32, classes: &[u32], starts: &[u32], files: &mut [(File, Vec<ClonedBlock>)]) {
    let (mut file_start, mut counter) = (0, LineCounter::default());
    // The rows of the named blocks around the current one.
    let mut functions: Vec<usize> = Vec::new();
    for (row, &class) in classes.iter().enumerate() {
        if row == 0 || table.file[row] != table.file[row - 1] {
            file_start = starts.get(table.file[row] as usize).copied().unwrap_or(table.first_token[row]);
        }
        let (file, blocks) = &mut files[table.file[row] as usize];
        let lines = counter.add(table.file[row], table.start_line[row], table.end_line[row]);
        file.block_lines += lines;
        file.marks.test_lines += lines * u32::from(file.marks.is_in_a_test(table.end_line[row]));
        let has_ended = |outer: &mut usize| table.first_token[*outer] + table.tokens[*outer] <= table.first_token[row];
        while functions.pop_if(has_ended).is_some() {}
        let name = table.name.get(row);
        if !name.is_empty() {
            functions.push(row);
        }
        if class != NO_CLASS {
            let within = functions.last().filter(|&&outer| outer != row).map_or("", |&outer| table.name.get(outer));
            let block = ClonedBlock::new(0, Span::at(table, row).counted_from(file_start), class);
            blocks.push(ClonedBlock { number: first + row as u32, within: within.into(), ..block });
        }
    }
}

/// Numbers the files and blocks, and links each block to its file and its parent.
fn flatten(by_file: Vec<(File, Vec<ClonedBlock>)>) -> (Vec<File>, Vec<ClonedBlock>) {
    let mut files = Vec::with_capacity(by_file.len());
    let mut blocks: Vec<ClonedBlock> = Vec::with_capacity(by_file.iter().map(|(_, blocks)| blocks.len()).sum());
    for (file, mut own) in by_file {
        own.sort_by_key(|block| (block.tokens.start, Reverse(block.tokens.end), block.is_fragment));
        let nesting: Vec<usize> = (0..own.len()).filter(|&at| !own[at].is_fragment).collect();
        for (&at, parent) in nesting.iter().zip(parents(nesting.iter().map(|&at| &own[at].span))) {
            own[at].parent = parent.map(|parent| (blocks.len() + nesting[parent as usize]) as u32);
        }
        blocks.extend(own.into_iter().map(|block| ClonedBlock { file: files.len() as u32, ..block }));
        files.push(file);
    }
    (files, blocks)
}

fn gather_members(blocks: &[ClonedBlock], classes: &mut [Class]) -> Vec<u32> {
    classes.iter_mut().for_each(|class| class.members = 0..0);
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
