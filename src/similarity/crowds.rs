//! Telling which blocks of a segment have very many clones, without finding those clones.
//!
//! Each block is joined with a small sample of its segment. The estimate decides only who compares a pair, never
//! whether it is found.

use std::convert::Infallible;

use foldhash::{HashMap, HashSet};

use super::{Funnel, Keying, Rule, Segment, join};

const SAMPLE: usize = 256;
/// The candidates within its segment from which a block counts as crowded.
const CROWD: usize = 128;

/// The ids of the crowded blocks. `contents` are those of the segment.
pub fn crowded(segment: &Segment, contents: &[(u32, &[u32])], rule: &Rule, keying: &Keying) -> HashSet<u32> {
    if contents.len() <= CROWD {
        return HashSet::default();
    }
    let stride = contents.len().div_ceil(SAMPLE);
    let sample = Segment::build(contents.iter().copied().step_by(stride), rule, keying);
    let mut hits: HashMap<u32, usize> = HashMap::default();
    let Ok(()) = join::<Infallible>(segment, Some(&sample), rule, &mut Funnel::default(), |block, sampled| {
        *hits.entry(block).or_default() += usize::from(block != sampled);
        Ok(())
    });
    hits.into_iter().filter(|&(_, hits)| hits >= 2 && hits * stride >= CROWD).map(|(block, _)| block).collect()
}
