//! The flags of a report, which `run` and `report` share.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, bail};
use clap::builder::PossibleValuesParser;

use super::ScreenOptions;
use super::gate::GateOptions;
use crate::cli::config::Config;
use crate::cli::context::Verdict;
use crate::cli::destination;
use crate::cli::progress::{say, warn};
use crate::dataset::{Dataset, check_for_fragments};
use crate::formats::{Format, Presentation, set_aside, wording};
use crate::gate::{Change, Gate, Judgement};
use crate::results::{Clones, Filter, Grouping, Scope, Summary, View};
use crate::similarity::Threshold;
use crate::source::{PathGlobs, Role, path_from_bytes};

const PLACEHOLDER: &[u8] = b"{threshold}";

/// What to report, and where.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Report")]
pub struct ReportOptions {
    /// The form of the report [default: by the extension of -o, or else text]
    #[arg(long, short, value_enum)]
    format: Option<Format>,

    /// Write the report here instead of to standard output. Several thresholds get a file each: {threshold} in the name
    /// says where the number goes
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    /// How pairs become groups
    #[arg(long, value_enum, default_value_t)]
    grouping: Grouping,

    /// Show this many groups, or `all` [default: a screenful of text, or what suits the format]
    #[arg(long, value_name = "N", value_parser = parse_top)]
    top: Option<usize>,

    /// Show only the group of this rank, whole and with code
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..), conflicts_with = "top")]
    group: Option<u32>,

    /// Draw this many pairs at random, and show them with their code
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..), conflicts_with = "top")]
    sample: Option<u64>,

    /// List each file that --role sets aside, and why, instead of the clones
    #[arg(long, conflicts_with_all = ["top", "group", "sample", "fail_above", "baseline", "update_baseline"])]
    set_aside: bool,

    /// The seed of the random choices; the same seed gives the same result
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,

    #[command(flatten)]
    screen: ScreenOptions,

    #[command(flatten)]
    filter: FilterOptions,

    #[command(flatten)]
    gate: GateOptions,

    #[arg(skip = Instant::now())]
    started: Instant,
}

/// Which pairs to report. None of these needs a new search.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Pairs to report")]
struct FilterOptions {
    /// Only code that has one of these roles
    #[arg(long, value_name = "ROLES", value_delimiter = ',', default_value = "all")]
    #[arg(value_parser = PossibleValuesParser::new(Role::ALL.map(Role::name).into_iter().chain(["all"])))]
    role: Vec<String>,

    /// Only code that could be merged: no data, declarations or imports, and fragments cut to whole statements
    #[arg(long)]
    mergeable: bool,

    /// Only these types: 1 exact, 2 renamed, 3 edited; as in 1,2
    #[arg(long = "type", value_name = "TYPES", value_delimiter = ',')]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=3))]
    types: Vec<u8>,

    /// Only pairs within one project, or across two
    #[arg(long, value_enum, default_value_t)]
    scope: Scope,

    /// Only pairs with a side in a file that matches; may be repeated
    #[arg(long, value_name = "GLOB")]
    path: Vec<String>,

    /// No pair with a side in a file that matches; may be repeated
    #[arg(long, value_name = "GLOB")]
    skip_path: Vec<String>,

    /// At block granularity, also report pairs that only repeat a pair of their enclosing blocks
    #[arg(long)]
    nested: bool,
}

fn parse_top(text: &str) -> Result<usize, String> {
    if text == "all" { Ok(usize::MAX) } else { text.parse().map_err(|_| "give a number, or `all`".to_owned()) }
}

impl ReportOptions {
    pub fn format(&self) -> Format {
        self.format.unwrap_or_else(|| Format::for_file(self.output.as_deref()))
    }

    /// The same, with a file to write that stays where it is if the current folder changes.
    pub fn anchored(&self) -> Result<Self> {
        Ok(Self {
            output: self.output_file().map(std::path::absolute).transpose()?.or(self.output.clone()),
            ..self.clone()
        })
    }

    /// Fails on flags that cannot work together, so that no stage runs in vain.
    pub fn check(&self, thresholds: &[Threshold]) -> Result<()> {
        self.filter(&Config::default())?;
        self.gate.gate(None).check(thresholds.len() > 1)?;
        let format = self.format().name;
        if thresholds.len() > 1 && self.output_file().is_none() && !self.format().holds_a_sweep() {
            bail!("--format {format} holds one threshold; give -o FILE to get a file for each");
        }
        if self.set_aside && !["text", "csv", "json", "jsonl"].contains(&format) {
            bail!("--set-aside lists files, and not as {format}; give --format text, csv, json or jsonl");
        }
        if thresholds.len() > 1 && self.group.is_some() {
            bail!("--group needs one threshold, since each has groups of its own");
        }
        if self.format().is_parquet() && destination::is_terminal(self.output.as_deref()) {
            bail!("Parquet is not text; give -o FILE, or redirect standard output");
        }
        if let Some(folder) = self.output.as_ref().filter(|path| path.is_dir()) {
            bail!("cannot write {}: it is a folder; give -o a file's name", folder.display());
        }
        Ok(())
    }

