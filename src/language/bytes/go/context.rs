//! What a pair of brackets can hold in Go.

use crate::language::bytes::walk;

pub type Walk<'a> = walk::Walk<'a, Context>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Context {
    /// Statements, or expressions in parentheses or square brackets.
    Statements,
    /// Statements among which each `case` lists types.
    TypeSwitch,
    /// The elements of a composite literal.
    Elements,
    /// The arguments of `make` or `new`, of which the first may be a type.
    Allocation,
    /// What follows `var` or `const` in parentheses.
    Variables,
    TypeDeclarations,
    Types,
    Parameters,
    /// The fields of a structure, or the methods of an interface.
    Members,
}
