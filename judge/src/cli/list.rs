//! `judge list`.

use std::path::Path;

use anyhow::Result;
use clap::Args;

use super::Status;
use crate::output::terminal::Table;
use crate::system::{BOLD, Cache, console, paint};
use crate::task::{CHALLENGES, load_problem};

/// List the built-in challenges
#[derive(Args)]
pub(super) struct List;

impl List {
    pub(super) fn execute(self) -> Result<Status> {
        let cache = Cache::open(None)?;
        let mut table = Table::new("<<<");
        for challenge in CHALLENGES {
            let (problem, _folder) = load_problem(&cache, Path::new(challenge.name))?;
            let scored = problem.groups.iter().filter(|group| group.points > 0.0);
            let groups = Vec::from_iter(scored.map(|group| {
                let extra = if group.optional { "+" } else { "" };
                format!("{} {extra}{}", group.name, group.points)
            }));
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
