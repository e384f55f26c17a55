//! The monitor process: it starts one run, enforces its limits, and kills whatever remains of it.
//!
//! With namespaces it is process 1 of the run's PID namespace. Otherwise it is a subreaper.

use std::fs::File;
use std::io::{self, PipeReader, PipeWriter, Read, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags, fchmod, fcntl_setfl};
use rustix::process::{Pid, Signal, getpid, kill_process_group, set_child_subreaper};

use super::ipc::{self, Request};
use super::oom_score::OomScore;
use super::program::Program;
use super::run_context::RunContext;
use super::usage::Usage;
use super::{processes, rootfs, work_folder};
use crate::error::Context;
use crate::job::output_size;
use crate::stderr::Excerpt;
use crate::sys::{self, Reaped};
use crate::{End, Error, Isolation, Limit, Outcome};

/// The exit status that tells the launcher to go on with the next monitor.
pub(super) const RUN_DONE: i32 = 0;
const JUDGE_GONE: i32 = 2;

/// How often a run is measured.
const SAMPLE_INTERVAL: Duration = Duration::from_millis(10);
/// However busy the machine, no run takes more than this many times its wall limit.
const MAX_WALL_FACTOR: u32 = 10;

/// Lets one monitor at a time read the judge's socket. Each waits until the previous one's pipe
/// closes, and holds its own open until its run has been cleaned up.
pub(super) struct Handover {
    pub(super) previous: Option<PipeReader>,
    pub(super) own: PipeWriter,
}

/// The monitor's entry point. Returns its exit status.
pub(super) fn main(
    context: &RunContext<'_>,
    socket: &UnixStream,
    handover: Handover,
) -> Result<i32, Error> {
    let has_namespaces = context.setup.isolation == Isolation::Namespaces;
    let oom_score = OomScore::open();
    let prepared = match has_namespaces {
        true => rootfs::mount_for_one_run(&context.setup.limits),
        false => set_child_subreaper(Some(getpid())).context("become a subreaper"),
    };
    if let Some(mut previous) = handover.previous {
        io::copy(&mut previous, &mut io::sink()).context("wait for the previous run")?;
    }
    prepared?;
    if !has_namespaces {
        work_folder::make_folder(&context.paths.scratch, context.identity)?;
    }
    let program = loop {
        match ipc::receive(socket).context("read from the judge")? {
            None => return Ok(JUDGE_GONE),
            Some((Request::Cancel, _)) => {}
            Some((Request::Run(job), streams)) => break Program::new(context, job, streams)?,
        }
    };
    let outcome = run(context, socket, program, oom_score);
    if !has_namespaces {
        work_folder::remove_leftovers(context.setup.isolation, &context.paths, context.identity)?;
    }
    drop(handover.own);
    Ok(ipc::send(socket, &outcome, &[]).map_or(JUDGE_GONE, |()| RUN_DONE))
}

fn run(
    context: &RunContext<'_>,
    socket: &UnixStream,
    program: Program<'_>,
    oom_score: OomScore,
) -> Result<Outcome, Error> {
    let signals = sys::child_signals().context("watch for signals")?;
    let (stderr, stderr_end) = stderr_pipe().context("make a pipe")?;
    let (failure, mut failure_end) = io::pipe().context("make a pipe")?;
    let usage = Usage::begin(&context.counters);
    let started = Instant::now();
    let start = || match program.start(stderr_end.as_fd()) {
        Ok(()) => 0,
        Err(error) => i32::from(write!(failure_end, "{error}").is_ok()),
    };
    let pid = oom_score.highest_for(|| sys::fork(0, start));
    let pid = pid.context("start a process")?;
    drop((stderr_end, failure_end));
    let stdout = program.into_output_file();

    let mut run = Run {
        context,
        stdout: stdout.as_ref(),
        pid,
        started,
        usage,
        stderr: Some(stderr),
        excerpt: Excerpt::default(),
        end: None,
    };
    let end = run.wait(socket, &signals.into());
    let outcome = run.finish(end);
    match io::read_to_string(failure).context("read why a process did not start")? {
        why if why.is_empty() => Ok(outcome),
        why => Err(Error::new(why)),
    }
}

fn stderr_pipe() -> io::Result<(PipeReader, OwnedFd)> {
    let (reader, writer) = io::pipe()?;
    fcntl_setfl(&reader, OFlags::NONBLOCK)?;
    // The sandbox's user may open it again as /dev/stderr.
    let _ = fchmod(&writer, Mode::from_raw_mode(0o622));
    Ok((reader, writer.into()))
}

struct Run<'a> {
    context: &'a RunContext<'a>,
    /// `None` if it is a pipe, which has no size.
    stdout: Option<&'a OwnedFd>,
    pid: Pid,
    started: Instant,
    usage: Usage<'a>,
    /// `None` once every writer has closed it.
    stderr: Option<PipeReader>,
    excerpt: Excerpt,
    /// How the first process ended, once it has.
    end: Option<End>,
}

