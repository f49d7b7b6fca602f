//! Reading the global order of a ranks dataset, to give other code the same ranks and keys.

use anyhow::Result;
use foldhash::HashMap;

use super::Word;
use crate::dataset::tables::{Order, Tiers, Trigrams};
use crate::dataset::{Dataset, PartReader};
use crate::similarity::{KeyCounts, Keying};

/// The rank of every word that the ranked corpus lacks. It comes first and matches nothing there, which is exact for
/// any comparison with that corpus.
pub const UNKNOWN_RANK: u32 = 0;

/// The ranks of these words, reading only the row groups that can hold them.
pub fn look_up_ranks(ranks: &Dataset, words: impl Iterator<Item = Word>) -> Result<HashMap<Word, u32>> {
    let mut found: HashMap<Word, u32> = words.map(|word| (word, UNKNOWN_RANK)).collect();
    let tiers: Tiers = ranks.read()?;
    let readers = ranks.parts::<Order>();
    let groups: Vec<_> =
        readers.iter().flat_map(|reader| (0..reader.part.groups.len()).map(move |group| (reader, group))).collect();
    let mut is_needed = vec![false; groups.len()];
    for word in found.keys() {
        let after = groups.partition_point(|(reader, group)| reader.part.groups[*group].key <= word.high >> 32);
        after.checked_sub(1).into_iter().for_each(|group| is_needed[group] = true);
    }
    for ((reader, group), _) in groups.into_iter().zip(is_needed).filter(|(_, is_needed)| *is_needed) {
        for_each_rank(reader, group, &tiers, |word, rank| {
            found.get_mut(&word).into_iter().for_each(|found| *found = rank)
        })?;
    }
    Ok(found)
}

/// The rank of every word.
pub fn all_ranks(ranks: &Dataset) -> Result<HashMap<Word, u32>> {
    let (tiers, mut found) = (ranks.read()?, HashMap::default());
    for reader in ranks.parts::<Order>() {
        found.reserve(reader.part.rows as usize);
        for group in 0..reader.part.groups.len() {
            for_each_rank(&reader, group, &tiers, |word, rank| _ = found.insert(word, rank))?;
        }
    }
    Ok(found)
}

fn for_each_rank(reader: &PartReader<'_>, group: usize, tiers: &Tiers, mut visit: impl FnMut(Word, u32)) -> Result<()> {
    let order: Order = reader.read_group(group)?;
    for (row, (&high, &low)) in order.hash_high.iter().zip(&order.hash_low).enumerate() {
        let first = tiers.first_rank.get(order.tier[row] as usize);
        visit(Word { high, low }, first.ok_or_else(|| reader.damaged("it names an unknown tier"))? + order.place[row]);
    }
    Ok(())
}

/// How the contents of a ranks dataset give their keys.
pub fn keying(ranks: &Dataset) -> Result<Keying> {
    let shards = ranks.parts::<Trigrams>();
    let mut total = KeyCounts(vec![0; shards.first().map_or(1, |shard| shard.part.rows as usize)]);
    for shard in shards {
        total.add(&shard.read::<Trigrams>()?.count);
    }
    Ok(Keying::new(ranks.rank_parameters()?.mode.hash_keys(), &total))
}
