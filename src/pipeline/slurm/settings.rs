//! The [`Settings`] of `run --slurm`, and the options of `sbatch` that they stand for.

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
    /// The other clusters that `sbatch` may send a job to.
    pub(super) fn clusters(&self) -> Option<String> {
        let given = self.options.iter().rev().filter_map(|option| option.split_once('='));
        let given =
            given.filter(|(name, _)| ["--clusters", "--cluster"].contains(name)).map(|(_, value)| value.to_owned());
        given.chain(std::env::var("SBATCH_CLUSTERS")).next()
    }

    pub(super) fn sbatch_options(&self) -> Vec<String> {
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
