//! `judge gen`.

use std::io;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;

use super::Status;
use super::flags::{self, Machine, PROBLEM, Tests};
use crate::check::{Case, Data};
use crate::system::{atomic, console, counted, printable};
use crate::task::{generate_and_lock_tests, generate_tests, load};

/// Make a problem's tests, validate them, and confirm their answers
#[derive(Args)]
pub(super) struct Gen {
    #[arg(help = PROBLEM, value_parser = flags::problem())]
    problem: PathBuf,
    /// Write DIR/GROUP/TEST.in and .ans [default: only the judge's own copy]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Pin the tests of every group in the problem's lock file
    #[arg(long, conflicts_with_all = ["seed", "groups"])]
    update_lock: bool,
    #[command(flatten)]
    tests: Tests,
    #[command(flatten)]
    machine: Machine,
}

impl Gen {
    pub(super) fn execute(self) -> Result<Status> {
        let host = self.machine.host()?;
        let mut options = self.tests.options();
        if self.update_lock {
            options.groups = vec!["all".to_owned()];
        }
        let mut task = load(&host, &self.problem, &options)?;
        if self.update_lock {
            let lock = generate_and_lock_tests(&host, &mut task)?;
            console::print(format!("pinned in {}\n", lock.display()))?;
        } else {
            generate_tests(&host, &mut task)?;
        }
        if let Some(folder) = &self.out {
            task.cases.iter().try_for_each(|case| copy(case, folder))?;
        }

        let bytes: u64 = task.cases.iter().flat_map(Case::data).map(Data::size).sum();
        let place = self
            .out
            .as_deref()
            .or_else(|| task.cases.last().and_then(home))
            .unwrap_or(&task.problem.root);
        let tests = counted(task.cases.len(), "test");
        let line = format!(
            "{}: {tests}, {:.1} MB, in {}\n",
            task.problem.name,
            bytes as f64 / 1e6,
            place.display()
        );
        console::print(printable(&line))?;
        Ok(Status::Success)
    }
}

fn copy(case: &Case, folder: &Path) -> Result<()> {
    for (data, extension) in case.data().zip(["in", "ans"]) {
        let mut content = data.open()?;
        let path = folder.join(format!("{}.{extension}", case.name));
        atomic::write_with(&path, |file| io::copy(&mut content, file).map(drop))?;
    }
    Ok(())
}

/// The folder that holds all the tests, found from one test's path and name.
fn home(case: &Case) -> Option<&Path> {
    let Data::File(input) = &case.input else {
        return None;
    };
    input.ancestors().nth(case.name.split('/').count())
}
