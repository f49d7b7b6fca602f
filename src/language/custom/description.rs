//! The description of a language, as it is written in TOML and stored in a dataset's manifest.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::literal::{Content, Literal, Unclosed};

/// One `[languages.NAME]` table.
// The keys after `keywords` are stored only if they are set, so that datasets made without them stay current.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct CustomLanguage {
    /// The extensions that select the language.
    pub extensions: Vec<String>,
    /// What starts a comment that runs to the end of its line.
    pub line_comments: Vec<String>,
    /// What opens and what closes a comment. They do not nest.
    pub block_comments: Vec<(String, String)>,
    /// What encloses a string.
    pub strings: Vec<StringDelimiter>,
    /// What keeps the character after it from closing one of `strings`. Empty if nothing does.
    pub escape: String,
    /// Words that are not identifiers.
    pub keywords: BTreeSet<String>,
    /// What opens and what closes a comment that may hold others of its kind.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub nested_comments: Vec<(String, String)>,
    /// Strings and comments with rules of their own.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub literals: Vec<Literal>,
    /// Values with a fixed spelling, such as `nil` and `.true.`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub constants: Vec<String>,
    /// Operators of more than one character.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub operators: Vec<String>,
    /// Whether keywords, constants, operators and openings match in any case of their ASCII letters.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub ignore_case: bool,
    /// Signs that are part of a word when they come before its first letter, as in `$name`.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub word_prefixes: String,
    /// Signs that are part of a word anywhere after its start, as in `empty?`.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub word_characters: String,
    /// Signs that are part of a word when a letter or digit follows, as in `font-size`.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub word_joiners: String,
    /// The words that begin an import or a package header.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub imports: Vec<String>,
    /// The programs that select the language in a `#!` line.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub interpreters: Vec<String>,
}

impl Default for CustomLanguage {
    fn default() -> Self {
        Self {
            extensions: Vec::new(),
            line_comments: Vec::new(),
            block_comments: Vec::new(),
            strings: Vec::new(),
            escape: "\\".to_owned(),
            keywords: BTreeSet::new(),
            nested_comments: Vec::new(),
            literals: Vec::new(),
            constants: Vec::new(),
            operators: Vec::new(),
            ignore_case: false,
            word_prefixes: String::new(),
            word_characters: String::new(),
            word_joiners: String::new(),
            imports: Vec::new(),
            interpreters: Vec::new(),
        }
    }
}

/// What encloses a string.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(
    untagged,
    expecting = "expected a quote, such as \"'\", or an opening and a closing one, such as [\"[[\", \"]]\"]"
)]
pub enum StringDelimiter {
    Quote(String),
    Pair(String, String),
}

impl StringDelimiter {
    pub(super) fn ends(&self) -> (&str, &str) {
        match self {
            Self::Quote(quote) => (quote, quote),
            Self::Pair(open, close) => (open, close),
        }
    }
}

impl CustomLanguage {
    /// Says what is wrong with the table, if anything is. The caller adds the table's name.
    pub fn validate(&self) -> Result<(), String> {
        let mut openings = BTreeSet::new();
        for (key, literal) in self.plain_literals() {
            let open = literal.open.concat();
            if open.is_empty() || literal.close.as_deref() == Some("") {
                return Err(format!("`{key}` has an empty delimiter; fill it in or remove it"));
            }
            if open.starts_with(char::is_whitespace) {
                return Err(format!("{open:?} in `{key}` starts with white space; remove the space"));
            }
            if let Some(open) = openings.replace(open) {
                return Err(format!("{open:?} in `{key}` already opens another comment or string; keep one of them"));
            }
        }
        self.literals.iter().try_for_each(Literal::validate)?;
        self.validate_words()
    }

    fn validate_words(&self) -> Result<(), String> {
        for (key, all) in [("constants", &self.constants), ("operators", &self.operators), ("imports", &self.imports)] {
            if let Some(word) = all.iter().find(|word| word.is_empty() || word.contains(char::is_whitespace)) {
                return Err(format!("{word:?} in `{key}` is empty or holds white space; give one token"));
            }
        }
        // Statements are found by these, so each must be a token of its own.
        let is_structure = |sign: char| "()[]{};,".contains(sign);
        if let Some(operator) = self.operators.iter().find(|operator| operator.contains(is_structure)) {
            return Err(format!(
                "{operator:?} in `operators` holds a bracket, `;` or `,`, which stand alone; remove it"
            ));
        }
        for (key, signs) in [
            ("word-prefixes", &self.word_prefixes),
            ("word-characters", &self.word_characters),
            ("word-joiners", &self.word_joiners),
        ] {
            if let Some(sign) = signs.chars().find(|&sign| !sign.is_ascii_punctuation() || is_structure(sign)) {
                return Err(format!("`{key}` takes ASCII signs other than brackets, `;` and `,`; remove {sign:?}"));
            }
        }
        Ok(())
    }

    /// The comments and strings that are given by their delimiters alone, each with its key.
    pub(super) fn plain_literals(&self) -> impl Iterator<Item = (&'static str, Literal)> {
        let enclosed = |open: &str, close: &str, content| Literal {
            open: vec![open.to_owned()],
            close: Some(close.to_owned()),
            content,
            unclosed: Unclosed::Fatal,
            ..Literal::default()
        };
        let comment = move |open: &str, close: &str| enclosed(open, close, Content::Comment);
        let line = move |open: &String| Literal { unclosed: Unclosed::Allowed, ..comment(open, "\n") };
        let block = move |(open, close): &(String, String)| comment(open, close);
        let nested = move |pair| Literal { nests: true, ..block(pair) };
        let string =
            move |(open, close)| Literal { escape: self.escape.clone(), ..enclosed(open, close, Content::String) };
        (self.line_comments.iter().map(move |open| ("line-comments", line(open))))
            .chain(self.block_comments.iter().map(move |pair| ("block-comments", block(pair))))
            .chain(self.nested_comments.iter().map(move |pair| ("nested-comments", nested(pair))))
            .chain(self.strings.iter().map(move |quotes| ("strings", string(quotes.ends()))))
    }
}
