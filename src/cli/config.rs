//! The configuration file. Its keys are the long flags, so it is merged by adding flags that the user did not give.
//!
//! One file serves every command: each takes the keys that it has flags for, and a key that no command has is an error.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command};
use toml::Value;

use crate::language::{CustomLanguage, Languages};
use crate::source::{self, Corrections, PathGlobs, Role};

const DEFAULT_NAME: &str = "cognate.toml";
/// These mean something different to each command or each process.
const FLAGS_ONLY: [&str; 8] = ["config", "output", "shard", "missing", "listing", "with", "help", "version"];
/// In a file these say how datasets are made. The flags of the same names only narrow what a stored one shows.
const NOT_FOR_READERS: [&str; 4] = ["threshold", "min-score", "min-lines", "min-tokens"];
const READERS: [&str; 2] = ["report", "search"];
/// The one key that stands for arguments that are not flags.
const SOURCES: &str = "sources";

/// The parts of the file that have no flag.
#[derive(Clone, Debug, Default)]
pub struct Config {
    pub extensions: BTreeMap<String, String>,
    pub languages: BTreeMap<String, CustomLanguage>,
    roles: BTreeMap<Role, Vec<String>>,
    /// The file's folder, and the flags that were taken from the file.
    folder: PathBuf,
    flags: Vec<String>,
}

impl Config {
    /// The table `[roles]`.
    pub fn corrections(&self) -> Result<Corrections> {
        let compiled =
            self.roles.iter().map(|(&role, globs)| Ok(PathGlobs::new(globs, &self.folder)?.map(|globs| (role, globs))));
        let globs = compiled.filter_map(Result::transpose).collect::<Result<_>>().context("in [roles]")?;
        Ok(Corrections { globs, written: self.roles.clone(), folder: self.folder.clone() })
    }

    /// Where a flag's globs start: at the file's folder if they are the file's, and otherwise at the current one.
    pub fn start_of(&self, flag: &str) -> &Path {
        if self.flags.iter().any(|taken| taken == flag) { &self.folder } else { Path::new("") }
    }
}

/// The commands, with every switch also taking `=false`, so that a flag can beat the file both ways.
fn switchable(command: Command) -> Command {
    let with_value = |arg: Arg| match arg.get_action() {
        ArgAction::SetTrue => arg.num_args(0..=1).require_equals(true).value_name("BOOL").hide_possible_values(true),
        _ => arg,
    };
    command.mut_args(with_value).mut_subcommands(switchable)
}

/// Parses a command line, and the file that it names or else the nearest here or above.
pub fn parse(command: fn() -> Command, mut arguments: Vec<OsString>) -> Result<(ArgMatches, Config)> {
    let mut root = switchable(command());
    let matches = root.try_get_matches_from_mut(&arguments).map_err(|error| match error.kind() {
        // Help reads better without `[=<BOOL>]` on every switch.
        ErrorKind::DisplayHelp | ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => command()
            .try_get_matches_from(&arguments)
            .err()
            .filter(|plain| plain.kind() == error.kind())
            .unwrap_or(error),
        _ => error,
    })?;
    let Some(path) = matches.get_one::<PathBuf>("config").cloned().or_else(nearest) else {
        return Ok((matches, Config::default()));
    };
    let text = source::read_text(&path)?;
    let mut table: toml::Table = text.parse().map_err(|error: toml::de::Error| {
        let line = error.span().map_or(1, |span| text.as_bytes()[..span.start].split(|&byte| byte == b'\n').count());
        anyhow!("{}, line {line}: {}; the file must be TOML", path.display(), error.message().trim_end())
    })?;
    let in_file = || path.display().to_string();
    let base = path.parent().unwrap_or(Path::new(""));
    let mut config = Config {
        folder: base.to_owned(),
        flags: Vec::new(),
        extensions: take_section(&mut table, "extensions").with_context(in_file)?,
        languages: take_section(&mut table, "languages").with_context(in_file)?,
        roles: take_section(&mut table, "roles").with_context(in_file)?,
    };
    config.corrections().with_context(in_file)?;
    Languages::new(&config.extensions, &config.languages).with_context(in_file)?;

    let (mut own, mut given) = (&root, &matches);
    while let Some((command, matches)) = given.subcommand().and_then(|(name, m)| own.find_subcommand(name).zip(Some(m)))
    {
        (own, given) = (command, matches);
    }
    let (mut flags, mut sources) = (Vec::new(), Vec::new());
    for (key, value) in &table {
        let flag = key.replace('_', "-");
        let own_arg = own.get_arguments().find(|arg| key_of(arg) == Some(&flag));
        let arg = own_arg.or_else(|| all_arguments(&root).into_iter().find(|arg| key_of(arg) == Some(&flag)));
        let arg = arg.ok_or_else(|| unknown_key(key, &root)).with_context(in_file)?;
        let values = values_of(arg, value, base).with_context(|| format!("{}: `{key}`", path.display()))?;
        let applies = !(READERS.contains(&own.get_name()) && NOT_FOR_READERS.contains(&flag.as_str()));
        if applies && own_arg.is_some_and(|arg| !is_overridden(own, arg, given)) {
            if arg.is_positional() {
                sources = values;
            } else {
                flags.extend(
                    values.iter().map(|value| [format!("--{flag}=").as_ref(), value.as_os_str()].join("".as_ref())),
                );
                config.flags.push(flag);
            }
        }
    }
    let end_of_flags = arguments.iter().position(|argument| argument == "--");
    let at = end_of_flags.unwrap_or(arguments.len());
    arguments.splice(at..at, flags);
    if !sources.is_empty() {
        arguments.extend(end_of_flags.is_none().then(|| "--".into()).into_iter().chain(sources));
    }
    let merged = switchable(command())
        .try_get_matches_from(arguments)
        .map_err(|error| complaint(&error))
        .with_context(in_file)?;
    Ok((merged, config))
}

