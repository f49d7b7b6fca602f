//! A [`Plan`] lays the steps of a run out in a work folder.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::Serialize;

use super::Step;
use crate::dataset::{Dataset, IndexParameters, Keep, Kind, RankParameters, digest};
use crate::stages::Execution;
use crate::stages::tokenize::Request;

/// The datasets live here. Beside it, a link named for each kind points to the latest run's.
pub const STORE: &str = "store";

/// The corpus that is indexed.
pub enum Corpus {
    Sources(Box<Request>, RankParameters, IndexParameters),
    /// An index that exists already.
    Indexed(Dataset),
}

/// The steps of a run, in order.
#[derive(Clone, Debug)]
pub struct Plan {
    pub work: PathBuf,
    pub steps: Vec<Step>,
    /// The dataset that the steps start from, if that is not the sources.
    pub given: Option<Dataset>,
}

/// The datasets of a plan that has run.
pub struct Datasets(pub(super) Vec<Dataset>);

impl Datasets {
    pub fn of(&self, kind: Kind) -> Option<&Dataset> {
        self.0.iter().rfind(|dataset| dataset.kind() == kind)
    }

    /// That of the last step.
    pub fn last(&self) -> &Dataset {
        self.0.last().expect("a plan has steps")
    }
}

impl Plan {
    /// With a `second` corpus, only pairs across the two are found.
    pub fn new(work: &Path, corpus: Corpus, second: Option<Request>) -> Self {
        let mut plan = Self { work: work.to_owned(), steps: Vec::new(), given: None };
        let with = second.map(|request| plan.add_tokenize(request));
        match corpus {
            Corpus::Indexed(index) => {
                let index = plan.given.insert(index).canonical_path().to_owned();
                plan.add_comparing(index, "", with);
            }
            Corpus::Sources(request, rank, index) => {
                let tokens = plan.add_tokenize(*request);
                plan.add_all_after_tokenize(tokens, rank, index, with);
            }
        }
        plan
    }

    /// The other four stages, on the stored tokens of one corpus or of two.
    pub fn from_tokens(work: &Path, tokens: &[Dataset], rank: RankParameters, index: IndexParameters) -> Self {
        let mut plan = Self { work: work.to_owned(), steps: Vec::new(), given: Some(tokens[0].clone()) };
        let second = tokens.get(1).map(|second| second.canonical_path().to_owned());
        plan.add_all_after_tokenize(tokens[0].canonical_path().to_owned(), rank, index, second);
        plan
    }

    fn add_all_after_tokenize(
        &mut self,
        input: PathBuf,
        rank: RankParameters,
        index: IndexParameters,
        with: Option<PathBuf>,
    ) {
        let output = self.folder(Kind::Ranks, "", &input, &rank);
        let input = self.add(Step::Rank { input, parameters: rank, output });
        let label = format!("{}-", index.threshold);
        let output = self.folder(Kind::Index, &label, &input, &index);
        let index = self.add(Step::Index { input, parameters: index, output });
        self.add_comparing(index, &label, with);
    }

    fn add_comparing(&mut self, index: PathBuf, label: &str, with: Option<PathBuf>) {
        let output = self.folder(Kind::Candidates, label, &index, &with.as_deref().map(|with| self.name_of(with)));
        let input = self.add(Step::Query { input: index, with, output });
        let output = self.folder(Kind::Clones, label, &input, &());
        self.add(Step::Verify { input, output });
    }

    /// Adds the steps of `dedup`, which leave the kept and the removed rows in `output`.
    pub fn then_deduplicate(&mut self, keep: Keep, output: &Path) {
        let input = self.result().unwrap_or_default();
        let choices = self.folder(Kind::Choices, "", &input, &keep);
        let input = self.add(Step::Choose { input, keep, output: choices });
        self.add(Step::Write { input, output: output.to_owned() });
    }

    fn add(&mut self, step: Step) -> PathBuf {
        self.steps.push_mut(step).output().to_owned()
    }

