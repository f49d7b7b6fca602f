//! Renamed sets as datasets store them: a row of `renamings` for each member, and its content in `elements`.
//!
//! `similarity/renamed` says what such a set is. An index has both parts under the label of the segment that holds the
//! set, and the clones have a copy of them.

use anyhow::Result;

use crate::dataset::tables::{Elements, Renamings};
use crate::dataset::{Dataset, Output, Part};
use crate::similarity::Contents;

/// Writes the sets of one segment. Each member is a block number with its content.
pub fn renamings_parts(output: &Output, label: u64, sets: &[Vec<(u32, &[u32])>]) -> Result<[Part; 2]> {
    let mut renamings = Renamings::default();
    let mut elements = Elements::default();
    for set in sets {
        let (first, _) = set[0];
        for &(block, content) in set {
            renamings.block.push(block);
            renamings.same_as.push(first);
            renamings.length.push(content.len() as u32);
            elements.element.extend_from_slice(content);
        }
    }
    Ok([output.write(label, renamings)?, output.write(label, elements)?])
}

/// The members of each set of an index or of clones, by block number.
pub fn read_renamed_sets(dataset: &Dataset) -> Result<Vec<Contents>> {
    let readers = dataset.parts::<Renamings>();
    let Some(reader) = readers.first() else { return Ok(Vec::new()) };
    let rows: Renamings = dataset.read()?;
    let Elements { element } = dataset.read()?;
    let members = Contents::from_flat(rows.block.into_iter().zip(rows.length), element)
        .ok_or_else(|| reader.damaged("its lengths do not match its elements"))?;

    let mut members = members.iter();
    let mut sets = Vec::new();
    for own_rows in rows.same_as.chunk_by(u32::eq) {
        let mut set = Contents::default();
        for (block, content) in members.by_ref().take(own_rows.len()) {
            set.push(block, content);
        }
        sets.push(set);
    }
    Ok(sets)
}
