//! Files that hold code among other things. A [`Container`] finds the scripts in one, and [`scan`] scans each by itself,
//! so that a broken script costs no other. Tokens and lines are then those of the file, which an editor can open.

mod component;
mod notebook;
mod script;
mod tag;
#[cfg(test)]
mod tests;

use std::ops::Range;

use super::bytes::{ByteScanner, DIALECTS};
use super::markup::{self, Syntax};
use super::scan::{Block, Label, Scan, ScanOptions, Token};
use script::{Contents, Script};

/// One kind of file.
#[derive(Debug)]
pub struct Container {
    pub name: &'static str,
    pub extensions: &'static [&'static str],
    /// Whether such a file may hold long lines of data, such as images, beside code that is not minified.
    pub holds_data: bool,
    /// How code is written into its markup.
    markup: Syntax,
    open: fn(&str) -> Contents,
}

pub static CONTAINERS: &[Container] = &[
    Container {
        name: "astro",
        extensions: &["astro"],
        holds_data: false,
        markup: Syntax::Braces,
        open: component::astro,
    },
    Container {
        name: "jupyter",
        extensions: &["ipynb"],
        holds_data: true,
        markup: Syntax::Plain,
        open: notebook::notebook,
    },
    Container {
        name: "svelte",
        extensions: &["svelte"],
        holds_data: false,
        markup: Syntax::Braces,
        open: component::svelte,
    },
    Container { name: "vue", extensions: &["vue"], holds_data: false, markup: Syntax::Plain, open: component::vue },
];

/// Fills `out` and `comments`, which are empty.
pub fn scan(
    container: &Container,
    scanner: &mut ByteScanner,
    text: &str,
    options: &ScanOptions,
    out: &mut Scan,
    comments: &mut Vec<Range<u32>>,
) {
    let mut contents = (container.open)(text);
    let file = File { text, line_ends: memchr::memchr_iter(b'\n', text.as_bytes()).collect() };
    comments.append(&mut contents.comments);
    let mut stretches = std::mem::take(&mut contents.markup).into_iter().filter(|_| options.reads_markup).peekable();
    for script in std::mem::take(&mut contents.scripts) {
        let start = script.place(0..0).start as usize;
        // Tokens are in the order of the file. The container has found the markup's comments already.
        while let Some(stretch) = stretches.next_if(|stretch| stretch.end <= start) {
            markup::scan(container.markup, text, stretch, out, &mut Vec::new());
        }
        let Some(dialect) = DIALECTS.iter().find(|dialect| dialect.name == script.language) else {
            contents.note(start, format!("its code is in {:?}, which is not read", script.language));
            continue;
        };
        let (mut part, mut own_comments) = (Scan::default(), Vec::new());
        scanner.scan(dialect, &script.code, options, &mut part, &mut own_comments);
        if let Some(problem) = &part.problem {
            let (offset, cause) = locate(problem, &script.code);
            contents.note(script.place(offset..offset).start as usize, cause);
        }
        comments.extend(own_comments.into_iter().map(|comment| script.place(comment)));
        if !file.append(&script, &part, out) {
            let remedy = "save it again with Jupyter, or give --min-lines 1";
            contents.note(start, format!("a cell's code is stored on one line, so its functions look short; {remedy}"));
        }
    }
    for stretch in stretches {
        markup::scan(container.markup, text, stretch, out, &mut Vec::new());
    }
    comments.sort_unstable_by_key(|comment| comment.start);
    // Scripts may share a line.
    out.code_lines = out.code_lines.min(text.lines().count() as u32);
    out.problem = contents.problem.map(|(offset, cause)| format!("line {}: {cause}", file.line(offset as u32)));
}

/// The start of the line that a script's problem names, and the rest of the message.
fn locate<'a>(problem: &'a str, code: &str) -> (u32, &'a str) {
    let parts = problem.strip_prefix("line ").and_then(|rest| rest.split_once(": "));
    let (line, cause) = parts.and_then(|(line, cause)| Some((line.parse().ok()?, cause))).unwrap_or((1_usize, problem));
    (code.split_inclusive('\n').take(line - 1).map(str::len).sum::<usize>() as u32, cause)
}

struct File<'a> {
    text: &'a str,
    line_ends: Vec<usize>,
}

impl File<'_> {
    fn line(&self, offset: u32) -> u32 {
        1 + self.line_ends.partition_point(|&end| end < offset as usize) as u32
    }

    /// Moves the scan of a script to its place in the file. Returns false if that squeezes a block onto one line.
    fn append(&self, script: &Script, part: &Scan, out: &mut Scan) -> bool {
        let before = out.tokens.len() as u32;
        for &token in &part.tokens {
            let Range { start, end } = script.place(token.start..token.end);
            let spelling = &script.code[token.start as usize..token.end as usize];
            if *spelling != self.text[start as usize..end as usize] {
                out.unescaped.push((start, spelling.into()));
            }
            out.tokens.push(Token { start, end, ..token });
        }
        out.code_lines += part.code_lines;

        let place = |[start, end]: [u32; 2]| {
            let range = script.place(start..end);
            [range.start, range.end]
        };
        let mut keeps_lines = true;
        for block in &part.blocks {
            let (first_token, end_token) = (before + block.first_token, before + block.end_token);
            let start_line = self.line(out.tokens[first_token as usize].start);
            let end_line = self.line(out.tokens[end_token as usize - 1].end);
            keeps_lines &= start_line < end_line || block.start_line == block.end_line;
            let name_token = block.name_token.map(|name| before + name);
            let label = block.label.map(|label| Label { subject: place(label.subject), title: label.title.map(place) });
            out.blocks.push(Block { first_token, end_token, start_line, end_line, name_token, label });
        }
        keeps_lines
    }
}
