//! Small functions on text, for messages and for reading the start of a file.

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

/// Up to `most` lines from the start of a text.
pub(crate) fn first_lines(text: &str, most: usize) -> String {
    Vec::from_iter(text.lines().take(most)).join("\n")
}
