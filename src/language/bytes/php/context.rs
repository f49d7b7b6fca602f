//! What a pair of brackets can hold in PHP.

use crate::language::bytes::walk;

pub type Walk<'a> = walk::Walk<'a, Context>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Context {
    /// Statements or expressions.
    Statements,
    /// The members of a class or the parameters of a function, in which a bare name is a type's.
    Declarations,
    /// The hooks of a property.
    Hooks,
}
