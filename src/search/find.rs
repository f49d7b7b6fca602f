//! Putting a query's pairs with the index, and with its own file, together.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;
use foldhash::HashSet;
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use super::stored::MatchedBlock;
use super::{OpenIndex, Query, fragments};
use crate::corpus::{ScannedText, Span, drops_repeats, is_there, parents, ranks_by_first_sight, repeats_an_outer_pair};
use crate::language::{Granularity, Scan};
use crate::results::{Place, SearchMatch, Source};
use crate::similarity::{ContentsById, Keying, Segment, VerifiedPair, candidates};

/// The matches of each block that was asked about, in source order, and each block's best first. Fragments follow.
/// Without `nested`, block granularity leaves out a pair that only repeats a pair of enclosing blocks.
pub fn find(index: &OpenIndex, query: &Query, nested: bool) -> Result<Vec<SearchMatch>> {
    let drops_repeats = drops_repeats(index.parameters().tokenize.scan.granularity, nested);
    let spans: Vec<Span> = (0..query.scan.blocks.len() as u32).map(|row| query.scanned.span(row)).collect();
    let query_parents = parents(&spans);
    let fragments = fragments::find(index, query)?;
    let mut rows = query.rows.clone();
    if !fragments.is_empty() {
        // Any function that a fragment reaches into may be the pair that it repeats.
        rows = query.scanned.contents(&index.rank, |_| 0).ids().to_vec();
    }
    if drops_repeats {
        rows = rows.into_iter().flat_map(|row| outwards(&query_parents, row)).collect();
        rows.sort_unstable();
        rows.dedup();
    }

    // Only these blocks' words are looked up. In each pair, `a` is a row of the query and `b` a place in `found`.
    let blocks = rows.iter().map(|&row| query.scan.blocks[row as usize]).collect();
    let probes =
        ScannedText::new(&query.text, &Scan { blocks, ..query.scan.clone() }, &query.language, Granularity::Function);
    let (mut found, mut pairs) = index.probe(&probes, query.real_path.as_deref())?;
    pairs.iter_mut().for_each(|pair| pair.a = rows[pair.a as usize]);
    let first_own = found.len() as u32;
    let is_apart = |pair: &VerifiedPair| !spans[pair.a as usize].overlaps(&spans[pair.b as usize]);
    let own_pairs = within_file(index, query, &rows)?.into_iter().filter(is_apart);
    pairs.extend(own_pairs.map(|pair| VerifiedPair { b: first_own + pair.b, ..pair }));
    let own = |(span, parent): (Span, &Option<u32>)| MatchedBlock {
        place: query.place(span, false),
        parent: parent.map(|parent| first_own + parent),
    };
    found.extend(spans.into_iter().zip(&query_parents).map(own));

    if drops_repeats {
        let found_parents: Vec<_> = found.iter().map(|found| found.parent).collect();
        let all: HashSet<(u32, u32)> = pairs.iter().map(|pair| (pair.a, pair.b)).collect();
        pairs.retain(|pair| {
            let (a, b) = (outwards(&query_parents, pair.a), outwards(&found_parents, pair.b));
            !repeats_an_outer_pair(a, b, |a, b| all.contains(&(a, b)))
        });
    }
    let fragments = fragments::without_repeats(fragments, &pairs, &found, first_own, index.rank.min_tokens);
    let mut matches: BTreeMap<u32, Vec<SearchMatch>> = query.rows.iter().map(|&row| (row, Vec::new())).collect();
    for VerifiedPair { a, b, shared, lengths, score } in pairs {
        if let Some(matches) = matches.get_mut(&a) {
            let [query, found] = [first_own + a, b].map(|block| found[block as usize].place.clone());
            matches.push(SearchMatch { query, found, score, similarity: index.rule.similarity(shared, lengths) });
        }
    }
    matches.values_mut().for_each(|matches| matches.sort_by(best_first));
    let mut matches: Vec<SearchMatch> = matches.into_values().flatten().chain(fragments).collect();
    // The index of `check` holds small code too, which nothing sifts here. It is shown only for a function that was asked about.
    if let Some(sure) = index.parameters().sure() {
        let is_large = |place: &Place| place.span.has_a_sure_size(&sure);
        let was_asked_about = |place: &Place| !place.is_fragment && query.lines.is_some();
        matches.retain(|one| was_asked_about(&one.query) || (is_large(&one.query) && is_large(&one.found)));
    }
    Ok(matches)
}

/// A warning for each file of these matches that is no longer as it was indexed.
pub fn outdated_files(index: &OpenIndex, matches: &[SearchMatch]) -> Vec<String> {
    let mut files: Vec<(&Path, &Place)> = Vec::new();
    for SearchMatch { found, .. } in matches {
        if let Source::At(location) = &found.source {
            files.push((location, found));
        }
    }
    files.sort_by_key(|&(location, _)| location);
    files.dedup_by_key(|&mut (location, _)| location);
    let parameters = &index.parameters().tokenize;
    let warning = |&(location, place): &(&Path, &Place)| {
        let is_same = |bytes: &Vec<u8>| xxh3_64(bytes) == place.file.hash;
        let fate = match is_there(location) {
            false => "been deleted or moved",
            // Unpacking an archive would cost far more than the search.
            true if !location.is_file() || parameters.fetch(&[location.to_owned()])[0].as_ref().is_ok_and(is_same) => {
                return None;
            }
            true => "changed",
        };
        Some(format!(
            "{} has {fate} since it was indexed; run again to bring the index up to date",
            place.file.path.display()
        ))
    };
    files.par_iter().filter_map(warning).collect()
}

fn best_first(a: &SearchMatch, b: &SearchMatch) -> std::cmp::Ordering {
    fn rest(SearchMatch { query, found, .. }: &SearchMatch) -> impl Ord {
        let Place { file, span, .. } = found;
        (query.span.clone_type(span), file.path.as_os_str(), span.start_line, std::cmp::Reverse(span.tokens.len()))
    }
    b.similarity.total_cmp(&a.similarity).then_with(|| rest(a).cmp(&rest(b)))
}

/// A block, and then those that contain it.
fn outwards(parents: &[Option<u32>], block: u32) -> impl Iterator<Item = u32> + Clone {
    std::iter::successors(Some(block), |&block| parents[block as usize])
}

/// The pairs of these rows, which ascend, with any row of the same text.
fn within_file(index: &OpenIndex, query: &Query, rows: &[u32]) -> Result<Vec<VerifiedPair>> {
    // The index's order gives all the words that it lacks one rank, and here they must differ.
    let contents = query.scanned.contents(&index.rank, ranks_by_first_sight());
    let (rule, keying) = (&index.rule, Keying::unordered(index.rule.mode.hash_keys()));
    let probe = Segment::build(contents.iter().filter(|(row, _)| rows.binary_search(row).is_ok()), rule, &keying);
    let candidates = candidates(&probe, &Segment::build(contents.iter(), rule, &keying), rule);
    index.verify(candidates, [&ContentsById::new(contents, rule); 2])
}
