//! `--threads` and `--memory`.

use std::sync::Arc;

use super::size::parse_size;
use crate::cli::progress::{Progress, Verbosity};
use crate::dataset::Shard;
use crate::stages::{Execution, default_memory};

/// What a command may use of the machine.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Resources")]
pub struct Resources {
    /// Threads to use [default: all cores]
    #[arg(long, short = 'j', value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub threads: Option<u16>,

    /// Memory to stay within, such as 512M or 4G [default: half of the machine's, or of its cgroup's]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub memory: Option<u64>,
}

impl Resources {
    /// Starts the threads, and gives their number.
    pub fn start_threads(&self) -> usize {
        let threads =
            self.threads.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from);
        // A second call finds the pool started, and keeps it.
        _ = rayon::ThreadPoolBuilder::new().num_threads(threads).build_global();
        threads
    }

    pub fn memory(&self) -> u64 {
        self.memory.unwrap_or_else(default_memory)
    }

    pub fn execution(&self, shard: Shard, verbosity: Verbosity) -> Execution {
        let observer = Arc::new(Progress::new(verbosity));
        Execution { shard, threads: self.start_threads(), memory: self.memory(), observer }
    }
}
