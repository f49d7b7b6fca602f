//! The named functions of Java, C, C++ and C#, by tree-sitter.

use std::ops::Range;

use tree_sitter::{Node, Parser};

pub const LANGUAGES: [&str; 4] = ["java", "c", "cpp", "csharp"];

/// The byte ranges of the functions in `text`, or nothing if tree-sitter finds an error in it.
pub fn function_spans(language: &str, text: &str) -> Option<Vec<Range<usize>>> {
    let grammar = match language {
        "java" => tree_sitter_java::LANGUAGE,
        "c" => tree_sitter_c::LANGUAGE,
        "cpp" => tree_sitter_cpp::LANGUAGE,
        "csharp" => tree_sitter_c_sharp::LANGUAGE,
        _ => return None,
    };
    let mut parser = Parser::new();
    parser.set_language(&grammar.into()).unwrap();
    let tree = parser.parse(text, None).filter(|tree| !tree.root_node().has_error())?;

    let mut spans = Vec::new();
    let mut cursor = tree.walk();
    loop {
        if is_function(cursor.node()) {
            spans.push(with_prefixes(cursor.node()).byte_range());
        }
        if !cursor.goto_first_child() {
            while !cursor.goto_next_sibling() {
                if !cursor.goto_parent() {
                    return Some(spans);
                }
            }
        }
    }
}

fn is_function(node: Node) -> bool {
    let has_child = |kinds: &[&str]| node.children(&mut node.walk()).any(|child| kinds.contains(&child.kind()));
    match node.kind() {
        "function_definition" => has_child(&["compound_statement", "try_statement"]),
        "method_declaration"
        | "constructor_declaration"
        | "compact_constructor_declaration"
        | "destructor_declaration"
        | "operator_declaration"
        | "conversion_operator_declaration"
        | "accessor_declaration"
        | "local_function_statement" => node.child_by_field_name("body").is_some(),
        "property_declaration" | "indexer_declaration" => has_child(&["arrow_expression_clause"]),
        _ => false,
    }
}

/// The C++ grammar puts `template <...>`, `friend` and `extern "C"` in nodes around the function that they belong to.
fn with_prefixes(mut node: Node) -> Node {
    let is_prefix =
        |node: &Node| matches!(node.kind(), "template_declaration" | "friend_declaration" | "linkage_specification");
    while let Some(parent) =
        (node.kind() == "function_definition" || is_prefix(&node)).then(|| node.parent()).flatten().filter(is_prefix)
    {
        node = parent;
    }
    node
}
