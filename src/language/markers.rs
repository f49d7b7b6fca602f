//! Comments that leave code out. [`Markers`] turns a file's comments into the byte ranges to ignore.

use std::ops::Range;

use memchr::memmem::Finder;

/// Comments with fewer bytes than this between them are searched together.
const NEIGHBOURING: u32 = 512;

/// Finds our own markers, jscpd's and PMD's. `docs/scanning.md` spells them, as this comment would be taken for one.
pub struct Markers {
    ignore: Finder<'static>,
    cpd: Finder<'static>,
    /// Each marker's offset, and whether it starts an ignored range.
    switches: Vec<(u32, bool)>,
    ignored: Vec<Range<u32>>,
}

impl Default for Markers {
    fn default() -> Self {
        Self { ignore: Finder::new(":ignore-"), cpd: Finder::new("CPD-O"), switches: Vec::new(), ignored: Vec::new() }
    }
}

impl Markers {
    /// The ignored ranges, in order. `comments` are in source order. A range that is never ended runs to the end.
    pub fn ignored(&mut self, text: &str, comments: &[Range<u32>]) -> &[Range<u32>] {
        self.switches.clear();
        self.ignored.clear();
        // Markers are rare, so one search over neighbouring comments and the code between them beats one for each.
        for neighbours in comments.chunk_by(|a, b| b.start.saturating_sub(a.end) < NEIGHBOURING) {
            self.search(text.as_bytes(), neighbours[0].start as usize..neighbours[neighbours.len() - 1].end as usize);
        }
        self.switches.sort_unstable();

        let mut start = None;
        for &(at, starts) in &self.switches {
            let comment = comments.get(comments.partition_point(|comment| comment.end <= at));
            if !comment.is_some_and(|comment| comment.contains(&at)) {
                continue;
            }
            if starts {
                start.get_or_insert(at);
            } else {
                self.ignored.extend(start.take().map(|start| start..at));
            }
        }
        self.ignored.extend(start.map(|start| start..u32::MAX));
        &self.ignored
    }

    fn search(&mut self, text: &[u8], range: Range<usize>) {
        for at in self.ignore.find_iter(&text[range.clone()]).map(|at| range.start + at) {
            if text[..at].ends_with(b"cognate") || text[..at].ends_with(b"jscpd") {
                self.switches.extend(switch(&text[at..], b":ignore-start", b":ignore-end").map(|on| (at as u32, on)));
            }
        }
        for at in self.cpd.find_iter(&text[range.clone()]).map(|at| range.start + at) {
            self.switches.extend(switch(&text[at..], b"CPD-OFF", b"CPD-ON").map(|on| (at as u32, on)));
        }
    }
}

/// Whether `text` opens with the whole word `start` (true) or `end` (false).
fn switch(text: &[u8], start: &[u8], end: &[u8]) -> Option<bool> {
    let opens_with =
        |word| text.strip_prefix(word).is_some_and(|rest| !rest.first().is_some_and(u8::is_ascii_alphanumeric));
    if opens_with(start) { Some(true) } else { opens_with(end).then_some(false) }
}
