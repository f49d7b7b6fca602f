//! `--format github`: workflow commands, which GitHub Actions shows as annotations on the lines of a pull request.

use anyhow::Result;

use super::screen::{Out, Presentation};
use super::wording;
use crate::escape;
use crate::results::{LeftBehind, Pair, Summary, View};
use crate::source::{repository_top, without_dots};

/// GitHub shows ten annotations of each level for a step.
const GROUPS: usize = 10;

/// A command ends with its line, and `%` starts an escape.
fn message(text: &str) -> String {
    escape::terminal(text).replace('%', "%25")
}

fn property(text: &str) -> String {
    message(text).replace(':', "%3A").replace(',', "%2C")
}

pub fn write(view: &View<'_>, presentation: &Presentation, out: Out<'_>) -> Result<()> {
    let (clones, summary, top) = (view.clones, Summary::of(view)?, repository_top()?);
    let path = |block: u32| {
        let location = without_dots(&clones.location_of(clones.block(block).file));
        escape::path(location.strip_prefix(&top).unwrap_or(&location)).into_owned()
    };
    let mut annotate = |level: &str, title: &str, block: u32, [first, last]: [u32; 2], text: String| {
        let (file, text) = (property(&path(block)), message(&text));
        writeln!(out, "::{level} file={file},line={first},endLine={last},title={title}::{text}")
    };
    let (level, title, pairs): (_, _, Vec<Pair>) = if view.is_against_baseline {
        ("error", "New copy", [summary.new_clones(view), view.advice.clone()].concat())
    } else {
        let groups = summary.groups.iter().take(presentation.top.unwrap_or(GROUPS));
        ("warning", "Copied code", groups.flat_map(|group| summary.members(group).skip(1)).collect())
    };
    for pair in pairs {
        let (block, original) = (clones.block(pair.a), clones.block(pair.b));
        let text = format!(
            "This {} is a copy of {}:{} ({}).",
            wording::noun_for(clones, pair.a),
            path(pair.b),
            original.start_line,
            wording::likeness(&pair)
        );
        let call =
            clones.call(pair.a, pair.b).map(|call| format!(" You could {}.", wording::call(call, wording::ticked)));
        let text = text + &call.unwrap_or_default();
        let is_advice = !clones.is_sure(&pair);
        let level = if is_advice { "notice" } else { level };
        let advice =
            if view.change.is_some() && !is_advice { format!(" {}", wording::HOW_TO_ACCEPT) } else { String::new() };
        annotate(level, title, pair.a, [block.start_line, block.end_line], text + &advice)?;
    }
    for &LeftBehind { blocks: [edited, copy], lines } in &view.left_behind {
        let text =
            format!("A copy of this code at {}:{} is still as it was. Does it need this edit?", path(copy), lines[1]);
        annotate("notice", "Copy left behind", edited, [lines[0]; 2], text)?;
    }
    Ok(())
}
