//! Byte-level scanners, which find tokens and functions without building a tree.
//!
//! A [`Dialect`] describes one language, and [`ByteScanner`] runs three passes with it. The `lexer` makes tokens, each
//! with a one-byte tag. `brackets` pairs the brackets, with `repair` stepping in if they do not balance. The dialect
//! then notes its functions in an `outline`, which applies the rules for lambdas that all languages share. No pass
//! recurses, and each is linear in the size of the file.

mod angles;
mod arrows;
mod brackets;
mod callers;
mod classes;
mod closures;
mod code;
mod conditionals;
mod dialect;
mod directives;
mod draft;
mod faults;
mod finder;
mod indentation;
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
mod stray_quote;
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
mod go;
mod java;
mod javascript;
mod kotlin;
mod php;
mod python;
mod ruby;
mod rust;
mod swift;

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
use stray_quote::Strings;
use tag::Tag;

#[rustfmt::skip]
pub static DIALECTS: &[&Dialect] = &[
    &java::JAVA,
    &c::C,
    &cpp::CPP,
    &csharp::CSHARP,
    &go::GO,
    &javascript::JAVASCRIPT,
    &kotlin::KOTLIN,
    &php::PHP,
    &python::PYTHON,
    &ruby::RUBY,
    &rust::RUST,
    &swift::SWIFT,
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
        let (input, whole_file) = (Input { dialect, text, options }, options.granularity == Granularity::File);
        self.read(input, None, out, comments);
        if !dialect.is_c_like && !self.faults.is_empty() {
            self.try_stray_quotes(input, out, comments);
        }
        if input.needs_finder() {
            let (partners, openings) = (self.brackets.partners(), self.brackets.openings());
            let code = Code { text: text.as_bytes(), tokens: &out.tokens, tags: &self.tags, partners, openings };
            (dialect.find)(&code, &mut self.outline);
            if !whole_file {
                selection::select(&code, &mut self.outline, &mut out.blocks);
                self.lines.number_lines(&code, &mut out.blocks);
            }
        }
        let fault = match dialect.is_c_like {
            true => faults::first_costly(&self.faults, out, &self.tags, whole_file),
            false => self.faults.first(),
        };
        out.problem = fault.map(|fault| faults::describe(fault, text));
        self.outline.revisions.apply(out);
    }

    /// Makes tokens whose brackets are paired. A quote at `stray_quote` opens no string.
    fn read(&mut self, input: Input, stray_quote: Option<usize>, out: &mut Scan, comments: &mut Vec<Range<u32>>) {
        let (Self { tags, conditionals, faults, brackets, outline, .. }, Input { dialect, text, options }) =
            (self, input);
        outline.reset(options);
        let lexed = Lexed { tokens: &mut out.tokens, tags, comments, conditionals, faults, outline };
        let mut reader = Reader::new(&dialect.vocabulary, text, options, lexed);
        reader.stray_quote = stray_quote;
        let start = (dialect.take_preamble)(&mut reader);
        out.code_lines = Lexer { reader, take_item: dialect.take_item }.run(start);
        (dialect.prepare)(&mut Draft { text: text.as_bytes(), tokens: &mut out.tokens, tags, faults });
        if !input.needs_finder() {
            return;
        }
        conditionals.balance_arms(tags);
        if !brackets.pair(tags) {
            repair::balance(text.as_bytes(), &out.tokens, tags, faults);
            let balanced = brackets.pair(tags);
            debug_assert!(balanced);
        }
    }

    /// Reads a faulty text again without each quote that may be to blame, and keeps the best reading.
    fn try_stray_quotes(&mut self, input: Input, out: &mut Scan, comments: &mut Vec<Range<u32>>) {
        let strings = Strings::new(input.text.as_bytes(), &out.tokens, comments);
        let suspects = strings.suspects(&self.faults);
        if suspects.is_empty() {
            return;
        }
        let first = strings.damage(&self.faults);
        let mended = suspects.into_iter().filter_map(|suspect| {
            self.read(input, Some(suspect), out, comments);
            let damage = Strings::new(input.text.as_bytes(), &out.tokens, comments).damage(&self.faults);
            damage.mends(first).then_some((damage.total(), suspect))
        });
        let best = mended.min().map(|(_, suspect)| suspect);
        self.read(input, best, out, comments);
    }
}

#[derive(Clone, Copy)]
struct Input<'a> {
    dialect: &'a Dialect,
    text: &'a str,
    options: &'a ScanOptions,
}

impl Input<'_> {
    /// Most finders also settle the kinds of tokens, and so are needed even for whole files.
    fn needs_finder(self) -> bool {
        self.options.granularity != Granularity::File || !self.dialect.is_c_like
    }
}