    /// The filter that the flags describe.
    pub fn filter(&self, config: &Config) -> Result<Filter> {
        let FilterOptions { role, mergeable, types, scope, path, skip_path, nested } = &self.filter;
        let is_given = |name: &str| role.iter().any(|given| given == name);
        Ok(Filter {
            roles: Role::ALL.into_iter().filter(|known| is_given(known.name()) && !is_given("all")).collect(),
            corrections: config.corrections()?,
            only_mergeable: *mergeable,
            grouping: self.grouping,
            types: types.clone(),
            scope: *scope,
            nested: *nested,
            paths: PathGlobs::new(path, config.start_of("path")).context("invalid --path")?,
            skipped_paths: PathGlobs::new(skip_path, config.start_of("skip-path")).context("invalid --skip-path")?,
            ..Filter::default()
        })
    }

    /// Reports on the clones at each of the ascending `thresholds`, or else at the dataset's own.
    pub fn report_on(&self, clones: &Clones, thresholds: &[Threshold], change: Option<Change>) -> Result<Verdict> {
        if self.set_aside {
            let list = |out: &mut (dyn std::io::Write + Send)| set_aside::write_list(clones, self.format().name, out);
            destination::write_data_to(self.output.as_deref(), list)?;
            return Ok(Verdict::Done);
        }
        let filter = &clones.filter;
        let (stored, gate) = (clones.rule.threshold, self.gate.gate(change));
        gate.check(thresholds.len() > 1)?;
        let thresholds = if thresholds.is_empty() { &[stored] } else { thresholds };
        if let Some(lowest) = thresholds.first().filter(|&&lowest| lowest < stored) {
            let path = clones.dataset.as_ref().map_or(Path::new(""), Dataset::path).display();
            bail!(
                "{path} holds the pairs at {stored} and above; for {lowest}, run `cognate index` or `cognate run` again"
            );
        }
        if !matches!(thresholds, &[only] if clones.parameters.leaves_out_advice_at(only)) {
            check_for_fragments(clones.granularity(), clones.rule.options.measure, &[thresholds, &[stored]].concat())?;
        }
        let view = |&threshold| View::new(clones, &Filter { threshold: Some(threshold), ..filter.clone() });
        let views: Vec<View<'_>> = thresholds.iter().map(view).collect();
        if !views[0].has_subject_files() {
            warn("--path and --skip-path leave no file; a glob is like 'src/net' or '*.java'");
        }
        let mut failures = Vec::new();
        let views = views.into_iter().map(|view| self.narrow(judge(&gate, view, &mut failures)?));
        match self.write(&views.collect::<Result<Vec<_>>>()?) {
            // A reader that has had enough does not open the gate.
            Err(error) if !destination::is_closed_pipe(&error) => return Err(error),
            _ => failures.iter().for_each(|failure| say(&format!("gate failed: {failure}"))),
        }
        Ok(if failures.is_empty() { Verdict::Done } else { Verdict::GateFailed })
    }

    /// Applies `--group` and `--sample`.
    fn narrow<'a>(&self, mut view: View<'a>) -> Result<View<'a>> {
        // Text finds the group itself, to show it under its own rank.
        if let Some(rank) = self.group.filter(|_| self.format().name != "text" || self.sample.is_some()) {
            let summary = Summary::of(&view)?;
            let group = wording::group_ranked(&summary, rank as usize)?;
            view = view.among(&[&group.blocks[..], &group.variants].concat());
        }
        match self.sample {
            Some(size) => view.sample(size, self.seed),
            None => Ok(view),
        }
    }

    fn write(&self, views: &[View<'_>]) -> Result<()> {
        let Some(file) = self.output_file() else { return self.write_to(self.output.as_deref(), views) };
        views
            .chunks(1)
            .try_for_each(|view| self.write_to(Some(&name_for(file, view[0].threshold(), views.len() > 1)), view))
    }

    fn write_to(&self, path: Option<&Path>, views: &[View<'_>]) -> Result<()> {
        let presentation = Presentation {
            top: self.top,
            group: self.group.map(|rank| rank as usize),
            screen: self.screen.screen(path),
            started: Some(self.started),
        };
        destination::write_report(path, self.format(), views, &presentation)
    }

    /// The value of `-o`, unless it is standard output, a device or a pipe.
    fn output_file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| !destination::is_stream(path))
    }
}

/// The view that the gate leaves to report. Its reasons to fail are added to `all_failures`.
fn judge<'a>(gate: &Gate, view: View<'a>, all_failures: &mut Vec<String>) -> Result<View<'a>> {
    let Judgement { view, failures, warnings, update } = gate.judge(view)?;
    warnings.iter().for_each(|warning| warn(warning));
    all_failures.extend(failures);
    if let Some((path, baseline)) = gate.baseline.as_ref().zip(update) {
        destination::write_to(Some(path), |out| baseline.write(out))?;
        let entries = wording::count(baseline.entries(), &format!("cloned {}", wording::noun(view.clones)));
        say(&format!("{} now holds {entries}", path.display()));
    }
    Ok(view)
}

/// The file for one threshold: `{threshold}` is replaced, or else a sweep adds it before the extension.
fn name_for(file: &Path, threshold: Threshold, is_sweep: bool) -> PathBuf {
    let bytes = file.as_os_str().as_encoded_bytes();
    if let Some(at) = memchr::memmem::find(bytes, PLACEHOLDER) {
        let name = [&bytes[..at], threshold.to_string().as_bytes(), &bytes[at + PLACEHOLDER.len()..]].concat();
        return name_for(&path_from_bytes(&name), threshold, false);
    }
    if !is_sweep {
        return file.to_owned();
    }
    let mut name = OsString::from(file.file_stem().unwrap_or_default());
    name.push(format!("-{threshold}"));
    name.extend(file.extension().into_iter().flat_map(|extension| [".".as_ref(), extension]));
    file.with_file_name(name)
}
