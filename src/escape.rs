//! Keeping users' text as text, wherever it is shown.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;

/// Whether a terminal would obey a character: a control, or a mark that reorders text.
fn is_obeyed(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Spells out the characters that a terminal would obey.
pub fn terminal(text: &str) -> Cow<'_, str> {
    if !text.contains(is_obeyed) {
        return text.into();
    }
    text.chars().map(|c| if is_obeyed(c) { c.escape_default().collect() } else { String::from(c) }).collect()
}

/// As [`terminal`], but for source code: line ends and tabs stay. What remains is also legal in XML.
pub fn code(text: &str) -> Cow<'_, str> {
    let is_spelled = |c: char| (is_obeyed(c) && !matches!(c, '\n' | '\t')) || matches!(c, '\u{fffe}' | '\u{ffff}');
    if !text.contains(is_spelled) {
        return text.into();
    }
    text.chars().map(|c| if is_spelled(c) { c.escape_default().collect() } else { String::from(c) }).collect()
}

/// A path as text. Bytes that are not UTF-8 become `\xNN`, so that two files never look the same.
pub fn path(path: &Path) -> Cow<'_, str> {
    let spelled = || {
        let chunks = path.as_os_str().as_encoded_bytes().utf8_chunks();
        chunks.map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii())).collect()
    };
    path.to_str().map_or_else(spelled, Cow::from)
}

/// One word for a POSIX shell, in quotes only if it needs them.
pub fn shell(text: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "/._-+,".contains(c);
    let word = if text.starts_with('-') { format!("./{text}") } else { terminal(text).into_owned() };
    if word.chars().all(is_plain) { word } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

/// A string of TOML, on one line.
pub fn toml(text: &str) -> String {
    let escaped = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if is_obeyed(c) => format!("\\u{:04x}", u32::from(c)),
        _ => c.to_string(),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}

/// A code span for a table, which is split into cells before its spans are read.
pub fn markdown_cell(text: &str) -> String {
    markdown_span(text).replace('|', "\\|")
}

/// A code span of Markdown.
pub fn markdown_span(text: &str) -> String {
    if text.is_empty() {
        return String::new();
    }
    let text = terminal(text);
    let fence = "`".repeat(longest_backticks(&text) + 1);
    let padding = if fence.len() > 1 { " " } else { "" };
    format!("{fence}{padding}{text}{padding}{fence}")
}

/// A fenced block of Markdown that its text cannot close.
pub fn markdown_block(text: &str, language: &str) -> String {
    let fence = "`".repeat(longest_backticks(text).max(2) + 1);
    let language: String = language.chars().filter(char::is_ascii_alphanumeric).collect();
    format!("{fence}{language}\n{}\n{fence}", code(text))
}

fn longest_backticks(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}

/// Passes a machine format on to a terminal, spelling what the terminal would obey as JSON does: `\u001b`.
pub struct Guard<W> {
    terminal: W,
    /// Bytes wait for their line's end, so that no character is split.
    line: Vec<u8>,
}

impl<W: Write> Guard<W> {
    pub fn new(terminal: W) -> Self {
        Self { terminal, line: Vec::new() }
    }

    fn pass_on(&mut self, length: usize) -> io::Result<()> {
        let mut safe = String::with_capacity(length);
        for chunk in self.line[..length].utf8_chunks() {
            for c in chunk.valid().chars() {
                if is_obeyed(c) && !matches!(c, '\n' | '\t') {
                    safe += &format!("\\u{:04x}", u32::from(c));
                } else {
                    safe.push(c);
                }
            }
            safe.extend(chunk.invalid().escape_ascii().map(char::from));
        }
        self.line.drain(..length);
        self.terminal.write_all(safe.as_bytes())
    }
}

impl<W: Write> Write for Guard<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.line.extend_from_slice(bytes);
        if let Some(at) = memchr::memrchr(b'\n', bytes) {
            self.pass_on(self.line.len() - (bytes.len() - at - 1))?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.pass_on(self.line.len())?;
        self.terminal.flush()
    }
}

/// Appends a CSV field. Text that a spreadsheet would take for a formula gets `guard` in front.
fn csv_field(field: &[u8], guard: &[u8], out: &mut Vec<u8>) {
    let is_formula = matches!(field.trim_ascii_start().first(), Some(b'=' | b'+' | b'-' | b'@'))
        || matches!(field.first(), Some(b'\t' | b'\r'));
    let guard = if is_formula { guard } else { &[] };
    // Some spreadsheets split on semicolons and tabs too.
    if !field.iter().any(|byte| b",\"\n\r;\t".contains(byte)) {
        out.extend_from_slice(guard);
        return out.extend_from_slice(field);
    }
    out.push(b'"');
    out.extend_from_slice(guard);
    field.iter().for_each(|&byte| out.extend(std::iter::repeat_n(byte, 1 + usize::from(byte == b'"'))));
    out.push(b'"');
}

/// Appends a path as a CSV field that still names the same file.
pub fn csv_path(path: &Path, out: &mut Vec<u8>) {
    csv_field(path.as_os_str().as_encoded_bytes(), b"./", out);
}

pub fn csv_text(text: &str, out: &mut Vec<u8>) {
    csv_field(text.as_bytes(), b"'", out);
}
