//! The state of one pass over a text. A [`Reader`] collects tokens, comments and faults, counts the lines of code, and
//! reads the items that most languages share. Each `take_` method reads one item and returns where it ends.

use std::ops::Range;
use std::sync::LazyLock;

use memchr::{memchr, memchr2, memmem};

use super::classes::{self, Class, WINDOW};
use super::conditionals::Conditionals;
use super::faults::{Fault, FaultKind};
use super::literals::{self, Literal, Numbers};
use super::outline::Outline;
use super::tag::Tag;
use super::vocabulary::Vocabulary;
use crate::language::scan::{Edition, Granularity, Kind, ScanOptions, Token};

/// How many token slots are made ready at a time.
const SLOT_BATCH: usize = 8 * WINDOW;

/// How many times over the text may be searched in vain for closing quotes and ends of comments. After that an
/// unclosed item takes all that was searched, which keeps the time linear.
const VAIN_SEARCHES: usize = 8;

static COMMENT_END: LazyLock<memmem::Finder> = LazyLock::new(|| memmem::Finder::new("*/"));

/// Where a [`Reader`] writes.
pub struct Lexed<'a> {
    pub tokens: &'a mut Vec<Token>,
    pub tags: &'a mut Vec<Tag>,
    pub comments: &'a mut Vec<Range<u32>>,
    pub conditionals: &'a mut Conditionals,
    pub faults: &'a mut Vec<Fault>,
    /// For a dialect that finds its structure as it reads.
    pub outline: &'a mut Outline,
}

/// How far a [`Reader`] had got.
#[derive(Clone, Copy)]
pub struct Checkpoint {
    count: usize,
    code_lines: u32,
    line_has_code: bool,
    comments: usize,
    faults: usize,
}

pub struct Reader<'a> {
    pub vocabulary: &'a Vocabulary,
    source: &'a str,
    pub text: &'a [u8],
    pub out: Lexed<'a>,
    /// The number of tokens so far. The vectors are kept longer, so that a window needs no check of their room.
    pub count: usize,
    pub code_lines: u32,
    pub line_has_code: bool,
    pub edition: Edition,
    /// Whether `#define` and `#include` lines give tokens.
    pub keeps_definitions: bool,
    /// Where the last such line ends. A `#` before that starts no directive.
    pub definition_end: usize,
    /// An offset in the opening quotes of a string, or just after them, that is to be taken for unclosed.
    pub stray_quote: Option<usize>,
    vain_search_budget: usize,
}

impl<'a> Reader<'a> {
    pub fn new(vocabulary: &'a Vocabulary, source: &'a str, options: &ScanOptions, out: Lexed<'a>) -> Self {
        out.tokens.clear();
        out.tags.clear();
        out.comments.clear();
        out.conditionals.clear();
        out.faults.clear();
        Self {
            vocabulary,
            source,
            text: source.as_bytes(),
            out,
            count: 0,
            code_lines: 0,
            line_has_code: false,
            edition: options.edition,
            keeps_definitions: options.granularity == Granularity::File,
            definition_end: 0,
            stray_quote: None,
            vain_search_budget: source.len().saturating_mul(VAIN_SEARCHES),
        }
    }

    /// Ends the pass, and returns the number of lines with code.
    pub fn finish(mut self) -> u32 {
        self.end_line();
        self.out.tokens.truncate(self.count);
        self.out.tags.truncate(self.count);
        self.code_lines
    }

    #[inline(never)]
    pub fn add_slots(&mut self) {
        static BLANK: [Token; SLOT_BATCH] = [Token { start: 0, end: 0, kind: Kind::Keyword }; SLOT_BATCH];
        self.out.tokens.extend_from_slice(&BLANK);
        self.out.tags.resize(self.out.tokens.len(), Tag::Edge);
    }

    pub fn end_line(&mut self) {
        self.code_lines += u32::from(std::mem::take(&mut self.line_has_code));
    }

    /// Counts the lines of code that is passed over in one step, such as a string.
    pub fn count_lines_in(&mut self, range: Range<usize>) {
        let mut rest = &self.text[range];
        loop {
            let newline = memchr(b'\n', rest);
            let line = &rest[..newline.unwrap_or(rest.len())];
            self.line_has_code = self.line_has_code || !line.iter().copied().all(classes::is_space);
            let Some(newline) = newline else { return };
            self.end_line();
            rest = &rest[newline + 1..];
        }
    }

