//! The state of Ruby's lexer. What `/`, `%`, `<<`, `?`, `{` and `if` mean depends on what a [`Cursor`] [`Expects`].

use std::ops::Range;

use super::items::{Gap, Item, Role};
use crate::language::bytes::classes;
use crate::language::bytes::reader::Reader;
use crate::language::bytes::tag::Tag;
use crate::language::scan::Kind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expects {
    /// A value must come, on this line or a later one.
    Value,
    /// After `return` and its like, a value may come on this line.
    OptionalValue,
    /// After a name, which may be a variable or a call without parentheses.
    Argument,
    /// After any other value.
    Operator,
    /// After a dot, where keywords and operators are names.
    Member,
    /// After `def`.
    MethodName,
    /// After `alias` or `undef`, so many names of methods.
    Aliases(u8),
}

/// A heredoc whose body starts after the current line.
pub struct Heredoc {
    /// Of the `<<`.
    pub offset: usize,
    pub terminator: Range<usize>,
    pub may_indent: bool,
    pub interpolates: bool,
}

pub struct Cursor<'a, 'r> {
    pub reader: &'r mut Reader<'a>,
    pub text: &'a [u8],
    pub items: Vec<Item>,
    pub expects: Expects,
    pub gap: Gap,
    pub heredocs: Vec<Heredoc>,
    /// How many interpolations are open. Code in one is part of its string, so it gives no tokens.
    pub depth: u32,
    /// Whether a constant here names a class, as after `class` or `rescue`.
    pub names_types: bool,
    /// Whether the text is known to be broken, so that a literal that runs out of its block is taken for unclosed.
    pub is_wary: bool,
}

impl<'a, 'r> Cursor<'a, 'r> {
    pub fn new(reader: &'r mut Reader<'a>, is_wary: bool) -> Self {
        Self {
            text: reader.text,
            items: Vec::with_capacity(reader.text.len() / 6),
            reader,
            expects: Expects::Value,
            gap: Gap::Break,
            heredocs: Vec::new(),
            depth: 0,
            names_types: false,
            is_wary,
        }
    }

    /// The byte at `at`. Past the end it is a line end.
    #[inline]
    pub fn byte(&self, at: usize) -> u8 {
        self.text.get(at).copied().unwrap_or(b'\n')
    }

    pub fn is_space(&self, at: usize) -> bool {
        classes::is_space(self.byte(at))
    }

    /// Whether a value starts here, given where the sign that could also be an operator ends. After a name, spacing
    /// decides: `a -1` is a call and `a - 1` a difference. Ruby asks whether `a` is a variable, to much the same end.
    pub fn starts_value(&self, sign_end: usize) -> bool {
        match self.expects {
            Expects::Value | Expects::OptionalValue => true,
            Expects::Argument => self.gap != Gap::None && !self.is_space(sign_end),
            _ => false,
        }
    }

    /// Adds a token and its item, and returns its end.
    #[inline]
    pub fn push(&mut self, range: Range<usize>, kind: Kind, role: Role, expects: Expects) -> usize {
        self.push_item(range.start, role, true, expects);
        if self.depth == 0 {
            self.reader.push(range.clone(), kind, if role == Role::Name { Tag::Name } else { Tag::Symbol });
        }
        range.end
    }

    #[inline]
    pub fn push_item(&mut self, offset: usize, role: Role, has_token: bool, expects: Expects) {
        if self.depth == 0 {
            let token = self.reader.count as u32;
            self.items.push(Item { role, gap: self.gap, has_token, token, offset: offset as u32 });
        }
        (self.gap, self.expects) = (Gap::None, expects);
    }
}

/// Every character outside ASCII counts as a letter.
#[inline]
pub fn is_word(byte: u8) -> bool {
    static IS_WORD: [bool; 256] = {
        let (mut table, mut byte) = ([true; 256], 0_u8);
        while byte.is_ascii() {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    IS_WORD[usize::from(byte)]
}

#[inline]
pub fn word_end(text: &[u8], start: usize) -> usize {
    start + text[start..].iter().take_while(|&&byte| is_word(byte)).count()
}
