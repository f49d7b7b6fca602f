//! `cognate task`, which `run --slurm` starts on the nodes.

use std::path::PathBuf;

use anyhow::Result;

use crate::cli::context::Context;
use crate::cli::options::Resources;
use crate::dataset::Shard;
use crate::pipeline::slurm::task;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// The step that `run --slurm` wrote
    step: PathBuf,

    /// Do only share I of N, counting from 0
    #[arg(long, value_name = "I/N")]
    shard: Shard,

    #[command(flatten)]
    resources: Resources,
}

impl Arguments {
    pub fn run(&self, context: &Context) -> Result<()> {
        let resources = Resources {
            threads: self.resources.threads.or_else(task::allotted_threads),
            memory: self.resources.memory.or_else(|| task::allotted_memory().map(|allotted| allotted / 2)),
        };
        task::Assignment::read(&self.step)?.run(&resources.execution(self.shard, context.verbosity))
    }
}
