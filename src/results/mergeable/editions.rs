//! Telling the files that are copies on purpose: a theme's overrides, and the versions of a page that are kept apart.

use std::ffi::OsStr;
use std::path::Path;

pub fn are_editions(one: &Path, other: &Path) -> bool {
    theme_of(one) != theme_of(other) || version_of(one) != version_of(other)
}

/// The folder below `themes` that a file is in.
fn theme_of(path: &Path) -> Option<&OsStr> {
    path.parent()?.iter().skip_while(|folder| !folder.eq_ignore_ascii_case("themes")).nth(1)
}

/// The last word of a path that is like `v2`.
fn version_of(path: &Path) -> Option<u32> {
    let mut words = path.to_str()?.rsplit(|letter: char| !letter.is_ascii_alphanumeric());
    words.find_map(|word| word.strip_prefix(['v', 'V'])?.parse().ok())
}
