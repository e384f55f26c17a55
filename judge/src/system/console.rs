//! Standard output and standard error. Colour is dropped if they are not a terminal, or if
//! `NO_COLOR` is set.

use std::fmt::Display;
use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use anyhow::{Context, Result};

pub(crate) const BOLD: Style = Style::new().bold();
pub(crate) const FAINT: Style = Style::new().dimmed();
pub(crate) const GOOD: Style = AnsiColor::Green.on_default().bold();
pub(crate) const BAD: Style = AnsiColor::Red.on_default().bold();
pub(crate) const WARNING: Style = AnsiColor::Yellow.on_default().bold();

pub(crate) fn paint(style: Style, text: impl Display) -> String {
    format!("{style}{text}{style:#}")
}

/// Removes what [`paint`] has added.
pub(crate) fn without_colour(text: &str) -> String {
    anstream::adapter::strip_str(text).to_string()
}

/// Writes to standard output. A reader that has seen enough, as `head` does, is no error.
pub(crate) fn print(text: impl Display) -> Result<()> {
    match anstream::stdout()
        .lock()
        .write_all(text.to_string().as_bytes())
    {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written.context("cannot write to standard output"),
    }
}

pub(crate) fn print_json(value: &impl serde::Serialize) -> Result<()> {
    print(serde_json::to_string_pretty(value)? + "\n")
}

/// Writes a line to standard error, where a failure has nowhere to be reported.
pub(crate) fn eprint(text: impl Display) {
    let _ = writeln!(anstream::stderr(), "{text}");
}
