//! A [`ScannedText`] is the blocks of one text that is in no dataset, in the forms that the stages would give them.

use std::path::Path;

use super::encoder::BlockTokens;
use super::{FileRecord, Span, TokenBuilder, Word};
use crate::dataset::tables::Blocks;
use crate::dataset::{Origin, RankParameters};
use crate::language::Scan;
use crate::similarity::Contents;

/// Its rows are those of [`Scan::blocks`].
pub struct ScannedText {
    blocks: Blocks,
    tokens: BlockTokens,
}

impl ScannedText {
    pub fn new(text: &str, scan: &Scan) -> Self {
        let mut builder = TokenBuilder::new(0);
        builder.add_file(&FileRecord::new(Path::new(""), ""));
        builder.add_blocks(text, scan);
        let tables = builder.finish();
        let (spans, sequence) = ((&tables.blocks).into(), tables.sequences.token);
        let tokens = BlockTokens { origin: Origin::Source, spans, sequence, dictionary: tables.dictionary };
        Self { blocks: tables.blocks, tokens }
    }

    pub fn span(&self, row: u32) -> Span {
        Span::at(&self.blocks, row as usize)
    }

    /// The contents of the blocks that are within the size limits, each with its row as its id.
    pub fn contents(&self, parameters: &RankParameters, rank: impl FnMut(Word) -> u32) -> Contents {
        let mut contents = Contents::default();
        self.tokens.for_each_content(parameters, rank, |row, content| contents.push(row, content));
        contents
    }
}
