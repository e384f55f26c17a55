//! Small functions on text, for messages and for reading the start of a file.

use std::ops::RangeInclusive;

use unicode_normalization::UnicodeNormalization;

/// A text as keyboards type it. macOS stores `é` as `e` and an accent.
pub(crate) fn composed(text: &str) -> String {
    // Most texts are ASCII, and copying one is much quicker than normalising it.
    if text.is_ascii() {
        return text.to_owned();
    }
    text.nfc().collect()
}

/// The last few lines of a text, if it has any.
pub(crate) fn last_lines(text: &str) -> Option<String> {
    const LINES: usize = 12;
    const WIDTH: usize = 200;
    let lines: Vec<&str> = text.trim_end().lines().collect();
    let last = lines[lines.len().saturating_sub(LINES)..].iter();
    let cut: Vec<String> = last
        .map(|line| line.chars().take(WIDTH).collect())
        .collect();
    (!cut.is_empty()).then(|| cut.join("\n"))
}

/// Escapes control and invisible characters, so that untrusted text is safe in a terminal.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\n' | '\t' => shown.push(character),
            '\u{a0}'
            | '\u{ad}'
            | '\u{2000}'..='\u{200f}'
            | '\u{2028}'..='\u{202f}'
            | '\u{205f}'..='\u{2069}'
            | '\u{feff}' => {
                shown.extend(character.escape_unicode());
            }
            _ if character.is_control() => shown.extend(character.escape_default()),
            _ => shown.push(character),
        }
    }
    shown
}

/// Makes untrusted text printable, and indents each line by `margin` spaces.
pub(crate) fn indented(text: &str, margin: usize) -> String {
    printable(text)
        .lines()
        .map(|line| format!("{:margin$}{line}", "").trim_end().to_owned() + "\n")
        .collect()
}

/// Writes a count with its noun, as in "1 test" and "2 tests".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Quotes a word for a shell, if it needs quotes.
pub(crate) fn quoted(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "_-+=.,/:@".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

/// Up to `most` lines from the start of a text.
pub(crate) fn first_lines(text: &str, most: usize) -> String {
    Vec::from_iter(text.lines().take(most)).join("\n")
}

/// Reads a number that the user wrote. `what` names it in the error.
pub(crate) fn number_in(text: &str, what: &str, range: RangeInclusive<f64>) -> Result<f64, String> {
    let number = text.parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| format!("expected {what} from {} to {}", range.start(), range.end()))
}
