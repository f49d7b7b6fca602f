//! What a [`Detector`] does: all five stages, or one.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Context;

use super::settings::invalid;
use super::{Detector, Error, Findings, Result};
use crate::dataset::{Dataset, IndexRequest, Kind, RankParameters, Shard, check_for_fragments, is_dataset};
use crate::error::fail;
use crate::pipeline::{Corpus, Datasets, Plan, Step, slurm};
use crate::similarity::Measure;
use crate::stages::tokenize::Request;
use crate::stages::{Execution, query};

/// One of the five stages, each of which writes a dataset for the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Splits sources into blocks of tokens. Its inputs are the sources.
    Tokenize,
    /// Orders the tokens rarest first, and makes each block's content.
    Rank,
    /// Indexes the contents, for a threshold.
    Index,
    /// Finds the pairs that pass the cheap filters. A second input is the tokens of another corpus to compare with.
    Query,
    /// Compares those pairs, and keeps the clones.
    Verify,
}

fn owned(paths: &[impl AsRef<Path>]) -> Vec<PathBuf> {
    paths.iter().map(|path| path.as_ref().to_owned()).collect()
}

fn temporary_folder() -> anyhow::Result<tempfile::TempDir> {
    tempfile::tempdir().context("cannot make a temporary folder; set TMPDIR to one that can be written")
}

impl Detector {
    /// The clones in these folders, files, globs or archives.
    pub fn find(&self, sources: &[impl AsRef<Path>]) -> Result<Findings> {
        self.run(owned(sources), Vec::new()).map_err(Error)
    }

    /// Only the pairs between `sources`, as their side `a`, and an `older` corpus. That is either sources too, or one
    /// stored index, whose own match mode and size limits then apply.
    ///
    /// ```
    /// let findings = cognate::Detector::new().find_against(&["examples/shop/inventory"], &["examples/shop/billing"])?;
    /// assert!(findings.pairs().all(|pair| pair.is_ok_and(|pair| pair.a.path.ends_with("StockExport.java"))));
    /// # Ok::<(), cognate::Error>(())
    /// ```
    pub fn find_against(&self, sources: &[impl AsRef<Path>], older: &[impl AsRef<Path>]) -> Result<Findings> {
        self.run(owned(sources), owned(older)).map_err(Error)
    }

    /// The clones in texts, each given with a file name. The name's extension decides its language. No work folder is
    /// used, and no glob applies.
    ///
    /// ```
    /// let code = "def area(width, height):\n    return width * height\n";
    /// let detector = cognate::Detector::new().min_lines(1).min_tokens(1);
    /// let findings = detector.find_in_texts([("a.py", code), ("lib/b.py", code)])?;
    /// let pair = findings.pairs().next().unwrap()?;
    /// assert_eq!((pair.b.to_string(), pair.b.name, pair.clone_type), ("lib/b.py:1-2".into(), "area", 1));
    /// # Ok::<(), cognate::Error>(())
    /// ```
    pub fn find_in_texts(
        &self,
        texts: impl IntoIterator<Item = (impl AsRef<Path>, impl AsRef<str>)>,
    ) -> Result<Findings> {
        let find = || {
            let (folder, mut names) = (temporary_folder()?, Vec::new());
            for (name, text) in texts {
                // A name may lead anywhere, or come twice, so only its last part is used.
                let own = folder.path().join(format!("{:09}", names.len()));
                let file = own.join(name.as_ref().file_name().unwrap_or("unnamed".as_ref()));
                let written = fs::create_dir(&own).and_then(|()| fs::write(&file, text.as_ref()));
                written
                    .with_context(|| format!("cannot write {}; set TMPDIR to a folder with room", file.display()))?;
                names.push((file, name.as_ref().to_owned()));
            }
            let mut detector = Self { work: None, ..self.clone() };
            detector.request.selection = Default::default();
            let findings = detector.run(names.iter().map(|(file, _)| file.clone()).collect(), Vec::new())?;
            Ok(Findings { names: names.into_iter().collect(), ..findings })
        };
        find().map_err(Error)
    }

