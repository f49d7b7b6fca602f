//! Telling the files that are copies on purpose: a theme's overrides, the versions of a page that are kept apart, and the
//! pages for a server's errors.

use std::ffi::OsStr;
use std::path::Path;

pub fn are_editions(one: &Path, other: &Path) -> bool {
    theme_of(one) != theme_of(other)
        || version_of(one) != version_of(other)
        || is_for_a_failure(one)
        || is_for_a_failure(other)
}

/// Whether a file is named like `500.html`, `50x.html` or `http502.html`. Such a page is shown when the application is down,
/// so it can share nothing with another.
fn is_for_a_failure(path: &Path) -> bool {
    let name = path.file_name().and_then(OsStr::to_str).unwrap_or_default();
    let stem = name.split('.').next().unwrap_or_default();
    let status = stem.trim_start_matches("http").trim_start_matches("error").trim_start_matches(['-', '_']);
    matches!(status, "500" | "502" | "503" | "504" | "50x" | "5xx")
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
