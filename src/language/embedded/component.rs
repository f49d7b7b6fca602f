//! Vue, Svelte and Astro components. Their code is in `<script>` elements, and in Astro's front matter.
//!
//! Each compiler has its own idea of which scripts count. Vue's takes those at the top level, outside the template and
//! any custom block. Svelte's and Astro's take them wherever a tag can stand.

use std::ops::Range;

use memchr::{memchr3, memmem};

use super::script::{Contents, Script};
use super::tag::{StartTag, literal_length};

const FENCE: &str = "---";

pub fn vue(file: &str) -> Contents<'_> {
    let mut walk = Walk::new(file);
    while let Some(mark) = walk.next_mark(Expressions::None) {
        let Mark::Start(element) = mark else { continue };
        match element.tag.name {
            _ if element.tag.closes_itself => {}
            "script" => walk.take_script(&element, "javascript"),
            "template" if element.tag.lang.is_none_or(|lang| lang == "html") => walk.take_template(),
            _ => walk.pass_block(&element),
        }
    }
    walk.contents
}

pub fn svelte(file: &str) -> Contents<'_> {
    Walk::new(file).take_page("javascript")
}

pub fn astro(file: &str) -> Contents<'_> {
    let mut walk = Walk::new(file);
    walk.take_front_matter();
    walk.take_page("typescript")
}

/// How code is written into the markup. A `<` in one of its strings starts no tag.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Expressions {
    None,
    /// `{{ … }}`
    DoubleBraces,
    /// `{ … }`, which in Astro may hold tags.
    Braces,
}

struct Element<'a> {
    /// Where its `<` is.
    open: usize,
    tag: StartTag<'a>,
}

/// What a walk stops at.
enum Mark<'a> {
    Start(Element<'a>),
    /// Where a `</template` stands.
    TemplateEnd(usize),
}

/// One pass over a component, from tag to tag.
struct Walk<'a> {
    file: &'a str,
    at: usize,
    /// The braces that are open in the markup.
    braces: usize,
    /// False once a block was found to have no closing tag.
    has_closing_tags: bool,
    contents: Contents<'a>,
}

impl<'a> Walk<'a> {
    fn new(file: &'a str) -> Self {
        Self { file, at: 0, braces: 0, has_closing_tags: true, contents: Contents::default() }
    }

    fn find(&self, closer: &str) -> Option<usize> {
        memmem::find(&self.file.as_bytes()[self.at..], closer.as_bytes()).map(|length| self.at + length)
    }

