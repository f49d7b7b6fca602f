//! Dividing work of known cost. Every shard computes the same division, so none needs to ask another.

use std::ops::Range;

use crate::dataset::Shard;

/// The `index`-th of `count` consecutive ranges of about equal cost. An item goes where its middle falls.
fn stretch(costs: &[u64], index: u64, count: u64) -> Range<usize> {
    let total: u128 = costs.iter().map(|&cost| u128::from(cost) + 1).sum();
    let mut before = 0;
    let places = costs.iter().map(|&cost| {
        let cost = u128::from(cost) + 1;
        before += cost;
        ((2 * before - cost) * u128::from(count) / (2 * total)) as u64
    });
    places.fold(0..0, |range, place| range.start + usize::from(place < index)..range.end + usize::from(place <= index))
}

/// A shard's consecutive share of the items.
pub fn share(costs: &[u64], shard: Shard) -> Range<usize> {
    stretch(costs, shard.index.into(), shard.count.into())
}

/// Cuts `range` into at most `count` consecutive, non-empty pieces of about equal cost.
pub fn pieces(costs: &[u64], range: Range<usize>, count: u64) -> Vec<Range<usize>> {
    let count = count.max(1);
    let pieces = (0..count).map(|index| stretch(&costs[range.clone()], index, count));
    pieces.filter(|piece| !piece.is_empty()).map(|piece| range.start + piece.start..range.start + piece.end).collect()
}

/// Cuts a shard's share into the stripes that its contents are stored in: enough to keep some threads busy, and none too
/// large for a small memory. `weights` are the tokens of each part.
pub fn stripes(weights: &[u64], shard: Shard) -> Vec<Range<usize>> {
    let own = share(weights, shard);
    let tokens: u64 = weights[own.clone()].iter().sum();
    let for_threads = (tokens >> 20).min(16u64.div_ceil(shard.count.into()));
    pieces(
        weights,
        own,
        tokens.div_ceil(8 << 20).max(for_threads).next_multiple_of(if tokens >> 21 > 0 { 2 } else { 1 }),
    )
}

/// A shard's items, dearest first, when each item in that order goes to the shard that has least so far.
pub fn deal(costs: &[u64], shard: Shard) -> Vec<usize> {
    use std::cmp::Reverse;
    let mut order: Vec<usize> = (0..costs.len()).collect();
    order.sort_by_key(|&item| Reverse(costs[item]));
    let mut loads: std::collections::BinaryHeap<_> = (0..shard.count).map(|index| Reverse((0, index))).collect();
    order.retain(|&item| {
        loads.peek_mut().is_some_and(|mut lightest| {
            lightest.0.0 += costs[item] + 1;
            lightest.0.1 == shard.index
        })
    });
    order
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shards_take_every_item_once_and_about_equally() {
        let mut random = fastrand::Rng::with_seed(5);
        for items in [0, 1, 3, 500] {
            let costs: Vec<u64> = (0..items).map(|_| random.u64(..100)).collect();
            for count in [1, 2, 7, 64] {
                let shards = || (0..count).map(|index| Shard { index, count });
                let consecutive: Vec<Vec<usize>> = shards().map(|shard| share(&costs, shard).collect()).collect();
                for division in [consecutive, shards().map(|shard| deal(&costs, shard)).collect()] {
                    let mean = costs.iter().sum::<u64>() / u64::from(count);
                    assert!(division.iter().all(|own| own.iter().map(|&item| costs[item]).sum::<u64>() <= mean + 200));
                    let mut all = division.concat();
                    all.sort_unstable();
                    assert_eq!(all, (0..items).collect::<Vec<_>>());
                }
            }
        }
    }
}
