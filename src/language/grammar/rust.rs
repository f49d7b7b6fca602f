//! Rust.

use super::quotes::Quotes;
use super::table::{BODY, Function, Grammar, NAME};
use crate::language::scan::Kind;

pub const RUST: Grammar = Grammar {
    comments: &["line_comment", "block_comment", "shebang"],
    tokens: &[
        (
            Kind::Identifier,
            &["identifier", "field_identifier", "shorthand_field_identifier", "metavariable", "lifetime", "label"],
        ),
        (Kind::TypeName, &["type_identifier"]),
        (Kind::Number, &["integer_literal", "float_literal"]),
        (Kind::Constant, &["boolean_literal"]),
    ],
    strings: &[(Quotes::Single, &["string_literal", "raw_string_literal"])],
    characters: &[(Quotes::Single, &["char_literal"])],
    fragments: &["string_content"],
    // The grammar misses these inside the arguments of a macro.
    reserved: &[
        ("else", Kind::Keyword),
        ("in", Kind::Keyword),
        ("move", Kind::Keyword),
        ("ref", Kind::Keyword),
        ("dyn", Kind::Keyword),
        ("extern", Kind::Keyword),
    ],
    functions: &[Function::declared("function_item", NAME, BODY)],
    lambdas: &["closure_expression"],
    attributes: &["attribute_item"],
    macros: &["macro_invocation", "macro_definition"],
    suites: &["block", "match_block"],
    ..Grammar::new("rust", &["rs"], || tree_sitter_rust::LANGUAGE.into())
};
