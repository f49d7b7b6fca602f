//! Languages read through a tree-sitter grammar.
//!
//! A [`Grammar`] is a table that says which nodes of a syntax tree are tokens, functions and statement blocks; there is
//! one file of them for each language. A [`GrammarScanner`] parses a text and walks its tree by that table.

mod macros;
mod quotes;
mod roles;
mod table;
mod walk;

mod go;
mod php;
mod python;
mod rust;

#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::ops::{ControlFlow, Range};
use std::time::{Duration, Instant};

use tree_sitter::{ParseOptions, ParseState, Parser, Tree};

use super::scan::{Scan, ScanOptions};
use roles::Roles;
pub use table::Grammar;

/// Every language that is read through a grammar.
pub const GRAMMARS: &[Grammar] = &[go::GO, php::PHP, python::PYTHON, rust::RUST];

/// Scans texts one after another, keeping a parser for each language that it has met. Use one for each thread.
#[derive(Default)]
pub struct GrammarScanner {
    prepared: HashMap<&'static str, (Parser, Roles)>,
}

impl GrammarScanner {
    /// Fills the empty `out` and `comments` from `text`. Blocks come in no order, and a range may come twice.
    ///
    /// At file granularity there are tokens and no blocks. Past the time limit there is only the problem.
    pub fn scan(
        &mut self,
        grammar: &Grammar,
        text: &str,
        options: &ScanOptions,
        out: &mut Scan,
        comments: &mut Vec<Range<u32>>,
    ) {
        match self.read(grammar, text, options.max_parse_time) {
            Ok((tree, roles)) => walk::walk(&tree, roles, text, options.granularity, out, comments),
            Err(problem) => out.problem = Some(problem),
        }
        out.code_lines = super::custom::count_code_lines(text, comments);
    }

    fn read(&mut self, grammar: &Grammar, text: &str, limit: Duration) -> Result<(Tree, &Roles), String> {
        if let Some(reason) = (grammar.refuse)(text) {
            return Err(reason);
        }
        let (parser, roles) = self.prepared.entry(grammar.name).or_insert_with(|| {
            let language = (grammar.language)();
            let mut parser = Parser::new();
            parser.set_language(&language).expect("a built-in grammar suits the built-in tree-sitter");
            (parser, Roles::new(grammar, &language))
        });
        let respelled = grammar.respell.map(|respell| {
            let mut bytes = text.as_bytes().to_vec();
            respell(text, &mut bytes);
            bytes
        });
        match parse(parser, respelled.as_deref().unwrap_or(text.as_bytes()), limit) {
            Some(tree) => Ok((tree, roles)),
            None => Err(format!("parsing took longer than {} s; raise --max-parse-seconds", limit.as_secs_f64())),
        }
    }
}

fn parse(parser: &mut Parser, text: &[u8], limit: Duration) -> Option<Tree> {
    let started = Instant::now();
    let mut in_time =
        |_: &ParseState| if started.elapsed() < limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
    let options = ParseOptions::new().progress_callback(&mut in_time);
    let mut read = |offset, _| text.get(offset..).unwrap_or_default();
    let tree = parser.parse_with_options(&mut read, None, Some(options));
    if tree.is_none() {
        // Otherwise the next parse would resume this one.
        parser.reset();
    }
    tree
}
