//! `judge new`.

use std::path::PathBuf;
use std::time::SystemTime;

use anyhow::Result;
use clap::Args;

use super::Status;
use super::flags::command_line;
use crate::output::export::Destination;
use crate::output::template::Template;
use crate::system::{console, digest, printable};

/// Start a problem that already passes `verify`
#[derive(Args)]
pub(super) struct New {
    /// A new or an empty folder, whose name is the problem's
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The language of its generator, validator and solutions
    #[arg(long, value_name = "NAME", default_value = "python")]
    language: Template,
}

impl New {
    pub(super) fn execute(self) -> Result<Status> {
        let destination = Destination::folder(&self.folder)?;
        let name = destination.name();
        let moment = format!("{name} {:?} {}", SystemTime::now(), std::process::id());
        self.language
            .filled_in(&name, &digest::uuid(moment.as_bytes()))
            .write(&destination)?;

        let folder = self.folder.display().to_string();
        let verify = command_line(&["verify".to_owned(), folder.clone()]);
        console::print(printable(&format!(
            "{folder} holds a small, finished problem. Its tests are listed in generators/plan.yaml.\n\
             Make it your own, and after each change run: {verify}\n"
        )))?;
        Ok(Status::Success)
    }
}
