//! A [`Dataset`] is a folder whose shards are all there and belong together.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use anyhow::{Context, Result};
use rayon::prelude::*;

use super::manifest::{Manifest, Upstream};
use super::{Counts, Hold, Kind, Link, Parameters, Part, PartReader, RankParameters, Table, digest, folder};
use crate::error::{fail, fault};
use crate::similarity::Rule;

/// An open, whole dataset. It stays readable, and the same, whatever is written to its folder.
#[derive(Clone, Debug)]
pub struct Dataset {
    path: PathBuf,
    hold: Arc<Hold>,
    /// One for each shard, in order.
    pub(super) manifests: Arc<[Manifest]>,
    /// The manifest and the place in it of each part, by table and then label.
    order: Vec<(usize, usize)>,
    fingerprint: String,
}

fn incomplete(path: &Path, shards: &[Manifest], other: Option<&Manifest>) -> anyhow::Error {
    let (stage, count) = (shards[0].kind.stage(), shards[0].shard.count);
    let is_missing = |index: &u32| shards.binary_search_by_key(index, |manifest| manifest.shard.index).is_err();
    let missing: Vec<String> = (0..count).filter(is_missing).map(|index| format!("{index}/{count}")).collect();
    let mut listed = missing[..missing.len().min(64)].join(", ");
    if missing.len() > 64 {
        listed += &format!(" and {} more", missing.len() - 64);
    }
    let noun = if missing.len() == 1 { "shard" } else { "shards" };
    let mixture = other.map_or(String::new(), |other| {
        let difference = match other {
            _ if other.parameters != shards[0].parameters => "with different parameters",
            _ if other.recipe != shards[0].recipe => "from different inputs, or by another build of Cognate,",
            _ => "for a different number of shards",
        };
        format!(" Shard {} is there, but was made {difference} than the newest, {}.", other.shard, shards[0].shard)
    });
    if shards[0].kind > Kind::Clones {
        return fault!(
            Incomplete,
            "{} is incomplete: missing {noun} {listed}. Run `cognate dedup` again",
            path.display()
        );
    }
    fault!(
        Incomplete,
        "{} is incomplete: missing {noun} {listed}.{mixture} Run `cognate {stage} --shard {}` and so on for each, with \
         the same input and options",
        path.display(),
        missing[0],
    )
}

impl Dataset {
    /// Opens a dataset that must be of this kind.
    pub fn open(path: &Path, kind: Kind) -> Result<Self> {
        if !folder::is_dataset(path) {
            let problem = if path.exists() { "is not a dataset" } else { "does not exist" };
            fail!(
                WrongDataset,
                "{} {problem}; give the {kind} folder that `cognate {} -o` wrote",
                path.display(),
                kind.stage()
            );
        }
        let dataset = Self::open_any(path)?;
        if dataset.kind() != kind {
            let (found, reader, writer) = (dataset.kind(), dataset.kind().next_stage(), kind.stage());
            fail!(
                WrongDataset,
                "{} holds {found}, not {kind}; give it to `cognate {reader}`, or give the folder that `cognate {writer}` \
                 wrote",
                path.display()
            );
        }
        Ok(dataset)
    }

    /// Opens a dataset of any kind.
    pub fn open_any(path: &Path) -> Result<Self> {
        if !folder::is_dataset(path) {
            let problem = if path.exists() { "is not a dataset" } else { "does not exist" };
            fail!(
                WrongDataset,
                "{} {problem}; give a folder that a stage wrote, such as .cognate/clones",
                path.display()
            );
        }
        let hold = Hold::for_reading(path).with_context(|| format!("cannot open {}", path.display()))?;
        let manifests = folder::manifests(&hold.folder)?.into_iter().collect::<Result<_>>()?;
        let mut generations = folder::generations(manifests).into_iter();
        let Some(newest) = generations.next() else {
            fail!(
                Incomplete,
                "{} is incomplete: no shard has finished; run the stage that writes it again",
                path.display()
            );
        };
        if !folder::is_whole(&newest) {
            return Err(incomplete(path, &newest, generations.as_slice().first().map(|other| &other[0])));
        }
        Ok(Self::new(path, Arc::new(hold), newest))
    }

