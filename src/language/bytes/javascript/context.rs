//! What a pair of brackets can hold in JavaScript and TypeScript.

use crate::language::bytes::walk;

pub type Walk<'a> = walk::Walk<'a, Context>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Context {
    Statements,
    Expressions,
    /// Parentheses that are the whole value of a declaration, which is a function if they hold one.
    Value(Binding),
    /// The members of an object, a pattern or an enum.
    Object,
    Class,
    /// The members of an interface or an object type.
    TypeMembers,
    Parameters,
    /// A tuple type, a type in parentheses, or the parameters of a function type.
    Types,
    /// A JSX element, whose outermost `<` and `>` are tagged as square brackets.
    Element,
}

/// A declaration or assignment that gives a value a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Binding {
    pub first: usize,
    pub name: Option<usize>,
    pub last: usize,
}
