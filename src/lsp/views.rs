//! [`FileClones`] words one file's clones as diagnostics, code lenses, code actions and locations.

use std::cmp::Reverse;
use std::path::Path;

use gen_lsp_types::{
    Code, CodeLens, Command, Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location, Position, Range,
};
use serde_json::json;

use super::classes::Member;
use super::fragments::LiveFragment;
use super::live::LiveIndex;
use super::paths::EditorPaths;
use crate::corpus::Span;
use crate::escape;

/// The command that opens a copy. Its arguments are the locations of copies, best first.
pub const SHOW_COPY: &str = "cognate.showCopy";
/// The copies that one diagnostic, lens or menu names. The count is always of all.
const MOST_NAMED: usize = 20;
/// In a file of very many clones each names fewer, so that together they stay near this.
const MOST_NAMED_IN_FILE: usize = 1000;

pub struct FileClones<'a> {
    pub live: &'a LiveIndex,
    pub paths: &'a EditorPaths,
    /// The file's blocks, which have been looked up.
    pub members: Vec<Member>,
    pub fragments: &'a [LiveFragment],
}

/// A block or a fragment of the file.
#[derive(Clone, Copy)]
enum Passage<'a> {
    Block(Member),
    Fragment(&'a LiveFragment),
}

/// The other side of one of a passage's pairs.
#[derive(Clone, Copy)]
struct Counterpart<'a> {
    path: &'a Path,
    span: &'a Span,
    similarity: f64,
    clone_type: u8,
}

/// A passage that has clones.
struct Cloned<'a> {
    passage: Passage<'a>,
    count: usize,
    best: Vec<Counterpart<'a>>,
}

fn copies(count: usize) -> String {
    if count == 1 { "1 copy".to_owned() } else { format!("{count} copies") }
}

/// Rounded down, so that only equal contents are at 100%.
fn likeness(copy: &Counterpart<'_>) -> String {
    format!("{}%, type {}", (copy.similarity * 100.0 + 1e-9) as u32, copy.clone_type)
}

impl Passage<'_> {
    /// What to call the passage itself, or a copy of it.
    fn name(self, span: &Span) -> String {
        let (name, lines) = (escape::terminal(&span.name), span.end_line - span.start_line + 1);
        let lines = if lines == 1 { "1 line".to_owned() } else { format!("{lines} lines") };
        match (self, span.name.is_empty()) {
            (Self::Block(_), true) => "This block".to_owned(),
            (Self::Block(_), false) => name.to_string(),
            (Self::Fragment(_), true) => format!("A fragment of {lines}"),
            (Self::Fragment(_), false) => format!("A fragment of {lines} in {name}"),
        }
    }
}

impl<'a> FileClones<'a> {
    pub fn diagnostics(&self, severity: DiagnosticSeverity) -> Vec<Diagnostic> {
        let diagnostic = |Cloned { passage, count, best }| {
            let span = self.span(passage);
            let closest = if count == 1 { ":" } else { "; the closest is" };
            let message = format!("{} has {}{closest} {}", passage.name(span), copies(count), self.describe(&best[0]));
            let related = best.iter().map(|copy| DiagnosticRelatedInformation {
                location: self.location(copy),
                message: format!("{} ({})", passage.name(copy.span), likeness(copy)),
            });
            let mut data = json!({ "startLine": span.start_line, "endLine": span.end_line, "copies": count });
            if let Passage::Fragment(_) = passage {
                data["fragment"] = true.into();
            }
            Diagnostic {
                range: self.mark(passage),
                severity: Some(severity),
                source: Some("cognate".into()),
                code: Some(Code::String(format!("type-{}", best[0].clone_type))),
                message: message.into(),
                related_information: Some(related.collect()),
                data: Some(data),
                ..Default::default()
            }
        };
        self.cloned().into_iter().map(diagnostic).collect()
    }

    pub fn lenses(&self) -> Vec<CodeLens> {
        let lens = |Cloned { passage, count, best }| {
            // Nothing else shows how far a fragment goes.
            let extent = match passage {
                Passage::Block(_) => String::new(),
                Passage::Fragment(LiveFragment { span, .. }) => {
                    format!(" of lines {}-{}", span.start_line, span.end_line)
                }
            };
            let title = format!("{}{extent}: {}", copies(count), self.describe(&best[0]));
            CodeLens { range: self.mark(passage), command: Some(self.command(title, &best)), data: None }
        };
        self.cloned().into_iter().map(lens).collect()
    }

