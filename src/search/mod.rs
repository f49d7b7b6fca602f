//! `search`: the clones of one function, one file or one snippet in a stored index.
//!
//! A [`Query`] is the scanned text and the blocks that were asked about, and [`find`] gives their matches. The query's
//! own file is compared as it is now, not as it was indexed, so a block is never reported as a clone of its former self.

mod blocks;
mod query;
mod snippet;
mod stored;

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;
use foldhash::{HashMap, HashSet};
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

pub use self::blocks::{Scanned, Span, parents, real_path};
pub use self::query::{Query, Target};
pub use self::stored::Index;
use self::stored::{Found, Link};
use crate::corpus::is_there;
use crate::error::fault;
use crate::language::{Granularity, Scan};
use crate::report::{Match, Place, Source};
use crate::similarity::{Contents, Keying, Segment, Verifier, join};
use crate::source::fetch;

/// The matches of each block that was asked about, in source order, and each block's best first.
/// Without `nested`, block granularity leaves out a pair that only repeats a pair of enclosing blocks.
pub fn find(index: &Index, query: &Query, nested: bool) -> Result<Vec<Match>> {
    let drops_repeats = !nested && index.parameters().tokenize.scan.granularity == Granularity::Block;
    let spans: Vec<Span> = (0..query.scan.blocks.len() as u32).map(|row| query.scanned.span(row)).collect();
    let query_parents = parents(&spans);
    let mut rows = query.rows.clone();
    if drops_repeats {
        rows = rows.into_iter().flat_map(|row| around(&query_parents, row)).collect();
        rows.sort_unstable();
        rows.dedup();
    }

    // Only these blocks' words are looked up.
    let blocks = rows.iter().map(|&row| query.scan.blocks[row as usize]).collect();
    let probes = Scanned::new(&query.text, &Scan { blocks, ..query.scan.clone() });
    let (mut found, mut links) = index.probe(&probes, query.real_path.as_deref())?;
    links.iter_mut().for_each(|link| link.query = rows[link.query as usize]);
    let first_own = found.len() as u32;
    let is_apart = |link: &Link| !spans[link.query as usize].overlaps(&spans[link.found as usize]);
    let own_links = within_file(index, query, &rows)?.into_iter().filter(is_apart);
    links.extend(own_links.map(|link| Link { found: first_own + link.found, ..link }));
    let own = |(span, parent): (&Span, &Option<u32>)| Found {
        place: place_in(query, span),
        span: span.clone(),
        parent: parent.map(|parent| first_own + parent),
    };
    found.extend(spans.iter().zip(&query_parents).map(own));

    if drops_repeats {
        let found_parents: Vec<_> = found.iter().map(|found| found.parent).collect();
        let pairs: HashSet<(u32, u32)> = links.iter().map(|link| (link.query, link.found)).collect();
        links.retain(|link| {
            let outer = |a| around(&found_parents, link.found).map(move |b| (a, b));
            !around(&query_parents, link.query).flat_map(outer).skip(1).any(|pair| pairs.contains(&pair))
        });
    }
    let mut matches: BTreeMap<u32, Vec<Match>> = query.rows.iter().map(|&row| (row, Vec::new())).collect();
    for Link { query: row, found: number, shared, similarity } in links {
        let (Found { place, span, .. }, own) = (&found[number as usize], &found[(first_own + row) as usize]);
        if let Some(matches) = matches.get_mut(&row) {
            let clone_type = own.span.clone_type(span);
            matches.push(Match { query: own.place.clone(), found: place.clone(), shared, similarity, clone_type });
        }
    }
    matches.values_mut().for_each(|matches| matches.sort_by(best_first));
    Ok(matches.into_values().flatten().collect())
}

