//! What scanning a file gives: a [`Scan`] of tokens and the blocks that span them.

use std::borrow::Cow;
use std::ops::Range;
use std::time::Duration;

use serde::{Deserialize, Serialize};

/// The lexical class of a token. The numbers are stored in datasets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Kind {
    /// A reserved word, primitive type names included.
    Keyword = 0,
    Identifier = 1,
    /// An identifier that is known to name a type. Java, C, C++ and C# have none.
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
    /// What a lambda is called, since it holds no name of its own.
    pub label: Option<Label>,
}

/// A name made from the code around a lambda, such as `it "adds up"`. Each part is a byte range of the scanned text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label {
    /// The function that the lambda is passed to, or what it is assigned to.
    pub subject: [u32; 2],
    /// The content of the call's first string.
    pub title: Option<[u32; 2]>,
}

/// The most bytes of a string that go into a name.
const LONGEST_TITLE: usize = 100;

/// Code that marker comments leave out. Lines count from 1, and those of both markers are included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MarkedRange {
    pub first_line: u32,
    pub last_line: u32,
    /// Without an end marker, the range runs to the last line of the file.
    pub is_closed: bool,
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
    /// In source order.
    pub marked: Vec<MarkedRange>,
    /// The start and true text of each token that the file writes with escapes, as a notebook's JSON does. In order.
    pub unescaped: Vec<(u32, Box<str>)>,
    /// The ranges of the tokens that are a template's, or a component's markup. In order, and none is empty.
    pub markup: Vec<Range<u32>>,
}

impl Scan {
    /// The text of one of the tokens. `text` is what was scanned.
    pub fn spelling<'a>(&'a self, token: Token, text: &'a str) -> &'a str {
        match self.unescaped.binary_search_by_key(&token.start, |&(start, _)| start) {
            Ok(index) if token.start < token.end => &self.unescaped[index].1,
            _ => &text[token.start as usize..token.end as usize],
        }
    }

    /// The name of one of the blocks, on one line, or nothing. `text` is what was scanned.
    pub fn name<'a>(&'a self, block: &Block, text: &'a str) -> Cow<'a, str> {
        let part = |[start, end]: [u32; 2]| &text[start as usize..end as usize];
        match (block.name_token.map(|name| self.tokens[name as usize]), block.label) {
            (Some(name), _) => self.spelling(name, text).into(),
            (None, Some(Label { subject, title: None })) => part(subject).into(),
            (None, Some(Label { subject, title: Some(title) })) => {
                let title = part(title);
                let (shown, rest) = title.split_at(title.floor_char_boundary(LONGEST_TITLE));
                let words = shown.split_whitespace().collect::<Vec<_>>().join(" ");
                format!("{} \"{words}{}\"", part(subject), if rest.is_empty() { "" } else { "…" }).into()
            }
            (None, None) => "".into(),
        }
    }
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
    /// Runs of statements, wherever they start and end
    Fragment,
    /// Both in one result, without the fragments that only repeat a pair of functions
    #[serde(rename = "function,fragment")]
    FunctionAndFragment,
}

impl Granularity {
    pub(crate) fn name(self) -> &'static str {
        ["function", "block", "file", "fragment", "function,fragment"][self as usize]
    }

    /// Whether the scanned blocks are compared. Fragments alone need them only for their names.
    pub(crate) fn compares_blocks(self) -> bool {
        self != Self::Fragment
    }

    pub(crate) fn has_fragments(self) -> bool {
        matches!(self, Self::Fragment | Self::FunctionAndFragment)
    }
}

/// Which rules decide what is a block and what is a comment. Code that is compared with stored tokens must be scanned
/// by the rules that made them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Edition {
    /// The rules of release 0.1.0. A docstring is a string, and only an outermost lambda is a block, without a label.
    /// In Java, C++ and C#, no lambda is one.
    First,
    #[default]
    Second,
}

impl Edition {
    fn first() -> Self {
        Self::First
    }

    fn is_first(&self) -> bool {
        *self == Self::First
    }
}

/// How to scan, and when to give up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ScanOptions {
    pub granularity: Granularity,
    /// The deepest nesting of blocks (`--max-depth`).
    pub max_depth: u32,
    /// `--max-parse-seconds`, which limits nothing, as every scan takes linear time. Stored datasets hold it.
    pub max_parse_time: Duration,
    /// Whether marker comments are plain comments, which leave nothing out.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub markers_off: bool,
    /// Whether templates, and the markup of components, are read (`--templates`).
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub reads_markup: bool,
    /// Datasets of the first edition do not name it.
    #[serde(default = "Edition::first", skip_serializing_if = "Edition::is_first")]
    pub edition: Edition,
}

impl Default for ScanOptions {
    fn default() -> Self {
        Self {
            granularity: Granularity::Function,
            max_depth: 256,
            max_parse_time: Duration::from_secs(30),
            markers_off: false,
            reads_markup: false,
            edition: Edition::default(),
        }
    }
}