/// The path stays relative, as the paths in the file then do.
fn nearest() -> Option<PathBuf> {
    let absolute = std::env::current_dir().ok()?;
    let levels = absolute.ancestors().position(|ancestor| ancestor.join(DEFAULT_NAME).is_file())?;
    Some(std::iter::repeat_n("..", levels).collect::<PathBuf>().join(DEFAULT_NAME))
}

fn take_section<T: serde::de::DeserializeOwned + Default>(table: &mut toml::Table, name: &str) -> Result<T> {
    let section = table.remove(name).map(Value::try_into).transpose();
    Ok(section.map_err(|error| anyhow!("in [{name}]: {}", error.message().trim_end()))?.unwrap_or_default())
}

fn key_of(arg: &Arg) -> Option<&str> {
    let key = if arg.get_id() == SOURCES { Some(SOURCES) } else { arg.get_long() };
    key.filter(|key| !FLAGS_ONLY.contains(key))
}

fn all_arguments(command: &Command) -> Vec<&Arg> {
    command.get_arguments().chain(command.get_subcommands().flat_map(all_arguments)).collect()
}

/// Whether the command line gives this argument, or one that rules it out.
fn is_overridden(command: &Command, arg: &Arg, given: &ArgMatches) -> bool {
    let is_given = |arg: &Arg| given.value_source(arg.get_id().as_str()) == Some(ValueSource::CommandLine);
    let excludes = |a: &Arg, b: &Arg| command.get_arg_conflicts_with(a).contains(&b);
    is_given(arg)
        || command.get_arguments().any(|other| (excludes(arg, other) || excludes(other, arg)) && is_given(other))
}

fn unknown_key(key: &str, root: &Command) -> anyhow::Error {
    if FLAGS_ONLY.contains(&key) {
        return anyhow!("`{key}` cannot be set in a file; give --{key} on the command line");
    }
    let known: Vec<&str> = all_arguments(root).into_iter().filter_map(key_of).collect();
    match similar::get_close_matches(key, &known, 1, 0.7).first() {
        Some(close) => anyhow!("unknown key `{key}`; did you mean `{close}`?"),
        None => {
            anyhow!("unknown key `{key}`; the keys are the long flags in `cognate run --help`, outside any [table]")
        }
    }
}

/// A value as the words that follow its flag, checked by the flag's own parser. Paths start at `base`.
fn values_of(arg: &Arg, value: &Value, base: &Path) -> Result<Vec<OsString>> {
    let takes_many = matches!(arg.get_action(), ArgAction::Append);
    let items = match value {
        Value::Array(items) if takes_many => items.as_slice(),
        Value::Array(_) => bail!("give one value, not a list"),
        single => std::slice::from_ref(single),
    };
    let is_path = arg.get_value_parser().type_id() == std::any::TypeId::of::<PathBuf>();
    let word = |item: &Value| -> Result<OsString> {
        let word: OsString = match item {
            Value::String(text) if is_path && text != "-" => base.join(text).into(),
            Value::String(text) => text.into(),
            Value::Integer(_) | Value::Float(_) | Value::Boolean(_) => item.to_string().into(),
            _ => bail!("give a string, a number, true or false"),
        };
        let alone =
            Arg::new("value").value_parser(arg.get_value_parser().clone()).value_delimiter(arg.get_value_delimiter());
        let checked =
            Command::new("cognate").arg(alone).try_get_matches_from(["cognate".into(), "--".into(), word.clone()]);
        checked.map(|_| word).map_err(|error| complaint(&error))
    };
    items.iter().map(word).collect()
}

/// The first paragraph of a usage error, on one line.
fn complaint(error: &clap::Error) -> anyhow::Error {
    let text = error.render().to_string().replace(" for '[value]'", "");
    let first = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
    anyhow!("{}", first.split_whitespace().collect::<Vec<_>>().join(" "))
}
