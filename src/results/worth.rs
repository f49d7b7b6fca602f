//! [`Worth`] is what `check` has found a block to hold, and gives the lines that merging two blocks would save.

use std::sync::Arc;

/// Merging a copy leaves about this many lines of it: a signature, a call, their brackets and an import.
const LINES_LEFT: f64 = 6.0;

/// What merging a block with a copy would gain.
#[derive(Clone, Debug, PartialEq)]
pub enum Worth {
    Unjudged,
    Mergeable(Stock),
    /// It is data or declarations.
    Nothing,
}

impl Worth {
    pub fn stock(&self) -> Option<&Stock> {
        if let Self::Mergeable(stock) = self { Some(stock) } else { None }
    }
}

/// What a piece of code mostly is. Each form asks for its own agreement between two copies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// It decides or computes.
    Logic,
    /// Calls, one after the other.
    Calls,
    /// Many calls of one function, or assignments. That is a list of properties, unless the values were copied too.
    Routine,
    /// Several small functions, which a base class or a trait could hold.
    Methods,
    /// Markup, or widgets.
    Tree,
    Styles,
}

/// What a block has to share.
#[derive(Clone, Debug, PartialEq)]
pub struct Stock {
    /// `None` for code that counts for another reason, such as a row of small methods.
    pub form: Option<Form>,
    /// About how many of its lines an equal copy could share.
    pub lines: f32,
    pub words: Words,
    /// A hash of each statement, ascending.
    pub statements: Arc<[u32]>,
    /// A hash of its tokens with only the variables blanked. Code that has the same could be called in its place.
    pub effect: u32,
    /// Whether it is a function that does so little that it counts only if it was written again and again.
    pub is_slight: bool,
}

/// The hashes of the different names and literals of some code, ascending.
#[derive(Clone, Debug, PartialEq)]
pub struct Words(Arc<[u32]>);

impl FromIterator<u32> for Words {
    fn from_iter<I: IntoIterator<Item = u32>>(words: I) -> Self {
        let mut words = Vec::from_iter(words);
        words.sort_unstable();
        words.dedup();
        Self(words.into())
    }
}

impl Overlap {
    /// From 0 to 1.
    pub fn agreement(&self) -> f64 {
        if self.most == 0 { 1.0 } else { self.shared as f64 / self.most as f64 }
    }
}

/// How far two sets of words are the same.
pub struct Overlap {
    pub shared: usize,
    /// The size of the larger set.
    pub most: usize,
}

impl Words {
    pub fn overlap(&self, other: &Self) -> Overlap {
        let shared = self.0.iter().filter(|word| other.0.binary_search(word).is_ok()).count();
        Overlap { shared, most: self.0.len().max(other.0.len()) }
    }
}

impl Stock {
    /// A word that differs spoils the lines that it is in, and becomes a parameter, which takes a line of its own. Copies
    /// that differ in many are better left apart, and this is then negative. `share` is how much of the lines counts.
    pub fn lines_saved_with(&self, other: &Self, share: f64) -> f64 {
        let overlap = self.words.overlap(&other.words);
        let agreement = overlap.agreement();
        let shared_lines = f64::from(self.lines.min(other.lines)) * share * agreement * agreement;
        shared_lines - (overlap.most - overlap.shared) as f64 - LINES_LEFT
    }
}
