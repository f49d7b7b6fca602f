//! A [`Comparison`] is any two blocks of a result's files, cloned or not, with why they are a pair or are not.

use std::path::Path;

use anyhow::Result;

use super::{Clones, Filter, Matches, Pair, Place, SearchMatch, Source, View};
use crate::corpus::{ScannedText, SourceReader, Span, Word, ranks_by_first_sight};
use crate::error::{fail, fault};
use crate::language::Scanner;
use crate::similarity::Verifier;
use crate::source::without_dots;

pub struct Comparison {
    /// Holds the two blocks as its one pair, whether or not they are clones.
    pub shown: Matches,
    /// If the result has them as a pair.
    pub pair: Option<Pair>,
    /// Why they are none, if their code is there to tell.
    pub shortfall: Option<String>,
    /// How their score comes about.
    pub evidence: Vec<String>,
}

/// A block that a path and a line lead to.
struct Located {
    place: Place,
    /// Its number, if it is cloned.
    block: Option<u32>,
    /// `None` if its code is gone, and empty if it is outside the size limits.
    content: Option<Vec<u32>>,
}

impl Comparison {
    /// Each place is a path, or a unique end of one, and a line of the block.
    pub fn of(clones: &Clones, [a, b]: [(&Path, u32); 2]) -> Result<Self> {
        let mut rank = ranks_by_first_sight();
        let (a, b) = (locate(clones, a, true, &mut rank)?, locate(clones, b, false, &mut rank)?);
        let mut pair = None;
        if let Some((a, b)) = a.block.zip(b.block) {
            View::new(clones, &Filter { nested: true, ..Filter::default() }).for_each_bundle(|bundle| {
                if bundle.both_ways().iter().any(|(here, there)| here.contains(&a) && there.contains(&b)) {
                    pair = Some(bundle.pair(a, b));
                }
            })?;
        }
        let mut verifier = Verifier::new(clones.rule);
        let (shortfall, evidence) = match a.content.zip(b.content) {
            None => (None, Vec::new()),
            Some((a, b)) if a.is_empty() || b.is_empty() => {
                (Some("one is outside --min-lines, --min-tokens or --max-tokens".to_owned()), Vec::new())
            }
            Some((a, b)) => (verifier.shortfall(&a, &b), verifier.evidence(&a, &b)),
        };
        let both = SearchMatch { query: a.place, found: b.place, score: 0, similarity: 0.0 };
        Ok(Self { shown: Matches::new(&clones.parameters, &[both])?, pair, shortfall, evidence })
    }
}

/// The files that a path names: the one from the new corpus first, for the first place.
fn files_named(clones: &Clones, path: &Path, is_first: bool) -> Vec<u32> {
    let (file, wanted) = (|&number: &u32| &clones.files[number as usize], without_dots(path));
    let all = (0..clones.files.len() as u32).filter(|number| file(number).path.file_name() == path.file_name());
    let is_named = |number: &u32| file(number).path == path || without_dots(&clones.location(file(number))) == wanted;
    let mut found: Vec<u32> = all.clone().filter(is_named).collect();
    if found.is_empty() {
        found.extend(all.filter(|number| file(number).path.ends_with(path)));
    }
    found.sort_by_key(|number| file(number).is_second_corpus != is_first);
    found
}

/// The span that starts on the line, or else the innermost around it. They are in source order.
fn around<'a, T>(line: u32, spans: impl Iterator<Item = (T, &'a Span)>) -> Option<(T, &'a Span)> {
    let mut spans: Vec<_> = spans.filter(|(_, span)| (span.start_line..=span.end_line).contains(&line)).collect();
    let starting = spans.iter().position(|(_, span)| span.start_line == line);
    starting.or(spans.len().checked_sub(1)).map(|at| spans.swap_remove(at))
}

fn locate(
    clones: &Clones,
    (path, line): (&Path, u32),
    is_first: bool,
    rank: impl FnMut(Word) -> u32,
) -> Result<Located> {
    let cloned_in = |file: u32| {
        let blocks = (0..).zip(&clones.blocks).filter(|(_, block)| block.file == file);
        around(line, blocks.map(|(number, block)| (number, &block.span))).map(|(number, _)| number)
    };
    let mut files = files_named(clones, path, is_first);
    if files.iter().any(|&file| cloned_in(file).is_some()) {
        files.retain(|&file| cloned_in(file).is_some());
    }
    let Some(&number) = files.first() else {
        fail!(Settings, "the run read no file {}; give a place that `cognate report` prints", path.display())
    };
    let (file, block) = (&clones.files[number as usize], cloned_in(number));
    if let Some(other) = files.iter().map(|&other| &clones.files[other as usize]).find(|other| other.path != file.path)
    {
        let [one, other] = [file, other].map(|file| file.path.display());
        fail!(Settings, "{} could be {one} or {other}; give more of the path", path.display());
    }

    let (text, reader) = (clones.text(number), SourceReader::new(&clones.parameters.tokenize)?);
    let (mut spans, mut contents) = (Vec::new(), None);
    if let (Ok(text), Some(language), Some(limits)) =
        (&text, reader.languages.by_name(&file.language), clones.parameters.rank)
    {
        let mut scanner = Scanner::default();
        let scan = scanner.scan(language, text, &clones.parameters.tokenize.scan);
        let scanned = ScannedText::new(text, scan, language, clones.granularity());
        spans.extend((0..scan.blocks.len() as u32).map(|row| scanned.span(row)));
        contents = clones.granularity().compares_blocks().then(|| scanned.contents(&limits, rank));
    }
    let (row, span) = match block.map(|block| clones.block(block)) {
        Some(cloned) => {
            let is_same = |span: &Span| (span.start_line, span.exact_hash) == (cloned.start_line, cloned.exact_hash);
            (spans.iter().position(is_same).filter(|_| !cloned.is_fragment), &cloned.span)
        }
        None => around(line, spans.iter().enumerate()).map(|(row, span)| (Some(row), span)).ok_or_else(|| {
            let cause = text.err().map_or("give a line inside one".to_owned(), |reason| reason.to_string());
            fault!(Settings, "no block is at {}:{line}; {cause}", path.display())
        })?,
    };
    let content = row.zip(contents).map(|(row, contents)| {
        contents.iter().find(|&(id, _)| id as usize == row).map_or(Vec::new(), |(_, content)| content.to_vec())
    });
    let (source, is_fragment) =
        (Source::At(clones.location(file)), block.is_some_and(|at| clones.block(at).is_fragment));
    Ok(Located { place: Place { file: file.clone(), source, span: span.clone(), is_fragment }, block, content })
}
