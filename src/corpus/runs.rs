//! A [`Run`] holds the contents of some consecutive tokens parts, and stores them with a row group for each band of
//! length. A later stage then reads one range of lengths from every run without reading the rest.

use std::hash::BuildHasher;
use std::ops::Range;

use anyhow::Result;
use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::slices::band_of;
use super::{Encoder, Word, admits, budget, first_blocks, place_of};
use crate::dataset::tables::{Bags, Blocks, Dictionary, Elements, Files, Sequences, Spans, Words};
use crate::dataset::{Dataset, Origin, Output, Part, PartReader, RankParameters};
use crate::error::fail;
use crate::similarity::Contents;

/// The parts of a tokens dataset, as the source of contents.
pub struct TokenParts<'a> {
    tokens: &'a Dataset,
    origin: Origin,
    first_blocks: Vec<u32>,
    blocks: Vec<PartReader<'a>>,
    sequences: Vec<PartReader<'a>>,
    dictionaries: Vec<PartReader<'a>>,
    pub words: Vec<PartReader<'a>>,
}

impl<'a> TokenParts<'a> {
    /// Block numbers start at `first_block`.
    pub fn new(tokens: &'a Dataset, first_block: u32) -> Result<Self> {
        Ok(Self {
            tokens,
            origin: tokens.parameters().tokenize.from,
            first_blocks: first_blocks(tokens, first_block)?,
            blocks: tokens.parts::<Blocks>(),
            sequences: tokens.parts::<Sequences>(),
            dictionaries: tokens.parts::<Dictionary>(),
            words: tokens.parts::<Words>(),
        })
    }

    /// The tokens of each part, counted once for each block that holds them.
    pub fn weights(&self) -> Vec<u64> {
        self.blocks.iter().map(|blocks| blocks.part.counts.get("block_tokens")).collect()
    }

    /// Fails on a part whose blocks within the size limits hold more tokens than the memory can.
    pub fn check_budget(&self, parameters: &RankParameters, memory: u64) -> Result<()> {
        for (part, (files, weight)) in self.tokens.parts::<Files>().iter().zip(self.weights()).enumerate() {
            let excess = |tokens| budget::excess(tokens, files.part.counts.get("bytes"), memory);
            if excess(weight).is_none() {
                continue;
            }
            let spans: Spans = self.blocks[part].read()?;
            let rows = || (0..spans.tokens.len()).filter(|&row| self.admits(parameters, &spans, row));
            if let Some(excess) = excess(rows().map(|row| u64::from(spans.tokens[row])).sum()) {
                let largest = rows().rev().max_by_key(|&row| spans.tokens[row]).unwrap_or(0);
                fail!(
                    Limit,
                    "the blocks at and near {} hold {excess}, as a token counts once for each block around it; raise \
                     --memory, or leave blocks out with --max-depth, --max-tokens or --exclude",
                    place_of(self.tokens, part, largest)?
                );
            }
        }
        Ok(())
    }

    fn admits(&self, parameters: &RankParameters, spans: &Spans, row: usize) -> bool {
        admits(parameters, self.origin, spans.end_line[row] - spans.start_line[row] + 1, spans.tokens[row])
    }

    /// The distinct words of each of these parts.
    pub fn words_in(&self, parts: Range<usize>) -> Result<Vec<Word>> {
        let mut all = Vec::new();
        for reader in &self.words[parts] {
            let words: Words = reader.read()?;
            all.extend(words.hash_high.iter().zip(&words.hash_low).map(|(&high, &low)| Word { high, low }));
        }
        Ok(all)
    }

    /// Gives the number and content of each block of a part that is within the size limits.
    pub fn for_each_content(
        &self,
        part: usize,
        parameters: &RankParameters,
        rank: impl FnMut(Word) -> u32,
        mut visit: impl FnMut(u32, &[u32]),
    ) -> Result<()> {
        let encoder = Encoder::new(parameters.mode, &self.dictionaries[part].read()?, rank);
        let spans: Spans = self.blocks[part].read()?;
        let sequence = self.sequences[part].read::<Sequences>()?.token;
        let mut content = Vec::new();
        for (row, &tokens) in spans.tokens.iter().enumerate() {
            if self.admits(parameters, &spans, row) {
                let tokens = &sequence[spans.first_token[row] as usize..][..tokens as usize];
                encoder.encode(tokens, spans.name_token[row], &mut content);
                if !content.is_empty() {
                    visit(self.first_blocks[part] + row as u32, &content);
                }
            }
        }
        Ok(())
    }
}

/// The blocks of one band, and the contents of those that are first with theirs.
#[derive(Default)]
struct Band {
    bags: Bags,
    contents: Contents,
}

/// Contents on their way to a dataset. Blocks must be added in the order of their numbers.
#[derive(Default)]
pub struct Run {
    bands: Vec<Band>,
    /// The hash of each distinct content, and its row in its band. `None` if equal contents are kept apart.
    distinct: Option<HashTable<(u64, u32)>>,
    hasher: RandomState,
}

impl Run {
    /// A run that stores equal contents once.
    pub fn collapsing() -> Self {
        Self { distinct: Some(HashTable::new()), ..Self::default() }
    }

    pub fn add(&mut self, block: u32, content: &[u32]) {
        let band = band_of(content.len() as u32) as usize;
        if self.bands.len() <= band {
            self.bands.resize_with(band + 1, Band::default);
        }
        let Band { bags, contents } = &mut self.bands[band];
        let next_row = contents.ids().len() as u32;
        let row = self.distinct.as_mut().map_or(next_row, |distinct| {
            let hash = self.hasher.hash_one(content);
            let is_equal =
                |&(other, row): &(u64, u32)| other == hash && row < next_row && contents.get(row as usize) == content;
            distinct.entry(hash, is_equal, |entry| entry.0).or_insert((hash, next_row)).get().1
        });
        if row == next_row {
            contents.push(block, content);
        }
        bags.block.push(block);
        bags.same_as.push(contents.ids()[row as usize]);
        bags.length.push(content.len() as u32);
    }

    /// Writes the run's bags part and elements part. Labels must rise with block numbers.
    pub fn write(self, output: &Output, label: u64) -> Result<[Part; 2]> {
        let (mut bags, mut elements) = (output.writer(label)?, output.writer(label)?);
        for (key, band) in (0..).zip(self.bands) {
            bags.write(key, band.bags)?;
            elements.write(key, Elements { element: band.contents.into_elements() })?;
        }
        Ok([bags.finish()?, elements.finish()?])
    }
}
