//! A [`Keying`] turns a content into the keys that are indexed for it, rarest first.
//!
//! Keys that are hashes have no ranks, so they are counted in a small table and ordered by that. A collision can add a
//! candidate, and never loses one.

/// Replaces the vector with a content's keys, each a [`hash`], in any order.
pub type HashKeys = fn(&[u32], &mut Vec<u32>);

const HASH_BITS: u32 = 27;

pub fn hash(symbols: &[u32]) -> u32 {
    let mix = |state: u64, symbol: u32| (state.rotate_left(29) ^ u64::from(symbol)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mix(symbols.iter().copied().fold(1, mix), 0) >> (64 - HASH_BITS)) as u32
}

/// How often the keys that fall in each slot occur. Counts of separate blocks add up.
#[derive(Clone, Debug)]
pub struct KeyCounts(pub Vec<u32>);

impl KeyCounts {
    /// Enough slots to tell common keys from rare ones in a corpus of `tokens`.
    pub fn for_corpus(tokens: u64) -> Self {
        Self(vec![0; (tokens / 16).next_power_of_two().clamp(1 << 8, 1 << 22) as usize])
    }

    pub fn count(&mut self, keys: &[u32]) {
        let mask = self.0.len() - 1;
        for &key in keys {
            let count = &mut self.0[key as usize & mask];
            *count = count.saturating_add(1);
        }
    }

    pub fn add(&mut self, other: &[u32]) {
        for (count, &more) in self.0.iter_mut().zip(other) {
            *count = count.saturating_add(more);
        }
    }
}

#[derive(Clone, Debug)]
pub struct Keying {
    hash_keys: Option<HashKeys>,
    /// By slot of the counts: a tier of frequency, which becomes a key's top bits.
    tiers: Vec<u8>,
}

impl Keying {
    pub fn new(hash_keys: Option<HashKeys>, counts: &KeyCounts) -> Self {
        // Three tiers for each factor of four.
        let tier = |&count: &u32| ((u128::from(count) + 1).pow(3).ilog2() / 2).min(31) as u8;
        Self { hash_keys, tiers: counts.0.iter().map(tier).collect() }
    }

    /// For contents that have no stored counts. It is as exact as any, and filters less.
    pub fn unordered(hash_keys: Option<HashKeys>) -> Self {
        Self::new(hash_keys, &KeyCounts(vec![0]))
    }

    /// The sorted keys of a content, which are either the content itself or in `buffer`.
    pub(super) fn keys<'a>(&self, content: &'a [u32], buffer: &'a mut Vec<u32>) -> &'a [u32] {
        let Some(hash_keys) = self.hash_keys else { return content };
        hash_keys(content, buffer);
        let mask = self.tiers.len() - 1;
        buffer.iter_mut().for_each(|key| *key |= u32::from(self.tiers[*key as usize & mask]) << HASH_BITS);
        if buffer.is_empty() {
            // Equal contents are clones even so, and need a key to meet on.
            buffer.push(hash(content));
        }
        buffer.sort_unstable();
        buffer
    }
}
