//! A [`Function`] is a block's text with its tokens, and knows where an edit would leave it well formed.

use std::ops::Range;

use crate::language::{Block, Kind, Language, Scan, Token};

/// The paper's mutation containment: edits stay this many percent of the lines away from both ends, so that a pair
/// which covers 70% of the lines includes the edit.
const CONTAINMENT: usize = 15;

pub struct Function<'a> {
    /// Whole lines, the last with its line break.
    pub text: &'a str,
    /// Where `text` starts in its file.
    pub offset: usize,
    /// With offsets into `text`.
    pub tokens: Vec<Token>,
    /// Whether line breaks and indentation mean nothing.
    pub is_free_form: bool,
    pub has_hash_comments: bool,
    /// The lines in which an edit may fall.
    open_lines: Vec<Range<usize>>,
    /// For each token, whether the innermost bracket that is open after it is `(`.
    in_parentheses: Vec<bool>,
}

/// The white space, possibly none, between the token `after` and the next.
pub struct Gap {
    pub bytes: Range<usize>,
    pub after: usize,
    pub has_break: bool,
}

/// The last argument of a call on one line, with the comma before it. It is empty if the call has none.
pub type LastArgument = Range<usize>;

impl<'a> Function<'a> {
    /// `None` if the block shares a line with other code, so that whole lines would not copy it.
    pub fn new(file: &'a str, scan: &Scan, block: &Block, language: &Language) -> Option<Self> {
        let own = &scan.tokens[block.first_token as usize..block.end_token as usize];
        let (first, last) = (own.first()?.start as usize, own.last()?.end as usize);
        let offset = file[..first].rfind('\n').map_or(0, |at| at + 1);
        let end = last + file[last..].find('\n')? + 1;
        let after = file[last..end].trim_start_matches(['"', '\'', '`', ';']).trim();
        let is_comment = after.starts_with("//") || after.starts_with('#') || after.ends_with("*/");
        if !file[offset..first].trim().is_empty() || !(after.is_empty() || is_comment) {
            return None;
        }
        let shift =
            |token: &Token| Token { start: token.start - offset as u32, end: token.end - offset as u32, ..*token };
        Some(Self::of_lines(&file[offset..end], offset, own.iter().map(shift).collect(), language))
    }

    /// Any whole lines with their tokens, such as a run of statements.
    pub fn of_lines(text: &'a str, offset: usize, tokens: Vec<Token>, language: &Language) -> Self {
        let mut function = Self {
            text,
            offset,
            tokens,
            is_free_form: language.is_free_form(),
            has_hash_comments: matches!(language.name(), "python" | "ruby"),
            open_lines: open_lines(text),
            in_parentheses: Vec::new(),
        };
        let mut open = Vec::new();
        for index in 0..function.tokens.len() {
            match function.depth_change(index) {
                1 => open.push(function.operator(index) == "("),
                -1 => _ = open.pop(),
                _ => {}
            }
            function.in_parentheses.push(open.last() == Some(&true));
        }
        function
    }

    pub fn bytes(&self, token: usize) -> Range<usize> {
        self.tokens[token].start as usize..self.tokens[token].end as usize
    }

