//! The command line: arguments, configuration, progress and exit status.
//!
//! Each subcommand has a file in `commands`, and each stage's flags one in `options`, where they are turned into
//! validated settings. `config` merges the configuration file into the arguments before anything reads them.

mod commands;
mod config;
mod context;
mod destination;
mod examples;
mod options;
mod progress;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail};
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use self::commands::{clean, dedup, diff, eval, inspect, languages, list, manual, report, run, stages, task};
use self::config::Config;
use self::context::{Context, Verdict};
use crate::escape;

/// Finds exact and near-miss code clones.
///
/// Start with `cognate check` in a repository. It runs the five stages, keeps their results in .cognate, and redoes only what a
/// change affects.
#[derive(Debug, Parser)]
#[command(name = "cognate", version, max_term_width = 120, args_override_self = true)]
#[command(after_help = "Exit status: 0 done, 1 a requested gate failed, 2 an error.")]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Read options from this TOML file [default: the nearest cognate.toml, here or above]
    #[arg(long, global = true, value_name = "FILE", display_order = 900)]
    config: Option<PathBuf>,

    /// Show no progress
    #[arg(long, short, global = true, display_order = 901)]
    quiet: bool,

    /// Say what each stage did and how long it took, also when not on a terminal
    #[arg(long, short, global = true, display_order = 902)]
    verbose: bool,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Find the copied code in a repository, or gate a change: `run` with everyday defaults
    #[command(mut_args = run::for_everyday_use)]
    Check(Box<run::Arguments>),
    /// Find the clones in source code: all five stages, then a report
    Run(Box<run::Arguments>),
    /// Remove the duplicates from a code corpus, or the rows that copy a benchmark
    #[command(mut_args = dedup::for_corpora)]
    Dedup(Box<dedup::Arguments>),
    /// Show a stored result
    Report(Box<report::Arguments>),
    /// Show two blocks side by side, and say why they are clones or are not
    Diff(diff::Arguments),
    /// List the clones of one function, one file or a snippet, from an index
    Search(Box<commands::search::Arguments>),
    /// Show clones in an editor, as a language server on standard input and output
    Lsp(Box<commands::lsp::Arguments>),
    /// List the languages and their extensions
    Languages,
    /// Delete stale datasets from a work folder
    Clean(clean::Arguments),
    /// Stage 1: split source files into blocks of tokens
    Tokenize(Box<stages::Tokenize>),
    /// Stage 2: order tokens rarest first, and make each block's bag
    Rank(stages::Rank),
    /// Stage 3: index the prefix of each bag, for a threshold
    Index(stages::Index),
    /// Stage 4: find the pairs that pass the cheap filters
    Query(stages::Query),
    /// Stage 5: compare the candidates and keep the clones
    Verify(stages::Verify),
    /// Walk the sources once, for many shards of `tokenize`
    List(Box<list::Arguments>),
    /// Describe a dataset, list its blocks or skipped files, or check it for damage
    Inspect(inspect::Arguments),
    /// Measure recall, against reference pairs or by mutation
    #[command(subcommand)]
    Eval(eval::Command),
    /// Run one shard of a step that `run --slurm` submitted
    #[command(hide = true)]
    Task(task::Arguments),
    /// Print the script that completes commands and flags in a shell
    Completions(manual::Completions),
    /// Print a man page, or write them all
    Man(manual::Manual),
}

/// Runs the `cognate` command with the process's arguments.
pub fn main() -> ExitCode {
    match execute() {
        Ok(Verdict::Done) => ExitCode::SUCCESS,
        Ok(Verdict::GateFailed) => ExitCode::from(1),
        Err(error) if destination::is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => match error.downcast::<clap::Error>() {
            Ok(usage) => {
                _ = usage.print();
                ExitCode::from(if usage.use_stderr() { 2 } else { 0 })
            }
            Err(error) => {
                _ = writeln!(std::io::stderr(), "error: {}", escape::terminal(&format!("{error:#}")));
                ExitCode::from(2)
            }
        },
    }
}

fn command() -> clap::Command {
    examples::add(Cli::command(), "")
}

fn parse() -> Result<(Cli, Config)> {
    let (matches, config) = config::parse(command, std::env::args_os().collect())?;
    Ok((Cli::from_arg_matches(&matches)?, config))
}

fn execute() -> Result<Verdict> {
    crate::pipeline::interrupt::handle_signals()?;
    let (cli, config) = parse()?;
    let context = Context { config, verbosity: progress::Verbosity::new(cli.quiet, cli.verbose) };
    match cli.command {
        Command::Check(arguments) => return arguments.run(run::Use::Check, &context),
        Command::Run(arguments) => return arguments.run(run::Use::Run, &context),
        Command::Report(arguments) => return arguments.run(&context),
        Command::Dedup(arguments) => arguments.run(&context)?,
        Command::List(arguments) => arguments.run(&context)?,
        Command::Tokenize(arguments) => arguments.run(&context)?,
        Command::Rank(arguments) => arguments.run(&context)?,
        Command::Index(arguments) => arguments.run(&context)?,
        Command::Query(arguments) => arguments.run(&context)?,
        Command::Verify(arguments) => arguments.run(&context)?,
        Command::Task(arguments) => arguments.run(&context)?,
        Command::Diff(arguments) => arguments.run()?,
        Command::Completions(arguments) => arguments.run(command())?,
        Command::Man(arguments) => arguments.run(command())?,
        Command::Inspect(arguments) => arguments.run()?,
        Command::Search(arguments) => arguments.run()?,
        // The editor names the workspace only later, so the arguments are parsed again there, with its configuration.
        Command::Lsp(_) => crate::lsp::serve(&|| match parse()? {
            (Cli { command: Command::Lsp(arguments), .. }, config) => arguments.settings(&config),
            _ => bail!("the arguments are not those of `cognate lsp`"),
        })?,
        Command::Eval(command) => command.run(&context)?,
        Command::Clean(arguments) => arguments.run()?,
        Command::Languages => languages::run(&context)?,
    }
    Ok(Verdict::Done)
}
