//! `tokenize`: sources in; files, blocks and token sequences out.
//!
//! The listed files are cut into *units* at places that depend on their names and sizes alone, so an edit changes one
//! unit and leaves the others as they were. A unit whose files have not changed on disk keeps its earlier parts.

mod batches;
mod listing_file;
mod part;
mod problems;
mod request;
mod rows;
mod units;

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use anyhow::Result;
use rayon::prelude::*;

use self::batches::Context;
pub use self::listing_file::{is_listing, is_same_listing};
pub use self::problems::{Problem, marked_ranges, problems_in, tell_of};
pub use self::request::Request;
use self::units::Unit;
use super::{Execution, Observer, Outcome};
use crate::corpus::SourceReader;
use crate::dataset::tables::{Blocks, Dictionary, Files, Sequences, Words};
use crate::dataset::{
    Counts, Dataset, Kind, Origin, Output, Parameters, Part, PartReader, Recipe, SourceState, Table, digest,
};
use crate::error::{fail, fault};
use crate::source::table::has_table_name;
use crate::source::{self, Listing};

/// A request with its sources listed.
pub struct ListedSources<'a> {
    request: Cow<'a, Request>,
    /// Where the listing came from, if not from a walk just now.
    /// With it, the digest of the real folders as they were then.
    listing_file: Option<(&'a Path, String)>,
    reader: SourceReader,
    listing: Listing,
    units: Vec<Unit>,
}

impl<'a> ListedSources<'a> {
    /// Walks the sources. It reads none of them.
    pub fn new(request: &'a Request, threads: usize) -> Result<Self> {
        let parameters = &request.parameters;
        if parameters.from == Origin::Sourcerercc && parameters.scan.granularity.has_fragments() {
            fail!(Settings, "token files lack the token order that fragments need; leave out --granularity");
        }
        let reader = SourceReader::new(parameters)?;
        let named: HashSet<&PathBuf> = request.sources.iter().filter(|_| parameters.from == Origin::Table).collect();
        let is_source = |path: &Path| match parameters.from {
            Origin::Source => reader.is_source(path),
            Origin::Sourcerercc => true,
            Origin::Table => has_table_name(path) || named.contains(&path.to_owned()),
        };
        let listing = source::list(&request.sources, &request.selection_for_walk(), &is_source, threads)?;
        if listing.inputs.is_empty() {
            let reason = listing.skipped.first().map(|(path, skip)| format!("{}: {}", path.display(), skip.detail));
            return Err(no_sources(request, reason.or_else(|| listing.passed_over.notices(0, false).pop())));
        }
        let units = units::cut(&listing, request, &units::real_folders(request, &listing))?;
        Ok(Self { request: Cow::Borrowed(request), listing_file: None, reader, listing, units })
    }

    /// Takes the request and the listing from a file, and looks at no source.
    pub fn from_listing_file(path: &'a Path) -> Result<Self> {
        let (request, listing, real_folders) = listing_file::read(path)?;
        let reader = SourceReader::new(&request.parameters)?;
        let units = units::cut(&listing, &request, &real_folders)?;
        Ok(Self { request: Cow::Owned(request), listing_file: Some((path, real_folders)), reader, listing, units })
    }

    pub fn to_listing_file(&self) -> Result<Vec<u8>> {
        listing_file::encode(&self.request, &self.listing)
    }

    /// Whether `--strict` may yet fail a shard of this dataset, or of one that is not whole.
    pub fn may_refuse(&self, tokens: Option<&Dataset>) -> bool {
        let is_clean = |counts: Counts| counts.get("files_skipped") + counts.get("files_partial") == 0;
        self.request.strict && !self.request.defers_problems && !tokens.map(Dataset::counts).is_some_and(is_clean)
    }

    pub fn recipe(&self) -> Recipe {
        let parameters = Parameters { tokenize: self.request.parameters.clone(), rank: None, index: None, keep: None };
        let stamps: Vec<_> = self.units.iter().map(|unit| &unit.stamp).collect();
        let sources = SourceState {
            digest: digest(&(stamps, self.listing.passed_over.reported())),
            is_relative: self.request.sources.iter().any(|source| source.is_relative()),
            is_worth_retrying: problems::is_worth_retrying,
        };
        Recipe::for_sources(parameters, sources)
    }

    pub fn warn_of_empty_projects(&self, observer: &dyn Observer) {
        problems::warn_of_empty_projects(&self.listing.empty_projects, observer);
    }

    /// See [`review`].
    pub fn review(&self, tokens: &Dataset, execution: &Execution) -> Result<()> {
        self.warn_of_empty_projects(&*execution.observer);
        review(&self.request, tokens, execution)
    }

    pub fn run(&self, folder: &Path, execution: &Execution) -> Result<()> {
        let output = Output::create(folder, self.recipe(), execution.shard)?;
        let (parts, outcome) = match output.keep_if_current(|damage| execution.observer.warn(&damage))? {
            Some(parts) => (parts.to_vec(), Outcome::Current),
            None => (self.write(&output, execution)?, Outcome::Written),
        };
        execution.observer.finish(Kind::Tokens, outcome);
        if execution.shard.is_first() {
            self.warn_of_empty_projects(&*execution.observer);
        }
        let files: Vec<_> = files_of(&parts).map(|part| output.reader(part)).collect();
        problems::review(&files, &self.request, folder, &*execution.observer)
    }

