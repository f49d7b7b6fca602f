//! An [`OpenIndex`] is a stored index, open for a few probes.
//!
//! A probe reads the groups of the order that can hold its words, the segments in reach of its length and of those only
//! the posting groups of its keys, the stripes that hold a candidate, and the tokens parts that hold a clone.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::Result;
use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use crate::corpus::fragments::file_starts;
use crate::corpus::{
    ScannedText, Span, StoredIndex, StoredStripes, UNKNOWN_RANK, first_blocks, keying, look_up_ranks, parents,
    source_root,
};
use crate::dataset::tables::{Blocks, Copies, Extents, Files};
use crate::dataset::{Dataset, Kind, Link, Parameters, RankParameters, is_dataset};
use crate::error::{fail, fault};
use crate::results::{File, Place, Source};
use crate::similarity::{
    Contents, ContentsById, Rule, Segment, Threshold, Undecided, VerifiedPair, Verifier, candidates,
};
use crate::source::real_path;

/// A block that is a clone of one in the query.
pub struct MatchedBlock {
    pub place: Place,
    /// The nearest found block that contains it.
    pub parent: Option<u32>,
}

pub struct OpenIndex {
    pub index: Dataset,
    ranks: Dataset,
    pub(super) tokens: Dataset,
    /// With the threshold that was asked for.
    pub(super) rule: Rule,
    pub(super) rank: RankParameters,
}

impl OpenIndex {
    /// Opens an index, or the latest one of a work folder.
    pub fn open(path: &Path, threshold: Option<Threshold>) -> Result<Self> {
        let latest = path.join(Kind::Index.name());
        let path = if !is_dataset(path) && is_dataset(&latest) { &latest } else { path };
        let index = Dataset::open(path, Kind::Index)?;
        let stored = index.rule()?;
        let sure = index.parameters().sure().map(|sure| sure.threshold);
        let rule = Rule { threshold: threshold.or(sure).unwrap_or(stored.threshold), ..stored };
        if rule.threshold < stored.threshold {
            let (path, stored, wanted) = (path.display(), stored.threshold, rule.threshold);
            fail!(
                WrongDataset,
                "{path} was indexed at {stored}, so it cannot find clones at {wanted}; give --threshold {stored} or \
                 more, or index again with --threshold {wanted}"
            );
        }
        let ranks = index.upstream(Link::Input)?;
        Ok(Self { tokens: ranks.upstream(Link::Input)?, rank: index.rank_parameters()?, index, ranks, rule })
    }

    /// Those that it was made with.
    pub fn parameters(&self) -> &Parameters {
        self.index.parameters()
    }

    pub fn threshold(&self) -> Threshold {
        self.rule.threshold
    }

    /// The languages of its files, from the one with most code down.
    pub(super) fn languages(&self) -> Result<Vec<String>> {
        let parts: Vec<Files> =
            self.tokens.parts::<Files>().par_iter().map(|part| part.read()).collect::<Result<_>>()?;
        let mut lines: BTreeMap<&str, u64> = BTreeMap::new();
        for (language, &count) in parts.iter().flat_map(|files| files.language.iter().zip(&files.code_lines)) {
            *lines.entry(language).or_default() += u64::from(count);
        }
        let mut languages: Vec<_> = lines.into_iter().filter(|(language, _)| !language.is_empty()).collect();
        languages.sort_by_key(|&(_, lines)| std::cmp::Reverse(lines));
        Ok(languages.into_iter().map(|(language, _)| language.to_owned()).collect())
    }

    /// The clones of each block of `probes`, apart from those in the file whose real path is `left_out`.
    /// In a pair, `a` is a row of `probes` and `b` a place among the found blocks.
    pub(super) fn probe(
        &self,
        probes: &ScannedText,
        left_out: Option<&Path>,
    ) -> Result<(Vec<MatchedBlock>, Vec<VerifiedPair>)> {
        let mut words = Vec::new();
        probes.contents(&self.rank, |word| {
            words.push(word);
            UNKNOWN_RANK
        });
        let ranks = look_up_ranks(&self.ranks, words.into_iter())?;
        let pairs = self.pairs(probes.contents(&self.rank, |word| ranks[&word]))?;

        let (numbers, found): (Vec<u32>, _) =
            self.read_blocks(&pairs.iter().map(|pair| pair.b).collect(), left_out)?.into_iter().unzip();
        let renumber =
            |pair: VerifiedPair| Some(VerifiedPair { b: numbers.binary_search(&pair.b).ok()? as u32, ..pair });
        Ok((found, pairs.into_iter().filter_map(renumber).collect()))
    }

