//! `judge export`.

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, Subcommand};

use super::Status;
use super::flags::{Machine, PROBLEM};
use crate::TaskOptions;
use crate::export::{Destination, KattisFormat};
use crate::terminal::{self, counted, printable};

/// Hand a problem to another system
#[derive(Args)]
pub(super) struct Export {
    #[command(subcommand)]
    target: Target,
}

#[derive(Subcommand)]
enum Target {
    Kattis(Kattis),
}

impl Export {
    pub(super) fn execute(self) -> Result<Status> {
        match self.target {
            Target::Kattis(kattis) => kattis.execute(),
        }
    }
}

/// Write a self-contained Kattis package
#[derive(Args)]
struct Kattis {
    #[arg(help = PROBLEM)]
    problem: PathBuf,
    /// A new folder, or a zip if it ends in .zip
    #[arg(long, value_name = "PATH")]
    out: PathBuf,
    /// The version of the package format
    #[arg(long, value_name = "VERSION", default_value = "2025-09")]
    format: KattisFormat,
    /// Generate other tests than the public ones, from a seed of your own
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[command(flatten)]
    machine: Machine,
}

impl Kattis {
    fn execute(self) -> Result<Status> {
        let destination = Destination::at(&self.out)?;
        let judge = self.machine.judge()?;
        let options = TaskOptions {
            seed: self.seed,
            groups: vec!["all".to_owned()],
            ..TaskOptions::default()
        };
        let mut task = judge.load(&self.problem, &options)?;
        let submissions = judge.export_kattis(&mut task, self.format, &destination)?;
        terminal::print(printable(&format!(
            "{}: {} and {} in {}\n",
            task.problem.name,
            counted(task.cases.len(), "test"),
            counted(submissions, "submission"),
            self.out.display()
        )))?;
        Ok(Status::Success)
    }
}
