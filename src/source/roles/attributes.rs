//! The roles that Git's attributes give, in the names of GitHub's Linguist. They are what `git check-attr` says.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use foldhash::HashSet;
use gix_attributes::glob::pattern::Case;
use gix_attributes::search::{MetadataCollection, Outcome};
use gix_attributes::{Search, StateRef};

use super::role::Role;
use crate::source::input::path_from_bytes;

const NAMES: [(&str, Role); 3] = [
    ("linguist-generated", Role::Generated),
    ("linguist-vendored", Role::Vendored),
    ("linguist-documentation", Role::Example),
];

/// A role that an attribute sets or unsets for a file.
pub struct Setting {
    pub role: Role,
    pub attribute: &'static str,
    pub is_set: bool,
}

/// All the attribute files that bear on some files of one tree.
pub struct Attributes {
    search: Search,
    outcome: Outcome,
    case: Case,
    /// False if no file names any of [`NAMES`].
    has_any: bool,
}

impl Attributes {
    /// `files` are paths from `top`. Like Git, this passes over a file that it cannot read and a line that is no pattern.
    pub fn for_files<'a>(top: &Path, files: impl Iterator<Item = &'a Path>) -> Self {
        let git_folder = common_git_folder(top);
        let config = git_folder.as_ref().map(|_| Config::of(top)).unwrap_or_default();
        let mut names = MetadataCollection::default();
        let mut search = Search::default();
        let mut add = |file: PathBuf, root: Option<&Path>, may_define_macros: bool| {
            _ = search.add_patterns_file(file, root.is_none(), root, &mut Vec::new(), &mut names, may_define_macros);
        };

        // Later files beat earlier ones, and a folder sorts after those above it.
        if let Some(global) = config.attributes_file {
            add(global, None, true);
        }
        let folders: HashSet<&Path> = files.flat_map(|file| file.ancestors().skip(1)).collect();
        let mut folders = Vec::from_iter(folders);
        folders.sort_unstable_by_key(|folder| folder.as_os_str());
        for folder in folders {
            add(top.join(folder).join(".gitattributes"), Some(top), folder.as_os_str().is_empty());
        }
        if let Some(git_folder) = git_folder {
            add(git_folder.join("info/attributes"), None, true);
        }

        let mut outcome = Outcome::default();
        outcome.initialize_with_selection(&names, NAMES.map(|(name, _)| name));
        let has_any = names.iter().any(|(name, _)| NAMES.iter().any(|(ours, _)| *ours == name));
        Self { search, outcome, case: if config.ignores_case { Case::Fold } else { Case::Sensitive }, has_any }
    }

    /// What they say of a file, given by its path from the top.
    pub fn of(&mut self, file: &Path) -> Vec<Setting> {
        if !self.has_any {
            return Vec::new();
        }
        self.outcome.reset();
        let path = file.as_os_str().as_encoded_bytes();
        self.search.pattern_matching_relative_path(path.into(), self.case, Some(false), &mut self.outcome);
        let setting = |(found, (attribute, role)): (gix_attributes::search::Match<'_>, (&'static str, Role))| {
            let is_set = match found.assignment.state {
                StateRef::Set => true,
                StateRef::Unset => false,
                StateRef::Value(value) => value.as_bstr() != "false",
                StateRef::Unspecified => return None,
            };
            Some(Setting { role, attribute, is_set })
        };
        self.outcome.iter_selected().zip(NAMES).filter_map(setting).collect()
    }
}

/// The folder that all the work trees of the repository at `top` share, if there is a repository.
pub fn common_git_folder(top: &Path) -> Option<PathBuf> {
    let own = top.join(".git");
    if own.is_dir() {
        return Some(own);
    }
    // In a linked work tree or a submodule, `.git` is a file that says where the folder is.
    let link = std::fs::read(own).ok()?;
    let own = top.join(path_from_bytes(link.strip_prefix(b"gitdir:")?.trim_ascii()));
    let common = std::fs::read(own.join("commondir")).unwrap_or_default();
    Some(own.join(path_from_bytes(common.trim_ascii())))
}

/// What Git's configuration says about attributes.
#[derive(Default)]
struct Config {
    attributes_file: Option<PathBuf>,
    ignores_case: bool,
}

impl Config {
    /// Without Git there is no configuration, and the defaults hold.
    fn of(top: &Path) -> Self {
        let mut git = Command::new("git");
        git.args(["config", "--null", "--get-regexp", r"^core\.(attributesfile|ignorecase)$"]);
        let listed = git.current_dir(top).stdin(Stdio::null()).output().map(|output| output.stdout).unwrap_or_default();
        let last_value = |key: &[u8]| listed.rsplit(|&byte| byte == 0).find_map(|entry| entry.strip_prefix(key));

        let home = std::env::home_dir().unwrap_or_default();
        let attributes_file = match last_value(b"core.attributesfile\n").map(path_from_bytes) {
            Some(file) => file.strip_prefix("~").map_or_else(|_| top.join(&file), |below| home.join(below)),
            None => {
                let settings = std::env::var_os("XDG_CONFIG_HOME").filter(|folder| !folder.is_empty());
                settings.map_or_else(|| home.join(".config"), PathBuf::from).join("git/attributes")
            }
        };
        let ignores_case = matches!(last_value(b"core.ignorecase\n"), Some(b"true" | b"yes" | b"on" | b"1"));
        Self { attributes_file: Some(attributes_file), ignores_case }
    }
}
