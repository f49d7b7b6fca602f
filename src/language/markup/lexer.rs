//! The loop that splits markup into tokens and comments.

use std::ops::Range;

use memchr::memmem;

use super::code::{self, Lexeme};
use super::syntax::{ISLANDS, Syntax};
use crate::language::scan::{Kind, Scan, Token};

/// A bracket whose partner is further away than this is text. The limit keeps a scan linear.
const LONGEST_EXPRESSION: usize = 4096;

/// Appends the tokens and comments of a range of `text`, and notes those tokens as markup.
pub fn scan(syntax: Syntax, text: &str, range: Range<usize>, out: &mut Scan, comments: &mut Vec<Range<u32>>) {
    let first_token = out.tokens.len();
    let mut lexer = Lexer {
        syntax,
        text: &text[..range.end],
        at: range.start,
        tokens: &mut out.tokens,
        comments,
        next_closes: [None; ISLANDS.len()],
    };
    lexer.take_content();
    let own = &out.tokens[first_token..];
    if own.is_empty() {
        return;
    }
    let starts_a_line =
        |[before, token]: &&[Token; 2]| text[before.start as usize..token.start as usize].contains('\n');
    out.code_lines += 1 + own.array_windows().filter(starts_a_line).count() as u32;
    out.markup.push(first_token as u32..out.tokens.len() as u32);
}

