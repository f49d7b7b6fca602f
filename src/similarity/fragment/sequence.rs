//! A [`Sequence`] is one file as fragments see it.

/// Some consecutive tokens: a statement, a closing bracket, or one line of a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Statement {
    /// Counted from the file's first token.
    pub first_token: u32,
    pub start_line: u32,
    pub end_line: u32,
    pub flags: u8,
}

/// The flags' values are stored in datasets.
impl Statement {
    /// Part of an import or of a table of literals.
    pub const NOISE: u8 = 1;
    pub const CAN_START: u8 = 2;
    pub const CAN_END: u8 = 4;
    /// In a template, or in the markup of a component.
    pub const MARKUP: u8 = 8;

    pub fn is(&self, flag: u8) -> bool {
        self.flags & flag != 0
    }
}

#[derive(Clone, Copy)]
pub struct Sequence<'a> {
    /// For each token, its row in `symbols`.
    pub rows: &'a [u32],
    /// Hashes of tokens' texts, which are equal for equal tokens of any file.
    pub symbols: &'a [u64],
    /// They hold every token.
    pub statements: &'a [Statement],
}

impl<'a> Sequence<'a> {
    pub fn len(&self) -> u32 {
        self.rows.len() as u32
    }

    #[inline(always)]
    pub fn at(&self, token: u32) -> u64 {
        self.symbols[self.rows[token as usize] as usize]
    }

    /// How many statements start before a token.
    pub(super) fn statements_before(&self, token: u32) -> usize {
        self.statements.partition_point(|statement| statement.first_token < token)
    }

    pub fn statement_from(&self, token: u32) -> Option<&'a Statement> {
        self.statements.get(self.statements_before(token)).filter(|statement| statement.first_token == token)
    }

    /// The statement whose last token is just before `end`.
    pub(super) fn statement_up_to(&self, end: u32) -> Option<&'a Statement> {
        let index = self.statements_before(end).checked_sub(1)?;
        (self.end_of(index) == end).then(|| &self.statements[index])
    }

    /// One past a statement's last token.
    pub(super) fn end_of(&self, statement: usize) -> u32 {
        self.statements.get(statement + 1).map_or(self.len(), |next| next.first_token)
    }
}
