//! The global order of words, summed from the counts that each tokens part holds.
//!
//! Words fall into tiers by how many blocks hold them, and a rank is a tier's first rank plus a place in it. Hashes are
//! divided into buckets that fit the processor's cache, and buckets into as many passes as the memory requires. Places
//! follow the order of buckets and then of parts, so every number of shards and of passes gives the same ranks.
//!
//! One shard does the sum for all, and leaves each of the others the places of its own words.

use std::ops::Range;

use anyhow::Result;

use crate::corpus::{UNKNOWN_RANK, Word};
use crate::dataset::tables::{Order, Places, Tiers, Words};
use crate::dataset::{Output, Part, PartReader, Shard, Table};
use crate::error::fail;
use crate::similarity::MAX_RANK;
use crate::stages::{Execution, balance};

const TIERS: usize = 256;
/// What a pass holds for each row of a words table, in bytes.
const MEMORY_PER_ROW: u64 = 41;

/// Counts below 16 have a tier each, and larger ones eight to a doubling.
fn tier_of(blocks: u32) -> u8 {
    let shift = blocks.max(8).ilog2() - 3;
    (shift * 8 + (blocks >> shift)) as u8
}

/// The ranks of the words of one shard's parts.
pub struct Vocabulary {
    first_part: usize,
    /// For each own part, in the order of its words table.
    places: Vec<Placed>,
    /// By tier.
    first_ranks: Vec<u32>,
    pub words: u64,
}

/// The ranks of one part's words.
pub struct PartRanks {
    words: Words,
    ranks: Vec<u32>,
    /// For each value of a hash's top bits, the first row at or after it.
    directory: Vec<u32>,
    shift: u32,
}

impl PartRanks {
    pub fn get(&self, word: Word) -> u32 {
        let first = self.directory[(word.high >> self.shift) as usize] as usize;
        let is_word = |&row: &usize| self.words.hash_high[row] == word.high && self.words.hash_low[row] == word.low;
        (first..self.ranks.len()).find(is_word).map_or(UNKNOWN_RANK, |row| self.ranks[row])
    }
}

/// For each of the `count` values of `hash >> shift` from `first` on, the first row at or after it; then the end.
fn directory(hashes: &[u64], shift: u32, first: usize, count: usize) -> Vec<u32> {
    let mut starts = vec![0; count + 1];
    hashes.iter().for_each(|hash| starts[(hash >> shift) as usize - first + 1] += 1);
    (1..=count).for_each(|index| starts[index] += starts[index - 1]);
    starts
}

impl Vocabulary {
    fn new(first_part: usize, places: Vec<Placed>, tiers: &Tiers, words: u64) -> Self {
        Self { first_part, places, first_ranks: tiers.first_rank.clone(), words }
    }

    /// `words` is the part's words table.
    pub fn ranks_of(&self, part: usize, words: Words) -> PartRanks {
        let (tiers, places) = &self.places[part - self.first_part];
        let ranks = tiers.iter().zip(places).map(|(&tier, place)| self.first_ranks[tier as usize] + place).collect();
        let bits = words.rows().max(1).ilog2() + 2;
        let shift = 64 - bits;
        PartRanks { directory: directory(&words.hash_high, shift, 0, 1 << bits), words, ranks, shift }
    }
}

/// The rows of one part's words table that a pass covers, and where each bucket starts among them.
struct Loaded {
    words: Words,
    starts: Vec<u32>,
}

impl Loaded {
    fn rows_of(&self, bucket: usize) -> Range<usize> {
        self.starts[bucket] as usize..self.starts[bucket + 1] as usize
    }
}

/// One bucket, summed. Places count from the start of the bucket.
struct Bucket {
    tier_sizes: [u32; TIERS],
    /// The tier and the place of each row of every part.
    rows: Vec<(u8, u32)>,
    order: Order,
}

/// The tier and the place of some consecutive rows of a words table.
type Placed = (Vec<u8>, Vec<u32>);

