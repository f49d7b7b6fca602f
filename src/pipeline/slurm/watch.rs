//! A [`Watch`] follows one job array to its end, and says what went wrong.

use std::collections::BTreeMap;
use std::fs;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};

use super::client::{self, Hold, LONGEST_SILENCE, Task};
use super::submission::Array;
use super::task::{DONE, log_of};
use crate::dataset::Kind;
use crate::pipeline::Step;
use crate::pipeline::interrupt::Interrupt;
use crate::stages::Execution;

/// How often the user is reminded of tasks that are still held.
const REMINDER: Duration = Duration::from_secs(600);
/// Stands for the state of a task that was given up on.
const HELD: &str = "held";
/// How many failed tasks a message names.
const NAMED: usize = 10;

pub struct Watch<'a> {
    array: &'a Array,
    step: &'a Step,
    count: u32,
    execution: &'a Execution,
    /// Each shard that has ended, with its state if it failed.
    ended: BTreeMap<u32, Option<String>>,
    waiting_for: String,
    /// The latest warning about held tasks, and when it was given.
    hold_warning: Option<(String, Instant)>,
}

impl<'a> Watch<'a> {
    pub fn new(array: &'a Array, step: &'a Step, count: u32, execution: &'a Execution) -> Self {
        Self { array, step, count, execution, ended: BTreeMap::new(), waiting_for: String::new(), hold_warning: None }
    }

    /// Waits for every task. The others run on after one fails, so that the next call has less to do.
    pub fn wait(mut self, interrupt: &Interrupt) -> Result<()> {
        self.execution.observer.begin(self.step.kind(), self.array.shards.len() as u64);
        let (start, mut last_answer) = (Instant::now(), Instant::now());
        let mut is_silent = false;
        loop {
            match self.array.job.tasks() {
                Ok(tasks) if !self.update(&tasks) => break,
                Ok(_) => (last_answer, is_silent) = (Instant::now(), false),
                Err(error) if is_silent && last_answer.elapsed() > LONGEST_SILENCE => return Err(error),
                Err(_) if is_silent => {}
                Err(error) => {
                    self.execution.observer.warn(&format!("{error:#}; trying again"));
                    (last_answer, is_silent) = (Instant::now(), true);
                }
            }
            interrupt.sleep(client::pause_after(start.elapsed()))?;
        }
        self.judge_forgotten()?;
        self.verdict()
    }

    /// Takes note of the tasks that have ended, and tells whether any has not.
    fn update(&mut self, tasks: &[Task]) -> bool {
        let (observer, stage) = (&self.execution.observer, self.step.kind().step());
        let (ended, active): (Vec<_>, Vec<_>) = tasks.iter().partition(|task| task.is_completed() || task.has_failed());
        let before = self.ended.len();
        for task in ended {
            if self.ended.insert(task.index, task.has_failed().then(|| task.state.clone())).is_some() {
                continue;
            }
            observer.advance(1);
            if task.has_failed() && !active.is_empty() {
                observer.warn(&format!("{}; waiting for the other tasks", self.describe(task.index, &task.state)));
            }
            // Those of `tokenize` are given once for the whole dataset.
            if self.step.kind() != Kind::Tokens {
                let log = self.log(task.index).unwrap_or_default();
                log.lines().filter_map(|line| line.strip_prefix("warning: ")).for_each(|line| observer.warn(line));
            }
        }
        if self.ended.len() > before {
            let done = self.ended.values().filter(|failure| failure.is_none()).count();
            observer.note(&format!("{stage}: {done} of {} tasks done", self.array.shards.len()));
        }
        // Nobody is bound to release these, so they count as failed once nothing else is left to wait for.
        if active.iter().all(|task| task.hold() == Some(Hold::AfterFault)) {
            self.ended
                .extend(active.iter().map(|task| (task.index, Some(format!("{HELD} ({})", cause_of_hold(task))))));
            return false;
        }
        self.warn_of_holds(&active);
        let is_stuck = active.iter().all(|task| task.state == "PENDING" && task.hold().is_none());
        let reason = active.first().map(|task| &task.reason).filter(|_| is_stuck);
        if let Some(reason) = reason.filter(|reason| !["None", "Dependency", &self.waiting_for].contains(&&reason[..]))
        {
            self.execution.observer.note(&format!("{stage}: job {} is pending ({reason})", self.array.job.id));
            self.waiting_for.clone_from(reason);
        }
        true
    }

