//! The program's process: it drops its privileges, sets its limits and calls `execve`.

use std::ffi::CString;
use std::os::fd::{BorrowedFd, OwnedFd};

use rustix::fs::{FileType, fstat};
use rustix::process::{Resource, Signal, chdir, set_parent_process_death_signal, setpgid};
use rustix::stdio::{dup2_stderr, dup2_stdin, dup2_stdout};

use super::ipc::Invocation;
use super::run_context::RunContext;
use super::{landlock_rules, seccomp};
use crate::error::Context;
use crate::{Error, Isolation, STOP_SIGNALS, sys};

pub(super) struct Program<'a> {
    context: &'a RunContext<'a>,
    command: Vec<CString>,
    environment: Vec<CString>,
    is_shielded: bool,
    stdin: OwnedFd,
    stdout: OwnedFd,
}

impl<'a> Program<'a> {
    pub(super) fn new(
        context: &'a RunContext<'a>,
        job: Invocation,
        streams: Vec<OwnedFd>,
    ) -> Result<Self, Error> {
        let Ok([stdin, stdout]) = <[OwnedFd; 2]>::try_from(streams) else {
            return Err(Error::new("a job came without its input and output"));
        };
        let environment = context.paths.environment(&job.environment).into_iter();
        let environment = c_strings(environment.map(|(name, value)| format!("{name}={value}")))?;
        Ok(Self {
            context,
            command: c_strings(job.command)?,
            environment,
            is_shielded: job.is_shielded,
            stdin,
            stdout,
        })
    }

    /// Closes the monitor's copies of the streams, so that they hold no pipe open. Returns standard
    /// output unless it is a pipe.
    pub(super) fn into_output_file(self) -> Option<OwnedFd> {
        let is_pipe = fstat(&self.stdout)
            .is_ok_and(|stat| FileType::from_raw_mode(stat.st_mode) == FileType::Fifo);
        (!is_pipe).then_some(self.stdout)
    }

    /// Executes the program. Returns `Ok` only for an empty command, which probes a level.
    pub(super) fn start(&self, stderr: BorrowedFd<'_>) -> Result<(), Error> {
        let RunContext { setup, paths, .. } = self.context;
        setpgid(None, None).context("start a process group")?;
        dup2_stdin(&self.stdin)
            .and_then(|()| dup2_stdout(&self.stdout))
            .and_then(|()| dup2_stderr(stderr))
            .context("connect a program's streams")?;
        chdir(paths.working_folder(setup)).context("enter the sandbox's folder")?;
        if setup.isolation != Isolation::None {
            self.confine()?;
        }
        sys::set_rlimits(&setup.limits).context("set limits")?;
        // Changing user clears the parent-death signal, so it is set after `confine`.
        set_parent_process_death_signal(Some(Signal::KILL))
            .context("set a program's parent-death signal")?;
        if self.is_shielded {
            seccomp::kill_senders_of_signals()?;
        }
        sys::unblock_signals_except(if self.is_shielded { &STOP_SIGNALS } else { &[] });
        let Some(name) = self.command.first() else {
            return Ok(());
        };
        let mut why = sys::execute(&self.command, &self.environment);
        // If the judge forked while it was writing this file, the child holds it open briefly.
        for _ in 0..200 {
            if why.kind() != std::io::ErrorKind::ExecutableFileBusy {
                break;
            }
            std::thread::sleep(std::time::Duration::from_millis(1));
            why = sys::execute(&self.command, &self.environment);
        }
        Err(why).context(format_args!("run {}", name.to_string_lossy()))
    }

    fn confine(&self) -> Result<(), Error> {
        let context = self.context;
        let (setup, identity) = (context.setup, context.identity);
        let is_landlocked = setup.isolation == Isolation::Landlock;
        if is_landlocked {
            let streams = [&self.stdin, &self.stdout];
            landlock_rules::restrict(setup, &context.paths, &context.readable, streams)?;
        }
        identity.switch_to().context("give up privileges")?;
        sys::lower_rlimit(Resource::Nproc, context.user_tasks).context("limit processes")?;
        if setup.isolation != Isolation::Namespaces {
            seccomp::stay_in_the_process_group()?;
        }
        match (is_landlocked, identity.is_separate()) {
            (true, true) => seccomp::keep_file_times(),
            (true, false) => seccomp::block_landlock_gaps(landlock_rules::version()?),
            (false, _) => Ok(()),
        }
    }
}

fn c_strings(strings: impl IntoIterator<Item = String>) -> Result<Vec<CString>, Error> {
    strings
        .into_iter()
        .map(|string| CString::new(string).context("pass an argument"))
        .collect()
}
