//! The roles that `.gitattributes` files give, in the attributes of GitHub's Linguist.

use std::path::Path;
use std::sync::Arc;

use ignore::gitignore::{Gitignore, GitignoreBuilder};

use super::role::Role;
use crate::source::read::read_text;

const NAMES: [(&str, Role); 3] = [
    ("linguist-generated", Role::Generated),
    ("linguist-vendored", Role::Vendored),
    ("linguist-documentation", Role::Example),
];

/// For a role, patterns that set it and negated ones that unset it. Later ones beat earlier ones.
#[derive(Clone, Default)]
pub struct Attributes(Vec<(Role, Arc<Gitignore>)>);

impl Attributes {
    /// Like Git, passes over a file that it cannot read and a line that is no pattern.
    pub fn add_those_of(&mut self, folder: &Path) {
        let file = folder.join(".gitattributes");
        let Some(text) = file.is_file().then(|| read_text(&file).ok()).flatten() else { return };
        for (name, role) in NAMES.into_iter().filter(|(name, _)| text.contains(name)) {
            let mut builder = GitignoreBuilder::new(folder);
            for line in text.lines().map(str::trim).filter(|line| !line.starts_with(['#', '!'])) {
                let (pattern, attributes) = match line.strip_prefix('"') {
                    Some(quoted) => quoted.split_once('"').unwrap_or_default(),
                    None => line.split_once([' ', '\t']).unwrap_or_default(),
                };
                for attribute in attributes.split_whitespace() {
                    let sign = match attribute.split_once(name) {
                        Some(("", "" | "=true")) => "",
                        Some(("-", "") | ("", "=false")) => "!",
                        _ => continue,
                    };
                    builder.add_line(None, &format!("{sign}{pattern}")).ok();
                }
            }
            self.0.extend(builder.build().map(|patterns| (role, Arc::new(patterns))));
        }
    }

    /// Whether they set or unset a role for a file.
    pub fn say(&self, role: Role, file: &Path) -> Option<bool> {
        let mut verdicts =
            self.0.iter().rev().filter(|(own, _)| *own == role).map(|(_, rules)| rules.matched(file, false));
        verdicts.find(|verdict| !verdict.is_none()).map(|verdict| verdict.is_ignore())
    }
}
