//! What a finder learns of tokens that the lexer could not know: that a name is a type's or a keyword here, or that `>>`
//! is two brackets. [`Revisions`] collects it while the tokens are being read, and applies it afterwards.

use crate::language::scan::{Kind, Scan, Token};

#[derive(Default)]
pub struct Revisions {
    kinds: Vec<(u32, Kind)>,
    /// Tokens to cut, each with the number of its bytes that come before the cut.
    cuts: Vec<(u32, u32)>,
}

impl Revisions {
    pub fn set_kind(&mut self, token: usize, kind: Kind) {
        self.kinds.push((token as u32, kind));
    }

    /// Makes an operator of the token's bytes up to `length`, which are ASCII, and another token of the rest.
    pub fn cut(&mut self, token: usize, length: usize) {
        self.cuts.push((token as u32, length as u32));
    }

    /// Changes the tokens, keeps the blocks on theirs, and forgets the revisions.
    pub fn apply(&mut self, scan: &mut Scan) {
        for (token, kind) in self.kinds.drain(..) {
            scan.tokens[token as usize].kind = kind;
        }
        if self.cuts.is_empty() {
            return;
        }
        self.cuts.sort_unstable();
        self.cuts.dedup();
        let moved = |token: u32| token + self.cuts.partition_point(|&(cut, _)| cut < token) as u32;
        for block in &mut scan.blocks {
            (block.first_token, block.end_token) = (moved(block.first_token), moved(block.end_token));
            block.name_token = block.name_token.map(moved);
        }

        // Going backwards, each run of tokens moves once, by the number of cuts before it.
        let tokens = &mut scan.tokens;
        let mut run_end = tokens.len();
        tokens.resize(run_end + self.cuts.len(), tokens[0]);
        while let Some((token, length)) = self.cuts.pop() {
            let (token, shift) = (token as usize, self.cuts.len() + 1);
            let whole = tokens[token];
            tokens.copy_within(token..run_end, token + shift);
            tokens[token + shift].start += length;
            tokens[token] = Token { start: whole.start, end: whole.start + length, kind: Kind::Operator };
            run_end = token + 1;
        }
    }
}
