//! The rule of `dedup --against`: a row is removed if it holds a clone of any block of the benchmark.

use anyhow::Result;

use super::inventory::{Fate, files_of_blocks, first_files};
use crate::dataset::tables::Pairs;
use crate::dataset::{Counts, Dataset, Link, Table};

/// The fate of each row, and the tokens of the benchmark. A twin is the first of its files with the most similar block.
pub fn choose(clones: &Dataset, rows: &Dataset, counts: &mut Counts) -> Result<(Vec<Fate>, Dataset)> {
    let (benchmark, rule) = (clones.upstream(Link::Tokens)?, clones.rule()?);
    let (twins, files) = (files_of_blocks(&benchmark)?, files_of_blocks(rows)?);
    counts.add("benchmark_blocks", twins.len() as u64);
    counts.add("benchmark_blocks_compared", clones.counts().get("blocks"));

    let mut fates = vec![Fate::Uncompared; first_files(rows)?.pop().unwrap_or(0) as usize];
    files.iter().for_each(|&file| fates[file as usize] = Fate::Kept);
    for reader in clones.parts::<Pairs>() {
        for group in 0..reader.part.groups.len() {
            let pairs: Pairs = reader.read_group(group)?;
            for row in 0..pairs.rows() {
                let fate = &mut fates[files[pairs.a[row] as usize - twins.len()] as usize];
                let twin = twins[pairs.b[row] as usize];
                let similarity = rule.similarity(pairs.shared[row], [pairs.length_a[row], pairs.length_b[row]]);
                if !matches!(*fate, Fate::Removed { twin: old, similarity: best } if (best, twin) >= (similarity, old))
                {
                    *fate = Fate::Removed { twin, similarity };
                }
            }
        }
    }
    Ok((fates, benchmark))
}
