//! A [`SourceReader`] knows which files are source code and in which language, and turns their bytes into text.

use std::path::Path;

use anyhow::Result;
use encoding_rs::Encoding;

use crate::dataset::TokenizeParameters;
use crate::error::fail;
use crate::language::{Granularity, Language, Languages};
use crate::source::{self, Decoded, Limits, Skip};

#[derive(Clone)]
pub struct SourceReader {
    pub languages: Languages,
    /// `None` to detect it for each file.
    pub encoding: Option<&'static Encoding>,
    limits: Limits,
    granularity: Granularity,
}

/// Whether only a `#!` line could tell a file's language.
pub fn has_no_extension(path: &Path) -> bool {
    path.file_name().is_some_and(|name| !name.as_encoded_bytes().contains(&b'.'))
}

impl SourceReader {
    pub fn new(parameters: &TokenizeParameters) -> Result<Self> {
        let (languages, wanted) =
            (Languages::new(&parameters.extensions, &parameters.languages)?, &parameters.also_read);
        let languages = match parameters.scan.granularity {
            granularity if granularity.has_fragments() => languages.with_all_shipped()?,
            Granularity::File if wanted.iter().any(|name| name == "all") => languages.with_all_shipped()?,
            _ if wanted.is_empty() => languages,
            Granularity::File => languages.with_shipped(wanted)?,
            _ => fail!(Settings, "the languages of --also-read have no functions; give --granularity file or fragment"),
        };
        Ok(Self {
            languages,
            encoding: parameters.encoding.as_deref().map(source::encoding_named).transpose()?,
            limits: parameters.limits,
            granularity: parameters.scan.granularity,
        })
    }

    /// Whether a file on disk is source code. One without an extension is opened to see.
    pub fn is_source(&self, path: &Path) -> bool {
        let start = if has_no_extension(path) { source::read_start(path) } else { Vec::new() };
        self.language_of(path, &start).is_some()
    }

    /// Whether a file might be source code, as far as its name tells.
    pub fn may_be_source(&self, path: &Path) -> bool {
        self.languages.for_path(path).is_some() || has_no_extension(path)
    }

    pub fn language_of(&self, path: &Path, bytes: &[u8]) -> Option<&Language> {
        match has_no_extension(path) {
            true => self.languages.for_shebang(bytes).filter(|language| self.finds_blocks_in(language)),
            false => self.languages.for_path(path),
        }
    }

    /// False where the granularity needs functions, and the language has only a lexer.
    pub fn finds_blocks_in(&self, language: &Language) -> bool {
        language.has_functions() || self.granularity == Granularity::File || self.granularity.has_fragments()
    }

    pub fn decode<'a>(&self, language: &Language, bytes: &'a [u8]) -> Result<Decoded<'a>, Skip> {
        self.decode_as(self.encoding, language, bytes)
    }

    pub fn decode_as<'a>(
        &self,
        encoding: Option<&'static Encoding>,
        language: &Language,
        bytes: &'a [u8],
    ) -> Result<Decoded<'a>, Skip> {
        let max_line_length = if language.holds_data() { u64::MAX } else { self.limits.max_line_length };
        source::decode(bytes, encoding, &Limits { max_line_length, ..self.limits })
    }
}
