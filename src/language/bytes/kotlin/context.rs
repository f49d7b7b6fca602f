//! What a group of brackets holds in Kotlin.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Context {
    /// Declarations, and in a script statements too.
    File,
    Members,
    Statements,
    /// The branches of a `when`.
    Branches,
    Arguments,
    Parameters,
    Types,
}

pub type Walk<'a> = crate::language::bytes::walk::Walk<'a, Context>;
