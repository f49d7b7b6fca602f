//! `run --slurm`: a [`Plan`] as Slurm job arrays, one for each step that is not current and one task for each shard.
//!
//! All arrays are submitted at once, chained by dependencies, so they finish even if this process does not. The
//! datasets are the only state: a later call reads from them what is left to do.

mod client;
mod submission;
pub mod task;
mod watch;

use std::path::PathBuf;

use anyhow::{Context, Result};

use self::submission::Submission;
use self::watch::Watch;
use super::interrupt::Interrupt;
use super::{Datasets, Plan, Step};
use crate::dataset::{Dataset, Kind};
use crate::stages::tokenize::{self, Request, Survey};
use crate::stages::{Execution, Outcome};

/// What to ask of Slurm for each task.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub shards: u32,
    pub threads: Option<u16>,
    /// The budget that a stage keeps to, in bytes.
    pub memory: Option<u64>,
    /// The bytes to reserve, if not a margin above the budget.
    pub reserved_memory: Option<u64>,
    pub partition: Option<String>,
    pub time: Option<String>,
    /// Further options for `sbatch`, one word each.
    pub options: Vec<String>,
}

impl Settings {
    fn sbatch_options(&self) -> Vec<String> {
        // A stage may pass its budget by a quarter, and the program itself takes some room.
        let with_margin = self.memory.map(|budget| budget + budget / 4 + (64 << 20));
        // `sbatch` refuses two ways of asking for memory at once.
        let asks_for_memory = self.options.iter().any(|option| option.starts_with("--mem-per-"));
        let reserved = self.reserved_memory.or(with_margin.filter(|_| !asks_for_memory));
        let own = [
            self.threads.map(|threads| format!("--cpus-per-task={threads}")),
            reserved.map(|bytes| format!("--mem={}M", bytes.div_ceil(1 << 20))),
            self.partition.as_ref().map(|partition| format!("--partition={partition}")),
            self.time.as_ref().map(|time| format!("--time={time}")),
        ];
        own.into_iter().flatten().chain(self.options.iter().cloned()).collect()
    }
}

/// Runs what is not current on the cluster, and waits for it. `execution` is for what this process does itself.
pub fn run(plan: &Plan, settings: &Settings, execution: &Execution) -> Result<Datasets> {
    // Dropped last, so that the first Ctrl-C cannot cut the cancelling short.
    let interrupt = Interrupt::catch();
    let mut submission = Submission::new(&plan.work, settings, &*execution.observer)?;
    let mut tasks = Vec::new();
    for (place, step) in plan.steps.iter().enumerate() {
        let task = as_task(step, submission.file(place, step, "listing"), execution.threads)?;
        let awaited = submission.unfinished.iter().filter(|array| step.reads(plan.steps[array.place].output()));
        let after: Vec<u64> = awaited.map(|array| array.job.id).collect();
        // What is left of a step is known only once its inputs are. A shard that proves current ends at once.
        let shards = if !after.is_empty() {
            (0..settings.shards).collect()
        } else if task.prepare(execution.threads, &[])?.recipe()?.current(step.output()).is_none() {
            task.missing_shards(settings.shards, execution.threads)?
        } else {
            Vec::new()
        };
        interrupt.check()?;
        if shards.is_empty() {
            conclude(plan, step, Outcome::Current, execution)?;
        } else {
            submission.submit(place, &task, shards, &after)?;
        }
        tasks.push(task);
    }
    while let Some(array) = submission.unfinished.front() {
        let place = array.place;
        Watch::new(array, &tasks[place], settings.shards, execution).wait(&interrupt)?;
        submission.unfinished.pop_front();
        conclude(plan, &plan.steps[place], Outcome::Written, execution)?;
    }
    let datasets = plan.open_written(&tasks, execution.threads)?;
    submission.remove_files();
    interrupt.check().map(|()| datasets)
}

/// The step as the nodes run it. The sources are walked here, once, and `--strict` is left to [`conclude`].
fn as_task(step: &Step, listing: PathBuf, threads: usize) -> Result<Step> {
    let Step::Tokenize { request, output } = step else { return Ok(step.clone()) };
    let lenient = Request { strict: false, ..Request::clone(request) };
    let bytes = Survey::new(&lenient, threads)?.to_listing_file()?;
    std::fs::write(&listing, bytes).with_context(|| format!("cannot write {}", listing.display()))?;
    Ok(Step::TokenizeListed { listing, output: output.clone() })
}

/// Does for a whole dataset what a local run does after its step.
fn conclude(plan: &Plan, step: &Step, outcome: Outcome, execution: &Execution) -> Result<()> {
    execution.observer.finish(step.kind(), outcome);
    plan.publish(step)?;
    let Step::Tokenize { request, output } = step else { return Ok(()) };
    tokenize::review(request, &Dataset::open(output, Kind::Tokens)?, execution)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_memory_to_reserve_follows_the_budget_unless_it_is_given() {
        let budget = Settings { memory: Some(1 << 30), ..Settings::default() };
        assert_eq!(budget.sbatch_options(), ["--mem=1344M"]);
        assert_eq!(Settings { reserved_memory: Some(3 << 30), ..budget.clone() }.sbatch_options(), ["--mem=3072M"]);
        let options = vec!["--mem-per-cpu=2G".to_owned()];
        assert_eq!(Settings { options: options.clone(), ..budget }.sbatch_options(), options);
        assert!(Settings::default().sbatch_options().is_empty());
    }
}
