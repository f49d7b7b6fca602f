//! The flags of `run --slurm`.

use anyhow::{Result, ensure};

use super::Resources;
use super::size::parse_size;
use crate::pipeline::slurm::Settings;

/// `run` sets these itself, or could not follow a job that had them.
const RESERVED: [&str; 7] = ["--array", "--dependency", "--output", "--error", "--wrap", "--wait", "--test-only"];

/// How to use a Slurm cluster.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Slurm")]
pub struct SlurmOptions {
    /// Run each stage as a Slurm job array of --shards tasks, and wait for them. --threads and --memory apply to each
    /// task
    #[arg(long)]
    slurm: bool,

    /// The partition to submit to
    #[arg(long, value_name = "NAME")]
    slurm_partition: Option<String>,

    /// The time limit of each task, as sbatch takes it: 30 (minutes), 2:00:00 or 1-12
    #[arg(long, value_name = "TIME")]
    slurm_time: Option<String>,

    /// The memory to reserve for each task [default: a little over --memory, or else the cluster's default]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    slurm_memory: Option<u64>,

    /// Any other long option of sbatch, as in --slurm-option=--account=lab; may be repeated
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true, value_parser = parse_option)]
    slurm_option: Vec<String>,
}

impl SlurmOptions {
    /// The settings, if the run is to use Slurm.
    pub fn settings(&self, shards: u32, resources: &Resources) -> Result<Option<Settings>> {
        let Self { slurm, slurm_partition: partition, slurm_time: time, slurm_memory, slurm_option: options } =
            self.clone();
        let Resources { threads, memory } = *resources;
        ensure!(
            !slurm || slurm_memory.zip(memory).is_none_or(|(reserved, budget)| reserved >= budget),
            "--slurm-memory is below --memory, so Slurm would stop the tasks; raise it or leave it out"
        );
        Ok(slurm.then_some(Settings {
            shards,
            threads,
            memory,
            reserved_memory: slurm_memory,
            partition,
            time,
            options,
        }))
    }
}

/// A stray word would be taken by `sbatch` for the script to run.
fn parse_option(text: &str) -> Result<String, String> {
    let name = text.split('=').next().unwrap_or_default();
    if name.len() < 3 || !name.starts_with("--") || name.contains(char::is_whitespace) {
        return Err("write one long option with its value, such as --account=lab".to_owned());
    }
    if RESERVED.contains(&name) {
        return Err(format!("Cognate needs to control {name}; leave it out"));
    }
    Ok(text.to_owned())
}
