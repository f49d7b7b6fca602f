//! Ruby.

use super::quotes::Quotes;
use super::ruby_heredocs::hide_oversized_heredocs;
use super::table::Step::Field;
use super::table::{Function, Grammar, NAME, Nodes};
use crate::language::scan::Kind;

/// A modifier, as in `private def name`, is a call.
const MODIFIER: Nodes = &["argument_list", "call"];

pub const RUBY: Grammar = Grammar {
    respell: Some(hide_oversized_heredocs),
    comments: &["comment"],
    layout: &["heredoc_beginning"],
    tokens: &[
        (
            Kind::Identifier,
            &[
                "identifier",
                "constant",
                "instance_variable",
                "class_variable",
                "global_variable",
                "hash_key_symbol",
                "setter",
            ],
        ),
        (Kind::Number, &["integer", "float", "rational", "complex"]),
        (Kind::Constant, &["true", "false", "nil"]),
    ],
    strings: &[
        (Quotes::OuterChildren, &["string", "subshell", "regex", "delimited_symbol", "string_array", "symbol_array"]),
        (Quotes::Heredoc, &["heredoc_body"]),
        (Quotes::Sigil, &["simple_symbol"]),
        (Quotes::Markup, &["uninterpreted"]),
    ],
    characters: &[(Quotes::Sigil, &["character"])],
    fragments: &["string_content", "heredoc_content"],
    types: &["class", "module", "superclass", "exceptions"],
    type_parts: &["scope_resolution"],
    functions: &[
        Function::declared("method", NAME, NAME).within(MODIFIER),
        Function::declared("singleton_method", NAME, NAME).within(MODIFIER),
        Function::bound("assignment", &[Field("left")], &[Field("right")]).outermost_only(),
        // Such as `define_method(:name) do`: the call is the nearest thing to a declaration.
        Function::bound("call", &[], &[Field("block")]).outermost_only(),
    ],
    lambdas: &["lambda", "do_block", "block"],
    suites: &["then", "else", "do", "begin", "ensure", "do_block", "block"],
    ..Grammar::new("ruby", &["rb", "rake", "gemspec"], || tree_sitter_ruby::LANGUAGE.into())
};
