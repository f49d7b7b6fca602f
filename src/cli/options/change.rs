//! The flags that gate a change in Git: `--since` and `--staged`.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use crate::corpus::SourceReader;
use crate::dataset::digest;
use crate::gate::Change;
use crate::pipeline::STORE;
use crate::source::{Repository, StagedCopy, real_path};
use crate::stages::tokenize::Request;

const OTHER_GATES: [&str; 4] = ["baseline", "update_baseline", "no_gate", "against"];

/// Which change to judge.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Gate")]
pub struct ChangeOptions {
    /// Report only the copies added since this branch left REF, and exit with status 1 if there are any
    #[arg(long, value_name = "REF", conflicts_with_all = OTHER_GATES)]
    since: Option<String>,

    /// The same for what is staged in Git
    #[arg(long, conflicts_with = "since", conflicts_with_all = OTHER_GATES)]
    pub staged: bool,

    /// With --since or --staged, also fail if an edit to a clone left its copies as they were
    #[arg(long)]
    fail_left_behind: bool,
}

impl ChangeOptions {
    /// The change, if one is to be judged. For `--staged` it also copies the staged sources into the work folder, and
    /// makes that copy the current folder, so that `request` and every printed path mean the same there.
    pub fn prepare(&self, request: &mut Request, work: &Path) -> Result<Option<(Change, Option<StagedCopy>)>> {
        if self.since.is_none() && !self.staged {
            return Ok(None);
        }
        let repository = Repository::for_flag(if self.staged { "--staged" } else { "--since" })?;
        let mut change = Change::new(repository.clone(), self.since.as_deref())?;
        change.fails_on_left_behind = self.fail_left_behind;
        if !self.staged {
            return Ok(Some((change, None)));
        }
        let current = real_path(Path::new(""));
        let from_here = |path: &Path| pathdiff::diff_paths(real_path(path), &current).unwrap_or_default();
        for source in &mut request.sources {
            if !real_path(source).starts_with(&repository.top) {
                bail!("{} is outside the repository, so nothing of it is staged; leave it out", source.display());
            }
            if source.is_absolute() {
                *source = Path::new(".").join(from_here(source));
            }
        }
        request.selection.starts =
            request.selection.starts.clone().map(|start| from_here(start.as_ref()).as_path().into());
        // The copy holds exactly the tracked files.
        (request.selection.tracked, request.selection.hidden) = (false, true);

        let reader = SourceReader::new(&request.parameters)?;
        let folder: PathBuf =
            work.join(STORE).join(format!("staged-{:.10}", digest(&(&request.parameters, env!("CARGO_PKG_VERSION")))));
        let copy = StagedCopy::update(&repository, &folder, &|path| reader.may_be_source(path))?;
        std::env::set_current_dir(&copy.current)?;
        change.top.clone_from(&copy.top);
        Ok(Some((change, Some(copy))))
    }
}
