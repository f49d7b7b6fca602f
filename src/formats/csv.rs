//! `--format csv`: one row for each pair.

use std::hint::black_box;
use std::io::Write;

use anyhow::Result;
use rayon::prelude::*;

use super::screen::{Out, Presentation};
use crate::escape::{csv_path, csv_text};
use crate::results::{Excerpts, Pair, View};

const ITEMS_TOGETHER: usize = 1 << 10;

/// Text for each of many items, in few buffers. A file or a block is in many rows, so its fields are written once.
struct Fields(Vec<(Vec<u8>, Vec<u32>)>);

impl Fields {
    fn of<T: Sync>(items: &[T], write: impl Fn(&T, &mut Vec<u8>) + Sync) -> Self {
        let buffer = |items: &[T]| {
            let (mut text, mut starts) = (Vec::new(), Vec::with_capacity(items.len() + 1));
            for item in items {
                starts.push(text.len() as u32);
                write(item, &mut text);
            }
            starts.push(text.len() as u32);
            text.shrink_to_fit();
            (text, starts)
        };
        Self(items.par_chunks(ITEMS_TOGETHER).map(buffer).collect())
    }

    #[inline(always)]
    fn get(&self, item: u32) -> &[u8] {
        let ((text, starts), at) = (&self.0[item as usize / ITEMS_TOGETHER], item as usize % ITEMS_TOGETHER);
        &text[starts[at] as usize..starts[at + 1] as usize]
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
    let paths = Fields::of(&clones.files, |file, text| csv_path(&file.path, text));
    // The lines, and then the name. The first byte is the length of the lines.
    let fields = Fields::of(&clones.blocks, |block, text| {
        let start = text.len();
        _ = write!(text, "?,{},{},", block.start_line, block.end_line);
        text[start] = (text.len() - start - 1) as u8;
        text.push(b',');
        csv_text(&block.name, text);
    });
    let side = |block: u32| [paths.get(clones.block(block).file), fields.get(block)];
    let fill = |pairs: &[Pair]| {
        // The far sides are all over the memory. Finding and touching them in short loops lets the waits overlap.
        let far: Vec<_> = pairs.iter().map(|pair| side(pair.b)).collect();
        black_box(
            far.iter().flatten().fold(0, |mixed, text| mixed ^ text.first().unwrap_or(&0) ^ text.last().unwrap_or(&0)),
        );
        let mut rows = Vec::with_capacity(far.iter().flatten().map(|text| 2 * text.len() + 16).sum());
        for (pair, far) in pairs.iter().zip(far) {
            let mut place = |[path, fields]: [&[u8]; 2]| {
                rows.extend_from_slice(path);
                rows.extend_from_slice(&fields[1..][..fields[0].into()]);
                1 + usize::from(fields[0])
            };
            let near = side(pair.a);
            let names = [&near[1][place(near)..], &far[1][place(far)..]];
            push_similarity(pair.similarity, &mut rows);
            rows.extend_from_slice(&[b',', b'0' + pair.clone_type]);
            names.iter().for_each(|name| rows.extend_from_slice(name));
            if clones.rule.is_scored() {
                rows.push(b',');
                _ = (pair.score > 0).then(|| write!(rows, "{}", pair.score));
            }
            if let Some(code) = code {
                for block in [pair.a, pair.b] {
                    rows.push(b',');
                    csv_text(code.text(block).unwrap_or_default(), &mut rows);
                }
            }
            rows.extend_from_slice(ending);
        }
        rows
    };
    view.stream_chunks(fill, |rows| Ok(out.write_all(&rows)?))
}
