//! A lexed file as the function finders see it. [`Code`] answers questions about tokens by index. An index off either
//! end is an `Edge`, so a finder can look around without checking.

use super::tag::Tag;
use crate::language::scan::Token;

/// Tokens whose brackets balance.
pub struct Code<'a> {
    pub text: &'a [u8],
    pub tokens: &'a [Token],
    pub tags: &'a [Tag],
    pub partners: &'a [u32],
    /// The tokens that are `{` or `=>`, in order.
    pub openings: &'a [u32],
}

impl<'a> Code<'a> {
    pub fn tag(&self, token: usize) -> Tag {
        self.tags.get(token).copied().unwrap_or(Tag::Edge)
    }

    pub fn tag_before(&self, token: usize) -> Tag {
        self.tag(token.wrapping_sub(1))
    }

    pub fn spelling(&self, token: usize) -> &'a [u8] {
        self.tokens.get(token).map_or(&[], |token| &self.text[token.start as usize..token.end as usize])
    }

    /// Whether the token is this keyword or identifier.
    pub fn is(&self, token: usize, word: &str) -> bool {
        self.tag(token).is_word() && self.spelling(token) == word.as_bytes()
    }

    /// The white space, comments and directives before a token that is not the first.
    pub fn gap_before(&self, token: usize) -> &[u8] {
        &self.text[self.tokens[token - 1].end as usize..self.tokens[token].start as usize]
    }

    /// Whether a line ends between this token and the one before, or there is none before.
    pub fn starts_line(&self, token: usize) -> bool {
        token == 0 || token >= self.tokens.len() || self.gap_before(token).contains(&b'\n')
    }

    /// Whether the token follows another with nothing between them.
    pub fn is_attached(&self, token: usize) -> bool {
        token > 0 && token < self.tokens.len() && self.gap_before(token).is_empty()
    }

    /// Whether the token is a closing bracket or lies past the last, so that nothing follows at its level.
    pub fn ends_level(&self, token: usize) -> bool {
        self.tag(token).is_closer() || token >= self.tags.len()
    }

    /// The other bracket of a pair.
    pub fn partner(&self, bracket: usize) -> usize {
        self.partners[bracket] as usize
    }

    /// The next token at the same level: after an opening bracket, the one that follows its group.
    pub fn after(&self, token: usize) -> usize {
        1 + if self.tag(token).is_opener() { self.partner(token) } else { token }
    }

    /// The previous token at the same level, or the opener of the previous group. `token` is not the first.
    pub fn before(&self, token: usize) -> usize {
        if self.tag(token - 1).is_closer() { self.partner(token - 1) } else { token - 1 }
    }

    /// The tokens at one level from `start` up to `end`. A group counts as its opener.
    pub fn level(&self, start: usize, end: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(start), |&token| Some(self.after(token))).take_while(move |&token| token < end)
    }

    /// If parentheses end just before `token`, the tag that precedes them.
    pub fn tag_before_parentheses(&self, token: usize) -> Option<Tag> {
        (self.tag_before(token) == Tag::CloseParen).then(|| self.tag_before(self.partner(token - 1)))
    }

    /// The first token of the statement or declaration that runs up to `token`. It never looks past a `}` or `=>`, so
    /// that calling it for every brace of a file reads each token once.
    pub fn statement_start(&self, mut token: usize) -> usize {
        loop {
            token = match self.tag_before(token) {
                Tag::CloseParen | Tag::CloseSquare => self.partner(token - 1),
                tag if tag <= Tag::Semicolon => return token,
                _ => token - 1,
            };
        }
    }

    /// Whether `start`, the first token of a statement, lies in an expression and so cannot begin a declaration.
    pub fn is_within_expression(&self, start: usize) -> bool {
        matches!(self.tag_before(start), Tag::OpenParen | Tag::OpenSquare | Tag::FatArrow)
    }
}
