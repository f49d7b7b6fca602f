//! A [`Recipe`] is everything that decides a dataset. A folder is current when it holds the same recipe, undamaged.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use rayon::prelude::*;

use super::manifest::{FORMAT_VERSION, Manifest, SourceRoot, Upstream};
use super::{BUILD, Dataset, Kind, Link, Parameters, Part, PartReader, digest, folder};
use crate::error::fault;

/// A kind of dataset, its parameters and its inputs.
#[derive(Clone, Debug)]
pub struct Recipe {
    pub kind: Kind,
    pub parameters: Parameters,
    /// The canonical folder and the fingerprint of each upstream dataset.
    upstream: BTreeMap<Link, (PathBuf, String)>,
    sources: Option<SourceState>,
}

/// The source files behind some tokens, as they are on disk now.
#[derive(Clone, Debug)]
pub struct SourceState {
    /// Changes whenever a file does.
    pub digest: String,
    /// Whether any path starts at the current folder, which the dataset must then lead back to.
    pub is_relative: bool,
    /// Whether a stored part might come out differently, though no file behind it has changed.
    pub is_worth_retrying: fn(&PartReader<'_>) -> bool,
}

impl SourceState {
    fn agrees_with(&self, manifest: &Manifest, folder: &Path) -> bool {
        let way_back = |root: Option<SourceRoot>| root.map(|root| root.relative);
        (!self.is_relative || way_back(manifest.source_root.clone()) == way_back(SourceRoot::here(folder)))
            && !manifest.parts.iter().any(|part| (self.is_worth_retrying)(&PartReader::new(folder, Kind::Tokens, part)))
    }
}

impl Recipe {
    pub fn for_sources(parameters: Parameters, sources: SourceState) -> Self {
        Self { kind: Kind::Tokens, parameters, upstream: BTreeMap::new(), sources: Some(sources) }
    }

    pub fn after(input: &Dataset, kind: Kind, parameters: Parameters) -> Self {
        Self { kind, parameters, upstream: BTreeMap::new(), sources: None }.linked(Link::Input, input)
    }

    pub fn linked(mut self, link: Link, dataset: &Dataset) -> Self {
        self.upstream.insert(link, (dataset.canonical_path().to_owned(), dataset.fingerprint().to_owned()));
        self
    }

    /// The build is part of it, since a mended scanner must not reuse the tokens of the old one.
    pub(super) fn digest(&self) -> String {
        let fingerprints: Vec<_> = self.upstream.iter().map(|(link, (_, fingerprint))| (link, fingerprint)).collect();
        let sources = self.sources.as_ref().map(|sources| &sources.digest);
        digest(&(FORMAT_VERSION, BUILD, self.kind, &self.parameters, fingerprints, sources))
    }

    /// The upstream datasets as seen from a canonical folder.
    pub(super) fn upstream_from(&self, folder: &Path) -> Result<BTreeMap<Link, Upstream>> {
        let locate = |(link, (path, fingerprint)): (&Link, &(PathBuf, String))| {
            let relative = pathdiff::diff_paths(path, folder).unwrap_or_else(|| path.clone());
            let text =
                relative.to_str().with_context(|| format!("{} is not UTF-8; rename the dataset", path.display()))?;
            Ok((*link, Upstream { path: text.to_owned(), fingerprint: fingerprint.clone() }))
        };
        self.upstream.iter().map(locate).collect()
    }

    /// Which of the manifests in a canonical folder this recipe would write again.
    pub(super) fn matching<'a>(&self, folder: &Path, manifests: &'a [Manifest]) -> Result<Vec<&'a Manifest>> {
        let (digest, upstream) = (self.digest(), self.upstream_from(folder)?);
        let same = manifests.iter().filter(|manifest| manifest.recipe == digest && manifest.upstream == upstream);
        Ok(same.filter(|manifest| self.sources.iter().all(|sources| sources.agrees_with(manifest, folder))).collect())
    }

    /// The shards of `count` that are not yet in `folder`, or are damaged.
    pub fn missing_shards(&self, folder: &Path, count: u32) -> Result<Vec<u32>> {
        let Ok(folder) = folder.canonicalize() else { return Ok((0..count).collect()) };
        let manifests: Vec<_> = folder::manifests(&folder)?.into_iter().flatten().collect();
        let mut is_there = vec![false; count as usize];
        for manifest in self.matching(&folder, &manifests)?.iter().filter(|manifest| manifest.shard.count == count) {
            is_there[manifest.shard.index as usize] = check_parts(&folder, self.kind, &manifest.parts).is_ok();
        }
        Ok((0..count).filter(|&index| !is_there[index as usize]).collect())
    }

    /// Whether the manifests in `folder` make a whole dataset of this recipe. No part is read.
    pub fn is_committed(&self, folder: &Path) -> bool {
        // What a node could not read is no reason to wait, though this machine may be able to.
        Dataset::open_any(folder).is_ok_and(|dataset| {
            let (first, upstream) = (&dataset.manifests[0], self.upstream_from(dataset.canonical_path()));
            first.recipe == self.digest() && upstream.is_ok_and(|upstream| first.upstream == upstream)
        })
    }

    /// The dataset in `folder`, if it is whole, undamaged and made by this recipe in any number of shards.
    pub fn current(&self, folder: &Path) -> Option<Dataset> {
        let dataset = Dataset::open_any(folder).ok()?;
        let matching = self.matching(dataset.canonical_path(), &dataset.manifests).ok()?;
        (matching.len() == dataset.manifests.len() && dataset.check(false).is_ok()).then_some(dataset)
    }

    /// What this recipe has written to `folder` in `count` shards or in any number, even if another process has written there since.
    pub fn written(&self, folder: &Path, count: Option<u32>) -> Result<Dataset> {
        let digest = self.digest();
        let is_own = |dataset: &Dataset| {
            dataset.manifests[0].recipe == digest && count.is_none_or(|count| dataset.shard_count() == count as usize)
        };
        Dataset::open_generation(folder, is_own).ok_or_else(|| {
            fault!(Stale, "another run has replaced {}; run again, or give each its own --work", folder.display())
        })
    }
}

pub(super) fn check_parts(folder: &Path, kind: Kind, parts: &[Part]) -> Result<()> {
    parts.par_iter().try_for_each(|part| PartReader::new(folder, kind, part).check(false))
}
