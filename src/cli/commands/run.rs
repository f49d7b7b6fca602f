//! `cognate run`, and `cognate check`, which is the same with other defaults.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::builder::ArgPredicate;

use crate::cli::context::{Context, Verdict};
use crate::cli::options::{ChangeOptions, GivenLimits, ReportOptions, StageOptions};
use crate::cli::progress::say;
use crate::dataset::tables::Files;
use crate::dataset::{Origin, check_for_fragments, is_dataset};
use crate::escape;
use crate::source::{literal_glob, real_path, repository_around};
use crate::stages::tokenize::{problems_in, tell_of};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// Folders, files, globs or archives; each is a project
    #[arg(value_name = "SOURCE")]
    sources: Vec<PathBuf>,

    /// Report only pairs between the sources and this older corpus, whose index is kept and reused. It is a source,
    /// and may be repeated, or it is one index dataset
    #[arg(long, value_name = "OLD")]
    against: Vec<PathBuf>,

    #[command(flatten)]
    stages: StageOptions,

    #[command(flatten)]
    report: ReportOptions,

    #[command(flatten)]
    change: ChangeOptions,
}

/// Gives one of `run`'s arguments the default that it has for `check`.
pub fn for_everyday_use(argument: clap::Arg) -> clap::Arg {
    match argument.get_id().as_str() {
        "sources" => {
            argument.value_name("PATH").default_value(".").default_value_if("files_from", ArgPredicate::IsPresent, None)
        }
        "granularity" => argument.default_value("function,fragment"),
        "mode" => argument.default_value("scored"),
        "threshold" => argument.help("The least similarity of a clone, in (0, 1] [default: 0.8, and 0.7 for advice]"),
        "min_lines" => argument.help("Leave out blocks that span fewer lines [default: 6, and 3 for advice]"),
        "min_tokens" => {
            argument.help("Leave out blocks with fewer tokens, operators included [default: 50, and 20 for advice]")
        }
        "role" => argument.default_value("product"),
        "mergeable" | "templates" => argument.default_value("true"),
        "grouping" => argument.default_value("family"),
        // An edit has less to read again.
        "part_size" => argument.default_value("1M"),
        _ => argument,
    }
}

/// The command that the arguments were given to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    Run,
    Check,
}

impl Arguments {
    pub fn run(&self, purpose: Use, context: &Context) -> Result<Verdict> {
        let mut thresholds = self.stages.index.thresholds();
        let older_is_stored = matches!(&self.against[..], [only] if is_dataset(only));
        self.report.check(&thresholds)?;
        let mut detector = self.stages.detector(&self.sources, context)?;
        check_for_fragments(detector.request.parameters.scan.granularity, detector.index.measure, &thresholds)?;
        // For what is staged, the current folder changes.
        let (report, work) = match self.change.staged {
            true => (self.report.anchored()?, std::path::absolute(&self.stages.work)?),
            false => (self.report.clone(), self.stages.work.clone()),
        };
        let (change, _staged_copy) = self.change.prepare(&mut detector.request, &work)?.unzip();
        let sources = std::mem::take(&mut detector.request.sources);
        detector.filter = report.filter(&context.config)?;
        detector.request.defers_problems = !detector.filter.roles.is_empty();
        // Programs read the pairs that `run` stores, so it stores them all.
        detector.index.folds_renamings = purpose == Use::Check;
        if purpose == Use::Check {
            // A stored index has limits of its own, and a token file holds no code to sift.
            let has_code = detector.request.parameters.from != Origin::Sourcerercc;
            let is_sifted = detector.filter.only_mergeable && has_code && !older_is_stored;
            let given = GivenLimits { rank: &self.stages.rank, index: &self.stages.index };
            given.fill_in(&mut detector.rank, &mut detector.index, is_sifted);
            if thresholds.is_empty() {
                thresholds.extend(detector.index.threshold);
            }
        }
        let detector = detector.work(work);
        let findings = detector.find_against(&sources, &self.against)?;

        let clones = &findings.clones;
        if detector.request.defers_problems {
            // An older corpus that came as an index was not read just now.
            for tokens in clones.tokens.iter().skip(older_is_stored.into()) {
                let mut problems = problems_in(&tokens.parts::<Files>())?;
                clones.keep_problems_that_matter(&mut problems);
                tell_of(problems, &detector.request, tokens.path(), &*detector.execution.observer)?;
            }
        }
        let verdict = report.report_on(clones, &thresholds, change)?;
        if purpose == Use::Check && self.against.is_empty() {
            advice_for_files(&sources).inspect(|advice| say(advice));
        }
        Ok(verdict)
    }
}

/// Whoever names one file of a repository mostly wants its copies anywhere, and has asked only for those within it.
fn advice_for_files(sources: &[PathBuf]) -> Option<String> {
    let [file] = sources else { return None };
    let real = real_path(file);
    let top = repository_around(&real).filter(|_| file.is_file())?;
    let current = real_path(Path::new(""));
    let word = |path: &Path| pathdiff::diff_paths(path, &current).map(|path| escape::shell(&escape::path(&path)));
    let repository = if top == current { String::new() } else { format!(" {}", word(top)?) };
    let below_the_top = literal_glob(&escape::path(real.strip_prefix(top).ok()?));
    Some(format!(
        "note: {} was compared only with itself; for its copies in the whole repository: `cognate check{repository} --path {}`",
        file.display(),
        escape::shell(&below_the_top)
    ))
}
