//! Tokens to blocks. The [`Finder`] visits each opening brace, asks the dialect for its [`Role`], and keeps a stack of
//! what the enclosing braces hold. The tokens between braces are read only as far as a declaration needs.

use super::code::Code;
use super::dialect::Dialect;
use super::roles::{Holds, Role, Verdict};
use super::vocabulary::Tag;
use crate::language::scan::{Block, Granularity};

/// The file, a pair of braces or the body after a `=>`, while the finder is inside it.
struct Enclosure {
    /// The token that closes it.
    last: usize,
    holds: Holds,
    /// The latest answer about a token directly inside it.
    verdict: Option<Verdict>,
}

/// The buffers for finding one file's blocks.
#[derive(Default)]
pub struct Finder {
    outer: Vec<Enclosure>,
    /// Each end of each block: its offset in the high half, and twice its index, plus one for an end, in the low.
    ends: Vec<u64>,
}

impl Finder {
    /// Appends the blocks, in the order of their bodies. `openings` are the tokens that are `{` or `=>`.
    pub fn find(
        &mut self,
        dialect: &Dialect,
        code: &Code,
        openings: &[u32],
        granularity: Granularity,
        blocks: &mut Vec<Block>,
    ) {
        let block = |first: usize, last: usize, name: Option<usize>| Block {
            first_token: first as u32,
            end_token: last as u32 + 1,
            start_line: 0,
            end_line: 0,
            name_token: name.map(|name| name as u32),
        };
        self.outer.clear();
        let mut enclosure = Enclosure { last: usize::MAX, holds: Holds::Members, verdict: None };
        let mut function_end = 0;
        for opening in openings.iter().map(|&opening| opening as usize) {
            while enclosure.last < opening {
                enclosure = self.outer.pop().expect("the file's enclosure never ends");
            }
            let verdict = enclosure.verdict.filter(|verdict| verdict.token >= opening);
            let mut verdict = verdict.unwrap_or_else(|| (dialect.classify)(code, opening, enclosure.holds));
            enclosure.verdict = Some(verdict);
            if verdict.token > opening {
                verdict = (dialect.classify)(code, opening, Holds::Values);
            }

            let is_brace = code.tag(opening) == Tag::OpenBrace;
            let (last, holds) = match verdict.role {
                Role::Body { first, name, last } => {
                    blocks.push(block(first, last, Some(name)));
                    function_end = function_end.max(last);
                    if is_brace { (code.partner(opening), Holds::Statements) } else { (last, Holds::Values) }
                }
                Role::Group(_) if !is_brace => continue,
                Role::Group(holds) => {
                    if granularity == Granularity::Block && holds == Holds::Statements && opening < function_end {
                        blocks.push(block(opening, code.partner(opening), None));
                    }
                    (code.partner(opening), holds)
                }
            };
            self.outer.push(std::mem::replace(&mut enclosure, Enclosure { last, holds, verdict: None }));
        }
        self.number_lines(code, blocks);
    }

    /// Sets the lines of every block in one pass over the text.
    fn number_lines(&mut self, code: &Code, blocks: &mut [Block]) {
        self.ends.clear();
        for (index, block) in (0..).zip(blocks.iter()) {
            let (first, last) = (code.tokens[block.first_token as usize], code.tokens[block.end_token as usize - 1]);
            self.ends.extend([u64::from(first.start) << 32 | (2 * index), u64::from(last.end) << 32 | (2 * index + 1)]);
        }
        self.ends.sort_unstable();
        let (mut counted, mut line) = (0, 1);
        for &end in &self.ends {
            let (offset, block) = ((end >> 32) as usize, &mut blocks[end as u32 as usize / 2]);
            line += memchr::memchr_iter(b'\n', &code.text[counted..offset]).count() as u32;
            counted = offset;
            *(if end % 2 == 0 { &mut block.start_line } else { &mut block.end_line }) = line;
        }
    }
}
