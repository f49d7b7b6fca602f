//! What a dialect finds. It notes functions, lambdas and suites in an [`Outline`], in any order and wherever they stand,
//! and `selection` decides which of them are blocks.

use super::callers::Use;
use super::code::Code;
use super::revisions::Revisions;
use super::tag::Tag;
use crate::language::scan::{Edition, Granularity, ScanOptions};

/// A run of tokens that may be a block.
#[derive(Clone, Copy)]
pub struct Piece {
    pub first: usize,
    pub last: usize,
    pub form: Form,
}

#[derive(Clone, Copy)]
pub enum Form {
    Function {
        name: Option<usize>,
    },
    /// Without `used`, the code around the lambda says what it is for.
    Lambda {
        body: usize,
        used: Option<Use>,
    },
    Suite,
}

#[derive(Default)]
pub struct Outline {
    pub pieces: Vec<Piece>,
    pub revisions: Revisions,
    pub edition: Edition,
    wants_suites: bool,
}

impl Outline {
    pub fn reset(&mut self, options: &ScanOptions) {
        self.pieces.clear();
        self.edition = options.edition;
        self.wants_suites = options.granularity == Granularity::Block;
    }

    /// Notes a declared function, which is a block wherever it stands. Its body is not to be noted as a suite.
    pub fn function(&mut self, first: usize, name: Option<usize>, last: usize) {
        self.pieces.push(Piece { first, last, form: Form::Function { name } });
    }

    /// Notes a lambda whose body starts at `body`. A body of statements is to be noted as a suite too.
    pub fn lambda(&mut self, first: usize, body: usize, last: usize) {
        self.pieces.push(Piece { first, last, form: Form::Lambda { body, used: None } });
    }

    /// Notes a lambda of which the dialect knows the use.
    pub fn lambda_used(&mut self, first: usize, body: usize, last: usize, used: Use) {
        self.pieces.push(Piece { first, last, form: Form::Lambda { body, used: Some(used) } });
    }

    /// Notes a run of statements, such as a branch or the body of a loop.
    pub fn suite(&mut self, first: usize, last: usize) {
        if self.wants_suites {
            self.pieces.push(Piece { first, last, form: Form::Suite });
        }
    }

    /// The tokens with this tag that no function holds, for Java, C++ and C#, whose functions are noted in order. They
    /// are where those look for lambdas, so in the first edition there are none.
    pub fn outside_functions(&self, code: &Code, tag: Tag) -> Vec<usize> {
        let (mut outside, mut start) = (Vec::new(), 0);
        if self.edition == Edition::First {
            return outside;
        }
        let functions = self.pieces.iter().filter(|piece| matches!(piece.form, Form::Function { .. }));
        for (first, last) in functions.map(|piece| (piece.first, piece.last)).chain([(code.tags.len(), 0)]) {
            let between = code.tags.get(start..first).unwrap_or_default();
            // With no early exit, this test compiles to vector instructions.
            if between.iter().fold(false, |is_there, &other| is_there | (other == tag)) {
                outside.extend((start..first).filter(|&token| code.tags[token] == tag));
            }
            start = start.max(last + 1);
        }
        outside
    }
}
