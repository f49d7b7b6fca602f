//! The memory that this process may use: the machine's, or the tightest limit on its control groups.

use std::fs::read_to_string;
use std::path::Path;

/// Where there is no `/proc` to ask.
const ASSUMED_MEMORY: u64 = 8 << 30;

/// Half of what is there, which leaves the rest to the page cache and to other programs.
pub fn default_memory() -> u64 {
    memory_limit(Path::new("/")) / 2
}

fn memory_limit(root: &Path) -> u64 {
    let meminfo = read_to_string(root.join("proc/meminfo")).unwrap_or_default();
    let kibibytes = meminfo.lines().find_map(|line| line.strip_prefix("MemTotal:")?.trim().strip_suffix(" kB"));
    let mut limit = kibibytes.and_then(|text| text.parse::<u64>().ok()).map_or(ASSUMED_MEMORY, |total| total << 10);
    for line in read_to_string(root.join("proc/self/cgroup")).unwrap_or_default().lines() {
        let (mount, file, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("sys/fs/cgroup", "memory.max", group),
            [_, controllers, group] if controllers.split(',').any(|name| name == "memory") => {
                ("sys/fs/cgroup/memory", "memory.limit_in_bytes", group)
            }
            _ => continue,
        };
        // A job's limit is often set on a group above the process's own.
        for group in Path::new(group.trim_start_matches('/')).ancestors() {
            let text = read_to_string(root.join(mount).join(group).join(file)).unwrap_or_default();
            limit = limit.min(text.trim().parse().unwrap_or(u64::MAX));
        }
    }
    limit
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit_with(files: &[(&str, &str)]) -> u64 {
        let root = tempfile::tempdir().unwrap();
        for (path, text) in [("proc/meminfo", "MemTotal:  1000 kB\nMemFree: 5 kB\n")].iter().chain(files) {
            std::fs::create_dir_all(root.path().join(path).parent().unwrap()).unwrap();
            std::fs::write(root.path().join(path), text).unwrap();
        }
        memory_limit(root.path())
    }

    #[test]
    fn takes_the_tightest_limit_of_either_cgroup_version() {
        assert_eq!(limit_with(&[]), 1_024_000);
        let version_2 = [
            ("proc/self/cgroup", "0::/job/step\n"),
            ("sys/fs/cgroup/job/step/memory.max", "max\n"),
            ("sys/fs/cgroup/job/memory.max", "4096\n"),
        ];
        assert_eq!(limit_with(&version_2), 4096);
        let version_1 = [
            ("proc/self/cgroup", "5:cpu:/\n4:memory:/hidden\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "8192"),
        ];
        assert_eq!(limit_with(&version_1), 8192);
    }
}