    fn write(&self, output: &Output, execution: &Execution) -> Result<Vec<Part>> {
        let own = units::assign(&self.units, execution.shard);
        let (mut parts, stale) = reuse(own, output);
        let reused = files_of(&parts).count() as u64;
        let to_read: Vec<_> = stale.iter().flat_map(|unit| &self.listing.inputs[unit.inputs.clone()]).collect();
        wait_until_edits_would_show(to_read.iter().copied());
        execution.observer.begin(Kind::Tokens, stale.iter().map(|unit| unit.weight).sum());

        let (request, listing, reader) = (&*self.request, &self.listing, &self.reader);
        let context = Context { request, listing, reader, output, execution };
        parts.extend(context.tokenize(&stale)?);
        if let Some((file, real_folders)) = &self.listing_file {
            listing_file::check_unchanged(&to_read, file)?;
            if !to_read.is_empty() && *real_folders != units::real_folders(request, listing) {
                fail!(
                    Stale,
                    "a source folder leads elsewhere since {} was written; list the sources again",
                    file.display()
                );
            }
        }

        let mut counts = Counts::from([("parts", files_of(&parts).count() as u64), ("parts_reused", reused)]);
        // A stretch of a table may have counts and no file.
        parts.iter().filter(|part| part.table == Files::NAME).for_each(|part| counts.add_all(&part.counts));
        if execution.shard.is_first() {
            listing.passed_over.to_counts().for_each(|(name, files)| counts.add(&name, files));
        }
        if execution.shard.count == 1 && !request.parameters.has_read_any(&counts) {
            let files: Vec<_> = files_of(&parts).map(|part| output.reader(part)).collect();
            return Err(no_sources(request, problems_in(&files)?.first().map(Problem::to_string)));
        }
        output.ensure::<Files>(&mut parts)?;
        output.ensure::<Blocks>(&mut parts)?;
        output.ensure::<Sequences>(&mut parts)?;
        output.ensure::<Dictionary>(&mut parts)?;
        output.ensure::<Words>(&mut parts)?;
        output.commit(parts.clone(), counts)?;
        Ok(parts)
    }
}

/// Warns of the skipped and partly read files of a whole dataset, or under `strict` fails on them.
pub fn review(request: &Request, tokens: &Dataset, execution: &Execution) -> Result<()> {
    problems::review(&tokens.parts::<Files>(), request, tokens.path(), &*execution.observer)
}

fn files_of(parts: &[Part]) -> impl Iterator<Item = &Part> {
    parts.iter().filter(|part| part.table == Files::NAME && part.rows > 0)
}

fn no_sources(request: &Request, reason: Option<String>) -> anyhow::Error {
    let mut places: Vec<_> = request.sources.iter().take(3).map(|source| source.display().to_string()).collect();
    if request.sources.len() > 3 {
        places.push(format!("{} more", request.sources.len() - 3));
    }
    let (wanted, remedy) = match request.parameters.from {
        Origin::Source => (
            "source files",
            "`cognate languages` lists the extensions that are read; check --include and --exclude, and try --no-ignore",
        ),
        Origin::Table => (
            "rows of source code",
            "name Parquet or JSON Lines files, whose paths or --language-column give a language in `cognate languages`",
        ),
        Origin::Sourcerercc => ("blocks", "give a token file that has at least one line"),
    };
    fault!(NoInput, "no {wanted} found in {}; {}", places.join(", "), reason.as_deref().unwrap_or(remedy))
}

/// The undamaged earlier parts of units that have not changed, under their new labels, and the other units.
fn reuse(units: Vec<Unit>, output: &Output) -> (Vec<Part>, Vec<Unit>) {
    let wanted: HashSet<&str> = units.iter().map(|unit| unit.stamp.as_str()).collect();
    let mut earlier: HashMap<&str, Vec<&Part>> = HashMap::new();
    for parts in output.earlier_parts() {
        // A unit's parts are whole only when they come from one manifest.
        let mut by_stamp: HashMap<&str, Vec<&Part>> = HashMap::new();
        for (stamp, part) in parts.iter().filter_map(|part| part.stamp.as_deref().zip(Some(part))) {
            by_stamp.entry(stamp).or_default().push(part);
        }
        earlier.extend(by_stamp.into_iter().filter(|(stamp, _)| wanted.contains(stamp)));
    }
    let (kept, stale): (Vec<Vec<Part>>, _) = units.into_par_iter().partition_map(|unit| {
        let is_sound = |part: PartReader<'_>| part.check(false).is_ok() && !problems::is_worth_retrying(&part);
        let are_sound = |parts: &&Vec<&Part>| parts.iter().all(|part| is_sound(output.reader(part)));
        let relabel = |&part: &&Part| Part { label: unit.label(units::batch_of(part.label)), ..part.clone() };
        match earlier.get(unit.stamp.as_str()).filter(are_sound) {
            Some(parts) => rayon::iter::Either::Left(parts.iter().map(relabel).collect()),
            None => rayon::iter::Either::Right(unit),
        }
    });
    (kept.concat(), stale)
}

/// A file that is edited again within one tick of the file system's clock keeps its stamp. Reading it only after that
/// tick has passed means that any edit which the read misses changes the stamp.
fn wait_until_edits_would_show<'a>(inputs: impl Iterator<Item = &'a source::Input>) {
    let Ok(now) = SystemTime::UNIX_EPOCH.elapsed() else { return };
    let remaining = |stamp_ns: i64| {
        let tick = if stamp_ns % 10_000_000 == 0 { Duration::from_secs(2) } else { Duration::from_millis(20) };
        let stamp = Duration::from_nanos(stamp_ns.max(0) as u64);
        // A stamp far ahead of the clock is no recent edit.
        Some((stamp + tick).saturating_sub(now)).filter(|&wait| wait <= tick)
    };
    let waits = inputs.filter_map(|input| remaining(input.stamp.changed_ns));
    std::thread::sleep(waits.max().unwrap_or_default());
}
