//! Finds, reads and kills this process's descendants, through `/proc`.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustix::param::{clock_ticks_per_second, page_size};
use rustix::process::{Pid, Signal, getpid, kill_process};

use crate::folder;
use crate::sys::{self, Reaped};

/// Kills and reaps every descendant. The caller must become a subreaper, so that none escapes.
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
pub(super) fn descendants() -> Vec<i32> {
    let own = getpid().as_raw_nonzero().get();
    // Not every kernel is built to list a thread's children.
    let everyone: Option<Vec<Stat>> =
        (!Path::new("/proc/thread-self/children").exists()).then(|| {
            folder::entries("/proc")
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

pub(super) fn threads(pid: i32) -> impl Iterator<Item = PathBuf> {
    folder::entries(format!("/proc/{pid}/task")).map(|entry| entry.path())
}

/// One process, as `proc_pid_stat(5)` describes it.
#[derive(Debug, PartialEq)]
pub(super) struct Stat {
    pub(super) pid: i32,
    parent: i32,
    pub(super) cpu: Duration,
    pub(super) children_cpu: Duration,
    pub(super) threads: u64,
    pub(super) started: u64,
    pub(super) resident: u64,
}

impl Stat {
    pub(super) fn read(pid: i32) -> Option<Self> {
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
        // The second field is a name in brackets, which the program chooses and may contain `)`.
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

    /// Its proportional set size: each shared page is divided among the processes that share it.
    pub(super) fn proportional_memory(&self) -> u64 {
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
