//! Drawing a uniform sample of pairs.
//!
//! Pairs are drawn by their place in the order of a report, so shards and threads make no difference. Bundles tell how
//! many pairs start at each block, and only the blocks that were drawn have their pairs listed.

use std::collections::BTreeSet;

use anyhow::Result;
use foldhash::HashMap;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::{Pair, View};

impl View<'_> {
    /// A uniform sample of the pairs, with their code. It depends on the pairs and the seed alone.
    pub fn sample(self, size: u64, seed: u64) -> Result<Self> {
        let (pairs, total) = draw(&self, size, seed)?;
        Ok(Self { listed: Some(pairs), shows_code: true, drawn_from: Some((total, seed)), ..self })
    }
}

/// Up to `size` distinct pairs in the order of a report, and the number that they were drawn from.
fn draw(view: &View<'_>, size: u64, seed: u64) -> Result<(Vec<Pair>, u64)> {
    // First the pairs that start at each block, then the place of its first.
    let mut starts = vec![0; view.clones.blocks.len()];
    let mut sorted = Vec::new();
    view.for_each_bundle(|bundle| {
        for (blocks, partners) in bundle.both_ways() {
            partners.clone_into(&mut sorted);
            sorted.sort_unstable();
            for &block in blocks {
                starts[block as usize] += (sorted.len() - sorted.partition_point(|&other| other < block)) as u64;
            }
        }
    })?;
    let total = starts.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));

    let locate = |place: u64| {
        let block = starts.partition_point(|&start| start <= place) - 1;
        (block as u32, (place - starts[block]) as usize)
    };
    let drawn: Vec<(u32, usize)> = places(size.min(total), total, seed).into_iter().map(locate).collect();
    let mut pairs: HashMap<u32, Vec<Pair>> = drawn.iter().map(|&(block, _)| (block, Vec::new())).collect();
    view.for_each_bundle(|bundle| {
        for (blocks, partners) in bundle.both_ways() {
            for &a in blocks {
                if let Some(pairs) = pairs.get_mut(&a) {
                    pairs.extend(partners.iter().filter(|&&b| b > a).map(|&b| bundle.pair(a, b)));
                }
            }
        }
    })?;
    pairs.values_mut().for_each(|pairs| pairs.sort_unstable_by_key(|pair| pair.b));
    let mut drawn: Vec<Pair> = drawn.into_iter().map(|(block, nth)| pairs[&block][nth]).collect();
    view.clones.complete_scores(drawn.iter_mut());
    Ok((drawn, total))
}

/// Floyd's algorithm, with a hash for its random numbers so that a seed means the same in every release.
fn places(size: u64, total: u64, seed: u64) -> BTreeSet<u64> {
    let mut places = BTreeSet::new();
    for last in total - size..total {
        let random = u128::from(xxh3_64_with_seed([seed, last].map(u64::to_le_bytes).as_flattened(), 0));
        if !places.insert(((random * u128::from(last + 1)) >> 64) as u64) {
            places.insert(last);
        }
    }
    places
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_place_is_as_likely_as_any_other() {
        let mut draws = [0u32; 20];
        for seed in 0..10_000 {
            let places = places(5, 20, seed);
            assert_eq!(places.len(), 5);
            places.into_iter().for_each(|place| draws[place as usize] += 1);
        }
        // The standard deviation is 43.
        assert!(draws.iter().all(|draws| draws.abs_diff(2500) < 175), "{draws:?}");
    }
}
