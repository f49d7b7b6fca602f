//! Slurm's own commands: `sbatch`, `squeue` and `scancel`. Nothing here needs `sacct` or its database.

use std::ffi::OsString;
use std::io::ErrorKind;
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, bail};

use super::refusal::{Failure, Refusal};

/// How long the controller may be out of reach, as during a restart.
pub const LONGEST_SILENCE: Duration = Duration::from_secs(600);
/// Slurm sets only the one of the first three that applies to a job, so a task would inherit the others from an
/// allocation that this process runs in. The last would keep `sbatch` from returning.
const NOT_FOR_SBATCH: [&str; 4] = ["SLURM_MEM_PER_NODE", "SLURM_MEM_PER_CPU", "SLURM_MEM_PER_GPU", "SBATCH_WAIT"];

/// The controller serves the whole cluster, so the longer something takes, the more seldom it is asked about.
pub fn pause_after(waited: Duration) -> Duration {
    (waited / 10).clamp(Duration::from_millis(500), Duration::from_secs(30))
}

/// A submitted job array.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Job {
    pub id: u64,
    /// Set when `--clusters` sent it to another cluster.
    cluster: Option<String>,
}

/// One task of an array, as `squeue` shows it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Task {
    pub index: u32,
    pub state: String,
    /// Why it is still pending.
    pub reason: String,
}

impl Task {
    pub fn is_completed(&self) -> bool {
        self.state == "COMPLETED"
    }

    /// A task that is put back in the queue shows as pending instead.
    pub fn has_failed(&self) -> bool {
        ["BOOT_FAIL", "CANCELLED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT"]
            .contains(&self.state.as_str())
    }

