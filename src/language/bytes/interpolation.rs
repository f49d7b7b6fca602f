//! Strings with holes of code, such as `` `a ${b("c")}` ``. [`read`] finds where one ends, though its holes may hold
//! further strings. The whole is one [`Literal`].

use memchr::memchr3;

use super::literals::Literal;

/// How one kind of string is written.
#[derive(Clone, Copy)]
pub struct Quoting {
    pub closer: &'static [u8],
    /// What opens a hole, with its `{` or `(`. It is empty if there are no holes.
    pub hole: &'static [u8],
    /// Whether a backslash keeps the next byte from closing the string or opening a hole.
    pub has_escapes: bool,
    pub may_span_lines: bool,
}

/// What starts at a byte of a hole's code.
pub enum InHole {
    /// A string, whose content starts at this offset.
    String(Quoting, usize),
    /// Anything else, such as a comment, and the offset after it.
    Other(usize),
}

#[derive(Clone, Copy)]
enum Place {
    Text(Quoting),
    /// The code of a hole, within so many brackets like the hole's own.
    Hole {
        opener: u8,
        depth: usize,
    },
}

/// Reads the string whose content starts at `content`.
pub fn read(text: &[u8], content: usize, quoting: Quoting, in_hole: impl Fn(&[u8], usize) -> InHole) -> Literal {
    let (mut place, mut outer) = (Place::Text(quoting), Vec::new());
    let mut at = content;
    while at < text.len() {
        match &mut place {
            &mut Place::Text(Quoting { closer, hole, has_escapes, may_span_lines }) => {
                let first_of_hole = hole.first().copied().unwrap_or(b'\\');
                let length = memchr3(closer[0], first_of_hole, b'\\', &text[at..]).unwrap_or(text.len() - at);
                if !may_span_lines && text[at..at + length].contains(&b'\n') {
                    return Literal::Unclosed { content, searched: at + length };
                }
                at += length;
                let rest = &text[at..];
                if rest.starts_with(closer) {
                    let Some(around) = outer.pop() else { return Literal::string(content..at, closer.len()) };
                    (place, at) = (around, at + closer.len());
                } else if hole == b"{" && rest.starts_with(b"{{") {
                    // Where a bare brace opens a hole, two stand for one.
                    at += 2;
                } else if !hole.is_empty() && rest.starts_with(hole) {
                    let opener = if hole.ends_with(b"(") { b'(' } else { b'{' };
                    outer.push(std::mem::replace(&mut place, Place::Hole { opener, depth: 0 }));
                    at += hole.len();
                } else {
                    at += if has_escapes && rest.starts_with(b"\\") { 2 } else { 1 };
                }
            }
            Place::Hole { opener, depth } => {
                let closer = if *opener == b'(' { b')' } else { b'}' };
                match text[at] {
                    byte if byte == *opener => (*depth, at) = (*depth + 1, at + 1),
                    byte if byte == closer && *depth > 0 => (*depth, at) = (*depth - 1, at + 1),
                    byte if byte == closer => (place, at) = (outer.pop().unwrap_or(place), at + 1),
                    _ => match in_hole(text, at) {
                        InHole::String(inner, start) => {
                            outer.push(std::mem::replace(&mut place, Place::Text(inner)));
                            at = start;
                        }
                        InHole::Other(end) => at = end,
                    },
                }
            }
        }
    }
    Literal::Unclosed { content, searched: text.len() }
}
