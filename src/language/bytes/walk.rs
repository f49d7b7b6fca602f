//! Reading code one level of brackets at a time, for languages in which a token's meaning depends on where it stands.
//!
//! A dialect reads a level from left to right. At an opening bracket it says what the group holds and steps over it, and
//! the [`Walk`] brings it back to that group later. So nothing recurses, and a misreading ends with its group.

use super::code::Code;
use super::outline::Outline;
use crate::language::scan::Kind;

/// `Context` is the dialect's own list of what a group may hold.
pub struct Walk<'a, Context> {
    pub code: &'a Code<'a>,
    pub outline: &'a mut Outline,
    /// The opening brackets of the groups that are yet to be read.
    waiting: Vec<(usize, Context)>,
}

impl<'a, Context: Copy> Walk<'a, Context> {
    /// Reads a file that holds `top`. `read` reads something at a token, short of the end of its level, and returns the
    /// next token. If it reads nothing, the token is passed over; a group is then taken to hold the same as its level.
    pub fn run(
        code: &'a Code<'a>,
        outline: &'a mut Outline,
        top: Context,
        read: impl Fn(&mut Self, usize, Context) -> usize,
    ) {
        let mut walk = Walk { code, outline, waiting: Vec::with_capacity(64) };
        let (mut token, mut end, mut context) = (0, code.tags.len(), top);
        loop {
            while token < end {
                let next = read(&mut walk, token, context);
                debug_assert!(next <= end, "a reader keeps to its level");
                token = if next > token { next } else { walk.step(token, context) };
            }
            let Some((open, held)) = walk.waiting.pop() else { return };
            (token, end, context) = (open + 1, code.partner(open), held);
        }
    }

    /// Returns the token after the group at `open`, which will be read as `context`.
    pub fn enter(&mut self, open: usize, context: Context) -> usize {
        let close = self.code.partner(open);
        if close > open + 1 {
            self.waiting.push((open, context));
        }
        close + 1
    }

    /// Enters a group of statements, and notes it as a suite.
    pub fn enter_suite(&mut self, open: usize, context: Context) -> usize {
        self.outline.suite(open, self.code.partner(open));
        self.enter(open, context)
    }

    /// Passes one token, or enters the group that it opens.
    pub fn step(&mut self, token: usize, context: Context) -> usize {
        if self.code.tag(token).is_opener() { self.enter(token, context) } else { token + 1 }
    }

    /// Gives a token another kind, and returns the next.
    pub fn mark(&mut self, token: usize, kind: Kind) -> usize {
        self.outline.revisions.set_kind(token, kind);
        token + 1
    }

    /// Makes a token of each character of an operator, as of the `>>` that closes two lists of types.
    pub fn split(&mut self, token: usize) {
        for length in 1..self.code.spelling(token).len() {
            self.outline.revisions.cut(token, length);
        }
    }
}
