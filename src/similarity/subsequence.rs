//! The length of the longest common subsequence, 64 symbols to a machine word.
//!
//! A [`Pattern`] is prepared once for one sequence and then compared with many. Each zero bit of the row vector marks a
//! position at which the classic table's row steps up, so the zeros at the end count the subsequence.
//!
//! A short pattern's row fits in registers. A long one is taken a strip at a time, after dropping from both sequences
//! what cannot matter, and only near the table's diagonal, where a long subsequence must stay.

const STRIP_WORDS: usize = 16;
const STRIP: usize = 64 * STRIP_WORDS;
/// The longest pattern whose row fits in registers.
const SHORT: usize = 512;
/// How far from the diagonal a first, cheap pass looks.
const NARROW_BAND: usize = 128;
/// The time is the length times the band's width, so a limit on the width keeps it linear.
const WIDEST_BAND: usize = 1 << 19;

/// A user who has limited the length of blocks wants every pair decided.
pub fn widest_band(has_length_limit: bool) -> usize {
    if has_length_limit { usize::MAX } else { WIDEST_BAND }
}

/// Two sequences are so long, and so far from equal, that comparing them needs a wider band than is allowed.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "they differ in over {WIDEST_BAND} symbols, and the time to compare such shapes grows with the square of their length; \
     give --max-tokens, below their length to leave them out or above it to wait for them"
)]
pub struct TooLong;

/// A sequence prepared for comparison. Its symbols count from 1; in another sequence, 0 is any symbol that it lacks.
#[derive(Default)]
pub struct Pattern {
    sequence: Vec<u32>,
    /// For each symbol, the bits at which it stands in the current strip.
    masks: Vec<[u64; STRIP_WORDS]>,
    /// By symbol: whether the other sequence has it.
    is_in_other: Vec<bool>,
    /// The two sequences, each without the symbols that the other lacks.
    reduced: [Vec<u32>; 2],
    /// For each symbol of the other sequence, the carry from one strip into the next.
    carries: Vec<bool>,
}

/// Moves the row on by one symbol of the other sequence, and gives the carry out of it.
#[inline(always)]
fn advance<const N: usize>(row: &mut [u64; N], mask: &[u64; STRIP_WORDS], mut carry: bool) -> bool {
    // The sums come in a loop of their own, which keeps the carry in the processor's flag.
    let mut sums: [u64; N] = std::array::from_fn(|word| row[word] & mask[word]);
    for word in 0..N {
        (sums[word], carry) = row[word].carrying_add(sums[word], carry);
    }
    *row = std::array::from_fn(|word| sums[word] | (row[word] & !mask[word]));
    carry
}

fn zeros(row: &[u64]) -> usize {
    row.iter().map(|word| word.count_zeros() as usize).sum()
}

/// Sets the bits of a strip's symbols, or clears them again.
fn flip(masks: &mut [[u64; STRIP_WORDS]], strip: &[u32]) {
    for (position, &symbol) in strip.iter().enumerate() {
        masks[symbol as usize][position / 64 % STRIP_WORDS] ^= 1 << (position % 64);
    }
}

/// Replaces `kept` with some of a sequence, without a branch on each symbol.
fn keep(sequence: &[u32], kept: &mut Vec<u32>, mut is_kept: impl FnMut(u32) -> bool) {
    kept.resize(sequence.len(), 0);
    let mut length = 0;
    for &symbol in sequence {
        kept[length] = symbol;
        length += usize::from(is_kept(symbol));
    }
    kept.truncate(length);
}

impl Pattern {
    /// Makes this the pattern of `sequence`, whose symbols are from 1 to `symbols`, reusing its buffers.
    pub fn prepare(&mut self, sequence: &[u32], symbols: usize) {
        sequence.clone_into(&mut self.sequence);
        self.masks.clear();
        self.masks.resize(symbols + 1, [0; STRIP_WORDS]);
        if sequence.len() <= SHORT {
            flip(&mut self.masks, sequence);
        }
    }

    /// The length of the longest subsequence that the pattern and `other` have in common, if it is at least `required`.
    pub fn common_length(&mut self, other: &[u32], required: u32, widest: usize) -> Result<Option<u32>, TooLong> {
        let common = match self.sequence.len().div_ceil(64) {
            0..=1 => self.in_registers::<1>(other),
            2 => self.in_registers::<2>(other),
            3..=4 => self.in_registers::<4>(other),
            5..=8 => self.in_registers::<8>(other),
            _ => self.in_strips(other, required as usize, widest)?,
        };
        Ok(Some(common as u32).filter(|&common| common >= required))
    }

