//! Finds and measures the processes of a run, through `/proc`.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustix::param::{clock_ticks_per_second, page_size};
use rustix::process::{Pid, Signal, getpid, kill_process};

use super::cgroup::{Counters, Reading};
use crate::sys::{self, Reaped};

/// Below this, what a run's smaller processes add to its largest is not worth a costly look.
const PSS_THRESHOLD: u64 = 16 << 20;

/// What a run has used so far.
pub(super) struct Usage<'a> {
    counters: &'a Counters,
    before: Reading,
    /// Exact, but misses a process whose parent declined to wait for it.
    reaped_cpu: Duration,
    /// The time of every process ever seen, as last seen, by id and start time.
    seen_cpu: BTreeMap<(i32, u64), Duration>,
    /// The time of the living processes and of all that they have waited for.
    living_cpu: Duration,
    living: Vec<i32>,
    last_total: u64,
    /// The peak of resident memory.
    pub(super) memory: u64,
    /// Processes and threads, at the last look.
    pub(super) tasks: u64,
}

impl<'a> Usage<'a> {
    pub(super) fn begin(counters: &'a Counters) -> Self {
        Self {
            counters,
            before: counters.read(),
            reaped_cpu: Duration::ZERO,
            seen_cpu: BTreeMap::new(),
            living_cpu: Duration::ZERO,
            living: Vec::new(),
            last_total: 0,
            memory: 0,
            tasks: 0,
        }
    }

    pub(super) fn record(&mut self, reaped: &Reaped) {
        self.reaped_cpu += reaped.cpu;
        self.living_cpu = Duration::ZERO;
        self.memory = self.memory.max(reaped.memory);
    }

    pub(super) fn sample(&mut self, memory_limit: u64) {
        self.living = descendants();
        let stats: Vec<Stat> = self
            .living
            .iter()
            .filter_map(|&pid| Stat::read(pid))
            .collect();
        self.tasks = stats.iter().map(|stat| stat.threads).sum();
        self.living_cpu = stats.iter().map(|stat| stat.cpu + stat.children_cpu).sum();
        self.seen_cpu.extend(
            stats
                .iter()
                .map(|stat| ((stat.pid, stat.started), stat.cpu)),
        );

        let largest = stats.iter().map(|stat| stat.resident).max().unwrap_or(0);
        let mut total: u64 = stats.iter().map(|stat| stat.resident).sum();
        if total - largest > PSS_THRESHOLD || total > memory_limit && stats.len() > 1 {
            total = stats.iter().map(Stat::proportional_memory).sum();
        }
        // Between `vfork` and `exec` two processes show the same memory, so a sum must hold twice.
        self.memory = self.memory.max(largest).max(total.min(self.last_total));
        self.last_total = total;
    }

    pub(super) fn cpu(&self) -> Duration {
        /// The cgroup also holds the cell and the warden, so it is believed only over a real gap.
        const NOISE: Duration = Duration::from_millis(20);
        let counted = (self.reaped_cpu + self.living_cpu).max(self.seen_cpu.values().sum());
        let own = rustix::time::clock_gettime(rustix::time::ClockId::ProcessCPUTime);
        let others = self.before.cpu + Duration::try_from(own).unwrap_or_default() + NOISE;
        counted.max(self.counters.cpu().saturating_sub(others))
    }

    pub(super) fn ran_out_of_memory(&self) -> bool {
        self.counters.read().oom_kills > self.before.oom_kills
    }

    /// The longest that any living thread has stood ready to run while no core was free.
    pub(super) fn run_queue_delay(&self) -> Duration {
        let waited = |thread: PathBuf| {
            let schedule = fs::read_to_string(thread.join("schedstat")).ok()?;
            schedule
                .split(' ')
                .nth(1)?
                .parse()
                .ok()
                .map(Duration::from_nanos)
        };
        self.living
            .iter()
            .flat_map(|&pid| threads(pid))
            .filter_map(waited)
            .max()
            .unwrap_or_default()
    }
}

