//! `--format parquet` and `--format groups`: one row for each pair or member, with no table to join.

use anyhow::Result;

use super::screen::{Out, Presentation};
use crate::dataset::{Exporter, FlatGroups, FlatPairs};
use crate::escape;
use crate::results::{Summary, View};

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

pub fn write_groups(view: &View<'_>, presentation: &Presentation, out: Out<'_>) -> Result<()> {
    let (clones, summary, mut exporter) = (view.clones, Summary::of(view)?, Exporter::new(out)?);
    let mut rows = FlatGroups::default();
    for (rank, group) in (1..).zip(&summary.groups).take(presentation.top.unwrap_or(usize::MAX)) {
        for &member in &group.blocks {
            let (file, block) = (clones.file_of(member), clones.block(member));
            rows.group.push(rank);
            rows.path.push(&escape::path(&file.path));
            rows.start.push(block.start_line);
            rows.end.push(block.end_line);
            rows.name.push(&block.name);
            rows.project.push(&file.project);
            rows.language.push(&file.language);
            rows.lines_saved.push(group.lines_saved);
        }
        if rows.group.len() >= 1 << 12 {
            exporter.write(std::mem::take(&mut rows))?;
        }
    }
    exporter.write(rows)?;
    exporter.finish()
}
