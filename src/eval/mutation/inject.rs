//! Drawing functions from a tokens dataset, and making a [`Host`] file of mutants for each.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::Result;
use fastrand::Rng;

use super::function::Function;
use super::operator::{OPERATORS, Operator};
use super::runs;
use super::site::Site;
use crate::dataset::tables::{Blocks, Files};
use crate::dataset::{Dataset, RankParameters, Table, TokenizeParameters};
use crate::eval::score::Lines;
use crate::language::{Language, Languages, Scanner};
use crate::source;

pub const LINES: RangeInclusive<u32> = 15..=200;
pub const TOKENS: RangeInclusive<u32> = 100..=2000;
/// A small source tree gives each function up to this many turns with each operator.
const MOST_TURNS: usize = 10;
/// Functions are read this many at a time, so that an archive is not opened for each.
const BATCH: usize = 512;

/// A copy of a real file in which mutants stand in place of one function, or copies of it with a mutant in each.
pub struct Host {
    pub original_path: PathBuf,
    pub original_text: String,
    pub original: Lines,
    pub text: String,
    pub mutants: Vec<Mutant>,
}

pub struct Mutant {
    pub operator: Operator,
    pub edit: String,
    /// In the host's text.
    pub lines: Lines,
}

/// The functions within the paper's size limits, by path and line.
pub fn candidates(tokens: &Dataset) -> Result<Vec<(PathBuf, Lines)>> {
    let mut found = Vec::new();
    for (files, blocks) in tokens.parts::<Files>().iter().zip(tokens.parts::<Blocks>()) {
        let (files, blocks): (Files, Blocks) = (files.read()?, blocks.read()?);
        for row in 0..blocks.rows() {
            let lines = Lines { start: blocks.start_line[row], end: blocks.end_line[row] };
            if LINES.contains(&(lines.end - lines.start + 1)) && TOKENS.contains(&blocks.tokens[row]) {
                found.push((files.path_at(blocks.file[row] as usize), lines));
            }
        }
    }
    found.sort_by(|a, b| (&a.0, a.1.start).cmp(&(&b.0, b.1.start)));
    Ok(found)
}

/// Makes mutants until each operator has its number, or the functions run out.
pub struct Injector<'a> {
    parameters: &'a TokenizeParameters,
    limits: &'a RankParameters,
    languages: &'a Languages,
    scanner: Scanner,
    random: Rng,
    /// How many more mutants each operator is to make.
    wanted: [u32; OPERATORS.len()],
    /// By language, the statements of the last function that had any. Inserted lines come from there.
    statements: BTreeMap<String, Vec<String>>,
    /// By extension, a place between two statements of the last function that had one. Runs are pasted there.
    sites: BTreeMap<OsString, Site>,
}

impl<'a> Injector<'a> {
    pub fn new(
        parameters: &'a TokenizeParameters,
        limits: &'a RankParameters,
        languages: &'a Languages,
        mutants: u32,
        seed: u64,
    ) -> Self {
        let (scanner, random) = (Scanner::default(), Rng::with_seed(seed));
        let (statements, sites) = Default::default();
        Self { parameters, limits, languages, scanner, random, wanted: [mutants; _], statements, sites }
    }

    pub fn hosts(mut self, mut functions: Vec<(PathBuf, Lines)>) -> Result<Vec<Host>> {
        self.random.shuffle(&mut functions);
        let limits = &self.parameters.limits;
        let encoding = self.parameters.encoding.as_deref().map(source::encoding_named).transpose()?;
        let mut hosts = Vec::new();
        for batch in (0..MOST_TURNS).flat_map(|_| functions.chunks(BATCH)) {
            if self.is_done() {
                break;
            }
            let paths: Vec<PathBuf> = batch.iter().map(|(path, _)| path.clone()).collect();
            for ((path, lines), bytes) in batch.iter().zip(source::fetch(&paths, limits, &Default::default())) {
                let unreadable = |skip: source::Skip| anyhow::anyhow!("{}: {}", path.display(), skip.detail);
                let bytes = bytes.map_err(unreadable)?;
                let text = source::decode(&bytes, encoding, limits).map_err(unreadable)?.text;
                let host = self.host(path, &text, *lines, &hosts);
                hosts.extend(host);
            }
        }
        Ok(hosts)
    }

