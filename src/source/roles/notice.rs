//! A [`Notice`] is what a header or a licence file says of whose the code is.

use super::paths::is_among;

/// For each licence, the words by which it is known, in lower case. The first that is found counts.
const LICENCES: [(&str, &[&str]); 8] = [
    ("AGPL", &["agpl", "affero"]),
    ("LGPL", &["lgpl", "lesser general", "library general"]),
    ("GPL", &["gpl", "general public license"]),
    ("MPL", &["mpl-", "mozilla public"]),
    ("Apache", &["apache"]),
    ("MIT", &[" mit ", " mit\n", " mit.", " mit)", "/mit", "permission is hereby granted"]),
    ("BSD", &["bsd", "redistribution and use in source"]),
    ("ISC", &[" isc ", " isc\n", "permission to use, copy, modify"]),
];
/// Words that stand in notices and tell no holder from another.
const COMMON_WORDS: &str = "copyright copyrighted spdx filecopyrighttext all rights reserved the and its their other \
    others inc ltd llc gmbh corp corporation company limited authors author contributors team project developers \
    foundation software free affiliates present http https www com org net gmail github licensed license licence under \
    released mit bsd apache gpl for see file notice year name holder holders owner this code source";
/// A longer line is cut, since it may be a whole minified file.
const LONGEST_LINE: usize = 160;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Notice {
    /// One of [`LICENCES`], or empty.
    pub licence: String,
    /// The line that names the holder of the copyright, or else a library's banner with its version. May be empty.
    pub holder: String,
}

impl Notice {
    pub fn in_header(header: &str) -> Option<Self> {
        let lower = header.to_ascii_lowercase();
        let line_at = |at: usize| {
            let start = header[..at].rfind('\n').map_or(0, |end| end + 1);
            let line = header[start..].lines().next().unwrap_or_default();
            line[..line.floor_char_boundary(LONGEST_LINE)].trim_matches(|sign| " \t/*#!-;".contains(sign)).to_owned()
        };
        let licence =
            if lower.contains("licen") || lower.contains("copyright") { licences_in(&lower).next() } else { None };
        let copyright = ["copyright", "(c) ", "©"].iter().find_map(|mark| lower.find(mark));
        // Minifiers keep a comment that starts so, which is why libraries put their banners in one.
        let banner = || lower.find("/*!").or_else(|| lower.find("@license")).and_then(|_| version_in(&lower));
        let holder = copyright.or_else(banner).map(line_at);
        (licence.is_some() || holder.is_some())
            .then(|| Self { licence: licence.unwrap_or_default().to_owned(), holder: holder.unwrap_or_default() })
    }
}

/// The licences that a text in lower case mentions.
pub fn licences_in(lower: &str) -> impl Iterator<Item = &'static str> {
    LICENCES.iter().filter(|(_, marks)| marks.iter().any(|mark| lower.contains(mark))).map(|(name, _)| *name)
}

/// Where the first version such as `1.2.3` stands.
fn version_in(text: &str) -> Option<usize> {
    let is_version =
        |two: &[u8; 4]| matches!(two, [b'.', minor, b'.', patch] if minor.is_ascii_digit() && patch.is_ascii_digit());
    text.as_bytes().array_windows().position(is_version)
}

/// The words of a text that could name somebody, in lower case.
pub fn names_in(text: &str) -> impl Iterator<Item = String> {
    let words = text.split(|next: char| !next.is_alphabetic()).filter(|word| word.len() >= 3);
    words.map(str::to_lowercase).filter(|word| !is_among(word, COMMON_WORDS))
}
