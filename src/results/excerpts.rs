//! [`Excerpts`] holds the code of some blocks, read again from their files.
//!
//! A file is used only if its bytes are those that were tokenized, so no block is ever shown at the wrong lines.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::PathBuf;

use foldhash::HashMap;
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use super::{Clones, File, Source};
use crate::corpus::{SourceReader, StatementList};
use crate::dataset::Origin;
use crate::source::{self, Limits};

/// Fewer would take less memory, but a tar archive is unpacked again for each batch.
const FILES_AT_ONCE: usize = 8192;

/// A file, and the blocks that are wanted from it.
type FileBlocks = (u32, Vec<u32>);

/// Why a block's code cannot be shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unavailable {
    #[error("the file has changed since it was tokenized; run again to see its code")]
    Changed,
    #[error("the file is gone or cannot be read; put it back or run again to see its code")]
    Gone,
    #[error("a token file holds no code")]
    NoCode,
}

/// By block: by default its whole lines, without the last line end.
pub struct Excerpts<T = String>(HashMap<u32, Result<T, Unavailable>>);

impl Excerpts {
    pub fn read(clones: &Clones, blocks: impl IntoIterator<Item = u32>) -> Self {
        Self::read_with(clones, blocks, |_, text, ranges| {
            ranges.iter().map(|range| text[range.clone()].into()).collect()
        })
    }

    pub fn text(&self, block: u32) -> Result<&str, Unavailable> {
        self.get(block).map(String::as_str)
    }
}

impl<T: Send> Excerpts<T> {
    /// `extract` is given each file with its text, and makes one item for each range of bytes.
    pub fn read_with(
        clones: &Clones,
        blocks: impl IntoIterator<Item = u32>,
        extract: impl Fn(&File, &str, &[Range<usize>]) -> Vec<T> + Sync,
    ) -> Self {
        let mut by_file: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
        blocks.into_iter().for_each(|block| by_file.entry(clones.block(block).file).or_default().push(block));
        if clones.is_from_token_files() {
            return Self(by_file.into_values().flatten().map(|block| (block, Err(Unavailable::NoCode))).collect());
        }
        let cut = |(&(file, ref blocks), bytes): (&FileBlocks, Result<Vec<u8>, _>)| {
            let items = text_of(clones, file, bytes.as_deref()).map(|text| {
                let ends: Vec<usize> = memchr::memchr_iter(b'\n', text.as_bytes()).collect();
                let end_of = |line: u32| ends.get(line.saturating_sub(1) as usize).copied().unwrap_or(text.len());
                let start_of = |line: u32| if line > 1 { (end_of(line - 1) + 1).min(text.len()) } else { 0 };
                let spans = blocks.iter().map(|&block| clones.block(block));
                let ranges: Vec<_> = spans.map(|block| start_of(block.start_line)..end_of(block.end_line)).collect();
                extract(&clones.files[file as usize], &text, &ranges)
            });
            match items {
                Ok(items) => blocks.iter().copied().zip(items.into_iter().map(Ok)).collect(),
                Err(reason) => blocks.iter().map(|&block| (block, Err(reason))).collect::<Vec<_>>(),
            }
        };
        let mut excerpts = HashMap::default();
        for files in Vec::from_iter(by_file).chunks(FILES_AT_ONCE) {
            let locations: Vec<PathBuf> = files.iter().map(|&(file, _)| clones.location_of(file)).collect();
            let fetched = clones.fetch(&locations);
            excerpts.extend(files.par_iter().zip(fetched).map(cut).collect::<Vec<_>>().into_iter().flatten());
        }
        Self(excerpts)
    }

    pub fn has(&self, block: u32) -> bool {
        self.0.contains_key(&block)
    }

    /// The block must be one of those that were read.
    pub fn get(&self, block: u32) -> Result<&T, Unavailable> {
        self.0[&block].as_ref().map_err(|&reason| reason)
    }
}

impl Clones {
    fn fetch(&self, locations: &[PathBuf]) -> Vec<Result<Vec<u8>, source::Skip>> {
        // Either corpus may be the one that came from tables.
        let mut all = self.tokens.iter().map(|tokens| &tokens.parameters().tokenize);
        all.rfind(|parameters| parameters.from == Origin::Table).unwrap_or(&self.parameters.tokenize).fetch(locations)
    }

    /// The whole text of a file, as it was tokenized.
    pub(super) fn text(&self, file: u32) -> Result<String, Unavailable> {
        if self.is_from_token_files() {
            return Err(Unavailable::NoCode);
        }
        let fetched = self.fetch(&[self.location_of(file)]);
        text_of(self, file, fetched[0].as_deref()).map(Cow::into_owned)
    }

    pub fn statements_of(&self, file: u32, reader: &SourceReader) -> Result<StatementList, Unavailable> {
        let language = reader.languages.by_name(&self.files[file as usize].language).ok_or(Unavailable::NoCode)?;
        Ok(StatementList::of(&self.text(file)?, language, &self.parameters.tokenize.scan))
    }

    /// The statements of those of these files that can be read. Each must have a cloned block.
    pub fn statements(&self, files: impl Iterator<Item = u32>) -> HashMap<u32, StatementList> {
        let firsts = files
            .collect::<BTreeSet<u32>>()
            .into_iter()
            .map(|file| self.blocks.partition_point(|block| block.file < file) as u32);
        let Ok(reader) = SourceReader::new(&self.parameters.tokenize) else { return HashMap::default() };
        let read = Excerpts::read_with(self, firsts, |file, text, _| {
            vec![
                reader
                    .languages
                    .by_name(&file.language)
                    .map(|language| StatementList::of(text, language, &self.parameters.tokenize.scan)),
            ]
        });
        read.0.into_iter().filter_map(|(block, list)| Some((self.block(block).file, list.ok()??))).collect()
    }
}

fn text_of<'a>(
    clones: &'a Clones,
    file: u32,
    bytes: Result<&'a [u8], &source::Skip>,
) -> Result<Cow<'a, str>, Unavailable> {
    if let Some(Source::Text(text)) = clones.sources.get(file as usize) {
        return Ok(Cow::Borrowed(text));
    }
    let bytes = bytes.map_err(|skip| match skip.reason {
        source::Reason::TooLarge => Unavailable::Changed,
        _ => Unavailable::Gone,
    })?;
    if xxh3_64(bytes) != clones.files[file as usize].hash {
        return Err(Unavailable::Changed);
    }
    let parameters = &clones.parameters.tokenize;
    let encoding = parameters.encoding.as_deref().and_then(|name| source::encoding_named(name).ok());
    // These bytes have been read before, whatever their lines.
    source::decode(bytes, encoding, &Limits { max_line_length: u64::MAX, ..parameters.limits })
        .map(|decoded| decoded.text)
        .map_err(|_| Unavailable::Changed)
}
