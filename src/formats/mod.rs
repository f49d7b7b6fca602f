//! The output formats, one file each. A format reads a result and decides nothing.

mod choices;
mod compare;
mod cpd;
mod csv;
mod flat;
mod github;
mod html;
mod json;
mod markdown;
mod peers;
mod projects;
mod sarif;
mod screen;
pub mod set_aside;
mod side_by_side;
mod text;
pub mod wording;

use std::path::Path;

use anyhow::Result;

use self::Writer::{Single, Sweep};
pub use self::choices::summarise_choices;
pub use self::compare::compare;
use self::screen::Out;
pub use self::screen::{Presentation, Screen};
use crate::results::View;

/// The form of a report.
#[derive(Clone, Copy, Debug)]
pub struct Format {
    /// The value of `--format`.
    pub name: &'static str,
    pub help: &'static str,
    writer: Writer,
}

#[derive(Clone, Copy, Debug)]
enum Writer {
    /// One output can hold a view for each threshold of a sweep.
    Sweep(fn(&[View<'_>], &Presentation, Out<'_>) -> Result<()>),
    Single(fn(&View<'_>, &Presentation, Out<'_>) -> Result<()>),
}

impl Format {
    /// The first is the default.
    #[rustfmt::skip]
    pub const ALL: &[Self] = &[
        Self::new("text", "The groups worth merging first, and totals", Sweep(text::write)),
        Self::new("markdown", "The same for a pull request or a wiki", Sweep(markdown::write)),
        Self::new("html", "One page that works offline, with charts, search and code side by side", Single(html::write)),
        Self::new("csv", "One row for each pair", Sweep(csv::write)),
        Self::new("json", "One document with the totals, the groups and the pairs", Sweep(json::write_documents)),
        Self::new("jsonl", "One JSON object for each pair", Sweep(json::write_lines)),
        Self::new("parquet", "One row for each pair, in one Parquet file", Single(flat::write)),
        Self::new("groups", "One row for each member of a group, in one Parquet file", Single(flat::write_groups)),
        Self::new("sarif", "SARIF 2.1.0, for GitHub code scanning and editors", Single(sarif::write)),
        Self::new("github", "Annotations for a step of GitHub Actions", Single(github::write)),
        Self::new("cpd-xml", "The XML of PMD's copy/paste detector, for Jenkins", Single(cpd::write)),
        Self::new("projects", "A CSV table of how much of each project is found in each other", Sweep(projects::write)),
        Self::new("sourcerercc", "SourcererCC's lines of ids", Single(peers::write_sourcerercc)),
        Self::new("bigcloneeval", "The eight columns that BigCloneEval imports", Single(peers::write_bigcloneeval)),
    ];

    const fn new(name: &'static str, help: &'static str, writer: Writer) -> Self {
        Self { name, help, writer }
    }

    /// The format that a file's extension stands for, and otherwise text.
    pub fn for_file(path: Option<&Path>) -> Self {
        let extension = path.and_then(Path::extension).unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        let name = match extension.as_str() {
            "md" => "markdown",
            "htm" => "html",
            "ndjson" => "jsonl",
            "xml" => "cpd-xml",
            name => name,
        };
        Self::ALL.iter().copied().find(|format| format.name == name).unwrap_or_default()
    }

    /// Whether it is a list of pairs and nothing else, which shards can divide.
    pub fn lists_pairs(self) -> bool {
        ["csv", "jsonl", "parquet", "sourcerercc", "bigcloneeval"].contains(&self.name)
    }

    pub fn is_parquet(self) -> bool {
        ["parquet", "groups"].contains(&self.name)
    }

    pub fn holds_a_sweep(self) -> bool {
        matches!(self.writer, Sweep(_))
    }

    /// Writes one view, or one for each threshold if the format [`Self::holds_a_sweep`].
    pub fn write(self, views: &[View<'_>], presentation: &Presentation, out: Out<'_>) -> Result<()> {
        match self.writer {
            Sweep(write) => write(views, presentation, out),
            Single(write) => write(&views[0], presentation, out),
        }
    }
}

impl Default for Format {
    fn default() -> Self {
        Self::ALL[0]
    }
}
