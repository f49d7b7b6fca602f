//! `--format parquet`: one row for each pair, with no table to join.

use anyhow::Result;

use super::screen::{Out, Presentation};
use crate::dataset::{Exporter, FlatPairs};
use crate::escape;
use crate::results::View;

pub fn write(view: &View<'_>, _: &Presentation, out: Out<'_>) -> Result<()> {
    let clones = view.clones;
    let paths: Vec<_> = clones.files.iter().map(|file| escape::path(&file.path)).collect();
    let mut exporter = Exporter::new(out)?;
    view.stream_pairs(
        |rows: &mut FlatPairs, pair| {
            let (a, b) = (clones.block(pair.a), clones.block(pair.b));
            rows.path_a.push(&paths[a.file as usize]);
            rows.start_a.push(a.start_line);
            rows.end_a.push(a.end_line);
            rows.path_b.push(&paths[b.file as usize]);
            rows.start_b.push(b.start_line);
            rows.end_b.push(b.end_line);
            rows.similarity.push(pair.similarity);
            rows.r#type.push(pair.clone_type);
            rows.name_a.push(&a.name);
            rows.name_b.push(&b.name);
            rows.project_a.push(&clones.file_of(pair.a).project);
            rows.project_b.push(&clones.file_of(pair.b).project);
            rows.score.push(pair.score);
        },
        |rows| exporter.write(rows),
    )?;
    exporter.finish()
}