    #[inline]
    pub fn push(&mut self, range: Range<usize>, kind: Kind, tag: Tag) {
        if self.count == self.out.tags.len() {
            self.add_slots();
        }
        self.out.tokens[self.count] = Token { start: range.start as u32, end: range.end as u32, kind };
        self.out.tags[self.count] = tag;
        self.count += 1;
        self.line_has_code = true;
    }

    /// The tag of the token that lies `back` places behind: 1 for the latest.
    pub fn tag_back(&self, back: usize) -> Tag {
        self.count.checked_sub(back).map_or(Tag::Edge, |token| self.out.tags[token])
    }

    /// The bytes of that token.
    pub fn range_back(&self, back: usize) -> Range<usize> {
        let token = self.count.checked_sub(back).map(|token| self.out.tokens[token]);
        token.map_or(0..0, |token| token.start as usize..token.end as usize)
    }

    pub fn spelling_back(&self, back: usize) -> &'a [u8] {
        &self.text[self.range_back(back)]
    }

    pub fn checkpoint(&self) -> Checkpoint {
        let Self { count, code_lines, line_has_code, .. } = *self;
        Checkpoint {
            count,
            code_lines,
            line_has_code,
            comments: self.out.comments.len(),
            faults: self.out.faults.len(),
        }
    }

    /// Forgets all that was read since the checkpoint.
    pub fn rewind(&mut self, to: Checkpoint) {
        (self.count, self.code_lines, self.line_has_code) = (to.count, to.code_lines, to.line_has_code);
        self.out.comments.truncate(to.comments);
        self.out.faults.truncate(to.faults);
    }

    /// Passes white space, for a dialect that reads several items without the lexer.
    pub fn take_space(&mut self, mut at: usize) -> usize {
        while let Some(&byte) = self.text.get(at).filter(|&&byte| classes::is_space(byte)) {
            if byte == b'\n' {
                self.end_line();
            }
            at += 1;
        }
        at
    }

    /// Takes the markup around code as a string, without the white space at its ends.
    pub fn take_markup(&mut self, range: Range<usize>) -> usize {
        let markup = &self.source[range.clone()];
        let is_blank = |letter: char| letter <= ' ' || letter.is_whitespace();
        let rest = markup.trim_start_matches(is_blank);
        let (start, length) = (range.end - rest.len(), rest.trim_end_matches(is_blank).len());
        if length > 0 {
            let had_code = self.line_has_code;
            self.push(start..start + length, Kind::String, Tag::String);
            self.line_has_code = had_code;
        }
        self.count_lines_in(range.clone());
        range.end
    }

    pub fn take_number(&mut self, start: usize, numbers: Numbers) -> usize {
        let end = literals::number_end(self.text, start, numbers);
        self.push(start..end, Kind::Number, Tag::Value);
        end
    }

    /// Reads an identifier that begins with a sign of `length` bytes, such as `@name`. Without a name, it is an operator.
    pub fn take_signed_name(&mut self, start: usize, length: usize) -> usize {
        let end = self.word_end(start + length);
        if end == start + length {
            return self.take_word_or_operator(start);
        }
        self.push(start..end, Kind::Identifier, Tag::Name);
        end
    }

    /// Reads a name in backticks, which are part of it.
    pub fn take_backticked_name(&mut self, start: usize) -> usize {
        let stop = memchr2(b'`', b'\n', &self.text[start + 1..]).map_or(self.text.len(), |length| start + 1 + length);
        if self.text.get(stop) != Some(&b'`') {
            return self.take_literal(start, Literal::Unclosed { content: start + 1, searched: stop });
        }
        self.push(start..stop + 1, Kind::Identifier, Tag::Name);
        stop + 1
    }

    /// Reads a keyword, an identifier or the longest operator, or passes a space that is not ASCII.
    pub fn take_word_or_operator(&mut self, at: usize) -> usize {
        let text = self.text;
        let end = self.word_end(at);
        if end > at {
            let (kind, tag) = match classes::of(text[at]) {
                Class::Word => {
                    let word = self.vocabulary.get_start(&text[at..], end - at);
                    (word.kind, word.tag)
                }
                _ => (Kind::Identifier, Tag::Name),
            };
            self.push(at..end, kind, tag);
            return end;
        }
        if !text[at].is_ascii() {
            // Every such character that is not part of a word is white space.
            return self.source.ceil_char_boundary(at + 1);
        }
        let (word, length) = self.vocabulary.operator(&text[at..]);
        self.push(at..at + length, word.kind, word.tag);
        at + length
    }

    pub fn word_end(&self, mut at: usize) -> usize {
        loop {
            at += match self.text[at..] {
                [byte, ..] if classes::of(byte) == Class::Word => 1,
                [b'\\', b'u' | b'U', a, b, c, d, ..] if a == b'u' || [a, b, c, d].iter().all(u8::is_ascii_hexdigit) => {
                    2
                }
                [0x80..=0xff, ..] => match self.source[at..].chars().next() {
                    Some(letter) if !letter.is_whitespace() && letter != '\u{feff}' => letter.len_utf8(),
                    _ => return at,
                },
                _ => return at,
            };
        }
    }

    #[inline]
    pub fn take_literal(&mut self, start: usize, mut literal: Literal) -> usize {
        if let (Some(stray), Literal::Closed { content, .. }) = (self.stray_quote, &literal)
            && (start..=content.start).contains(&stray)
        {
            literal = Literal::Unclosed { content: content.start, searched: content.start };
        }
        let (kind, content, end, may_span_lines) = match literal {
            Literal::Closed { kind, content, end, may_span_lines } => (kind, content, end, may_span_lines),
            Literal::Unclosed { content, searched } if self.may_go_back(searched - start) => {
                // What follows a stray quote is more likely code than text, and its braces are needed.
                self.out.faults.push(Fault { offset: start, kind: FaultKind::UnclosedLiteral });
                self.push(start..content, Kind::Operator, Tag::Symbol);
                return content;
            }
            Literal::Unclosed { content, searched } => {
                self.out.faults.push(Fault { offset: start, kind: FaultKind::RunawayLiteral });
                (Kind::String, content..searched, searched, true)
            }
        };
        self.push(content, kind, if kind == Kind::String { Tag::String } else { Tag::Value });
        if may_span_lines {
            self.count_lines_in(start..end);
        }
        end
    }

    /// Whether `searched` bytes, searched in vain for a closer, may be read again.
    pub fn may_go_back(&mut self, searched: usize) -> bool {
        self.vain_search_budget = self.vain_search_budget.saturating_sub(searched);
        self.vain_search_budget > 0
    }

    /// The offset of the next newline, or the end of the text.
    pub fn line_end(&self, at: usize) -> usize {
        memchr(b'\n', &self.text[at..]).map_or(self.text.len(), |length| at + length)
    }

    pub fn take_comment(&mut self, range: Range<usize>) -> usize {
        if self.line_has_code && memchr(b'\n', &self.text[range.clone()]).is_some() {
            self.end_line();
        }
        self.out.comments.push(range.start as u32..range.end as u32);
        range.end
    }

    pub fn take_line_comment(&mut self, start: usize) -> usize {
        let end = self.line_end(start);
        self.out.comments.push(start as u32..end as u32);
        end
    }

    /// Reads a comment from `/*` to the first `*/`.
    pub fn take_block_comment(&mut self, start: usize) -> usize {
        match COMMENT_END.find(&self.text[start + 2..]) {
            Some(length) => self.take_comment(start..start + length + 4),
            None => self.take_unclosed_comment(start),
        }
    }

    /// Reads a comment from `/*` to its own `*/`, past those of comments inside it.
    pub fn take_nested_comment(&mut self, start: usize) -> usize {
        let (mut at, mut depth) = (start + 2, 1);
        while let Some(length) = memchr2(b'*', b'/', &self.text[at..]) {
            at += length;
            match self.text[at..] {
                [b'*', b'/', ..] if depth == 1 => return self.take_comment(start..at + 2),
                [b'*', b'/', ..] => (at, depth) = (at + 2, depth - 1),
                [b'/', b'*', ..] => (at, depth) = (at + 2, depth + 1),
                _ => at += 1,
            }
        }
        self.take_unclosed_comment(start)
    }

    fn take_unclosed_comment(&mut self, start: usize) -> usize {
        self.out.faults.push(Fault { offset: start, kind: FaultKind::UnclosedComment });
        let end = if self.may_go_back(self.text.len() - start) { self.line_end(start) } else { self.text.len() };
        self.take_comment(start..end)
    }
}