    /// The pairs of these contents with stored blocks, by block number.
    fn pairs(&self, contents: Contents) -> Result<Vec<VerifiedPair>> {
        let probe = Segment::build(contents.iter(), &self.rule, &keying(&self.ranks)?);
        let contents = ContentsById::new(contents, &self.rule);
        let (segments, stripes) = (StoredIndex::new(&self.index)?.segments, StoredStripes::new(&self.ranks));
        let with_copies = segments.par_iter().zip(self.index.parts::<Copies>()).with_max_len(1);
        let in_reach = with_copies.filter(|(segment, _)| self.rule.can_reach(&probe.lengths, &segment.lengths));
        let pairs = in_reach.map(|(segment, copies)| {
            let candidates = candidates(&probe, &segment.read_for(&probe.keys)?, &self.rule);
            if candidates.is_empty() {
                return Ok(Vec::new());
            }
            let wanted: HashSet<u32> = candidates.iter().map(|&(_, block)| block).collect();
            let (stored, _) =
                stripes.read_where(segment.slice, |stripe| stripe.iter().any(|block| wanted.contains(block)))?;
            let mut pairs = self.verify(candidates, [&contents, &ContentsById::new(stored, &self.rule)])?;

            let copies: Copies = copies.read()?;
            let mut equals: HashMap<u32, Vec<u32>> = HashMap::default();
            for (&block, same_as) in copies.block.iter().zip(&copies.same_as).filter(|(_, to)| wanted.contains(to)) {
                equals.entry(*same_as).or_default().push(block);
            }
            for pair in pairs.clone() {
                pairs.extend(equals.get(&pair.b).into_iter().flatten().map(|&b| VerifiedPair { b, ..pair }));
            }
            Ok(pairs)
        });
        Ok(pairs.collect::<Result<Vec<_>>>()?.concat())
    }

    pub(super) fn verify(&self, candidates: Vec<(u32, u32)>, sides: [&ContentsById; 2]) -> Result<Vec<VerifiedPair>> {
        let pairs: Result<_, _> = Verifier::new(self.rule).verify(candidates, sides).collect();
        pairs.map_err(|undecided| match undecided {
            Undecided::UnknownBlock => {
                fault!(Damaged, "{} names an unknown block; index again", self.index.path().display())
            }
            Undecided::OverLimit { longer, limit, .. } => {
                fault!(Limit, "cannot compare blocks of up to {longer} tokens: {limit}")
            }
        })
    }

    /// These blocks in order, each with its number.
    fn read_blocks(&self, numbers: &BTreeSet<u32>, left_out: Option<&Path>) -> Result<Vec<(u32, MatchedBlock)>> {
        let (firsts, root) = (first_blocks(&self.tokens, 0)?, source_root(&self.tokens)?);
        let all_extents = self.tokens.parts::<Extents>();
        let parts = self.tokens.parts::<Files>().into_par_iter().zip(self.tokens.parts::<Blocks>());
        let read = parts.zip(firsts.par_windows(2)).enumerate().map(|(part, ((files, blocks), bounds))| {
            let rows: Vec<_> =
                numbers.range(bounds[0]..bounds[1]).map(|number| (number - bounds[0]) as usize).collect();
            if rows.is_empty() {
                return Ok(Vec::new());
            }
            let (files, table): (Files, Blocks) = (files.read()?, blocks.read()?);
            let starts = all_extents.get(part).map(file_starts).transpose()?.unwrap_or_default().0;
            let mut by_file = Vec::new();
            for rows in rows.chunk_by(|&a, &b| table.file[a] == table.file[b]) {
                let file = table.file[rows[0]] as usize;
                let path = (file < files.hash.len()).then(|| files.path_at(file));
                let location = root.join(path.ok_or_else(|| blocks.damaged("it names an unknown file"))?);
                if left_out.is_none_or(|left_out| real_path(&location) != left_out) {
                    let found = |&row: &usize| {
                        let span = Span::at(&table, row).counted_from(starts.get(file).copied().unwrap_or(0));
                        let (file, source) = (File::at(&files, file, None), Source::At(location.clone()));
                        let place = Place { file, source, span, is_fragment: false };
                        (bounds[0] + row as u32, MatchedBlock { place, parent: None })
                    };
                    by_file.push(rows.iter().map(found).collect::<Vec<_>>());
                }
            }
            Ok(by_file)
        });
        let mut all = Vec::new();
        for file in read.collect::<Result<Vec<_>>>()?.into_iter().flatten() {
            let (first, parents) = (all.len() as u32, parents(file.iter().map(|(_, found)| &found.place.span)));
            let with_parent = |((number, found), parent): ((u32, MatchedBlock), Option<u32>)| {
                (number, MatchedBlock { parent: parent.map(|parent| first + parent), ..found })
            };
            all.extend(file.into_iter().zip(parents).map(with_parent));
        }
        Ok(all)
    }
}
