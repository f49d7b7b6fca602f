//! Which [`Columns`] of a table say what.

use std::path::Path;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use crate::error::fail;

const USUAL_CONTENT: &[&str] = &["content", "text", "code"];
const USUAL_PATH: &[&str] = &["path", "max_stars_repo_path", "file_path", "filename"];

/// For each of a row's cells, the place of its column among those of a table.
pub(super) type Places = [Option<usize>; 6];

/// The names that the user gave. A dot leads into a struct.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Columns {
    pub content: Option<String>,
    /// Empty if the table has none.
    pub path: Option<String>,
    pub id: Option<String>,
    pub language: Option<String>,
    pub project: Option<String>,
    /// What `dedup` orders the rows by.
    pub order: Option<String>,
    /// Whether the names were meant for another table, so that the usual ones will do too.
    pub are_borrowed: bool,
}

impl Columns {
    pub fn is_default(&self) -> bool {
        *self == Self::default()
    }

    pub(super) fn find(&self, names: &[String], table: &Path) -> Result<Places> {
        let place = |name: &str| names.iter().position(|known| known == name);
        let find = |given: &Option<String>, usual: &[&str], flag: &str, is_needed: bool| {
            let usual = if given.is_none() || self.are_borrowed { usual } else { &[] };
            let wanted: Vec<&str> = given.as_deref().into_iter().chain(usual.iter().copied()).collect();
            let found = wanted.iter().find_map(|name| place(name));
            if found.is_none() && (is_needed || (given.is_some() && !self.are_borrowed)) {
                let (table, wanted, names) = (table.display(), wanted.join("` or `"), names.join(", "));
                let or_none = if flag == "--path-column" { ", or '' if there is none" } else { "" };
                fail!(Settings, "{table} has no column `{wanted}`; its columns are {names}; give {flag} one{or_none}");
            }
            Ok(found)
        };
        let content = find(&self.content, USUAL_CONTENT, "--content-column", true)?;
        let language = find(&self.language, &[], "--language-column", false)?;
        let path = match self.path.as_deref() {
            Some("") => None,
            _ => find(&self.path, USUAL_PATH, "--path-column", language.is_none())?,
        };
        let id = find(&self.id, &[], "--id-column", false)?;
        let project = find(&self.project, &[], "--project-column", false)?;
        Ok([content, path, id, language, project, find(&self.order, &[], "--keep", false)?])
    }
}