/// Ranks the words of this shard's parts. The first shard is given the parts of the order to commit.
pub fn build(
    tables: &[PartReader<'_>],
    weights: &[u64],
    output: &Output,
    execution: &Execution,
) -> Result<(Vocabulary, Vec<Part>)> {
    let Shard { index, count } = execution.shard;
    let own = balance::share(weights, execution.shard);
    let mut places = vec![Placed::default(); own.len()];
    if count == 1 {
        let parts = sum(tables, output, execution, |pass| {
            for ((tiers, places), (more_tiers, more_places)) in places.iter_mut().zip(pass) {
                tiers.extend(more_tiers);
                places.extend(more_places);
            }
            Ok(())
        })?;
        return Ok((Vocabulary::new(0, places, &output.reader(&parts[1]).read()?, parts[0].rows), parts));
    }

    let mut parts = output.written_once(|| {
        let mut writer = output.writer(0)?;
        let mut parts = sum(tables, output, execution, |mut pass| {
            for index in 0..count {
                let mut rows = Places::default();
                for part in balance::share(weights, Shard { index, count }) {
                    let (tiers, places) = std::mem::take(&mut pass[part]);
                    rows.tier.extend(tiers);
                    rows.place.extend(places);
                    rows.part.resize(rows.tier.len(), part as u32);
                }
                writer.write(index.into(), rows)?;
            }
            Ok(())
        })?;
        parts.push(writer.finish()?);
        Ok(parts)
    })?;
    let mut read = || {
        let reader = output.reader(&parts[2]);
        for group in (0..reader.part.groups.len()).filter(|&group| reader.part.groups[group].key == u64::from(index)) {
            let (rows, mut start): (Places, _) = (reader.read_group(group)?, 0);
            for same in rows.part.chunk_by(u32::eq) {
                let (tiers, places) = &mut places[same[0] as usize - own.start];
                tiers.extend_from_slice(&rows.tier[start..][..same.len()]);
                places.extend_from_slice(&rows.place[start..][..same.len()]);
                start += same.len();
            }
        }
        if execution.shard.is_first() {
            output.reader(&parts[0]).check(false)?;
        }
        output.reader(&parts[1]).read()
    };
    let tiers: Tiers = read().inspect_err(|_| output.discard(&parts[2..]))?;
    let vocabulary = Vocabulary::new(own.start, places, &tiers, parts[0].rows);
    parts.truncate(if execution.shard.is_first() { 2 } else { 0 });
    Ok((vocabulary, parts))
}

/// Writes the order and the tiers. `deliver` is given each pass's rows of each part.
fn sum(
    tables: &[PartReader<'_>],
    output: &Output,
    execution: &Execution,
    mut deliver: impl FnMut(Vec<Placed>) -> Result<()>,
) -> Result<Vec<Part>> {
    let rows: u64 = tables.iter().map(|table| table.part.rows).sum();
    let bucket_bits = (rows >> 13).clamp(2, 1 << 12).ilog2();
    let bucket_costs = vec![1; 1 << bucket_bits];
    let passes = (rows * MEMORY_PER_ROW).div_ceil(execution.shared_memory().max(1)).min(64);

    let mut order = output.writer(0)?;
    let mut tier_sizes = [0u32; TIERS];
    let mut words = 0;
    for pass in balance::pieces(&bucket_costs, 0..bucket_costs.len(), passes) {
        let loaded = execution.map(tables, 0, |table| load(table, &pass, 64 - bucket_bits))?;
        let buckets = execution.map(0..pass.len(), 0, |offset| Ok(merge(&loaded, offset)))?;
        words += buckets.iter().flat_map(|bucket| bucket.tier_sizes).map(u64::from).sum::<u64>();
        if words >= MAX_RANK.into() {
            fail!(
                Limit,
                "the corpus has over {MAX_RANK} distinct words; divide it, and compare the pieces with --against"
            );
        }
        let with_room = |part: &Loaded| (Vec::with_capacity(part.words.rows()), Vec::with_capacity(part.words.rows()));
        let mut placed: Vec<Placed> = loaded.iter().map(with_room).collect();
        for (offset, mut bucket) in buckets.into_iter().enumerate() {
            let mut rows = bucket.rows.as_slice();
            for (part, (tiers, places)) in loaded.iter().zip(&mut placed) {
                let in_part;
                (in_part, rows) = rows.split_at(part.rows_of(offset).len());
                tiers.extend(in_part.iter().map(|&(tier, _)| tier));
                places.extend(in_part.iter().map(|&(tier, place)| tier_sizes[tier as usize] + place));
            }
            let Order { place, tier, .. } = &mut bucket.order;
            place.iter_mut().zip(tier).for_each(|(place, tier)| *place += tier_sizes[*tier as usize]);
            order.write(((pass.start + offset) as u64) << (32 - bucket_bits), bucket.order)?;
            tier_sizes.iter_mut().zip(bucket.tier_sizes).for_each(|(size, more)| *size += more);
        }
        drop(loaded);
        deliver(placed)?;
    }

    let mut first_rank = vec![UNKNOWN_RANK + 1];
    (1..TIERS).for_each(|tier| first_rank.push(first_rank[tier - 1] + tier_sizes[tier - 1]));
    Ok(vec![order.finish()?, output.write(0, Tiers { tier: (0..=u8::MAX).collect(), first_rank })?])
}

fn load(table: &PartReader<'_>, buckets: &Range<usize>, shift: u32) -> Result<Loaded> {
    let mut words: Words = table.read()?;
    let before = |bucket: usize| words.hash_high.partition_point(|hash| ((hash >> shift) as usize) < bucket);
    let rows = before(buckets.start)..before(buckets.end);
    if rows.len() < words.rows() {
        words = Words {
            hash_high: words.hash_high[rows.clone()].to_vec(),
            hash_low: words.hash_low[rows.clone()].to_vec(),
            blocks: words.blocks[rows].to_vec(),
        };
    }
    Ok(Loaded { starts: directory(&words.hash_high, shift, buckets.start, buckets.len()), words })
}

/// Sums one bucket's counts over all parts.
fn merge(loaded: &[Loaded], bucket: usize) -> Bucket {
    let mut words = Words::default();
    words.reserve(loaded.iter().map(|part| part.rows_of(bucket).len()).sum());
    // Copying first lets the cache misses of many short stretches overlap.
    for part in loaded {
        words.hash_high.extend_from_slice(&part.words.hash_high[part.rows_of(bucket)]);
        words.hash_low.extend_from_slice(&part.words.hash_low[part.rows_of(bucket)]);
        words.blocks.extend_from_slice(&part.words.blocks[part.rows_of(bucket)]);
    }
    let new_rows = sum_equal_words(&mut words);

    let tier: Vec<u8> = words.blocks.into_iter().map(tier_of).collect();
    let mut tier_sizes = [0; TIERS];
    let next_place = |&tier: &u8| {
        tier_sizes[tier as usize] += 1;
        tier_sizes[tier as usize] - 1
    };
    let place: Vec<u32> = tier.iter().map(next_place).collect();
    let rows = new_rows.iter().map(|&row| (tier[row as usize], place[row as usize])).collect();
    let order = Order { hash_high: words.hash_high, hash_low: words.hash_low, place, tier };
    Bucket { tier_sizes, rows, order }
}

/// Leaves the first row of each word, with the sum of its counts, and gives the row that each old one went into.
fn sum_equal_words(words: &mut Words) -> Vec<u32> {
    let rows = words.rows();
    let (hash_high, hash_low) = (&mut words.hash_high[..rows], &mut words.hash_low[..rows]);
    let blocks = &mut words.blocks[..rows];
    let mut table = vec![u32::MAX; (rows * 4).next_power_of_two()];
    let mask = table.len() - 1;
    let mut distinct = 0;
    let place_row = |row: usize| {
        let (high, low, count) = (hash_high[row], hash_low[row], blocks[row]);
        // The word goes where it would if it were new, and an empty slot points there. So whether it is new, which
        // cannot be predicted, takes no branch.
        (hash_high[distinct], hash_low[distinct], blocks[distinct]) = (high, low, 0);
        let mut slot = high as usize & mask;
        let found = loop {
            let found = (table[slot] as usize).min(distinct);
            if (hash_high[found], hash_low[found]) == (high, low) {
                break found;
            }
            slot = (slot + 1) & mask;
        };
        table[slot] = found as u32;
        blocks[found] = blocks[found].saturating_add(count);
        distinct += usize::from(found == distinct);
        found as u32
    };
    let new_rows = (0..rows).map(place_row).collect();
    words.hash_high.truncate(distinct);
    words.hash_low.truncate(distinct);
    words.blocks.truncate(distinct);
    new_rows
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tiers_rise_with_frequency() {
        assert_eq!([1, 2, 15, 16, 18, 32].map(tier_of), [1, 2, 15, 16, 17, 24]);
        let counts = (0..100_000).chain((17..32).map(|bits| 1 << bits)).chain([u32::MAX]);
        assert!(counts.map(tier_of).is_sorted());
    }

    #[test]
    fn equal_words_are_summed_into_their_first_row() {
        // All but the 2 want one slot, and two of them differ in their low bits alone.
        let mut words = Words {
            hash_high: vec![1, 1 << 40 | 1, 1, 2, 1, 1 << 40 | 1],
            hash_low: vec![7, 7, 8, 7, 7, 7],
            blocks: vec![1, u32::MAX, 3, 4, 5, 6],
        };
        assert_eq!(sum_equal_words(&mut words), [0, 1, 2, 3, 0, 1]);
        assert_eq!((words.hash_high, words.hash_low), (vec![1, 1 << 40 | 1, 1, 2], vec![7, 7, 8, 7]));
        assert_eq!(words.blocks, [6, u32::MAX, 3, 4]);
    }
}
