//! [`TokenParts`] reads the contents of a tokens dataset, a part at a time.

use std::ops::Range;

use anyhow::Result;

use super::encoder::{BlockTokens, admitted};
use super::{Word, budget, first_blocks, place_of};
use crate::dataset::tables::{Blocks, Dictionary, Files, Sequences, Spans, Words};
use crate::dataset::{Dataset, Origin, PartReader, RankParameters};
use crate::error::fail;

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
            if excess(weight).is_none() || !self.tokens.parameters().granularity().compares_blocks() {
                continue;
            }
            let spans: Spans = self.blocks[part].read()?;
            let rows = || admitted(&spans, parameters, self.origin);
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
        let tokens = BlockTokens {
            origin: self.origin,
            spans: self.blocks[part].read()?,
            sequence: self.sequences[part].read::<Sequences>()?.token,
            dictionary: self.dictionaries[part].read()?,
        };
        tokens.for_each_content(parameters, rank, |row, content| visit(self.first_blocks[part] + row, content));
        Ok(())
    }
}
