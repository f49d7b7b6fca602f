//! Block numbers, which count through the parts of a tokens dataset.

use anyhow::Result;

use crate::dataset::Dataset;
use crate::dataset::tables::Blocks;
use crate::error::fault;

/// The number of each part's first block, counting from `start`, and last the number after them all.
pub fn first_blocks(tokens: &Dataset, start: u32) -> Result<Vec<u32>> {
    let mut firsts = vec![start];
    let mut next = u64::from(start);
    for blocks in tokens.parts::<Blocks>() {
        next += blocks.part.rows;
        let too_many = || fault!(Limit, "{} has over 4 billion blocks; divide the corpus", tokens.path().display());
        firsts.push(u32::try_from(next).ok().filter(|&next| next < u32::MAX).ok_or_else(too_many)?);
    }
    Ok(firsts)
}
