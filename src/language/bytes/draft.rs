//! Tokens whose brackets are not paired yet. A dialect may change the tags and kinds of a [`Draft`] where the lexer
//! could not know better.

use super::faults::Fault;
use super::tag::Tag;
use crate::language::scan::{Kind, Token};

pub struct Draft<'a> {
    pub text: &'a [u8],
    pub tokens: &'a mut [Token],
    pub tags: &'a mut [Tag],
    pub faults: &'a mut Vec<Fault>,
}

impl<'a> Draft<'a> {
    pub fn tag(&self, token: usize) -> Tag {
        self.tags.get(token).copied().unwrap_or(Tag::Edge)
    }

    pub fn spelling(&self, token: usize) -> &'a [u8] {
        self.tokens.get(token).map_or(&[], |token| &self.text[token.start as usize..token.end as usize])
    }

    pub fn set(&mut self, token: usize, kind: Kind, tag: Tag) {
        (self.tokens[token].kind, self.tags[token]) = (kind, tag);
    }

    /// Makes a plain name of each reserved word after a `.`, as in `promise.catch`.
    pub fn free_member_names(&mut self) {
        for token in 1..self.tags.len() {
            // Members are common and such ones are rare, so there is one branch for both tests.
            let is_reserved = matches!(self.tokens[token].kind, Kind::Keyword | Kind::Constant);
            if (self.tags[token - 1] == Tag::Dot) & is_reserved {
                self.set(token, Kind::Identifier, Tag::Name);
            }
        }
    }
}