    pub fn spelling(&self, token: usize) -> &'a str {
        &self.text[self.bytes(token)]
    }

    /// The token's text if it is an operator, and otherwise nothing.
    pub fn operator(&self, token: usize) -> &'a str {
        if self.tokens[token].kind == Kind::Operator { self.spelling(token) } else { "" }
    }

    pub fn depth_change(&self, token: usize) -> i32 {
        let operator = self.operator(token);
        i32::from(operator.ends_with(['(', '[', '{'])) - i32::from(matches!(operator, ")" | "]" | "}"))
    }

    fn is_open(&self, offset: usize) -> bool {
        self.open_lines.iter().any(|line| line.contains(&offset))
    }

    /// The tokens that an edit may touch.
    pub fn open_tokens(&self) -> impl Iterator<Item = usize> {
        (0..self.tokens.len()).filter(|&token| self.is_open(self.bytes(token).start))
    }

    pub fn gaps(&self) -> impl Iterator<Item = Gap> {
        self.open_tokens().filter(|token| token + 1 < self.tokens.len()).filter_map(|after| {
            let bytes = self.bytes(after).end..self.bytes(after + 1).start;
            let space = self.text.get(bytes.clone())?;
            let is_quoted = |token: usize| matches!(self.tokens[token].kind, Kind::String | Kind::Character);
            let is_gap = space.trim().is_empty() && !is_quoted(after) && !is_quoted(after + 1);
            (is_gap && self.is_open(bytes.end)).then(|| Gap { bytes, after, has_break: space.contains('\n') })
        })
    }

    /// Whether a line may break here in any language.
    pub fn is_inside_a_list(&self, gap: &Gap) -> bool {
        self.in_parentheses[gap.after] && matches!(self.operator(gap.after), "(" | ",")
    }

    pub fn last_arguments(&self) -> Vec<LastArgument> {
        let is_call = |&open: &usize| {
            open > 0
                && self.operator(open) == "("
                && matches!(self.tokens[open - 1].kind, Kind::Identifier | Kind::TypeName)
        };
        let last_argument = |open: usize| {
            let (mut depth, mut start) = (0, self.bytes(open).end);
            for token in open..self.tokens.len() {
                depth += self.depth_change(token);
                match depth {
                    0 => return Some(start..self.bytes(token).start),
                    1 if self.operator(token) == "," => start = self.bytes(token).start,
                    _ => {}
                }
            }
            None
        };
        let is_plain = |bytes: &LastArgument| {
            let text = &self.text[bytes.clone()];
            !text.contains('\n') && !text.contains("/*") && text.trim() != "," && self.is_open(bytes.start)
        };
        self.open_tokens().filter(is_call).filter_map(last_argument).filter(is_plain).collect()
    }

    /// The lines that hold whole statements and nothing else, without their indentation and line breaks.
    pub fn statements(&self) -> Vec<Range<usize>> {
        self.open_lines.iter().filter_map(|line| self.statement(line)).collect()
    }

    fn statement(&self, line: &Range<usize>) -> Option<Range<usize>> {
        let first = self.tokens.partition_point(|token| (token.start as usize) < line.start);
        let last = self.tokens.partition_point(|token| (token.start as usize) < line.end).checked_sub(1)?;
        let text = &self.text[line.clone()];
        let start = line.start + indentation(text);
        if first == 0 || first > last || self.bytes(first).start != start || self.in_parentheses[first - 1] {
            return None;
        }
        let depth =
            (first..=last).try_fold(0, |depth, token| Some(depth + self.depth_change(token)).filter(|&d| d >= 0));
        let is_whole =
            depth == Some(0) && self.bytes(last).end < line.end && text.contains("/*") == text.contains("*/");
        let stands_alone = if self.operator(last) == ";" {
            matches!(self.operator(first - 1), ";" | "{" | "}")
                && !matches!(self.spelling(first), "else" | "case" | "default")
        } else {
            // Without semicolons, the indentation of the lines around it is the evidence.
            let before = self.text[..line.start].lines().rfind(|line| !line.trim().is_empty())?;
            let after = self.text[line.end..].lines().find(|line| !line.trim().is_empty())?;
            !self.is_free_form
                && self.tokens[first].kind == Kind::Identifier
                && [first - 1, last].iter().all(|&token| matches!(self.operator(token), "" | ")" | "]" | "}"))
                && indentation(before) == indentation(text)
                && indentation(after) <= indentation(text)
        };
        (is_whole && stands_alone).then(|| start..line.end - 1)
    }
}

pub fn indentation(line: &str) -> usize {
    line.len() - line.trim_start_matches([' ', '\t']).len()
}

/// The lines within the containment, less preprocessor directives and lines that are joined by a backslash.
fn open_lines(text: &str) -> Vec<Range<usize>> {
    let count = text.lines().count();
    let margin = (count * CONTAINMENT).div_ceil(100);
    let (mut lines, mut start, mut is_joined) = (Vec::new(), 0, false);
    for (number, line) in text.split_inclusive('\n').enumerate() {
        let joins = line.trim_end().ends_with('\\');
        if number >= margin && number + margin < count && !is_joined && !joins && !line.trim_start().starts_with('#') {
            lines.push(start..start + line.len());
        }
        (start, is_joined) = (start + line.len(), joins);
    }
    lines
}