impl Run<'_> {
    fn wait(&mut self, socket: &UnixStream, mut signals: &File) -> End {
        let mut next_sample = self.started + SAMPLE_INTERVAL;
        let mut is_batching = false;
        loop {
            // Waking this process is most of what a write to stderr costs the program, so after a
            // small read the pipe is left to fill for a millisecond.
            let mut wait = next_sample.saturating_duration_since(Instant::now());
            let mut watched = vec![
                PollFd::new(socket, PollFlags::IN),
                PollFd::new(signals, PollFlags::IN),
            ];
            match &self.stderr {
                Some(_) if is_batching => wait = wait.min(Duration::from_millis(1)),
                Some(stderr) => watched.push(PollFd::new(stderr, PollFlags::IN)),
                None => {}
            }
            let _ = poll(&mut watched, Timespec::try_from(wait).ok().as_ref());
            let [has_message, child_ended] =
                [0, 1].map(|index| !watched[index].revents().is_empty());

            if child_ended {
                let _ = signals.read(&mut [0; 128]);
                while let Ok(Some(reaped)) = sys::reap(None, false) {
                    self.record(&reaped);
                }
            }
            if let Some(end) = self.end {
                return end;
            }
            if has_message {
                return End::Cancelled;
            }
            is_batching = (1..1 << 14).contains(&self.read_stderr());
            if Instant::now() >= next_sample {
                if let Some(limit) = self.exceeded_limit() {
                    return End::Exceeded(limit);
                }
                next_sample = Instant::now() + SAMPLE_INTERVAL;
            }
        }
    }

    /// Takes a sample, and returns the limit that the run has exceeded, if any.
    fn exceeded_limit(&mut self) -> Option<Limit> {
        let (setup, paths) = (self.context.setup, &self.context.paths);
        let limits = &setup.limits;
        self.usage.sample(limits.memory);
        let exceeded = limits.exceeded_by(
            self.usage.cpu(),
            self.usage.memory,
            self.stdout.map_or(0, output_size),
        );
        let elapsed = self.started.elapsed();
        if exceeded.is_some() {
            exceeded
        } else if self.usage.tasks > limits.tasks {
            Some(Limit::Tasks)
        } else if self.has_too_many_files()
            || setup.exchange && work_folder::exceeds_quota(&paths.exchange, limits.files)
        {
            Some(Limit::Files)
        } else if elapsed > limits.wall
            && (elapsed.saturating_sub(self.usage.run_queue_delay()) > limits.wall
                || elapsed > limits.wall.saturating_mul(MAX_WALL_FACTOR))
        {
            Some(Limit::Wall)
        } else {
            None
        }
    }

    /// With namespaces there is nothing to check: the scratch folder is a tmpfs of limited size.
    fn has_too_many_files(&self) -> bool {
        let setup = self.context.setup;
        setup.isolation != Isolation::Namespaces
            && work_folder::exceeds_quota(&self.context.paths.scratch, setup.limits.files)
    }

    fn finish(mut self, mut end: End) -> Outcome {
        let wall = self.started.elapsed();
        if sys::reap(None, false)
            .map(|reaped| reaped.map(|reaped| self.record(&reaped)))
            .is_ok()
        {
            // A program cannot escape one signal to its whole group or namespace by forking.
            let everyone = if getpid().is_init() {
                Pid::INIT
            } else {
                self.pid
            };
            let _ = kill_process_group(everyone, Signal::KILL);
            processes::kill_descendants(|reaped| self.record(&reaped));
        }
        while self.read_stderr() > 0 {}
        let limits = &self.context.setup.limits;
        if end == End::Signalled(libc::SIGKILL) && self.usage.ran_out_of_memory(limits.memory) {
            end = End::Exceeded(Limit::Memory);
        } else if matches!(end, End::Exited(_) | End::Signalled(_)) && self.has_too_many_files() {
            end = End::Exceeded(Limit::Files);
        }
        let outcome = Outcome {
            end,
            cpu: self.usage.cpu(),
            wall,
            memory: self.usage.memory,
            stderr: self.excerpt.into_text(),
        };
        let output = self.stdout.map_or(0, output_size);
        outcome.check_limits(limits, output)
    }

    fn record(&mut self, reaped: &Reaped) {
        self.usage.record(reaped);
        if reaped.pid == self.pid.as_raw_nonzero().get() {
            self.end = Some(reaped.end);
        }
    }

    fn read_stderr(&mut self) -> usize {
        let Some(stderr) = &self.stderr else { return 0 };
        let mut buffer = Vec::with_capacity(1 << 16);
        if rustix::io::read(stderr, rustix::buffer::spare_capacity(&mut buffer)) == Ok(0) {
            self.stderr = None;
        }
        self.excerpt.write(&buffer).unwrap_or(0)
    }
}