    fn add_tokenize(&mut self, request: Request) -> PathBuf {
        let named_by = request.list.as_ref().map_or(request.sources.as_slice(), std::slice::from_ref);
        let sources: Vec<_> = named_by.iter().map(|source| source.as_os_str().as_encoded_bytes()).collect();
        let output = self.folder(Kind::Tokens, "", Path::new(""), &(sources, &request.selection, &request.parameters));
        self.add(Step::Tokenize { request: Box::new(request), output })
    }

    /// A dataset's name leaves out the work folder's, so that the work folder can move.
    fn name_of(&self, dataset: &Path) -> String {
        dataset.strip_prefix(&self.work).unwrap_or(dataset).to_string_lossy().into_owned()
    }

    fn folder(&self, kind: Kind, label: &str, input: &Path, parameters: &impl Serialize) -> PathBuf {
        self.work.join(STORE).join(format!("{kind}-{label}{:.10}", digest(&(self.name_of(input), parameters))))
    }

    /// The folder of the last step.
    pub fn result(&self) -> Option<PathBuf> {
        self.steps.last().map(|step| step.output().to_owned())
    }

    /// Runs what is not current, on this machine, and gives every dataset in order. While they are kept, no other
    /// process deletes one of them or puts its own in the place of one.
    pub fn run_locally(&self, shards: u32, execution: &Execution) -> Result<Datasets> {
        let mut open = Vec::from_iter(self.given.clone());
        for step in &self.steps {
            let result = step.run_whole(shards, &open, execution);
            // Tokens that `--strict` refused are there to be inspected.
            self.publish(step)?;
            open.push(result?);
        }
        Ok(Datasets(open))
    }

    /// The datasets that other processes wrote for these `tasks`, which stand for the steps. It is an error if another
    /// run's have taken their place.
    pub(super) fn open_written(&self, tasks: &[Step], threads: usize) -> Result<Datasets> {
        let mut open = Vec::from_iter(self.given.clone());
        for task in tasks {
            let recipe = task.prepare(threads, &open)?.recipe()?;
            open.push(recipe.written(task.output(), None)?);
        }
        Ok(Datasets(open))
    }

    /// Points the work folder's link for the step's kind at its output, and keeps the store out of Git.
    pub fn publish(&self, step: &Step) -> Result<()> {
        let is_stored = Kind::ALL.contains(&step.kind()) && step.output().is_dir();
        let Some(name) = step.output().file_name().filter(|_| is_stored) else { return Ok(()) };
        let is_ours = |name: &std::ffi::OsStr| {
            name == STORE || Kind::ALL.iter().any(|kind| name == kind.name()) || name == ".gitignore"
        };
        let cannot_write = || format!("cannot write in {}; give --work another folder", self.work.display());
        let mut entries = fs::read_dir(&self.work).with_context(cannot_write)?.flatten();
        let hidden = if entries.all(|entry| is_ours(&entry.file_name())) { &self.work } else { &self.work.join(STORE) };
        if !hidden.join(".gitignore").exists() {
            fs::write(hidden.join(".gitignore"), "*\n").with_context(cannot_write)?;
        }
        point_link(&self.work, step.kind(), &Path::new(STORE).join(name));
        Ok(())
    }
}

/// The links are a convenience: a file system without them, or a user's own folder of that name, is left as it is.
fn point_link(work: &Path, kind: Kind, target: &Path) {
    let link = work.join(kind.name());
    match fs::read_link(&link) {
        Ok(current) if current == target || !current.starts_with(STORE) => return,
        Err(_) if link.exists() => return,
        _ => {}
    }
    // One rename, so that a reader never finds the link missing.
    #[cfg(unix)]
    let _ = tempfile::Builder::new()
        .make_in(work.join(STORE), |path| std::os::unix::fs::symlink(target, path))
        .map(|made| made.persist(link));
}
