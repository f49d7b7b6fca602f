//! One entry of a description's `literals`: a kind of string or comment that a plain pair of delimiters cannot express.

use serde::{Deserialize, Deserializer, Serialize};

/// In a delimiter, this stands for a run of characters that the author chooses, as in Lua's `[==[`.
pub const TAG: &str = "<tag>";

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Literal {
    #[serde(deserialize_with = "one_or_several")]
    pub open: Vec<String>,
    /// Without it, the opening closes too.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub close: Option<String>,
    pub form: Form,
    #[serde(rename = "as")]
    pub content: Content,
    /// What keeps the character after it from closing the literal.
    pub escape: String,
    /// Whether the closing delimiter stands for itself when it is written twice.
    pub doubled: bool,
    pub one_line: bool,
    pub nests: bool,
    /// Whether the last quotes of a longer run close it, as in Scala's `"""a""""`.
    pub closes_late: bool,
    /// Whether letters after the closing delimiter belong to it.
    pub flags: bool,
    /// What opens interpolated code. The partner of its last character closes it.
    pub holes: Vec<String>,
    /// The characters that [`TAG`] stands for. Without any, they are those of a word.
    pub tag: String,
    pub place: Place,
    /// If there are any, it opens only after one of these tokens.
    pub after: Vec<String>,
    pub not_after: Vec<String>,
    /// It does not open if one of these characters follows the opening.
    pub not_before: String,
    pub unclosed: Unclosed,
}

/// How the end of a literal is found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Form {
    /// At the closing delimiter.
    #[default]
    Quoted,
    /// After one character or escape. Anything longer is no literal, so `'a` can be a type variable.
    Character,
    /// At the partner of the sign that follows the opening, as in `q{…}`.
    Delimited,
    /// Likewise, but with two parts, as in `s/…/…/`.
    Substitution,
    /// At a line that holds only the word after the opening. The content starts on the next line.
    Heredoc,
}

/// What the content of a literal counts as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Content {
    #[default]
    String,
    Comment,
    Identifier,
    /// Tokens, as in the quoted body of an SQL function.
    Code,
}

/// Where a literal may open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Place {
    #[default]
    Anywhere,
    /// In the first column.
    LineStart,
    /// After white space or `;`.
    WordStart,
    /// Not touching the end of a value, where `'` transposes or names an attribute.
    Detached,
    /// Where a value is expected, so that `/` cannot divide.
    Operand,
}

/// What becomes of a literal that is never closed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Unclosed {
    /// It is reported, and ends with its first line.
    #[default]
    Problem,
    /// It is reported, and takes the rest of the file.
    Fatal,
    /// It takes the rest of the file, which the language allows.
    Allowed,
    /// It was no literal after all.
    Code,
}

impl Literal {
    /// Says what is wrong with the entry, if anything is.
    pub fn validate(&self) -> Result<(), String> {
        let Some(first) = self.open.first() else {
            return Err("an entry of `literals` has no `open`; say what opens it".to_owned());
        };
        let close = self.close.as_deref();
        let is_found_in_text = matches!(self.form, Form::Delimited | Form::Substitution | Form::Heredoc);
        let fault = if self.open.iter().any(|open| open.is_empty() || open.starts_with(char::is_whitespace)) {
            "has an opening that is empty or starts with white space; fill it in or remove the space"
        } else if self.open.iter().any(|open| open.starts_with(TAG)) {
            "has an opening that starts with <tag>; put a fixed character before it"
        } else if close == Some("") && self.form != Form::Character {
            "has an empty `close`; fill it in or remove it"
        } else if close.is_some() && is_found_in_text {
            "has a form that finds its own end; remove `close`"
        } else if close == Some(TAG) {
            "has only <tag> for its `close`; add a fixed character"
        } else if close.is_some_and(|close| close.contains(TAG)) && !self.open.iter().all(|open| open.contains(TAG)) {
            "has <tag> in `close` but not in each opening; add it there"
        } else if self.holes.iter().any(|hole| hole.is_empty() || !hole.is_ascii()) {
            "has a hole that is empty or not ASCII; give what opens interpolated code, such as \"${\""
        } else if self.content != Content::String && matches!(self.form, Form::Character | Form::Heredoc) {
            "has a form that decides what it counts as; remove `as`"
        } else {
            return Ok(());
        };
        Err(format!("{first:?} in `literals` {fault}"))
    }
}

fn one_or_several<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected an opening delimiter, or a list of them")]
    enum Openings {
        One(String),
        Several(Vec<String>),
    }
    Ok(match Openings::deserialize(deserializer)? {
        Openings::One(open) => vec![open],
        Openings::Several(all) => all,
    })
}
