//! JavaScript, with JSX. The table also names the nodes that TypeScript adds, since its grammars extend this one.

use super::quotes::Quotes;
use super::table::Step::Field;
use super::table::{BODY, Function, Grammar, NAME, Nodes, Path};
use crate::language::scan::Kind;

const VALUE: Path = &[Field("value")];
const EXPORT: Nodes = &["export_statement"];
const VARIABLE: Nodes = &["lexical_declaration", "variable_declaration", "export_statement"];

pub const JAVASCRIPT: Grammar = Grammar {
    comments: &["comment", "html_comment", "hash_bang_line"],
    tokens: &[
        (
            Kind::Identifier,
            &[
                "identifier",
                "property_identifier",
                "private_property_identifier",
                "shorthand_property_identifier",
                "shorthand_property_identifier_pattern",
                "statement_identifier",
            ],
        ),
        (Kind::TypeName, &["type_identifier"]),
        (Kind::Number, &["number"]),
        (Kind::Constant, &["true", "false", "null", "undefined"]),
    ],
    strings: &[
        (Quotes::Single, &["string", "template_string", "template_literal_type"]),
        (Quotes::Slashes, &["regex"]),
        (Quotes::Markup, &["jsx_text", "html_character_reference"]),
    ],
    fragments: &["string_fragment", "regex_pattern"],
    types: &["new_expression", "class_declaration", "class_heritage", "extends_clause"],
    functions: &[
        Function::declared("function_declaration", NAME, BODY).within(EXPORT),
        Function::declared("generator_function_declaration", NAME, BODY).within(EXPORT),
        Function::declared("method_definition", NAME, BODY),
        Function::declared("class_static_block", &[], BODY),
        Function::declared("function_expression", NAME, NAME),
        Function::declared("generator_function", NAME, NAME),
        Function::bound("variable_declarator", NAME, VALUE).within(VARIABLE),
        Function::bound("assignment_expression", &[Field("left")], &[Field("right")]).within(&["expression_statement"]),
        Function::bound("pair", &[Field("key")], VALUE),
        Function::bound("field_definition", &[Field("property")], VALUE),
        Function::bound("public_field_definition", NAME, VALUE),
        Function::bound("export_statement", &[], VALUE),
    ],
    lambdas: &["arrow_function", "function_expression", "generator_function"],
    transparent: &["parenthesized_expression", "as_expression", "satisfies_expression"],
    attributes: &["decorator"],
    suites: &["statement_block", "switch_body"],
    ..Grammar::new("javascript", &["js", "jsx", "mjs", "cjs"], || tree_sitter_javascript::LANGUAGE.into())
};