    fn in_registers<const N: usize>(&self, other: &[u32]) -> usize {
        let mut row = [u64::MAX; N];
        other.iter().for_each(|&symbol| _ = advance(&mut row, &self.masks[symbol as usize], false));
        zeros(&row)
    }

    /// The common length if it is at least `required`, and otherwise less than `required`.
    fn in_strips(&mut self, other: &[u32], required: usize, widest: usize) -> Result<usize, TooLong> {
        let Self { sequence, masks, is_in_other, reduced: [a, b], carries } = self;
        is_in_other.clear();
        is_in_other.resize(masks.len(), false);
        keep(other, b, |symbol| {
            is_in_other[symbol as usize] = true;
            symbol != 0
        });
        keep(sequence, a, |symbol| is_in_other[symbol as usize]);
        let start = a.iter().zip(&*b).take_while(|(x, y)| x == y).count();
        let end = a[start..].iter().rev().zip(b[start..].iter().rev()).take_while(|(x, y)| x == y).count();
        let (a, b) = (&a[start..a.len() - end], &b[start..b.len() - end]);

        let (shorter, required) = (a.len().min(b.len()), required.saturating_sub(start + end));
        if shorter < required {
            return Ok(0);
        }
        let width = |least: usize| (a.len() - least) + (b.len() - least);
        let hoped_for = shorter.saturating_sub(NARROW_BAND);
        // A first pass pays only where it is much narrower than the last would be without it.
        let is_worth_a_try = 2 * (STRIP + width(hoped_for)) < STRIP + width(required) && width(hoped_for) <= widest;
        let found = is_worth_a_try.then(|| in_band(a, b, hoped_for, masks, carries));
        if let Some(common) = found.filter(|&found| found >= hoped_for) {
            return Ok(start + end + common);
        }
        // What it finds is a lower bound, which says how wide the band must really be.
        let needed = found.unwrap_or(0).max(required);
        let least = needed.max((a.len() + b.len()).saturating_sub(widest).div_ceil(2));
        let common = (least <= shorter).then(|| in_band(a, b, least, masks, carries));
        common.filter(|&common| least == needed || common >= least).map(|common| start + end + common).ok_or(TooLong)
    }
}

/// The common length of `a` and `b` if it is at least `least`, and otherwise a lower bound on it.
fn in_band(a: &[u32], b: &[u32], least: usize, masks: &mut [[u64; STRIP_WORDS]], carries: &mut Vec<bool>) -> usize {
    carries.clear();
    carries.resize(b.len(), false);
    // Such a subsequence passes over no more symbols than these.
    let (spare_a, spare_b) = (a.len() - least, b.len() - least);
    let mut common = 0;
    for (first, strip) in (0usize..).step_by(STRIP).zip(a.chunks(STRIP)) {
        let band = first.saturating_sub(spare_a)..(first + STRIP + spare_b).min(b.len());
        flip(masks, strip);
        common += in_strip(masks, &b[band.clone()], &mut carries[band]);
        flip(masks, strip);
    }
    common
}

/// A strip's share of the common length. Each symbol's carry into the strip is replaced with its carry out.
fn in_strip(masks: &[[u64; STRIP_WORDS]], symbols: &[u32], carries: &mut [bool]) -> usize {
    #[cfg(target_arch = "x86_64")]
    if let Some(common) = in_strip_avx512(masks, symbols, carries) {
        return common;
    }
    in_strip_portable(masks, symbols, carries)
}

fn in_strip_portable(masks: &[[u64; STRIP_WORDS]], symbols: &[u32], carries: &mut [bool]) -> usize {
    let mut row = [u64::MAX; STRIP_WORDS];
    for (&symbol, carry) in symbols.iter().zip(carries) {
        *carry = advance(&mut row, &masks[symbol as usize], *carry);
    }
    zeros(&row)
}

