//! Kotlin.

use super::quotes::Quotes;
use super::table::Step::{Child, Last};
use super::table::{Function, Grammar, NAME, Path};
use crate::language::scan::Kind;

const BODY: Path = &[Child("function_body")];
const BLOCK: Path = &[Child("block")];
const PROPERTY_NAME: Path = &[Child("variable_declaration"), Child("identifier")];

pub const KOTLIN: Grammar = Grammar {
    respell: Some(respell),
    comments: &["line_comment", "block_comment", "shebang"],
    tokens: &[(Kind::Identifier, &["identifier", "label"]), (Kind::Number, &["number_literal", "float_literal"])],
    strings: &[(Quotes::SingleOrTriple, &["string_literal", "multiline_string_literal"])],
    characters: &[(Quotes::Single, &["character_literal"])],
    fragments: &["string_content"],
    reserved: &[
        ("true", Kind::Constant),
        ("false", Kind::Constant),
        ("null", Kind::Constant),
        ("break", Kind::Keyword),
        ("continue", Kind::Keyword),
    ],
    types: &["user_type", "type_parameter", "class_declaration", "object_declaration"],
    functions: &[
        Function::declared("function_declaration", NAME, BODY),
        Function::declared("getter", &[], BODY),
        Function::declared("setter", &[], BODY),
        Function::declared("secondary_constructor", &[], BLOCK),
        Function::declared("anonymous_initializer", &[], BLOCK),
        Function::bound("property_declaration", PROPERTY_NAME, &[Last]).outermost_only(),
    ],
    lambdas: &["lambda_literal", "anonymous_function"],
    suites: &["block", "lambda_literal"],
    brace_holders: &["when_expression"],
    body_holders: &["function_body"],
    ..Grammar::new("kotlin", &["kt", "kts"], || tree_sitter_kotlin_ng::LANGUAGE.into())
};

fn respell(text: &str, copy: &mut [u8]) {
    // The grammar reserves `dynamic`, which is a keyword only as a type in Kotlin/JS.
    for (at, _) in text.match_indices("dynamic") {
        copy[at] = b'D';
    }
    join_primary_constructors(text, copy);
    join_annotations(text, copy);
}

/// At the top level, the grammar takes `@Name(…)` on a line of its own for an expression, apart from its declaration.
fn join_annotations(text: &str, copy: &mut [u8]) {
    let mut line_end = 0;
    for line in text.split_inclusive('\n') {
        line_end += line.len();
        let annotation = line.strip_prefix('@').and_then(|line| line.strip_suffix(")\n")?.split_once('('));
        if annotation.is_some_and(|(name, rest)| !name.contains([' ', ':']) && !rest.contains([')', '/'])) {
            copy[line_end - 1] = b' ';
        }
    }
}

/// The grammar ends a class at the line end after its name, though formatters put an annotated constructor below it.
fn join_primary_constructors(text: &str, copy: &mut [u8]) {
    let mut header_end = None;
    let mut line_start = 0;
    for line in text.split_inclusive('\n') {
        let mut words = line.split([' ', '\t', '(']).filter(|word| !word.is_empty());
        let first = words.find(|word| !["public", "protected", "internal", "private"].contains(word));
        let is_annotation = first.is_some_and(|word| word.starts_with('@'));
        let is_constructor = first == Some("constructor") || is_annotation && line.contains(" constructor(");
        if is_constructor && let Some(from) = header_end.take() {
            copy[from..line_start].iter_mut().filter(|byte| **byte == b'\n').for_each(|byte| *byte = b' ');
        }
        line_start += line.len();
        if line.contains("//") {
            // Joining would comment the constructor out.
            header_end = None;
        } else if let Some((_, name)) = line.rsplit_once("class ") {
            header_end = (!name.contains(['(', ')', '{'])).then_some(line_start - 1);
        } else if !is_annotation {
            header_end = None;
        }
    }
}
