//! A [`SourceReader`] knows which files are source code and in which language, and turns their bytes into text.

use std::path::Path;

use anyhow::Result;
use encoding_rs::Encoding;

use crate::dataset::TokenizeParameters;
use crate::error::fail;
use crate::language::{Granularity, Language, Languages};
use crate::source::{self, Decoded, Limits, Skip};

/// What our HTML reports have near their start. One that lies among the sources must not make the next run read them again.
const REPORT_MARK: &str = r#"<meta name="generator" content="Cognate">"#;

#[derive(Clone)]
pub struct SourceReader {
    pub languages: Languages,
    /// `None` to detect it for each file.
    pub encoding: Option<&'static Encoding>,
    limits: Limits,
    granularity: Granularity,
    /// For the files that no language claims, if they are read.
    fallback: Option<Language>,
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
            Granularity::File if parameters.every_file || wanted.iter().any(|name| name == "all") => {
                languages.with_all_shipped()?
            }
            _ if wanted.is_empty() => languages,
            Granularity::File => languages.with_shipped(wanted)?,
            _ => fail!(Settings, "the languages of --also-read have no functions; give --granularity file or fragment"),
        };
        let languages = if parameters.scan.reads_markup { languages.with_templates() } else { languages };
        Ok(Self {
            languages,
            encoding: parameters.encoding.as_deref().map(source::encoding_named).transpose()?,
            limits: parameters.limits,
            granularity: parameters.scan.granularity,
            fallback: parameters.every_file.then(Language::words),
        })
    }

    /// Whether a file on disk is source code. One without an extension is opened to see, and so is a web page.
    pub fn is_source(&self, path: &Path) -> bool {
        let start =
            if self.fallback.is_none() && has_no_extension(path) { source::read_start(path) } else { Vec::new() };
        let is_our_report = || memchr::memmem::find(&source::read_start(path), REPORT_MARK.as_bytes()).is_some();
        self.language_of(path, &start).is_some_and(|language| language.name() != "html" || !is_our_report())
    }

    /// Whether a file might be source code, as far as its name tells.
    pub fn may_be_source(&self, path: &Path) -> bool {
        self.fallback.is_some() || self.languages.for_path(path).is_some() || has_no_extension(path)
    }

    pub fn language_of(&self, path: &Path, bytes: &[u8]) -> Option<&Language> {
        let own = match has_no_extension(path) {
            true => self.languages.for_shebang(bytes).filter(|language| self.finds_blocks_in(language)),
            false => self.languages.for_path(path),
        };
        own.or(self.fallback.as_ref())
    }

    /// For a row whose table may have a `label` for its language.
    pub fn language_of_row(&self, path: &Path, label: &str, bytes: &[u8]) -> Option<&Language> {
        let by_path = self.language_of(path, bytes);
        let by_label = if label.is_empty() { None } else { self.languages.by_label(label) };
        // Data sets call TSX TypeScript, whose scanner reads no tags.
        by_path.filter(|language| language.name() == "tsx").or(by_label).or(by_path)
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
