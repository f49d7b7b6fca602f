//! Dividing a file's tokens into statements, by one set of rules for every language. `docs/fragments.md` lists them.

use std::ops::Range;

use crate::dataset::tables::{Extents, Statements};
use crate::language::{Kind, Language, Scan};
use crate::similarity::fragment::Statement;

/// A fragment does not begin or end with fewer tokens than this of a bracket or a function that it leaves.
const STUB: usize = 16;
/// A table has at least this many literals.
const TABLE_LITERALS: usize = 12;
/// They continue the statement before them, though a line starts with them.
const SEQUELS: [&str; 9] = ["else", "elif", "elsif", "catch", "except", "finally", "rescue", "ensure", "end"];
/// For the languages that have a scanner. A description has its own.
const IMPORTS: [&str; 12] = [
    "import",
    "package",
    "using",
    "use",
    "from",
    "namespace",
    "extern",
    "mod",
    "require",
    "require_relative",
    "require_once",
    "include_once",
];

/// What a token is to the rules.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sign {
    Keyword,
    Name,
    Literal,
    OpenBrace,
    /// `(` or `[`
    Open,
    CloseBrace,
    Close,
    Semicolon,
    Comma,
    Colon,
    /// An operator that needs something on both sides, such as `=`, `.` or `&&`.
    Infix,
    Other,
}

use Sign::*;

fn sign(kind: Kind, text: &[u8]) -> Sign {
    match (kind, text) {
        (Kind::Keyword, _) => Keyword,
        (Kind::Identifier | Kind::TypeName, _) => Name,
        (Kind::Number | Kind::String | Kind::Character | Kind::Constant, _) => Literal,
        (_, b"{") => OpenBrace,
        (_, b"(" | b"[" | b"#[") => Open,
        (_, b"}") => CloseBrace,
        (_, b")" | b"]") => Close,
        (_, b";") => Semicolon,
        (_, b",") => Comma,
        (_, b":") => Colon,
        (_, [.., b'='] | b"." | b"?." | b"&." | b"+" | b"%" | b"&&" | b"||" | b"??" | b"?:" | b"|>" | b"\\") => Infix,
        _ => Other,
    }
}

struct File<'a> {
    text: &'a str,
    scan: &'a Scan,
    signs: Vec<Sign>,
}

/// A statement, before its flags are known.
struct Draft {
    tokens: Range<usize>,
    lines: [u32; 2],
    /// The brackets that are open before it.
    depth: usize,
    flags: u8,
}

/// Appends a file's statements, and its row of the extents.
pub fn add_statements(text: &str, scan: &Scan, language: &Language, table: &mut Statements, extents: &mut Extents) {
    let bytes = text.as_bytes();
    let signs = scan.tokens.iter().map(|token| sign(token.kind, &bytes[token.start as usize..token.end as usize]));
    let file = File { text, scan, signs: signs.collect() };
    let mut drafts = file.divide();
    drafts.iter_mut().for_each(|draft| draft.flags = file.ends_allowed(&draft.tokens));
    file.forbid_stubs_of_functions(&mut drafts);
    file.mark_imports(&mut drafts, language);
    file.mark_tables(&mut drafts);
    file.mark_markup(&mut drafts);

    extents.tokens.push(scan.tokens.len() as u32);
    extents.statements.push(drafts.len() as u32);
    extents.lines.push(drafts.first().zip(drafts.last()).map_or(0, |(first, last)| last.lines[1] - first.lines[0] + 1));
    for Draft { tokens, lines: [start_line, end_line], flags, .. } in drafts {
        table.first_token.push(tokens.start as u32);
        table.start_line.push(start_line);
        table.end_line.push(end_line);
        table.flags.push(flags);
    }
}

