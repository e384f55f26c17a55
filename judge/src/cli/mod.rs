//! The command line. Each command is one thin file.

mod autograde;
mod doctor;
mod export;
mod flags;
mod generate;
mod grade;
mod harden;
mod infer;
mod list;
mod new;
mod no_command;
mod policy;
mod run;
mod run_assignment;
mod show;
mod similar;
mod stress;
mod trace;
mod verify;

use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

use crate::report::{Graded, Verdict};
use crate::system::{BAD, console, paint, printable};

/// Grades programs against tests that are hard to fool.
///
/// With no command, grades ./submissions/CHALLENGE/* if there is such a folder, and otherwise the
/// reference solutions.
#[derive(Parser)]
#[command(name = "judge", version, args_conflicts_with_subcommands = true, after_help = EXIT_STATUS)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    no_command: no_command::NoCommand,
}

const EXIT_STATUS: &str =
    "Exit status: 0 all accepted; 1 something was not; 2 a usage, problem or machine error.";

#[derive(Subcommand)]
enum Command {
    List(list::List),
    Show(show::Show),
    Run(run::Run),
    Grade(Box<grade::Grade>),
    Similar(similar::Similar),
    Infer(infer::Infer),
    Harden(harden::Harden),
    Gen(generate::Gen),
    Stress(stress::Stress),
    Verify(verify::Verify),
    Trace(trace::Trace),
    New(new::New),
    Export(export::Export),
    Doctor(doctor::Doctor),
    #[command(hide = true)]
    Autograde(autograde::Autograde),
    /// Print a script that completes these commands in a shell
    Completions {
        shell: clap_complete::Shell,
    },
}

/// How a command ends. Of several, the worst counts.
#[derive(Clone, Copy, Eq, Ord, PartialEq, PartialOrd)]
enum Status {
    Success = 0,
    Rejected = 1,
    Error = 2,
}

impl Status {
    fn of(results: &[Graded]) -> Self {
        let status = |result: &Graded| match result.verdict {
            _ if result.has_judge_error() => Self::Error,
            Verdict::Accepted => Self::Success,
            _ => Self::Rejected,
        };
        results.iter().map(status).max().unwrap_or(Self::Success)
    }
}

/// The whole of the `judge` command.
pub fn main() -> ExitCode {
    crate::judge::init();
    let status = dispatch(Arguments::parse()).unwrap_or_else(|error| {
        let why = printable(&format!("{error:#}"));
        console::eprint(format!("{} {why}", paint(BAD, "error:")));
        Status::Error
    });
    ExitCode::from(status as u8)
}

fn dispatch(arguments: Arguments) -> Result<Status> {
    match arguments.command {
        None => arguments.no_command.execute(),
        Some(Command::List(list)) => list.execute(),
        Some(Command::Show(show)) => show.execute(),
        Some(Command::Run(run)) => run.execute(),
        Some(Command::Grade(grade)) => grade.execute(),
        Some(Command::Similar(similar)) => similar.execute(),
        Some(Command::Infer(infer)) => infer.execute(),
        Some(Command::Harden(harden)) => harden.execute(),
        Some(Command::Gen(generate)) => generate.execute(),
        Some(Command::Stress(stress)) => stress.execute(),
        Some(Command::Verify(verify)) => verify.execute(),
        Some(Command::Trace(trace)) => trace.execute(),
        Some(Command::New(new)) => new.execute(),
        Some(Command::Export(export)) => export.execute(),
        Some(Command::Doctor(doctor)) => doctor.execute(),
        Some(Command::Autograde(autograde)) => autograde.execute(),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "judge", &mut script);
            console::print(String::from_utf8_lossy(&script)).map(|()| Status::Success)
        }
    }
}
