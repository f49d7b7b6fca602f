//! A [`Tag`] is one byte that tells the passes after the lexer all that they need to know of most tokens.

/// A token's part in the structure of the code. Each opening bracket is even, and its closer is the next number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u8)]
pub enum Tag {
    OpenBrace,
    CloseBrace,
    OpenParen,
    CloseParen,
    OpenSquare,
    CloseSquare,
    /// `=>`, which in C# can open a function's body as a brace does.
    FatArrow,
    /// What lies before the first token and after the last.
    Edge,
    Semicolon,
    Comma,
    Colon,
    DoubleColon,
    Dot,
    Ellipsis,
    Assign,
    Less,
    Greater,
    Greater2,
    Greater3,
    Arrow,
    Star,
    /// `&` or `&&`.
    Ampersand,
    Or,
    Tilde,
    Question,
    At,
    /// `|`.
    Pipe,
    /// An operator that may follow its operand, such as `++`.
    Postfix,
    /// A sign that only ever begins a value, such as the `#` of a macro in Swift.
    Prefix,
    /// The label of a loop or a lambda, with its sign.
    Label,
    /// A token of a line such as `#if a`, where those are kept.
    Directive,
    /// Any other operator.
    Symbol,
    /// A number, a character or a constant.
    Value,
    String,
    Name,
    /// A primitive type, a qualifier or a modifier.
    Specifier,
    /// `public`, `protected`, `private` or `internal`.
    Access,
    /// `class`, `struct`, `union` or `interface`.
    Class,
    Enum,
    Namespace,
    Template,
    Requires,
    /// The keyword `operator`.
    Operator,
    New,
    /// A keyword whose parentheses are part of a declaration but are not parameters, such as `noexcept`.
    Attribute,
    /// A keyword that parentheses and then statements follow, such as `if`.
    Control,
    /// A keyword that statements follow at once, such as `else`.
    Else,
    Try,
    /// The keyword that begins a function, such as `fn`.
    Function,
    /// A keyword that declares variables, such as `let`.
    Let,
    /// A keyword that is a value, such as `this`.
    This,
    /// A keyword that stands between two operands, such as `instanceof`.
    Infix,
    /// Any other keyword.
    Keyword,
}

impl Tag {
    pub fn is_opener(self) -> bool {
        matches!(self, Tag::OpenBrace | Tag::OpenParen | Tag::OpenSquare)
    }

    pub fn is_closer(self) -> bool {
        matches!(self, Tag::CloseBrace | Tag::CloseParen | Tag::CloseSquare)
    }

    pub fn closes(self, opener: Tag) -> bool {
        self as u8 == opener as u8 + 1
    }

    /// Whether it is an identifier or a keyword.
    pub fn is_word(self) -> bool {
        self >= Tag::Name
    }

    /// How many angle brackets it can close.
    pub fn angles_closed(self) -> usize {
        match self {
            Tag::Greater => 1,
            Tag::Greater2 => 2,
            Tag::Greater3 => 3,
            _ => 0,
        }
    }
}
