//! [`Matches`] dresses a short list of pairs as a result, so that every format can write it.

use anyhow::{Context, Result};
use foldhash::HashMap;

use super::clones::NO_CLASS;
use super::{ClonedBlock, Clones, File, Pair, Source};
use crate::corpus::Span;
use crate::dataset::Parameters;

/// One side of a [`SearchMatch`].
#[derive(Clone, Debug)]
pub struct Place {
    pub file: File,
    pub source: Source,
    pub span: Span,
    pub is_fragment: bool,
}

#[derive(Clone, Debug)]
pub struct SearchMatch {
    /// Side `a` of the pair.
    pub query: Place,
    pub found: Place,
    /// 0 for fragments, and in a mode that gives none.
    pub score: u8,
    pub similarity: f64,
}

pub struct Matches {
    pub clones: Clones,
    /// For [`super::View::listed`].
    pub pairs: Vec<Pair>,
}

impl Matches {
    /// `parameters` are those of the index that was searched.
    pub fn new(parameters: &Parameters, matches: &[SearchMatch]) -> Result<Self> {
        let (rank, index) = parameters.rank.zip(parameters.index).context("matches need an index's parameters")?;
        let key = |Place { file, span, is_fragment, .. }: &Place, is_query: bool| {
            (
                !is_query,
                file.path.clone(),
                span.start_line,
                std::cmp::Reverse(span.end_line),
                span.name.clone(),
                is_fragment.then(|| [span.tokens.start, span.tokens.end]),
            )
        };
        let mut places: Vec<_> = matches.iter().flat_map(|one| [(&one.query, true), (&one.found, false)]).collect();
        places.sort_by_cached_key(|&(place, is_query)| key(place, is_query));
        places.dedup_by_key(|&mut (place, is_query)| key(place, is_query));

        let (mut files, mut blocks): (Vec<(File, Source)>, _) = (Vec::new(), Vec::new());
        let mut numbers = HashMap::default();
        for (number, (place, is_query)) in (0..).zip(places) {
            if files.last().is_none_or(|(file, _)| file.path != place.file.path || file.is_second_corpus != is_query) {
                files.push((File { is_second_corpus: is_query, ..place.file.clone() }, place.source.clone()));
            }
            let (file, span) = (files.len() as u32 - 1, place.span.clone());
            blocks.push(ClonedBlock {
                number,
                is_fragment: place.is_fragment,
                ..ClonedBlock::new(file, span, NO_CLASS)
            });
            numbers.insert(key(place, is_query), number);
        }
        let pair = |&SearchMatch { ref query, ref found, score, similarity }| Pair {
            a: numbers[&key(query, true)],
            b: numbers[&key(found, false)],
            score,
            similarity,
            clone_type: query.span.clone_type(&found.span),
        };
        let pairs = matches.iter().map(pair).collect();
        Ok(Self { clones: Clones::unstored(parameters.clone(), index.rule(&rank)?, files, blocks), pairs })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dataset::{IndexParameters, RankParameters};
    use crate::formats::{Format, Presentation};
    use crate::results::{Filter, View};
    use crate::similarity::Threshold;

    fn written(format: &str, shows_code: bool) -> String {
        let (threshold, floor) = (Threshold::percent(70), Threshold::percent(40));
        let parameters = Parameters {
            tokenize: Default::default(),
            rank: Some(RankParameters { min_lines: 1, min_tokens: 1, ..RankParameters::default() }),
            index: Some(IndexParameters {
                threshold,
                measure: Default::default(),
                floor,
                min_score: None,
                segment_tokens: 1,
                sets_crowds_apart: false,
                folds_renamings: false,
                scoring: Default::default(),
                sure: None,
            }),
            keep: None,
        };
        let place = |name: &str| Place {
            file: File { path: format!("{name}.c").into(), language: "c".into(), ..File::default() },
            is_fragment: false,
            source: Source::Text(format!("// first\nint {name}() {{\n}}\n").into()),
            span: Span {
                name: name.into(),
                start_line: 2,
                end_line: 3,
                tokens: 0..6,
                exact_hash: name.len() as u64,
                blanked_hash: 0,
            },
        };
        let matches = [("z", 0.9), ("a", 0.8)].map(|(name, similarity)| SearchMatch {
            query: place("query"),
            found: place(name),
            score: 0,
            similarity,
        });
        let (matches, mut out) = (Matches::new(&parameters, &matches).unwrap(), Vec::new());
        let view = View { shows_code, listed: Some(matches.pairs), ..View::new(&matches.clones, &Filter::default()) };
        let format = Format::ALL.iter().find(|known| known.name == format).unwrap();
        format.write(&[view], &Presentation::default(), &mut out).unwrap();
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn matches_keep_their_order_and_their_sides() {
        let csv = written("csv", false);
        let rows: Vec<_> = csv.lines().skip(1).collect();
        assert_eq!(rows, ["query.c,2,3,z.c,2,3,0.9000,2,query,z", "query.c,2,3,a.c,2,3,0.8000,2,query,a"]);
        for format in ["text", "markdown", "jsonl"] {
            let text = written(format, false);
            assert!(text.find("z.c").unwrap() < text.find("a.c").unwrap(), "{text}");
            assert!(written(format, true).contains("int z() {") && !text.contains("int z"));
        }
    }
}
