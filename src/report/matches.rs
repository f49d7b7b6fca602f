//! [`Matches`] dresses a short list of pairs as a result, so that every format can write it.

use std::path::PathBuf;

use anyhow::{Context, Result};
use foldhash::HashMap;

use super::clones::NO_CLASS;
use super::{Block, Clones, File, Filter, Pair, Source, View};
use crate::dataset::Parameters;

/// One side of a [`Match`].
#[derive(Clone, Debug)]
pub struct Place {
    /// As it is to be printed.
    pub path: PathBuf,
    pub source: Source,
    /// XXH3 of the file's bytes when these lines were found. Not used with [`Source::Text`].
    pub file_hash: u64,
    pub project: String,
    pub language: String,
    pub name: String,
    pub start_line: u32,
    pub end_line: u32,
    pub tokens: u32,
    /// As in the blocks table. It makes the fingerprints of SARIF.
    pub exact_hash: u64,
}

#[derive(Clone, Debug)]
pub struct Match {
    /// Side `a` of the pair.
    pub query: Place,
    pub found: Place,
    /// The overlap, or the common subsequence of shapes.
    pub shared: u32,
    pub similarity: f64,
    /// 1, 2 or 3.
    pub clone_type: u8,
}

pub struct Matches {
    clones: Clones,
    pairs: Vec<Pair>,
}

impl Matches {
    /// `parameters` are those of the index that was searched.
    pub fn new(parameters: &Parameters, matches: &[Match]) -> Result<Self> {
        let (rank, index) = parameters.rank.zip(parameters.index).context("matches need an index's parameters")?;
        let key = |place: &Place, is_query: bool| {
            (!is_query, place.path.clone(), place.start_line, std::cmp::Reverse(place.end_line), place.name.clone())
        };
        let mut places: Vec<_> = matches.iter().flat_map(|one| [(&one.query, true), (&one.found, false)]).collect();
        places.sort_by_cached_key(|&(place, is_query)| key(place, is_query));
        places.dedup_by_key(|&mut (place, is_query)| key(place, is_query));

        let (mut files, mut blocks): (Vec<(File, Source)>, _) = (Vec::new(), Vec::new());
        let mut numbers = HashMap::default();
        for (number, (place, is_query)) in (0..).zip(places) {
            if files.last().is_none_or(|(file, _)| file.path != place.path || file.is_second_corpus != is_query) {
                files.push((place.file(is_query), place.source.clone()));
            }
            blocks.push(place.block(files.len() as u32 - 1, number));
            numbers.insert(key(place, is_query), number);
        }
        let pair = |&Match { ref query, ref found, shared, similarity, clone_type }| Pair {
            a: numbers[&key(query, true)],
            b: numbers[&key(found, false)],
            shared,
            similarity,
            clone_type,
        };
        let pairs = matches.iter().map(pair).collect();
        Ok(Self { clones: Clones::unstored(parameters.clone(), index.rule(&rank), files, blocks), pairs })
    }

    /// Set [`View::shows_code`] to have each match's code too.
    pub fn view(&self) -> View<'_> {
        View { listed: Some(self.pairs.clone()), ..View::new(&self.clones, &Filter::default()) }
    }
}

impl Place {
    fn file(&self, is_second_corpus: bool) -> File {
        let (project, language) = (self.project.as_str().into(), self.language.as_str().into());
        File { path: self.path.clone(), project, language, hash: self.file_hash, block_lines: 0, is_second_corpus }
    }

    fn block(&self, file: u32, number: u32) -> Block {
        Block {
            file,
            number,
            name: self.name.as_str().into(),
            within: "".into(),
            start_line: self.start_line,
            end_line: self.end_line,
            tokens: 0..self.tokens,
            exact_hash: self.exact_hash,
            blanked_hash: 0,
            class: NO_CLASS,
            parent: None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dataset::{IndexParameters, RankParameters};
    use crate::report::{Format, Presentation, write};
    use crate::similarity::Threshold;

    fn written(format: Format, shows_code: bool) -> String {
        let (threshold, floor) = (Threshold::percent(70), Threshold::percent(40));
        let parameters = Parameters {
            tokenize: Default::default(),
            rank: Some(RankParameters { mode: Default::default(), min_lines: 1, min_tokens: 1, max_tokens: None }),
            index: Some(IndexParameters { threshold, measure: Default::default(), floor, segment_tokens: 1 }),
        };
        let place = |name: &str| Place {
            path: format!("{name}.c").into(),
            source: Source::Text(format!("// first\nint {name}() {{\n}}\n").into()),
            file_hash: 0,
            project: "p".into(),
            language: "c".into(),
            name: name.into(),
            start_line: 2,
            end_line: 3,
            tokens: 6,
            exact_hash: 1,
        };
        let matches = [("z", 0.9), ("a", 0.8)].map(|(name, similarity)| Match {
            query: place("query"),
            found: place(name),
            shared: 2,
            similarity,
            clone_type: 2,
        });
        let (matches, mut out) = (Matches::new(&parameters, &matches).unwrap(), Vec::new());
        write(&[View { shows_code, ..matches.view() }], &Presentation::plain(format), &mut out).unwrap();
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn matches_keep_their_order_and_their_sides() {
        let csv = written(Format::Csv, false);
        let rows: Vec<_> = csv.lines().skip(1).collect();
        assert_eq!(rows, ["query.c,2,3,z.c,2,3,0.9000,2,query,z", "query.c,2,3,a.c,2,3,0.8000,2,query,a"]);
        for format in [Format::Text, Format::Markdown, Format::Jsonl] {
            let text = written(format, false);
            assert!(text.find("z.c").unwrap() < text.find("a.c").unwrap(), "{text}");
            assert!(written(format, true).contains("int z() {") && !text.contains("int z"));
        }
    }
}
