//! The preprocessor lines of C, C++ and C#. A [`Preprocessor`] passes over them and over code under `#if 0`, and keeps
//! every other arm.

use memchr::memchr3;

use super::faults::{Fault, FaultKind};
use super::literals::{self, Literal};
use super::reader::Reader;

/// Whose rules hold. Only in C does a backslash continue a line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Preprocessor {
    C,
    CSharp,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Directive {
    If {
        is_disabled: bool,
    },
    Else {
        is_disabled: bool,
    },
    EndIf,
    /// `#define` or `#include`.
    Definition,
    Other,
}

impl Directive {
    /// Reads the text after a `#`.
    fn parse(line: &[u8]) -> Directive {
        let line = skip_blanks(line);
        if line.starts_with(b"define") || line.starts_with(b"include") {
            return Directive::Definition;
        }
        let (name, condition) = line.split_at(line.iter().take_while(|byte| byte.is_ascii_alphabetic()).count());
        match name {
            b"if" => Directive::If { is_disabled: is_false(condition) },
            b"ifdef" | b"ifndef" => Directive::If { is_disabled: false },
            b"elif" => Directive::Else { is_disabled: is_false(condition) },
            b"else" | b"elifdef" | b"elifndef" => Directive::Else { is_disabled: false },
            b"endif" => Directive::EndIf,
            _ => Directive::Other,
        }
    }
}

fn skip_blanks(text: &[u8]) -> &[u8] {
    &text[text.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()..]
}

fn is_false(condition: &[u8]) -> bool {
    let condition = skip_blanks(condition);
    let rest = ["0", "(0)", "false", "(false)"].iter().find_map(|word| condition.strip_prefix(word.as_bytes()));
    rest.is_some_and(|rest| matches!(skip_blanks(rest), [] | [b'\n', ..] | [b'/', b'/' | b'*', ..]))
}

/// Whether a `#` at this offset starts a directive.
pub fn starts_at(reader: &Reader, at: usize) -> bool {
    !reader.line_has_code && at >= reader.definition_end
}

impl Preprocessor {
    /// Reads the directive whose `#` is at `start` and any that follow it, and returns where to go on.
    pub fn take_directives(self, reader: &mut Reader, mut start: usize) -> usize {
        loop {
            let directive = Directive::parse(&reader.text[start + 1..]);
            if directive == Directive::Definition && reader.keeps_definitions && self == Preprocessor::C {
                reader.definition_end = reader.line_end(start);
                while self.is_continued(reader, reader.definition_end) {
                    reader.definition_end = reader.line_end(reader.definition_end + 1);
                }
                return start;
            }
            let end = self.pass_line(reader, start);
            match directive {
                Directive::If { .. } => reader.out.conditionals.begin(reader.count),
                Directive::Else { .. } => reader.out.conditionals.next_arm(reader.count),
                Directive::EndIf => reader.out.conditionals.end(reader.count),
                Directive::Definition | Directive::Other => {}
            }
            start = match directive {
                Directive::If { is_disabled: true } | Directive::Else { is_disabled: true } => {
                    self.pass_disabled(reader, end)
                }
                _ => end,
            };
            if reader.text.get(start) != Some(&b'#') {
                return start;
            }
        }
    }

    /// Passes over a disabled arm that begins at `start`, and returns the `#` that ends it.
    fn pass_disabled(self, reader: &mut Reader, start: usize) -> usize {
        let (mut at, mut depth) = (start, 0);
        while at < reader.text.len() {
            at = reader.text.len() - skip_blanks(&reader.text[at..]).len();
            match reader.text[at..].strip_prefix(b"#").map(Directive::parse) {
                Some(Directive::If { .. }) => depth += 1,
                Some(Directive::Else { .. } | Directive::EndIf) if depth == 0 => return at,
                Some(Directive::EndIf) => depth -= 1,
                _ => {}
            }
            at = self.pass_line(reader, at);
        }
        reader.out.faults.push(Fault { offset: start - 1, kind: FaultKind::UnclosedConditional });
        at
    }

    /// Passes over a line, with its continuations and comments, and returns the start of the next.
    fn pass_line(self, reader: &mut Reader, mut at: usize) -> usize {
        let text = reader.text;
        let is_c = self == Preprocessor::C;
        loop {
            let stop = memchr3(b'\n', b'/', b'"', &text[at..]).map_or(text.len(), |length| at + length);
            reader.line_has_code = reader.line_has_code || !skip_blanks(&text[at..stop]).is_empty();
            at = match text[stop..] {
                [] => return stop,
                [b'\n', ..] => {
                    reader.end_line();
                    if !self.is_continued(reader, stop) {
                        return stop + 1;
                    }
                    stop + 1
                }
                [b'/', b'/', ..] => self.take_line_comment(reader, stop),
                // The text of a C# directive, such as a region's name, has no block comments or strings.
                [b'/', b'*', ..] if is_c => reader.take_block_comment(stop),
                [b'"', ..] if is_c && !text[..stop].ends_with(b"'") => {
                    let end = match literals::quoted(text, stop, true) {
                        Literal::Closed { end, .. } => end,
                        Literal::Unclosed { content, searched } if reader.may_go_back(searched - stop) => content,
                        Literal::Unclosed { searched, .. } => searched,
                    };
                    reader.count_lines_in(stop..end);
                    end
                }
                _ => {
                    reader.line_has_code = true;
                    stop + 1
                }
            };
        }
    }

    /// Whether a backslash joins the line that ends at `end` to the next.
    fn is_continued(self, reader: &Reader, end: usize) -> bool {
        self == Preprocessor::C && end < reader.text.len() && reader.text[..end].ends_with(b"\\")
    }

    /// Reads a `//` comment with the lines that continue it.
    pub fn take_line_comment(self, reader: &mut Reader, start: usize) -> usize {
        let mut end = reader.line_end(start);
        while self.is_continued(reader, end) {
            reader.end_line();
            end = reader.line_end(end + 1);
        }
        reader.out.comments.push(start as u32..end as u32);
        end
    }
}
