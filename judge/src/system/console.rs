//! Standard output and standard error. Colour is dropped if they are not a terminal, or if
//! `NO_COLOR` is set.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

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

pub(crate) fn print(text: impl Display) -> Result<()> {
    let text = text.to_string();
    unless_closed(anstream::stdout().lock().write_all(text.as_bytes()))
}

/// Writes a value as it is serialised, so that a long report need not fit in memory.
pub(crate) fn print_json(value: &impl serde::Serialize) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    let written = serde_json::to_writer_pretty(&mut out, value).map_err(io::Error::from);
    unless_closed(written.and_then(|()| writeln!(out).and_then(|()| out.flush())))
}

/// A reader such as `head` may close the pipe when it has seen enough. That is not an error.
fn unless_closed(written: io::Result<()>) -> Result<()> {
    match written {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written.context("cannot write to standard output"),
    }
}

/// Writes a line to standard error, where a failure has nowhere to be reported.
pub(crate) fn eprint(text: impl Display) {
    let _ = writeln!(anstream::stderr(), "{text}");
}