struct Lexer<'a> {
    syntax: Syntax,
    /// The file, up to the end of the markup.
    text: &'a str,
    at: usize,
    tokens: &'a mut Vec<Token>,
    comments: &'a mut Vec<Range<u32>>,
    /// By island: where its closing delimiter was last found, or the end of the text. No stretch is searched twice.
    next_closes: [Option<usize>; ISLANDS.len()],
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// Says whether anything is left.
    fn skip_spaces(&mut self) -> bool {
        self.at = self.text.len() - self.rest().trim_start().len();
        self.at < self.text.len()
    }

    fn take(&mut self, length: usize, kind: Kind) {
        self.tokens.push(Token { start: self.at as u32, end: (self.at + length) as u32, kind });
        self.at += length;
    }

    fn take_comment(&mut self, end: usize) {
        self.comments.push(self.at as u32..end as u32);
        self.at = end;
    }

    fn take_content(&mut self) {
        while self.skip_spaces() {
            if self.take_template_code() || self.take_tag() {
                continue;
            }
            match self.rest().starts_with(['{', '}']) {
                // They enclose the markup of Razor's and Angular's `@if`.
                true => self.take(1, Kind::Operator),
                false => self.take_text(Kind::String, |character| character == '}'),
            }
        }
    }

    /// Takes one character or more, up to the end of the line or whatever may start a tag or some code.
    fn take_text(&mut self, kind: Kind, ends_it: impl Fn(char) -> bool) {
        let rest = self.rest();
        let has_at_signs = self.syntax == Syntax::AtSigns;
        let is_end = |character| matches!(character, '\n' | '<' | '{') || (character == '@' && has_at_signs);
        let first = rest.ceil_char_boundary(1);
        let end = rest[first..].find(|character| is_end(character) || ends_it(character));
        let text = &rest[..end.map_or(rest.len(), |end| first + end)];
        self.take(text.trim_end().len(), kind);
    }

    /// Takes an expression, a directive or a comment, if one starts here.
    fn take_template_code(&mut self) -> bool {
        if self.take_island() {
            return true;
        }
        match self.syntax {
            Syntax::AtSigns => self.take_directive(),
            Syntax::Braces => self.take_braces(),
            Syntax::Plain => false,
        }
    }

    fn take_island(&mut self) -> bool {
        let rest = self.rest();
        if !rest.starts_with(['<', '{', '@']) {
            return false;
        }
        for (number, island) in ISLANDS.iter().enumerate() {
            if !rest.starts_with(island.open) || !self.syntax.has(island) {
                continue;
            }
            let Some(close) = self.find_close(number) else { continue };
            if island.is_comment {
                self.take_comment(close + island.close.len());
            } else {
                self.take(island.open.len(), Kind::Operator);
                self.take_code(close);
                self.take(island.close.len(), Kind::Operator);
            }
            return true;
        }
        false
    }

    fn find_close(&mut self, island: usize) -> Option<usize> {
        let from = self.at + ISLANDS[island].open.len();
        let search = || {
            let found = memmem::find(&self.text.as_bytes()[from..], ISLANDS[island].close.as_bytes());
            found.map_or(self.text.len(), |length| from + length)
        };
        let close = self.next_closes[island].filter(|&known| known >= from).unwrap_or_else(search);
        self.next_closes[island] = Some(close);
        (close < self.text.len()).then_some(close)
    }

    /// Takes `@name`, with the members and arguments that follow it, or `@(…)` or `@{…}`.
    fn take_directive(&mut self) -> bool {
        let Some(after_sign) = self.rest().strip_prefix('@') else { return false };
        let is_in_an_address = self.text[..self.at].ends_with(code::is_word_character);
        let name = &after_sign[..code::word_length(after_sign)];
        if is_in_an_address || (name.is_empty() && !after_sign.starts_with(['(', '{'])) {
            return false;
        }
        self.take(1, Kind::Operator);
        let mut end = self.at + name.len();
        let opens_code = matches!(name, "" | "code" | "functions");
        let may_be_spaced = opens_code || code::kind_of_word(name) == Kind::Keyword;
        loop {
            let rest = &self.text[end..];
            let next = if may_be_spaced { rest.trim_start() } else { rest };
            let member = rest.strip_prefix('.').map_or(0, code::word_length);
            if member > 0 {
                end += 1 + member;
            } else if (next.starts_with(['(', '[']) || (opens_code && next.starts_with('{')))
                && let Some(length) = bracketed_length(next)
            {
                end = self.text.len() - next.len() + length;
            } else {
                break;
            }
        }
        self.take_code(end);
        true
    }

    /// The braces are left out, so that they neither start a statement nor end one.
    fn take_braces(&mut self) -> bool {
        let rest = self.rest();
        let Some(length) = rest.starts_with('{').then(|| bracketed_length(rest)).flatten() else { return false };
        let close = self.at + length - 1;
        self.at += 1;
        self.take_code(close);
        self.at += 1;
        true
    }

    fn take_code(&mut self, end: usize) {
        let text = self.text;
        self.text = &text[..end];
        while self.skip_spaces() {
            self.take_lexeme();
        }
        self.text = text;
    }

    fn take_lexeme(&mut self) {
        match code::first_lexeme(self.rest()) {
            Lexeme { kind: None, length } => self.take_comment(self.at + length),
            Lexeme { kind: Some(Kind::String), length } => {
                self.at += 1;
                self.take(length - 2, Kind::String);
                self.at += 1;
            }
            Lexeme { kind: Some(kind), length } => self.take(length, kind),
        }
    }

    /// Takes a tag if one starts here, and the code of a script or a style with it.
    fn take_tag(&mut self) -> bool {
        let rest = self.rest();
        let Some(opening) = ["</", "<!", "<"].into_iter().find(|opening| rest.starts_with(opening)) else {
            return false;
        };
        let rest = &rest[opening.len()..];
        // Phoenix's components and slots are `<.name>` and `<:name>`.
        if !rest.starts_with(|first: char| first.is_ascii_alphabetic() || matches!(first, '.' | ':')) {
            return false;
        }
        let name = &rest[..name_length(rest)];
        self.take(opening.len(), Kind::Operator);
        self.take(name.len(), Kind::Keyword);
        let has_content = self.take_attributes();
        let holds_code = name.eq_ignore_ascii_case("script") || name.eq_ignore_ascii_case("style");
        if opening == "<" && has_content && holds_code {
            self.take_script(name);
        }
        true
    }

    /// Takes the rest of a tag, and says whether it ended with a plain `>`.
    fn take_attributes(&mut self) -> bool {
        let mut name = "";
        while self.skip_spaces() {
            let rest = self.rest();
            if let Some(end) = [">", "/>"].into_iter().find(|end| rest.starts_with(end)) {
                self.take(end.len(), Kind::Operator);
                return end == ">";
            }
            // In Razor, `@onclick=` is the name of an attribute.
            let is_assigned = rest[name_length(rest)..].starts_with('=');
            if !(rest.starts_with('@') && is_assigned) && self.take_template_code() {
                continue;
            }
            match rest.as_bytes()[0] {
                // The tag was never closed, and here is the next.
                b'<' => return false,
                b'=' => self.take(1, Kind::Operator),
                quote @ (b'"' | b'\'') => self.take_value(char::from(quote), name),
                _ => {
                    name = &rest[..name_length(rest).max(rest.ceil_char_boundary(1))];
                    self.take(name.len(), Kind::Keyword);
                }
            }
        }
        false
    }

    fn take_value(&mut self, quote: char, attribute: &str) {
        let kind = if attribute == "class" { Kind::Keyword } else { Kind::String };
        let first_token = self.tokens.len();
        self.at += 1;
        while self.skip_spaces() {
            if self.rest().starts_with(quote) {
                if self.tokens.len() == first_token {
                    self.take(0, Kind::String);
                }
                self.at += 1;
                return;
            }
            // A tag at the start of a line shows that the quote was never closed.
            let is_at_a_tag =
                self.rest().starts_with('<') && self.text[..self.at].trim_end_matches([' ', '\t']).ends_with('\n');
            if self.take_template_code() {
                continue;
            }
            if is_at_a_tag {
                return;
            }
            self.take_text(kind, |character| character == quote);
        }
    }

    fn take_script(&mut self, element: &str) {
        let text = self.text;
        let closes_it = |&at: &usize| {
            let name = text.get(at + "</".len()..at + "</".len() + element.len());
            name.is_some_and(|name| name.eq_ignore_ascii_case(element))
        };
        let mut closing_tags = memmem::find_iter(self.rest().as_bytes(), "</").map(|length| self.at + length);
        let end = closing_tags.find(closes_it).unwrap_or(text.len());
        self.take_code(end);
    }
}

fn name_length(text: &str) -> usize {
    let ends_it = |character: char| character.is_whitespace() || "<>/={}\"'".contains(character);
    text.find(ends_it).unwrap_or(text.len())
}

/// From the bracket that `text` starts with to its partner. Brackets in strings do not count.
fn bracketed_length(text: &str) -> Option<usize> {
    let text = &text[..text.floor_char_boundary(LONGEST_EXPRESSION)];
    let mut depth = 0;
    let mut at = 0;
    while at < text.len() {
        let rest = &text[at..];
        match rest.as_bytes()[0] {
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' if depth == 1 => return Some(at + 1),
            b')' | b']' | b'}' => depth -= 1,
            _ => {}
        }
        at += if rest.starts_with(['"', '\'', '`']) {
            code::first_lexeme(rest).length
        } else {
            rest.ceil_char_boundary(1)
        };
    }
    None
}
