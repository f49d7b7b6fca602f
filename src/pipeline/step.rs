//! A [`Step`] is one stage with its input, its parameters and its output.

use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::any_path;
use crate::dataset::{Dataset, Hold, IndexParameters, Keep, Kind, RankParameters, Recipe, Shard};
use crate::stages::tokenize::{ListedSources, Request};
use crate::stages::{Execution, Outcome, choose, index, query, rank, verify, write};

/// What a stage's subcommand does, and what `run` does for it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Step {
    /// Another process is given this as `TokenizeListed`.
    #[serde(skip)]
    Tokenize { request: Box<Request>, output: PathBuf },
    TokenizeListed {
        #[serde(with = "any_path")]
        listing: PathBuf,
        #[serde(with = "any_path")]
        output: PathBuf,
    },
    Rank {
        #[serde(with = "any_path")]
        input: PathBuf,
        parameters: RankParameters,
        #[serde(with = "any_path")]
        output: PathBuf,
    },
    Index {
        #[serde(with = "any_path")]
        input: PathBuf,
        parameters: IndexParameters,
        #[serde(with = "any_path")]
        output: PathBuf,
    },
    Query {
        #[serde(with = "any_path")]
        input: PathBuf,
        #[serde(with = "any_path::optional")]
        with: Option<PathBuf>,
        #[serde(with = "any_path")]
        output: PathBuf,
    },
    Verify {
        #[serde(with = "any_path")]
        input: PathBuf,
        #[serde(with = "any_path")]
        output: PathBuf,
    },
    Choose {
        #[serde(with = "any_path")]
        input: PathBuf,
        keep: Keep,
        #[serde(with = "any_path")]
        output: PathBuf,
    },
    Write {
        #[serde(with = "any_path")]
        input: PathBuf,
        #[serde(with = "any_path")]
        output: PathBuf,
    },
}

