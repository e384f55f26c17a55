//! The arguments that both binaries take.

use std::env;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use solutions::{Method, Solver};

const USAGE: &str = concat!(
    "Usage: ",
    env!("CARGO_BIN_NAME"),
    " [--method fast|model|naive] < INPUT"
);

const OPTIONS: &str = "\
Options:
      --method fast   the reference, in linear time (the default)
      --method model  the KMP solution that the course teaches
      --method naive  brute force
  -h, --help          print this help
  -V, --version       print the version

Exit status: 0 solved; 1 malformed input or a broken stream; 2 wrong arguments.";

enum Request {
    Solve(Method),
    Help,
    Version,
}

/// Does what the program's arguments ask. `about` opens its help.
pub(crate) fn main(solver: &Solver, about: &str) -> ExitCode {
    let arguments = env::args_os()
        .skip(1)
        .map(|argument| argument.to_string_lossy().into_owned());
    match parse(arguments) {
        Ok(Request::Solve(method)) => {
            if io::stdin().is_terminal() {
                say(
                    io::stderr(),
                    "Reading the input from the terminal; end it with Ctrl-D.",
                );
            }
            return solver.run(method);
        }
        Ok(Request::Help) => say(io::stdout(), &format!("{about}\n\n{USAGE}\n\n{OPTIONS}")),
        Ok(Request::Version) => say(
            io::stdout(),
            concat!(env!("CARGO_BIN_NAME"), " ", env!("CARGO_PKG_VERSION")),
        ),
        Err(mistake) => {
            say(io::stderr(), &format!("error: {mistake}\n\n{USAGE}"));
            return ExitCode::from(2);
        }
    }
    ExitCode::SUCCESS
}

fn parse(mut arguments: impl Iterator<Item = String>) -> Result<Request, String> {
    let mut method = Method::default();
    while let Some(argument) = arguments.next() {
        let name = match argument.as_str() {
            "-h" | "--help" => return Ok(Request::Help),
            "-V" | "--version" => return Ok(Request::Version),
            "--method" => arguments
                .next()
                .ok_or("--method needs a value: fast, model or naive")?,
            other => other
                .strip_prefix("--method=")
                .ok_or(format!("unexpected argument {other:?}"))?
                .to_owned(),
        };
        method = name.parse::<Method>().map_err(|error| error.to_string())?;
    }
    Ok(Request::Solve(method))
}

/// Unlike `println!`, does not panic if the reader has gone.
fn say(mut stream: impl Write, text: &str) {
    let _ = writeln!(stream, "{text}");
}
