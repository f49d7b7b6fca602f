//! Vue, Svelte and Astro components. Their code is in `<script>` elements, and in Astro's front matter.

use memchr::{memchr, memmem};

use super::script::{Contents, Script};

const FENCE: &str = "---";

pub fn vue_or_svelte(file: &str) -> Contents<'_> {
    let mut contents = Contents::default();
    add_scripts(file, 0, "javascript", &mut contents);
    contents
}

pub fn astro(file: &str) -> Contents<'_> {
    let mut contents = Contents::default();
    let mut markup = 0;
    if let Some(rest) = file.trim_start().strip_prefix(FENCE) {
        let start = file.len() - rest.len();
        let mut fences = rest.match_indices(FENCE).map(|(at, _)| start + at);
        markup = fences.find(|&at| file[..at].trim_end_matches([' ', '\t']).ends_with('\n')).unwrap_or_else(|| {
            contents.note(start, "the front matter is never closed");
            file.len()
        });
        contents.scripts.push(Script::verbatim("typescript", file, start..markup));
    }
    add_scripts(file, markup, "typescript", &mut contents);
    contents
}

fn add_scripts<'a>(file: &'a str, mut at: usize, default_language: &str, contents: &mut Contents<'a>) {
    let bytes = file.as_bytes();
    let find = |from: usize, closer: &str| memmem::find(&bytes[from..], closer.as_bytes()).map(|length| from + length);
    while let Some(open) = memchr(b'<', &bytes[at..]).map(|length| at + length) {
        at = open + 1;
        if file[open..].starts_with("<!--") {
            at = find(open, "-->").unwrap_or_else(|| {
                contents.note(open, "a comment is never closed");
                file.len()
            });
            contents.comments.push(open as u32..at as u32);
        } else if opens_script(file, open) {
            let tag = StartTag::read(file, open + "<script".len());
            at = tag.end;
            if file[..at].ends_with("/>") {
                continue;
            }
            at = find(tag.end, "</script").unwrap_or_else(|| {
                contents.note(open, "a <script> is never closed");
                file.len()
            });
            let language = tag.language(default_language);
            contents.scripts.extend(language.map(|language| Script::verbatim(language, file, tag.end..at)));
        }
    }
}

/// A tag that follows neither a line end nor another tag is more likely part of a string or of prose.
fn opens_script(file: &str, open: usize) -> bool {
    let Some(rest) = file[open..].strip_prefix("<script") else { return false };
    let before = file[..open].trim_end_matches([' ', '\t']);
    rest.starts_with([' ', '\t', '\n', '>']) && (before.is_empty() || before.ends_with(['\n', '>', '}']))
}

struct StartTag<'a> {
    lang: Option<&'a str>,
    media_type: Option<&'a str>,
    /// Past the `>`, or the end of the file.
    end: usize,
}

impl<'a> StartTag<'a> {
    fn read(file: &'a str, attributes: usize) -> Self {
        let mut tag = Self { lang: None, media_type: None, end: file.len() };
        let mut rest = &file[attributes..];
        while let Some(stop) = rest.find(['=', '>']) {
            if rest[stop..].starts_with('>') {
                tag.end = file.len() - rest.len() + stop + 1;
                break;
            }
            let name = rest[..stop].split_ascii_whitespace().next_back();
            let value;
            (value, rest) = split_value(rest[stop + 1..].trim_start());
            match name {
                Some("lang") => tag.lang = Some(value),
                Some("type") => tag.media_type = Some(value),
                _ => {}
            }
        }
        tag
    }

    /// Nothing if the element holds data, such as JSON or an import map.
    fn language(&self, default: &'a str) -> Option<&'a str> {
        let subtype = self.media_type.and_then(|media_type| media_type.rsplit('/').next());
        match self.lang.filter(|lang| !lang.is_empty()).or(subtype) {
            None | Some("" | "module" | "partytown") => Some(default),
            Some("js" | "jsx" | "javascript" | "ecmascript" | "babel") => Some("javascript"),
            Some("ts" | "typescript") => Some("typescript"),
            Some(_) => self.lang,
        }
    }
}

/// An attribute's value, and what follows it. Quotes and braces may hold a `>`.
fn split_value(text: &str) -> (&str, &str) {
    match text.chars().next() {
        Some(quote @ ('"' | '\'')) => text[1..].split_once(quote).unwrap_or((text, "")),
        Some('{') => {
            let mut depth = 0;
            let closes = |byte: u8| {
                depth += i64::from(byte == b'{') - i64::from(byte == b'}');
                depth == 0
            };
            text.split_at(text.bytes().position(closes).map_or(text.len(), |last| last + 1))
        }
        _ => text.split_at(text.find([' ', '\t', '\n', '>']).unwrap_or(text.len())),
    }
}
