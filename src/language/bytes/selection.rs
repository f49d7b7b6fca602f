//! Which pieces of an outline are blocks, by rules that hold in every language.
//!
//! A function always is. A lambda is if no named function surrounds it, unless it only wraps other blocks: a pair of
//! wrappers would be reported in place of the functions in them. A suite is if a function or a lambda surrounds it.

use std::cmp::Reverse;

use super::callers::Use;
use super::code::Code;
use super::outline::{Form, Outline, Piece};
use super::tag::Tag;
use crate::language::scan::{Block, Edition};

/// The calls with which test frameworks group their cases.
const GROUPS: [&str; 8] =
    ["describe", "context", "suite", "feature", "xdescribe", "fdescribe", "Describe", "shared_examples"];

/// The calls that make one case, which is a unit whatever it holds.
const CASES: [&str; 5] = ["it", "test", "specify", "scenario", "It"];

/// A function or lambda whose end has not been passed yet.
struct Parent {
    piece: Piece,
    /// For a lambda without a name, which may turn out to be a wrapper.
    used: Option<Use>,
    /// The tokens in the blocks directly inside it.
    tokens_in_children: usize,
    /// The same for the children that have a name or a title or are wrappers, and how many those are.
    tokens_in_units: usize,
    units: usize,
}

/// Appends the blocks, in no order and without their lines.
pub fn select(code: &Code, outline: &mut Outline, blocks: &mut Vec<Block>) {
    let pieces = &mut outline.pieces;
    let is_suite = |piece: &Piece| matches!(piece.form, Form::Suite);
    pieces.sort_by_key(|piece| (piece.first, Reverse(piece.last), is_suite(piece)));
    let mut selection = Selection { code, edition: outline.edition, parents: Vec::new(), blocks };
    // The end of the named functions so far.
    let mut named_end = 0;
    for &piece in pieces.iter() {
        selection.close_before(piece.first);
        let used = match piece.form {
            Form::Function { name } => {
                selection.blocks.push(block(piece, name));
                None
            }
            Form::Lambda { .. } if piece.first < named_end => continue,
            Form::Lambda { used, .. } => {
                selection.open_lambda(piece, used.unwrap_or_else(|| Use::of(code, piece.first, piece.last)))
            }
            Form::Suite => {
                let is_body =
                    |parent: &Parent| matches!(parent.piece.form, Form::Lambda { body, .. } if body == piece.first);
                if selection.parents.last().is_some_and(|parent| !is_body(parent)) {
                    selection.blocks.push(block(piece, None));
                }
                continue;
            }
        };
        if used.is_none() {
            named_end = named_end.max(piece.last + 1);
        }
        selection.parents.push(Parent { piece, used, tokens_in_children: 0, tokens_in_units: 0, units: 0 });
    }
    selection.close_before(usize::MAX);
}

struct Selection<'a> {
    code: &'a Code<'a>,
    edition: Edition,
    parents: Vec<Parent>,
    blocks: &'a mut Vec<Block>,
}

impl Selection<'_> {
    /// Adds a lambda that counts as a named function, or else returns its use, to be judged when its children are known.
    fn open_lambda(&mut self, piece: Piece, used: Use) -> Option<Use> {
        let lambda = match used {
            Use::Bound { name } if name >= piece.first => block(piece, Some(name)),
            _ if self.edition == Edition::First => block(piece, None),
            Use::Bound { .. } => Block { label: used.label(self.code), ..block(piece, None) },
            _ => return Some(used),
        };
        self.blocks.push(lambda);
        None
    }

    fn close_before(&mut self, token: usize) {
        while let Some(closed) = self.parents.pop_if(|parent| parent.piece.last < token) {
            let is_unit = match closed.used {
                Some(used) if !closed.is_wrapper(self.code, used) => {
                    self.blocks.push(Block { label: used.label(self.code), ..block(closed.piece, None) });
                    // In `"adds up" { … }`, the title is what is called.
                    let is_string = |token| self.code.tag(token) == Tag::String;
                    matches!(used, Use::Passed { callee, title, .. } if title.is_some() || is_string(callee[0]))
                }
                _ => true,
            };
            if let Some(parent) = self.parents.last_mut() {
                parent.tokens_in_children += closed.tokens();
                parent.tokens_in_units += if is_unit { closed.tokens() } else { 0 };
                parent.units += usize::from(is_unit);
            }
        }
    }
}

impl Parent {
    fn tokens(&self) -> usize {
        self.piece.last + 1 - self.piece.first
    }

    fn is_wrapper(&self, code: &Code, used: Use) -> bool {
        let is_mostly_children = 2 * self.tokens_in_children > self.tokens();
        let is_nearly_all_units = 4 * self.tokens_in_units > 3 * self.tokens();
        let calls = |[first, last]: [usize; 2], words: &[&str]| {
            (first..=last).any(|token| words.iter().any(|word| code.is(token, word)))
        };
        match used {
            _ if self.tokens_in_children == 0 => false,
            Use::Called { .. } => is_mostly_children,
            Use::Passed { callee, .. } if calls(callee, &GROUPS) => self.units > 0 || is_mostly_children,
            Use::Passed { callee, .. } if calls(callee, &CASES) => false,
            Use::Passed { title: None, target: Some(_), .. } => false,
            // A handler whose one statement is a query with a callback is still the handler.
            Use::Passed { title: Some(_), .. } => is_nearly_all_units && self.units > 1,
            _ => is_nearly_all_units,
        }
    }
}

fn block(piece: Piece, name: Option<usize>) -> Block {
    let (first_token, end_token) = (piece.first as u32, piece.last as u32 + 1);
    Block { first_token, end_token, start_line: 0, end_line: 0, name_token: name.map(|name| name as u32), label: None }
}
