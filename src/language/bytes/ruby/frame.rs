//! A construct of Ruby that has been opened and not yet closed.

use super::items::{Item, Role};
use super::statement::{Call, Statement};

#[derive(Clone, Copy)]
pub enum Construct {
    /// Brackets, a class, or the file.
    Group,
    /// `if`, `case` or `begin`.
    Branches,
    Loop,
    Method {
        first: u32,
        name: Option<u32>,
        /// Whether only the name and its parentheses have been read, so that a `=` would make it endless.
        may_be_endless: bool,
    },
    /// `def name = value`, which ends with its statement.
    EndlessMethod {
        first: u32,
        name: Option<u32>,
    },
    Block(Call),
    /// The body of a `->`.
    Lambda(Call),
}

/// Where a construct stands. These are known only in broken text.
#[derive(Clone, Copy, Default)]
pub struct Margins {
    /// The indentation of its statement, which is the least of the three.
    pub statement: u32,
    pub line: u32,
    pub column: u32,
    /// The least indentation of a line inside it.
    pub body: Option<u32>,
}

impl Margins {
    /// Whether a closer with this indentation lines up with it, in any of the usual styles.
    pub fn admit(self, indent: u32) -> bool {
        [self.statement, self.line, self.column].contains(&indent) || self.body.is_some_and(|body| indent < body)
    }
}

pub struct Frame {
    pub opener: Item,
    pub construct: Construct,
    pub statement: Statement,
    /// Whether a condition is being read, after which a suite starts.
    pub is_in_condition: bool,
    /// The first token of the open branch or loop body.
    pub suite: Option<u32>,
    /// The first string directly inside it.
    pub title: Option<u32>,
    pub margins: Margins,
}

impl Frame {
    pub fn new(opener: Item, construct: Construct, margins: Margins) -> Self {
        let is_in_condition = matches!(opener.role, Role::If | Role::Loop);
        Self { opener, construct, statement: Statement::at(opener), is_in_condition, suite: None, title: None, margins }
    }

    pub fn is_closed_by(&self, closer: Role) -> bool {
        match self.opener.role {
            Role::OpenParen => closer == Role::CloseParen,
            Role::OpenSquare => closer == Role::CloseSquare,
            Role::OpenHash | Role::OpenBlock => closer == Role::CloseBrace,
            // The file.
            Role::Other => false,
            _ => closer == Role::End,
        }
    }

    pub fn is_bracket(&self) -> bool {
        matches!(self.opener.role, Role::OpenParen | Role::OpenSquare | Role::OpenHash)
    }
}
