//! `run --slurm`: a [`Plan`] as Slurm job arrays, one for each step that is not current and one task for each shard.
//!
//! Where the queue has room, all arrays are submitted at once, chained by dependencies, so they finish even if this
//! process does not. The datasets are the only state: a later call reads from them what is left to do.

mod client;
mod driver;
mod refusal;
mod settings;
mod submission;
pub mod task;
mod visibility;
mod watch;

use anyhow::Result;

use self::driver::Driver;
pub use self::settings::Settings;
use super::interrupt::Interrupt;
use super::{Datasets, Plan};
use crate::stages::Execution;

/// Runs what is not current on the cluster, and waits for it. `execution` is for what this process does itself.
pub fn run(plan: &Plan, settings: &Settings, execution: &Execution) -> Result<Datasets> {
    // Dropped last, so that the first Ctrl-C cannot cut the cancelling short.
    let interrupt = Interrupt::catch();
    let datasets = Driver::new(plan, settings, execution, &interrupt)?.run()?;
    interrupt.check().map(|()| datasets)
}
