//! The hashes that decide a pair's type. They are part of the format.

use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::language::Kind;

#[derive(Clone, Copy)]
pub struct TokenHashes {
    pub exact: u64,
    /// The same for every identifier and literal.
    pub blanked: u64,
}

impl TokenHashes {
    pub fn of(kind: Kind, text: &str) -> Self {
        // The quotes are not in the text, yet `"a"`, `'a'` and `a` are three tokens.
        let seed = if matches!(kind, Kind::String | Kind::Character) { kind as u64 } else { 0 };
        let exact = xxh3_64_with_seed(text.as_bytes(), seed);
        Self {
            exact,
            blanked: if matches!(kind, Kind::Keyword | Kind::Operator) { exact } else { 0x243f_6a88_85a3_08d3 },
        }
    }
}

/// The hash of a sequence, from that of all but its last token. That of no tokens is 0.
#[inline(always)]
pub fn chain(state: u64, token: u64) -> u64 {
    (state.rotate_left(23) ^ token).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}
