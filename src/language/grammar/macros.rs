//! Functions inside Rust's macros, where the grammar gives only balanced tokens.
//!
//! Much Rust is written inside `macro_rules!`, `cfg_if!` or `proptest!`. There, [`functions`] takes `fn`, a name and the
//! next braces for a function.

use std::ops::Range;

use crate::language::scan::{Kind, Token};

/// A function, as indices into the tokens searched.
pub struct MacroFunction {
    pub tokens: Range<usize>,
    pub name: usize,
}

/// What has been seen inside one pair of brackets.
#[derive(Default)]
struct Level {
    /// The first of the attributes and modifiers just passed.
    start: Option<usize>,
    /// The name of the function whose body is awaited.
    name: Option<usize>,
}

pub fn functions(tokens: &[Token], text: &str) -> Vec<MacroFunction> {
    let mut found = Vec::new();
    let mut outer = Vec::new();
    let mut level = Level::default();
    for (index, token) in tokens.iter().enumerate() {
        // A string's content may look like anything, and among modifiers it is the ABI of `extern "C"`.
        if matches!(token.kind, Kind::String | Kind::Character) {
            continue;
        }
        match &text[token.start as usize..token.end as usize] {
            "(" | "[" | "{" => outer.push(std::mem::take(&mut level)),
            ")" | "]" => level = outer.pop().unwrap_or_default(),
            "}" => {
                if let Some(Level { start: Some(start), name: Some(name) }) = outer.pop() {
                    found.push(MacroFunction { tokens: start..index + 1, name });
                }
                level = Level::default();
            }
            "fn" if tokens.get(index + 1).is_some_and(|next| next.kind == Kind::Identifier) => {
                level = Level { start: level.start.or(Some(index)), name: Some(index + 1) };
            }
            ";" | "=>" => level = Level::default(),
            _ if level.name.is_some() => {}
            "#" | "pub" | "default" | "const" | "async" | "unsafe" | "extern" => {
                level.start.get_or_insert(index);
            }
            _ => level.start = None,
        }
    }
    found
}
