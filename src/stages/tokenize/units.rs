//! Cutting a listing into [`Unit`]s, and dealing them to shards.

use std::ops::Range;

use anyhow::Result;
use rayon::prelude::*;
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use super::Request;
use crate::dataset::{BUILD, Origin, Shard, digest};
use crate::source::table::TableFile;
use crate::source::{Input, Listing, Stamp};
use crate::stages::balance;

const BATCH_BITS: u32 = 24;

/// Consecutive inputs that are tokenized, and reused, together.
#[derive(Clone, Debug)]
pub struct Unit {
    number: u64,
    /// Empty for the unit that records what the walk skipped.
    pub inputs: Range<usize>,
    pub weight: u64,
    /// For Parquet, the row groups of its one input.
    pub groups: Range<usize>,
    /// One large archive, table or token file, which is read once and cut into batches on the way.
    pub is_stream: bool,
    /// For a stream that is too large for one shard: the shard takes every batch whose number leaves its remainder.
    pub batches: Shard,
    /// A digest of the options, and of the inputs' names, sizes, times and inodes.
    pub stamp: String,
}

impl Unit {
    /// The label of the parts of one batch.
    pub fn label(&self, batch: u64) -> u64 {
        self.number << BATCH_BITS | batch
    }
}

pub fn batch_of(label: u64) -> u64 {
    label % (1 << BATCH_BITS)
}

/// The cost of tokenizing a file, in bytes that are scanned in that time.
pub fn weight(size: u64) -> u64 {
    size.saturating_add(2048)
}

/// A digest of where the links among the source folders lead, from the current folder. A link may be switched to
/// another file system, whose inodes and times can be the same.
pub fn real_folders(request: &Request, listing: &Listing) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    let by_argument = listing.inputs.chunk_by(|a, b| a.argument == b.argument).map(|inputs| &inputs[0]);
    let behind_a_link = |first: &Input| {
        let folder = request.sources.get(first.argument as usize).filter(|&source| *source != first.path)?;
        let real = folder.canonicalize().ok().filter(|real| *real != here.join(folder))?;
        Some(pathdiff::diff_paths(&real, &here).unwrap_or(real).into_os_string())
    };
    digest(&by_argument.filter_map(behind_a_link).collect::<Vec<_>>())
}

pub fn cut(listing: &Listing, request: &Request, real_folders: &str) -> Result<Vec<Unit>> {
    let part_size = request.parameters.part_size.max(2);
    let options = digest(&(BUILD, &request.parameters, real_folders));
    // The selection decides which members of an archive are read; for other files, the listing shows it.
    let selection = digest(&request.selection);
    let weigh = |input: &Input| weight(input.size.saturating_mul(if input.is_archive { 5 } else { 1 }));
    let is_stream =
        |input: &Input| request.parameters.from != Origin::Source || (input.is_archive && weigh(input) > part_size);

    let mut units = Vec::new();
    let mut push = |inputs: Range<usize>, weight, is_stream, hasher: &Xxh3| {
        let stamp = format!("{:032x}", hasher.digest128());
        let number = units.len() as u64;
        units.push(Unit { number, inputs, groups: 0..0, weight, is_stream, batches: Shard::WHOLE, stamp });
    };
    let (mut start, mut so_far, mut hasher) = (0, 0, Xxh3::new());
    for (index, input) in listing.inputs.iter().enumerate() {
        let (path, own_weight) = (input.path.as_os_str().as_encoded_bytes(), weigh(input));
        let selection =
            if input.is_archive || request.parameters.from == Origin::Table { selection.as_bytes() } else { &[] };
        let Stamp { modified_ns, changed_ns, inode } = input.stamp;
        let stamp = [input.size, modified_ns as u64, changed_ns as u64, inode].map(u64::to_le_bytes);
        for field in [path, input.project.as_bytes(), selection, stamp.as_flattened()] {
            hasher.update(field);
            hasher.update(&[0]);
        }
        so_far += own_weight;
        // Past half the size, each byte has the same small chance of ending the unit.
        let is_cut = so_far >= part_size / 2 && xxh3_64(path) % (part_size / 2) < own_weight;
        if is_cut || so_far >= 3 * part_size || is_stream(input) || listing.inputs.get(index + 1).is_none_or(is_stream)
        {
            hasher.update(options.as_bytes());
            push(start..index + 1, so_far, is_stream(input), &hasher);
            (start, so_far) = (index + 1, 0);
            hasher.reset();
        }
    }
    if !listing.skipped.is_empty() {
        listing.skipped.iter().for_each(|skipped| hasher.update(format!("{skipped:?}").as_bytes()));
        push(0..0, 1, false, &hasher);
    }
    if request.parameters.from != Origin::Table {
        return Ok(units);
    }
    let divided: Vec<_> = units.par_iter().map(|unit| by_row_group(unit, listing, request)).collect();
    let divided = divided.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten();
    Ok((0..).zip(divided).map(|(number, unit)| Unit { number, ..unit }).collect())
}

/// Divides the unit of a Parquet file, keeping small row groups together.
fn by_row_group(whole: &Unit, listing: &Listing, request: &Request) -> Result<Vec<Unit>> {
    let Some(table) = listing.inputs[whole.inputs.clone()].first() else { return Ok(vec![whole.clone()]) };
    let groups = TableFile::open(&table.path)?.groups(&request.parameters.columns)?.unwrap_or_default();
    let (mut units, mut start, mut weight) = (Vec::new(), 0, 0u64);
    for (end, group) in (1..).zip(&groups) {
        weight = weight.saturating_add(group.bytes).min(1 << 48);
        if weight >= request.parameters.part_size || end == groups.len() {
            units.push(Unit { groups: start..end, weight, stamp: format!("{}-{start}", whole.stamp), ..whole.clone() });
            (start, weight) = (end, 0);
        }
    }
    Ok(if units.is_empty() { vec![whole.clone()] } else { units })
}

/// A shard's units, dearest first.
pub fn assign(units: &[Unit], shard: Shard) -> Vec<Unit> {
    let fair_share = units.iter().map(|unit| unit.weight).sum::<u64>() / u64::from(shard.count);
    let (shared, whole): (Vec<&Unit>, Vec<&Unit>) =
        units.iter().partition(|unit| shard.count > 1 && unit.is_stream && unit.weight > fair_share / 2);
    let share_of = |unit: &Unit| Unit { batches: shard, stamp: format!("{}-{shard}", unit.stamp), ..unit.clone() };
    let dealt = balance::deal(&whole.iter().map(|unit| unit.weight).collect::<Vec<_>>(), shard);
    shared.into_iter().map(share_of).chain(dealt.into_iter().map(|index| whole[index].clone())).collect()
}
