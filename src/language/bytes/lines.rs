//! The lines of blocks. [`LineCounter`] finds them all in one pass over the text.

use super::code::Code;
use crate::language::scan::Block;

#[derive(Default)]
pub struct LineCounter {
    /// Each end of each block: its offset in the high half, and twice its index, plus one for an end, in the low.
    ends: Vec<u64>,
}

impl LineCounter {
    pub fn number_lines(&mut self, code: &Code, blocks: &mut [Block]) {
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