/// Kills and reaps every descendant. The caller adopts orphans, so none gets away.
pub(super) fn kill_descendants(mut on_reaped: impl FnMut(Reaped)) {
    loop {
        match sys::reap(None, false) {
            Err(_) => return,
            Ok(Some(reaped)) => on_reaped(reaped),
            Ok(None) => {
                for pid in descendants().into_iter().filter_map(Pid::from_raw) {
                    let _ = kill_process(pid, Signal::KILL);
                }
                std::thread::sleep(Duration::from_micros(200));
            }
        }
    }
}

/// The ids of this process's descendants, parents first.
fn descendants() -> Vec<i32> {
    let own = getpid().as_raw_nonzero().get();
    // Not every kernel is built to list a thread's children.
    let everyone: Option<Vec<Stat>> =
        (!Path::new("/proc/thread-self/children").exists()).then(|| {
            let names = fs::read_dir("/proc").into_iter().flatten().flatten();
            names
                .filter_map(|entry| Stat::read(entry.file_name().to_str()?.parse().ok()?))
                .collect()
        });
    let mut found = vec![own];
    let mut next = 0;
    while let Some(&parent) = found.get(next) {
        let children: Vec<i32> = match &everyone {
            Some(all) => all
                .iter()
                .filter(|stat| stat.parent == parent)
                .map(|stat| stat.pid)
                .collect(),
            None => threads(parent)
                .flat_map(|thread| listed_children(&thread))
                .collect(),
        };
        for child in children {
            if !found.contains(&child) {
                found.push(child);
            }
        }
        next += 1;
    }
    found.split_off(1)
}

fn listed_children(thread: &Path) -> Vec<i32> {
    let list = fs::read_to_string(thread.join("children")).unwrap_or_default();
    list.split_whitespace().flat_map(str::parse).collect()
}

fn threads(pid: i32) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(format!("/proc/{pid}/task"))
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
}

/// One process, as `proc_pid_stat(5)` describes it.
#[derive(Debug, PartialEq)]
struct Stat {
    pid: i32,
    parent: i32,
    cpu: Duration,
    children_cpu: Duration,
    threads: u64,
    started: u64,
    resident: u64,
}

impl Stat {
    fn read(pid: i32) -> Option<Self> {
        let read = |folder: &Path| Self::parse(pid, &fs::read(folder.join("stat")).ok()?);
        let mut stat = read(Path::new(&format!("/proc/{pid}")))?;
        // A process whose first thread has exited shows its memory only under the others.
        if stat.resident == 0 {
            stat.resident = threads(pid)
                .filter_map(|thread| Some(read(&thread)?.resident))
                .max()?;
        }
        Some(stat)
    }

    fn parse(pid: i32, text: &[u8]) -> Option<Self> {
        // The second field is a name of the program's choosing, in brackets; the third follows it.
        let after_name = text.rsplit(|&byte| byte == b')').next()?;
        let fields: Vec<&str> = str::from_utf8(after_name)
            .ok()?
            .split_whitespace()
            .collect();
        let field = |number: usize| fields.get(number - 3)?.parse::<u64>().ok();
        let time = |ticks: u64| Duration::from_millis(ticks * 1000 / clock_ticks_per_second());
        Some(Self {
            pid,
            parent: field(4)?.try_into().ok()?,
            cpu: time(field(14)? + field(15)?),
            children_cpu: time(field(16)? + field(17)?),
            threads: field(20)?,
            started: field(22)?,
            resident: field(24)? * page_size() as u64,
        })
    }

    /// Its memory, with each page that it shares divided among those who share it.
    fn proportional_memory(&self) -> u64 {
        let rollup =
            fs::read_to_string(format!("/proc/{}/smaps_rollup", self.pid)).unwrap_or_default();
        let line = rollup.lines().find_map(|line| line.strip_prefix("Pss:"));
        let kib = line.and_then(|line| line.split_whitespace().next()?.parse::<u64>().ok());
        kib.map_or(self.resident, |kib| kib << 10)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_program_cannot_forge_its_figures_with_its_name() {
        let text = b"7 (x) R 0 0 \xff) S 1 7 7 0 -1 0 0 0 0 0 0 0 0 0 20 0 3 0 99 4096 5 0\n";
        let stat = Stat::parse(7, text).unwrap();
        assert_eq!((stat.parent, stat.threads, stat.started), (1, 3, 99));
        assert_eq!(stat.resident, 5 * page_size() as u64);
    }
}