/// A step with its inputs open, so that its recipe is known.
pub enum PreparedStep<'a> {
    Tokenize(Box<ListedSources<'a>>),
    Rank(Dataset, &'a RankParameters),
    Index(Dataset, &'a IndexParameters),
    Query(Dataset, Option<Dataset>),
    Verify(Dataset),
    Choose(Dataset, Keep),
    Write(Dataset),
}

impl Step {
    pub fn kind(&self) -> Kind {
        match self {
            Self::Tokenize { .. } | Self::TokenizeListed { .. } => Kind::Tokens,
            Self::Rank { .. } => Kind::Ranks,
            Self::Index { .. } => Kind::Index,
            Self::Query { .. } => Kind::Candidates,
            Self::Verify { .. } => Kind::Clones,
            Self::Choose { .. } => Kind::Choices,
            Self::Write { .. } => Kind::Deduplicated,
        }
    }

    pub fn output(&self) -> &Path {
        match self {
            Self::Tokenize { output, .. }
            | Self::TokenizeListed { output, .. }
            | Self::Rank { output, .. }
            | Self::Index { output, .. }
            | Self::Query { output, .. }
            | Self::Verify { output, .. }
            | Self::Choose { output, .. }
            | Self::Write { output, .. } => output,
        }
    }

    /// Whether this dataset is one of the step's inputs.
    pub fn reads(&self, dataset: &Path) -> bool {
        match self {
            Self::Tokenize { .. } | Self::TokenizeListed { .. } => false,
            Self::Rank { input, .. }
            | Self::Index { input, .. }
            | Self::Verify { input, .. }
            | Self::Choose { input, .. }
            | Self::Write { input, .. } => input == dataset,
            Self::Query { input, with, .. } => input == dataset || with.as_deref() == Some(dataset),
        }
    }

    /// Walks the sources or opens the input datasets, which must be whole. An input that is among those already `open`
    /// is taken from there, since its folder may have been written to since.
    pub fn prepare(&self, threads: usize, open: &[Dataset]) -> Result<PreparedStep<'_>> {
        let dataset = |path: &Path, kind| match open
            .iter()
            .find(|dataset| [dataset.path(), dataset.canonical_path()].contains(&path))
        {
            Some(dataset) => Ok(dataset.clone()),
            None => Dataset::open(path, kind),
        };
        Ok(match self {
            Self::Tokenize { request, .. } => PreparedStep::Tokenize(ListedSources::new(request, threads)?.into()),
            Self::TokenizeListed { listing, .. } => {
                PreparedStep::Tokenize(ListedSources::from_listing_file(listing)?.into())
            }
            Self::Rank { input, parameters, .. } => PreparedStep::Rank(dataset(input, Kind::Tokens)?, parameters),
            Self::Index { input, parameters, .. } => PreparedStep::Index(dataset(input, Kind::Ranks)?, parameters),
            Self::Query { input, with, .. } => PreparedStep::Query(
                dataset(input, Kind::Index)?,
                with.as_deref().map(|with| dataset(with, Kind::Tokens)).transpose()?,
            ),
            Self::Verify { input, .. } => PreparedStep::Verify(dataset(input, Kind::Candidates)?),
            Self::Choose { input, keep, .. } => PreparedStep::Choose(dataset(input, Kind::Clones)?, *keep),
            Self::Write { input, .. } => PreparedStep::Write(dataset(input, Kind::Choices)?),
        })
    }

    /// Runs the execution's one shard.
    pub fn run_shard(&self, execution: &Execution) -> Result<()> {
        self.prepare(execution.threads, &[])?.run(self.output(), execution)
    }

    /// The shards to run so that the output is current, in exactly `count` shards.
    pub fn missing_shards(&self, count: u32, threads: usize) -> Result<Vec<u32>> {
        let prepared = self.prepare(threads, &[])?;
        let recipe = prepared.recipe()?;
        let current = recipe.current(self.output()).filter(|dataset| dataset.shard_count() == count as usize);
        // A shard that `--strict` failed has committed its tokens, and must not pass for done.
        if matches!(&prepared, PreparedStep::Tokenize(sources) if sources.may_refuse(current.as_ref())) {
            return Ok((0..count).collect());
        }
        if current.is_some() {
            return Ok(Vec::new());
        }
        let missing = recipe.missing_shards(self.output(), count)?;
        // If all are there, another recipe was begun since, and running any shard brings this one back.
        Ok(if missing.is_empty() { vec![0] } else { missing })
    }

    /// Makes the output current, running `shards` one after another if it is not, and opens it.
    pub fn run_whole(&self, shards: u32, open: &[Dataset], execution: &Execution) -> Result<Dataset> {
        let prepared = self.prepare(execution.threads, open)?;
        let recipe = prepared.recipe()?;
        // Held throughout, so that nothing deletes what one shard wrote before the next, or before it is opened.
        let hold = Hold::for_writing(self.output());
        if let Some(dataset) = recipe.current(self.output()) {
            execution.observer.finish(self.kind(), Outcome::Current);
            if let PreparedStep::Tokenize(sources) = &prepared {
                sources.review(&dataset, execution)?;
            }
            // A folder that is read-only is current all the same.
            return Ok(dataset.tidied_afterwards());
        }
        let _hold = hold?;
        for index in 0..shards {
            prepared.run(self.output(), &Execution { shard: Shard { index, count: shards }, ..execution.clone() })?;
        }
        recipe.written(self.output(), Some(shards)).map(Dataset::tidied_afterwards)
    }
}

impl PreparedStep<'_> {
    pub fn recipe(&self) -> Result<Recipe> {
        match self {
            Self::Tokenize(sources) => Ok(sources.recipe()),
            Self::Rank(tokens, parameters) => rank::recipe(tokens, parameters),
            Self::Index(ranks, parameters) => index::recipe(ranks, parameters),
            Self::Query(index, with) => query::recipe(index, with.as_ref()),
            Self::Verify(candidates) => verify::recipe(candidates),
            Self::Choose(clones, keep) => choose::recipe(clones, *keep),
            Self::Write(choices) => Ok(write::recipe(choices)),
        }
    }

    fn run(&self, output: &Path, execution: &Execution) -> Result<()> {
        match self {
            Self::Tokenize(sources) => sources.run(output, execution),
            Self::Rank(tokens, parameters) => rank::run(tokens, output, parameters, execution),
            Self::Index(ranks, parameters) => index::run(ranks, output, parameters, execution),
            Self::Query(index, with) => query::run(index, with.as_ref(), output, execution),
            Self::Verify(candidates) => verify::run(candidates, output, execution),
            Self::Choose(clones, keep) => choose::run(clones, output, *keep, execution),
            Self::Write(choices) => write::run(choices, output, execution),
        }
    }
}