    fn is_done(&self) -> bool {
        self.wanted.iter().all(|&wanted| wanted == 0)
    }

    fn host(&mut self, path: &Path, file: &str, lines: Lines, earlier: &[Host]) -> Option<Host> {
        let language = self.languages.for_path(path).filter(|_| !self.is_done())?;
        let scan = self.scanner.scan(language, file, &self.parameters.scan);
        let block = scan.blocks.iter().find(|block| (block.start_line, block.end_line) == (lines.start, lines.end))?;
        let function = Function::new(file, scan, block, language)?;
        let own: Vec<String> = function.statements().into_iter().map(|line| function.text[line].to_owned()).collect();
        self.statements.entry(language.name().to_owned()).or_insert_with(|| own.clone());

        let in_place = Site::in_place_of(&function, path, file, lines);
        let host = match self.parameters.scan.granularity.has_fragments() {
            true => self.paste_a_run(&function, in_place, language, earlier),
            false => self.mutate(&function, (path, file, lines), &in_place, language, earlier),
        };
        if !own.is_empty() {
            self.statements.insert(language.name().to_owned(), own);
        }
        host
    }

    /// Pastes the mutants of one of a function's runs into the function before, and keeps this one for the next.
    fn paste_a_run(
        &mut self,
        function: &Function<'_>,
        own: Site,
        language: &Language,
        earlier: &[Host],
    ) -> Option<Host> {
        let extension = own.path.extension().unwrap_or_default().to_owned();
        let mut runs = runs::all(function);
        runs.retain(|run| run.is_within(self.limits));
        let site = self.sites.remove(&extension);
        let elsewhere = site.as_ref().filter(|site| site.path != own.path || site.lines.shared_with(own.lines) == 0);
        let host = elsewhere.zip(self.random.choice(runs)).and_then(|(site, run)| {
            let (text, tokens) = run.indented(function, site.indentation());
            let [start, end] = run.lines.map(|line| own.lines.start + line);
            let original = (own.path.as_path(), own.file.as_str(), Lines { start, end });
            self.mutate(&Function::of_lines(&text, 0, tokens, language), original, site, language, earlier)
        });
        let next = self.random.choice(runs::starts(function)).map(|offset| own.before_line_at(offset));
        self.sites.extend(next.or(site).map(|site| (extension, site)));
        host
    }

    /// Puts a mutant of `code` at a site, for each operator that wants one. The code is a copy of some lines of a file.
    fn mutate(
        &mut self,
        code: &Function<'_>,
        (path, file, original): (&Path, &str, Lines),
        site: &Site,
        language: &Language,
        earlier: &[Host],
    ) -> Option<Host> {
        let statements = self.statements.get(language.name())?;
        let earlier: Vec<&Host> =
            earlier.iter().filter(|host| host.original == original && host.original_path == path).collect();
        let ([head, before, after, tail], breaks) = (site.pieces(), |text: &str| text.matches('\n').count() as u32);
        let (mut text, mut start, mut mutants) = (head.to_owned(), site.lines.start + breaks(before), Vec::new());
        for ((operator, ..), wanted) in OPERATORS.into_iter().zip(&mut self.wanted).filter(|(_, wanted)| **wanted > 0) {
            let Some(edit) = operator.edit(code, statements, &mut self.random) else { continue };
            let mutant = edit.apply(code.text);
            if !earlier.iter().any(|host| host.text.contains(&mutant)) {
                let lines = Lines { start, end: start + breaks(&mutant) - 1 };
                mutants.push(Mutant { operator, edit: edit.describe(code.text), lines });
                text.extend([before, &mutant, after]);
                start = lines.end + 1 + breaks(after) + breaks(before);
                *wanted -= 1;
            }
        }
        text.push_str(tail);
        let original_path = path.to_owned();
        (!mutants.is_empty()).then(|| Host { original_path, original_text: file.to_owned(), original, text, mutants })
    }
}
