//! Prints one input of a built-in challenge.

use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;

use generators::ALL;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args_os()
        .skip(1)
        .map(|argument| argument.to_string_lossy().into_owned())
        .collect();
    match output_for(&arguments).and_then(|output| Ok(print(&output)?)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

fn output_for(arguments: &[String]) -> Result<Vec<u8>, Box<dyn Error>> {
    let mut words = Vec::new();
    let mut seed = 0;
    let mut wants_help = false;
    let mut arguments = arguments.iter().map(String::as_str);
    while let Some(argument) = arguments.next() {
        match argument {
            "-h" | "--help" => wants_help = true,
            "-V" | "--version" => {
                return Ok(format!("generators {}\n", env!("CARGO_PKG_VERSION")).into());
            }
            "--seed" => seed = parse_seed(arguments.next().unwrap_or_default())?,
            _ => match argument.strip_prefix("--seed=") {
                Some(text) => seed = parse_seed(text)?,
                None if argument.starts_with('-') => {
                    return Err(format!("unknown option `{argument}`; try --help").into());
                }
                None => words.push(argument),
            },
        }
    }

    let Some((challenge, recipe)) = words.split_first() else {
        return Ok(usage().into());
    };
    let generator = ALL.iter().find(|generator| generator.name() == *challenge);
    let generator = generator
        .ok_or_else(|| format!("no challenge `{challenge}`; there are {}", challenges()))?;
    match recipe.split_first() {
        Some((family, parameters)) if !wants_help => {
            Ok(generator.generate(family, parameters, seed)?)
        }
        _ => Ok(generator.manual().into()),
    }
}

fn parse_seed(text: &str) -> Result<u64, String> {
    text.parse()
        .map_err(|_| format!("--seed takes 0 to {}, found `{text}`", u64::MAX))
}

fn challenges() -> String {
    ALL.map(|generator| generator.name()).join(", ")
}

fn usage() -> String {
    format!(
        "Prints one input of a built-in challenge.\n\n\
         Usage: generators CHALLENGE FAMILY [KEY=VALUE…] [--seed N]\n       \
         generators CHALLENGE      lists its families and their parameters\n\n\
         Challenges: {}\n\
         The seed is 0 unless given.\n\n\
         Example: generators circuit-board splices word=aabaaab axis=columns --seed 7\n",
        challenges()
    )
}

/// A reader that stops early, such as `head`, is no error.
fn print(output: &[u8]) -> io::Result<()> {
    match io::stdout().write_all(output) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}