impl File<'_> {
    fn spelling(&self, token: usize) -> &str {
        self.scan.tokens.get(token).map_or("", |token| &self.text[token.start as usize..token.end as usize])
    }

    fn divide(&self) -> Vec<Draft> {
        let (mut drafts, mut open): (Vec<Draft>, Vec<Sign>) = Default::default();
        let mut newlines = memchr::memchr_iter(b'\n', self.text.as_bytes());
        let (mut next_newline, mut line) = (newlines.next().unwrap_or(usize::MAX), 1);
        let mut line_at = |offset: u32| {
            while next_newline < offset as usize {
                (next_newline, line) = (newlines.next().unwrap_or(usize::MAX), line + 1);
            }
            line
        };
        let (mut previous, mut previous_line) = (Semicolon, 0);
        for (index, (token, &sign)) in self.scan.tokens.iter().zip(&self.signs).enumerate() {
            let line = line_at(token.start);
            let starts = match previous {
                Semicolon if open.last() != Some(&Open) => true,
                OpenBrace => true,
                CloseBrace if matches!(sign, Keyword | Name | CloseBrace) => true,
                _ => {
                    line > previous_line
                        && previous != Infix
                        && !matches!(sign, Infix | OpenBrace | Comma | Colon | Semicolon)
                }
            };
            if starts {
                drafts
                    .last_mut()
                    .into_iter()
                    .for_each(|last| (last.tokens.end, last.lines[1]) = (index, previous_line));
                drafts.push(Draft { tokens: index..index, lines: [line; 2], depth: open.len(), flags: 0 });
            }
            match sign {
                Open | OpenBrace => open.push(sign),
                Close | CloseBrace => _ = open.pop(),
                _ => {}
            }
            (previous, previous_line) = (sign, if sign == Literal { line_at(token.end) } else { line });
        }
        drafts
            .last_mut()
            .into_iter()
            .for_each(|last| (last.tokens.end, last.lines[1]) = (self.signs.len(), previous_line));
        drafts
    }

    fn ends_allowed(&self, statement: &Range<usize>) -> u8 {
        let step =
            |sign: &Sign| i32::from(matches!(sign, Open | OpenBrace)) - i32::from(matches!(sign, Close | CloseBrace));
        let leaves_a_bracket = |steps: &mut dyn Iterator<Item = i32>| {
            let mut depth = 0;
            steps.take(STUB).any(|step| {
                depth += step;
                depth < 0
            })
        };
        let is_sequel = self.signs[statement.start] == Keyword && SEQUELS.contains(&self.spelling(statement.start));
        let can_start = !is_sequel && !leaves_a_bracket(&mut self.signs[statement.start..].iter().map(step));
        let can_end = !matches!(self.signs[statement.end - 1], Colon | Infix)
            && !leaves_a_bracket(&mut self.signs[..statement.end].iter().rev().map(|sign| -step(sign)));
        (u8::from(can_start) * Statement::CAN_START) | (u8::from(can_end) * Statement::CAN_END)
    }

    /// Not every language puts its functions in brackets.
    fn forbid_stubs_of_functions(&self, drafts: &mut [Draft]) {
        for block in &self.scan.blocks {
            let (first, end) = (block.first_token as usize, block.end_token as usize);
            let last_ones = drafts.partition_point(|draft| draft.tokens.start <= first.max(end.saturating_sub(STUB)));
            for draft in drafts[last_ones..].iter_mut().take_while(|draft| draft.tokens.start < end) {
                draft.flags &= !Statement::CAN_START;
            }
            let first_ones = drafts.partition_point(|draft| draft.tokens.end <= first);
            for draft in drafts[first_ones..].iter_mut().take_while(|draft| draft.tokens.end < end.min(first + STUB)) {
                draft.flags &= !Statement::CAN_END;
            }
        }
    }

    fn mark_markup(&self, drafts: &mut [Draft]) {
        for tokens in &self.scan.markup {
            let first = drafts.partition_point(|draft| draft.tokens.end <= tokens.start as usize);
            for draft in drafts[first..].iter_mut().take_while(|draft| draft.tokens.start < tokens.end as usize) {
                draft.flags |= Statement::MARKUP;
            }
        }
    }

    fn mark_imports(&self, drafts: &mut [Draft], language: &Language) {
        let (mut functions, mut function_end) = (self.scan.blocks.iter().peekable(), 0);
        // The depth of an import whose brackets may still be open.
        let mut import_depth = None;
        for draft in drafts {
            while let Some(function) = functions.next_if(|function| function.first_token as usize <= draft.tokens.start)
            {
                function_end = function_end.max(function.end_token as usize);
            }
            if import_depth.is_none_or(|depth| draft.depth <= depth) {
                let is_import = draft.tokens.start >= function_end && self.is_import(&draft.tokens, language);
                import_depth = is_import.then_some(draft.depth);
            }
            if import_depth.is_some() {
                draft.flags = Statement::NOISE;
            }
        }
    }

    fn is_import(&self, statement: &Range<usize>, language: &Language) -> bool {
        let first = statement.start
            + match [0, 1].map(|offset| self.spelling(statement.start + offset)) {
                ["export", "{" | "*"] => return true,
                ["pub", "("] => 4,
                ["pub" | "global" | "(" | "@", _] => 1,
                _ => 0,
            };
        let (word, last) = (self.spelling(first), self.signs[statement.end - 1]);
        let is_import_word = match language.has_functions() {
            true => IMPORTS.contains(&word),
            false => language.is_import_word(word),
        };
        // `from: sender` is a key, and `namespace shop {` holds code.
        let is_a_name = matches!(self.signs.get(first + 1), Some(Colon | Comma)) || self.spelling(first + 1) == "=";
        let holds_code = last == OpenBrace && !matches!(word, "import" | "use");
        let is_required =
            || statement.clone().take(STUB).any(|at| self.signs[at] == Infix && self.spelling(at + 1) == "require");
        (is_import_word && !is_a_name && !holds_code && self.signs[first.min(statement.end - 1)] != Literal)
            || is_required()
    }

    /// A table is consecutive statements without keywords or calls, each with no more names than literals, or with only a key.
    fn mark_tables(&self, drafts: &mut [Draft]) {
        let literals_in = |draft: &Draft| {
            let signs = &self.signs[draft.tokens.clone()];
            let [names, literals, keywords] =
                [Name, Literal, Keyword].map(|wanted| signs.iter().filter(|&&sign| sign == wanted).count());
            let is_key = names == 1 && matches!(signs, [Name, Colon | Infix, Open | OpenBrace]);
            // `entry("a", 1),` is a row, and any other call or subscript is code.
            let after_the_row_name = &signs[usize::from(signs.last() == Some(&Comma))..];
            let is_code = keywords > 0 || after_the_row_name.array_windows().any(|pair| *pair == [Name, Open]);
            (!is_code && (names <= literals || is_key)).then_some(literals)
        };
        let mut start = 0;
        while start < drafts.len() {
            let (rows, literals) = drafts[start..]
                .iter()
                .map_while(literals_in)
                .fold((0, 0), |(rows, sum), literals| (rows + 1, sum + literals));
            if literals >= TABLE_LITERALS {
                drafts[start..start + rows].iter_mut().for_each(|draft| draft.flags = Statement::NOISE);
            }
            start += rows + 1;
        }
    }
}
