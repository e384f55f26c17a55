//! `judge infer`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use super::Status;
use super::flags::{self, Machine, PROBLEM};
use crate::system::{console, printable};
use crate::task::{TaskOptions, generate_tests, load};
use crate::workflow::infer::infer_format;

/// Print a description of the inputs of some tests, to save as input.format
#[derive(Args)]
pub(super) struct Infer {
    #[arg(help = PROBLEM, value_parser = flags::problem())]
    tests: PathBuf,
    #[command(flatten)]
    machine: Machine,
}

impl Infer {
    pub(super) fn execute(self) -> Result<Status> {
        let host = self.machine.host()?;
        let mut task = load(&host, &self.tests, &TaskOptions::default())?;
        generate_tests(&host, &mut task)?;
        let bar = host.progress.bar("reading the tests", 1);
        let inferred = infer_format(&task.cases)?;
        drop(bar);
        for (name, why) in &inferred.misfits {
            host.warn(format!("test {name} does not fit the others: {why}"));
        }
        match inferred.format {
            Ok(format) => console::print(format.text()).map(|()| Status::Success),
            Err(why) => {
                console::eprint(printable(&why));
                Ok(Status::Rejected)
            }
        }
    }
}
