//! `cognate lsp`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use gen_lsp_types::DiagnosticSeverity;

use crate::cli::config::Config;
use crate::cli::options::{IndexOptions, RankOptions, Resources, SourceOptions};
use crate::dataset::Origin;
use crate::lsp::Settings;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// Folders, files or globs, from the workspace's root [default: .]
    #[arg(value_name = "SOURCE")]
    sources: Vec<PathBuf>,

    /// Keep the stages' datasets here
    #[arg(long, value_name = "DIR", default_value = ".cognate")]
    work: PathBuf,

    /// How the editor ranks a clone among its diagnostics
    #[arg(long, value_enum, default_value_t)]
    severity: Severity,

    /// At block granularity, also show pairs that only repeat a pair of their enclosing blocks
    #[arg(long)]
    nested: bool,

    /// Some editors pass this; there is no other transport
    #[arg(long, hide = true)]
    stdio: bool,

    #[command(flatten)]
    index: IndexOptions,

    #[command(flatten)]
    rank: RankOptions,

    #[command(flatten)]
    source: SourceOptions,

    #[command(flatten)]
    resources: Resources,
}

#[derive(Clone, Copy, Debug, Default, clap::ValueEnum)]
enum Severity {
    Error,
    Warning,
    #[default]
    Information,
    Hint,
}

impl Arguments {
    pub fn settings(&self, config: &Config) -> Result<Settings> {
        let rank = self.rank.parameters()?;
        let index = self.index.request().for_mode(rank.mode);
        let rule = index.rule(&rank)?;
        let sources = if self.sources.is_empty() { &[PathBuf::from(".")] } else { self.sources.as_slice() };
        let mut request = self.source.request_without_list(sources, config)?;
        if request.parameters.from != Origin::Source {
            bail!("an editor shows source code, not token files; leave out --from");
        }
        // An editor holds half-typed code, and new files that Git does not track yet.
        (request.strict, request.selection.tracked) = (false, false);
        Ok(Settings {
            request,
            rank,
            index,
            rule,
            work: self.work.clone(),
            nested: self.nested,
            severity: match self.severity {
                Severity::Error => DiagnosticSeverity::Error,
                Severity::Warning => DiagnosticSeverity::Warning,
                Severity::Information => DiagnosticSeverity::Information,
                Severity::Hint => DiagnosticSeverity::Hint,
            },
            threads: self.resources.start_threads(),
            memory: self.resources.memory(),
        })
    }
}
