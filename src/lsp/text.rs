//! Positions in an editor's text, and the [`Change`]s that keep our copy of it equal to the editor's.

use gen_lsp_types::{Position, PositionEncodingKind, Range};
use serde::Deserialize;

/// What a column counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ColumnUnit {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl ColumnUnit {
    pub fn named(name: &str) -> Option<Self> {
        [Self::Utf8, Self::Utf16, Self::Utf32].into_iter().find(|unit| unit.encoding().to_string() == name)
    }

    pub fn encoding(self) -> PositionEncodingKind {
        match self {
            Self::Utf8 => PositionEncodingKind::UTF8,
            Self::Utf16 => PositionEncodingKind::UTF16,
            Self::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    fn width(self, character: char) -> u32 {
        match self {
            Self::Utf8 => character.len_utf8() as u32,
            Self::Utf16 => character.len_utf16() as u32,
            Self::Utf32 => 1,
        }
    }

    pub fn count(self, text: &str) -> u32 {
        text.chars().map(|character| self.width(character)).sum()
    }
}

/// Without a range, it replaces the whole text. The protocol's own type would also do that on a malformed range.
#[derive(Debug, Deserialize)]
pub struct Change {
    range: Option<Range>,
    text: String,
}

impl Change {
    pub fn apply(self, text: &mut String, unit: ColumnUnit) {
        match self.range.map(|range| [range.start, range.end].map(|position| offset(text, position, unit))) {
            Some([start, end]) => text.replace_range(start.min(end)..start.max(end), &self.text),
            None => *text = self.text,
        }
    }
}

/// LineStarts end in LF, CRLF or CR. A position past the end of its line, or of the text, is that end.
fn offset(text: &str, position: Position, unit: ColumnUnit) -> usize {
    let bytes = text.as_bytes();
    let ends = memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n"));
    let start = [0].into_iter().chain(ends.map(|at| at + 1)).nth(position.line as usize).unwrap_or(text.len());
    let mut column = 0;
    let is_there = |character: char| {
        column += unit.width(character);
        column > position.character || matches!(character, '\n' | '\r')
    };
    text[start..].find(is_there).map_or(text.len(), |at| start + at)
}

/// Finds the positions of offsets in a text whose lines end in LF.
pub struct LineStarts<'a> {
    text: &'a str,
    starts: Vec<usize>,
    unit: ColumnUnit,
    /// The width of what the editor has before the text: a byte-order mark.
    margin: u32,
}

impl<'a> LineStarts<'a> {
    /// `text` is `original` as the decoder gives it.
    pub fn new(text: &'a str, original: &str, unit: ColumnUnit) -> Self {
        let starts = [0].into_iter().chain(memchr::memchr_iter(b'\n', text.as_bytes()).map(|at| at + 1)).collect();
        let marks = |text: &str| text.chars().take_while(|&character| character == '\u{FEFF}').count() as u32;
        Self { text, starts, unit, margin: marks(original).saturating_sub(marks(text)) * unit.width('\u{FEFF}') }
    }

    /// The range of these bytes, as far as they are on their first line.
    pub fn first_line_of(&self, bytes: std::ops::Range<usize>) -> Range {
        let line = self.starts.partition_point(|&start| start <= bytes.start) - 1;
        let character = self.unit.count(&self.text[self.starts[line]..bytes.start]);
        let start = Position { line: line as u32, character: character + if line == 0 { self.margin } else { 0 } };
        let width = self.unit.count(self.text[bytes].lines().next().unwrap_or_default());
        Range { start, end: Position { character: start.character + width, ..start } }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn offsets_follow_the_unit_and_every_line_end() {
        let text = "é😀x\r\nb\rc\nd";
        let at = |line, character, unit| &text[offset(text, Position { line, character }, unit)..];
        for (unit, character) in [(ColumnUnit::Utf8, 6), (ColumnUnit::Utf16, 3), (ColumnUnit::Utf32, 2)] {
            assert_eq!(at(0, character, unit), "x\r\nb\rc\nd");
        }
        assert_eq!(at(0, 2, ColumnUnit::Utf16), "😀x\r\nb\rc\nd");
        assert_eq!(at(0, u32::MAX, ColumnUnit::Utf16), "\r\nb\rc\nd");
        assert_eq!([1, 2, 3, 4].map(|line| at(line, 0, ColumnUnit::Utf16)), ["b\rc\nd", "c\nd", "d", ""]);
    }
}
