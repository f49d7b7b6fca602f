//! What scanning a file gives: a [`Scan`] of tokens and the blocks that span them.

use std::time::Duration;

use serde::{Deserialize, Serialize};

/// The lexical class of a token. The numbers are stored in datasets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Kind {
    /// A reserved word, primitive type names included.
    Keyword = 0,
    Identifier = 1,
    /// An identifier that a grammar knows to name a type. The byte scanners never give it.
    TypeName = 2,
    Number = 3,
    /// A whole string or regular expression literal. Its range leaves out the prefix and the quotes.
    String = 4,
    /// A character literal. Its range leaves out the prefix and the quotes.
    Character = 5,
    /// A literal spelled as a word: `true`, `false`, `null`, `None`, `nil`.
    Constant = 6,
    /// An operator or punctuation, the longest that matches.
    Operator = 7,
}

impl Kind {
    /// Every kind, at the index of its stored number.
    pub const ALL: [Kind; 8] = [
        Kind::Keyword,
        Kind::Identifier,
        Kind::TypeName,
        Kind::Number,
        Kind::String,
        Kind::Character,
        Kind::Constant,
        Kind::Operator,
    ];
}

/// One lexical token, as a byte range of the scanned text that falls on character boundaries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub start: u32,
    pub end: u32,
    pub kind: Kind,
}

/// A function, braced block or file, as a non-empty range of [`Scan::tokens`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block {
    pub first_token: u32,
    /// One past the last token.
    pub end_token: u32,
    /// Lines count from 1, and both ends are included.
    pub start_line: u32,
    pub end_line: u32,
    /// The token, inside the block, that holds a function's own name.
    pub name_token: Option<u32>,
}

/// The tokens and blocks of one file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Scan {
    /// In source order, without comments. Tokens outside every block may be missing.
    pub tokens: Vec<Token>,
    /// Distinct ranges, ordered by first token, outer before inner. Two blocks nest or are disjoint.
    pub blocks: Vec<Block>,
    /// Lines of the whole file that hold more than white space and comments.
    pub code_lines: u32,
    /// Why the file was read only in part, with the line, or with the limit and its flag.
    pub problem: Option<String>,
}

/// What counts as a block.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Granularity {
    /// Methods, constructors and free functions
    #[default]
    Function,
    /// Functions, and the statements within braces or an indented suite inside them
    Block,
    /// Whole files
    File,
}

/// How to scan, and when to give up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ScanOptions {
    pub granularity: Granularity,
    /// The deepest nesting of blocks (`--max-depth`).
    pub max_depth: u32,
    /// The longest that a grammar may take over one file (`--max-parse-seconds`).
    pub max_parse_time: Duration,
}

impl Default for ScanOptions {
    fn default() -> Self {
        Self { granularity: Granularity::Function, max_depth: 256, max_parse_time: Duration::from_secs(30) }
    }
}
