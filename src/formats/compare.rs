//! Showing two blocks of a result side by side, for `cognate diff`.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};

use super::text::write_comparison;
use super::{Screen, wording};
use crate::error::fail;
use crate::results::{Clones, Filter, View};
use crate::source::without_dots;

/// Each place is a path, or a unique end of one, and a line of the block.
pub fn compare(clones: &Clones, places: [(&Path, u32); 2], screen: &Screen, out: &mut dyn Write) -> Result<()> {
    let [a, b] = [block_at(clones, places[0], true)?, block_at(clones, places[1], false)?];
    let view = View::new(clones, &Filter { nested: true, ..Filter::default() });
    let mut heading = format!("Not a clone pair at {}", wording::rule(&view));
    view.for_each_bundle(|bundle| {
        if bundle.both_ways().iter().any(|(here, there)| here.contains(&a) && there.contains(&b)) {
            heading = wording::likeness(&bundle.pair(a, b));
        }
    })?;
    write_comparison(clones, &heading, [a, b], screen, out)
}

/// The block that starts on the line, or else the innermost around it. A file that is in both corpora is taken from
/// the new one for the first place.
fn block_at(clones: &Clones, (path, line): (&Path, u32), is_first: bool) -> Result<u32> {
    let (file, wanted) = (|block: u32| clones.file_of(block), without_dots(path));
    let spans_line = |&block: &u32| (clones.block(block).start_line..=clones.block(block).end_line).contains(&line);
    let candidates = (0..clones.blocks.len() as u32).filter(spans_line);
    let is_named = |&block: &u32| file(block).path == path || without_dots(&clones.location(file(block))) == wanted;
    let mut found: Vec<u32> = candidates.clone().filter(is_named).collect();
    if found.is_empty() {
        found.extend(candidates.filter(|&block| file(block).path.ends_with(path)));
        if let Some(&other) = found.iter().find(|&&block| file(block).path != file(found[0]).path) {
            let [one, other] = [found[0], other].map(|block| file(block).path.display());
            fail!(Settings, "{} could be {one} or {other}; give more of the path", path.display());
        }
    }
    let preference = |&block: &u32| {
        let starts_there = clones.block(block).start_line == line;
        let order = if starts_there { u32::MAX - block } else { block };
        (file(block).is_second_corpus == is_first, starts_there, order)
    };
    found.into_iter().max_by_key(preference).with_context(|| {
        format!(
            "no cloned {} is at {}:{line}; give a place that `cognate report` prints",
            wording::noun(clones),
            path.display()
        )
    })
}
