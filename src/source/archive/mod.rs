//! Reads zip and tar archives, and the packages that are made of them, without unpacking them.
//!
//! [`visit_archive`] hands out one [`Member`] at a time. Nothing is written to disk, links are not followed and nested
//! archives are not opened.

mod format;
mod pass;
mod tar;
#[cfg(test)]
mod tests;
mod zip;

use std::cell::Cell;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(super) use self::format::{Format, archive_extension};
pub(super) use self::pass::member_name;
use self::pass::{Contents, Pass, Visitor};
use super::filter::{Filter, Selection};
use super::input::{Input, project_name};
use super::skip::{Limits, Reason, Skip};

pub struct Member<'a> {
    /// The archive's path joined with the member's.
    pub path: PathBuf,
    pub project: Arc<str>,
    pub size: u64,
    contents: Contents<'a>,
}

impl Member<'_> {
    /// Replaces the contents of `buffer`. A zip member is inflated only if this is called.
    pub fn read(self, buffer: &mut Vec<u8>) -> Result<(), Skip> {
        (self.contents)(buffer)
    }
}

/// Calls `visit` for each selected source member in archive order, with a tar's hard links last. A damaged or
/// over-expanding archive gives `Ok(Some(skip))` after the members that could be read, and so does one that
/// holds no source file at all.
pub fn visit_archive(
    archive: &Input,
    selection: &Selection,
    is_source: &(dyn Fn(&Path) -> bool + Sync),
    limits: &Limits,
    visit: &mut dyn FnMut(Member<'_>) -> anyhow::Result<()>,
) -> anyhow::Result<Option<Skip>> {
    let children_are_projects = selection.projects && archive.project.ends_with('/');
    let filter = Filter::new(selection)?;
    let scope = filter.scope(&archive.path, children_are_projects);
    // Such a project cannot be read, and is handed out so that it is recorded as skipped.
    let is_packed_project = |name: &Path| children_are_projects && name.iter().count() == 1 && has_archive_name(name);
    let holds_source = Cell::new(false);
    let wanted = |name: &Path| {
        if is_packed_project(name) {
            holds_source.set(true);
            return scope.admits(name, false);
        }
        let is_source = is_source(&archive.path.join(name));
        holds_source.set(holds_source.get() || (is_source && name.extension().is_some()));
        is_source && scope.selects(name)
    };
    let mut outcome = Ok(());
    let scanned = scan(&archive.path, archive.size, limits, &wanted, &mut |name, size, contents| {
        let project = match name.components().next() {
            Some(child) if children_are_projects => project_name(&archive.path.join(child)),
            _ => archive.project.clone(),
        };
        let mut refuse =
            |_: &mut Vec<u8>| Err(Skip::new(Reason::Unsupported, "an archive inside an archive; unpack the outer one"));
        let contents: Contents<'_> = if is_packed_project(name) { &mut refuse } else { contents };
        outcome = visit(Member { path: archive.path.join(name), project, size, contents });
        if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    let detail =
        "the archive holds no source file; fetch the package's sources, or unpack it if it holds other archives";
    let no_source = (!holds_source.get()).then(|| Skip::new(Reason::Unsupported, detail));
    outcome.map(|()| scanned.err().or(no_source))
}

/// Visits the regular files whose names are `wanted`, each name once.
pub(super) fn scan(
    path: &Path,
    size: u64,
    limits: &Limits,
    wanted: &dyn Fn(&Path) -> bool,
    visit: Visitor<'_>,
) -> Result<(), Skip> {
    // Padding alone gives a tiny archive a high ratio.
    let allowance = size.max(SMALLEST_COUNTED_SIZE).saturating_mul(limits.max_expansion);
    let scan = Pass { path, limits, allowance, wanted };
    match Format::of(path) {
        Some(Format::Zip) => zip::scan(&scan, visit),
        Some(Format::Tar | Format::Gem) => tar::scan(&scan, visit),
        Some(Format::Unsupported) | None => Err(Skip::unsupported_archive()),
    }
}

const SMALLEST_COUNTED_SIZE: u64 = 16 << 10;

pub(super) fn has_archive_name(path: &Path) -> bool {
    archive_extension(path).is_some()
}
