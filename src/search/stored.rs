//! An [`Index`] is a stored index, open for a few probes.
//!
//! A probe reads the groups of the order that can hold its words, the segments in reach of its length and of those only
//! the posting groups of its keys, the runs that hold a candidate, and the tokens parts that hold a clone.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::{Scanned, Span, candidates, parents, real_path, verify};
use crate::corpus::{StoredIndex, StoredRuns, UNKNOWN_RANK, first_blocks, keying, look_up_ranks, source_root};
use crate::dataset::tables::{Blocks, Copies, Files};
use crate::dataset::{self, Dataset, Kind, Parameters, RankParameters, is_dataset};
use crate::report::{Place, Source};
use crate::similarity::{Contents, Rule, Segment, Threshold};

/// A clone pair of a queried block and a found one.
#[derive(Clone, Copy)]
pub struct Link {
    pub query: u32,
    pub found: u32,
    pub shared: u32,
    pub similarity: f64,
}

pub struct Found {
    pub place: Place,
    pub span: Span,
    /// The nearest found block that contains it.
    pub parent: Option<u32>,
}

pub struct Index {
    index: Dataset,
    ranks: Dataset,
    tokens: Dataset,
    /// With the threshold that was asked for.
    pub(super) rule: Rule,
    pub(super) rank: RankParameters,
}

impl Index {
    /// Opens an index, or the latest one of a work folder.
    pub fn open(path: &Path, threshold: Option<Threshold>) -> Result<Self> {
        let latest = path.join(Kind::Index.name());
        let path = if !is_dataset(path) && is_dataset(&latest) { &latest } else { path };
        let index = Dataset::open(path, Kind::Index)?;
        let stored = index.rule()?;
        let rule = Rule { threshold: threshold.unwrap_or(stored.threshold), ..stored };
        if rule.threshold < stored.threshold {
            let (path, stored, wanted) = (path.display(), stored.threshold, rule.threshold);
            bail!(
                "{path} was indexed at {stored}, so it cannot find clones at {wanted}; give --threshold {stored} or \
                 more, or index again with --threshold {wanted}"
            );
        }
        let ranks = index.upstream(dataset::Link::Input)?;
        Ok(Self { tokens: ranks.upstream(dataset::Link::Input)?, rank: index.rank_parameters()?, index, ranks, rule })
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
    /// A link names a row of `probes`, and a place among the found blocks.
    pub(super) fn probe(&self, probes: &Scanned, left_out: Option<&Path>) -> Result<(Vec<Found>, Vec<Link>)> {
        let mut words = Vec::new();
        probes.contents(&self.rank, |word| {
            words.push(word);
            UNKNOWN_RANK
        });
        let ranks = look_up_ranks(&self.ranks, words.into_iter())?;
        let links = self.links(&probes.contents(&self.rank, |word| ranks[&word]))?;

        let (numbers, found): (Vec<u32>, _) =
            self.read_blocks(&links.iter().map(|link| link.found).collect(), left_out)?.into_iter().unzip();
        let renumber = |link: Link| Some(Link { found: numbers.binary_search(&link.found).ok()? as u32, ..link });
        Ok((found, links.into_iter().filter_map(renumber).collect()))
    }

    /// The pairs of these contents with stored blocks, by block number.
    fn links(&self, contents: &Contents) -> Result<Vec<Link>> {
        let probe = Segment::build(contents.iter(), &self.rule, &keying(&self.ranks)?);
        let (segments, runs) = (StoredIndex::new(&self.index)?.segments, StoredRuns::new(&self.ranks));
        let with_copies = segments.par_iter().zip(self.index.parts::<Copies>()).with_max_len(1);
        let in_reach = with_copies.filter(|(segment, _)| {
            probe.lengths.iter().any(|&length| self.rule.can_pair(&(length..=length), &segment.lengths))
        });
        let links = in_reach.map(|(segment, copies)| {
            let candidates = candidates(&probe, &segment.read_for(&probe.keys)?, self)?;
            if candidates.is_empty() {
                return Ok(Vec::new());
            }
            let wanted: HashSet<u32> = candidates.iter().map(|&(_, block)| block).collect();
            let (stored, _) = runs.read_where(segment.slice, |run| run.iter().any(|block| wanted.contains(block)))?;
            let present = stored.ids().iter().filter(|block| wanted.contains(block)).count();
            ensure!(present == wanted.len(), copies.damaged("its segment names an unknown block"));
            let mut links = verify(&candidates, contents, &stored, self)?;

            let copies: Copies = copies.read()?;
            let mut equals: HashMap<u32, Vec<u32>> = HashMap::default();
            for (&block, same_as) in copies.block.iter().zip(&copies.same_as).filter(|(_, to)| wanted.contains(to)) {
                equals.entry(*same_as).or_default().push(block);
            }
            for link in links.clone() {
                links.extend(equals.get(&link.found).into_iter().flatten().map(|&found| Link { found, ..link }));
            }
            Ok(links)
        });
        Ok(links.collect::<Result<Vec<_>>>()?.concat())
    }

    /// These blocks in order, each with its number.
    fn read_blocks(&self, numbers: &BTreeSet<u32>, left_out: Option<&Path>) -> Result<Vec<(u32, Found)>> {
        let (firsts, root) = (first_blocks(&self.tokens, 0)?, source_root(&self.tokens)?);
        let parts = self.tokens.parts::<Files>().into_par_iter().zip(self.tokens.parts::<Blocks>());
        let read = parts.zip(firsts.par_windows(2)).map(|((files, blocks), bounds)| {
            let rows: Vec<_> =
                numbers.range(bounds[0]..bounds[1]).map(|number| (number - bounds[0]) as usize).collect();
            if rows.is_empty() {
                return Ok(Vec::new());
            }
            let (files, table): (Files, Blocks) = (files.read()?, blocks.read()?);
            let mut by_file = Vec::new();
            for rows in rows.chunk_by(|&a, &b| table.file[a] == table.file[b]) {
                let file = table.file[rows[0]] as usize;
                let path = (file < files.hash.len()).then(|| files.path_at(file));
                let location = root.join(path.with_context(|| blocks.damaged("it names an unknown file"))?);
                if left_out.is_none_or(|left_out| real_path(&location) != left_out) {
                    let found = |&row: &usize| {
                        let span = Span::at(&table, row);
                        let place = place(&files, file, &location, &span);
                        (bounds[0] + row as u32, Found { place, span, parent: None })
                    };
                    by_file.push(rows.iter().map(found).collect::<Vec<_>>());
                }
            }
            Ok(by_file)
        });
        let mut all = Vec::new();
        for file in read.collect::<Result<Vec<_>>>()?.into_iter().flatten() {
            let (first, parents) = (all.len() as u32, parents(file.iter().map(|(_, found)| &found.span)));
            let with_parent = |((number, found), parent): ((u32, Found), Option<u32>)| {
                (number, Found { parent: parent.map(|parent| first + parent), ..found })
            };
            all.extend(file.into_iter().zip(parents).map(with_parent));
        }
        Ok(all)
    }
}

fn place(files: &Files, file: usize, location: &Path, span: &Span) -> Place {
    Place {
        path: files.path_at(file),
        source: Source::At(location.to_owned()),
        file_hash: files.hash[file],
        project: files.project.get(file).to_owned(),
        language: files.language.get(file).to_owned(),
        name: span.name.to_string(),
        start_line: span.start_line,
        end_line: span.end_line,
        tokens: span.tokens.len() as u32,
        exact_hash: span.exact_hash,
    }
}
