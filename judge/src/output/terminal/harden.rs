//! The report on hardening, as text.

use crate::output::harden::{Context, Entry, Text, headlines, sections};
use crate::system::{BOLD, FAINT, indented, paint, printable};
use crate::workflow::harden::report::Report;

/// How much of each list is shown.
#[derive(Clone, Copy)]
pub(crate) enum Length<'a> {
    Whole,
    /// The start, for someone with five minutes. The rest is in this file.
    Short(&'a str),
}

pub(crate) fn render(report: &Report, context: &Context, length: Length<'_>) -> String {
    let (most, rest) = match length {
        Length::Whole => (usize::MAX, ""),
        Length::Short(file) => (4, file),
    };
    let mut lines = headlines(report).into_iter();
    let mut text = paint(BOLD, lines.next().unwrap_or_default()) + "\n";
    text.extend(lines.map(|line| line + "\n"));
    for section in sections(report, context) {
        text += &format!("\n{}\n", paint(BOLD, section.title));
        // An entry of one sentence is short enough to be always shown.
        let has_texts = section.entries.iter().any(|entry| !entry.texts.is_empty());
        let shown = if has_texts { most } else { usize::MAX };
        text.extend(section.entries.iter().take(shown).map(|it| entry(it, most)));
        if let Some(more @ 1..) = section.entries.len().checked_sub(shown) {
            text += &format!("\n  {more} more in {}\n", printable(rest));
        }
    }
    text
}

fn entry(entry: &Entry, most: usize) -> String {
    let (shown, hidden) = entry
        .texts
        .split_at(entry.texts.len().min(most.saturating_add(1)));
    let mut text = format!("\n{}", indented(&entry.lead, 2));
    text.extend(shown.iter().map(|it| labelled(it, most)));
    if let more @ 1.. = hidden.iter().map(|it| it.programs.len()).sum::<usize>() {
        text += &format!("    {}\n", paint(FAINT, format!("and {more} more")));
    }
    text.extend(entry.advice.iter().map(|advice| indented(advice, 2)));
    text.extend(entry.command.iter().map(|command| indented(command, 4)));
    text
}

fn labelled(text: &Text, most: usize) -> String {
    let mut who = Vec::from_iter(text.programs.iter().take(most).map(String::as_str)).join(", ");
    if let Some(more @ 1..) = text.programs.len().checked_sub(most) {
        who += &format!(" and {more} more");
    }
    let label = printable(format!("{who} {}", text.label).trim_start());
    match text.content.as_deref().map(str::trim_end) {
        None => format!("    {}\n", paint(FAINT, label)),
        Some(line) if !line.is_empty() && !line.contains('\n') => {
            format!("    {} {}\n", paint(FAINT, label + ":"), printable(line))
        }
        Some(content) => super::result::block(&label, content),
    }
}
