//! `cognate report`.

use std::path::PathBuf;

use anyhow::{Result, bail};

use crate::api::Findings;
use crate::cli::context::{Context, Verdict};
use crate::cli::options::{ReportOptions, Resources, nearest_work};
use crate::dataset::Shard;
use crate::results::Filter;
use crate::similarity::Threshold;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// The folder that `verify` wrote [default: the last run's, in the work folder]
    clones: Option<PathBuf>,

    /// The work folder of the run to report on [default: the nearest .cognate, here or above]
    #[arg(long, value_name = "DIR")]
    work: Option<PathBuf>,

    /// List only share I of N of the pairs, counting from 0. The shares in order are the whole list
    #[arg(long, value_name = "I/N", conflicts_with_all = ["sample", "group", "fail_above", "baseline", "update_baseline"])]
    shard: Option<Shard>,

    #[command(flatten)]
    report: ReportOptions,

    #[command(flatten)]
    stricter: Stricter,

    #[command(flatten)]
    resources: Resources,
}

/// The stages' own limits, which a report can raise and cannot lower.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Pairs to report")]
struct Stricter {
    /// The least similarity of a clone, or a list such as 0.8,0.9 [default: the stored one]
    #[arg(long, short, value_name = "T", value_delimiter = ',', allow_negative_numbers = true)]
    threshold: Vec<Threshold>,

    /// For a result of --match scored: the least score of a clone [default: the stored one]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=100))]
    min_score: Option<u8>,

    /// Leave out blocks that span fewer lines [default: the stored limit]
    #[arg(long, value_name = "N")]
    min_lines: Option<u32>,

    /// Leave out blocks with fewer tokens, operators included [default: the stored limit]
    #[arg(long, value_name = "N")]
    min_tokens: Option<u32>,
}

impl Arguments {
    pub fn run(&self, context: &Context) -> Result<Verdict> {
        let Stricter { threshold, min_score, min_lines, min_tokens } = &self.stricter;
        let mut thresholds = threshold.clone();
        thresholds.sort();
        thresholds.dedup();
        self.report.check(&thresholds)?;
        if self.shard.is_some() && !self.report.format().lists_pairs() {
            bail!("--shard divides a list of pairs; give --format csv, jsonl, parquet, sourcerercc or bigcloneeval");
        }
        self.resources.start_threads();

        let path = self.clones.clone().unwrap_or_else(|| self.work.clone().unwrap_or_else(nearest_work).join("clones"));
        let filter = Filter {
            min_score: *min_score,
            min_lines: min_lines.unwrap_or(0),
            min_tokens: min_tokens.unwrap_or(0),
            shard: self.shard,
            ..self.report.filter(&context.config)?
        };
        let clones = Findings::open_within(&path, self.resources.memory(), &filter)?.clones;
        let stored = clones.least_size(filter.only_mergeable);
        let min_lines = min_lines.filter(|_| !clones.is_from_token_files());
        for (unit, wanted, stored) in [("lines", min_lines, stored.lines), ("tokens", *min_tokens, stored.tokens)] {
            if let Some(wanted) = wanted.filter(|&wanted| wanted < stored) {
                let path = path.display();
                bail!(
                    "{path} holds no block under {stored} {unit}; for --min-{unit} {wanted}, use `cognate run` again"
                );
            }
        }
        match (*min_score, clones.rule.options.min_score) {
            (Some(_), None) => {
                bail!("{} holds no scores; for --min-score, run again with --match scored", path.display())
            }
            (Some(wanted), Some(stored)) if wanted < stored => {
                bail!(
                    "{} holds no pair under {stored}; for --min-score {wanted}, use `cognate run` again",
                    path.display()
                )
            }
            _ => {}
        }
        self.report.report_on(&clones, &thresholds, None)
    }
}
