//! [`RoleMarks`] are what the tokens of a file hold about its role.

use std::ops::RangeInclusive;

use super::clues::Clues;

#[derive(Clone, Debug, Default)]
pub struct RoleMarks {
    /// Whether it has one of the fixed marks that generators leave.
    pub is_generated: bool,
    /// Whether it was skipped for the length of its lines.
    pub is_minified: bool,
    pub clues: Clues,
    /// Equal for files whose functions have the same forms, whatever their names and literals. `None` if they are too
    /// few or too small for that to mean anything.
    pub stamp: Option<u64>,
    /// The lines of its inline tests, in order.
    pub tests: Vec<RangeInclusive<u32>>,
    /// How many of the file's counted lines those hold.
    pub test_lines: u32,
}

impl RoleMarks {
    pub fn is_in_a_test(&self, line: u32) -> bool {
        self.tests.get(self.tests.partition_point(|test| *test.end() < line)).is_some_and(|test| test.contains(&line))
    }
}
