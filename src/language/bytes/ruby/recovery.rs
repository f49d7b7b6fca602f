//! The structure of Ruby whose `end`s or brackets do not balance. Counting would blame the outermost construct and ruin
//! the whole file, so indentation decides where each construct ends.

use super::frame::{Frame, Margins};
use super::items::{Gap, Item, Role};
use super::structure::{EDGE, Structure};
use crate::language::bytes::faults::{Fault, FaultKind};
use crate::language::bytes::indentation::indent_and_column;

/// The most constructs that are looked through for a closer's partner, which keeps deep nesting linear.
const REACH: usize = 8;

pub fn read_by_indentation(structure: Structure, text: &[u8], items: &[Item], faults: &mut Vec<Fault>) {
    let mut recovery = Recovery { structure, faults };
    let mut line = 0;
    for (index, &item) in items.iter().enumerate() {
        let structure = &mut recovery.structure;
        structure.end_statement_before(item);
        let starts_line = item.gap >= Gap::Continuation;
        let mut column = 0;
        if starts_line || matches!(item.role, Role::Def | Role::If | Role::Loop | Role::Case | Role::Begin) {
            let (indent, width) = indent_and_column(text, item.offset as usize);
            (line, column) = (indent as u32, width as u32);
        }
        if starts_line {
            recovery.abandon_outdented(item, line);
        }
        if item.role.is_closer() {
            recovery.close(item, starts_line.then_some(line), items.get(index + 1));
        } else {
            let structure = &mut recovery.structure;
            let statement = line.min(*structure.frame.statement.indent.get_or_insert(line));
            structure.margins = Margins { statement, line, column: column.max(line), body: None };
            structure.read(item);
        }
    }
    recovery.structure.end_statement_before(EDGE);
    while !recovery.structure.outer.is_empty() {
        recovery.abandon();
    }
}

struct Recovery<'a, 'b> {
    structure: Structure<'a>,
    faults: &'b mut Vec<Fault>,
}

impl Recovery<'_, '_> {
    fn abandon(&mut self) {
        self.blame(self.structure.frame.opener);
        self.structure.abandon();
    }

    fn blame(&mut self, item: Item) {
        self.faults.push(Fault { offset: item.offset as usize, kind: FaultKind::UnpairedBrace });
    }

    /// Ends the constructs that a line which starts with `item` lies outside of.
    fn abandon_outdented(&mut self, mut item: Item, indent: u32) {
        let may_line_up = item.role.is_closer()
            || matches!(item.role, Role::Clause | Role::In | Role::LastClause | Role::Then | Role::Dot);
        while !self.structure.outer.is_empty()
            && indent + u32::from(may_line_up) <= self.structure.frame.margins.statement
        {
            self.abandon();
            item.gap = Gap::Break;
            self.structure.end_statement_before(item);
        }
        if !may_line_up {
            let frame = &mut self.structure.frame;
            // A block's parameters are no part of its first statement.
            if frame.margins.body.is_none() && !frame.is_bracket() {
                frame.statement.indent = None;
            }
            frame.margins.body = Some(frame.margins.body.map_or(indent, |least| least.min(indent)));
        }
    }

    /// `indent` is given if the closer starts its line.
    fn close(&mut self, closer: Item, indent: Option<u32>, next: Option<&Item>) {
        let frames = || std::iter::once(&self.structure.frame).chain(self.structure.outer.iter().rev()).take(REACH);
        let fits = |frame: &Frame| frame.is_closed_by(closer.role);
        let lined_up = indent.and_then(|indent| {
            let mut near = frames().take_while(|frame| frame.is_bracket() || frame.margins.admit(indent));
            near.position(|frame| fits(frame) && frame.margins.admit(indent))
        });
        // Styles differ on where a closing bracket stands, but not on `end`.
        let nearest = || {
            let unclosed = frames().take_while(|frame| frame.is_bracket() && !fits(frame)).count();
            let may_stray = indent.is_none() || closer.role != Role::End;
            frames().nth(unclosed).filter(|frame| may_stray && fits(frame)).map(|_| unclosed)
        };
        match lined_up.or_else(nearest) {
            Some(unclosed) => {
                (0..unclosed).for_each(|_| self.abandon());
                self.structure.close(closer, next);
            }
            None => {
                self.blame(closer);
                self.structure.read(Item { role: Role::Other, ..closer });
            }
        }
    }
}
