//! A [`Mode`] is one meaning of "clone": a block's content, the keys that are indexed for it, and the test of a pair.
//!
//! The index finds every pair whose lengths allow the threshold and whose keys overlap by [`Mode::key_threshold`]. A mode
//! is exact if it accepts no other pair. To add one, implement this trait in a new file and list it in `modes.rs`.

use serde::{Deserialize, Serialize};

use super::keys::HashKeys;
use super::{Measure, Threshold};

/// The highest rank of a word. It leaves a mode room for a flag bit and a few symbols of its own.
pub const MAX_RANK: u32 = u32::MAX / 2 - 3;

/// The score of equal contents. No pair has a score of 0, which stands for none.
pub const FULL_SCORE: u8 = 100;

/// An element that up to this many members of a renamed set have is *rare*. The pairs that share one are tested singly,
/// which is at most 1½ tests for each member that has it.
pub const RARE_HOLDERS: usize = 4;

pub trait Mode: Sync {
    fn about(&self) -> About;

    fn defaults(&self) -> Defaults {
        Defaults::default()
    }

    /// Refuses options that the mode has no meaning for.
    fn check(&self, _options: &ModeOptions) -> Result<(), &'static str> {
        Ok(())
    }

    fn encoder(&self) -> Box<dyn Encoder>;

    /// An encoder that is asked only to [`Encoder::blank`], and may so have less to work out for each word.
    fn blanker(&self) -> Box<dyn Encoder> {
        self.encoder()
    }

    /// A shorter content is nothing's clone, given the least tokens of a block.
    fn least_length(&self, _min_tokens: u32) -> u32 {
        0
    }

    /// How a content gives its keys. `None` if it is a sorted bag of ranks, and so its own keys.
    fn hash_keys(&self) -> Option<HashKeys> {
        None
    }

    /// For renamed sets, which need this and the next two: fills the empty `shape` with the symbols whose longest common
    /// subsequence is what two contents share, but for a header that always matches. Contents of one shape must be clones.
    fn shape_of(&self, _content: &[u32], _shape: &mut Vec<u32>) {}

    /// Fills the empty `frame` with the shape, its names blanked. A mode that leaves it empty has no renamed sets.
    fn frame_of(&self, _content: &[u32], _frame: &mut Vec<u32>) {}

    /// Whether the test of a pair is certain to accept every two members of a renamed set that share no rare element.
    /// They have at least `least_shared` in common, which reaches the threshold. `false` is always safe.
    fn accepts_all(&self, _contents: &[&[u32]], _least_shared: u32, _options: &ModeOptions) -> bool {
        false
    }

    /// The share of their keys that clones have in common, at the least.
    fn key_threshold(&self, threshold: Threshold, _options: &ModeOptions) -> Threshold {
        threshold
    }

    /// The similarity that fragments keep to.
    fn fragment_threshold(&self, threshold: Threshold) -> Threshold {
        threshold
    }

    fn pair_test(&self, options: &ModeOptions) -> Box<dyn PairTest>;

    /// About the nanoseconds that testing two contents of this length takes, by which work is divided.
    fn pair_cost(&self, length: u64) -> u64 {
        50 + 2 * length
    }
}

/// What the rest of the program says about a mode.
pub struct About {
    /// The value of `--match`, which datasets store.
    pub name: &'static str,
    pub help: &'static str,
    /// What its contents are called, in the plural.
    pub contents: &'static str,
    /// The fields of [`ModeOptions`] that it reads.
    pub options: &'static [&'static str],
    /// A token file has lost the order of its tokens.
    pub needs_token_order: bool,
}

/// The settings of a mode where the user gives none.
pub struct Defaults {
    pub threshold: Threshold,
    pub floor: Threshold,
    /// `None` for a mode that gives no scores.
    pub min_score: Option<u8>,
}

impl Default for Defaults {
    fn default() -> Self {
        Self { threshold: Threshold::percent(70), floor: Threshold::percent(45), min_score: None }
    }
}

/// Which model gives the scores.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Scoring {
    /// That of release 0.2.0, whose datasets name none.
    #[default]
    First,
    Second,
}

impl Scoring {
    pub fn is_first(&self) -> bool {
        *self == Self::First
    }
}

/// The settings that only some modes read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ModeOptions {
    pub measure: Measure,
    /// The share of their keys that two blocks must have in common.
    pub floor: Threshold,
    /// `None` for a mode that gives no scores.
    pub min_score: Option<u8>,
    pub scoring: Scoring,
    /// Whether the user has said how long a block may be, and so wants every pair decided however long that takes.
    pub has_length_limit: bool,
}

/// What a mode is told of a token, beside its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lexeme {
    Keyword,
    Name,
    /// A name that the scanner knows for a type.
    TypeName,
    /// A number, string or character.
    Literal,
    /// A literal spelled as a word, such as `true`.
    Constant,
    Operator,
}

/// Makes the contents of blocks whose tokens are rows of one dictionary.
pub trait Encoder {
    /// Adds the dictionary's next row. `ranks` are those of the token's words: one, or for a string any number.
    fn define(&mut self, lexeme: Lexeme, text: &str, ranks: &mut dyn Iterator<Item = u32>);

    /// Fills the empty `content` for a block, whose own name is the token at `name`. A block whose content stays empty
    /// is nothing's clone.
    fn encode(&mut self, tokens: &[u32], name: Option<usize>, content: &mut Vec<u32>);

    /// For fragments, which are compared token by token: appends a file's tokens, with one of the `placeholders` for
    /// each that the mode blanks. A mode that blanks none appends nothing.
    fn blank(&mut self, _tokens: &[u32], _placeholders: [u32; 2], _blanked: &mut Vec<u32>) {}
}

/// Decides pairs of contents, neither of them empty. It may keep what it has worked out about the last `a`.
pub trait PairTest {
    /// How much two contents have in common, if they are clones. They are not unless it is at least `required`.
    /// The error says which limit keeps the pair from being decided.
    fn shared(&mut self, a: &[u32], b: &[u32], required: u32) -> Result<Option<u32>, String>;

    /// The score of the pair that [`Self::shared`] last accepted, or 0 in a mode that gives none.
    fn score(&self) -> u8 {
        0
    }

    /// The score of two clones that are known to have `shared` in common.
    fn score_given(&mut self, _a: &[u32], _b: &[u32], _shared: u32) -> u8 {
        0
    }

    /// Why two contents are not clones, in words.
    fn shortfall(&mut self, a: &[u32], b: &[u32], required: u32) -> String;

    /// Lines that show how a score came about.
    fn evidence(&mut self, _a: &[u32], _b: &[u32]) -> Vec<String> {
        Vec::new()
    }
}
