//! The table that describes one language, in the node names of its tree-sitter grammar.
//!
//! A leaf that a [`Grammar`] does not mention is a keyword if it has a letter, and an operator if not.

use super::quotes::Quotes;
use crate::language::scan::Kind;

/// Names of nodes, as in the grammar's `node-types.json`.
pub type Nodes = &'static [&'static str];

/// One language. A language's file fills in what it needs and takes the rest from [`Grammar::new`].
#[derive(Clone, Copy, Debug)]
pub struct Grammar {
    /// In lower case.
    pub name: &'static str,
    /// In lower case, without the dot.
    pub extensions: &'static [&'static str],
    pub(super) language: fn() -> tree_sitter::Language,
    /// Changes bytes in the parser's copy of a text, to get valid code past a gap in the grammar. Tokens and lines
    /// are still taken from the original.
    pub(super) respell: Option<fn(&str, &mut [u8])>,
    /// Gives the reason if a text must be kept from the parser.
    pub(super) refuse: fn(&str) -> Option<String>,

    pub(super) comments: Nodes,
    /// Nodes that give no token: a line continuation, or a quote that stands apart from its string.
    pub(super) layout: Nodes,
    /// Nodes that are one token each, whatever is inside them.
    pub(super) tokens: &'static [(Kind, Nodes)],
    /// Nodes that are one string token each, by the way that they are quoted.
    pub(super) strings: &'static [(Quotes, Nodes)],
    pub(super) characters: &'static [(Quotes, Nodes)],
    /// Pieces of strings. Met on their own they come from error recovery and may hold code, so they are split up.
    pub(super) fragments: Nodes,
    /// Words that the grammar takes for identifiers.
    pub(super) reserved: &'static [(&'static str, Kind)],
    /// Nodes whose own identifiers name types.
    pub(super) types: Nodes,
    /// Nodes whose own identifiers name types if those of their parent do.
    pub(super) type_parts: Nodes,

    pub(super) functions: &'static [Function],
    /// Functions as values. One is a block when a declaration binds it, or when no function surrounds it.
    pub(super) lambdas: Nodes,
    /// Nodes that a binding looks through for its lambda, which must be their first child.
    pub(super) transparent: Nodes,
    /// Nodes that belong to the declaration after them.
    pub(super) attributes: Nodes,
    /// Nodes whose tokens are searched for Rust's functions.
    pub(super) macros: Nodes,

    /// Statement blocks.
    pub(super) suites: Nodes,
    /// Nodes whose own `{` and `}` enclose a statement block that has no node.
    pub(super) brace_holders: Nodes,
    /// Nodes that stand between a function and the suite that is its body.
    pub(super) body_holders: Nodes,
}

impl Grammar {
    pub(super) const fn new(
        name: &'static str,
        extensions: &'static [&'static str],
        language: fn() -> tree_sitter::Language,
    ) -> Self {
        Self {
            name,
            extensions,
            language,
            respell: None,
            refuse: |_| None,
            comments: &[],
            layout: &[],
            tokens: &[],
            strings: &[],
            characters: &[],
            fragments: &[],
            reserved: &[],
            types: &[],
            type_parts: &[],
            functions: &[],
            lambdas: &[],
            transparent: &[],
            attributes: &[],
            macros: &[],
            suites: &[],
            brace_holders: &[],
            body_holders: &[],
        }
    }
}

/// One move from a node to a child.
#[derive(Clone, Copy, Debug)]
pub enum Step {
    Field(&'static str),
    /// The first child of this kind.
    Child(&'static str),
    /// The only named child, comments aside.
    Only,
    /// The last named child, comments aside.
    Last,
}

pub type Path = &'static [Step];

pub const NAME: Path = &[Step::Field("name")];
pub const BODY: Path = &[Step::Field("body")];

/// One form of function. Where several have the same node, the first that fits is taken.
#[derive(Clone, Copy, Debug)]
pub struct Function {
    pub node: &'static str,
    /// A path that must lead somewhere for the node to be a function.
    pub requires: Path,
    /// Whether that path must lead to a lambda.
    pub binds_lambda: bool,
    /// Whether the form counts only outside every function.
    pub outermost_only: bool,
    /// The path to the name; of a qualified name, the last word is taken. Empty if there is none.
    pub name: Path,
    /// Ancestors that are part of the declaration, unless they declare something else as well.
    pub within: Nodes,
}

impl Function {
    /// A node that is a function when `requires` leads somewhere.
    pub const fn declared(node: &'static str, name: Path, requires: Path) -> Self {
        Self { node, requires, binds_lambda: false, outermost_only: false, name, within: &[] }
    }

    /// A node that is a function when `value` leads to a lambda.
    pub const fn bound(node: &'static str, name: Path, value: Path) -> Self {
        Self { binds_lambda: true, ..Self::declared(node, name, value) }
    }

    pub const fn within(self, within: Nodes) -> Self {
        Self { within, ..self }
    }

    pub const fn outermost_only(self) -> Self {
        Self { outermost_only: true, ..self }
    }
}