    /// The whole generation that `is_wanted`, which need not be the newest.
    pub(super) fn open_generation(path: &Path, is_wanted: impl Fn(&Self) -> bool) -> Option<Self> {
        let hold = Arc::new(Hold::for_reading(path).ok()?);
        let generations = folder::generations(folder::readable_manifests(&hold.folder).ok()?).into_iter();
        let whole = generations.filter(|shards| folder::is_whole(shards));
        whole.map(|shards| Self::new(path, hold.clone(), shards)).find(is_wanted)
    }

    fn new(path: &Path, hold: Arc<Hold>, manifests: Vec<Manifest>) -> Self {
        let first = &manifests[0];
        let part = |&(shard, index): &(usize, usize)| &manifests[shard].parts[index];
        let places = manifests.iter().enumerate().flat_map(|(shard, m)| (0..m.parts.len()).map(move |i| (shard, i)));
        let mut order: Vec<_> = places.filter(|place| part(place).label != Part::PLACEHOLDER).collect();
        order.sort_by_key(|place| (&part(place).table, part(place).label));
        let contents: Vec<_> = order.iter().map(|place| (part(place).label, &part(place).sha256)).collect();
        let upstream: Vec<_> = first.upstream.values().map(|upstream| &upstream.fingerprint).collect();
        let fingerprint = digest(&(first.kind, &first.parameters, upstream, contents));
        Self { path: path.to_owned(), hold, manifests: manifests.into(), order, fingerprint }
    }

    /// Has whatever a killed run left in the folder deleted once the dataset is no longer in use.
    pub fn tidied_afterwards(self) -> Self {
        self.hold.must_tidy.store(true, Ordering::Relaxed);
        self
    }

    /// Opens an upstream dataset, which must still hold what this one was made from.
    pub fn upstream(&self, link: Link) -> Result<Self> {
        let (own, stage) = (self.path.display(), self.kind().stage());
        let Upstream { path, fingerprint } =
            self.manifests[0].upstream.get(&link).with_context(|| format!("{own} names no such upstream dataset"))?;
        let path = self.canonical_path().join(path);
        let Ok(path) = path.canonicalize() else {
            fail!(
                Stale,
                "{own} was made from {}, which is gone; move datasets together, or run the stages up to `cognate \
                 {stage}` again",
                path.display()
            );
        };
        if let Some(upstream) = Self::open_generation(&path, |upstream| upstream.fingerprint == *fingerprint) {
            return Ok(upstream);
        }
        let newest = Self::open_any(&path).with_context(|| format!("cannot open what {own} was made from"))?;
        let (path, stage) = (path.display(), newest.kind().next_stage());
        fail!(
            Stale,
            "{own} is stale: {path} has changed since it was made; run the stages from `cognate {stage}` on again"
        )
    }

    /// The tokens that this dataset's block numbers start in.
    pub fn into_tokens(self) -> Result<Self> {
        match self.kind() {
            Kind::Tokens => Ok(self),
            Kind::Clones | Kind::Choices => self.upstream(Link::Tokens),
            _ => self.upstream(Link::Input)?.into_tokens(),
        }
    }

    pub fn has_link(&self, link: Link) -> bool {
        self.manifests[0].upstream.contains_key(&link)
    }

    /// The tokens of the second corpus, if there is one.
    pub fn second_corpus(&self) -> Result<Option<Self>> {
        self.has_link(Link::With).then(|| self.upstream(Link::With)).transpose()
    }

    /// Each upstream dataset's role and its path relative to this one.
    pub fn links(&self) -> impl Iterator<Item = (Link, &str)> {
        self.manifests[0].upstream.iter().map(|(link, upstream)| (*link, upstream.path.as_str()))
    }

