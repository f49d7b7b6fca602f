//! Text to tokens. The [`Lexer`] classifies 64 bytes at once and takes plain words, numbers and operators straight from
//! the masks. At anything else, such as a quote or a comment, the dialect reads one item and a new window opens.

use super::classes::{self, Masks, WINDOW};
use super::reader::Reader;
use super::vocabulary::LONGEST_WORD;
use crate::language::scan::Token;

/// A window, and room to load a word that starts at its last byte.
const PADDED_WINDOW: usize = WINDOW + LONGEST_WORD;

/// Reads the comment, directive or token at an offset, and returns its end.
pub type TakeItem = fn(&mut Reader, usize) -> usize;

pub struct Lexer<'a> {
    pub reader: Reader<'a>,
    pub take_item: TakeItem,
}

impl Lexer<'_> {
    /// Reads the text from `start` on, and returns the number of lines with code.
    pub fn run(self, start: usize) -> u32 {
        #[cfg(target_arch = "x86_64")]
        if classes::avx2::is_available() {
            // SAFETY: the processor has every feature that `run_avx2` is compiled for.
            return unsafe { self.run_avx2(start) };
        }
        self.run_with(start, classes::portable)
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    fn run_avx2(self, start: usize) -> u32 {
        self.run_with(start, |window| classes::avx2::masks(window))
    }

    #[inline(always)]
    pub(super) fn run_with(mut self, start: usize, classify: impl Fn(&[u8; WINDOW]) -> Masks) -> u32 {
        let (text, mut at) = (self.reader.text, start);
        let mut tail;
        while at < text.len() {
            let window = match text[at..].first_chunk() {
                Some(window) => window,
                None => {
                    tail = [b' '; PADDED_WINDOW];
                    tail[..text.len() - at].copy_from_slice(&text[at..]);
                    &tail
                }
            };
            let masks = classify(window.first_chunk().expect("a padded window holds a window"));
            let (taken, is_stuck) = self.take_plain_tokens(window, at as u32, masks);
            self.count_lines(masks, taken);
            at += taken as usize;
            if is_stuck {
                at = (self.take_item)(&mut self.reader, at);
            }
        }
        self.reader.finish()
    }

    /// Takes tokens up to the first doubtful one. Returns the bytes taken, and whether `take_item` must go on.
    #[inline(always)]
    fn take_plain_tokens(&mut self, window: &[u8; PADDED_WINDOW], offset: u32, masks: Masks) -> (u32, bool) {
        let Masks { word, joining, space, special, .. } = masks;
        let mut firsts = !(space | word & word << 1 | joining & joining << 1);
        // A token that touches the window's end may go on, so it is left for the next window.
        let mut lasts = !(space | word & word >> 1 | joining & joining >> 1) & u64::MAX >> 1;
        // The loop would stop at a special byte anyway, but only after a long wait for the vocabulary.
        lasts &= special.wrapping_sub(1) & !special;

        if self.reader.out.tags.len() <= self.reader.count + WINDOW {
            self.reader.add_slots();
        }
        let tokens = &mut self.reader.out.tokens[self.reader.count..][..WINDOW];
        let tags = &mut self.reader.out.tags[self.reader.count..][..WINDOW];
        let vocabulary = self.reader.vocabulary;
        let mut taken = 0;
        while lasts != 0 {
            let (start, end) = (firsts.trailing_zeros() as usize % WINDOW, lasts.trailing_zeros() as usize + 1);
            let bytes = window[start..].first_chunk().expect("the padding holds a word");
            let word = vocabulary.get_padded(bytes, end - start);
            if word.is_doubtful(window[end]) {
                break;
            }
            tokens[taken % WINDOW] = Token { start: offset + start as u32, end: offset + end as u32, kind: word.kind };
            tags[taken % WINDOW] = word.tag;
            taken += 1;
            firsts &= firsts - 1;
            lasts &= lasts - 1;
        }
        self.reader.count += taken;
        (firsts.trailing_zeros(), (lasts | special | firsts & 1) != 0)
    }

    /// Counts the lines with code that end in the first `taken` bytes of a window.
    #[inline(always)]
    fn count_lines(&mut self, masks: Masks, taken: u32) {
        let seen = !u64::MAX.unbounded_shl(taken);
        let (newlines, code) = (masks.newline & seen, !masks.space & seen);
        // A line is a run of ones, so any code in it carries into its newline, or out of the window.
        let (sum, carry) = (!newlines).overflowing_add(code | u64::from(self.reader.line_has_code));
        self.reader.code_lines += (sum & newlines).count_ones();
        self.reader.line_has_code = carry;
    }
}
