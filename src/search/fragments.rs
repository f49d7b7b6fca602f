//! The fragments of a query's text that are also in the index, or elsewhere in that text.

use std::collections::hash_map::Entry;

use anyhow::Result;
use foldhash::HashMap;

use super::stored::MatchedBlock;
use super::{OpenIndex, Query};
use crate::corpus::fragments::{FragmentCorpus, FragmentPart, anchors_with_keys_of};
use crate::corpus::source_root;
use crate::dataset::tables::Files;
use crate::results::{File, Place, SearchMatch, Source};
use crate::similarity::VerifiedPair;
use crate::similarity::fragment::{FragmentPair, FragmentRule, only_repeats_functions, seeds_across, seeds_among};
use crate::source::real_path;

/// The query's own number among the files.
const QUERY: u32 = u32::MAX - 1;

/// In source order, and the best first among those that start together.
pub fn find(index: &OpenIndex, query: &Query) -> Result<Vec<SearchMatch>> {
    let Some(own) = query.scanned.fragments(index.rank.mode) else { return Ok(Vec::new()) };
    let (rule, root) = (index.rank.fragment_rule(index.rule.threshold), source_root(&index.tokens)?);
    let corpus = FragmentCorpus::new(&index.tokens, None, index.rank.mode)?;
    let mut anchors = Vec::new();
    own.add_anchors(QUERY, rule.windows, &mut anchors);
    anchors.sort_unstable();

    let (mut stored, mut tables) = (anchors_with_keys_of(&index.index, &anchors)?, HashMap::default());
    let mut files: HashMap<u32, File> = stored.iter().map(|anchor| (anchor.file, File::default())).collect();
    for (&number, file) in &mut files {
        let (part, row) = corpus.locate(number);
        let table = match tables.entry(part) {
            Entry::Occupied(read) => read.into_mut(),
            Entry::Vacant(slot) => slot.insert(corpus.parts[part].files.read::<Files>()?),
        };
        *file = File::at(table, row as usize, None);
    }
    files.retain(|_, file| query.real_path.as_ref().is_none_or(|own| real_path(&root.join(&file.path)) != *own));
    stored.retain(|anchor| files.contains_key(&anchor.file));
    let mut seeds = Vec::new();
    seeds_across(&stored, &anchors, rule.windows, |seed| seeds.push(seed));
    seeds_among(&anchors, rule.windows, |seed| seeds.push(seed));

    let (mut matches, mut loaded) = (Vec::new(), None::<(usize, FragmentPart)>);
    for seeds in FragmentRule::by_files(&mut seeds) {
        let (number, in_query) = (seeds[0][0].file, |pair: &FragmentPair, side: usize| {
            query.place(own.span(0, pair.tokens[side].clone(), pair.lines[side]), true)
        });
        let mut add = |pair: &FragmentPair, query: Place, found: Place| {
            let similarity =
                index.rule.similarity(pair.shared, pair.tokens.each_ref().map(|tokens| tokens.len() as u32));
            matches.push(SearchMatch { query, found, score: 0, similarity });
        };
        let Some(file) = files.get(&number) else {
            for pair in rule.pairs([own.sequence(0); 2], seeds) {
                [[0, 1], [1, 0]]
                    .into_iter()
                    .for_each(|[this, that]| add(&pair, in_query(&pair, this), in_query(&pair, that)));
            }
            continue;
        };
        let (part, row) = corpus.locate(number);
        let (_, other) = match loaded.take().filter(|(loaded, _)| *loaded == part) {
            Some(same) => loaded.insert(same),
            None => loaded.insert((part, corpus.load(part)?)),
        };
        for pair in rule.pairs([other.sequence(row), own.sequence(0)], seeds) {
            let (source, span) =
                (Source::At(root.join(&file.path)), other.span(row, pair.tokens[0].clone(), pair.lines[0]));
            add(&pair, in_query(&pair, 1), Place { file: file.clone(), source, span, is_fragment: true });
        }
    }
    let holds = |place: &Place, line: &u32| (place.span.start_line..=place.span.end_line).contains(line);
    matches.retain(|one| {
        query.lines.iter().all(|lines| holds(&one.query, lines.start()) || lines.contains(&one.query.span.start_line))
    });
    matches.sort_by(|a, b| {
        let start = |one: &SearchMatch| (one.query.span.tokens.start, one.query.span.tokens.end);
        start(a).cmp(&start(b)).then(b.similarity.total_cmp(&a.similarity))
    });
    Ok(matches)
}

/// Leaves out the matches that only repeat `pairs` of functions. Their `a` is a row of the query, whose blocks are in
/// `found` from `first_own` on, and their `b` a place in `found`.
pub fn without_repeats(
    mut fragments: Vec<SearchMatch>,
    pairs: &[VerifiedPair],
    found: &[MatchedBlock],
    first_own: u32,
    min_tokens: u32,
) -> Vec<SearchMatch> {
    let mut by_file: HashMap<_, Vec<[&Place; 2]>> = HashMap::default();
    for pair in pairs {
        let functions = [first_own + pair.a, pair.b].map(|block| &found[block as usize].place);
        by_file.entry((functions[1].file.path.clone(), pair.b >= first_own)).or_default().push(functions);
    }
    fragments.retain(|SearchMatch { query, found, .. }| {
        let functions =
            by_file.get(&(found.file.path.clone(), matches!(found.source, Source::Text(_)))).into_iter().flatten();
        let paired: Vec<_> =
            functions.filter(|[a, b]| a.span.overlaps(&query.span) && b.span.overlaps(&found.span)).collect();
        ![query, found].into_iter().enumerate().all(|(side, fragment)| {
            let mut tokens: Vec<_> = paired.iter().map(|functions| functions[side].span.tokens.clone()).collect();
            tokens.sort_unstable_by_key(|tokens| tokens.start);
            only_repeats_functions(&fragment.span.tokens, tokens.into_iter(), min_tokens)
        })
    });
    fragments
}
