//! An element is one token of a body, packed into 32 bits: its class, whether it is the first such token, and hashes.
//!
//! | Bits | Hold |
//! |---|---|
//! | 31–28 | The [`Class`] |
//! | 27 | Whether no equal element comes before it |
//! | 26–14 | A hash of the text |
//! | 13–7, 6–0 | Hashes of the text's first and last words |
//!
//! The first element of a content stands for the header, and holds the hashes of up to four words of the function's name.

use xxhash_rust::xxh3::xxh3_64;

/// The numbers are stored in datasets. From `Member` on, the shape keeps a token as a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// An operator, or a keyword that does not branch.
    Syntax,
    /// `if`, `for`, `case` and the like.
    Branch,
    Variable,
    /// A number or a constant such as `true`.
    Value,
    Text,
    /// `try`, `catch`, `throw` and the like.
    Handler,
    /// A name that the shape keeps, and that starts in lower case.
    Member,
    /// One that starts with a capital.
    Type,
    /// One that is all capitals.
    Constant,
    Call,
    /// A call of `assert…`, `expect…` or the like.
    Check,
    /// A call that locks, logs, reports an error or tidies up, as code of any purpose does.
    Chore,
    /// A literal in a table.
    Item,
}

pub const CLASSES: usize = 16;
pub const FIRST: u32 = 1 << 27;
const WORD_BITS: u32 = 7;
const WORD_MASK: u32 = (1 << WORD_BITS) - 1;
const HASHES: u32 = FIRST - 1;

/// The words of a name or a string, such as `parse`, `HTTP` and `Reply` in `parseHTTPReply_2`.
pub fn words(text: &str) -> impl Iterator<Item = &[u8]> {
    let mut rest = text.as_bytes();
    let is_lower = |byte: &&u8| byte.is_ascii_lowercase() || !byte.is_ascii();
    std::iter::from_fn(move || {
        rest = &rest[rest.iter().position(|byte| byte.is_ascii_uppercase() || is_lower(&byte))?..];
        let capitals = rest.iter().take_while(|byte| byte.is_ascii_uppercase()).count();
        let others = rest[capitals..].iter().take_while(is_lower).count();
        rest.split_off(..if capitals > 1 && others > 0 { capitals - 1 } else { capitals + others })
    })
}

/// From 1 to 127, in any letter case.
fn word_hash(word: &[u8]) -> u32 {
    let mix = |hash: u32, byte: &u8| (hash ^ u32::from(byte.to_ascii_lowercase())).wrapping_mul(0x0100_0193);
    word.iter().fold(0x811c_9dc5, mix) % WORD_MASK + 1
}

/// The hashes of a token's text, which are the low bits of its elements.
pub fn hashes(text: &str) -> u32 {
    let (whole, mut words) = (xxh3_64(text.as_bytes()) as u32 & HASHES, words(text));
    let Some(first) = words.next() else { return whole };
    whole >> (2 * WORD_BITS) << (2 * WORD_BITS)
        | word_hash(first) << WORD_BITS
        | word_hash(words.last().unwrap_or(first))
}

/// The element for a header: the hashes of the name's last three words, and of its first.
pub fn header(name: &str) -> u32 {
    let mut words = words(name).map(word_hash);
    let first = words.next().unwrap_or(0);
    first << (3 * WORD_BITS) | words.fold(0, |last, word| (last << WORD_BITS | word) & ((1 << (3 * WORD_BITS)) - 1))
}

/// The words of a [`header`], as a set.
pub fn header_words(header: u32) -> u128 {
    (0..4).fold(0, |set, word| set | 1 << (header >> (word * WORD_BITS) & WORD_MASK)) & !1
}

pub fn element(class: Class, hashes: u32) -> u32 {
    (class as u32) << 28 | hashes
}

/// The number of its [`Class`].
pub fn class(element: u32) -> usize {
    element as usize >> 28
}

pub fn is_in(element: u32, classes: &[Class]) -> bool {
    classes.iter().fold(0u32, |set, &class| set | 1 << class as u32) >> class(element) & 1 == 1
}

/// What the shape makes of it: all variables are one symbol, and all literals outside tables another.
pub fn symbol(element: u32) -> u32 {
    let symbol =
        if is_in(element, &[Class::Value, Class::Text]) { self::element(Class::Value, 0) } else { element & !FIRST };
    if is_in(element, &[Class::Variable]) { self::element(Class::Variable, 0) } else { symbol }
}

/// Whether the shape keeps it as a name.
pub fn is_named(element: u32) -> bool {
    class(element) >= Class::Member as usize
}

/// Its symbol, or for a name only its class.
pub fn without_name(element: u32) -> u32 {
    if is_named(element) { element & !(FIRST | HASHES) } else { symbol(element) }
}

/// Its first and last words, as a set.
pub fn word_set(element: u32) -> u128 {
    first_word(element) | last_word(element)
}

/// As a set of one.
pub fn first_word(element: u32) -> u128 {
    1 << (element >> WORD_BITS & WORD_MASK)
}

pub fn last_word(element: u32) -> u128 {
    1 << (element & WORD_MASK)
}
