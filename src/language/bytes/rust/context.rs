//! What a pair of brackets can hold in Rust.

use crate::language::bytes::walk;

pub type Walk<'a> = walk::Walk<'a, Context>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Context {
    /// Items, statements, expressions or patterns.
    Statements,
    /// The arms of a `match`.
    Arms,
    /// Parameters or fields, in which a type follows each colon.
    Typed,
    Variants,
    Types,
    /// The arguments of a macro or an attribute.
    Macro,
    /// The rules of `macro_rules!`.
    MacroRules,
}
