//! Ruby's tokens as its structure sees them. One spelling can have several roles, which only the lexer can tell apart,
//! so it gives an [`Item`] for each token.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A name that may be a call, also `super` and `yield`.
    Name,
    /// A string, or the `<<NAME` that stands for a heredoc.
    Text,
    /// Any other literal, or a variable.
    Value,
    /// The name in `name: value`.
    Label,
    /// The name after `def`.
    MethodName,
    /// `->`
    Arrow,
    /// An operator before its only operand.
    Prefix,
    /// The `::` before a name at the top level.
    Root,
    OpenParen,
    OpenSquare,
    /// A `{` where a value starts.
    OpenHash,
    /// A `{` after a value.
    OpenBlock,
    Def,
    /// `class` or `module`.
    Class,
    /// `if` or `unless` where a value starts.
    If,
    /// `while`, `until` or `for` where a value starts.
    Loop,
    Case,
    Begin,
    Do,
    CloseParen,
    CloseSquare,
    CloseBrace,
    End,
    Then,
    /// `elsif`, `when`, or `rescue` where a statement starts.
    Clause,
    In,
    /// `else` or `ensure`.
    LastClause,
    /// `if`, `unless`, `while` or `until` after a statement, or `and` or `or`.
    Modifier,
    /// `rescue` after a statement.
    Fallback,
    Semicolon,
    Comma,
    /// `.`, `&.` or `::` before a member's name.
    Dot,
    /// `=`
    Assign,
    /// Any other operator or keyword.
    Other,
}

impl Role {
    pub fn is_closer(self) -> bool {
        matches!(self, Role::CloseParen | Role::CloseSquare | Role::CloseBrace | Role::End)
    }

    pub fn ends_value(self) -> bool {
        self.is_closer() || matches!(self, Role::Name | Role::Text | Role::Value)
    }

    pub fn may_start_value(self) -> bool {
        self as u8 <= Role::Begin as u8 && !matches!(self, Role::MethodName | Role::OpenBlock)
    }
}

/// What separates an item from the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    None,
    Space,
    /// A line end that the statement runs over.
    Continuation,
    /// A line end that ends a statement.
    Break,
}

#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub role: Role,
    pub gap: Gap,
    /// False for `<<NAME`: a heredoc's token is its body, which comes after the line and has no item.
    pub has_token: bool,
    /// The index of its token, or of the next one.
    pub token: u32,
    pub offset: u32,
}

impl Item {
    /// One past its token.
    pub fn end(self) -> u32 {
        self.token + u32::from(self.has_token)
    }
}
