//! `judge list`.

use std::path::Path;

use anyhow::Result;
use clap::Args;

use super::Status;
use super::show::load_problem;
use crate::output::terminal::Table;
use crate::system::{BOLD, console, paint};
use crate::task::CHALLENGES;

/// List the built-in challenges
#[derive(Args)]
pub(super) struct List;

impl List {
    pub(super) fn execute(self) -> Result<Status> {
        let mut table = Table::new("<<<");
        for challenge in CHALLENGES {
            let (problem, _folder) = load_problem(Path::new(challenge.name))?;
            let scored = problem.groups.iter().filter(|group| group.points > 0.0);
            let groups: Vec<_> = scored
                .map(|group| {
                    format!(
                        "{} {}{}",
                        group.name,
                        if group.optional { "+" } else { "" },
                        group.points
                    )
                })
                .collect();
            table.push([
                paint(BOLD, challenge.name),
                problem.title.unwrap_or_default(),
                groups.join(", "),
            ]);
        }
        console::print(table)?;
        Ok(Status::Success)
    }
}
