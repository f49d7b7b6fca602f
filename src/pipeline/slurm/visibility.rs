//! Waits until what another machine committed shows on this one.
//!
//! An NFS client caches a folder's entries, by default for up to a minute. Until then a dataset may seem to be absent,
//! to lack shards or, worst, to be the whole dataset of an earlier run.

use std::time::{Duration, Instant};

use anyhow::{Result, bail};

use crate::pipeline::Step;
use crate::stages::Execution;

/// Twice NFS's default `acdirmax`.
const LONGEST_DELAY: Duration = Duration::from_secs(120);
const PAUSE: Duration = Duration::from_millis(500);

/// Returns once the output of `step`, whose tasks have all succeeded, is seen to be made from its inputs. Those inputs
/// must have been awaited first.
pub fn await_output(step: &Step, execution: &Execution, sleep: impl Fn(Duration) -> Result<()>) -> Result<()> {
    let recipe = step.prepare(execution.threads, &[])?.recipe()?;
    if recipe.is_committed(step.output()) {
        return Ok(());
    }
    let (stage, output, start) = (step.kind().step(), step.output().display(), Instant::now());
    execution.observer.note(&format!("{stage}: waiting for the file system to show {output}"));
    while start.elapsed() < LONGEST_DELAY {
        sleep(PAUSE)?;
        if recipe.is_committed(step.output()) {
            return Ok(());
        }
    }
    bail!(
        "{stage} has ended, but after {} s this machine does not see its result in {output}; check that every node \
         shares the work folder and that no other run writes there, then run the same command again",
        LONGEST_DELAY.as_secs()
    )
}
