//! A [`Site`] is where mutants go in a copy of a real file.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::function::{Function, indentation};
use crate::eval::score::Lines;

/// A function that is repeated once for each mutant, with the mutant in place of some of its text.
pub struct Site {
    pub path: PathBuf,
    pub file: String,
    /// The function's.
    pub lines: Lines,
    function: Range<usize>,
    replaced: Range<usize>,
}

impl Site {
    pub fn in_place_of(function: &Function<'_>, path: &Path, file: &str, lines: Lines) -> Self {
        let bytes = function.offset..function.offset + function.text.len();
        Self { path: path.to_owned(), file: file.to_owned(), lines, function: bytes.clone(), replaced: bytes }
    }

    /// The place before the line at an offset of the function, which stays whole.
    pub fn before_line_at(self, offset: usize) -> Self {
        let at = self.function.start + offset;
        Self { replaced: at..at, ..self }
    }

    pub fn indentation(&self) -> &str {
        let line = &self.file[self.replaced.start..];
        &line[..indentation(line)]
    }

    /// The file before the function, the function before a mutant and after it, and the rest of the file.
    pub fn pieces(&self) -> [&str; 4] {
        let Self { file, function, replaced, .. } = self;
        [0..function.start, function.start..replaced.start, replaced.end..function.end, function.end..file.len()]
            .map(|bytes| &file[bytes])
    }
}
