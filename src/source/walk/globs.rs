//! Source arguments that are globs.
//!
//! [`expand`] resolves a glob as a shell would, up to its first `**`. The rest is a [`Tail`] that filters an ordinary
//! walk, so `**` honours ignore files, follows no links and copes with names that are not UTF-8.

use std::path::{Component, Path, PathBuf};

use anyhow::Result;
use glob::{MatchOptions, Pattern};

use super::entries::{is_missing, read_entries};
use crate::error::fault;
use crate::source::Skip;
use crate::source::filter::any_case_extension;

const OPTIONS: MatchOptions =
    MatchOptions { case_sensitive: true, require_literal_separator: true, require_literal_leading_dot: false };

/// The part of a glob from its first `**` on.
#[derive(Clone)]
pub(super) struct Tail(Pattern);

impl Tail {
    /// A source file may also match through a folder that holds it. An archive has to be asked for by extension.
    pub fn matches(&self, below: &Path, is_archive: bool) -> bool {
        let matches = |path: &Path| self.0.matches_with(&path.to_string_lossy(), OPTIONS);
        if is_archive {
            return !self.0.as_str().ends_with('*') && matches(below);
        }
        below.ancestors().any(matches)
    }
}

pub(super) fn is_glob(text: &str) -> bool {
    text.contains(['*', '?', '[', '{'])
}

/// The paths that match up to the first `**`, each with what remains of the glob.
pub(super) fn expand(
    glob: &str,
    hidden: bool,
    skipped: &mut Vec<(PathBuf, Skip)>,
) -> Result<Vec<(PathBuf, Option<Tail>)>> {
    let compile = |text: &str| {
        Pattern::new(&any_case_extension(text)).map_err(|error| {
            fault!(
                NoInput,
                "{glob:?} is neither a path nor a valid glob: {}; write one such as 'src/**/*.c'",
                error.msg
            )
        })
    };
    let mut matches = Vec::new();
    for alternative in alternatives(glob) {
        let mut paths = vec![PathBuf::new()];
        let mut tail = None;
        let mut parts = Path::new(&alternative).components();
        while let (rest, Some(part)) = (parts.as_path(), parts.next()) {
            let text = part.as_os_str().to_string_lossy();
            if text == "**" {
                tail = Some(Tail(compile(&rest.to_string_lossy())?));
                break;
            } else if matches!(part, Component::Normal(_)) && is_glob(&text) {
                paths = matching_children(&paths, &compile(&text)?, hidden || text.starts_with('.'), skipped);
            } else {
                paths.iter_mut().for_each(|path| path.push(part));
            }
        }
        paths.retain(|path| path.as_os_str().is_empty() || path.symlink_metadata().is_ok());
        matches.extend(paths.into_iter().map(|path| (path, tail.clone())));
    }
    Ok(matches)
}

fn matching_children(
    folders: &[PathBuf],
    pattern: &Pattern,
    hidden: bool,
    skipped: &mut Vec<(PathBuf, Skip)>,
) -> Vec<PathBuf> {
    let mut children = Vec::new();
    for folder in folders {
        let mut entries = Vec::new();
        if let Err(error) = read_entries(folder, &mut entries)
            && !is_missing(&error)
        {
            skipped.push((folder.clone(), Skip::unreadable(&error)));
        }
        for (name, _) in entries {
            let text = name.to_string_lossy();
            if (hidden || !text.starts_with('.')) && pattern.matches_with(&text, OPTIONS) {
                children.push(folder.join(&name));
            }
        }
    }
    children
}

/// Spells out `{a,b}`, which the `glob` crate lacks.
fn alternatives(glob: &str) -> Vec<String> {
    let innermost = glob.split_once('}').and_then(|(head, after)| Some((head.rsplit_once('{')?, after)));
    let Some(((before, choices), after)) = innermost else { return vec![glob.to_owned()] };
    choices.split(',').flat_map(|choice| alternatives(&format!("{before}{choice}{after}"))).collect()
}
