//! What a node is told: an [`Assignment`] in a file, which `cognate task` reads, and the script that starts that command.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::visibility;
use crate::pipeline::Step;
use crate::stages::Execution;

/// All that varies is an argument, so no text of the user's is ever read by a shell.
pub(super) const SCRIPT: &str = r#"#!/bin/sh
cd "$1" || exit 2
log=$2-$SLURM_ARRAY_TASK_ID.log shard=$SLURM_ARRAY_TASK_ID/$3
shift 3
exec "$@" --shard "$shard" >>"$log" 2>&1
"#;

/// The line in a task's log that tells of its success, for when Slurm has forgotten the task.
pub(super) const DONE: &str = "the task is done";

/// A step, and the steps that its inputs come from.
#[derive(Serialize, Deserialize)]
pub struct Assignment {
    pub(super) step: Step,
    /// In the order of the plan.
    upstream: Vec<Step>,
}

impl Assignment {
    pub(super) fn new(step: &Step, earlier: &[Step]) -> Self {
        let mut upstream: Vec<Step> = Vec::new();
        for candidate in earlier.iter().rev() {
            if upstream.iter().chain([step]).any(|later| later.reads(candidate.output())) {
                upstream.insert(0, candidate.clone());
            }
        }
        Self { step: step.clone(), upstream }
    }

    pub(super) fn write(&self, path: &Path) -> Result<()> {
        fs::write(path, serde_json::to_vec(self)?).with_context(|| format!("cannot write {}", path.display()))
    }

    pub fn read(path: &Path) -> Result<Self> {
        let read = || anyhow::Ok(serde_json::from_slice(&fs::read(path)?)?);
        read().with_context(|| format!("cannot read the task {}; every node must see the work folder", path.display()))
    }

    /// Runs the execution's shard, once this node sees what the nodes before it wrote.
    pub fn run(&self, execution: &Execution) -> Result<()> {
        for step in &self.upstream {
            visibility::await_output(step, execution, |time| {
                std::thread::sleep(time);
                Ok(())
            })?;
        }
        self.step.run_shard(execution)?;
        execution.observer.note(DONE);
        Ok(())
    }
}

/// The log that the script writes for one task.
pub(super) fn log_of(stem: &Path, index: u32) -> PathBuf {
    let mut log = stem.as_os_str().to_owned();
    log.push(format!("-{index}.log"));
    log.into()
}

/// Has Slurm add its own messages, such as a time limit, to the same logs. `stem` is absolute.
pub(super) fn output_option(stem: &Path) -> OsString {
    // In a pattern a backslash turns off `%a`, and cannot be escaped.
    let stem = stem.to_str().filter(|stem| !stem.contains('\\'));
    let pattern = stem.map_or("/dev/null".to_owned(), |stem| format!("{}-%a.log", stem.replace('%', "%%")));
    format!("--output={pattern}").into()
}

/// The cores that Slurm gave this task.
pub fn allotted_threads() -> Option<u16> {
    number_in("SLURM_CPUS_ON_NODE").and_then(|cores| u16::try_from(cores).ok())
}

/// The bytes that Slurm gave this task, which it need not enforce through a cgroup.
pub fn allotted_memory() -> Option<u64> {
    let by_core = || number_in("SLURM_MEM_PER_CPU")?.checked_mul(allotted_threads()?.into());
    number_in("SLURM_MEM_PER_NODE").or_else(by_core)?.checked_mul(1 << 20)
}

fn number_in(variable: &str) -> Option<u64> {
    std::env::var(variable).ok()?.parse().ok().filter(|&number| number > 0)
}
