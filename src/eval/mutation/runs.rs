//! The [`Run`]s of whole statements in a function.
//!
//! They are found from brackets and indentation. The detector's own rules for statements and noise play no part, so a
//! run that those rules cannot report is drawn like any other.

use std::ops::{Range, RangeInclusive};

use super::function::{Function, indentation};
use crate::dataset::RankParameters;
use crate::language::{Kind, Token};

pub const LINES: RangeInclusive<u32> = 8..=30;
/// A line that starts with one of these goes on with a statement that began above it.
const SEQUELS: [&str; 12] =
    ["else", "elif", "elsif", "catch", "except", "finally", "rescue", "ensure", "end", "case", "default", "when"];

/// Consecutive statements of one block, on lines of their own.
pub struct Run {
    /// The first and the last, counted from 0 in the function.
    pub lines: [u32; 2],
    bytes: Range<usize>,
    tokens: Range<usize>,
}

/// A line on which tokens start, with the further lines that its last token takes.
struct CodeLine {
    run: Run,
    indentation: usize,
    starts_a_statement: bool,
    ends_a_statement: bool,
}

/// Whether a bracket opens the fields of a type or of a literal.
fn holds_no_statements(function: &Function<'_>, bracket: usize) -> bool {
    (bracket > 0 && matches!(function.spelling(bracket - 1), "struct" | "interface"))
        || (bracket + 2 < function.tokens.len() && matches!(function.operator(bracket + 2), ":" | ","))
}

fn code_lines(function: &Function<'_>) -> Vec<CodeLine> {
    let text = function.text;
    let starts: Vec<usize> = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
    let line_of = |offset: usize| starts.partition_point(|&start| start <= offset).min(starts.len() - 1) - 1;
    let ends_a_statement = |token: usize| match function.operator(token) {
        ";" | "}" => true,
        "" | ")" | "]" | "++" | "--" => !function.is_free_form,
        _ => false,
    };
    let (mut lines, mut open): (Vec<CodeLine>, Vec<&str>) = Default::default();
    for token in 0..function.tokens.len() {
        let bytes = function.bytes(token);
        let (first, last) = (line_of(bytes.start), line_of(bytes.end));
        if lines.last().is_none_or(|line| line.run.bytes.end <= bytes.start) {
            let indentation = indentation(&text[starts[first]..]);
            let opens_a_block =
                |token| function.operator(token) == "{" || (function.operator(token) == ":" && open.is_empty());
            let starts_a_statement = lines.first().is_some_and(|header| header.indentation < indentation)
                && bytes.start == starts[first] + indentation
                && open.last().is_none_or(|&bracket| bracket == "{")
                && (ends_a_statement(token - 1) || opens_a_block(token - 1))
                && matches!(function.tokens[token].kind, Kind::Keyword | Kind::Identifier | Kind::TypeName)
                && !SEQUELS.contains(&function.spelling(token));
            let run = Run { lines: [first as u32; 2], bytes: starts[first]..starts[first], tokens: token..token };
            lines.push(CodeLine { run, indentation, starts_a_statement, ends_a_statement: false });
        }
        match function.depth_change(token) {
            1 if holds_no_statements(function, token) => open.push(""),
            1 => open.push(function.operator(token)),
            -1 => _ = open.pop(),
            _ => {}
        }
        if let Some(CodeLine { run, ends_a_statement: ends, .. }) = lines.last_mut() {
            (run.lines[1], run.bytes.end, run.tokens.end) = (last as u32, starts[last + 1], token + 1);
            let rest = text.get(bytes.end..run.bytes.end).unwrap_or_default();
            *ends = ends_a_statement(token) && rest.contains("/*") == rest.contains("*/");
        }
    }
    lines
}

/// The offsets of the lines that start a statement.
pub fn starts(function: &Function<'_>) -> Vec<usize> {
    code_lines(function).iter().filter(|line| line.starts_a_statement).map(|line| line.run.bytes.start).collect()
}

