//! A [`Driver`] submits the steps of a plan as far as the queue has room, and follows them to their end.
//!
//! No command tells an ordinary user the limit on queued jobs that applies, short of the accounting database. So the
//! driver learns it from refusals: it waits for its own jobs to leave the queue, and then divides the array.

use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use super::refusal::Refusal;
use super::settings::Settings;
use super::submission::Submission;
use super::task::Assignment;
use super::watch::Watch;
use super::{client, visibility};
use crate::dataset::{Dataset, Kind};
use crate::pipeline::interrupt::Interrupt;
use crate::pipeline::{Datasets, Plan, Step};
use crate::stages::tokenize::{self, ListedSources, Request};
use crate::stages::{Execution, Outcome};

pub struct Driver<'a> {
    plan: &'a Plan,
    settings: &'a Settings,
    execution: &'a Execution,
    interrupt: &'a Interrupt,
    submission: Submission<'a>,
    /// The steps so far, as the nodes run them.
    tasks: Vec<Step>,
    /// The place of a step that has shards still to be submitted.
    submitting: Option<usize>,
    /// Whether the queue has been full. From then on, a step is submitted only when its inputs are done.
    is_limited: bool,
}

impl<'a> Driver<'a> {
    pub fn new(
        plan: &'a Plan,
        settings: &'a Settings,
        execution: &'a Execution,
        interrupt: &'a Interrupt,
    ) -> Result<Self> {
        let submission = Submission::new(&plan.work, settings, &*execution.observer)?;
        let (tasks, submitting, is_limited) = (Vec::new(), None, false);
        Ok(Self { plan, settings, execution, interrupt, submission, tasks, submitting, is_limited })
    }

    pub fn run(mut self) -> Result<Datasets> {
        for place in 0..self.plan.steps.len() {
            let task = self.as_task(place)?;
            self.submission.assign(place, &Assignment::new(&task, &self.tasks))?;
            self.tasks.push(task);
            if !self.submit_ahead(place)? {
                self.submit_after_inputs(place)?;
            }
        }
        while self.finish_oldest()? {}
        let datasets = self.plan.open_written(&self.tasks, self.execution.threads)?;
        self.submission.remove_files();
        Ok(datasets)
    }

    /// The step as the nodes run it. The sources are walked here, once, and `--strict` is left to `conclude`.
    fn as_task(&self, place: usize) -> Result<Step> {
        let step = &self.plan.steps[place];
        let Step::Tokenize { request, output } = step else { return Ok(step.clone()) };
        let lenient = Request { strict: false, ..Request::clone(request) };
        let sources = ListedSources::new(&lenient, self.execution.threads)?;
        sources.warn_of_empty_projects(&*self.execution.observer);
        let listing = self.submission.file(place, step, "listing");
        std::fs::write(&listing, sources.to_listing_file()?)
            .with_context(|| format!("cannot write {}", listing.display()))?;
        Ok(Step::TokenizeListed { listing, output: output.clone() })
    }

    /// The unfinished jobs that write the inputs of a step.
    fn awaited(&self, place: usize) -> Vec<u64> {
        let arrays = self.submission.unfinished.iter();
        let inputs = arrays.filter(|array| self.tasks[place].reads(self.tasks[array.place].output()));
        inputs.map(|array| array.job.id).collect()
    }

    /// Queues a step behind the jobs that write its inputs, if there are such jobs and there is room.
    fn submit_ahead(&mut self, place: usize) -> Result<bool> {
        let after = self.awaited(place);
        if after.is_empty() || self.is_limited {
            return Ok(false);
        }
        // What is left of a step is known only once its inputs are. A shard that proves current ends at once.
        let shards: Vec<u32> = (0..self.settings.shards).collect();
        let Err(error) = self.submission.submit(place, &self.tasks[place], &shards, &after, self.interrupt) else {
            return Ok(true);
        };
        match Refusal::of(&error) {
            Refusal::QueueFull => self.note_limit(),
            Refusal::LostDependency => {}
            Refusal::NoAnswer | Refusal::Final => return Err(error),
        }
        Ok(false)
    }

