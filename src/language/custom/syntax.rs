//! A description arranged for the lexer, which asks what may start at each token's first byte.

use std::cmp::Reverse;

use super::description::CustomLanguage;
use super::literal::{Literal, Place, TAG};
use super::words::{Words, is_word_character};
use crate::language::scan::Kind;

/// A description that is ready to scan with.
#[derive(Debug)]
pub struct Syntax {
    description: CustomLanguage,
    pub(super) words: Words,
    pub(super) rules: Vec<Rule>,
    /// For each first byte, longest first, so that `--[[` is tried before `--`.
    pub(super) openings: Vec<Vec<Opening>>,
}

/// Fixed text that starts a literal, or is a token by itself.
#[derive(Clone, Debug)]
pub struct Opening {
    pub text: Box<str>,
    /// Whether it must not run on into a word, as `REM` must not in `REMARK`.
    pub ends_word: bool,
    pub starts: Starts,
}

#[derive(Clone, Copy, Debug)]
pub enum Starts {
    Token(Kind),
    /// An index in [`Syntax::rules`].
    Rule(usize),
}

/// A literal with one of its openings.
#[derive(Debug)]
pub struct Rule {
    pub literal: Literal,
    /// The rest of an opening that holds a tag.
    pub after_tag: Option<String>,
    pub close: String,
    pub close_has_tag: bool,
    /// The bytes that start an escape or a hole, or end a literal of one line.
    pub stops: [bool; 256],
}

impl Rule {
    fn new(literal: &Literal, open: &str, after_tag: Option<&str>) -> Self {
        let mut stops = [false; 256];
        for first in literal.holes.iter().chain([&literal.escape]).filter_map(|text| text.bytes().next()) {
            stops[usize::from(first)] = true;
        }
        stops[usize::from(b'\n')] |= literal.one_line;
        let close = literal.close.as_deref().unwrap_or(open).to_owned();
        let close_has_tag = after_tag.is_some() && close.contains(TAG);
        Self { literal: literal.clone(), after_tag: after_tag.map(str::to_owned), close, close_has_tag, stops }
    }
}

impl Syntax {
    /// `description` has passed [`CustomLanguage::validate`].
    pub fn new(description: &CustomLanguage) -> Self {
        let (mut rules, mut all) = (Vec::new(), Vec::new());
        let plain: Vec<_> = description.plain_literals().map(|(_, literal)| literal).collect();
        let detailed = description.literals.iter().map(|literal| (literal, true));
        for (literal, may_have_tag) in detailed.chain(plain.iter().map(|literal| (literal, false))) {
            for open in &literal.open {
                let tagged = open.split_once(TAG).filter(|_| may_have_tag);
                let text = tagged.map_or(open.as_str(), |(before, _)| before);
                // In the first column, Fortran's `C` starts a comment whatever follows.
                let ends_word = open.chars().all(is_word_character) && literal.place != Place::LineStart;
                all.push((open.len(), Opening { text: text.into(), ends_word, starts: Starts::Rule(rules.len()) }));
                rules.push(Rule::new(literal, open, tagged.map(|(_, after)| after)));
            }
        }
        let words = Words::new(description);
        for text in description.constants.iter().chain(&description.operators) {
            if let Some(kind) = words.kind(text.as_bytes()).filter(|_| !text.chars().all(is_word_character)) {
                let ends_word = text.ends_with(is_word_character);
                all.push((text.len(), Opening { text: text.as_str().into(), ends_word, starts: Starts::Token(kind) }));
            }
        }
        all.sort_by_key(|&(length, _)| Reverse(length));

        let mut openings = vec![Vec::new(); 256];
        for (_, opening) in all {
            let Some(first) = opening.text.bytes().next() else { continue };
            if description.ignore_case && first.is_ascii_alphabetic() {
                openings[usize::from(first ^ 0x20)].push(opening.clone());
            }
            openings[usize::from(first)].push(opening);
        }
        Self { description: description.clone(), words, rules, openings }
    }

    /// What it was made from.
    pub fn description(&self) -> &CustomLanguage {
        &self.description
    }
}