    /// Moves past the next mark that is in no comment and no string.
    fn next_mark(&mut self, expressions: Expressions) -> Option<Mark<'a>> {
        let bytes = self.file.as_bytes();
        loop {
            let rest = &bytes[self.at..];
            let is_in_code = self.braces > 0;
            let sign = match is_in_code {
                true => rest.iter().position(|byte| b"<{}\"'`".contains(byte)),
                false => memchr3(b'<', b'{', b'}', rest),
            };
            let open = self.at + sign?;
            self.at = open + 1;
            match bytes[open] {
                b'{' if is_in_code || expressions == Expressions::Braces => self.braces += 1,
                b'{' if expressions == Expressions::DoubleBraces && bytes.get(self.at) == Some(&b'{') => {
                    self.braces = 1
                }
                b'{' => {}
                b'}' => self.braces = self.braces.saturating_sub(1),
                b'<' if bytes[open..].starts_with(b"<!--") => self.take_comment(open),
                b'<' if bytes[open..].starts_with(b"</template") => {
                    self.braces = 0;
                    return Some(Mark::TemplateEnd(open));
                }
                // In code, `a <b` compares. Only a script is of interest there.
                b'<' if is_in_code && !bytes[open..].starts_with(b"<script") => {}
                b'<' => {
                    if let Some(tag) = StartTag::read(self.file, open) {
                        self.at = tag.end;
                        return Some(Mark::Start(Element { open, tag }));
                    }
                }
                // After a letter, a quote is an apostrophe in the text of a tag that the expression holds.
                _ if bytes[open - 1].is_ascii_alphanumeric() => {}
                _ => self.at = open + literal_length(&bytes[open..]).unwrap_or(1),
            }
        }
    }

    fn take_comment(&mut self, open: usize) {
        self.at = self.find("-->").unwrap_or_else(|| {
            self.contents.note(open, "a comment is never closed");
            self.file.len()
        });
        self.contents.comments.push(open as u32..self.at as u32);
    }

    /// Moves past the content of an element that holds no tags, and past its closing tag. Gives the content.
    fn take_raw_content(&mut self, element: &Element<'_>) -> Range<usize> {
        let name = element.tag.name;
        let Some(close) = self.find(&format!("</{name}")) else {
            self.contents.note(element.open, format!("a <{name}> is never closed"));
            self.at = self.file.len();
            return element.tag.end..self.at;
        };
        self.at = close;
        self.at = self.find(">").map_or(self.file.len(), |end| end + 1);
        element.tag.end..close
    }

    fn take_script(&mut self, element: &Element<'_>, default_language: &str) {
        let code = self.take_raw_content(element);
        if let Some(language) = element.tag.language(default_language) {
            self.contents.scripts.push(Script::verbatim(language, self.file, code));
        }
    }

    /// Passes one of Vue's styles or custom blocks. A tag that is never closed is no block, and hides nothing.
    fn pass_block(&mut self, element: &Element<'_>) {
        if self.has_closing_tags && self.find(&format!("</{}", element.tag.name)).is_some() {
            self.take_raw_content(element);
        } else {
            // One failed search is enough, which keeps the walk linear.
            self.has_closing_tags = false;
        }
    }

    /// Takes Vue's template, which may hold others.
    fn take_template(&mut self) {
        let start = self.at;
        let mut depth = 1;
        while let Some(mark) = self.next_mark(Expressions::DoubleBraces) {
            match mark {
                Mark::Start(Element { tag, .. }) => depth += usize::from(tag.name == "template" && !tag.closes_itself),
                Mark::TemplateEnd(end) if depth == 1 => return self.contents.markup.push(start..end),
                Mark::TemplateEnd(_) => depth -= 1,
            }
        }
        self.contents.note(start, "a <template> is never closed");
        self.at = self.file.len();
    }

    /// Takes the rest of a component whose markup is whatever stands between its scripts and styles.
    fn take_page(mut self, default_language: &str) -> Contents<'a> {
        let mut markup_start = self.at;
        while let Some(mark) = self.next_mark(Expressions::Braces) {
            let Mark::Start(element) = mark else { continue };
            match element.tag.name {
                _ if element.tag.closes_itself => continue,
                "script" => self.take_script(&element, default_language),
                "style" => _ = self.take_raw_content(&element),
                _ => continue,
            }
            self.contents.markup.push(markup_start..element.open);
            markup_start = self.at;
        }
        self.contents.markup.push(markup_start..self.file.len());
        self.contents
    }

    /// Takes Astro's front matter, if the file starts with it. Comments may come first.
    fn take_front_matter(&mut self) {
        let file = self.file;
        loop {
            self.at = file.len() - file[self.at..].trim_start().len();
            if !file[self.at..].starts_with("<!--") {
                break;
            }
            self.take_comment(self.at);
            self.at = file.len().min(self.at + "-->".len());
        }
        if !file[self.at..].starts_with(FENCE) {
            return;
        }
        let start = self.at + FENCE.len();
        let end = closing_fence(file, start).unwrap_or_else(|| {
            self.contents.note(start, "the front matter is never closed");
            file.len()
        });
        self.contents.scripts.push(Script::verbatim("typescript", file, start..end));
        self.at = file.len().min(end + FENCE.len());
    }
}

/// The first fence that starts a line outside strings and comments. If a stray quote hides them all, the first of all.
fn closing_fence(file: &str, start: usize) -> Option<usize> {
    let bytes = file.as_bytes();
    let is_fence = |&at: &usize| {
        bytes[at..].starts_with(FENCE.as_bytes()) && file[..at].trim_end_matches([' ', '\t']).ends_with('\n')
    };
    let next = |&at: &usize| (at < bytes.len()).then(|| at + literal_length(&bytes[at..]).unwrap_or(1));
    std::iter::successors(Some(start), next).find(is_fence).or_else(|| (start..bytes.len()).find(is_fence))
}
