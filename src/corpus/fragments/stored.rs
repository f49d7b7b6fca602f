//! Reading what datasets hold for fragments.

use std::ops::Range;

use anyhow::Result;
use rayon::prelude::*;

use super::FragmentPart;
use crate::dataset::tables::{Anchors, Blocks, Dictionary, Extents, Files, Sequences, Statements};
use crate::dataset::{Dataset, PartReader};
use crate::error::fault;
use crate::similarity::MatchMode;
use crate::similarity::fragment::{Anchor, Windows};

/// The parts of a tokens dataset and then of a second, with their files numbered through.
pub struct FragmentCorpus<'a> {
    mode: MatchMode,
    pub parts: Vec<StoredPart<'a>>,
    /// The parts whose files can be the later side of a pair: all, or else those of the second corpus.
    pub later_parts: Range<usize>,
}

pub struct StoredPart<'a> {
    /// 0 for the indexed corpus, 1 for the second.
    pub corpus: u8,
    pub first_file: u32,
    pub files: PartReader<'a>,
    pub blocks: PartReader<'a>,
    /// Its sequences, dictionary, statements and extents.
    others: [PartReader<'a>; 4],
}

impl StoredPart<'_> {
    pub fn tokens(&self) -> u64 {
        self.others[0].part.rows
    }

    pub fn dictionary(&self) -> Result<Dictionary> {
        self.others[1].read()
    }

    /// Roughly what it takes once it is loaded.
    pub fn memory(&self, mode: MatchMode) -> u64 {
        let [tokens, words, statements, _] = self.others.each_ref().map(|reader| reader.part.rows);
        tokens * if mode == MatchMode::default() { 4 } else { 8 }
            + 16 * (words + statements)
            + 80 * self.blocks.part.rows
    }
}

impl<'a> FragmentCorpus<'a> {
    pub fn new(indexed: &'a Dataset, second: Option<&'a Dataset>, mode: MatchMode) -> Result<Self> {
        let (mut parts, mut first_file, mut first_later) = (Vec::new(), 0u32, 0);
        for (corpus, tokens) in (0..).zip([indexed].into_iter().chain(second)) {
            first_later = parts.len();
            let texts = tokens.parts::<Sequences>().into_iter().zip(tokens.parts::<Dictionary>());
            let layouts = tokens.parts::<Statements>().into_iter().zip(tokens.parts::<Extents>());
            let heads = tokens.parts::<Files>().into_iter().zip(tokens.parts::<Blocks>());
            for ((files, blocks), ((sequences, dictionary), (statements, extents))) in heads.zip(texts.zip(layouts)) {
                let too_many =
                    || fault!(Limit, "{} has over 4 billion files; divide the corpus", tokens.path().display());
                let next = first_file.checked_add(files.part.rows as u32).ok_or_else(too_many)?;
                parts.push(StoredPart {
                    corpus,
                    first_file,
                    files,
                    blocks,
                    others: [sequences, dictionary, statements, extents],
                });
                first_file = next;
            }
        }
        Ok(Self { mode, later_parts: first_later..parts.len(), parts })
    }

    /// The part that holds a file, and the file's number within it.
    pub fn locate(&self, file: u32) -> (usize, u32) {
        let part = self.parts.partition_point(|part| part.first_file <= file) - 1;
        (part, file - self.parts[part].first_file)
    }

    pub fn load(&self, part: usize) -> Result<FragmentPart> {
        let StoredPart { blocks, others: [sequences, dictionary, statements, extents], .. } = &self.parts[part];
        let tokens = sequences.read::<Sequences>()?.token;
        Ok(FragmentPart::new(
            self.mode,
            tokens,
            &dictionary.read()?,
            &blocks.read()?,
            &statements.read()?,
            &extents.read()?,
        ))
    }

    /// The anchors of these parts, file by file.
    pub fn anchors(&self, parts: Range<usize>, windows: Windows) -> Result<Vec<Anchor>> {
        let of_part = |part: usize| {
            let mut anchors = Vec::new();
            self.load(part)?.add_anchors(self.parts[part].first_file, windows, &mut anchors);
            Ok(anchors)
        };
        Ok(parts.into_par_iter().map(of_part).collect::<Result<Vec<_>>>()?.concat())
    }
}

pub fn to_table(anchors: &[Anchor]) -> Anchors {
    let column = |field: fn(&Anchor) -> u32| anchors.iter().map(field).collect();
    Anchors {
        key: anchors.iter().map(|anchor| anchor.key).collect(),
        file: column(|anchor| anchor.file),
        token: column(|anchor| anchor.token),
    }
}

pub fn anchors_of(table: Anchors) -> impl Iterator<Item = Anchor> {
    table.key.into_iter().zip(table.file).zip(table.token).map(|((key, file), token)| Anchor { key, file, token })
}

/// An index's anchors that have the key of one of the sorted `probes`, in order. Only the groups that can hold them are read.
pub fn anchors_with_keys_of(index: &Dataset, probes: &[Anchor]) -> Result<Vec<Anchor>> {
    let readers = index.parts::<Anchors>();
    let groups = readers
        .iter()
        .flat_map(|reader| reader.part.groups.iter().enumerate().map(move |(at, group)| (reader, at, group.key)));
    let (mut groups, mut found) = (groups.peekable(), Vec::new());
    while let Some((reader, group, first)) = groups.next() {
        // One key's anchors can go on into the next group.
        let last = groups.peek().map_or(u64::MAX, |&(_, _, next)| next);
        let mut probes = &probes[probes.partition_point(|probe| probe.key >> 32 < first)..];
        if probes.first().is_some_and(|probe| probe.key >> 32 <= last) {
            found.extend(anchors_of(reader.read_group(group)?).filter(|anchor| {
                probes = &probes[probes.iter().take_while(|probe| probe.key < anchor.key).count()..];
                probes.first().is_some_and(|probe| probe.key == anchor.key)
            }));
        }
    }
    Ok(found)
}

/// For each file of a part: the row of the sequences at which its tokens start, and its lines.
pub fn file_starts(extents: &PartReader<'_>) -> Result<(Vec<u32>, Vec<u32>)> {
    let Extents { mut tokens, lines, .. } = extents.read()?;
    tokens.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
    Ok((tokens, lines))
}
