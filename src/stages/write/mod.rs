//! `write`: choices in; the kept rows and the list of removed ones out.
//!
//! The output is cut into *pieces* that follow from the input alone, so every number of shards writes the same files.

mod pieces;

use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use foldhash::HashMap;

use self::pieces::{Piece, TableRows};
use super::{Execution, balance};
use crate::corpus::source_root;
use crate::dataset::tables::{Files, Kept, Removed};
use crate::dataset::{Counts, Dataset, Kind, Link, Output, Part, PartReader, Recipe, Table};
use crate::error::fail;
use crate::escape;
use crate::source::table::{JsonType, TableFile};
use crate::source::{Stamp, real_path};

/// Pages that are being read and encoded, and a row group.
const MEMORY_PER_PIECE: u64 = 192 << 20;

pub fn recipe(choices: &Dataset) -> Recipe {
    Recipe::after(choices, Kind::Deduplicated, choices.parameters().clone())
}

pub fn run(choices: &Dataset, folder: &Path, execution: &Execution) -> Result<()> {
    let tokens = choices.upstream(Link::Tokens)?;
    let (pieces, json) = pieces::cut(&tokens, &source_root(&tokens)?)?;
    let real_folder = real_path(folder);
    let mut tables = pieces.iter().filter_map(|piece| piece.table.as_ref().filter(|table| table.rows.start == 0));
    if let Some(table) = tables.find(|table| real_path(&table.location).starts_with(&real_folder)) {
        fail!(
            Settings,
            "{} is in {}, which is replaced; give -o another folder",
            table.location.display(),
            folder.display()
        );
    }
    execution.produce(folder, recipe(choices), |output| {
        let costs: Vec<u64> = pieces.iter().map(|piece| piece.bytes).collect();
        let own = balance::deal(&costs, execution.shard);
        execution.observer.begin(Kind::Deduplicated, own.iter().map(|&piece| costs[piece]).sum());
        let (removed, files) = (choices.parts::<Removed>(), tokens.parts::<Files>());
        let mut groups = HashMap::default();
        for reader in &removed {
            groups.extend(reader.part.groups.iter().enumerate().map(|(at, group)| (group.key as usize, (reader, at))));
        }
        let written = execution.map(own, MEMORY_PER_PIECE, |number| {
            let (piece, label, mut removed) = (&pieces[number], number as u64, Removed::default());
            for &(reader, group) in piece.parts.clone().filter_map(|part| groups.get(&part)) {
                reader.append([group], &mut removed)?;
            }
            let kept = match &piece.table {
                Some(table) => copy_rows(table, &removed.row, &json, label, output)?,
                None => Some(list_files(piece, &files, &removed.row, label, output)?),
            };
            let removed = (removed.rows() > 0 || number == 0).then(|| output.write(label, removed)).transpose()?;
            execution.observer.advance(piece.bytes);
            Ok([kept, removed])
        })?;
        let parts = written.into_iter().flatten().flatten().collect();
        output.commit(parts, if execution.shard.is_first() { choices.counts() } else { Counts::default() })
    })
}

/// The ranges of `rows` between the `removed` ones, which are ascending.
fn between(rows: &Range<u64>, removed: &[u64]) -> Vec<Range<u64>> {
    let starts = [rows.start].into_iter().chain(removed.iter().map(|row| row + 1));
    let ranges = starts.zip(removed.iter().copied().chain([rows.end])).map(|(start, end)| start..end);
    ranges.filter(|range| !range.is_empty()).collect()
}

fn copy_rows(table: &TableRows, removed: &[u64], json: &JsonType, label: u64, output: &Output) -> Result<Option<Part>> {
    if table.is_json && table.rows.is_empty() {
        return Ok(None);
    }
    let file = TableFile::open(&table.location)?;
    let mut writer = output.batch_writer::<Kept>(label, file.schema(json)?, file.has_snappy())?;
    file.copy(&between(&table.rows, removed), json, &mut |batch| writer.write(&batch))?;
    let state = table.location.metadata().ok().map(|metadata| (metadata.len(), Stamp::of(&metadata)));
    if state.map(|(bytes, stamp)| [bytes, stamp.modified_ns as u64, stamp.changed_ns as u64]) != Some(table.state) {
        fail!(Stale, "{} has changed since its rows were compared; run again", table.location.display());
    }
    writer.finish().map(Some)
}

fn list_files(piece: &Piece, files: &[PartReader<'_>], removed: &[u64], label: u64, output: &Output) -> Result<Part> {
    let (mut writer, mut numbers) = (output.writer(label)?, piece.first_file..);
    for reader in &files[piece.parts.clone()] {
        let (files, mut kept): (Files, _) = (reader.read()?, Kept::default());
        for (at, _) in (0..files.rows()).zip(&mut numbers).filter(|(_, number)| removed.binary_search(number).is_err())
        {
            kept.path.push(&escape::path(&files.path_at(at)));
            kept.raw_path.push(files.raw_path[at].clone());
            kept.language.push(files.language.get(at));
            kept.bytes.push(files.bytes[at]);
        }
        writer.write(0, kept)?;
    }
    writer.finish()
}
