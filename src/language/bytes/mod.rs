//! Byte-level scanners for Java, C, C++ and C#.
//!
//! A [`Dialect`] describes one language, and [`ByteScanner`] runs three passes with it. The `lexer` makes tokens, each
//! with a one-byte tag. `brackets` pairs the brackets, with `repair` stepping in if they do not balance. The `finder`
//! then asks the dialect what each opening brace is for. No pass recurses, and each is linear in the size of the file.

mod brackets;
mod c;
mod c_declaration;
mod c_words;
mod classes;
mod code;
mod conditionals;
mod cpp;
mod csharp;
mod csharp_strings;
mod dialect;
mod directives;
mod faults;
mod finder;
mod java;
mod lexer;
mod literals;
mod reader;
mod repair;
mod roles;
#[cfg(test)]
mod tests;
mod vocabulary;

use std::ops::Range;

use super::scan::{Granularity, Scan, ScanOptions};
use brackets::Brackets;
use code::Code;
use conditionals::Conditionals;
pub use dialect::Dialect;
use faults::Fault;
use finder::Finder;
use lexer::Lexer;
use reader::{Lexed, Reader};
use vocabulary::Tag;

pub static DIALECTS: [&Dialect; 4] = [&java::JAVA, &c::C, &cpp::CPP, &csharp::CSHARP];

/// The buffers of the three passes.
#[derive(Default)]
pub struct ByteScanner {
    tags: Vec<Tag>,
    conditionals: Conditionals,
    faults: Vec<Fault>,
    brackets: Brackets,
    finder: Finder,
}

impl ByteScanner {
    /// Fills `out` and `comments`, which are empty. At file granularity it finds no blocks.
    pub fn scan(
        &mut self,
        dialect: &Dialect,
        text: &str,
        options: &ScanOptions,
        out: &mut Scan,
        comments: &mut Vec<Range<u32>>,
    ) {
        let whole_file = options.granularity == Granularity::File;
        self.faults.clear();
        self.conditionals.clear();
        let lexed = Lexed {
            tokens: &mut out.tokens,
            tags: &mut self.tags,
            comments,
            conditionals: &mut self.conditionals,
            faults: &mut self.faults,
        };
        let reader = Reader::new(&dialect.vocabulary, text, whole_file, lexed);
        out.code_lines = Lexer { reader, take_item: dialect.take_item }.run();
        if let Some(adjust_kinds) = dialect.adjust_kinds {
            adjust_kinds(&self.tags, out);
        }
        if !whole_file {
            self.find_blocks(dialect, text, options.granularity, out);
        }
        out.problem = faults::problem(&self.faults, text, out, &self.tags, whole_file);
    }

    fn find_blocks(&mut self, dialect: &Dialect, text: &str, granularity: Granularity, out: &mut Scan) {
        let text = text.as_bytes();
        self.conditionals.balance_arms(&mut self.tags);
        if !self.brackets.pair(&self.tags) {
            repair::balance(text, &out.tokens, &mut self.tags, &mut self.faults);
            let balanced = self.brackets.pair(&self.tags);
            debug_assert!(balanced);
        }
        let code = Code { text, tokens: &out.tokens, tags: &self.tags, partners: self.brackets.partners() };
        self.finder.find(dialect, &code, self.brackets.openings(), granularity, &mut out.blocks);
    }
}
