//! The machine that programs run on.

use std::fmt::Display;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use sandbox::Isolation;

use super::language::Language;
use super::prebuilt::Prebuilts;
use super::settings::Settings;
use super::toolchain::{Toolchain, Toolchains};
use crate::system::{Cache, Progress, Workers};

/// How to set up a `Judge`. The default suits any machine.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The isolation level that is required; by default the strongest that works.
    pub isolation: Option<Isolation>,
    /// How many programs run at once; by default one for each core.
    pub jobs: Option<NonZeroUsize>,
    /// The settings file; by default the one that docs/instructors.md describes, if there is one.
    pub settings: Option<PathBuf>,
    /// The cache folder; by default the user's.
    pub cache: Option<PathBuf>,
    /// Whether to draw progress on standard error, if that is a terminal.
    pub show_progress: bool,
}

/// What all work on this machine shares: its isolation level, cache, compilers and cores.
#[derive(Debug)]
pub(crate) struct Host {
    pub(crate) isolation: Isolation,
    pub(crate) cache: Cache,
    pub(crate) toolchains: Toolchains,
    pub(super) prebuilts: Prebuilts,
    pub(crate) workers: Workers,
    pub(crate) progress: Progress,
}

impl Host {
    /// Probes the machine. Warns on standard error if programs cannot be confined.
    pub(crate) fn new(options: &Options) -> Result<Self> {
        let progress = Progress::new(options.show_progress);
        let isolation = match options.isolation {
            Some(Isolation::None) => Isolation::None,
            Some(level) => {
                level
                    .probe()
                    .with_context(|| format!("isolation {level} is not available here"))?;
                level
            }
            None => Isolation::strongest().0,
        };
        if isolation == Isolation::None {
            progress.warn(
                "isolation is none: programs can do all that you can. Run only code that you \
                 trust; `judge doctor` says what this machine offers",
            );
        }
        Ok(Self {
            isolation,
            cache: Cache::open(options.cache.as_deref())?,
            toolchains: Toolchains::new(Settings::load(options.settings.as_deref())?),
            prebuilts: Prebuilts::default(),
            workers: workers(options.jobs),
            progress,
        })
    }

    /// For a command that runs no program, and so needs neither a sandbox nor a compiler.
    pub(crate) fn for_reading(options: &Options) -> Result<Self> {
        let progress = Progress::new(options.show_progress);
        // The settings may add languages, whose files are then read too.
        let settings = Settings::load(options.settings.as_deref());
        let settings = settings.inspect_err(|why| progress.warn(format!("{why:#}")));
        Ok(Self {
            isolation: Isolation::None,
            cache: Cache::open(options.cache.as_deref())?,
            toolchains: Toolchains::new(settings.unwrap_or_default()),
            prebuilts: Prebuilts::default(),
            workers: workers(options.jobs),
            progress,
        })
    }

    /// The toolchain of a language. The error says how to install one.
    pub(crate) fn toolchain(&self, language: &Language) -> Result<Arc<Toolchain>> {
        self.toolchains.get(language, &self.cache, self.isolation)
    }

    pub(crate) fn warn(&self, warning: impl Display) {
        self.progress.warn(warning);
    }

    /// Applies `work` to each item in parallel, under a progress bar with this title.
    pub(crate) fn map<T: Sync, R: Send + Sync>(
        &self,
        title: impl Display,
        items: &[T],
        work: impl Fn(&T) -> R + Sync,
    ) -> Vec<R> {
        let bar = self.progress.bar(title, items.len());
        self.workers.map(items, |item| bar.step(|| work(item)))
    }

    /// Whether a program could read this file or folder despite its sandbox.
    pub(crate) fn exposes(&self, path: &Path) -> bool {
        self.isolation != Isolation::None && sandbox::exposes(self.isolation, path)
    }
}

fn workers(jobs: Option<NonZeroUsize>) -> Workers {
    let jobs = jobs.or_else(|| std::thread::available_parallelism().ok());
    Workers::new(jobs.map_or(1, NonZeroUsize::get))
}
