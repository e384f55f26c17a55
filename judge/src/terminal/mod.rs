//! What a person sees in a terminal. Colour is dropped where there is none, or `NO_COLOR` is set.

pub(crate) mod class;
pub(crate) mod findings;
mod progress;
pub(crate) mod result;
pub(crate) mod statement;
mod table;
pub(crate) mod trace;

use std::fmt::Display;
use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use anyhow::{Context, Result};
pub(crate) use progress::Progress;
pub(crate) use table::Table;

pub(crate) const BOLD: Style = Style::new().bold();
pub(crate) const FAINT: Style = Style::new().dimmed();
pub(crate) const GOOD: Style = AnsiColor::Green.on_default().bold();
pub(crate) const BAD: Style = AnsiColor::Red.on_default().bold();
pub(crate) const DOUBTFUL: Style = AnsiColor::Yellow.on_default().bold();

pub(crate) fn paint(style: Style, text: impl Display) -> String {
    format!("{style}{text}{style:#}")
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
pub(crate) fn remark(text: impl Display) {
    let _ = writeln!(anstream::stderr(), "{text}");
}

/// Someone else's text, with whatever a terminal would act on or not show spelled out.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\n' | '\t' => shown.push(character),
            '\u{200b}'..='\u{200f}'
            | '\u{202a}'..='\u{202e}'
            | '\u{2066}'..='\u{2069}'
            | '\u{feff}' => {
                shown.extend(character.escape_unicode());
            }
            _ if character.is_control() => shown.extend(character.escape_default()),
            _ => shown.push(character),
        }
    }
    shown
}

/// Each line of someone else's text, printable and after `margin` spaces.
pub(crate) fn indented(text: &str, margin: usize) -> String {
    printable(text)
        .lines()
        .map(|line| format!("{:margin$}{line}", "").trim_end().to_owned() + "\n")
        .collect()
}

/// "1 test", "2 tests".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A word as a shell must be given it.
pub(crate) fn quoted(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "_-+=.,/:@".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

/// Advice for someone who asked for `wanted`, which is not among `known`.
pub(crate) fn nearest<'a>(wanted: &str, known: impl Iterator<Item = &'a str>) -> String {
    const LISTED: usize = 8;
    let known: Vec<&str> = known.collect();
    let likeness = |name: &str| strsim::normalized_damerau_levenshtein(wanted, name);
    match known
        .iter()
        .max_by(|left, right| likeness(left).total_cmp(&likeness(right)))
    {
        Some(best) if likeness(best) >= 0.6 => format!("did you mean `{best}`?"),
        _ if known.len() > LISTED => format!("there are {}, ...", known[..LISTED].join(", ")),
        _ => format!("there are {}", known.join(", ")),
    }
}
