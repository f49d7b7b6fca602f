//! A [`FragmentPart`] holds the files of one tokens part, or one text, ready to be compared as sequences.

use std::ops::Range;

use crate::corpus::encoder::lexeme;
use crate::corpus::hashes::{TokenHashes, chain};
use crate::corpus::span::{Span, parents};
use crate::corpus::words_of;
use crate::dataset::Table;
use crate::dataset::tables::{Blocks, Dictionary, Extents, Statements};
use crate::language::Kind;
use crate::similarity::MatchMode;
use crate::similarity::fragment::{Anchor, Sequence, Statement, Windows, add_anchors};

pub struct FragmentPart {
    /// The tokens of all files, as rows of the dictionary.
    tokens: Vec<u32>,
    /// The same as the match mode sees them. Empty if it blanks nothing.
    blanked: Vec<u32>,
    /// By row, and then for the two placeholders.
    symbols: Vec<u64>,
    /// By row: what the token counts as when clones are typed.
    type_2_symbols: Vec<u64>,
    statements: Vec<Statement>,
    /// For each file and after the last: where its tokens and its statements start.
    starts: Vec<[u32; 2]>,
    /// Their tokens count from the part's first. Each has the place of the one around it.
    functions: Vec<(Span, Option<u32>)>,
}

impl FragmentPart {
    pub fn new(
        mode: MatchMode,
        tokens: Vec<u32>,
        dictionary: &Dictionary,
        blocks: &Blocks,
        statements: &Statements,
        extents: &Extents,
    ) -> Self {
        let (mut encoder, mut symbols, mut type_2_symbols) = (mode.blanker(), Vec::new(), Vec::new());
        for (row, (text, &kind)) in (0..).zip(dictionary.text.iter().zip(&dictionary.kind)) {
            let kind = Kind::ALL[kind as usize % Kind::ALL.len()];
            // Only whether it has a word matters here, so its row serves as a rank.
            let has_a_word = !matches!(kind, Kind::String | Kind::Character) || words_of(kind, text).next().is_some();
            encoder.define(lexeme(kind), text, &mut has_a_word.then_some(row).into_iter());
            let hashes = TokenHashes::of(kind, text);
            symbols.push(hashes.exact);
            type_2_symbols.push(hashes.blanked);
        }
        let placeholders = [0, 1].map(|offset| symbols.len() as u32 + offset);
        symbols.extend([0x4528_21e6_38d0_1377, 0xbe54_66cf_34e9_0c6c]);

        let (mut starts, mut blanked) = (vec![[0, 0]], Vec::new());
        for (&own_tokens, &own_statements) in extents.tokens.iter().zip(&extents.statements) {
            let [token, statement] = starts[starts.len() - 1];
            encoder.blank(&tokens[token as usize..][..own_tokens as usize], placeholders, &mut blanked);
            starts.push([token + own_tokens, statement + own_statements]);
        }
        let statement = |row| Statement {
            first_token: statements.first_token[row],
            start_line: statements.start_line[row],
            end_line: statements.end_line[row],
            flags: statements.flags[row],
        };
        let spans: Vec<Span> = (0..blocks.rows()).map(|row| Span::at(blocks, row)).collect();
        let functions = parents(&spans).into_iter().zip(spans).map(|(parent, span)| (span, parent)).collect();
        let statements = (0..statements.rows()).map(statement).collect();
        Self { tokens, blanked, symbols, type_2_symbols, statements, starts, functions }
    }

    fn extent(&self, file: u32, which: usize) -> Range<usize> {
        self.starts[file as usize][which] as usize..self.starts[file as usize + 1][which] as usize
    }

    /// `file` counts within the part.
    pub fn sequence(&self, file: u32) -> Sequence<'_> {
        let rows = if self.blanked.is_empty() { &self.tokens } else { &self.blanked };
        Sequence {
            rows: &rows[self.extent(file, 0)],
            symbols: &self.symbols,
            statements: &self.statements[self.extent(file, 1)],
        }
    }

    /// A file's tokens as rows of the dictionary, with none blanked.
    pub fn rows(&self, file: u32) -> &[u32] {
        &self.tokens[self.extent(file, 0)]
    }

    /// The hash of the text of a row of the dictionary.
    pub fn hash_of(&self, row: u32) -> u64 {
        self.symbols[row as usize]
    }

    /// A file's functions in order, each as its tokens within the file and its name.
    pub fn functions(&self, file: u32) -> impl Iterator<Item = (Range<u32>, &str)> {
        let extent = self.extent(file, 0);
        let before =
            |token: usize| self.functions.partition_point(|(function, _)| (function.tokens.start as usize) < token);
        let start = extent.start as u32;
        let own = self.functions[before(extent.start)..before(extent.end)].iter();
        own.map(move |(Span { tokens, name, .. }, _)| (tokens.start - start..tokens.end - start, &**name))
    }

    /// Appends the anchors of all files, which are numbered from `first_file`.
    pub fn add_anchors(&self, first_file: u32, windows: Windows, anchors: &mut Vec<Anchor>) {
        for file in 0..self.starts.len() as u32 - 1 {
            add_anchors(self.sequence(file), first_file + file, windows, anchors);
        }
    }

    /// Describes some tokens of a file. They take the name of the innermost named function that holds half of them.
    pub fn span(&self, file: u32, tokens: Range<u32>, [start_line, end_line]: [u32; 2]) -> Span {
        let start = self.extent(file, 0).start as u32;
        let (first, end) = (start + tokens.start, start + tokens.end);
        let before_the_middle =
            self.functions.partition_point(|(function, _)| function.tokens.start <= first.midpoint(end));
        let around = std::iter::successors(before_the_middle.checked_sub(1), |&at| {
            self.functions[at].1.map(|parent| parent as usize)
        });
        let holder = around.map(|at| &self.functions[at].0).find(|function| {
            let held = function.tokens.end.min(end).saturating_sub(function.tokens.start.max(first));
            !function.name.is_empty() && 2 * held >= end - first
        });
        let rows = &self.tokens[first as usize..end as usize];
        let mut exact_hash = 0;
        let mut blanked_hash = 0;
        for &row in rows {
            exact_hash = chain(exact_hash, self.symbols[row as usize]);
            blanked_hash = chain(blanked_hash, self.type_2_symbols[row as usize]);
        }
        let name = holder.map(|function| function.name.clone()).unwrap_or_default();
        Span { name, start_line, end_line, tokens, exact_hash, blanked_hash }
    }
}
