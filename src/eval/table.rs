//! Results as a Markdown table that is aligned well enough to read on a terminal.

use std::io::{Result, Write};

use unicode_width::UnicodeWidthStr;

use crate::escape;

/// The first `labels` columns are text, and the others numbers.
pub fn write(heading: &[&str], labels: usize, rows: &[Vec<String>], out: &mut dyn Write) -> Result<()> {
    let as_text = |cell: &String| escape::terminal(cell).replace('|', "\\|").replace('<', "\\<");
    let mut lines: Vec<Vec<String>> = vec![heading.iter().map(|&cell| cell.to_owned()).collect()];
    lines.extend(rows.iter().map(|row| row.iter().map(as_text).collect()));
    let width = |column: usize| lines.iter().map(|line| line[column].width()).max().unwrap_or(0).max(3);
    let widths: Vec<usize> = (0..heading.len()).map(width).collect();
    let rule = |(column, &width): (usize, &usize)| "-".repeat(width - 1) + if column < labels { "-" } else { ":" };
    lines.insert(1, widths.iter().enumerate().map(rule).collect());
    for line in lines {
        for (column, cell) in line.iter().enumerate() {
            let padding = " ".repeat(widths[column] - cell.width());
            if column < labels { write!(out, "| {cell}{padding} ")? } else { write!(out, "| {padding}{cell} ")? }
        }
        writeln!(out, "|")?;
    }
    Ok(())
}
