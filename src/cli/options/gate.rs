//! The flags that make a report fail: `--fail-above` and `--baseline`.

use std::path::PathBuf;

use crate::gate::{Change, Gate};

/// When to exit with status 1.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Gate")]
pub struct GateOptions {
    /// Exit with status 1 if more than this percentage of the code is cloned
    #[arg(long, value_name = "PERCENT", value_parser = parse_percent, allow_negative_numbers = true)]
    fail_above: Option<f64>,

    /// Report only the clones that this file does not hold, and exit with status 1 if there are any
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,

    /// Write today's clones to the --baseline file, to accept them
    #[arg(long)]
    update_baseline: bool,

    /// Report every clone and exit with status 0, whatever gate the configuration file sets
    #[arg(long, conflicts_with_all = ["fail_above", "baseline", "update_baseline"])]
    no_gate: bool,
}

fn parse_percent(text: &str) -> Result<f64, String> {
    let percent = text.trim().trim_end_matches('%').trim_end().parse().ok();
    percent
        .filter(|percent| (0.0..=100.0).contains(percent))
        .ok_or_else(|| "give 0 to 100, such as 5 or 2.5".to_owned())
}

impl GateOptions {
    pub fn gate(&self, change: Option<Change>) -> Gate {
        Gate {
            fail_above: self.fail_above,
            baseline: self.baseline.clone(),
            update_baseline: self.update_baseline,
            change,
        }
    }
}
