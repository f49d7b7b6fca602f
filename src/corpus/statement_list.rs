//! A [`StatementList`] is one text as hashes of its tokens and statements, for telling how two pieces of code differ.

use std::ops::Range;

use similar::{Algorithm, DiffTag, capture_diff_slices};

use super::fragments::add_statements;
use super::hashes::{TokenHashes, chain};
use crate::dataset::tables::{Extents, Statements};
use crate::language::{Granularity, Kind, Language, ScanOptions, Scanner};

#[derive(Clone, Copy)]
pub struct HashedToken {
    pub exact: u64,
    /// The same for every name and literal.
    pub blanked: u64,
    kind: Kind,
    /// Its bytes in the text.
    bytes: [u32; 2],
}

impl HashedToken {
    pub fn is_name(&self) -> bool {
        matches!(self.kind, Kind::Identifier | Kind::TypeName)
    }

    /// Whether it is a string or a character, whose quotes are no part of its spelling.
    pub fn is_text(&self) -> bool {
        matches!(self.kind, Kind::String | Kind::Character)
    }
}

/// A statement, as `docs/fragments.md` defines one.
#[derive(Clone)]
pub struct HashedStatement {
    pub line: u32,
    pub tokens: Range<usize>,
    pub exact: u64,
    pub blanked: u64,
}

#[derive(Clone, Default)]
pub struct StatementList {
    text: String,
    pub tokens: Vec<HashedToken>,
    pub statements: Vec<HashedStatement>,
}

impl StatementList {
    pub fn of(text: &str, language: &Language, options: &ScanOptions) -> Self {
        let (mut scanner, mut table) = (Scanner::default(), Statements::default());
        let scan = scanner.scan(language, text, &ScanOptions { granularity: Granularity::Fragment, ..*options });
        add_statements(text, scan, language, &mut table, &mut Extents::default());
        let hashed = scan.tokens.iter().map(|&token| {
            let TokenHashes { exact, blanked } = TokenHashes::of(token.kind, scan.spelling(token, text));
            HashedToken { exact, blanked, kind: token.kind, bytes: [token.start, token.end] }
        });
        let mut list = Self { text: text.to_owned(), tokens: hashed.collect(), statements: Vec::new() };
        let starts = table.first_token.iter().map(|&token| token as usize);
        for ((start, end), line) in starts.clone().zip(starts.skip(1).chain([list.tokens.len()])).zip(table.start_line)
        {
            let [exact, blanked] = list.hashes(start..end);
            list.statements.push(HashedStatement { line, tokens: start..end, exact, blanked });
        }
        list
    }

    pub fn spelling(&self, token: &HashedToken) -> &str {
        &self.text[token.bytes[0] as usize..token.bytes[1] as usize]
    }

    /// The exact and the blanked hash of some tokens.
    pub fn hashes(&self, tokens: Range<usize>) -> [u64; 2] {
        let add = |[exact, blanked]: [u64; 2], token: &HashedToken| {
            [chain(exact, token.exact), chain(blanked, token.blanked)]
        };
        self.tokens[tokens.start..tokens.end.min(self.tokens.len())].iter().fold([0; 2], add)
    }

    /// The statements that start on some lines.
    pub fn on_lines(&self, first: u32, last: u32) -> &[HashedStatement] {
        let before = |line: u32| self.statements.partition_point(|statement| statement.line < line);
        &self.statements[before(first)..before(last + 1)]
    }
}

/// The tokens of some consecutive statements.
pub fn tokens_of(statements: &[HashedStatement]) -> Range<usize> {
    statements.first().zip(statements.last()).map_or(0..0, |(first, last)| first.tokens.start..last.tokens.end)
}

/// Divides two lists of statements into stretches that have equal hashes (`true`) or that differ.
pub fn align(sides: [&[HashedStatement]; 2], hash: fn(&HashedStatement) -> u64) -> Vec<(bool, [Range<usize>; 2])> {
    let [a, b] = sides.map(|statements| statements.iter().map(hash).collect::<Vec<_>>());
    let stretches = capture_diff_slices(Algorithm::Patience, &a, &b).into_iter().map(|stretch| stretch.as_tag_tuple());
    stretches.map(|(tag, in_a, in_b)| (tag == DiffTag::Equal, [in_a, in_b])).collect()
}
