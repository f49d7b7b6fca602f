//! Byte-level scanners, which find tokens and functions without building a tree.
//!
//! A [`Dialect`] describes one language, and [`ByteScanner`] runs three passes with it. The `lexer` makes tokens, each
//! with a one-byte tag. `brackets` pairs the brackets, with `repair` stepping in if they do not balance. The dialect
//! then notes its functions in an `outline`, which applies the rules for lambdas that all languages share. No pass
//! recurses, and each is linear in the size of the file.

mod arrows;
mod brackets;
mod callers;
mod classes;
mod code;
mod conditionals;
mod dialect;
mod directives;
mod draft;
mod faults;
mod finder;
mod interpolation;
mod lexer;
mod lines;
mod literals;
mod outline;
mod reader;
mod repair;
mod revisions;
mod roles;
mod selection;
mod tag;
mod vocabulary;
mod walk;

mod c;
mod c_declaration;
mod c_words;
mod cpp;
mod cpp_lambdas;
mod csharp;
mod csharp_lambdas;
mod csharp_strings;
mod java;
mod javascript;

#[cfg(test)]
mod tests;

use std::ops::Range;

use super::scan::{Granularity, Scan, ScanOptions};
use brackets::Brackets;
use code::Code;
use conditionals::Conditionals;
pub use dialect::Dialect;
use draft::Draft;
use faults::Fault;
use lexer::Lexer;
use lines::LineCounter;
use outline::Outline;
use reader::{Lexed, Reader};
use tag::Tag;

#[rustfmt::skip]
pub static DIALECTS: &[&Dialect] = &[
    &java::JAVA,
    &c::C,
    &cpp::CPP,
    &csharp::CSHARP,
    &javascript::JAVASCRIPT,
    &javascript::TSX,
    &javascript::TYPESCRIPT,
];

/// The buffers of the three passes.
#[derive(Default)]
pub struct ByteScanner {
    tags: Vec<Tag>,
    conditionals: Conditionals,
    faults: Vec<Fault>,
    brackets: Brackets,
    outline: Outline,
    lines: LineCounter,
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
        self.lex(dialect, text, options, out, comments);
        self.outline.reset(options);
        if !(whole_file && dialect.is_c_like) {
            self.find_blocks(dialect, text.as_bytes(), options, out);
        }
        let fault = match dialect.is_c_like {
            true => faults::first_costly(&self.faults, out, &self.tags, whole_file),
            false => self.faults.first(),
        };
        out.problem = fault.map(|fault| faults::describe(fault, text));
        self.outline.revisions.apply(out);
    }

    fn lex(
        &mut self,
        dialect: &Dialect,
        text: &str,
        options: &ScanOptions,
        out: &mut Scan,
        comments: &mut Vec<Range<u32>>,
    ) {
        let Self { tags, conditionals, faults, .. } = self;
        faults.clear();
        conditionals.clear();
        let lexed = Lexed { tokens: &mut out.tokens, tags, comments, conditionals, faults };
        let mut reader = Reader::new(&dialect.vocabulary, text, options, lexed);
        let start = (dialect.take_preamble)(&mut reader);
        out.code_lines = Lexer { reader, take_item: dialect.take_item }.run(start);
        (dialect.prepare)(&mut Draft { text: text.as_bytes(), tokens: &mut out.tokens, tags, faults });
    }

    fn find_blocks(&mut self, dialect: &Dialect, text: &[u8], options: &ScanOptions, out: &mut Scan) {
        self.conditionals.balance_arms(&mut self.tags);
        if !self.brackets.pair(&self.tags) {
            repair::balance(text, &out.tokens, &mut self.tags, &mut self.faults);
            let balanced = self.brackets.pair(&self.tags);
            debug_assert!(balanced);
        }
        let (partners, openings) = (self.brackets.partners(), self.brackets.openings());
        let code = Code { text, tokens: &out.tokens, tags: &self.tags, partners, openings };
        (dialect.find)(&code, &mut self.outline);
        if options.granularity != Granularity::File {
            selection::select(&code, &mut self.outline, &mut out.blocks);
            self.lines.number_lines(&code, &mut out.blocks);
        }
    }
}
