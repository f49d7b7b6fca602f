//! A [`Submission`] is one call's jobs and the folder of their files. Dropping it cancels the jobs that have not ended.

use std::collections::VecDeque;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use super::client::{self, Job};
use super::refusal::Refusal;
use super::settings::Settings;
use super::task::{self, Assignment};
use crate::pipeline::Step;
use crate::pipeline::interrupt::Interrupt;
use crate::pipeline::plan::STORE;
use crate::stages::Observer;

/// The time that a busy controller gets to record a job before it is asked about it.
const SETTLING_TIME: Duration = Duration::from_secs(2);

/// A job array for some or all of the shards of one step.
pub struct Array {
    /// The step's place in the plan.
    pub place: usize,
    pub job: Job,
    pub shards: Vec<u32>,
    pub log_stem: PathBuf,
}

pub struct Submission<'a> {
    settings: &'a Settings,
    observer: &'a dyn Observer,
    folder: PathBuf,
    /// Whether a call of `sbatch` went unanswered, so that there may be jobs whose ids are not known.
    may_have_strays: bool,
    /// In the order of the plan.
    pub unfinished: VecDeque<Array>,
}

impl<'a> Submission<'a> {
    /// Each call has its own folder, since the tasks of one that was killed may still be running.
    pub fn new(work: &Path, settings: &'a Settings, observer: &'a dyn Observer) -> Result<Self> {
        let folder = work.join(STORE).join("slurm").join(format!("{:08x}", fastrand::u32(..)));
        fs::create_dir_all(&folder)
            .with_context(|| format!("cannot write in {}; give --work another folder", work.display()))?;
        Ok(Self { settings, observer, folder, may_have_strays: false, unfinished: VecDeque::new() })
    }

    /// Where the step at this place keeps a file.
    pub fn file(&self, place: usize, step: &Step, extension: &str) -> PathBuf {
        self.folder.join(format!("{}-{}", place + 1, step.kind().step())).with_extension(extension)
    }

    /// Writes what the tasks of the step at this place are to do.
    pub fn assign(&self, place: usize, assignment: &Assignment) -> Result<()> {
        assignment.write(&self.file(place, &assignment.step, "json"))
    }

    /// Submits these shards, to start when the jobs in `after` have succeeded.
    pub fn submit(
        &mut self,
        place: usize,
        step: &Step,
        shards: &[u32],
        after: &[u64],
        interrupt: &Interrupt,
    ) -> Result<()> {
        let (stage, settings) = (step.kind().step(), self.settings);
        let (step_file, log_stem) = (self.file(place, step, "json"), self.file(place, step, ""));
        // Each array has a script of its own, by which its job can be found in the queue.
        let script = self.file(place, step, &format!("from-{}.sh", shards[0]));
        fs::write(&script, task::SCRIPT).with_context(|| format!("cannot write {}", script.display()))?;
        let here = std::env::current_dir().context("cannot find the current folder")?;
        let program = std::env::current_exe().context("cannot find the cognate program")?;

        // The last of two options wins, so the user's come after the defaults and before what must hold.
        let mut arguments: Vec<OsString> = vec![format!("--job-name=cognate-{stage}").into()];
        arguments.extend(settings.sbatch_options().into_iter().map(OsString::from));
        // An option that lacks its value takes the next word, so that is the one that matters least.
        arguments.extend(["--open-mode=append".into(), task::output_option(&here.join(&log_stem))]);
        arguments.push(format!("--array={}", client::array_of(shards)).into());
        if !after.is_empty() {
            let jobs: String = after.iter().map(|id| format!(":{id}")).collect();
            arguments.extend([format!("--dependency=afterok{jobs}").into(), "--kill-on-invalid-dep=yes".into()]);
        }
        arguments.extend([
            here.join(&script).into(),
            (&here).into(),
            (&log_stem).into(),
            settings.shards.to_string().into(),
        ]);
        // The step is complete, so no configuration file may add to it.
        arguments.extend([program.into(), "task".into(), here.join(step_file).into(), "--config=/dev/null".into()]);
        arguments.extend(settings.threads.map(|threads| format!("--threads={threads}").into()));
        arguments.extend(settings.memory.map(|memory| format!("--memory={memory}").into()));

        let job = self.submit_once(&arguments, &script, interrupt).with_context(|| format!("cannot submit {stage}"))?;
        let (id, count) = (job.id, settings.shards);
        self.observer.note(&format!("{stage}: submitted {} of {count} shards as job {id}", shards.len()));
        self.unfinished.push_back(Array { place, job, shards: shards.to_vec(), log_stem });
        Ok(())
    }

    /// Tries for as long as the controller is silent. A request that got no answer may have been accepted, so it is
    /// repeated only when the queue shows that it was not.
    fn submit_once(&mut self, arguments: &[OsString], script: &Path, interrupt: &Interrupt) -> Result<Job> {
        let (start, mut is_in_doubt) = (Instant::now(), false);
        loop {
            interrupt.check()?;
            let accepted = if is_in_doubt { self.find(script) } else { Ok(Vec::new()) };
            let error = match accepted.and_then(|mut jobs| jobs.pop().map_or_else(|| client::submit(arguments), Ok)) {
                Err(error) if Refusal::of(&error) == Refusal::NoAnswer => error,
                outcome => return outcome,
            };
            self.may_have_strays = true;
            if !std::mem::replace(&mut is_in_doubt, true) {
                self.observer.warn(&format!("{error:#}; looking for the job in the queue, and trying again"));
            } else if start.elapsed() > client::LONGEST_SILENCE {
                return Err(error.context("the controller has not answered for ten minutes; run again when it does"));
            }
            interrupt.sleep(client::pause_after(start.elapsed()).max(SETTLING_TIME))?;
        }
    }

    /// The jobs whose script is at or below `path`, which is in this call's folder.
    fn find(&self, path: &Path) -> Result<Vec<Job>> {
        let below = self.folder.parent().and_then(|above| path.strip_prefix(above).ok()).unwrap_or(path);
        client::find(&format!("/slurm/{}", below.display()), self.settings.clusters().as_deref())
    }

    /// After a success, the logs have nothing to tell.
    pub fn remove_files(&self) {
        _ = fs::remove_dir_all(&self.folder);
        self.folder.parent().map(fs::remove_dir);
    }

    pub fn has_logs(&self) -> bool {
        let mut files = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        files.any(|file| file.path().extension().is_some_and(|extension| extension == "log"))
    }
}

impl Drop for Submission<'_> {
    fn drop(&mut self) {
        let mut jobs: Vec<Job> = self.unfinished.iter().map(|array| array.job.clone()).collect();
        if self.may_have_strays {
            match self.find(&self.folder) {
                Ok(all) => jobs = all,
                Err(error) => self.observer.warn(&format!("{error:#}; look for jobs that are left with `squeue --me`")),
            }
        }
        // Newest first, so that none is set going by the end of another.
        jobs.sort_by_key(|job| std::cmp::Reverse(job.id));
        for job in jobs {
            if let Err(error) = job.cancel() {
                self.observer.warn(&format!("{error:#}; cancel the job yourself with `scancel {}`", job.id));
            }
        }
        if !self.has_logs() {
            self.remove_files();
        }
    }
}
