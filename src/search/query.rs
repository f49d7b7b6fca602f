//! A [`Target`] is what the user named, and a [`Query`] is that text scanned as the index's files were.

use std::io::Read;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};

use super::{OpenIndex, snippet};
use crate::corpus::{ScannedText, SourceReader, Span};
use crate::dataset::RankParameters;
use crate::error::{fail, fault};
use crate::language::{Block, Language, Scan, Scanner};
use crate::results::{File, Place, Source};
use crate::source::{self, Limits, path_from_bytes, real_path};

/// A file, or standard input, and perhaps some lines of it.
#[derive(Debug, PartialEq)]
pub struct Target {
    /// `None` for a snippet.
    pub path: Option<PathBuf>,
    /// A snippet's bytes, if they are not to be read from standard input.
    pub text: Option<Vec<u8>>,
    pub lines: Option<RangeInclusive<u32>>,
}

impl Target {
    /// Reads `FILE`, `FILE:LINE`, and the `FILE:START-END` and `FILE:LINE:COLUMN` that reports and compilers print.
    /// The name of a file that exists is never taken apart.
    pub fn parse(argument: &Path) -> Self {
        let split = |bytes: &[u8]| {
            let colon = memchr::memrchr(b':', bytes)?;
            let suffix = str::from_utf8(&bytes[colon + 1..]).ok()?;
            let (start, end) = suffix.split_once('-').unwrap_or((suffix, suffix));
            Some((path_from_bytes(&bytes[..colon]), Some(start.parse().ok()?..=end.parse().ok()?)))
        };
        let (mut path, mut lines) = (argument.to_owned(), None);
        for _ in 0..2 {
            if let Some(parts) = split(path.as_os_str().as_encoded_bytes()).filter(|_| !path.exists()) {
                (path, lines) = parts;
            }
        }
        Self { path: (path != Path::new("-")).then_some(path), text: None, lines }
    }

    fn name(&self) -> String {
        self.path.as_ref().map_or("the snippet".to_owned(), |path| path.display().to_string())
    }

    fn read(&self, limits: &Limits) -> Result<Vec<u8>> {
        let Some(path) = &self.path else {
            let mut bytes = self.text.clone().unwrap_or_default();
            if self.text.is_none() {
                let read = std::io::stdin().take(limits.max_file_size + 1).read_to_end(&mut bytes);
                read.context("cannot read standard input")?;
            }
            return limits.check_size(bytes.len() as u64).map(|()| bytes).context("cannot read the snippet");
        };
        if path.is_dir() {
            fail!(
                NoInput,
                "{} is a folder; name one file, or compare a folder with `cognate run --against`",
                path.display()
            );
        }
        let fetched =
            source::fetch(std::slice::from_ref(path), limits, &Default::default()).pop().context("nothing was read")?;
        fetched.map_err(|skip| match path.ancestors().any(Path::is_file) || path.exists() {
            true => fault!(NoInput, "cannot read {}: {skip}", path.display()),
            false => {
                fault!(NoInput, "{} does not exist; give FILE, FILE:LINE, or - for standard input", path.display())
            }
        })
    }
}

pub struct Query {
    /// As it is to be printed.
    pub(super) path: PathBuf,
    pub(super) real_path: Option<PathBuf>,
    pub(super) language: Language,
    /// The text that was scanned. It has the lines of `text_as_given`, with perhaps more around a snippet.
    pub(super) text: String,
    pub(super) text_as_given: Arc<str>,
    pub(super) scan: Scan,
    pub(super) scanned: ScannedText,
    /// The blocks that were asked about, ascending. All are within the size limits.
    pub(super) rows: Vec<u32>,
    /// The lines that a fragment must hold.
    pub(super) lines: Option<RangeInclusive<u32>>,
    /// What the user should know of how the text was read.
    pub warnings: Vec<String>,
}

impl Query {
    pub(super) fn place(&self, span: Span, is_fragment: bool) -> Place {
        let (project, language) = (self.path.display().to_string().into(), self.language.name().into());
        let file = File { path: self.path.clone(), project, language, ..File::default() };
        Place { file, source: Source::Text(self.text_as_given.clone()), span, is_fragment }
    }

