//! Reads a [`Refusal`] out of what a Slurm command printed, since its exit status is 1 whatever the cause.

/// Why a command failed, as far as that decides what to do next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The controller did not answer, and may have done what it was asked all the same.
    NoAnswer,
    /// More jobs would be queued than the user, the account or the cluster may have. Each task of an array counts.
    QueueFull,
    /// Slurm has forgotten a job that this one was to wait for.
    LostDependency,
    /// Asking again would not help.
    Final,
}

const NO_ANSWER: [&str; 7] = [
    "timed out",
    "Unable to contact slurm controller",
    "Zero Bytes were transmitted or received",
    "Communication connection failure",
    "Unexpected message received",
    "Transport endpoint is not connected",
    "in standby mode",
];
/// The first is in the name of each limit, such as `AssocMaxSubmitJobLimit`. The others tell of `MaxJobCount`.
const QUEUE_FULL: [&str; 3] = ["SubmitJob", "Unable to create job record", "temporarily unable to accept job"];

/// A command that ran and failed.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Failure {
    pub message: String,
    pub refusal: Refusal,
}

impl Refusal {
    pub fn of(error: &anyhow::Error) -> Self {
        error.downcast_ref::<Failure>().map_or(Self::Final, |failure| failure.refusal)
    }

    pub fn read(complaint: &str) -> Self {
        let says_any = |phrases: &[&str]| phrases.iter().any(|phrase| complaint.contains(phrase));
        // One sentence serves for every limit of a policy. A line before it names the limit, where Slurm tells.
        let is_unnamed_limit = complaint.contains("job submit limit") && complaint.trim().lines().count() == 1;
        if says_any(&NO_ANSWER) {
            Self::NoAnswer
        } else if says_any(&QUEUE_FULL) || is_unnamed_limit {
            Self::QueueFull
        } else if complaint.contains("Job dependency problem") {
            Self::LostDependency
        } else {
            Self::Final
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_limit_on_the_number_of_jobs_is_a_full_queue() {
        let policy = "sbatch: error: Batch job submission failed: Job violates accounting/QOS policy (job submit limit, \
                      user's size and/or time limits)\n";
        let named = |limit: &str| Refusal::read(&format!("sbatch: error: {limit}\n{policy}"));
        for limit in ["AssocMaxSubmitJobLimit", "QOSMaxSubmitJobPerUserLimit", "MaxSubmitJobsPerAccount"] {
            assert_eq!(named(limit), Refusal::QueueFull, "{limit}");
        }
        assert_eq!(Refusal::read(policy), Refusal::QueueFull);
        assert_eq!(named("QOSMaxWallDurationPerJobLimit"), Refusal::Final);
    }
}