    /// Runs shard `shard` of `shards`, counting from 0, of one stage, unless `output` has it already. Shards may run in
    /// any order, in any processes. Each stage uses its own settings, and takes the earlier ones from its input.
    ///
    /// ```
    /// use cognate::{Detector, Findings, Stage};
    ///
    /// let (detector, work) = (Detector::new(), tempfile::tempdir()?);
    /// let mut input = std::path::PathBuf::from("examples/shop");
    /// for stage in [Stage::Tokenize, Stage::Rank, Stage::Index, Stage::Query, Stage::Verify] {
    ///     let output = work.path().join(format!("{stage:?}"));
    ///     for shard in 0..4 {
    ///         detector.run_stage(stage, &[&input], &output, shard, 4)?;
    ///     }
    ///     input = output;
    /// }
    /// assert_eq!(Findings::open(input)?.pairs().count(), 3);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn run_stage(
        &self,
        stage: Stage,
        inputs: &[impl AsRef<Path>],
        output: impl AsRef<Path>,
        shard: u32,
        shards: u32,
    ) -> Result<()> {
        let shard: Shard = format!("{shard}/{shards}").parse().map_err(invalid)?;
        let step = self.step(stage, &owned(inputs), output.as_ref().to_owned()).map_err(Error)?;
        step.run_shard(&Execution { shard, ..self.execution.clone() }).map_err(Error)
    }

    pub(crate) fn step(&self, stage: Stage, inputs: &[PathBuf], output: PathBuf) -> anyhow::Result<Step> {
        Ok(match (stage, inputs) {
            (Stage::Tokenize, sources) => {
                Step::Tokenize { request: Box::new(self.request_for(sources.to_vec())?), output }
            }
            (Stage::Rank, [input]) => Step::Rank { input: input.clone(), parameters: self.rank.checked()?, output },
            (Stage::Index, [input]) => {
                // If the ranks cannot be opened, the step says why.
                let rank = Dataset::open(input, Kind::Ranks).and_then(|ranks| ranks.rank_parameters());
                Step::Index {
                    input: input.clone(),
                    parameters: self.index.for_mode(rank.unwrap_or_default().mode),
                    output,
                }
            }
            (Stage::Query, [input] | [input, _]) => {
                Step::Query { input: input.clone(), with: inputs.get(1).cloned(), output }
            }
            (Stage::Verify, [input]) => Step::Verify { input: input.clone(), output },
            _ => fail!(
                Settings,
                "{stage:?} cannot take {} inputs; give it the dataset of the stage before",
                inputs.len()
            ),
        })
    }

    fn request_for(&self, sources: Vec<PathBuf>) -> anyhow::Result<Request> {
        if sources.is_empty() {
            fail!(NoInput, "no sources given; name a folder, file, glob or archive");
        }
        Ok(Request { sources, ..self.request.clone() })
    }

    /// What is indexed, and what is compared with that, if anything else is.
    pub(super) fn corpora(
        &self,
        sources: Vec<PathBuf>,
        older: Vec<PathBuf>,
    ) -> anyhow::Result<(Corpus, Option<Request>)> {
        let index = self.index.for_mode(self.rank.mode);
        index.rule(&self.rank.checked()?)?;
        let request = self.request_for(sources)?;
        let indexed = |request| Corpus::Sources(Box::new(request), self.rank, index);
        Ok(match older.as_slice() {
            [] => (indexed(request), None),
            [stored] if is_dataset(stored) => {
                let (index, mut request) = (self.open_older_index(stored)?, request);
                // New code is scanned by the rules that made the index, so that its exact copies are still found.
                request.parameters.scan.edition = index.parameters().tokenize.scan.edition;
                (Corpus::Indexed(index), Some(request))
            }
            _ => (indexed(self.request_for(older)?.for_older_corpus()), Some(request)),
        })
    }

    pub(super) fn execute(&self, plan: &Plan) -> anyhow::Result<Datasets> {
        match &self.slurm {
            Some(settings) => slurm::run(plan, settings, &self.execution),
            None => plan.run_locally(self.shards, &self.execution),
        }
    }

    fn run(&self, sources: Vec<PathBuf>, older: Vec<PathBuf>) -> anyhow::Result<Findings> {
        let (corpus, second) = self.corpora(sources, older)?;
        let temporary = self.work.is_none().then(temporary_folder).transpose()?;
        let work = self.work.as_deref().or(temporary.as_ref().map(tempfile::TempDir::path));
        let plan = Plan::new(work.unwrap_or(Path::new("")), corpus, second);
        let datasets = self.execute(&plan)?;
        let findings = Findings::load(datasets.last().clone(), self.execution.memory, &self.filter)?;
        Ok(Findings { threshold: self.index.threshold, _made: Some((datasets, temporary)), ..findings })
    }

    fn open_older_index(&self, path: &Path) -> anyhow::Result<Dataset> {
        let index = Dataset::open(path, Kind::Index)?;
        query::check_second_corpus(&index, &self.request.parameters, "the sources")?;
        self.warn_of_unused_flags(&index)?;
        query::first_edition_warning(&index).inspect(|warning| self.execution.observer.warn(warning));
        let indexed = index.rule()?.threshold;
        let wanted = self.index.threshold.filter(|&wanted| !index.parameters().leaves_out_advice_at(wanted));
        check_for_fragments(
            index.parameters().granularity(),
            Measure::default(),
            &[indexed, wanted.unwrap_or(indexed)],
        )?;
        if let Some(lowest) = self.index.threshold.filter(|&lowest| lowest < indexed) {
            fail!(WrongDataset, "{} was indexed at {indexed}; for {lowest}, run `cognate index` again", path.display());
        }
        Ok(index)
    }

    /// A stored index decides how blocks are compared with it.
    fn warn_of_unused_flags(&self, index: &Dataset) -> anyhow::Result<()> {
        let asked = serde_json::to_value((self.rank, self.index.for_mode(self.rank.mode)))?;
        let defaults =
            serde_json::to_value((RankParameters::default(), IndexRequest::default().for_mode(self.rank.mode)))?;
        let stored = serde_json::to_value((index.parameters().rank, index.parameters().index))?;
        for stage in 0..2 {
            for (key, value) in asked[stage].as_object().into_iter().flatten() {
                let (flag, used) = (key.replace('_', "-"), &stored[stage][key]);
                if !["threshold", "folds_renamings", "sure", "scoring"].contains(&key.as_str())
                    && value != used
                    && *value != defaults[stage][key]
                {
                    let made =
                        if used.is_null() { format!("without --{flag}") } else { format!("with --{flag} {used}") };
                    let unused = format!("{made}, so --{flag} {value} has no effect").replace('"', "");
                    self.execution.observer.warn(&format!(
                        "{} was made {unused}; give --against its sources instead",
                        index.path().display()
                    ));
                }
            }
        }
        Ok(())
    }
}
