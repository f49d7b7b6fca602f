//! A [`Piece`] is some consecutive tokens parts, whose kept rows become one file.

use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::Result;
use rayon::prelude::*;

use crate::dataset::tables::{Files, Stretches};
use crate::dataset::{Dataset, Table};
use crate::source::table::JsonType;

pub struct Piece {
    pub parts: Range<usize>,
    /// Counted through all parts.
    pub first_file: u64,
    /// Of source.
    pub bytes: u64,
    pub table: Option<TableRows>,
}

pub struct TableRows {
    pub location: PathBuf,
    pub rows: Range<u64>,
    pub is_json: bool,
    /// Its size and times when it was tokenized.
    pub state: [u64; 3],
}

/// The pieces, and one type for the rows of all JSON Lines, so that their kept rows are one table.
pub fn cut(tokens: &Dataset, root: &Path) -> Result<(Vec<Piece>, JsonType)> {
    let stretches: Vec<Stretches> =
        tokens.parts::<Stretches>().par_iter().map(|part| part.read()).collect::<Result<_>>()?;
    // Enough pieces for some threads, of a size that suits the programs that read them.
    let part_size = tokens.parameters().tokenize.part_size;
    let enough = (tokens.counts().get("bytes") / 8).clamp(4 * part_size, 128 * part_size);
    let (mut pieces, mut json, mut first_file) = (Vec::<Piece>::new(), JsonType::Null, 0);
    for (part, files) in tokens.parts::<Files>().iter().enumerate() {
        let stretch = stretches.get(part);
        // What the walk could not read is in no table.
        if stretch.is_some_and(|stretch| stretch.rows() == 0) {
            continue;
        }
        let table = stretch.map(|stretch| TableRows {
            location: root.join(stretch.path()),
            rows: stretch.first_row[0]..stretch.first_row[0] + stretch.rows[0],
            is_json: !stretch.json_type.get(0).is_empty(),
            state: [stretch.bytes[0], stretch.modified_ns[0], stretch.changed_ns[0]],
        });
        if let Some(own) = stretch.map(|stretch| stretch.json_type.get(0)).filter(|own| !own.is_empty()) {
            json = json.with(serde_json::from_str(own)?);
        }
        // JSON Lines can be read only from the start, so they are one piece.
        let goes_on = |piece: &&mut Piece| match piece.table.as_ref().zip(table.as_ref()) {
            Some((earlier, table)) => earlier.location == table.location && (table.is_json || piece.bytes < enough),
            None => piece.bytes < 64 * enough,
        };
        let bytes = files.part.counts.get("bytes");
        match pieces.last_mut().filter(goes_on) {
            Some(piece) => {
                (piece.parts.end, piece.bytes) = (part + 1, piece.bytes + bytes);
                piece.table.iter_mut().zip(&table).for_each(|(earlier, table)| earlier.rows.end = table.rows.end);
            }
            None => pieces.push(Piece { parts: part..part + 1, first_file, bytes, table }),
        }
        first_file += files.part.rows;
    }
    Ok((pieces, json))
}