    /// The links that using the dataset follows. Reports need only the clones and their tokens, and kept rows nothing.
    pub fn needed_links(&self) -> impl Iterator<Item = Link> {
        let is_needed = |&link: &Link| match self.kind() {
            Kind::Clones | Kind::Choices => link != Link::Input,
            kind => kind != Kind::Deduplicated,
        };
        self.links().map(|(link, _)| link).filter(is_needed)
    }

    /// As it was given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn canonical_path(&self) -> &Path {
        &self.hold.folder
    }

    pub fn kind(&self) -> Kind {
        self.manifests[0].kind
    }

    pub fn format_version(&self) -> u32 {
        self.manifests[0].format_version
    }

    pub fn shard_count(&self) -> usize {
        self.manifests.len()
    }

    /// A digest of the parameters, the parts and the upstream fingerprints.
    pub fn fingerprint(&self) -> &str {
        &self.fingerprint
    }

    pub fn parameters(&self) -> &Parameters {
        &self.manifests[0].parameters
    }

    /// For ranks and later kinds.
    pub fn rank_parameters(&self) -> Result<RankParameters> {
        self.parameters().rank.with_context(|| format!("{} has not been ranked", self.path.display()))
    }

    /// For an index and later kinds.
    pub fn rule(&self) -> Result<Rule> {
        let index = self.parameters().index.with_context(|| format!("{} has no threshold", self.path.display()))?;
        index.rule(&self.rank_parameters()?)
    }

    /// For tokens: the folders that relative source paths may start from: where the first one would be
    /// if it had moved together with the dataset, and where it was.
    pub fn source_roots(&self) -> Vec<PathBuf> {
        let roots = self.manifests[0].source_root.iter();
        let roots = roots.flat_map(|root| [self.canonical_path().join(&root.relative), PathBuf::from(&root.absolute)]);
        let mut roots: Vec<_> = roots.filter_map(|root| root.canonicalize().ok()).collect();
        roots.dedup();
        roots
    }

    /// The sums over all shards.
    pub fn counts(&self) -> Counts {
        let mut counts = Counts::default();
        self.manifests.iter().for_each(|manifest| counts.add_all(&manifest.counts));
        counts
    }

    /// The parts of every table, by table and then label.
    pub fn all_parts(&self) -> impl Iterator<Item = &Part> {
        self.order.iter().map(|&(shard, index)| &self.manifests[shard].parts[index])
    }

    /// By table, the files that hold its rows.
    pub fn files(&self) -> BTreeMap<&str, Vec<PathBuf>> {
        let mut files: BTreeMap<&str, Vec<PathBuf>> = BTreeMap::new();
        let all = self.manifests.iter().flat_map(|manifest| &manifest.parts);
        for part in self.all_parts().chain(all.filter(|part| part.label == Part::PLACEHOLDER)) {
            files.entry(&part.table).or_default().push(self.canonical_path().join(&part.file));
        }
        files
    }

    /// A reader for each part of a table, by label.
    pub fn parts<T: Table>(&self) -> Vec<PartReader<'_>> {
        let parts = self.all_parts().filter(|part| part.table == T::NAME);
        parts.map(|part| PartReader::new(self.canonical_path(), self.kind(), part)).collect()
    }

    /// For a table that has a part for only some labels.
    pub fn parts_by_label<T: Table>(&self) -> foldhash::HashMap<u64, PartReader<'_>> {
        self.parts::<T>().into_iter().map(|reader| (reader.part.label, reader)).collect()
    }

    /// A whole table, for the small ones.
    pub fn read<T: Table>(&self) -> Result<T> {
        let mut rows = T::default();
        self.parts::<T>().iter().try_for_each(|reader| reader.append(0..reader.part.groups.len(), &mut rows))?;
        Ok(rows)
    }

    /// Reads every part against its checksums, and with `sha256` against that too.
    pub fn check(&self, sha256: bool) -> Result<()> {
        let parts: Vec<_> = self.manifests.iter().flat_map(|manifest| &manifest.parts).collect();
        parts.par_iter().try_for_each(|part| PartReader::new(self.canonical_path(), self.kind(), part).check(sha256))
    }
}
