//! What the judge learns from its surroundings: variables, other commands and the checkout.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// The path in an environment variable, if it is set and not empty.
pub(crate) fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name)
        .filter(|value| !value.is_empty())
        .map(PathBuf::from)
}

/// Returns a command's output if it succeeds. The command runs from `/`, so that a version manager
/// does not pick the version that some project's folder asks for.
pub(crate) fn output_of(command: &Path, arguments: &[&str]) -> Option<String> {
    let output = Command::new(command)
        .args(arguments)
        .current_dir("/")
        .stdin(Stdio::null())
        .output()
        .ok()?;
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    output.status.success().then_some(text)
}

/// The checkout of this project that the current folder is in.
pub(crate) fn checkout() -> Option<PathBuf> {
    let is_checkout = |folder: &&Path| {
        ["judge/Cargo.toml", "problems/mines/problem.yaml"]
            .iter()
            .all(|file| folder.join(file).exists())
    };
    env::current_dir()
        .ok()?
        .ancestors()
        .find(is_checkout)
        .map(Path::to_owned)
}
