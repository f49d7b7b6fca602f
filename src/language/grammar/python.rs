//! Python.

use std::collections::BTreeSet;

use super::quotes::Quotes;
use super::table::{BODY, Function, Grammar, NAME};
use crate::language::scan::Kind;

pub const PYTHON: Grammar = Grammar {
    refuse,
    comments: &["comment"],
    layout: &["line_continuation"],
    tokens: &[
        (Kind::Identifier, &["identifier"]),
        (Kind::Number, &["integer", "float"]),
        (Kind::Constant, &["true", "false", "none"]),
    ],
    strings: &[(Quotes::SingleOrTriple, &["string"])],
    fragments: &["string_content"],
    types: &["type", "class_definition"],
    type_parts: &["generic_type", "member_type", "attribute", "subscript", "binary_operator", "list"],
    functions: &[Function::declared("function_definition", NAME, BODY).within(&["decorated_definition"])],
    suites: &["block"],
    ..Grammar::new("python", &["py", "pyi", "pyw"], || tree_sitter_python::LANGUAGE.into())
};

/// The grammar overruns a buffer and aborts the process at 383 levels of indentation or more. Python itself stops at 100.
const MAX_INDENT_WIDTHS: usize = 380;

/// Counts the distinct widths of indentation, measured as the grammar does. There cannot be more levels than that.
fn refuse(text: &str) -> Option<String> {
    let mut widths = BTreeSet::new();
    let mut indent = Some(0_usize);
    let mut bytes = text.bytes().peekable();
    while let Some(byte) = bytes.next() {
        indent = match (byte, indent) {
            (b'\n' | b'\r' | b'\x0c' | 0, _) => Some(0),
            (_, None) => None,
            (b' ', Some(width)) => Some(width + 1),
            (b'\t', Some(width)) => Some(width + 8),
            (b'\\', Some(width)) if bytes.next_if_eq(&b'\n').is_some() => Some(width),
            (_, Some(width)) => {
                widths.insert(width);
                None
            }
        };
    }
    (widths.len() > MAX_INDENT_WIDTHS)
        .then(|| format!("more than {MAX_INDENT_WIDTHS} widths of indentation, which the Python grammar cannot hold"))
}
