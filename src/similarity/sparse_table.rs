//! A [`SparseTable`] gives the distinct values of one sequence small numbers, so that others can be read in its terms.

/// An open-addressed table. It is kept nearly empty, so that a look-up rarely takes a second step whether or not it
/// finds its value: a general table would mispredict a branch on every other symbol.
pub struct SparseTable {
    /// A value and its number, which is 0 in an empty slot.
    slots: Vec<(u64, u32)>,
    /// The slot of each number, from 1.
    used: Vec<u32>,
}

const SLOTS_PER_VALUE: usize = 8;
/// A table with more values misses the cache at every step anyway, and is kept half full to save memory.
const MANY_VALUES: usize = 1 << 16;

impl Default for SparseTable {
    fn default() -> Self {
        Self { slots: vec![(0, 0); 1 << 11], used: Vec::new() }
    }
}

impl SparseTable {
    pub fn clear(&mut self) {
        self.used.drain(..).for_each(|slot| self.slots[slot as usize].1 = 0);
    }

    /// The highest number given.
    pub fn count(&self) -> usize {
        self.used.len()
    }

    #[inline(always)]
    fn slot_of(&self, value: u64) -> usize {
        let mask = self.slots.len().checked_sub(1).expect("a table has slots");
        let mut slot = (value.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - self.slots.len().trailing_zeros())) as usize;
        loop {
            let (held, number) = self.slots[slot & mask];
            // One test, since either ends the search.
            if (held ^ value).min(number.into()) == 0 {
                return slot & mask;
            }
            slot += 1;
        }
    }

    /// The number of a value, or 0 if it has none.
    #[inline(always)]
    pub fn get(&self, value: u64) -> u32 {
        self.slots[self.slot_of(value)].1
    }

    /// The number of a value, which gets the next one if it has none.
    pub fn add(&mut self, value: u64) -> u32 {
        let slot = self.slot_of(value);
        if self.slots[slot].1 != 0 {
            return self.slots[slot].1;
        }
        self.used.push(slot as u32);
        self.slots[slot] = (value, self.used.len() as u32);
        if self.used.len() * if self.used.len() > MANY_VALUES { 2 } else { SLOTS_PER_VALUE } > self.slots.len() {
            let values: Vec<u64> = self.used.drain(..).map(|slot| self.slots[slot as usize].0).collect();
            self.slots = vec![(0, 0); 2 * self.slots.len()];
            values.into_iter().for_each(|value| _ = self.add(value));
        }
        self.used.len() as u32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_values_in_order_of_first_sight() {
        let (mut random, mut table) = (fastrand::Rng::with_seed(6), SparseTable::default());
        for range in [5, 5000, 300] {
            table.clear();
            let mut expected = std::collections::HashMap::new();
            for value in (0..4000).map(|_| random.u64(..range) << 32) {
                assert_eq!(table.get(value), expected.get(&value).copied().unwrap_or(0));
                let next = expected.len() as u32 + 1;
                assert_eq!(table.add(value), *expected.entry(value).or_insert(next));
            }
        }
    }
}
