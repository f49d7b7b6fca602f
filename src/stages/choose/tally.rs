//! The rows and bytes of each language, as the counts of a dataset hold them.

use crate::dataset::Counts;

/// For the files that were skipped.
const NO_LANGUAGE: &str = "not read";
const UNCOMPARED: &str = "uncompared.";

/// Each field has all, and then the removed.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub rows: [u64; 2],
    pub bytes: [u64; 2],
}

impl Tally {
    pub(super) fn add(&mut self, bytes: u64, is_removed: bool) {
        for side in 0..=usize::from(is_removed) {
            self.rows[side] += 1;
            self.bytes[side] += bytes;
        }
    }

    pub(super) fn store(self, language: &str, counts: &mut Counts) {
        let language = if language.is_empty() { NO_LANGUAGE } else { language };
        for (unit, [all, removed]) in [("rows", self.rows), ("bytes", self.bytes)] {
            for ending in ["", &format!(".{language}")] {
                counts.add(&format!("{unit}{ending}"), all);
                counts.add(&format!("{unit}_removed{ending}"), removed);
            }
        }
    }

    fn ending_in(ending: &str, counts: &Counts) -> Self {
        let both = |unit: &str| ["", "_removed"].map(|side| counts.get(&format!("{unit}{side}{ending}")));
        Self { rows: both("rows"), bytes: both("bytes") }
    }

    pub fn total(counts: &Counts) -> Self {
        Self::ending_in("", counts)
    }

    /// From the most bytes.
    pub fn by_language(counts: &Counts) -> Vec<(&str, Self)> {
        let languages = counts.iter().filter_map(|(name, _)| name.strip_prefix("rows."));
        let mut tallies: Vec<_> = languages.map(|name| (name, Self::ending_in(&format!(".{name}"), counts))).collect();
        tallies.sort_by_key(|(_, tally)| std::cmp::Reverse(tally.bytes[0]));
        tallies
    }
}

/// Counts a kept row that was not compared. `problem` is why it was skipped, if it was.
pub(super) fn add_uncompared(problem: &str, counts: &mut Counts) {
    counts.add(&format!("{UNCOMPARED}{problem}"), 1);
}

/// The kept rows that were not compared, by their problem.
pub fn uncompared(counts: &Counts) -> impl Iterator<Item = (&str, u64)> {
    counts.iter().filter_map(|(name, rows)| Some((name.strip_prefix(UNCOMPARED)?, rows)))
}
