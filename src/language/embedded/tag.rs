//! Reading a component's tags and expressions far enough to know where each ends.

/// An opening tag, with the attributes that say what its element holds.
pub struct StartTag<'a> {
    pub name: &'a str,
    pub lang: Option<&'a str>,
    pub media_type: Option<&'a str>,
    /// Past the `>`, or the end of the file.
    pub end: usize,
    pub closes_itself: bool,
}

impl<'a> StartTag<'a> {
    /// The tag whose `<` is at `open`, if that starts one.
    pub fn read(file: &'a str, open: usize) -> Option<Self> {
        let rest = file[open + 1..].strip_prefix(|first: char| first.is_ascii_alphabetic())?;
        let mut rest = rest.trim_start_matches(|next: char| next.is_ascii_alphanumeric() || "-:._".contains(next));
        let name = &file[open + 1..file.len() - rest.len()];
        let mut tag = Self { name, lang: None, media_type: None, end: file.len(), closes_itself: false };
        while let Some(stop) = rest.find(['=', '>', '{']) {
            let attribute = rest[..stop].split_ascii_whitespace().next_back();
            let value;
            (value, rest) = match rest.as_bytes()[stop] {
                b'>' => {
                    tag.end = file.len() - rest.len() + stop + 1;
                    break;
                }
                b'=' => split_value(rest[stop + 1..].trim_start()),
                // A spread, or an attribute that is named by its value.
                _ => split_value(&rest[stop..]),
            };
            match attribute {
                Some("lang") => tag.lang = Some(value),
                Some("type") => tag.media_type = Some(value),
                _ => {}
            }
        }
        tag.closes_itself = file[..tag.end].ends_with("/>");
        Some(tag)
    }

    /// The language of a script. Nothing if the element holds data, such as JSON or an import map.
    pub fn language(&self, default: &'a str) -> Option<&'a str> {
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
        Some('{') => text.split_at(braced_length(text)),
        _ => text.split_at(text.find([' ', '\t', '\n', '>']).unwrap_or(text.len())),
    }
}

/// From the brace that `text` starts with to its partner, or else to the end.
fn braced_length(text: &str) -> usize {
    let mut depth = 0;
    let mut at = 0;
    while let Some(&byte) = text.as_bytes().get(at) {
        depth += i64::from(byte == b'{') - i64::from(byte == b'}');
        at += literal_length(&text.as_bytes()[at..]).unwrap_or(1);
        if depth == 0 {
            break;
        }
    }
    at
}

/// A quote whose partner is further away than this is taken for a stray one. The limit keeps a scan linear.
const LONGEST_LITERAL: usize = 1 << 14;

/// The length of the JavaScript string or comment that `code` starts with, if it starts with a whole one.
pub fn literal_length(code: &[u8]) -> Option<usize> {
    let code = &code[..code.len().min(LONGEST_LITERAL)];
    match *code {
        [b'/', b'/', ..] => memchr::memchr(b'\n', code),
        [b'/', b'*', ..] => memchr::memmem::find(&code[2..], b"*/").map(|length| length + "/**/".len()),
        [quote @ (b'"' | b'\'' | b'`'), ..] => {
            let mut at = 1;
            loop {
                match *code.get(at)? {
                    b'\\' => at += 2,
                    b'\n' if quote != b'`' => return None,
                    byte if byte == quote => return Some(at + 1),
                    _ => at += 1,
                }
            }
        }
        _ => None,
    }
}
