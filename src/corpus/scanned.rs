//! A [`ScannedText`] is the blocks of one text that is in no dataset, in the forms that the stages would give them.

use std::path::Path;

use super::encoder::BlockTokens;
use super::fragments::FragmentPart;
use super::{FileRecord, Span, TokenBuilder, Word};
use crate::dataset::tables::{Blocks, Dictionary, Extents, Statements};
use crate::dataset::{Origin, RankParameters};
use crate::language::{Granularity, Language, Scan};
use crate::similarity::{Contents, MatchMode};

/// Its rows are those of [`Scan::blocks`].
pub struct ScannedText {
    blocks: Blocks,
    tokens: BlockTokens,
    granularity: Granularity,
    statements: Statements,
    extents: Extents,
}

impl ScannedText {
    pub fn new(text: &str, scan: &Scan, language: &Language, granularity: Granularity) -> Self {
        let mut builder = TokenBuilder::new(0, granularity);
        builder.add_file(&FileRecord::new(Path::new(""), ""));
        builder.add_scan(text, scan, language);
        let tables = builder.finish();
        let (spans, sequence) = ((&tables.blocks).into(), tables.sequences.token);
        let tokens = BlockTokens { origin: Origin::Source, spans, sequence, dictionary: tables.dictionary };
        Self { blocks: tables.blocks, tokens, granularity, statements: tables.statements, extents: tables.extents }
    }

    pub fn span(&self, row: u32) -> Span {
        Span::at(&self.blocks, row as usize)
    }

    /// The contents of the blocks that are within the size limits, each with its row as its id.
    pub fn contents(&self, parameters: &RankParameters, rank: impl FnMut(Word) -> u32) -> Contents {
        let mut contents = Contents::default();
        if self.granularity.compares_blocks() {
            self.tokens.for_each_content(parameters, rank, |row, content| contents.push(row, content));
        }
        contents
    }

    pub fn dictionary(&self) -> &Dictionary {
        &self.tokens.dictionary
    }

    /// The text as file 0 of a part, if the granularity has fragments.
    pub fn fragments(&self, mode: MatchMode) -> Option<FragmentPart> {
        let BlockTokens { sequence, dictionary, .. } = &self.tokens;
        let part =
            || FragmentPart::new(mode, sequence.clone(), dictionary, &self.blocks, &self.statements, &self.extents);
        self.granularity.has_fragments().then(part)
    }
}
