//! Whose code a file is: its [`Role`], by the conventions of its ecosystem and by evidence. `docs/roles.md` lists them.
//!
//! What the text shows is found while it is read, and stored. A [`RoleJudge`] adds the path, Git's attributes, the files
//! around it and the user's corrections when a result is reported, so changing those repeats no stage.

mod attributes;
mod clues;
mod doubts;
mod ecosystems;
mod judge;
mod marks;
mod notice;
mod ownership;
mod packages;
mod paths;
mod role;
mod text;
mod translations;

pub use self::attributes::common_git_folder;
pub use self::clues::{Clue, Clues};
pub use self::judge::{Corrections, RoleJudge, Subject};
pub use self::marks::RoleMarks;
pub use self::notice::Notice;
pub use self::ownership::bears_on_roles;
pub use self::paths::is_among;
pub use self::role::{Conventions, Role, Verdict};
pub use self::text::roles_in;
