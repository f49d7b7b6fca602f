//! The arms of `#if` in C, C++ and C#. [`Conditionals`] remembers them, so that two which open the same brace count as
//! one.

use std::ops::Range;

use super::tag::Tag;

/// The deepest nesting of conditionals whose arms are balanced, since each level reads its tokens again. The C
/// standard asks compilers for 63.
const BALANCED_DEPTH: usize = 64;

/// The arms of a file's conditionals, as ranges of tokens.
#[derive(Default)]
pub struct Conditionals {
    /// The first tokens of the arms of every open conditional.
    open_arms: Vec<usize>,
    /// For each open conditional, where its arms begin in `open_arms`.
    open: Vec<usize>,
    /// For each conditional with several arms, the first token of each and the end of the last.
    bounds: Vec<usize>,
    /// Those conditionals, inner before outer, as ranges of `bounds`.
    closed: Vec<Range<usize>>,
    unpaired: Vec<usize>,
}

impl Conditionals {
    pub fn clear(&mut self) {
        self.open_arms.clear();
        self.open.clear();
        self.bounds.clear();
        self.closed.clear();
    }

    /// Notes an `#if` before this token.
    pub fn begin(&mut self, token: usize) {
        self.open.push(self.open_arms.len());
        self.open_arms.push(token);
    }

    /// Notes an `#elif` or `#else` before this token.
    pub fn next_arm(&mut self, token: usize) {
        if !self.open.is_empty() {
            self.open_arms.push(token);
        }
    }

    /// Notes an `#endif` before this token.
    pub fn end(&mut self, token: usize) {
        let Some(first_arm) = self.open.pop() else { return };
        if self.open_arms.len() - first_arm > 1 && self.open.len() < BALANCED_DEPTH {
            let start = self.bounds.len();
            self.bounds.extend(self.open_arms[first_arm..].iter().chain([&token]));
            self.closed.push(start..self.bounds.len());
        }
        self.open_arms.truncate(first_arm);
    }

    /// Where several arms leave brackets unpaired, keeps one arm's and retags the others as plain punctuation.
    pub fn balance_arms(&mut self, tags: &mut [Tag]) {
        for conditional in &self.closed {
            let bounds = &self.bounds[conditional.clone()];
            for (opener, plain) in [(Tag::OpenBrace, Tag::Semicolon), (Tag::OpenParen, Tag::Symbol)] {
                // The first arm that opens and the last that only closes make a pair that spans every arm.
                let mut kept = 0..0;
                self.unpaired.clear();
                for arm in bounds.windows(2) {
                    let start = self.unpaired.len();
                    let openers = push_unpaired(tags, arm[0]..arm[1], opener, &mut self.unpaired);
                    let keeps_opener = !kept.is_empty() && tags[self.unpaired[kept.end - 1]] == opener;
                    if start < self.unpaired.len() && (kept.is_empty() || openers == 0 && !keeps_opener) {
                        kept = start..self.unpaired.len();
                    }
                }
                self.unpaired.drain(kept);
                for &token in &self.unpaired {
                    tags[token] = plain;
                }
            }
        }
    }
}

/// Appends the arm's unpaired brackets of one shape, closers first, and returns how many are openers.
fn push_unpaired(tags: &[Tag], arm: Range<usize>, opener: Tag, unpaired: &mut Vec<usize>) -> usize {
    let mut openers = 0;
    for (token, &tag) in arm.clone().zip(&tags[arm]) {
        if tag == opener {
            unpaired.push(token);
            openers += 1;
        } else if tag.closes(opener) && openers > 0 {
            unpaired.pop();
            openers -= 1;
        } else if tag.closes(opener) {
            unpaired.push(token);
        }
    }
    openers
}
