//! Control groups (cgroups), on hosts where the judge may create them.
//!
//! Verdicts come from the same measurements with or without them. They add what sampling cannot
//! give: hard limits on tasks and on memory, including kernel memory, and the CPU time of processes
//! that start and end between two samples.

use std::fs::{self, File};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::delegation;
use crate::{Limits, folder};

const MOUNT: &str = "/sys/fs/cgroup";
/// Extra memory and tasks for the launcher and two monitors.
const OWN_MEMORY: u64 = 64 << 20;
const OWN_TASKS: u64 = 3;

pub(crate) fn version() -> Option<u8> {
    Cgroup::create(&Limits::default()).map(|cgroup| cgroup.version)
}

/// One sandbox's group: a folder under version 2, and one for each controller under version 1.
pub(super) struct Cgroup {
    version: u8,
    folders: Vec<PathBuf>,
}

impl Cgroup {
    pub(super) fn create(limits: &Limits) -> Option<Self> {
        let memberships = fs::read_to_string("/proc/self/cgroup").ok()?;
        let (version, parents) = parents(Path::new(MOUNT), &memberships);
        let folders = parents.iter().flat_map(folder::create_unique).collect();
        let cgroup = Self { version, folders };
        // Output and scratch files in memory are charged to the group that writes them.
        let parts = [limits.memory, limits.output, limits.files, OWN_MEMORY];
        let memory = parts.into_iter().fold(0, u64::saturating_add);
        for (file, value) in [
            ("memory.max", memory),
            ("memory.swap.max", 0),
            ("memory.limit_in_bytes", memory),
            ("memory.memsw.limit_in_bytes", memory),
            ("pids.max", limits.tasks + OWN_TASKS),
        ] {
            if let Some(path) = cgroup.find(file) {
                let _ = fs::write(path, value.to_string());
            }
        }
        (!cgroup.folders.is_empty()).then_some(cgroup)
    }

    /// Moves this process, which must have only one thread, into the group.
    pub(super) fn join(&self) -> Counters {
        // Moving one thread spares the kernel a global lock that takes milliseconds to get.
        let members = if self.version == 1 {
            "tasks"
        } else {
            "cgroup.procs"
        };
        for folder in &self.folders {
            let _ = fs::write(folder.join(members), "0");
        }
        let open =
            |names: [&str; 2]| File::open(self.find(names[usize::from(self.version - 1)])?).ok();
        Counters {
            cpu: open(["cpuacct.usage", "cpu.stat"]),
            memory: open(["memory.oom_control", "memory.events"]),
            peak: (self.version == 1)
                .then(|| File::open(self.find("memory.max_usage_in_bytes")?).ok())
                .flatten(),
        }
    }

    fn find(&self, file: &str) -> Option<PathBuf> {
        self.folders
            .iter()
            .map(|folder| folder.join(file))
            .find(|path| path.exists())
    }
}

impl Drop for Cgroup {
    fn drop(&mut self) {
        for folder in &self.folders {
            let _ = fs::remove_dir(folder);
        }
    }
}

/// The version in use, and the groups under which to make ours.
fn parents(mount: &Path, memberships: &str) -> (u8, Vec<PathBuf>) {
    let entries = memberships
        .lines()
        .filter_map(|line| line.split_once(':')?.1.split_once(":/"));
    if mount.join("cgroup.controllers").exists() {
        let own = entries.filter(|(controllers, _)| controllers.is_empty());
        let parents = own.filter_map(|(_, path)| delegation::parent_for(&mount.join(path)));
        return (2, parents.collect());
    }
    let is_wanted = |name| matches!(name, "memory" | "pids" | "cpuacct");
    let wanted = entries.filter(|(controllers, _)| controllers.split(',').any(is_wanted));
    let groups = wanted.map(|(controllers, path)| mount.join(controllers).join(path));
    (1, groups.collect())
}

/// A group's counters, open so that they can be read from inside the sandbox's own file tree.
#[derive(Default)]
pub(super) struct Counters {
    cpu: Option<File>,
    memory: Option<File>,
    /// Only version 1 needs it.
    peak: Option<File>,
}

impl Counters {
    pub(super) fn oom_kills(&self) -> u64 {
        counter(self.memory.as_ref(), "oom_kill ").unwrap_or(0)
    }

    /// Whether the group has ever outgrown a run's `limit`. If not, the kernel killed its processes
    /// because the machine, or a container around the judge, was out of memory.
    pub(super) fn has_outgrown(&self, limit: u64) -> bool {
        let version_1 = counter(self.peak.as_ref(), "").map(|peak| peak > limit);
        let version_2 = || counter(self.memory.as_ref(), "oom ").map(|times| times > 0);
        version_1.or_else(version_2).unwrap_or(true)
    }

    pub(super) fn cpu(&self) -> Duration {
        let version_1 = counter(self.cpu.as_ref(), "").map(Duration::from_nanos);
        let version_2 = || counter(self.cpu.as_ref(), "usage_usec ").map(Duration::from_micros);
        version_1.or_else(version_2).unwrap_or_default()
    }
}

/// The number on the line that starts with `key`.
fn counter(file: Option<&File>, key: &str) -> Option<u64> {
    let mut buffer = [0; 512];
    let length = file?.read_at(&mut buffer, 0).ok()?;
    let mut lines = str::from_utf8(&buffer[..length]).ok()?.lines();
    lines.find_map(|line| line.strip_prefix(key)?.parse().ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn version_1_takes_the_three_controllers_wherever_they_are_mounted() {
        let mount = Path::new("/nowhere");
        let found = parents(
            mount,
            "5:pids:/a\n4:cpu,cpuacct:/\n3:blkio:/\n2:memory:/b:c\n0::/\n",
        );
        let expected = ["pids/a", "cpu,cpuacct", "memory/b:c"].map(|path| mount.join(path));
        assert_eq!(found, (1, expected.to_vec()));
    }

    #[test]
    fn both_versions_of_the_counters_are_read() {
        let file = |text: &str| {
            let file = tempfile::tempfile().unwrap();
            file.write_all_at(text.as_bytes(), 0).unwrap();
            Some(file)
        };
        let version_1 = ("5000000\n", "oom_kill_disable 0\nunder_oom 0\noom_kill 2\n");
        let version_2 = "usage_usec 5000\nuser_usec 1\n";
        for ((cpu, memory), peak, has_outgrown) in [
            (version_1, Some("2000\n"), true),
            (version_1, Some("500\n"), false),
            ((version_2, "oom 3\noom_kill 2\n"), None, true),
            ((version_2, "oom 0\noom_kill 2\n"), None, false),
        ] {
            let (cpu, memory, peak) = (file(cpu), file(memory), peak.and_then(file));
            let counters = Counters { cpu, memory, peak };
            assert_eq!(counters.has_outgrown(1000), has_outgrown);
            assert_eq!(counters.cpu(), Duration::from_millis(5));
            assert_eq!(counters.oom_kills(), 2);
        }
    }
}
