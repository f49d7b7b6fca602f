//! Honouring a baseline of release 0.1.0, whose blocks were not always today's.
//!
//! It may hold a `describe` callback whose tests are now blocks of their own, or a function whose hash took in its
//! docstring. So the files with new clones are scanned again by its rules.

use anyhow::Result;
use foldhash::HashMap;

use crate::corpus::{ScannedText, SourceReader, Span};
use crate::language::{Edition, ScanOptions, Scanner};
use crate::results::{Clones, Excerpts};

pub struct Reassessment {
    /// The blocks that are still new.
    pub new: Vec<u32>,
    /// How many of them that release did not see as they are seen now.
    pub unseen: usize,
}

/// `new` is ascending. `unclaimed` are the hashes of the baseline's entries that have excused no block yet.
pub fn reassess(clones: &Clones, new: &[u32], unclaimed: &[u64]) -> Result<Reassessment> {
    let reader = SourceReader::new(&clones.parameters.tokenize)?;
    let options = ScanOptions { edition: Edition::First, ..clones.parameters.tokenize.scan };
    // One block of each file stands for it.
    let by_file = || new.chunk_by(|&a, &b| clones.block(a).file == clones.block(b).file);
    let old_spans = Excerpts::read_with(clones, by_file().map(|blocks| blocks[0]), |file, text, _| {
        let was_read =
            |name: &&str| file.path.extension().is_some() && !["vue", "svelte", "astro", "jupyter"].contains(name);
        let Some(language) = Some(&*file.language).filter(was_read).and_then(|name| reader.languages.by_name(name))
        else {
            return vec![Vec::new()];
        };
        let mut scanner = Scanner::default();
        let scan = scanner.scan(language, text, &options);
        let scanned = ScannedText::new(text, scan, language, options.granularity);
        vec![(0..scan.blocks.len() as u32).map(|row| scanned.span(row)).collect::<Vec<Span>>()]
    });

    let mut spare: HashMap<u64, u32> = HashMap::default();
    unclaimed.iter().for_each(|&hash| *spare.entry(hash).or_default() += 1);
    let mut outcome = Reassessment { new: Vec::new(), unseen: 0 };
    for blocks in by_file() {
        let spans = old_spans.get(blocks[0]).map_or(&[][..], Vec::as_slice);
        // Each entry excuses one old block, so a further copy is still new.
        let mut claim =
            |span: &&Span| spare.get_mut(&span.exact_hash).filter(|left| **left > 0).map(|left| *left -= 1).is_some();
        let excused: Vec<&Span> = spans.iter().filter(&mut claim).collect();
        for &number in blocks {
            let block = clones.block(number);
            if !excused.iter().any(|old| old.start_line <= block.start_line && block.end_line <= old.end_line) {
                outcome.new.push(number);
                outcome.unseen += usize::from(spans.iter().all(|old| old.exact_hash != block.exact_hash));
            }
        }
    }
    Ok(outcome)
}