    /// `language` overrides the file's extension.
    pub fn read(target: &Target, language: Option<&str>, index: &OpenIndex) -> Result<Self> {
        let (parameters, name, mut warnings) = (&index.parameters().tokenize, target.name(), Vec::new());
        let bytes = target.read(&parameters.limits)?;
        let reader = SourceReader::new(parameters)?;
        let language = choose_language(target, language, &bytes, &reader, index, &mut warnings)?;
        if !reader.finds_blocks_in(language) {
            fail!(
                WrongDataset,
                "{} has no functions to search for; it needs an index of --granularity file",
                language.name()
            );
        }
        let decoded = reader.decode(language, &bytes).with_context(|| format!("cannot read {name}"))?;
        let (text, scan) = match target.path {
            Some(_) => {
                (decoded.text.to_string(), Scanner::default().scan(language, &decoded.text, &parameters.scan).clone())
            }
            None => snippet::scan(&decoded.text, language, &parameters.scan),
        };
        let problem = decoded.problem.as_ref().or(scan.problem.as_ref());
        warnings.extend(problem.map(|problem| format!("{name} was read only in part: {problem}")));

        let granularity = parameters.scan.granularity;
        let scanned = ScannedText::new(&text, &scan, language, granularity);
        let admitted = scanned.contents(&index.rank, |_| 0);
        // A text needs no function to have fragments.
        let rows = select(target, &scan, admitted.ids(), &index.rank);
        let rows = rows
            .or_else(|error| if granularity.has_fragments() { Ok(Vec::new()) } else { Err(error) })
            .map_err(|error| match warnings.as_slice() {
                [] => error,
                warnings => fault!(NoInput, "{error} ({})", warnings.join("; ")),
            })?;
        Ok(Self {
            path: target.path.clone().unwrap_or_else(|| "<stdin>".into()),
            real_path: target.path.as_deref().map(real_path),
            language: language.clone(),
            lines: target.lines.clone(),
            text_as_given: decoded.text.as_ref().into(),
            text,
            scan,
            scanned,
            rows,
            warnings,
        })
    }
}

fn choose_language<'a>(
    target: &Target,
    given: Option<&str>,
    bytes: &[u8],
    reader: &'a SourceReader,
    index: &OpenIndex,
    warnings: &mut Vec<String>,
) -> Result<&'a Language> {
    let languages = &reader.languages;
    let remedy = || {
        let known: Vec<_> = languages.iter().map(Language::name).collect();
        format!("give --language one of {}", known.join(", "))
    };
    match (given, &target.path) {
        (Some(name), _) => languages.by_name(name).with_context(|| format!("unknown language {name:?}; {}", remedy())),
        (None, Some(path)) => reader
            .language_of(path, bytes)
            .with_context(|| format!("no language has the extension of {}; {}", path.display(), remedy())),
        (None, None) => {
            let indexed = index.languages()?;
            let commonest = indexed.first().and_then(|name| languages.by_name(name));
            let language = commonest.with_context(|| format!("the snippet's language is not known; {}", remedy()))?;
            if indexed.len() > 1 {
                let name = language.name();
                warnings.push(format!("reading the snippet as {name}, the index's main language; see --language"));
            }
            Ok(language)
        }
    }
}

/// The innermost of the `admitted` rows around the target's lines, or without lines all of them.
fn select(target: &Target, scan: &Scan, admitted: &[u32], limits: &RankParameters) -> Result<Vec<u32>> {
    let is_named = |block: &Block| {
        target.lines.as_ref().is_none_or(|lines| {
            [lines.start(), lines.end()].into_iter().all(|line| (block.start_line..=block.end_line).contains(line))
        })
    };
    let mut rows: Vec<u32> = admitted.iter().copied().filter(|&row| is_named(&scan.blocks[row as usize])).collect();
    if target.lines.is_some() {
        rows = rows.pop().into_iter().collect();
    }
    if !rows.is_empty() {
        return Ok(rows);
    }

    let (name, tokens) = (target.name(), |block: &Block| block.end_token - block.first_token);
    let place = |block: &Block| format!("lines {}-{}", block.start_line, block.end_line);
    if let Some(largest) = scan.blocks.iter().filter(|block| is_named(block)).max_by_key(|block| tokens(block)) {
        let most = limits.max_tokens.map_or(String::new(), |most| format!(" --max-tokens {most}"));
        fail!(
            NoInput,
            "the code at {} of {name} is outside the index's size limits: it has {} lines and {} tokens, and the index \
             was made with --min-lines {} --min-tokens {}{most}; index again with wider limits",
            place(largest),
            largest.end_line - largest.start_line + 1,
            tokens(largest),
            limits.min_lines,
            limits.min_tokens,
        );
    }
    let Some((lines, line)) = target.lines.as_ref().map(|lines| (lines, *lines.start())) else {
        fail!(NoInput, "{name} holds no function; check that it is code in the right language, which --language sets");
    };
    let distance = |block: &&Block| block.start_line.saturating_sub(line) + line.saturating_sub(block.end_line);
    let remedy = match scan.blocks.iter().min_by_key(distance) {
        Some(nearest) => format!("the nearest is at {}", place(nearest)),
        None => "it holds none at all".to_owned(),
    };
    let end = if *lines.end() == line { String::new() } else { format!(" through {}", lines.end()) };
    fail!(NoInput, "{name} has no function at line {line}{end}; {remedy}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_target_is_read_as_reports_and_compilers_print_it() {
        let cases = [
            ("a.c", Some("a.c"), None),
            ("a.c:7", Some("a.c"), Some(7..=7)),
            ("a.c:7-19", Some("a.c"), Some(7..=19)),
            ("a.c:7:3", Some("a.c"), Some(7..=7)),
            ("c:/a.c:x", Some("c:/a.c:x"), None),
            ("-", None, None),
            ("-:4", None, Some(4..=4)),
        ];
        for (argument, path, lines) in cases {
            assert_eq!(Target::parse(Path::new(argument)), Target { path: path.map(PathBuf::from), text: None, lines });
        }
    }
}
