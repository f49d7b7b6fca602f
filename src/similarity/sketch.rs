//! A [`Sketch`] bounds how many hashed keys two contents share, however many they have.
//!
//! Such contents pair at a low share of their keys, where a 512-bit signature soon fills up and rules nothing out. Wide
//! ones for all blocks would be most of the index, so sketches are made only for the blocks that are candidates.

use super::Rule;

/// How many keys fall in each bucket. Two contents share at most the smaller count in each.
pub struct Sketch {
    size: u32,
    /// A power of two of them. A count stops at 255, and what it misses is in `uncounted`.
    buckets: Box<[u8]>,
    uncounted: u32,
}

/// Buckets are compared this many at a time, which the compiler turns into vector instructions.
const LANES: usize = 64;

impl Sketch {
    /// `length` is that of the content, so that contents that can pair get about as many buckets.
    pub fn of(keys: &[u32], length: usize) -> Self {
        let mut buckets = vec![0u8; (length * 3 / 2).next_power_of_two().max(LANES)].into_boxed_slice();
        let (mask, size) = (buckets.len() - 1, keys.len() as u32);
        for &key in keys {
            let bucket = &mut buckets[key as usize & mask];
            *bucket = bucket.saturating_add(1);
        }
        Self { size, uncounted: size - buckets.iter().map(|&count| u32::from(count)).sum::<u32>(), buckets }
    }

    /// At least the number of keys that the two share.
    fn most_shared(&self, other: &Self) -> u32 {
        let (narrow, wide) = if self.buckets.len() <= other.buckets.len() { (self, other) } else { (other, self) };
        let (narrow_lanes, wide_lanes) = (narrow.buckets.as_chunks::<LANES>().0, wide.buckets.as_chunks::<LANES>().0);
        // A narrow bucket is compared with each of the wide ones that it covers, which can only count too much.
        let smaller =
            |(a, b): (&[u8; LANES], &[u8; LANES])| a.iter().zip(b).map(|(a, b)| u32::from(*a.min(b))).sum::<u32>();
        let counted: u32 = wide_lanes.iter().zip(narrow_lanes.iter().cycle()).map(smaller).sum();
        counted + self.uncounted + other.uncounted
    }

    /// False only for contents that are not clones.
    pub fn allows(&self, other: &Self, rule: &Rule) -> bool {
        self.most_shared(other) >= rule.required_keys(self.size, other.size)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn never_counts_less_than_is_shared() {
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..300 {
            // Two keys repeat often enough to fill a bucket.
            let (alphabet, longest) = (random.choice([2, 40, 3000]).unwrap(), random.choice([20, 4000]).unwrap());
            let [a, b] =
                [(); 2].map(|()| (0..random.usize(..longest)).map(|_| random.u32(..alphabet)).collect::<Vec<_>>());
            let mut counts = std::collections::HashMap::<_, [u32; 2]>::new();
            for (side, keys) in [&a, &b].into_iter().enumerate() {
                keys.iter().for_each(|key| counts.entry(key).or_default()[side] += 1);
            }
            let shared: u32 = counts.values().map(|[a, b]| a.min(b)).sum();
            assert!(Sketch::of(&a, a.len()).most_shared(&Sketch::of(&b, b.len())) >= shared);
        }
    }
}