    /// What keeps the task from running until someone steps in, if anything does.
    pub fn hold(&self) -> Option<Hold> {
        let says_held = || self.reason.to_lowercase().contains("held") || self.reason.starts_with("JobHold");
        match (self.state.as_str(), self.reason.as_str()) {
            ("PENDING", "JobHeldUser" | "JobHeldAdmin") | ("SUSPENDED" | "STOPPED", _) => Some(Hold::Deliberate),
            ("SPECIAL_EXIT" | "REQUEUE_HOLD" | "RESV_DEL_HOLD", _) => Some(Hold::AfterFault),
            ("PENDING", _) if says_held() => Some(Hold::AfterFault),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hold {
    /// A person or the scheduler paused the task, and may be expected to release it.
    Deliberate,
    /// Slurm put the task aside, as after a failed launch, and nobody may ever look at it.
    AfterFault,
}

pub fn submit(arguments: &[OsString]) -> Result<Job> {
    let mut sbatch = command("sbatch");
    NOT_FOR_SBATCH.iter().for_each(|name| _ = sbatch.env_remove(name));
    let answer = answer_of(sbatch.arg("--parsable").args(arguments))?;
    // A site's wrapper may print notices of its own.
    let job = answer.lines().rev().find_map(|line| {
        let mut fields = line.trim().split(';');
        Some(Job { id: fields.next()?.parse().ok()?, cluster: fields.next().map(str::to_owned) })
    });
    job.with_context(|| format!("sbatch gave no job id, but {:?}; check --slurm-option", answer.trim()))
}

/// The user's jobs, ended or not, whose script has `mark` in its path.
pub fn find(mark: &str, clusters: Option<&str>) -> Result<Vec<Job>> {
    let mut squeue = command_for("squeue", clusters);
    let answer = answer_of(squeue.args(["--noheader", "--all", "--me", "--states=all", "--format=JOB: %F %o"]))?;
    Ok(parse_jobs(&answer, mark, clusters))
}

pub fn user_has_jobs(clusters: Option<&str>) -> Result<bool> {
    let answer = answer_of(command_for("squeue", clusters).args(["--noheader", "--all", "--me", "--format=JOB: %F"]))?;
    // The allocation that this process runs in will not end while it waits.
    let own = ["SLURM_ARRAY_JOB_ID", "SLURM_JOB_ID"].iter().find_map(|name| std::env::var(name).ok());
    Ok(answer.lines().filter_map(|line| line.strip_prefix("JOB: ")).any(|id| Some(id.trim()) != own.as_deref()))
}

/// A path may hold line ends, so a job's record runs up to the start of the next.
fn parse_jobs(answer: &str, mark: &str, clusters: Option<&str>) -> Vec<Job> {
    let (mut jobs, mut cluster, mut id) = (Vec::new(), clusters, None);
    for line in answer.lines() {
        cluster = line.strip_prefix("CLUSTER: ").or(cluster);
        id = line.strip_prefix("JOB: ").and_then(|rest| rest.split(' ').next()?.parse().ok()).or(id);
        let job = id.filter(|_| line.contains(mark)).map(|id| Job { id, cluster: cluster.map(str::to_owned) });
        jobs.extend(job.filter(|job| !jobs.contains(job)));
    }
    jobs
}

impl Job {
    /// The tasks that Slurm still knows. It forgets them some minutes after they end.
    pub fn tasks(&self) -> Result<Vec<Task>> {
        let mut squeue = command_for("squeue", self.cluster.as_deref());
        squeue.args(["--noheader", "--all", "--array", "--states=all", "--format=%K|%T|%r"]);
        match answer_of(squeue.arg(format!("--jobs={}", self.id))) {
            Ok(answer) => Ok(answer.lines().flat_map(parse_tasks).collect()),
            Err(error) if error.to_string().contains("Invalid job id") => Ok(Vec::new()),
            Err(error) => Err(error),
        }
    }

    /// Asks a silent controller three times only, since the user is waiting for the command to end.
    pub fn cancel(&self) -> Result<()> {
        let mut scancel = command_for("scancel", self.cluster.as_deref());
        scancel.arg("--quiet").arg(self.id.to_string());
        for _ in 0..2 {
            match answer_of(&mut scancel) {
                Err(error) if Refusal::of(&error) == Refusal::NoAnswer => {
                    std::thread::sleep(pause_after(Duration::ZERO))
                }
                answer => return answer.map(drop),
            }
        }
        answer_of(&mut scancel).map(drop)
    }
}

/// `squeue` or `scancel`.
fn command_for(program: &str, clusters: Option<&str>) -> Command {
    let mut command = command(program);
    // A user's defaults for these two are filters and prompts, which would hide the job.
    let is_default = |name: &OsString| name.as_encoded_bytes().starts_with(program.to_uppercase().as_bytes());
    for (name, _) in std::env::vars_os().filter(|(name, _)| is_default(name)) {
        command.env_remove(name);
    }
    command.args(clusters.map(|clusters| format!("--clusters={clusters}")));
    command
}

fn command(program: &str) -> Command {
    let mut command = Command::new(program);
    command.stdin(Stdio::null());
    // Ctrl-C must not stop `sbatch` between submitting a job and saying its id.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    command
}

fn answer_of(command: &mut Command) -> Result<String> {
    let program = command.get_program().to_string_lossy().into_owned();
    let output = match command.output() {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            bail!("{program} is not on the PATH; use a login node of a Slurm cluster, or run here with --slurm=false")
        }
        output => output.with_context(|| format!("cannot run {program}"))?,
    };
    if !output.status.success() {
        let complaint = String::from_utf8_lossy(&output.stderr);
        let refusal = Refusal::read(&complaint);
        let complaint = complaint.lines().collect::<Vec<_>>().join("; ");
        let is_too_long = complaint.contains("Invalid job array specification");
        let remedy = if is_too_long { "; keep --shards within MaxArraySize in `scontrol show config`" } else { "" };
        bail!(Failure { message: format!("{program} failed ({}): {complaint}{remedy}", output.status), refusal });
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// Tasks that were cancelled before they started may share a line, as `2-5,7`.
fn parse_tasks(line: &str) -> Vec<Task> {
    let [indexes, state, reason] = line.trim().splitn(3, '|').collect::<Vec<_>>()[..] else { return Vec::new() };
    let ranges = indexes.split('%').take(1).flat_map(|list| list.split(',')).filter_map(|range| {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        Some(first.parse().ok()?..=last.parse().ok()?)
    });
    ranges.flatten().map(|index| Task { index, state: state.to_owned(), reason: reason.to_owned() }).collect()
}

/// Ascending indexes as `--array` takes them, such as `0-3,7`.
pub fn array_of(indexes: &[u32]) -> String {
    let ranges = indexes.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    ranges.collect::<Vec<_>>().join(",")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arrays_are_written_and_read_as_ranges() {
        let indexes = [0, 1, 2, 3, 7, 9, 10];
        assert_eq!(array_of(&indexes), "0-3,7,9-10");
        let tasks = parse_tasks("0-3,7,9-10%2|CANCELLED|None");
        assert_eq!(tasks.iter().map(|task| task.index).collect::<Vec<_>>(), indexes);
        assert!(tasks.iter().all(Task::has_failed));
        assert_eq!(parse_tasks("CLUSTER: other"), []);
    }

    #[test]
    fn a_job_is_found_by_its_script_on_any_cluster() {
        let answer =
            "CLUSTER: a\nJOB: 7 /w/else.sh\nCLUSTER: b\nJOB: 8 /odd\nname/f00/x.sh\nJOB: 8 /odd\nname/f00/x.sh\n";
        assert_eq!(parse_jobs(answer, "/f00/x.sh", Some("a,b")), [Job { id: 8, cluster: Some("b".to_owned()) }]);
    }

    #[test]
    fn a_hold_is_told_from_an_ordinary_wait() {
        for (line, hold) in [
            ("0|PENDING|JobHeldAdmin", Some(Hold::Deliberate)),
            ("0|PENDING|launch failed requeued held", Some(Hold::AfterFault)),
            ("0|PENDING|JobHoldMaxRequeue", Some(Hold::AfterFault)),
            ("0|RESV_DEL_HOLD|None", Some(Hold::AfterFault)),
            ("0|PENDING|QOSUsageThreshold", None),
            ("0|RUNNING|None", None),
        ] {
            assert_eq!(parse_tasks(line)[0].hold(), hold, "{line}");
        }
    }
}
