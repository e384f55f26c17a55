//! The command line. Each command is a file.

mod add_user;
mod backup;
mod flags;
mod move_course;
mod serve;
mod sign_in_link;
mod worker;

use anyhow::{Context, Result};
use clap::Parser;
use tokio::runtime::Runtime;

/// A course's submission site
#[derive(Parser)]
#[command(name = "judge-server", version)]
enum Command {
    Serve(serve::Serve),
    Worker(worker::Worker),
    AddUser(add_user::AddUser),
    SignInLink(sign_in_link::SignInLink),
    Backup(backup::Backup),
    Move(move_course::MoveCourse),
}

pub(crate) fn run() -> Result<()> {
    let command = Command::parse();
    let runtime = Runtime::new().context("cannot start threads")?;
    runtime.block_on(async {
        match command {
            Command::Serve(command) => command.execute().await,
            Command::Worker(command) => command.execute().await,
            Command::AddUser(command) => command.execute().await,
            Command::SignInLink(command) => command.execute().await,
            Command::Move(command) => command.execute().await,
            Command::Backup(command) => command.execute().await,
        }
    })
}
