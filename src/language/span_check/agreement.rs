//! How far a scanner's functions and an independent parser's are the same.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::Path;

use super::expected::{Expected, Span};
use super::outline::Outline;
use crate::language::scan::Scan;

/// The most disagreements of each kind that are listed.
const LISTED: usize = 20;

#[derive(Debug, Default, PartialEq)]
pub struct Agreement {
    pub files: usize,
    /// The files that the parser accepts. All else is counted only in these.
    pub valid_files: usize,
    pub shared: usize,
    pub wrappers_left_out: usize,
    pub only_scanner: Vec<String>,
    pub only_parser: Vec<String>,
    pub partly_parsed: Vec<String>,
}

impl Agreement {
    pub fn add_file(&mut self, path: &Path, text: &str, scan: &Scan, outline: Option<&Outline>) {
        self.files += 1;
        let Some(outline) = outline else { return };
        let tokens: Vec<_> = scan.tokens.iter().map(|token| token.start as usize..token.end as usize).collect();
        let expected = Expected::new(outline, text, &tokens);
        let spans = scan.blocks.iter().map(|block| (block.first_token as usize, block.end_token as usize));
        let found: BTreeSet<Span> = spans.filter(|&span| expected.sees(span)).collect();
        let allowed = &expected.blocks | &expected.wrappers;

        let line = |offset: usize| 1 + text[..offset].matches('\n').count();
        let place_bytes = |Range { start, end }| {
            let opening: String = text[start..end].chars().take_while(|&letter| letter != '\n').take(60).collect();
            format!("{}:{}-{}: {opening}", path.display(), line(start), line(end))
        };
        let place = |&(first, end): &Span| place_bytes(tokens[first].start..tokens[end - 1].end);
        self.valid_files += 1;
        self.shared += found.intersection(&allowed).count();
        self.wrappers_left_out += expected.wrappers.difference(&found).count();
        self.only_scanner.extend(found.difference(&allowed).map(place));
        self.only_parser.extend(expected.blocks.difference(&found).map(place));
        self.only_parser.extend(expected.lost.iter().cloned().map(place_bytes));
        self.partly_parsed.extend(scan.problem.iter().map(|problem| format!("{}: {problem}", path.display())));
    }

    /// Prints the figures, and returns the percentage in the worse direction.
    pub fn report(&self, language: &str) -> f64 {
        let lists = [
            ("only parser", &self.only_parser),
            ("only scanner", &self.only_scanner),
            ("partly parsed", &self.partly_parsed),
        ];
        for (heading, list) in lists {
            list.iter().step_by(list.len().div_ceil(LISTED).max(1)).for_each(|place| println!("{heading}: {place}"));
        }
        let percentage =
            |alone: &[String]| 100.0 - 100.0 * alone.len() as f64 / (self.shared + alone.len()).max(1) as f64;
        let (of_parser, of_scanner) = (percentage(&self.only_parser), percentage(&self.only_scanner));
        let Self { files, valid_files, shared, wrappers_left_out, .. } = self;
        println!(
            "{language}: {shared} spans agree, {of_parser:.3}% of the parser's and {of_scanner:.3}% of the scanner's; \
             {wrappers_left_out} wrappers left out; {valid_files} of {files} files valid, {} of them partly parsed",
            self.partly_parsed.len()
        );
        of_parser.min(of_scanner)
    }
}
