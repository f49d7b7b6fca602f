//! A [`TokenBuilder`] collects scanned files into the tables of one tokens part.

use std::path::Path;

use super::fragments::add_statements;
use super::hashes::{TokenHashes, chain};
use super::interner::Interner;
use super::{Word, words_of};
use crate::dataset::tables::{
    Blocks, Dictionary, Extents, Files, Marked, Roles, Sequences, Statements, StoredClues, Words,
};
use crate::language::{Granularity, Kind, Language, Scan, Token};
use crate::source::{Clues, roles_in};

/// A row of the files table.
#[derive(Clone, Copy, Debug)]
pub struct FileRecord<'a> {
    pub path: &'a Path,
    pub project: &'a str,
    pub language: &'a str,
    pub encoding: &'a str,
    pub bytes: u64,
    pub code_lines: u32,
    pub hash: u64,
    /// A one-word reason, and the cause and remedy.
    pub problem: Option<(&'a str, &'a str)>,
}

impl<'a> FileRecord<'a> {
    /// The record of a file of which nothing else is known yet.
    pub fn new(path: &'a Path, project: &'a str) -> Self {
        Self { path, project, language: "", encoding: "", bytes: 0, code_lines: 0, hash: 0, problem: None }
    }
}

/// The tables of a tokens part.
pub struct TokenTables {
    pub files: Files,
    pub blocks: Blocks,
    pub sequences: Sequences,
    pub dictionary: Dictionary,
    pub words: Words,
    pub marked: Marked,
    pub roles: Roles,
    pub clues: StoredClues,
    /// For fragments.
    pub statements: Statements,
    pub extents: Extents,
}

/// What is kept for each row of the dictionary.
#[derive(Clone, Copy)]
struct Usage {
    hashes: TokenHashes,
    last_block: u32,
    blocks: u32,
}

/// The part so far.
#[derive(Default)]
pub struct TokenBuilder {
    part: u64,
    files: Files,
    blocks: Blocks,
    granularity: Granularity,
    marked: Marked,
    roles: Roles,
    clues: StoredClues,
    statements: Statements,
    extents: Extents,
    sequence: Vec<u32>,
    interner: Interner,
    usages: Vec<Usage>,
}

impl TokenBuilder {
    /// `part` identifies the part in its tables.
    pub fn new(part: u64, granularity: Granularity) -> Self {
        Self { part, granularity, ..Self::default() }
    }

    /// Starts a file. The blocks added next are its.
    pub fn add_file(&mut self, record: &FileRecord<'_>) {
        let files = &mut self.files;
        let (problem, detail) = record.problem.unwrap_or_default();
        let raw_path = record.path.to_str().map_or(record.path.as_os_str().as_encoded_bytes(), |_| &[]);
        files.part.push(self.part);
        files.file.push(files.file.len() as u32);
        files.path.push(&record.path.to_string_lossy());
        files.raw_path.push(raw_path.to_vec());
        files.project.push(record.project);
        files.language.push(record.language);
        files.encoding.push(record.encoding);
        files.bytes.push(record.bytes);
        files.code_lines.push(record.code_lines);
        files.hash.push(record.hash);
        files.problem.push(problem);
        files.detail.push(detail);
    }

    /// Adds the blocks that were scanned from `text`, and for fragments all its tokens.
    pub fn add_scan(&mut self, text: &str, scan: &Scan, language: &Language) {
        for range in &scan.marked {
            self.marked.part.push(self.part);
            self.marked.file.push(self.files.file.len() as u32 - 1);
            self.marked.start_line.push(range.first_line);
            self.marked.end_line.push(range.last_line);
            self.marked.closed.push(range.is_closed.into());
        }
        for (role, [start_line, end_line]) in roles_in(text, language.name()) {
            self.roles.part.push(self.part);
            self.roles.file.push(self.files.file.len() as u32 - 1);
            self.roles.start_line.push(start_line);
            self.roles.end_line.push(end_line);
            self.roles.role.push(role as u8);
        }
        // The outermost block's range in the scan, and where it starts in the sequence.
        let (mut outer, mut outer_start) = (0..0, self.sequence.len() as u32);
        if self.granularity.has_fragments() {
            self.fill_extents(self.files.file.len() - 1);
            add_statements(text, scan, language, &mut self.statements, &mut self.extents);
            self.add_tokens(&scan.tokens, text, scan);
            outer = 0..scan.tokens.len() as u32;
        }
        for block in &scan.blocks {
            if block.first_token >= outer.end {
                (outer, outer_start) = (block.first_token..block.end_token, self.sequence.len() as u32);
                let tokens = &scan.tokens[outer.start as usize..outer.end as usize];
                self.add_tokens(tokens, text, scan);
            }
            let name_token = block.name_token.filter(|token| (block.first_token..block.end_token).contains(token));
            self.add_block(
                &scan.name(block, text),
                [block.start_line, block.end_line],
                outer_start + (block.first_token - outer.start),
                block.end_token - block.first_token,
                name_token.map_or(0, |token| token - block.first_token + 1),
            );
        }
    }

