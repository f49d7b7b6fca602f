//! Words and numbers: where they end, and which of them the description gives a kind.

use super::description::CustomLanguage;
use crate::language::scan::Kind;

const LETTER: u8 = 1;
const PREFIX: u8 = 2;
const INNER: u8 = 4;
const JOINER: u8 = 8;

/// The most signs before a word's first letter. A bound keeps a long run of signs from being read again and again.
const LONGEST_PREFIX: usize = 3;
const BUCKETS: usize = 512;

#[derive(Debug)]
pub struct Words {
    /// The roles of each ASCII character.
    roles: [u8; 256],
    /// The listed spellings, by [`bucket`].
    listed: Vec<Vec<(Box<str>, Kind)>>,
    ignore_case: bool,
}

pub fn is_word_character(character: char) -> bool {
    // Beyond ASCII this takes in combining marks, which `is_alphanumeric` does not.
    character.is_ascii_alphanumeric() || character == '_' || !(character.is_ascii() || character.is_whitespace())
}

/// The same for every letter case of a spelling.
fn bucket(spelling: &[u8]) -> usize {
    let letter = |byte: Option<&u8>| byte.map_or(0, |byte| usize::from(byte | 0x20));
    (letter(spelling.first()) * 37 + letter(spelling.last()) * 11 + spelling.len() * 101) % BUCKETS
}

impl Words {
    pub fn new(language: &CustomLanguage) -> Self {
        let mut roles = std::array::from_fn(|byte| u8::from(byte < 128 && is_word_character(byte as u8 as char)));
        let signs = [&language.word_prefixes, &language.word_characters, &language.word_joiners];
        for (signs, role) in signs.into_iter().zip([PREFIX, INNER, JOINER]) {
            signs.bytes().filter(u8::is_ascii).for_each(|sign| roles[usize::from(sign)] |= role);
        }
        let mut listed = vec![Vec::new(); BUCKETS];
        let constants = language.constants.iter().map(|word| (word, Kind::Constant));
        let keywords = language.keywords.iter().map(|word| (word, Kind::Keyword));
        let operators = language.operators.iter().map(|word| (word, Kind::Operator));
        for (word, kind) in constants.chain(keywords).chain(operators) {
            listed[bucket(word.as_bytes())].push((word.as_str().into(), kind));
        }
        Self { roles, listed, ignore_case: language.ignore_case }
    }

    /// Whether two spellings are the same to this language.
    #[inline]
    pub fn same(&self, one: &[u8], other: &[u8]) -> bool {
        let same = |(a, b): (&u8, &u8)| a == b || self.ignore_case && a.eq_ignore_ascii_case(b);
        one.len() == other.len() && one.iter().zip(other).all(same)
    }

    /// The kind that the description gives to `spelling`.
    #[inline]
    pub fn kind(&self, spelling: &[u8]) -> Option<Kind> {
        let listed = self.listed[bucket(spelling)].iter().find(|(word, _)| self.same(word.as_bytes(), spelling));
        listed.map(|&(_, kind)| kind)
    }

    /// The end and kind of the word, number or single sign at `at`, where there is no white space.
    #[inline]
    pub fn token(&self, text: &str, at: usize) -> (usize, Kind) {
        let bytes = text.as_bytes();
        let first = bytes[at];
        if first.is_ascii_digit() {
            return (number_end(text, at), Kind::Number);
        }
        if self.has(first, LETTER) || !first.is_ascii() {
            return (self.end(text, at), Kind::Identifier);
        }
        let letter = at + bytes[at..].iter().take(LONGEST_PREFIX).take_while(|&&sign| self.has(sign, PREFIX)).count();
        if text[letter..].starts_with(|next: char| is_word_character(next) && !next.is_ascii_digit()) {
            return (self.end(text, letter), Kind::Identifier);
        }
        (at + 1, Kind::Operator)
    }

    /// Whether a word that has reached `at` goes on.
    pub fn continues(&self, text: &str, at: usize) -> bool {
        self.next_length(text, at).is_some()
    }

    #[inline]
    fn has(&self, byte: u8, roles: u8) -> bool {
        self.roles[usize::from(byte)] & roles != 0
    }

    #[inline]
    fn end(&self, text: &str, mut at: usize) -> usize {
        loop {
            at += text.as_bytes()[at..].iter().take_while(|&&byte| self.has(byte, LETTER)).count();
            match self.next_length(text, at) {
                Some(length) => at += length,
                None => return at,
            }
        }
    }

    /// The length of the character at `at`, if it continues a word.
    #[inline]
    fn next_length(&self, text: &str, at: usize) -> Option<usize> {
        let &byte = text.as_bytes().get(at)?;
        if !byte.is_ascii() {
            return text[at..].chars().next().filter(|&next| is_word_character(next)).map(char::len_utf8);
        }
        // `push!` is a word, but `a!=b` compares.
        let continues = self.has(byte, LETTER)
            || self.has(byte, INNER) && !text[at..].starts_with("!=")
            || self.has(byte, JOINER) && text[at + 1..].starts_with(is_word_character);
        continues.then_some(1)
    }
}

fn number_end(text: &str, start: usize) -> usize {
    let rest = &text[start..];
    let is_hexadecimal = rest.starts_with("0x") || rest.starts_with("0X");
    let continues = |at: usize, character| {
        let is_inner = match character {
            '.' => true,
            '+' | '-' => !is_hexadecimal && rest[..at].ends_with(['e', 'E']),
            _ => return is_word_character(character),
        };
        is_inner && rest[at + 1..].starts_with(|next: char| next.is_ascii_digit())
    };
    rest.char_indices().find(|&(at, character)| !continues(at, character)).map_or(text.len(), |(at, _)| start + at)
}
