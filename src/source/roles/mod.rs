//! Whose code a file is: its [`Role`], by the conventions of its ecosystem. `docs/check.md` lists them.
//!
//! What the text shows is found while it is read, and stored. A [`RoleJudge`] adds the path, `.gitattributes` and the
//! user's corrections when a result is reported, so changing those repeats no stage.

mod attributes;
mod paths;
mod role;
mod text;

use std::path::{Path, PathBuf};

use foldhash::HashMap;

use self::attributes::Attributes;
pub use self::role::Role;
pub use self::text::roles_in;
use super::{PathGlobs, without_dots};

/// The roles that a user gives to paths. The first that matches counts.
pub type Corrections = Vec<(Role, PathGlobs)>;

/// What is in force in a folder.
#[derive(Clone, Default)]
struct Folder {
    /// The top of the Git repository that it is in.
    repository: Option<PathBuf>,
    attributes: Attributes,
}

pub struct RoleJudge<'a> {
    corrections: &'a Corrections,
    folders: HashMap<PathBuf, Folder>,
}

impl<'a> RoleJudge<'a> {
    pub fn new(corrections: &'a Corrections) -> Self {
        Self { corrections, folders: HashMap::default() }
    }

    fn folder(&mut self, path: &Path) -> &Folder {
        if !self.folders.contains_key(path) {
            let mut folder = path.parent().map(|above| self.folder(above).clone()).unwrap_or_default();
            if path.join(".git").exists() {
                folder = Folder { repository: Some(path.to_owned()), ..Folder::default() };
            }
            folder.attributes.add_those_of(path);
            self.folders.insert(path.to_owned(), folder);
        }
        &self.folders[path]
    }

    /// `location` is where the file is now, and `below` its path within its project.
    pub fn role_of(&mut self, location: &Path, below: &Path, is_marked_generated: bool) -> Role {
        let location = without_dots(location);
        let project = location.ancestors().nth(below.components().count()).unwrap_or(&location);
        if let Some((role, _)) = self.corrections.iter().find(|(_, globs)| globs.matches(&location, project)) {
            return *role;
        }
        let Folder { repository, attributes } = self.folder(location.parent().unwrap_or(&location));
        // The folders above a repository or a project say nothing of its code.
        let own_path = repository.as_ref().and_then(|top| location.strip_prefix(top).ok()).unwrap_or(below);
        let by_path = paths::roles_of(&own_path.to_string_lossy());
        let has = |&role: &Role| {
            let by_convention = by_path[role as usize] || (role == Role::Generated && is_marked_generated);
            attributes.say(role, &location).unwrap_or(by_convention)
        };
        [Role::Vendored, Role::Generated, Role::Test, Role::Example].into_iter().find(has).unwrap_or_default()
    }
}
