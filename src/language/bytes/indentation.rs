//! What the indentation of broken code says that its author meant.

use std::ops::Range;

use memchr::{memchr_iter, memrchr};

/// The farthest that the start of a line is looked for, which keeps the time linear on very long lines.
const LONGEST_LINE: usize = 1024;

/// The indentation of the line that holds `offset`, and the column of `offset`. Both count bytes.
pub fn indent_and_column(text: &[u8], offset: usize) -> (usize, usize) {
    let before = &text[offset.saturating_sub(LONGEST_LINE)..offset];
    let line = &before[memrchr(b'\n', before).map_or(0, |newline| newline + 1)..];
    (indent(line), line.len())
}

fn indent(line: &[u8]) -> usize {
    line.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()
}

/// Whether the `content` of a literal that opens at `opener` runs on into code outside the block that it stands in.
/// The words are those of Ruby.
pub fn leaves_block(text: &[u8], opener: usize, content: Range<usize>) -> bool {
    let content = &text[content];
    let mut own_indent = None;
    for line in memchr_iter(b'\n', content).map(|newline| &content[newline + 1..]) {
        let own_indent = *own_indent.get_or_insert_with(|| indent_and_column(text, opener).0);
        let indent = indent(line);
        let word = line[indent..].split(|byte| !byte.is_ascii_alphanumeric()).next().unwrap_or_default();
        let is_blank = line.get(indent).is_none_or(|&byte| byte == b'\n');
        if indent < own_indent && !is_blank || indent == own_indent && word == b"def" {
            return matches!(word, b"def" | b"end" | b"else" | b"elsif" | b"when" | b"rescue" | b"ensure")
                || matches!(line[indent], b'}' | b')' | b']');
        }
    }
    false
}
