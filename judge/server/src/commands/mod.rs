//! The command line. Each command is a file.

mod add_user;
mod backup;
mod flags;
mod serve;
mod sign_in_link;
mod worker;

use std::fmt::Display;
use std::io::{self, Write};

use anyhow::{Context, Result};
use clap::Parser;
use tokio::runtime::Runtime;
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::watch;

use crate::log;

/// A course's submission site
#[derive(Parser)]
#[command(name = "judge-server", version)]
enum Command {
    Serve(serve::Serve),
    Worker(worker::Worker),
    AddUser(add_user::AddUser),
    SignInLink(sign_in_link::SignInLink),
    Backup(backup::Backup),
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
            Command::Backup(command) => command.execute().await,
        }
    })
}

fn print(line: impl Display) -> Result<()> {
    writeln!(io::stdout(), "{line}").context("cannot write to standard output")
}

/// Turns true at SIGINT or SIGTERM. A second signal ends the process, which loses nothing.
fn stop_signal() -> Result<watch::Receiver<bool>> {
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;
    let (tell, stop) = watch::channel(false);
    tokio::spawn(async move {
        loop {
            tokio::select! {
                _ = interrupt.recv() => {}
                _ = terminate.recv() => {}
            }
            if tell.send_replace(true) {
                std::process::exit(1);
            }
            log("stopping when the work in hand is done; signal again to stop at once");
        }
    });
    Ok(stop)
}
