//! [`FileClones`] words one file's clones as diagnostics, code lenses, code actions and locations.

use gen_lsp_types::{
    Code, CodeLens, Command, Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location, Position, Range,
};
use serde_json::json;

use super::classes::Member;
use super::live::{Hit, LiveIndex};
use super::paths::EditorPaths;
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
}

/// A block that has clones.
struct ClonedBlock {
    member: Member,
    count: usize,
    best: Vec<Hit>,
}

fn copies(count: usize) -> String {
    if count == 1 { "1 copy".to_owned() } else { format!("{count} copies") }
}

/// Rounded down, so that only equal contents are at 100%.
fn likeness(hit: &Hit) -> String {
    format!("{}%, type {}", (hit.similarity * 100.0 + 1e-9) as u32, hit.clone_type)
}

impl FileClones<'_> {
    pub fn diagnostics(&self, severity: DiagnosticSeverity) -> Vec<Diagnostic> {
        let diagnostic = |ClonedBlock { member, count, best }: ClonedBlock| {
            let span = &self.live.block(member).span;
            let closest = if count == 1 { ":" } else { "; the closest is" };
            let message = format!("{} has {}{closest} {}", self.name(member), copies(count), self.describe(&best[0]));
            let related = best.iter().map(|hit| DiagnosticRelatedInformation {
                location: self.location(hit),
                message: format!("{} ({})", self.name(hit.member), likeness(hit)),
            });
            Diagnostic {
                range: self.mark(member),
                severity: Some(severity),
                source: Some("cognate".into()),
                code: Some(Code::String(format!("type-{}", best[0].clone_type))),
                message: message.into(),
                related_information: Some(related.collect()),
                data: Some(json!({ "startLine": span.start_line, "endLine": span.end_line, "copies": count })),
                ..Default::default()
            }
        };
        self.cloned().into_iter().map(diagnostic).collect()
    }

    pub fn lenses(&self) -> Vec<CodeLens> {
        let lens = |ClonedBlock { member, count, best }: ClonedBlock| {
            let title = format!("{}: {}", copies(count), self.describe(&best[0]));
            CodeLens { range: self.mark(member), command: Some(self.command(title, &best)), data: None }
        };
        self.cloned().into_iter().map(lens).collect()
    }

    /// A command for each copy of the innermost cloned block around a line.
    pub fn actions(&self, line: u32) -> Vec<Command> {
        let around = self.members.iter().rev().filter(|&&member| {
            let span = &self.live.block(member).span;
            (span.start_line - 1..span.end_line).contains(&line)
        });
        let hits = self.first_with_hits(around, MOST_NAMED);
        hits.iter().map(|hit| self.command(format!("Go to the copy at {}", self.describe(hit)), &[*hit])).collect()
    }

    /// Every copy of the block that is declared on a line. Elsewhere the question is for the language's own server.
    pub fn locations(&self, line: u32) -> Vec<Location> {
        let declared = self.members.iter().filter(|&&member| {
            (self.live.block(member).span.start_line - 1..=self.mark(member).start.line).contains(&line)
        });
        self.first_with_hits(declared, usize::MAX).iter().map(|hit| self.location(hit)).collect()
    }

    fn first_with_hits<'m>(&self, members: impl Iterator<Item = &'m Member>, most: usize) -> Vec<Hit> {
        members.map(|&member| self.live.hits(member, most).1).find(|hits| !hits.is_empty()).unwrap_or_default()
    }

    fn cloned(&self) -> Vec<ClonedBlock> {
        let with_hits = |&member: &Member| {
            let (count, best) = self.live.hits(member, MOST_NAMED);
            (count > 0).then_some(ClonedBlock { member, count, best })
        };
        let mut cloned: Vec<ClonedBlock> = self.members.iter().filter_map(with_hits).collect();
        if cloned.iter().map(|block| block.best.len()).sum::<usize>() > MOST_NAMED_IN_FILE {
            let share = (MOST_NAMED_IN_FILE / cloned.len()).max(1);
            cloned.iter_mut().for_each(|block| block.best.truncate(share));
        }
        cloned
    }

    fn mark(&self, member: Member) -> Range {
        let block = self.live.block(member);
        let start = Position { line: block.span.start_line - 1, character: 0 };
        block.mark.unwrap_or(Range { start, end: start })
    }

    fn name(&self, member: Member) -> String {
        match &*self.live.block(member).span.name {
            "" => "This block".to_owned(),
            name => escape::terminal(name).to_string(),
        }
    }

    fn describe(&self, hit: &Hit) -> String {
        let place = self.paths.place(self.live.path(hit.member), self.live.block(hit.member).span.start_line);
        format!("{place} ({})", likeness(hit))
    }

    /// The copy's whole lines.
    fn location(&self, hit: &Hit) -> Location {
        let span = &self.live.block(hit.member).span;
        let [start, end] = [span.start_line - 1, span.end_line].map(|line| Position { line, character: 0 });
        Location { uri: self.paths.uri(self.live.path(hit.member)), range: Range { start, end } }
    }

    fn command(&self, title: String, hits: &[Hit]) -> Command {
        let locations = hits.iter().map(|hit| json!(self.location(hit))).collect();
        Command { title, tooltip: None, command: SHOW_COPY.into(), arguments: Some(locations) }
    }
}
