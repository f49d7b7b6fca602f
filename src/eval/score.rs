//! Which [`Target`]s a result finds, by the paper's rule: a reported pair covers 70% of the lines of both sides.

use anyhow::Result;
use foldhash::HashMap;

use crate::results::{Clones, Filter, View};
use crate::similarity::Threshold;

const COVERAGE: Threshold = Threshold::percent(70);

/// Lines from 1, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lines {
    pub start: u32,
    pub end: u32,
}

impl Lines {
    pub fn count(self) -> u32 {
        self.end - self.start + 1
    }

    /// How many of the lines are among the others too.
    pub fn shared_with(self, other: Lines) -> u32 {
        self.end.min(other.end).checked_sub(self.start.max(other.start)).map_or(0, |less_one| less_one + 1)
    }

    pub fn is_covered_by(self, reported: Lines) -> bool {
        self.shared_with(reported) >= COVERAGE.of(self.count())
    }
}

/// A pair that ought to be found: two of [`Clones::files`], with lines in each.
pub type Target = [(u32, Lines); 2];

/// Whether each target is found. `None` stands for one whose files the result lacks.
pub fn find(clones: &Clones, targets: &[Option<Target>]) -> Result<Vec<bool>> {
    let mut by_files: HashMap<[u32; 2], Vec<(usize, [Lines; 2])>> = HashMap::default();
    for (index, [a, b]) in targets.iter().enumerate().filter_map(|(index, target)| Some((index, (*target)?))) {
        by_files.entry([a.0, b.0]).or_default().push((index, [a.1, b.1]));
        by_files.entry([b.0, a.0]).or_default().push((index, [b.1, a.1]));
    }
    let mut found = vec![false; targets.len()];
    View::new(clones, &Filter { nested: true, ..Filter::default() }).stream_pairs(
        |covered: &mut Vec<usize>, pair| {
            let blocks = [pair.a, pair.b].map(|block| &clones.blocks[block as usize]);
            let [a, b] = blocks.map(|block| Lines { start: block.start_line, end: block.end_line });
            let in_these_files = by_files.get(&blocks.map(|block| block.file)).into_iter().flatten();
            let is_covered = |[first, second]: &[Lines; 2]| first.is_covered_by(a) && second.is_covered_by(b);
            covered.extend(in_these_files.filter(|(_, lines)| is_covered(lines)).map(|(index, _)| index));
        },
        |covered| {
            covered.into_iter().for_each(|index| found[index] = true);
            Ok(())
        },
    )?;
    Ok(found)
}

/// How many of some targets were found.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    total: u64,
    found: u64,
}

impl Tally {
    pub fn add(&mut self, is_found: bool) {
        self.total += 1;
        self.found += u64::from(is_found);
    }

    /// The total, the number found, and the percentage. That is rounded down, so only a full score shows as 100.
    pub fn cells(self) -> [String; 3] {
        let hundredths = (self.found * 10_000).checked_div(self.total);
        let percent = hundredths.map_or("-".to_owned(), |share| format!("{}.{:02}", share / 100, share % 100));
        [self.total.to_string(), self.found.to_string(), percent]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn seven_lines_of_ten_cover_a_reference() {
        let is_covered = |start, end| Lines { start: 11, end: 20 }.is_covered_by(Lines { start, end });
        assert!(is_covered(14, 20) && is_covered(1, 17) && is_covered(1, u32::MAX));
        assert!(!is_covered(15, 20) && !is_covered(1, 16) && !is_covered(21, 40) && !is_covered(1, 10));
    }

    #[test]
    fn a_percentage_is_rounded_down() {
        assert_eq!(Tally { total: 100_000, found: 99_999 }.cells()[2], "99.99");
        assert_eq!(Tally::default().cells(), ["0", "0", "-"]);
    }
}
