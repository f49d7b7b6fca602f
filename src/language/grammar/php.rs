//! PHP. The markup outside `<?php` and `?>` is read as strings.

use super::quotes::Quotes;
use super::table::Step::{Child, Field};
use super::table::{BODY, Function, Grammar, NAME};
use crate::language::scan::Kind;

pub const PHP: Grammar = Grammar {
    comments: &["comment"],
    tokens: &[
        (Kind::Identifier, &["name", "variable_name"]),
        (Kind::Number, &["integer", "float"]),
        (Kind::Constant, &["boolean", "null"]),
    ],
    strings: &[
        (Quotes::Single, &["string", "encapsed_string", "shell_command_expression"]),
        (Quotes::Heredoc, &["heredoc", "nowdoc"]),
        (Quotes::Markup, &["text"]),
    ],
    fragments: &["string_content", "nowdoc_string"],
    reserved: &[("$this", Kind::Keyword)],
    types: &["named_type", "class_declaration", "base_clause", "class_interface_clause", "object_creation_expression"],
    type_parts: &["qualified_name", "relative_name"],
    functions: &[
        Function::declared("function_definition", NAME, BODY),
        Function::declared("method_declaration", NAME, BODY),
        Function::declared("property_hook", &[Child("name")], BODY),
        Function::bound("assignment_expression", &[Field("left")], &[Field("right")])
            .within(&["expression_statement"])
            .outermost_only(),
    ],
    lambdas: &["anonymous_function", "arrow_function"],
    suites: &["compound_statement", "colon_block", "switch_block", "match_block"],
    ..Grammar::new("php", &["php", "phtml"], || tree_sitter_php::LANGUAGE_PHP.into())
};
