//! The pair lines that other research tools read: `--format sourcerercc` and `--format bigcloneeval`.

use std::io::Write;
use std::path::Path;

use anyhow::Result;
use rayon::prelude::*;

use super::screen::{Out, Presentation};
use crate::escape::csv_path;
use crate::results::{ClonedBlock, Projects, View};

/// Source code has no ids of its own, so its projects and blocks are numbered from 1.
pub fn write_sourcerercc(view: &View<'_>, _: &Presentation, out: Out<'_>) -> Result<()> {
    let clones = view.clones;
    let projects = Projects::of(clones);
    let ids = |block: &ClonedBlock| {
        let project = projects.of_file[block.file as usize];
        match clones.is_from_token_files() {
            true => format!("{},{}", projects.names[project as usize], block.name),
            false => format!("{},{}", project + 1, block.number + 1),
        }
    };
    write_sides(view, |block| ids(block).into_bytes(), out)
}

pub fn write_bigcloneeval(view: &View<'_>, _: &Presentation, out: Out<'_>) -> Result<()> {
    let fields = |block: &ClonedBlock| {
        let (path, mut fields) = (&view.clones.files[block.file as usize].path, Vec::new());
        for name in [path.parent().and_then(Path::file_name), path.file_name()] {
            csv_path(Path::new(name.unwrap_or_default()), &mut fields);
            fields.push(b',');
        }
        _ = write!(fields, "{},{}", block.start_line, block.end_line);
        fields
    };
    write_sides(view, fields, out)
}

fn write_sides(view: &View<'_>, side: impl Fn(&ClonedBlock) -> Vec<u8> + Sync, out: Out<'_>) -> Result<()> {
    let sides: Vec<Vec<u8>> = view.clones.blocks.par_iter().map(&side).collect();
    view.stream_pairs(
        |lines: &mut Vec<u8>, pair| {
            for (block, ending) in [(pair.a, b','), (pair.b, b'\n')] {
                lines.extend_from_slice(&sides[block as usize]);
                lines.push(ending);
            }
        },
        |lines| Ok(out.write_all(&lines)?),
    )
}
