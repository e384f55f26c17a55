//! Limits without confinement, for Unix systems other than Linux.
//!
//! Memory is known only once a run has ended, and a process that leaves its group is not found.

use std::os::fd::AsFd;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, io, thread};

use rustix::process::{Pid, Signal, kill_process_group};
use tempfile::TempDir;

use crate::error::Context;
use crate::job::output_size;
use crate::setup::Paths;
use crate::stderr::Excerpt;
use crate::{End, Error, Isolation, Job, Limit, Outcome, Setup, Spool, folder, sys};

pub(crate) fn init() {}

pub(crate) fn within_reach(_: Isolation, prefix: &Path, _: &[&str]) -> Result<PathBuf, Error> {
    Ok(prefix.to_owned())
}

pub(crate) fn exposes(_: Isolation, _: &Path) -> bool {
    true
}

pub(crate) fn cgroup_version() -> Option<u8> {
    None
}

#[derive(Debug)]
pub(crate) struct Sandbox {
    setup: Setup,
    paths: Paths,
    _work: TempDir,
}

impl Sandbox {
    pub(crate) fn open(setup: &Setup) -> Result<(Self, Paths), Error> {
        if setup.isolation != Isolation::None {
            return Err(Error::new("it needs Linux"));
        }
        let work = TempDir::with_prefix("judge-").context("make a temporary folder")?;
        let paths = Paths::on_host(setup, work.path());
        fs::create_dir(&paths.exchange).context("make a temporary folder")?;
        let sandbox = Self {
            setup: setup.clone(),
            paths: paths.clone(),
            _work: work,
        };
        Ok((sandbox, paths))
    }

    pub(crate) fn run(&mut self, job: Job<'_>) -> Result<Outcome, Error> {
        fs::create_dir(&self.paths.scratch).context("make the scratch folder")?;
        let outcome = self.watch(job).context("run the program");
        folder::remove(&self.paths.scratch).context("remove the scratch folder")?;
        outcome
    }

    fn watch(&self, job: Job<'_>) -> io::Result<Outcome> {
        let limits = self.setup.limits;
        let stderr = Spool::output(limits.output)?;
        let mut command = Command::new(job.command.first().map_or("true", String::as_str));
        command
            .args(job.command.iter().skip(1))
            .env_clear()
            .envs(self.paths.environment(&job.environment))
            .current_dir(self.paths.working_folder(&self.setup))
            .stdin(Stdio::from(job.stdin.try_clone_to_owned()?))
            .stdout(Stdio::from(job.stdout.as_fd().try_clone_to_owned()?))
            .stderr(stderr.rewound()?.try_clone()?)
            .process_group(0);
        sys::set_rlimits_on_start(&mut command, limits);

        let started = Instant::now();
        let pid = Pid::from_child(&command.spawn()?);
        drop(command);
        let stdout = job.stdout.close_if_given();
        let mut stopped = None;
        let reaped = loop {
            if let Some(reaped) = sys::reap(Some(pid), stopped.is_some())? {
                break reaped;
            }
            if (job.cancelled)() {
                stopped = Some(End::Cancelled);
            } else if stdout.map_or(0, output_size) > limits.output {
                stopped = Some(End::Exceeded(Limit::Output));
            } else if started.elapsed() > limits.wall {
                stopped = Some(End::Exceeded(Limit::Wall));
            }
            match stopped {
                Some(_) => kill_process_group(pid, Signal::KILL)?,
                None => thread::sleep(Duration::from_millis(1)),
            }
        };
        // The group is gone already unless the program left children behind.
        let _ = Pid::from_raw(reaped.pid).map(|group| kill_process_group(group, Signal::KILL));

        let mut excerpt = Excerpt::default();
        io::copy(&mut stderr.rewound()?, &mut excerpt)?;
        let outcome = Outcome {
            end: stopped.unwrap_or(reaped.end),
            cpu: reaped.cpu,
            wall: started.elapsed(),
            memory: reaped.memory,
            stderr: excerpt.into_text(),
        };
        Ok(outcome.check_limits(&limits, stdout.map_or(0, output_size)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Limits;

    fn shell(script: &str, limits: Limits) -> (Outcome, String) {
        let (mut sandbox, _) = Sandbox::open(&Setup::new(Isolation::None, limits)).unwrap();
        let input = Spool::input(&b"in\n"[..], 3).unwrap();
        let output = Spool::output(limits.output).unwrap();
        let command = ["/bin/sh", "-c", script].map(String::from).to_vec();
        let outcome = sandbox.run(Job::new(command, &input, &output)).unwrap();
        (
            outcome,
            io::read_to_string(output.rewound().unwrap()).unwrap(),
        )
    }

    #[test]
    fn streams_and_status_come_back() {
        let (outcome, output) = shell("cat; echo oops >&2; exit 3", Limits::default());
        assert_eq!(
            (outcome.end, &*outcome.stderr, &*output),
            (End::Exited(3), "oops\n", "in\n")
        );
    }

    #[test]
    fn a_sleeper_and_a_flood_are_stopped() {
        let brief = Limits {
            wall: Duration::from_millis(50),
            ..Limits::default()
        };
        assert_eq!(shell("sleep 1000", brief).0.end, End::Exceeded(Limit::Wall));
        let small = Limits {
            output: 1000,
            files: 1000,
            ..Limits::default()
        };
        assert_eq!(shell("yes", small).0.end, End::Exceeded(Limit::Output));
    }

    #[test]
    fn confinement_is_refused() {
        assert!(Sandbox::open(&Setup::new(Isolation::Landlock, Limits::default())).is_err());
    }
}
