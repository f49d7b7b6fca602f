//! Keywords and operators. A [`Vocabulary`] finds the [`Word`] for a token's bytes with one perfect hash and no
//! branch.

use std::hint::select_unpredictable;

use super::classes::{self, Class};
use super::tag::Tag;
use crate::language::scan::Kind;

/// Words separated by spaces, and the tag that they share.
pub type Spellings = (Tag, &'static str);

/// The operators that the descendants of C share.
pub const C_OPERATORS: &[Spellings] = &[
    (Tag::Colon, ":"),
    (Tag::DoubleColon, "::"),
    (Tag::Dot, "."),
    (Tag::Ellipsis, "..."),
    (Tag::Assign, "="),
    (Tag::Less, "<"),
    (Tag::Greater, ">"),
    (Tag::Greater2, ">>"),
    (Tag::Arrow, "->"),
    (Tag::Star, "*"),
    (Tag::Ampersand, "& &&"),
    (Tag::Or, "||"),
    (Tag::Question, "?"),
    (Tag::Symbol, "+ - / % ! | ^ ++ -- << <= >= == != += -= *= /= %= &= |= ^= <<= >>="),
];

/// The most bytes that a keyword or operator may have.
pub const LONGEST_WORD: usize = 16;
pub const LONGEST_OPERATOR: usize = 4;

/// What a run of bytes is.
#[derive(Clone, Copy)]
#[repr(align(4))]
pub struct Word {
    pub tag: Tag,
    pub kind: Kind,
    /// The bytes that, coming next, mean that the run may not be a whole token: a set of the `BEFORE_` bits.
    doubt: u8,
}

const BEFORE_ANYTHING: u8 = 1;
const BEFORE_DIGIT: u8 = 2;
const BEFORE_MORE_NUMBER: u8 = 4;
const BEFORE_MORE_WORD: u8 = 8;
/// Also before anything, but for a word that is listed.
const WATCHED: u8 = 16;

static NEXT_BYTE: [u8; 256] = {
    let mut bits = [BEFORE_ANYTHING | WATCHED; 256];
    let mut byte = 0;
    while byte < 256 {
        bits[byte] |= match byte as u8 {
            b'0'..=b'9' => BEFORE_DIGIT,
            b'.' | b'+' | b'-' => BEFORE_MORE_NUMBER,
            b'"' | b'\'' | b'@' | b'\\' | 0x80.. => BEFORE_MORE_NUMBER | BEFORE_MORE_WORD,
            _ => 0,
        };
        byte += 1;
    }
    bits
};

impl Word {
    /// Whether the run must be looked at byte by byte, given the byte after it.
    #[inline(always)]
    pub fn is_doubtful(self, next: u8) -> bool {
        self.doubt & NEXT_BYTE[usize::from(next)] != 0
    }

    /// What a run that is not in the vocabulary is, by its first byte.
    fn unlisted(first: u8) -> Word {
        let operator = |tag, doubt| Word { tag, kind: Kind::Operator, doubt };
        match first {
            b'0'..=b'9' => Word { tag: Tag::Value, kind: Kind::Number, doubt: BEFORE_MORE_NUMBER },
            b'{' => operator(Tag::OpenBrace, 0),
            b'}' => operator(Tag::CloseBrace, 0),
            b'(' => operator(Tag::OpenParen, 0),
            b')' => operator(Tag::CloseParen, 0),
            b'[' => operator(Tag::OpenSquare, 0),
            b']' => operator(Tag::CloseSquare, 0),
            b';' => operator(Tag::Semicolon, 0),
            b',' => operator(Tag::Comma, 0),
            b'~' => operator(Tag::Tilde, 0),
            _ if classes::of(first) == Class::Word => {
                Word { tag: Tag::Name, kind: Kind::Identifier, doubt: BEFORE_MORE_WORD }
            }
            _ => operator(Tag::Symbol, BEFORE_ANYTHING),
        }
    }
}

/// For each length, the mask that keeps so many bytes. A longer run keeps none, and so matches no word.
static MASKS: [u128; 128] = {
    let mut masks = [0; 128];
    let mut length = 1;
    while length <= LONGEST_WORD {
        masks[length] = u128::MAX >> (128 - 8 * length);
        length += 1;
    }
    masks
};

const SLOT_BITS: u32 = 12;

/// The keywords and operators of one language.
pub struct Vocabulary {
    multiplier: u64,
    /// For each hash, an index into `keys` and `words`. Index 0 is no word.
    slots: [u8; 1 << SLOT_BITS],
    keys: [u128; 256],
    /// The listed words, then one for each first byte of an unlisted run.
    words: [Word; 512],
}

impl Vocabulary {
    /// The `reserved` words and operators, and the `unreserved` words, which are tagged but stay identifiers. Of two
    /// listings of a word, the first holds.
    pub fn new(reserved: &[&[Spellings]], unreserved: &[Spellings]) -> Self {
        let mut keys = [u128::MAX; 256];
        let mut words = std::array::from_fn(|index| Word::unlisted(index as u8));
        let mut count = 1;
        let reserved = reserved.iter().copied().flatten().map(|spellings| (spellings, true));
        for (&(tag, spellings), is_reserved) in reserved.chain(unreserved.iter().map(|spellings| (spellings, false))) {
            for spelling in spellings.split_ascii_whitespace() {
                let (kind, doubt) = match classes::of(spelling.as_bytes()[0]) {
                    Class::Word if !is_reserved => (Kind::Identifier, BEFORE_MORE_WORD),
                    Class::Word if tag == Tag::Value => (Kind::Constant, BEFORE_MORE_WORD),
                    Class::Word => (Kind::Keyword, BEFORE_MORE_WORD),
                    _ => (Kind::Operator, if tag == Tag::Dot { BEFORE_DIGIT } else { 0 }),
                };
                let key = u128::from_le_bytes(padded(spelling.as_bytes()));
                if keys[..count].contains(&key) {
                    continue;
                }
                keys[count] = key;
                words[count] = Word { tag, kind, doubt };
                count += 1;
            }
        }

        // About one multiplier in twenty gives every word a slot of its own.
        let mut random = fastrand::Rng::with_seed(0);
        loop {
            let (multiplier, mut slots) = (random.u64(..), [0; 1 << SLOT_BITS]);
            if (1..count).all(|index| std::mem::replace(&mut slots[slot(keys[index], multiplier)], index as u8) == 0) {
                return Self { multiplier, slots, keys, words };
            }
        }
    }

    /// Has the dialect read these listed words and operators itself, wherever they stand.
    pub fn watching(mut self, spellings: &str) -> Self {
        for spelling in spellings.split_ascii_whitespace() {
            let key = u128::from_le_bytes(padded(spelling.as_bytes()));
            let index = self.keys.iter().position(|&listed| listed == key).expect("a watched word is listed");
            self.words[index].doubt |= WATCHED;
        }
        self
    }

    /// The word for a run of `length` bytes, below 128, of which `bytes` are the first; any beyond it are ignored.
    #[inline(always)]
    pub fn get_padded(&self, bytes: &[u8; LONGEST_WORD], length: usize) -> Word {
        let bytes = u128::from_le_bytes(*bytes);
        let key = bytes & MASKS[length & 127];
        let index = usize::from(self.slots[slot(key, self.multiplier)]);
        self.words[select_unpredictable(self.keys[index] == key, index, 256 + usize::from(bytes as u8))]
    }

    /// The word for a run of bytes.
    pub fn get(&self, run: &[u8]) -> Word {
        self.get_start(run, run.len())
    }

    /// The word for the first `length` bytes of `rest`.
    pub fn get_start(&self, rest: &[u8], length: usize) -> Word {
        self.get_padded(&padded(rest), length.min(LONGEST_WORD + 1))
    }

    /// The longest operator that `rest` opens with, and its length. An unknown byte is an operator of its own.
    pub fn operator(&self, rest: &[u8]) -> (Word, usize) {
        let bytes = padded(rest);
        let joined = bytes[..LONGEST_OPERATOR].iter().take_while(|&&byte| classes::of(byte) == Class::Joining).count();
        (2..=joined)
            .rev()
            .map(|length| (self.get_padded(&bytes, length), length))
            .find(|(word, _)| word.doubt != BEFORE_ANYTHING)
            .unwrap_or_else(|| (self.get_padded(&bytes, 1), 1))
    }
}

fn padded(run: &[u8]) -> [u8; LONGEST_WORD] {
    run.first_chunk().copied().unwrap_or_else(|| std::array::from_fn(|index| run.get(index).copied().unwrap_or(0)))
}

#[inline(always)]
fn slot(key: u128, multiplier: u64) -> usize {
    ((key as u64).wrapping_add((key >> 64) as u64).wrapping_mul(multiplier) >> (64 - SLOT_BITS)) as usize
}
