//! What a container holds: its [`Contents`], which are [`Script`]s that know their places in the file.

use std::borrow::Cow;
use std::ops::Range;

#[derive(Default)]
pub struct Contents<'a> {
    /// In the order of the file.
    pub scripts: Vec<Script<'a>>,
    /// The ranges of the file that hold markup, in order.
    pub markup: Vec<Range<usize>>,
    /// The container's own comments, which may hold markers.
    pub comments: Vec<Range<u32>>,
    /// The first thing that could not be read, and its offset.
    pub problem: Option<(usize, String)>,
}

impl Contents<'_> {
    pub fn note(&mut self, offset: usize, problem: impl Into<String>) {
        self.problem.get_or_insert_with(|| (offset, problem.into()));
    }
}

/// A piece of code in one language.
pub struct Script<'a> {
    /// In lower case. It may be one that has no scanner.
    pub language: String,
    pub code: Cow<'a, str>,
    /// An offset in `code` and the same place in the file, for the start and for wherever the two part. In order.
    pub anchors: Vec<(u32, u32)>,
}

impl<'a> Script<'a> {
    /// Code that stands in the file as it is.
    pub fn verbatim(language: &str, file: &'a str, range: Range<usize>) -> Self {
        let anchors = vec![(0, range.start as u32)];
        Self { language: language.to_ascii_lowercase(), code: file[range].into(), anchors }
    }

    /// Where a range of the code lies in the file.
    pub fn place(&self, range: Range<u32>) -> Range<u32> {
        let from = |(in_code, in_file): (u32, u32), offset: u32| in_file + (offset - in_code);
        let after_start = self.anchors.partition_point(|&(in_code, _)| in_code <= range.start);
        let start = from(self.anchors[after_start - 1], range.start);
        // Of several anchors at the end, the first lies before whatever separates two pieces of the code.
        let at_end = self.anchors.partition_point(|&(in_code, _)| in_code < range.end);
        let end = match self.anchors.get(at_end) {
            Some(&(in_code, in_file)) if in_code == range.end => in_file,
            _ => from(self.anchors[at_end - 1], range.end),
        };
        start..end.max(start)
    }
}
