//! Go.

use super::quotes::Quotes;
use super::table::Step::{Field, Only};
use super::table::{BODY, Function, Grammar, NAME};
use crate::language::scan::Kind;

pub const GO: Grammar = Grammar {
    comments: &["comment"],
    tokens: &[
        (Kind::Identifier, &["identifier", "field_identifier", "package_identifier", "blank_identifier", "label_name"]),
        (Kind::TypeName, &["type_identifier"]),
        (Kind::Number, &["int_literal", "float_literal", "imaginary_literal"]),
        (Kind::Constant, &["true", "false", "nil", "iota"]),
    ],
    strings: &[(Quotes::Single, &["interpreted_string_literal", "raw_string_literal"])],
    characters: &[(Quotes::Single, &["rune_literal"])],
    fragments: &["interpreted_string_literal_content", "raw_string_literal_content"],
    functions: &[
        Function::declared("function_declaration", NAME, BODY),
        Function::declared("method_declaration", NAME, BODY),
        Function::bound("var_spec", NAME, &[Field("value"), Only]).within(&["var_declaration"]),
        // Go has no other way to name a function inside a function.
        Function::bound("short_var_declaration", &[Field("left")], &[Field("right"), Only]),
        Function::bound("assignment_statement", &[Field("left")], &[Field("right"), Only]),
        Function::bound("keyed_element", &[Field("key")], &[Field("value"), Only]).outermost_only(),
    ],
    lambdas: &["func_literal"],
    suites: &["block"],
    brace_holders: &["expression_switch_statement", "type_switch_statement", "select_statement"],
    ..Grammar::new("go", &["go"], || tree_sitter_go::LANGUAGE.into())
};