    fn warn_of_holds(&mut self, active: &[&Task]) {
        let mut held: Vec<_> = active.iter().filter(|task| task.hold().is_some()).collect();
        held.sort_by_key(|task| task.index);
        let Some(first) = held.first() else {
            self.hold_warning = None;
            return;
        };
        let indexes = client::array_of(&held.iter().map(|task| task.index).collect::<Vec<_>>());
        let (stage, job, cause) = (self.step.kind().step(), self.array.job.id, cause_of_hold(first));
        let remedy = match first.state.as_str() {
            "SUSPENDED" | "STOPPED" => "it goes on when it is resumed".to_owned(),
            _ if first.reason == "JobHeldAdmin" => "ask an administrator to release it".to_owned(),
            _ => format!("release it with `scontrol release {job}`"),
        };
        let warning = format!("{stage}: job {job}_[{indexes}] is held ({cause}); {remedy}, or press Ctrl-C to cancel");
        if self.hold_warning.as_ref().is_none_or(|(last, given)| *last != warning || given.elapsed() > REMINDER) {
            self.execution.observer.warn(&warning);
            self.hold_warning = Some((warning, Instant::now()));
        }
    }

    /// For tasks that Slurm forgot before they were seen to end, the dataset tells, or the log if a network file
    /// system does not show the manifest yet.
    fn judge_forgotten(&mut self) -> Result<()> {
        if self.array.shards.iter().any(|shard| !self.ended.contains_key(shard)) {
            let missing = self.step.missing_shards(self.count, self.execution.threads)?;
            for shard in &self.array.shards {
                let says_done = || self.log(*shard).is_some_and(|log| log.lines().any(|line| line == DONE));
                let is_unfinished = missing.contains(shard) && !says_done();
                self.ended.entry(*shard).or_insert_with(|| is_unfinished.then(|| "unfinished".to_owned()));
            }
        }
        Ok(())
    }

    fn verdict(&self) -> Result<()> {
        let failed: Vec<_> = self.ended.iter().filter_map(|(&index, state)| Some((index, state.as_ref()?))).collect();
        let Some(((index, state), others)) = failed.split_first() else { return Ok(()) };
        let mut message = self.describe(*index, state);
        if !others.is_empty() {
            let named: Vec<_> = others.iter().take(NAMED).map(|(index, state)| format!("{index} ({state})")).collect();
            let more = if others.len() > NAMED { ", ..." } else { "" };
            message += &format!("; {} more failed: {}{more}", others.len(), named.join(", "));
        }
        bail!("{message}. Finished shards are kept: run the same command again to submit the rest")
    }

    fn log(&self, index: u32) -> Option<String> {
        let bytes = fs::read(log_of(&self.array.log_stem, index)).ok()?;
        Some(String::from_utf8_lossy(&bytes).into_owned())
    }

    fn describe(&self, index: u32, state: &str) -> String {
        let advice = match state {
            "TIMEOUT" => " (raise --slurm-time or --shards)",
            "OUT_OF_MEMORY" => " (raise --slurm-memory, or lower --memory)",
            _ if state.starts_with(HELD) => " and is cancelled (if that recurs, tell the cluster's administrators)",
            _ => "",
        };
        let path = log_of(&self.array.log_stem, index);
        let (path, log) = (path.display(), self.log(index));
        let evidence = match log.as_deref().map(|log| log.lines().rfind(|line| !line.trim().is_empty())) {
            Some(Some(last)) => format!("its log {path} ends: {}", last.trim()),
            Some(None) => format!("its log {path} is empty"),
            None => format!("it left no log at {path}, so it never started or its node does not share that folder"),
        };
        let (stage, count, job) = (self.step.kind().step(), self.count, self.array.job.id);
        format!("{stage} shard {index}/{count} (task {job}_{index}) ended as {state}{advice}; {evidence}")
    }
}

fn cause_of_hold(task: &Task) -> &str {
    if task.state == "PENDING" { &task.reason } else { &task.state }
}