/// `None` on a processor that lacks the instructions.
#[cfg(target_arch = "x86_64")]
fn in_strip_avx512(masks: &[[u64; STRIP_WORDS]], symbols: &[u32], carries: &mut [bool]) -> Option<usize> {
    use std::arch::x86_64::*;

    #[target_feature(enable = "avx512f,avx512dq,avx512vpopcntdq")]
    fn kernel(masks: &[[u64; STRIP_WORDS]], symbols: &[u32], carries: &mut [bool]) -> usize {
        let ones = _mm512_set1_epi64(-1);
        let mut row = [ones; 2];
        for (&symbol, carry) in symbols.iter().zip(carries) {
            let halves = masks[symbol as usize].as_chunks::<8>().0;
            // SAFETY: each half is the 64 bytes that are read, and the load needs no alignment.
            let mask = [0, 1].map(|half| unsafe { _mm512_loadu_si512(halves[half].as_ptr().cast()) });
            let sums = [0, 1].map(|half| _mm512_add_epi64(row[half], _mm512_and_si512(row[half], mask[half])));
            // One small addition moves the carries on, from the words that overflowed through those that are full.
            let joined = |[low, high]: [__mmask8; 2]| u32::from(low) | u32::from(high) << 8;
            let overflowed = joined([0, 1].map(|half| _mm512_cmplt_epu64_mask(sums[half], row[half])));
            let full = joined([0, 1].map(|half| _mm512_cmpeq_epi64_mask(sums[half], ones)));
            let carried = (2 * overflowed + u32::from(*carry) + full) ^ full;
            *carry = carried >> STRIP_WORDS != 0;
            for half in 0..2 {
                let sum = _mm512_mask_sub_epi64(sums[half], (carried >> (8 * half)) as __mmask8, sums[half], ones);
                row[half] = _mm512_or_si512(sum, _mm512_andnot_si512(mask[half], row[half]));
            }
        }
        STRIP
            - _mm512_reduce_add_epi64(_mm512_add_epi64(_mm512_popcnt_epi64(row[0]), _mm512_popcnt_epi64(row[1])))
                as usize
    }
    let available = is_x86_feature_detected!("avx512dq") && is_x86_feature_detected!("avx512vpopcntdq");
    // SAFETY: the processor has the features that the kernel is compiled for; either implies the foundation.
    available.then(|| unsafe { kernel(masks, symbols, carries) })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn by_table(a: &[u32], b: &[u32]) -> u32 {
        let mut above = vec![0; b.len() + 1];
        for x in a {
            let mut row = vec![0];
            for (j, y) in b.iter().enumerate() {
                row.push(if x == y { above[j] + 1 } else { row[j].max(above[j + 1]) });
            }
            above = row;
        }
        above[b.len()]
    }

    #[test]
    fn equals_the_classic_table_in_any_band() {
        let mut random = fastrand::Rng::with_seed(4);
        let (mut pattern, mut refusals) = (Pattern::default(), 0);
        for length in [1, 5, 63, 64, 65, 128, 150, 256, 257, 512, 513, 1025, 4000, 30] {
            for alphabet in [2, 12, 900] {
                let a: Vec<u32> = (0..length).map(|_| random.u32(1..=alphabet)).collect();
                pattern.prepare(&a, alphabet as usize);
                // Unrelated, edited, and moved so far that the best matches lie outside a narrow band.
                let unrelated: Vec<u32> = (0..random.usize(..length + 9)).map(|_| random.u32(..=alphabet)).collect();
                let edited: Vec<u32> = a.iter().copied().filter(|_| random.u32(..9) > 0).collect();
                let mut moved = edited.clone();
                moved.rotate_left(edited.len() / 3);
                for b in [unrelated, edited, moved] {
                    let common = by_table(&a, &b);
                    for required in [0, common / 2, common, common + 1] {
                        let expected = Ok((common >= required).then_some(common));
                        assert_eq!(pattern.common_length(&b, required, usize::MAX), expected);
                        // A limit on the band never changes an answer, and spares whatever fits in it.
                        let (limited, differences) =
                            (pattern.common_length(&b, required, 600), a.len() + b.len() - 2 * common as usize);
                        assert!(limited == expected || (limited == Err(TooLong) && differences > 600));
                        refusals += usize::from(limited.is_err());
                    }
                }
            }
        }
        assert!(refusals > 0);
    }

    #[test]
    #[cfg(target_arch = "x86_64")]
    fn the_vector_path_equals_the_portable_one() {
        let mut random = fastrand::Rng::with_seed(5);
        for alphabet in [2, 30, 3000] {
            let mut masks = vec![[0; STRIP_WORDS]; alphabet as usize];
            flip(&mut masks, &(0..STRIP).map(|_| random.u32(..alphabet)).collect::<Vec<_>>());
            let symbols: Vec<u32> = (0..1500).map(|_| random.u32(..alphabet)).collect();
            let mut carries: Vec<bool> = symbols.iter().map(|_| random.u32(..8) == 0).collect();
            let mut expected_carries = carries.clone();
            let expected = in_strip_portable(&masks, &symbols, &mut expected_carries);
            if let Some(common) = in_strip_avx512(&masks, &symbols, &mut carries) {
                assert_eq!((common, carries), (expected, expected_carries));
            }
        }
    }
}
