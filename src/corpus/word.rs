//! A [`Word`] identifies the text of a bag element across parts, shards and corpora.

use xxhash_rust::xxh3::xxh3_128;

use crate::language::Kind;

/// 96 bits of the text's XXH3. Among a billion distinct words, the chance that any two collide is below 10⁻¹¹.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Word {
    pub high: u64,
    pub low: u32,
}

impl Word {
    pub fn of(text: &str) -> Self {
        let hash = xxh3_128(text.as_bytes());
        Self { high: (hash >> 64) as u64, low: hash as u32 }
    }
}

/// The words of a lexical token: a quoted literal is split on ASCII white space, and any other token is one word.
pub fn words_of(kind: Kind, text: &str) -> impl Iterator<Item = Word> {
    let is_quoted = matches!(kind, Kind::String | Kind::Character);
    let (whole, pieces) = if is_quoted { (None, text) } else { (Some(text), "") };
    whole.into_iter().chain(pieces.split_ascii_whitespace()).map(Word::of)
}

/// Ranks words as they come, for contents that are compared only with one another.
pub fn ranks_by_first_sight() -> impl FnMut(Word) -> u32 {
    let mut ranks = foldhash::HashMap::default();
    move |word| {
        let next = ranks.len() as u32 + 1;
        *ranks.entry(word).or_insert(next)
    }
}
