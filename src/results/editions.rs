//! Telling by their paths the files that are copies on purpose, such as a theme's overrides or a module and its successor.

use std::ffi::OsStr;
use std::path::Path;

/// Code for one of these is written beside the code for another, and the two then go their own ways.
const DATABASES: [&str; 8] = ["mysql", "mariadb", "postgres", "pgsql", "sqlite", "sqlserver", "mssql", "oracle"];
const ENVIRONMENTS: [&str; 3] = ["production", "staging", "development"];
/// Nobody ties new code to what is about to be deleted.
const RETIRED: [&str; 3] = ["legacy", "deprecated", "obsolete"];

/// Whether the markup and the styles of two files are not meant to be shared. They are then no finding at all.
pub fn are_editions(one: &Path, other: &Path) -> bool {
    theme_of(one) != theme_of(other)
        || version_of(one) != version_of(other)
        || is_for_a_failure(one)
        || is_for_a_failure(other)
}

/// Whether a team probably keeps the code of two files apart. It is then still a finding, but far down the list.
pub fn are_kept_apart(one: &Path, other: &Path) -> bool {
    let [one_text, other_text] = [one, other].map(|path| path.to_string_lossy().to_ascii_lowercase());
    let mentioned = |words: &[&'static str]| {
        [&one_text, &other_text].map(|path| words.iter().copied().rfind(|word| path.contains(word)))
    };
    let are_for_different = |words| matches!(mentioned(words), [Some(one), Some(other)] if one != other);
    let [is_retired, other_is_retired] = mentioned(&RETIRED).map(|word| word.is_some());
    // The two versions of an API are still merged, but not two releases such as `v1.0.8` and `v1.0.9`.
    let releases = [one, other].map(|path| version_of(path).filter(|numbers| numbers.contains('.')));
    theme_of(one) != theme_of(other)
        || is_retired != other_is_retired
        || releases[0] != releases[1]
        || are_for_different(&DATABASES)
        || are_for_different(&ENVIRONMENTS)
}

/// The folder below `themes` that a file is in, or one that is named like `Theme.Dark`.
fn theme_of(path: &Path) -> Option<&OsStr> {
    let folders = path.parent()?.iter();
    let below_themes = folders.clone().skip_while(|folder| !folder.eq_ignore_ascii_case("themes")).nth(1);
    below_themes.or_else(|| folders.clone().find(|folder| folder.as_encoded_bytes().starts_with(b"Theme.")))
}

/// The numbers of the last word of a path that is like `v2` or `v1.0.8`.
fn version_of(path: &Path) -> Option<&str> {
    let path = path.to_str()?;
    path.rmatch_indices(['v', 'V']).find_map(|(at, _)| {
        let rest = &path[at + 1..];
        let end = rest.find(|next: char| !next.is_ascii_digit() && next != '.').unwrap_or(rest.len());
        let numbers = rest[..end].trim_end_matches('.');
        let is_in_a_word = |neighbour: char| neighbour.is_ascii_alphanumeric();
        let is_a_word = !path[..at].ends_with(is_in_a_word) && !rest[numbers.len()..].starts_with(is_in_a_word);
        (is_a_word && numbers.starts_with(|first: char| first.is_ascii_digit())).then_some(numbers)
    })
}

/// Whether a file is named like `500.html`, `50x.html` or `http502.html`. Such a page is shown when the application is down,
/// so it can share nothing with another.
fn is_for_a_failure(path: &Path) -> bool {
    let name = path.file_name().and_then(OsStr::to_str).unwrap_or_default();
    let stem = name.split('.').next().unwrap_or_default();
    let status = stem.trim_start_matches("http").trim_start_matches("error").trim_start_matches(['-', '_']);
    matches!(status, "500" | "502" | "503" | "504" | "50x" | "5xx")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_two_paths_differ_in_tells_whether_they_are_kept_apart() {
        for (expected, one, other) in [
            (true, "web/Cart.cs", "Theme.Dark/Cart.cs"),
            (true, "mail/LegacySender.cs", "mail/Sender.cs"),
            (true, "flows/post.v1.0.8.ts", "flows/post.v1.0.9.ts"),
            (true, "db/mysql/user.go", "db/sqlite/user.go"),
            (true, "db/mysql.go", "db/pgsql.go"),
            (true, "environments/staging.rb", "environments/production.rb"),
            (false, "legacy-shop/cart.js", "legacy-shop/order.js"),
            (false, "api/v1/cart.js", "api/v2/cart.js"),
            (false, "shop-v1.2/cart.js", "shop-v1.2/order.js"),
            (false, "nav1.2/cart.js", "order.js"),
            (false, "db/mysql/user.go", "db/mysql/team.go"),
            (false, "db/mysql/user.go", "db/user.go"),
        ] {
            assert_eq!(are_kept_apart(Path::new(one), Path::new(other)), expected, "{one} {other}");
        }
    }
}
