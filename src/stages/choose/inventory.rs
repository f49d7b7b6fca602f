//! An [`Inventory`] is the rows in the order in which they are taken.
//!
//! A *file number* counts rows through the parts of the tokens, and a *turn* is a row's place in that order.

use std::cmp::Reverse;

use anyhow::Result;
use rayon::prelude::*;

use crate::dataset::tables::{BlockFiles, Files, RowKeys, Rows};
use crate::dataset::{Dataset, Keep, PartReader, Table};
use crate::error::fault;

/// What became of a row.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Fate {
    /// No clone of it was looked for, but an exact copy.
    #[default]
    Uncompared,
    Kept,
    /// `twin` is a file number, or while choosing a turn.
    Removed {
        twin: u32,
        similarity: f64,
    },
}

pub struct Inventory {
    /// The file number of each turn.
    pub files: Vec<u32>,
    /// For each turn, the first with the same bytes.
    pub first_copies: Vec<u32>,
    /// By block number.
    pub turns_of_blocks: Vec<u32>,
}

/// The number of each part's first file, and last the number after them all.
pub fn first_files(tokens: &Dataset) -> Result<Vec<u32>> {
    let mut firsts = vec![0u32];
    for files in tokens.parts::<Files>() {
        let next = u32::try_from(u64::from(firsts[firsts.len() - 1]) + files.part.rows);
        firsts.push(next.map_err(|_| fault!(Limit, "there are over 4 billion rows; divide them by language"))?);
    }
    Ok(firsts)
}

/// The file number of each block.
pub fn files_of_blocks(tokens: &Dataset) -> Result<Vec<u32>> {
    let read = |(blocks, first): (PartReader<'_>, u32)| {
        Ok(blocks.read::<BlockFiles>()?.file.into_iter().map(|file| first + file).collect())
    };
    let parts = tokens.parts::<BlockFiles>().into_par_iter().zip(first_files(tokens)?);
    Ok(parts.map(read).collect::<Result<Vec<Vec<u32>>>>()?.concat())
}

impl Inventory {
    pub fn read(tokens: &Dataset, keep: Keep) -> Result<Self> {
        let (mut digests, mut keys, mut sizes) = (Vec::new(), Vec::new(), Vec::new());
        for (rows, files) in tokens.parts::<Rows>().iter().zip(tokens.parts::<Files>()) {
            let rows: RowKeys = rows.read()?;
            digests.extend((0..rows.rows()).map(|row| (rows.digest_high[row], rows.digest_low[row])));
            match keep {
                Keep::First => {}
                Keep::Largest => sizes.extend(files.read::<Files>()?.bytes),
                Keep::Column => keys.extend(rows.order),
            }
        }
        let mut files: Vec<u32> = (0..first_files(tokens)?.pop().unwrap_or(0)).collect();
        files.par_sort_by_key(|&file| Reverse((sizes.get(file as usize), keys.get(file as usize))));
        drop((keys, sizes));

        let digest = |turn: u32| digests[files[turn as usize] as usize];
        let mut first_copies: Vec<u32> = (0..files.len() as u32).collect();
        let mut by_digest: Vec<u32> = first_copies.iter().copied().filter(|&turn| digest(turn) != (0, 0)).collect();
        by_digest.par_sort_unstable_by_key(|&turn| (digest(turn), turn));
        for same in by_digest.chunk_by(|&a, &b| digest(a) == digest(b)) {
            same.iter().for_each(|&turn| first_copies[turn as usize] = same[0]);
        }

        let mut turns = vec![0; files.len()];
        (0..).zip(&files).for_each(|(turn, &file)| turns[file as usize] = turn);
        let turns_of_blocks = files_of_blocks(tokens)?.into_iter().map(|file| turns[file as usize]).collect();
        Ok(Self { files, first_copies, turns_of_blocks })
    }
}
