//! What braces are for. A dialect reads the tokens before a `{` or `=>` and answers with a [`Verdict`].

use super::code::Code;

/// What lies between a pair of braces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holds {
    /// The declarations of a file, namespace or class.
    Members,
    /// A Java enum's constants, then its members.
    EnumMembers,
    /// A Java record's members, among which a constructor needs no parameters.
    RecordMembers,
    /// The accessors of a C# property, indexer or event.
    Accessors,
    Statements,
    /// An initialiser, or any other part of an expression.
    Values,
}

/// What a `{` or `=>` is for.
#[derive(Clone, Copy)]
pub enum Role {
    /// It opens the body of the function whose first, naming and last tokens these are.
    Body {
        first: usize,
        name: usize,
        last: usize,
    },
    Group(Holds),
}

/// A dialect's answer. It may be about a later token than was asked: braces before that are part of expressions.
#[derive(Clone, Copy)]
pub struct Verdict {
    pub token: usize,
    pub role: Role,
}

impl Verdict {
    pub fn group(token: usize, holds: Holds) -> Verdict {
        Verdict { token, role: Role::Group(holds) }
    }

    /// A function that ends with the partner of `brace`.
    pub fn function(code: &Code, first: usize, name: usize, brace: usize) -> Verdict {
        Verdict { token: brace, role: Role::Body { first, name, last: code.partner(brace) } }
    }
}
