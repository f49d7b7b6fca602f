//! `--format csv`: one row for each pair.

use std::io::Write;

use anyhow::Result;
use rayon::prelude::*;

use super::screen::{Out, Presentation};
use crate::escape::{csv_path, csv_text};
use crate::results::{ClonedBlock, Clones, Excerpts, View};

const BLOCKS_TOGETHER: usize = 1 << 10;
/// Room for the usual chunk of rows, which would otherwise be moved each time that it doubles.
const CHUNK_BYTES: usize = 1 << 20;

/// A block is in many rows, so its fields are written once: its place, and then its name.
struct Fields {
    text: Vec<u8>,
    /// Where each place and each name starts, and the end.
    starts: Vec<usize>,
}

impl Fields {
    fn of(clones: &Clones, blocks: &[ClonedBlock]) -> Self {
        let (mut text, mut starts, mut path) = (Vec::with_capacity(128 * blocks.len()), vec![0], Vec::new());
        for same_file in blocks.chunk_by(|a, b| a.file == b.file) {
            path.clear();
            csv_path(&clones.files[same_file[0].file as usize].path, &mut path);
            for block in same_file {
                text.extend_from_slice(&path);
                _ = write!(text, ",{},{},", block.start_line, block.end_line);
                starts.push(text.len());
                text.push(b',');
                csv_text(&block.name, &mut text);
                starts.push(text.len());
            }
        }
        Self { text, starts }
    }

    fn get(&self, block: usize) -> (&[u8], &[u8]) {
        let field = |field: usize| &self.text[self.starts[field]..self.starts[field + 1]];
        (field(2 * block), field(2 * block + 1))
    }
}

/// Only equal contents round to 1.
fn ten_thousandths(similarity: f64) -> u32 {
    if similarity < 1.0 { ((similarity * 1e4 + 0.5) as u32).min(9999) } else { 10_000 }
}

pub(super) fn four_decimals(similarity: f64) -> f64 {
    f64::from(ten_thousandths(similarity)) / 1e4
}

/// Appends [`four_decimals`] of a similarity.
pub(super) fn push_similarity(similarity: f64, out: &mut Vec<u8>) {
    let scaled = ten_thousandths(similarity);
    let digit = |place: u32| b'0' + (scaled / place % 10) as u8;
    out.extend_from_slice(&[digit(10_000), b'.', digit(1000), digit(100), digit(10), digit(1)]);
}

/// Several views are a sweep, whose rows end in their threshold.
pub fn write(views: &[View<'_>], _: &Presentation, out: Out<'_>) -> Result<()> {
    let is_sweep = views.len() > 1;
    let code = if views.iter().any(|view| view.shows_code) { ",code_a,code_b" } else { "" };
    let threshold = if is_sweep { ",threshold" } else { "" };
    let score = if views[0].clones.rule.is_scored() { ",score" } else { "" };
    writeln!(out, "path_a,start_a,end_a,path_b,start_b,end_b,similarity,type,name_a,name_b{score}{code}{threshold}")?;
    for view in views {
        let ending = if is_sweep { format!(",{}\n", view.threshold()) } else { "\n".to_owned() };
        write_rows(view, view.code().as_ref(), ending.as_bytes(), out)?;
    }
    Ok(())
}

fn write_rows(view: &View<'_>, code: Option<&Excerpts>, ending: &[u8], out: Out<'_>) -> Result<()> {
    let clones = view.clones;
    let fields: Vec<Fields> =
        clones.blocks.par_chunks(BLOCKS_TOGETHER).map(|blocks| Fields::of(clones, blocks)).collect();
    view.stream_pairs(
        |rows: &mut Vec<u8>, pair| {
            let [(place_a, name_a), (place_b, name_b)] = [pair.a, pair.b]
                .map(|block| fields[block as usize / BLOCKS_TOGETHER].get(block as usize % BLOCKS_TOGETHER));
            if rows.is_empty() {
                rows.reserve(CHUNK_BYTES);
            }
            rows.extend_from_slice(place_a);
            rows.extend_from_slice(place_b);
            push_similarity(pair.similarity, rows);
            rows.extend_from_slice(&[b',', b'0' + pair.clone_type]);
            rows.extend_from_slice(name_a);
            rows.extend_from_slice(name_b);
            if clones.rule.is_scored() {
                rows.push(b',');
                _ = (pair.score > 0).then(|| write!(rows, "{}", pair.score));
            }
            if let Some(code) = code {
                for block in [pair.a, pair.b] {
                    rows.push(b',');
                    csv_text(code.text(block).unwrap_or_default(), rows);
                }
            }
            rows.extend_from_slice(ending);
        },
        |rows| Ok(out.write_all(&rows)?),
    )
}
