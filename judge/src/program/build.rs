//! One run of a compiler in a sandbox.

use std::fs::{self, Permissions};
use std::io::ErrorKind;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use rustix::fs::{FallocateFlags, fallocate};
use sandbox::{End, Job, Limit, Limits, Sandbox, Spool};
use walkdir::WalkDir;

use super::file::SourceFile;
use super::host::Host;
use super::interruption::{end_of_compiler, may_be_interrupted, repeat_if_interrupted};
use super::run::describe;
use super::toolchain::{self, Toolchain};
use crate::system::{cannot, start_of};

const CPU_SECONDS: u64 = 60;
const MEMORY_MIB: u64 = 1024;
const FILES_MIB: u64 = 256;

/// What a compiler is given.
pub(super) struct Build<'a> {
    pub(super) files: Vec<&'a SourceFile>,
    /// Its command, given the place where the sandbox shows the prebuilt folder.
    pub(super) command: &'a dyn Fn(Option<&str>) -> Vec<String>,
    pub(super) toolchains: &'a [Arc<Toolchain>],
    /// Whether this file of its folder is kept.
    pub(super) is_product: fn(&Path) -> bool,
}

/// Why a build made nothing. An `Err` around this is a failure of the judge itself.
pub(super) enum Failure {
    /// The compiler's error messages.
    Rejected(String),
    /// The same, if a signal from outside could have ended the compiler in the same way.
    RejectedOrInterrupted(String),
    /// The compiler crashed or broke a limit.
    Stopped(String),
}

impl Failure {
    pub(super) fn into_messages(self) -> String {
        let (Self::Rejected(text) | Self::RejectedOrInterrupted(text) | Self::Stopped(text)) = self;
        text
    }
}

pub(super) type Built = Result<Products, Failure>;

/// What a build has made, while that is still in its sandbox.
pub(super) struct Products {
    sandbox: Sandbox,
    is_product: fn(&Path) -> bool,
}

impl Products {
    /// Copies them to a new folder.
    pub(super) fn keep(&self, folder: &Path) -> Result<()> {
        collect(self.sandbox.exchange_folder(), folder, self.is_product)
            .context("cannot keep the compiled program")
    }
}

impl Build<'_> {
    /// Runs the compiler, which may read the folder `prebuilt`.
    pub(super) fn run(&self, host: &Host, prebuilt: Option<&Path>) -> Result<Built> {
        let mut setup = toolchain::setup(host.isolation, limits(), self.toolchains);
        setup.exchange = true;
        setup.program = prebuilt.map(Path::to_owned);
        // No attempt is shielded: a compiler never ends itself, and rustc signals its own threads.
        let (sandbox, end, messages) = repeat_if_interrupted("the compiler", |_| {
            let mut sandbox = Sandbox::open(&setup)?;
            let run = || self.run_in(&mut sandbox, prebuilt.is_some());
            let (end, messages) = host.workers.run_shared(run)?;
            Ok(((sandbox, end, messages), end))
        })?;
        Ok(Err(match end {
            End::Exited(0) => {
                let is_product = self.is_product;
                return Ok(Ok(Products {
                    sandbox,
                    is_product,
                }));
            }
            End::Exited(_) if is_out_of_space(&messages, sandbox.exchange_folder()) => {
                bail!("{messages}")
            }
            End::Exited(_) if may_be_interrupted(end) => {
                ensure!(
                    !messages.is_empty(),
                    "the build failed three times, with no message"
                );
                Failure::RejectedOrInterrupted(messages)
            }
            End::Exited(_) => Failure::Rejected(messages),
            End::Exceeded(Limit::Cpu | Limit::Wall) => Failure::Stopped(format!(
                "compiling took more than {CPU_SECONDS} s\n{messages}"
            )),
            _ => {
                let what = describe(end, &setup.limits);
                Failure::Stopped(format!("the compiler {what}\n{messages}"))
            }
        }))
    }

    /// Returns how the compiler ended, and what it printed.
    fn run_in(&self, sandbox: &mut Sandbox, has_prebuilt: bool) -> Result<(End, String)> {
        for file in &self.files {
            place(sandbox.exchange_folder(), file).with_context(cannot("copy", &file.path))?;
        }
        let (nothing, stdout) = (Spool::input(std::io::empty(), 0)?, Spool::output(1 << 20)?);
        let prebuilt = has_prebuilt.then(|| sandbox.program_folder().to_string_lossy());
        let mut job = Job::new((self.command)(prebuilt.as_deref()), &nothing, &stdout);
        job.environment = toolchain::environment(self.toolchains);
        let outcome = sandbox.run(job)?;
        let said = start_of(stdout.rewound()?, 8 << 10)?;
        let messages = format!("{}{}", String::from_utf8_lossy(&said), outcome.stderr);
        let end = end_of_compiler(outcome.end, &messages);
        Ok((end, messages.trim_end().to_owned()))
    }
}

fn limits() -> Limits {
    let mut limits = Limits::default();
    limits.cpu = Duration::from_secs(CPU_SECONDS);
    limits.wall = limits.cpu;
    limits.memory = MEMORY_MIB << 20;
    limits.output = 1 << 20;
    limits.files = FILES_MIB << 20;
    // Linkers and code generators start a thread for each core.
    limits.tasks = 1024;
    limits
}

/// Whether a compiler failed because the disk is full. Its messages are only a hint, since they
/// quote the source, and since its own limit on files fails in the same words.
fn is_out_of_space(messages: &str, folder: &Path) -> bool {
    let reserve = || -> std::io::Result<()> {
        let file = tempfile::tempfile_in(folder)?;
        Ok(fallocate(
            file,
            FallocateFlags::empty(),
            0,
            FILES_MIB << 20,
        )?)
    };
    ["No space left on device", "Disk quota exceeded"]
        .iter()
        .any(|words| messages.contains(words))
        && reserve().is_err_and(|error| {
            matches!(
                error.kind(),
                ErrorKind::StorageFull | ErrorKind::QuotaExceeded
            )
        })
}

/// Writes a file that any user may change, since the sandbox may run as another user. This is safe
/// because others cannot enter the parent of `folder`.
fn place(folder: &Path, file: &SourceFile) -> std::io::Result<()> {
    let path = folder.join(&file.path);
    fs::create_dir_all(path.parent().unwrap_or(folder))?;
    fs::write(&path, &file.content)?;
    let mut made = path.ancestors().take_while(|&made| made != folder);
    made.try_for_each(|made| fs::set_permissions(made, Permissions::from_mode(0o777)))
}

/// Copies the products of a build. Links are not followed, so they cannot expose other files.
fn collect(from: &Path, to: &Path, is_product: fn(&Path) -> bool) -> Result<()> {
    for entry in WalkDir::new(from) {
        let entry = entry?;
        let below = entry.path().strip_prefix(from)?;
        let copy = to.join(below);
        if entry.file_type().is_dir() {
            fs::create_dir(&copy)?;
        } else if entry.file_type().is_file() && is_product(below) {
            fs::copy(entry.path(), &copy)?;
        } else {
            if entry.file_type().is_symlink() && is_product(below) {
                std::os::unix::fs::symlink(fs::read_link(entry.path())?, &copy)?;
            }
            continue;
        }
        fs::set_permissions(&copy, Permissions::from_mode(0o755))?;
    }
    Ok(())
}