    /// Waits for the inputs of a step, and submits its missing shards in as many arrays as it takes.
    fn submit_after_inputs(&mut self, place: usize) -> Result<()> {
        while !self.awaited(place).is_empty() {
            self.finish_oldest()?;
        }
        let (task, threads) = (self.tasks[place].clone(), self.execution.threads);
        let missing = match task.prepare(threads, &[])?.recipe()?.current(task.output()) {
            Some(_) => Vec::new(),
            None => task.missing_shards(self.settings.shards, threads)?,
        };
        self.interrupt.check()?;
        if missing.is_empty() {
            return self.conclude(place, Outcome::Current);
        }
        self.submitting = Some(place);
        let (mut rest, mut most, mut blocked_since) = (missing.as_slice(), missing.len(), None);
        while !rest.is_empty() {
            let (shards, later) = rest.split_at(most.min(rest.len()));
            match self.submission.submit(place, &task, shards, &[], self.interrupt) {
                Ok(()) => (rest, blocked_since) = (later, None),
                Err(error) if Refusal::of(&error) != Refusal::QueueFull => return Err(error),
                Err(error) => {
                    self.note_limit();
                    if self.finish_oldest()? {
                        continue;
                    }
                    most = shards.len().div_ceil(2);
                    if shards.len() == 1 {
                        self.wait_for_other_jobs(error, &mut blocked_since)?;
                    }
                }
            }
        }
        self.submitting = None;
        Ok(())
    }

    fn note_limit(&mut self) {
        if !std::mem::replace(&mut self.is_limited, true) {
            self.execution.observer.note(
                "Slurm limits the number of queued jobs, so the rest are submitted as there is room; keep this command \
                 running",
            );
        }
    }

    /// Not even one task fits. That can change only if the user has other jobs, which will end.
    fn wait_for_other_jobs(&self, refusal: anyhow::Error, since: &mut Option<Instant>) -> Result<()> {
        let has_jobs = match client::user_has_jobs(self.settings.clusters().as_deref()) {
            Err(error) if Refusal::of(&error) == Refusal::NoAnswer => true,
            answer => answer?,
        };
        // The last of them may have ended since the refusal, so an empty queue earns one more try.
        let was_waiting = if has_jobs { since.is_some() } else { since.take().is_some() };
        if !has_jobs && !was_waiting {
            anyhow::bail!(
                "{refusal:#}; not even one task is accepted, though you have no job queued: check the limits of your \
                 account, or choose another with --slurm-option=--account=NAME"
            );
        }
        if !was_waiting {
            self.execution.observer.warn(&format!("{refusal:#}; waiting for your other jobs to make room"));
        }
        let waited = if has_jobs { since.get_or_insert_with(Instant::now).elapsed() } else { Duration::ZERO };
        self.interrupt.sleep(client::pause_after(waited))
    }

    /// Waits for the oldest array, if there is one, and concludes its step if it was the last of that.
    fn finish_oldest(&mut self) -> Result<bool> {
        let Some(array) = self.submission.unfinished.front() else { return Ok(false) };
        let (place, task) = (array.place, &self.tasks[array.place]);
        Watch::new(array, task, self.settings.shards, self.execution).wait(self.interrupt)?;
        self.submission.unfinished.pop_front();
        if self.submitting != Some(place) && self.submission.unfinished.iter().all(|array| array.place != place) {
            visibility::await_output(task, self.execution, |time| self.interrupt.sleep(time))?;
            self.conclude(place, Outcome::Written)?;
        }
        Ok(true)
    }

    /// Does for a whole dataset what a local run does after its step.
    fn conclude(&self, place: usize, outcome: Outcome) -> Result<()> {
        let step = &self.plan.steps[place];
        self.execution.observer.finish(step.kind(), outcome);
        self.plan.publish(step)?;
        let Step::Tokenize { request, output } = step else { return Ok(()) };
        tokenize::review(request, &Dataset::open(output, Kind::Tokens)?, self.execution)
    }
}