    /// Adds what the text of the file that was started last gives away.
    pub fn add_clues(&mut self, clues: &Clues) {
        let named = clues.found.iter().map(|clue| (clue.name(), "", ""));
        let notice = clues.notice.iter().map(|notice| (StoredClues::NOTICE, &*notice.licence, &*notice.holder));
        for (clue, licence, holder) in named.chain(notice) {
            self.clues.part.push(self.part);
            self.clues.file.push(self.files.file.len() as u32 - 1);
            self.clues.clue.push(clue);
            self.clues.licence.push(licence);
            self.clues.holder.push(holder);
        }
    }

    fn add_tokens(&mut self, tokens: &[Token], text: &str, scan: &Scan) {
        if scan.unescaped.is_empty() {
            self.sequence.extend(tokens.iter().map(|&token| self.interner.intern(text, token)));
        } else {
            self.sequence.extend(tokens.iter().map(|&token| {
                let spelling = scan.spelling(token, text);
                self.interner.intern(spelling, Token { start: 0, end: spelling.len() as u32, ..token })
            }));
        }
    }

    /// A file that was skipped has no tokens.
    fn fill_extents(&mut self, files: usize) {
        let Extents { tokens, statements, lines } = &mut self.extents;
        [tokens, statements, lines].into_iter().for_each(|column| column.resize(files, 0));
    }

    fn note_new_rows(&mut self) {
        let Dictionary { text, kind } = &self.interner.dictionary;
        let hashes =
            (self.usages.len()..kind.len()).map(|row| TokenHashes::of(Kind::ALL[kind[row] as usize], text.get(row)));
        self.usages.extend(hashes.map(|hashes| Usage { hashes, last_block: u32::MAX, blocks: 0 }));
    }

    /// Adds a block that is known only as a bag of words with their counts, found on this line.
    pub fn add_bag(&mut self, name: &str, line: u32, bag: &mut [(impl AsRef<str>, u32)]) {
        // One order for equal bags gives them equal hashes.
        bag.sort_by(|a, b| a.0.as_ref().cmp(b.0.as_ref()));
        let start = self.sequence.len();
        for (word, count) in bag {
            // A keyword is neither split nor blanked, so unequal bags are of Type 3.
            let token = Token { start: 0, end: word.as_ref().len() as u32, kind: Kind::Keyword };
            let row = self.interner.intern(word.as_ref(), token);
            self.sequence.extend(std::iter::repeat_n(row, *count as usize));
        }
        self.add_block(name, [line, line], start as u32, (self.sequence.len() - start) as u32, 0);
    }

    fn add_block(&mut self, name: &str, [start_line, end_line]: [u32; 2], first: u32, tokens: u32, name_token: u32) {
        self.note_new_rows();
        let block = self.blocks.block.len() as u32;
        let (mut exact_hash, mut blanked_hash) = (0, 0);
        for &row in &self.sequence[first as usize..][..tokens as usize] {
            let usage = &mut self.usages[row as usize];
            usage.blocks += u32::from(usage.last_block != block);
            usage.last_block = block;
            exact_hash = chain(exact_hash, usage.hashes.exact);
            blanked_hash = chain(blanked_hash, usage.hashes.blanked);
        }
        let blocks = &mut self.blocks;
        blocks.part.push(self.part);
        blocks.block.push(block);
        blocks.file.push(self.files.file.len() as u32 - 1);
        blocks.name.push(name);
        blocks.start_line.push(start_line);
        blocks.end_line.push(end_line);
        blocks.first_token.push(first);
        blocks.tokens.push(tokens);
        blocks.name_token.push(name_token);
        blocks.exact_hash.push(exact_hash);
        blocks.blanked_hash.push(blanked_hash);
    }

    /// The tokens stored so far.
    pub fn tokens(&self) -> usize {
        self.sequence.len()
    }

    pub fn finish(mut self) -> TokenTables {
        if self.granularity.has_fragments() {
            self.fill_extents(self.files.file.len());
        }
        // Only blocks that are compared need their words ranked.
        match self.granularity.compares_blocks() {
            true => self.note_new_rows(),
            false => self.usages.clear(),
        }
        let dictionary = self.interner.dictionary;
        let mut counted: Vec<(u64, u32, u32)> = Vec::with_capacity(self.usages.len() * 2);
        for ((text, &kind), usage) in dictionary.text.iter().zip(&dictionary.kind).zip(&self.usages) {
            counted
                .extend(words_of(Kind::ALL[kind as usize], text).map(|Word { high, low }| (high, low, usage.blocks)));
        }
        counted.sort_unstable_by_key(|&(high, low, _)| u128::from(high) << 32 | u128::from(low));
        let mut words = Words::default();
        for same in counted.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            words.hash_high.push(same[0].0);
            words.hash_low.push(same[0].1);
            words.blocks.push(same.iter().fold(0, |sum, word| word.2.saturating_add(sum)));
        }
        let sequences = Sequences { token: self.sequence };
        TokenTables {
            files: self.files,
            blocks: self.blocks,
            sequences,
            dictionary,
            words,
            marked: self.marked,
            roles: self.roles,
            clues: self.clues,
            statements: self.statements,
            extents: self.extents,
        }
    }
}
