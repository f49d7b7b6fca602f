//! Outlines by tree-sitter, for the languages whose own parsers are not to be had as libraries.

use tree_sitter::{Node, Parser};

use super::outline::{Outline, Role};

/// Says whether a node is a function or a lambda, and gives the node that spans it.
type Classify = for<'a> fn(Node<'a>, &str) -> Option<(Role, Node<'a>)>;

/// Nothing if tree-sitter finds an error in `text`, or plainly misreads it.
pub fn outline(language: &str, text: &str) -> Option<Outline> {
    let (grammar, classify): (_, Classify) = match language {
        "kotlin" => (tree_sitter_kotlin_ng::LANGUAGE, kotlin),
        "swift" => (tree_sitter_swift::LANGUAGE, swift),
        _ => panic!("no grammar checks {language}"),
    };
    let mut parser = Parser::new();
    parser.set_language(&grammar.into()).unwrap();
    let respelled = if language == "kotlin" { join_annotations(text) } else { text.to_owned() };
    let tree = parser.parse(respelled, None).filter(|tree| !tree.root_node().has_error())?;

    let mut parts = Vec::new();
    let mut pending = vec![tree.root_node()];
    while let Some(node) = pending.pop() {
        if language == "kotlin" && is_misread(node, text) {
            return None;
        }
        parts.extend(classify(node, text).map(|(role, whole)| (role, whole.byte_range())));
        // What a string interpolates is part of one token.
        if !node.kind().ends_with("string_literal") {
            pending.extend(node.named_children(&mut node.walk()));
        }
    }
    Some(parts)
}

/// At the top level, Kotlin's grammar takes `@Name(…)` at the end of a line for an expression, apart from its declaration.
fn join_annotations(text: &str) -> String {
    let mut is_in_annotation = false;
    let join = |line: &str| {
        is_in_annotation = line.starts_with('@') || is_in_annotation && line.starts_with([' ', ')']);
        let is_last = is_in_annotation && !line.starts_with(' ') && line.ends_with(")\n") && !line.contains("//");
        if is_last && !line.starts_with("@file:") { line.replace('\n', " ") } else { line.to_owned() }
    };
    text.split_inclusive('\n').map(join).collect()
}

/// Kotlin's grammar reads some declarations as expressions, without noting an error.
fn is_misread(node: Node, text: &str) -> bool {
    match node.kind() {
        "identifier" => {
            ["fun", "class", "interface", "val", "var"].contains(&&text[node.byte_range()])
                && !text[..node.start_byte()].ends_with("::")
        }
        // In `class A : B by b { … }`, the body becomes a trailing lambda.
        "explicit_delegation" => text[node.byte_range()].ends_with('}'),
        _ => false,
    }
}

fn has_child(node: Node, kinds: &[&str]) -> bool {
    node.children(&mut node.walk()).any(|child| kinds.contains(&child.kind()))
}

fn kotlin<'a>(node: Node<'a>, _text: &str) -> Option<(Role, Node<'a>)> {
    Some(match node.kind() {
        "function_declaration" | "getter" | "setter" if has_child(node, &["function_body"]) => (Role::Function, node),
        "secondary_constructor" | "anonymous_initializer" if has_child(node, &["block"]) => (Role::Function, node),
        "lambda_literal" | "anonymous_function" => match node.parent()? {
            parent if parent.kind() == "property_declaration" => (Role::Bound, parent),
            // A named argument.
            parent if parent.kind() == "value_argument" && has_child(parent, &["="]) => (Role::Bound, node),
            parent if parent.kind() == "assignment" => (Role::Bound, node),
            _ => (Role::Lambda, node),
        },
        _ => return None,
    })
}

fn swift<'a>(node: Node<'a>, text: &str) -> Option<(Role, Node<'a>)> {
    Some(match node.kind() {
        "subscript_declaration" if node.parent()?.kind() == "protocol_body" => return None,
        // The grammar takes `defer { … }` for a call.
        "lambda_literal"
            if node.parent()?.prev_sibling().is_some_and(|callee| text[callee.byte_range()] == *"defer") =>
        {
            return None;
        }
        "function_declaration" | "init_declaration" | "deinit_declaration" => {
            node.child_by_field_name("body").map(|_| (Role::Function, node))?
        }
        "subscript_declaration" | "property_declaration" => {
            has_child(node, &["computed_property", "willset_didset_block"]).then_some((Role::Function, node))?
        }
        "lambda_literal" => {
            // For `lazy var name = { … }()`.
            let value = node.parent().filter(|parent| parent.kind() == "call_expression").unwrap_or(node);
            match value.parent()? {
                parent if parent.kind() == "property_declaration" => (Role::Bound, parent),
                _ => (Role::Lambda, node),
            }
        }
        _ => return None,
    })
}