/// A warning for each file of these matches that is no longer as it was indexed.
pub fn outdated_files(index: &Index, matches: &[Match]) -> Vec<String> {
    let mut files: Vec<(&Path, &Place)> = Vec::new();
    for Match { found, .. } in matches {
        if let Source::At(location) = &found.source {
            files.push((location, found));
        }
    }
    files.sort_by_key(|&(location, _)| location);
    files.dedup_by_key(|&mut (location, _)| location);
    let limits = &index.parameters().tokenize.limits;
    let warning = |&(location, place): &(&Path, &Place)| {
        let is_same = |bytes: &Vec<u8>| xxh3_64(bytes) == place.file_hash;
        let fate = match is_there(location) {
            false => "been deleted or moved",
            // Unpacking an archive would cost far more than the search.
            true if !location.is_file() || fetch(&[location.to_owned()], limits)[0].as_ref().is_ok_and(is_same) => {
                return None;
            }
            true => "changed",
        };
        Some(format!(
            "{} has {fate} since it was indexed; run again to bring the index up to date",
            place.path.display()
        ))
    };
    files.par_iter().filter_map(warning).collect()
}

fn best_first(a: &Match, b: &Match) -> std::cmp::Ordering {
    fn rest(one: &Match) -> impl Ord {
        (one.clone_type, one.found.path.as_os_str(), one.found.start_line, std::cmp::Reverse(one.found.tokens))
    }
    b.similarity.total_cmp(&a.similarity).then_with(|| rest(a).cmp(&rest(b)))
}

/// A block, and then those that contain it.
fn around(parents: &[Option<u32>], block: u32) -> impl Iterator<Item = u32> {
    std::iter::successors(Some(block), |&block| parents[block as usize])
}

/// The pairs of these rows, which ascend, with any row of the same text.
fn within_file(index: &Index, query: &Query, rows: &[u32]) -> Result<Vec<Link>> {
    // The index's order gives all the words that it lacks one rank, and here they must differ.
    let mut ranks = HashMap::default();
    let contents = query.scanned.contents(&index.rank, |word| {
        let next = ranks.len() as u32 + 1;
        *ranks.entry(word).or_insert(next)
    });
    let keying = Keying::unordered(index.rule.mode);
    let probe =
        Segment::build(contents.iter().filter(|(row, _)| rows.binary_search(row).is_ok()), &index.rule, &keying);
    let candidates = candidates(&probe, &Segment::build(contents.iter(), &index.rule, &keying), index)?;
    verify(&candidates, &contents, &contents, index)
}

fn candidates(probe: &Segment, target: &Segment, index: &Index) -> Result<Vec<(u32, u32)>> {
    let mut pairs = Vec::new();
    join(probe, Some(target), &index.rule, &mut Default::default(), |a, b| {
        pairs.push((a, b));
        anyhow::Ok(())
    })?;
    Ok(pairs)
}

/// The candidates that are clones. Each side's ids must be in its contents.
fn verify(candidates: &[(u32, u32)], queries: &Contents, targets: &Contents, index: &Index) -> Result<Vec<Link>> {
    let (query_rows, target_rows) = (queries.rows_by_id(), targets.rows_by_id());
    let mut verifier = Verifier::new(index.rule);
    let link = |&(query, found): &(u32, u32)| {
        let (a, b) = (queries.get(query_rows[&query] as usize), targets.get(target_rows[&found] as usize));
        let (length_a, length_b) = (a.len() as u32, b.len() as u32);
        let shared = verifier
            .shared(a, b)
            .map_err(|cause| fault!(Limit, "cannot compare blocks of {length_a} and {length_b} tokens: {cause}"));
        let link =
            |shared| Link { query, found, shared, similarity: index.rule.similarity(shared, length_a, length_b) };
        shared.map(|shared| shared.map(link)).transpose()
    };
    candidates.iter().filter_map(link).collect()
}

fn place_in(query: &Query, span: &Span) -> Place {
    Place {
        path: query.path.clone(),
        source: Source::Text(query.text_as_given.clone()),
        file_hash: 0,
        project: query.path.display().to_string(),
        language: query.language.clone(),
        name: span.name.to_string(),
        start_line: span.start_line,
        end_line: span.end_line,
        tokens: span.tokens.len() as u32,
        exact_hash: span.exact_hash,
    }
}