/// Every run whose length is within [`LINES`].
pub fn all(function: &Function<'_>) -> Vec<Run> {
    let (lines, mut runs) = (code_lines(function), Vec::new());
    // Half of an `#if` would take the code after it along.
    let is_directive = |line: &str| !function.has_hash_comments && line.trim_start().starts_with('#');
    for (at, first) in lines.iter().enumerate().filter(|(_, line)| line.starts_a_statement) {
        let mut depth = 0;
        for (index, last) in lines.iter().enumerate().skip(at) {
            let count = last.run.lines[1] - first.run.lines[0] + 1;
            let leaves_the_block = last.run.tokens.clone().any(|token| {
                depth += function.depth_change(token);
                depth < 0
            });
            if leaves_the_block || last.indentation < first.indentation || count > *LINES.end() {
                break;
            }
            let is_finished = lines.get(index + 1).is_none_or(|next| {
                next.indentation < first.indentation
                    || (next.indentation == first.indentation && next.starts_a_statement)
            });
            let bytes = first.run.bytes.start..last.run.bytes.end;
            let is_whole = depth == 0 && last.ends_a_statement && is_finished;
            if is_whole && LINES.contains(&count) && !function.text[bytes.clone()].lines().any(is_directive) {
                let tokens = first.run.tokens.start..last.run.tokens.end;
                runs.push(Run { lines: [first.run.lines[0], last.run.lines[1]], bytes, tokens });
            }
        }
    }
    runs
}

impl Run {
    pub fn is_within(&self, limits: &RankParameters) -> bool {
        (limits.min_tokens..=limits.max_tokens.unwrap_or(u32::MAX)).contains(&(self.tokens.len() as u32))
            && self.lines[1] - self.lines[0] + 1 >= limits.min_lines
    }

    /// Its text and tokens, with `new` for the indentation of its first line. The lines within a string stay as they are.
    pub fn indented(&self, function: &Function<'_>, new: &str) -> (String, Vec<Token>) {
        let (source, own) = (&function.text[self.bytes.clone()], &function.tokens[self.tokens.clone()]);
        let (old, mut end) = (&source[..indentation(source)], self.bytes.start as u32);
        // Where each line ends, before and after.
        let (mut text, mut ends) = (String::new(), Vec::new());
        for line in source.split_inclusive('\n') {
            let is_in_a_token = own.iter().any(|token| (token.start..=token.end).contains(&end));
            text.extend(line.strip_prefix(old).filter(|_| !is_in_a_token).map_or(["", line], |rest| [new, rest]));
            end += line.len() as u32;
            ends.push((end, text.len() as u32));
        }
        let moved = |offset: u32| {
            let (before, after) = ends[ends.partition_point(|&(end, _)| end <= offset).min(ends.len() - 1)];
            after - (before - offset)
        };
        let tokens = own.iter().map(|token| Token { start: moved(token.start), end: moved(token.end), ..*token });
        (text, tokens.collect())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::language::{Languages, ScanOptions, Scanner};

    fn with_function(language: &str, file: &str, check: impl Fn(&Function<'_>)) {
        let (languages, mut scanner) =
            (Languages::new(&BTreeMap::new(), &BTreeMap::new()).unwrap(), Scanner::default());
        let language = languages.by_name(language).unwrap();
        let scan = scanner.scan(language, file, &ScanOptions::default());
        check(&Function::new(file, scan, &scan.blocks[0], language).unwrap());
    }

    fn lines_of_runs(function: &Function<'_>) -> Vec<[u32; 2]> {
        all(function).iter().map(|run| run.lines).collect()
    }

    #[test]
    fn a_run_splits_no_statement_and_leaves_no_block() {
        let file = "class A {\nvoid f() {\n  a();\n  if (b) {\n    c();\n  }\n  else {\n    d(1,\n      e);\n  }\n  g()\n    .h();\n}\n}\n";
        with_function("java", file, |function| assert_eq!(lines_of_runs(function), [[1, 8], [1, 10], [2, 10]]));
    }

    #[test]
    fn no_statement_starts_among_fields() {
        let file = "func f() {\n\tt := []struct {\n\t\ta int\n\t}{{\n\t\ta: 1,\n\t}}\n\tg(t)\n}\n";
        with_function("go", file, |function| {
            assert_eq!(starts(function), ["\tt :=", "\tg("].map(|at| file.find(at).unwrap()))
        });
    }

    #[test]
    fn a_run_is_indented_anew_except_within_strings() {
        let file = "def f():\n    a = '''x\n    y'''\n    if a:\n        b()\n    else:\n        c()\n        d()\n        e()\n";
        with_function("python", file, |function| {
            assert_eq!(lines_of_runs(function), [[1, 8]]);
            let (text, tokens) = all(function)[0].indented(function, "\t");
            assert_eq!(text, "\ta = '''x\n    y'''\n\tif a:\n\t    b()\n\telse:\n\t    c()\n\t    d()\n\t    e()\n");
            let spellings = tokens.iter().map(|token| &text[token.start as usize..token.end as usize]);
            assert!(spellings.eq((5..function.tokens.len()).map(|token| function.spelling(token))));
        });
    }
}
