//! The files that were skipped or read only in part.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, bail};

use super::Request;
use crate::dataset::tables::{Files, Marked};
use crate::dataset::{Dataset, PartReader, Table};
use crate::escape;
use crate::source::{Reason, can_read};
use crate::stages::Observer;

/// The reason recorded for a file whose other blocks were found.
pub(super) const PARTIAL: &str = "partial";
/// The count of a part's files that the system refused to read, which says nothing about their bytes.
pub(super) const FAILED_READS: &str = "failed_reads";
/// How many files a message names.
const NAMED: usize = 10;

/// One such file.
#[derive(Clone, Debug)]
pub struct Problem {
    pub path: PathBuf,
    pub reason: String,
    pub detail: String,
}

impl fmt::Display for Problem {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let path = self.path.strip_prefix(".").unwrap_or(&self.path).display();
        match self.reason.as_str() {
            PARTIAL => write!(formatter, "{path} was read only in part: {}", self.detail),
            reason => write!(formatter, "{path} was skipped ({reason}): {}", self.detail),
        }
    }
}

/// The problems in these parts of the files table, in order.
pub fn problems_in(files: &[PartReader<'_>]) -> Result<Vec<Problem>> {
    let mut problems = Vec::new();
    for reader in files {
        if reader.part.counts.get("files_skipped") + reader.part.counts.get("files_partial") > 0 {
            let files: Files = reader.read()?;
            problems.extend((0..files.rows()).filter(|&row| !files.problem.get(row).is_empty()).map(|row| Problem {
                path: files.path_at(row),
                reason: files.problem.get(row).to_owned(),
                detail: files.detail.get(row).to_owned(),
            }));
        }
    }
    Ok(problems)
}

/// Each range of lines that marker comments left out. They are no fault, so nothing warns of them.
pub fn marked_ranges(tokens: &Dataset) -> Result<Vec<Problem>> {
    let (all_files, mut ranges) = (tokens.parts::<Files>(), Vec::new());
    for reader in tokens.parts::<Marked>() {
        let own_files = all_files.iter().find(|files| files.part.label == reader.part.label);
        let files: Files = own_files.ok_or_else(|| reader.damaged("its part has no files"))?.read()?;
        let marked: Marked = reader.read()?;
        for row in 0..marked.rows() {
            let (first, last) = (marked.start_line[row], marked.end_line[row]);
            let (reason, detail) = match marked.closed[row] {
                0 => {
                    ("unclosed-marker", format!("lines {first}-{last}: the marker is never closed; add its end marker"))
                }
                _ => ("marked", format!("lines {first}-{last}: between marker comments; --no-markers reads them")),
            };
            ranges.push(Problem { path: files.path_at(marked.file[row] as usize), reason: reason.to_owned(), detail });
        }
    }
    Ok(ranges)
}

/// Whether a part of the files table records a problem that may be gone by now.
pub(super) fn is_worth_retrying(files: &PartReader<'_>) -> bool {
    let is_gone = |problem: &Problem| problem.reason == Reason::Unreadable.as_str() && can_read(&problem.path);
    let any_is_gone = || problems_in(std::slice::from_ref(files)).is_ok_and(|problems| problems.iter().any(is_gone));
    files.part.counts.get(FAILED_READS) > 0 && any_is_gone()
}

/// Not an error even under `--strict`, since a folder of projects often holds a README too.
pub(super) fn warn_of_empty_projects(projects: &[Arc<str>], observer: &dyn Observer) {
    if projects.is_empty() {
        return;
    }
    let named = projects[..projects.len().min(NAMED)].join(", ");
    let more = if projects.len() > NAMED { format!(" and {} more", projects.len() - NAMED) } else { String::new() };
    observer.warn(&format!(
        "--projects found no source file in {named}{more}; unpack any that is an archive, and --exclude any that is no \
         project"
    ));
}

/// Tells of the problems in these parts of the files table, unless the request defers that.
pub(super) fn review(
    files: &[PartReader<'_>],
    request: &Request,
    dataset: &Path,
    observer: &dyn Observer,
) -> Result<()> {
    if request.defers_problems {
        return Ok(());
    }
    tell_of(problems_in(files)?, request, dataset, observer)
}

/// Warns of the first few problems, skipped files first, and under `strict` fails if there are any.
pub fn tell_of(mut problems: Vec<Problem>, request: &Request, dataset: &Path, observer: &dyn Observer) -> Result<()> {
    let strict = request.strict;
    if request.parameters.every_file && !strict {
        // A corpus has many files that are not code. The summary counts them.
        problems.retain(|problem| {
            [Reason::Unreadable, Reason::Unsupported].map(Reason::as_str).contains(&&*problem.reason)
        });
    }
    problems.sort_by(|a, b| (a.reason == PARTIAL, &a.path).cmp(&(b.reason == PARTIAL, &b.path)));
    problems.iter().take(NAMED).for_each(|problem| observer.warn(&problem.to_string()));
    let listing = format!("`cognate inspect {} --problems` lists them all", escape::shell(&escape::path(dataset)));
    if problems.len() > NAMED {
        observer.warn(&format!("{} more files were skipped or read in part; {listing}", problems.len() - NAMED));
    }
    if let Some(first) = problems.first().filter(|_| strict) {
        let others =
            if problems.len() > 1 { format!(", and so were {} more", problems.len() - 1) } else { String::new() };
        bail!("--strict: {first}{others}; mend or --exclude such files");
    }
    Ok(())
}