    /// A command for each copy of the innermost cloned block around a line, and of the fragments around it.
    pub fn actions(&self, line: u32) -> Vec<Command> {
        let is_around = |span: &Span, _| (span.start_line - 1..span.end_line).contains(&line);
        let copies = self.copies_where(self.members.iter().rev(), is_around, MOST_NAMED);
        copies.iter().map(|copy| self.command(format!("Go to the copy at {}", self.describe(copy)), &[*copy])).collect()
    }

    /// Every copy of the block that is declared on a line, and of the fragments that start there. Elsewhere the question
    /// is for the language's own server.
    pub fn locations(&self, line: u32) -> Vec<Location> {
        let starts_there = |span: &Span, mark: Range| (span.start_line - 1..=mark.start.line).contains(&line);
        self.copies_where(self.members.iter(), starts_there, usize::MAX)
            .iter()
            .map(|copy| self.location(copy))
            .collect()
    }

    /// The best `most` copies of the first cloned block that fits, and of every fragment that does. Fragments overlap
    /// without nesting, so none of them can stand for the others.
    fn copies_where<'m>(
        &self,
        members: impl Iterator<Item = &'m Member>,
        fits: impl Fn(&Span, Range) -> bool,
        most: usize,
    ) -> Vec<Counterpart<'a>> {
        let copies_of =
            |passage| fits(self.span(passage), self.mark(passage)).then(|| self.with_copies(passage, most)).flatten();
        let block = members.copied().map(Passage::Block).find_map(copies_of);
        let fragments = self.fragments.iter().map(Passage::Fragment).filter_map(copies_of);
        let mut copies: Vec<_> = block.into_iter().chain(fragments).flat_map(|cloned| cloned.best).collect();
        copies.sort_by(|a, b| b.similarity.total_cmp(&a.similarity));
        copies.truncate(most);
        copies
    }

    /// `None` if it has none.
    fn with_copies(&self, passage: Passage<'a>, most: usize) -> Option<Cloned<'a>> {
        let (count, best) = match passage {
            Passage::Block(member) => {
                let (count, hits) = self.live.hits(member, most);
                let best = hits.into_iter().map(|hit| Counterpart {
                    path: self.live.path(hit.member),
                    span: &self.live.block(hit.member).span,
                    similarity: hit.similarity,
                    clone_type: hit.clone_type,
                });
                (count, best.collect())
            }
            Passage::Fragment(LiveFragment { span, copies, .. }) => {
                let best = copies.iter().take(most).map(|copy| Counterpart {
                    path: &copy.path,
                    span: &copy.span,
                    similarity: copy.similarity,
                    clone_type: span.clone_type(&copy.span),
                });
                (copies.len(), best.collect())
            }
        };
        (count > 0).then_some(Cloned { passage, count, best })
    }

    /// In source order.
    fn cloned(&self) -> Vec<Cloned<'a>> {
        let passages =
            self.members.iter().copied().map(Passage::Block).chain(self.fragments.iter().map(Passage::Fragment));
        let mut cloned: Vec<_> = passages.filter_map(|passage| self.with_copies(passage, MOST_NAMED)).collect();
        cloned.sort_by_key(|one| {
            let tokens = &self.span(one.passage).tokens;
            (tokens.start, Reverse(tokens.end))
        });
        if cloned.iter().map(|one| one.best.len()).sum::<usize>() > MOST_NAMED_IN_FILE {
            let share = (MOST_NAMED_IN_FILE / cloned.len()).max(1);
            cloned.iter_mut().for_each(|one| one.best.truncate(share));
        }
        cloned
    }

    fn span(&self, passage: Passage<'a>) -> &'a Span {
        match passage {
            Passage::Block(member) => &self.live.block(member).span,
            Passage::Fragment(fragment) => &fragment.span,
        }
    }

    fn mark(&self, passage: Passage<'a>) -> Range {
        let mark = match passage {
            Passage::Block(member) => self.live.block(member).mark,
            Passage::Fragment(fragment) => fragment.mark,
        };
        let start = Position { line: self.span(passage).start_line - 1, character: 0 };
        mark.unwrap_or(Range { start, end: start })
    }

    fn describe(&self, copy: &Counterpart<'_>) -> String {
        format!("{} ({})", self.paths.place(copy.path, copy.span.start_line), likeness(copy))
    }

    /// The copy's whole lines.
    fn location(&self, copy: &Counterpart<'_>) -> Location {
        let [start, end] = [copy.span.start_line - 1, copy.span.end_line].map(|line| Position { line, character: 0 });
        Location { uri: self.paths.uri(copy.path), range: Range { start, end } }
    }

    fn command(&self, title: String, copies: &[Counterpart<'_>]) -> Command {
        let locations = copies.iter().map(|copy| json!(self.location(copy))).collect();
        Command { title, tooltip: None, command: SHOW_COPY.into(), arguments: Some(locations) }
    }
}
