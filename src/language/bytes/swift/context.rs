//! What a group of brackets holds in Swift.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Context {
    /// Statements or the members of a type, which read alike.
    Statements,
    /// The accessors of a property or subscript, or else the statements of its getter.
    Accessors,
    /// The members of a protocol, whose braces hold no code.
    Requirements,
    Arguments,
    Parameters,
    Types,
}

pub type Walk<'a> = crate::language::bytes::walk::Walk<'a, Context>;
