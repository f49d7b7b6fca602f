//! The pairs of fragments on their way into a result, and the [`StoredFiles`] that they lie in.

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::Result;
use foldhash::HashMap;
use rayon::prelude::*;

use super::clones::{Clones, Holds};
use super::worth::Worth;
use crate::corpus::Span;
use crate::corpus::fragments::{FragmentCorpus, FragmentPart};
use crate::dataset::tables::{Dictionary, Fragments};
use crate::dataset::{Dataset, Table};
use crate::similarity::fragment::FragmentRule;
use crate::similarity::{MatchMode, SureLimits};
use crate::stages::Cache;

/// Keeping more parts than this loaded saves little time.
const MOST_CACHED_BYTES: u64 = 256 << 20;

/// A fragment that has no place among the blocks yet.
#[derive(Clone)]
pub struct Passage {
    pub file: u32,
    pub span: Span,
    pub holds: Holds,
    pub worth: Worth,
}

#[derive(Clone)]
pub struct PassagePair {
    /// The one that was listed first comes first.
    pub sides: [Passage; 2],
    pub shared: u32,
}

impl Passage {
    /// One that nothing has been asked of.
    pub fn plain(file: u32, span: Span) -> Self {
        Self { file, span, holds: Holds::Passage, worth: Worth::Unjudged }
    }
}

impl PassagePair {
    pub fn is_sure(&self, sure: &SureLimits) -> bool {
        sure.admits_fragments(self.shared) && self.sides.iter().all(|side| side.span.has_a_sure_size(sure))
    }

    /// Its files and its tokens, by which pairs are put in an order that no shard count changes.
    pub fn places(&self) -> [[u32; 3]; 2] {
        self.sides.each_ref().map(|side| [side.file, side.span.tokens.start, side.span.tokens.end])
    }
}

/// A part of the tokens, in memory.
pub struct LoadedPart {
    /// Its place in the corpus.
    pub number: usize,
    pub part: Arc<FragmentPart>,
}

/// The tokens of a result's files. The stages number files through the parts, and a result by their paths.
pub struct StoredFiles<'a> {
    pub corpus: FragmentCorpus<'a>,
    pub rule: FragmentRule,
    mode: MatchMode,
    /// By the result's number, the stages'.
    stored_numbers: Vec<u32>,
    /// By the stages' number, the result's. A skipped file has none.
    result_numbers: Vec<Option<u32>>,
    /// By its corpus and its id, a part's place.
    places: HashMap<(u8, u64), usize>,
    cache: Cache<usize, FragmentPart>,
}

impl<'a> StoredFiles<'a> {
    /// `tokens` are those of `clones`.
    pub fn new(clones: &Clones, tokens: &'a [Dataset], dataset: &Dataset) -> Result<Self> {
        let parameters = dataset.rank_parameters()?;
        let corpus = FragmentCorpus::new(&tokens[0], tokens.get(1), parameters.mode)?;
        let ids = corpus.parts.iter().map(|part| (part.corpus, part.blocks.part.counts.get("part")));
        let places: HashMap<(u8, u64), usize> = ids.zip(0..).collect();
        let mut result_numbers = vec![None; corpus.parts.iter().map(|part| part.files.part.rows as usize).sum()];
        let mut stored_numbers = Vec::with_capacity(clones.files.len());
        for (number, file) in (0..).zip(&clones.files) {
            let (part, row) = file.stored_as;
            let stored = corpus.parts[places[&(file.is_second_corpus.into(), part)]].first_file + row;
            result_numbers[stored as usize] = Some(number);
            stored_numbers.push(stored);
        }
        Ok(Self {
            corpus,
            rule: parameters.fragment_rule(clones.rule.threshold),
            mode: parameters.mode,
            stored_numbers,
            result_numbers,
            places,
            cache: Cache::new((clones.memory / 4).min(MOST_CACHED_BYTES)),
        })
    }

    pub fn in_result(&self, stored: u32) -> Option<u32> {
        self.result_numbers.get(stored as usize).copied().flatten()
    }

    /// The part that holds a file of the result, and the file's row in it.
    pub fn locate(&self, file: u32) -> (usize, u32) {
        self.corpus.locate(self.stored_numbers[file as usize])
    }

    pub fn load(&self, part: usize) -> Result<Arc<FragmentPart>> {
        self.cache.get(part, self.corpus.parts[part].memory(self.mode), || self.corpus.load(part))
    }

    pub fn dictionary(&self, part: usize) -> Result<Dictionary> {
        self.corpus.parts[part].dictionary()
    }

    /// Does `work` on each part that holds any of these files, on all threads. It is given each file with its row.
    pub fn map_parts<T: Send>(
        &self,
        files: impl Iterator<Item = u32>,
        work: impl Fn(&LoadedPart, &[(u32, u32)]) -> Result<Vec<T>> + Sync,
    ) -> Result<Vec<T>> {
        let mut by_part: BTreeMap<usize, Vec<(u32, u32)>> = BTreeMap::new();
        for file in files {
            let (part, row) = self.locate(file);
            by_part.entry(part).or_default().push((file, row));
        }
        let on_part =
            |(&number, files): (&usize, &Vec<_>)| work(&LoadedPart { number, part: self.load(number)? }, files);
        Ok(by_part.par_iter().map(on_part).collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    }

    /// The pairs that `verify` stored.
    pub fn pairs(&self, dataset: &Dataset) -> Result<Vec<PassagePair>> {
        let mut pairs = Vec::new();
        for reader in dataset.parts::<Fragments>() {
            let rows: Fragments = reader.read()?;
            let side = |row: usize| {
                let part = self.places.get(&(rows.corpus[row], rows.part[row]));
                let file = part.and_then(|&part| self.in_result(self.corpus.parts[part].first_file + rows.file[row]));
                let span = Span {
                    name: rows.name.get(row).into(),
                    start_line: rows.start_line[row],
                    end_line: rows.end_line[row],
                    tokens: rows.first_token[row]..rows.first_token[row] + rows.tokens[row],
                    exact_hash: rows.exact_hash[row],
                    blanked_hash: rows.blanked_hash[row],
                };
                file.map(|file| Passage::plain(file, span)).ok_or_else(|| reader.damaged("it names an unknown file"))
            };
            for first in (0..rows.rows() / 2).map(|pair| 2 * pair) {
                pairs.push(PassagePair { sides: [side(first)?, side(first + 1)?], shared: rows.shared[first] });
            }
        }
        Ok(pairs)
    }
}
