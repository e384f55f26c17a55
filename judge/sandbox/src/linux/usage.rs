//! Measures the CPU time, memory and tasks of a run.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use super::cgroup::Counters;
use super::processes::{Stat, descendants, threads};
use crate::sys::Reaped;

/// If a run's other processes add less than this to its largest, their resident sizes are simply
/// summed. Above it, shared pages are divided among them, which is slow to read.
const PSS_THRESHOLD: u64 = 16 << 20;

/// What a run has used so far.
pub(super) struct Usage<'a> {
    counters: &'a Counters,
    cpu_before: Duration,
    oom_kills_before: u64,
    /// The time of reaped processes. It is exact, but misses any that its parent never waited for.
    reaped_cpu: Duration,
    /// The time of every process ever seen, as last seen, by id and start time.
    seen_cpu: BTreeMap<(i32, u64), Duration>,
    /// The time of the living processes and of all that they have waited for.
    living_cpu: Duration,
    living: Vec<i32>,
    last_total: u64,
    /// The peak of resident memory.
    pub(super) memory: u64,
    /// The number of processes and threads in the last sample.
    pub(super) tasks: u64,
}

impl<'a> Usage<'a> {
    pub(super) fn begin(counters: &'a Counters) -> Self {
        Self {
            counters,
            cpu_before: counters.cpu(),
            oom_kills_before: counters.oom_kills(),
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
        for stat in &stats {
            self.seen_cpu.insert((stat.pid, stat.started), stat.cpu);
        }

        let largest = stats.iter().map(|stat| stat.resident).max().unwrap_or(0);
        let mut total: u64 = stats.iter().map(|stat| stat.resident).sum();
        if total - largest > PSS_THRESHOLD || total > memory_limit && stats.len() > 1 {
            total = stats.iter().map(Stat::proportional_memory).sum();
        }
        // Between `vfork` and `exec` memory shows twice, so a sum must last for two samples.
        self.memory = self.memory.max(largest).max(total.min(self.last_total));
        self.last_total = total;
    }

    pub(super) fn cpu(&self) -> Duration {
        /// The cgroup also counts the launcher and the monitor, so this margin is taken off it.
        const NOISE: Duration = Duration::from_millis(20);
        let counted = (self.reaped_cpu + self.living_cpu).max(self.seen_cpu.values().sum());
        let own = rustix::time::clock_gettime(rustix::time::ClockId::ProcessCPUTime);
        let others = self.cpu_before + Duration::try_from(own).unwrap_or_default() + NOISE;
        counted.max(self.counters.cpu().saturating_sub(others))
    }

    pub(super) fn ran_out_of_memory(&self, limit: u64) -> bool {
        self.counters.oom_kills() > self.oom_kills_before && self.counters.has_outgrown(limit)
    }

    /// The longest time that any living thread has spent waiting for a free core.
    pub(super) fn run_queue_delay(&self) -> Duration {
        let waited = |thread: PathBuf| {
            let schedule = fs::read_to_string(thread.join("schedstat")).ok()?;
            let nanoseconds = schedule.split(' ').nth(1)?.parse().ok()?;
            Some(Duration::from_nanos(nanoseconds))
        };
        self.living
            .iter()
            .flat_map(|&pid| threads(pid))
            .filter_map(waited)
            .max()
            .unwrap_or_default()
    }
}
