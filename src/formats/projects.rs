//! `--format projects`: a CSV table of how much of each project is found in each other.

use std::cmp::Reverse;
use std::io::Write;

use anyhow::Result;

use super::screen::{Out, Presentation};
use crate::escape::csv_path;
use crate::results::{Areas, View};

pub fn write(views: &[View<'_>], _: &Presentation, out: Out<'_>) -> Result<()> {
    let (is_sweep, areas) = (views.len() > 1, Areas::projects(views[0].clones));
    writeln!(out, "project,found_in,percent,lines_found,lines,pairs{}", if is_sweep { ",threshold" } else { "" })?;
    for view in views {
        let (lines, mut rows) = (areas.lines(view), Vec::from_iter(areas.in_common(view)?));
        rows.sort_by_key(|&([project, _], common)| (project, Reverse(common.lines)));
        for (projects, common) in rows {
            let mut row = Vec::new();
            for project in projects {
                csv_path(areas.names[project as usize].as_ref(), &mut row);
                row.push(b',');
            }
            let lines = lines[projects[0] as usize].max(common.lines);
            let percent = 100.0 * common.lines as f64 / lines as f64;
            let threshold = if is_sweep { format!(",{}", view.threshold()) } else { String::new() };
            writeln!(row, "{percent:.2},{},{lines},{}{threshold}", common.lines, common.pairs)?;
            out.write_all(&row)?;
        }
    }
    Ok(())
}
