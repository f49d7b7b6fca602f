//! Swift.

use super::quotes::Quotes;
use super::table::Step::{Child, Field};
use super::table::{BODY, Function, Grammar, NAME};
use crate::language::scan::Kind;

pub const SWIFT: Grammar = Grammar {
    respell: Some(respell),
    comments: &["comment", "multiline_comment", "shebang_line"],
    tokens: &[
        (Kind::Identifier, &["simple_identifier", "statement_label"]),
        (Kind::TypeName, &["type_identifier"]),
        (Kind::Keyword, &["special_literal"]),
        (Kind::Number, &["integer_literal", "real_literal", "hex_literal", "oct_literal", "bin_literal"]),
        (Kind::Constant, &["boolean_literal", "nil_literal"]),
    ],
    strings: &[
        (Quotes::SingleOrTriple, &["line_string_literal", "multi_line_string_literal", "raw_string_literal"]),
        (Quotes::Slashes, &["regex_literal"]),
        (Quotes::Markup, &["diagnostic"]),
    ],
    fragments: &["line_str_text", "multi_line_str_text"],
    functions: &[
        Function::declared("function_declaration", NAME, BODY),
        Function::declared("init_declaration", &[], BODY),
        Function::declared("deinit_declaration", &[], BODY),
        Function::declared("subscript_declaration", &[], &[Child("computed_property")]),
        Function::declared("property_declaration", NAME, &[Child("computed_property")]),
        Function::declared("property_declaration", NAME, &[Child("willset_didset_block")]),
        Function::bound("property_declaration", NAME, &[Field("value")]).outermost_only(),
    ],
    lambdas: &["lambda_literal"],
    // For `lazy var name = { … }()`.
    transparent: &["call_expression"],
    suites: &["lambda_literal"],
    brace_holders: &[
        "if_statement",
        "guard_statement",
        "switch_statement",
        "for_statement",
        "while_statement",
        "repeat_while_statement",
        "do_statement",
        "catch_block",
        "computed_getter",
        "computed_setter",
        "willset_clause",
        "didset_clause",
    ],
    ..Grammar::new("swift", &["swift"], || tree_sitter_swift::LANGUAGE.into())
};

fn respell(text: &str, copy: &mut [u8]) {
    let mut line_end = 0;
    for line in text.split_inclusive('\n') {
        line_end += line.len();
        let code = line.trim_start();
        let start = line_end - code.len();
        // The grammar allows no `#if` around cases, attributes or chained calls. Blanked, it still gives its tokens.
        if ["#if ", "#else", "#endif"].iter().any(|directive| code.starts_with(directive)) {
            let length = code.find(['/', '*', '"', '\n']).unwrap_or(code.len());
            copy[start..start + length].fill(b' ');
        } else if code.ends_with("return ()\n") || code.ends_with(" = ()\n") && !code.contains("typealias") {
            // Nor does it know the empty tuple as a value.
            copy[line_end - 3..line_end - 1].copy_from_slice(b"[]");
        }
    }
}
