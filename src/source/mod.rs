//! Finds source files and turns their bytes into text.
//!
//! [`list`] expands the user's arguments into [`Input`]s. A plain input is read with [`read_file`] and an archive with
//! [`visit_archive`]; [`decode`] then gives UTF-8 with LF line ends. Whatever cannot be used comes back as a [`Skip`]
//! for the caller to record. This module knows no language: callers say which paths are source files.

mod archive;
mod compression;
mod decode;
mod filter;
mod git;
mod input;
mod lines;
mod passed_over;
mod paths;
mod read;
mod roles;
mod skip;
pub mod table;
#[cfg(test)]
mod test_support;
pub mod token_file;
mod walk;

pub use archive::visit_archive;
pub use decode::{Decoded, decode, encoding_named};
pub use filter::{Filter, PathGlobs, Selection, literal_glob};
pub use git::{Activity, ChangedFile, RECENT_COMMITS, Repository, StagedCopy};
pub use input::{Input, Stamp, path_from_bytes};
pub use passed_over::PassedOver;
pub use paths::{real_path, repository_around, repository_top, without_dots};
pub use read::{can_read, fetch, read_file, read_file_list, read_start, read_text};
pub use roles::{
    Clue, Clues, Conventions, Corrections, Notice, Role, RoleJudge, RoleMarks, Subject, Verdict, is_among, roles_in,
};
pub use skip::{Limits, Reason, Skip, digest_of};
pub use walk::{DATASET_MARKER, Listing, list, would_list};
