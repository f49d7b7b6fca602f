//! What the [`Text`] of one statement tells of its [`Sort`], wherever it stands.

use super::signs::Sign;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// Closing brackets and tags, and `end`.
    Filler,
    Import,
    /// A signature, an annotation, a field or a type.
    Declaration,
    /// An item of a list, a row, a colour or a drawing.
    Data,
    /// An assignment or a `return` that only passes a value on.
    Passing,
    Call,
    /// A branch, a loop or a computation.
    Logic,
    /// A tag, or a call that is an argument of another, as the widgets of a user interface are.
    Node,
    /// A line of a style sheet.
    Style,
}

pub fn mix(hash: u32, part: u32) -> u32 {
    (hash.rotate_left(5) ^ part).wrapping_mul(0x9e37_79b9)
}

/// The tokens of one statement. There is at least one.
pub struct Text<'a> {
    pub signs: &'a [Sign],
    pub words: &'a [u32],
    has_bare_calls: bool,
    /// A bit for each sign that it has.
    present: u64,
}

impl<'a> Text<'a> {
    pub fn new(signs: &'a [Sign], words: &'a [u32], has_bare_calls: bool) -> Self {
        let present = signs.iter().fold(0, |present, &sign| present | 1 << sign as u32);
        Self { signs, words, has_bare_calls, present }
    }

    pub fn has(&self, sign: Sign) -> bool {
        self.present >> sign as u32 & 1 == 1
    }

    /// Where the names that are called stand.
    pub fn calls(&self) -> impl Iterator<Item = usize> {
        let is_called = |&at: &usize| {
            let sign = self.signs[at];
            match self.signs.get(at + 1) {
                Some(Sign::OpenParen) => sign.is_name() || sign == Sign::Greater,
                Some(Sign::Assign) => false,
                _ => self.has_bare_calls && sign.is_name() && at > 0 && self.signs[at - 1] == Sign::Dot,
            }
        };
        let may_call = self.has(Sign::OpenParen) || self.has_bare_calls;
        (0..if may_call { self.signs.len() } else { 0 }).filter(is_called)
    }

    pub fn is_filler(&self) -> bool {
        let says_nothing = |sign: &Sign| {
            use Sign::*;
            matches!(
                sign,
                Close | Comma | Semicolon | Keyword | Greater | EmptyTag | OpenBrace | OpenSquare | OpenIsland
            )
        };
        self.signs.iter().all(says_nothing) && self.signs.iter().filter(|&&sign| sign == Sign::Keyword).count() <= 1
    }

    /// `import a`, `a = require("b")`, `a = lazy(() => import("b"))` and the like, wherever they stand.
    pub fn is_an_import(&self) -> bool {
        let loads = |at: usize| match self.signs[at..] {
            [Sign::Loader, Sign::OpenParen, Sign::Literal, ..] | [Sign::Loader, Sign::Literal, ..] => true,
            [Sign::Loader, next, ..] => next.is_name(),
            _ => false,
        };
        self.has(Sign::Loader) && (0..self.signs.len()).any(loads)
    }

    /// An annotation, a definition, or a type and a name with or without parameters.
    pub fn is_a_declaration(&self, is_item: bool) -> bool {
        let is_head = |sign: &&Sign| !matches!(sign, Sign::OpenParen | Sign::Assign | Sign::Semicolon | Sign::Colon);
        let head = &self.signs[..self.signs.iter().take_while(is_head).count()];
        let is_annotated = matches!(self.signs, [Sign::At, name, ..] if name.is_name())
            || (!is_item
                && matches!(self.signs, [Sign::OpenSquare, name, ..] if name.is_name())
                && !self.has(Sign::Assign));
        let is_defined = matches!(head.iter().position(|&sign| sign == Sign::Definer), Some(at) if at == 0 || head[at - 1] != Sign::Dot);
        let is_typed =
            |sign: &Sign| sign.is_name() || matches!(sign, Sign::Keyword | Sign::Greater | Sign::Pointer | Sign::Other);
        let has_type_and_name = matches!(head, [.., before, name] if is_typed(before) && name.is_name())
            && matches!(self.signs.get(head.len()), Some(Sign::OpenParen | Sign::Semicolon))
            && !head.iter().any(|sign| {
                matches!(sign, Sign::Branch | Sign::Leader | Sign::Opener | Sign::New | Sign::Dot | Sign::Computing)
            });
        is_annotated || (is_defined && !is_item) || (has_type_and_name && !is_item)
    }

    fn computes(&self) -> bool {
        // `-1` is a value.
        let follows_a_value = |[before, sign]: &[Sign; 2]| {
            *sign == Sign::Computing && (before.is_name() || matches!(before, Sign::Close | Sign::Literal))
        };
        self.has(Sign::Computing)
            && self.signs.iter().any(|sign| sign.is_name())
            && self.signs.array_windows().any(follows_a_value)
    }

    pub fn sort_as_item(&self) -> Sort {
        match self.calls().next() {
            _ if self.computes() => Sort::Passing,
            Some(_) => Sort::Node,
            None => Sort::Data,
        }
    }

    pub fn sort_as_step(&self) -> Sort {
        let is_a_command = self.signs[0].is_name() && !self.has(Sign::Assign) && !self.has(Sign::Colon);
        match self.calls().next() {
            _ if self.signs[0] == Sign::Case => Sort::Data,
            _ if self.computes() => Sort::Logic,
            Some(at) if self.signs[at] == Sign::Setter => Sort::Passing,
            Some(_) => Sort::Call,
            None if is_a_command => Sort::Call,
            None => Sort::Passing,
        }
    }

    /// What it calls, or for logic its form.
    pub fn action(&self, sort: Sort) -> u32 {
        match self.calls().next() {
            Some(_) if sort != Sort::Logic => self.calls().map(|at| self.words[at]).fold(0, mix),
            _ => (0..self.signs.len())
                .filter(|&at| self.signs[at] != Sign::Literal)
                .map(|at| self.words[at])
                .fold(0, mix),
        }
    }
}
