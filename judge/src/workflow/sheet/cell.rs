//! Writes CSV in which no text can become a formula.

/// What makes a spreadsheet evaluate a cell, also in the full-width forms of East Asian versions.
const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

#[derive(Clone, Copy)]
pub(crate) enum Cell<'a> {
    Text(&'a str),
    Number(f64),
}

impl<'a> From<Option<&'a str>> for Cell<'a> {
    fn from(text: Option<&'a str>) -> Self {
        Self::Text(text.unwrap_or_default())
    }
}

impl From<Option<f64>> for Cell<'_> {
    fn from(number: Option<f64>) -> Self {
        number.map_or(Self::Text(""), Self::Number)
    }
}

/// Writes the rows after a byte-order mark, without which Excel misreads UTF-8.
pub(crate) fn csv<'a>(rows: impl Iterator<Item = Vec<Cell<'a>>>) -> String {
    let written = |cell: Cell<'_>| match cell {
        Cell::Text(text) => quoted(&formula_safe(text)),
        Cell::Number(number) => number.to_string(),
    };
    let lines = rows.map(|row| Vec::from_iter(row.into_iter().map(written)).join(",") + "\r\n");
    "\u{feff}".to_owned() + &String::from_iter(lines)
}

/// One line of text, with an apostrophe wherever a formula could start. That includes after a
/// semicolon, where Excel splits the line in countries that use the decimal comma.
pub(crate) fn formula_safe(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    let mut could_start = true;
    for character in text.chars() {
        let character = if character.is_control() {
            ' '
        } else {
            character
        };
        if could_start && FORMULA_STARTS.contains(&character) {
            safe.push('\'');
        }
        let is_skipped = character.is_whitespace() || character == '"';
        could_start = character == ';' || could_start && is_skipped;
        safe.push(character);
    }
    safe
}

/// Puts a text in quotes if any of the usual delimiters would split it.
pub(super) fn quoted(text: &str) -> String {
    match text.contains([',', ';', '|', '"']) {
        true => format!("\"{}\"", text.replace('"', "\"\"")),
        false => text.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_text_starts_a_formula() {
        for (text, written) in [
            ("=1+1", "'=1+1"),
            ("\t @SUM(A1)", "  '@SUM(A1)"),
            ("＝1", "'＝1"),
            ("a;\"=1", "\"a;\"\"'=1\""),
            ("a\n=1", "a =1"),
            ("Smith-Jones, A", "\"Smith-Jones, A\""),
        ] {
            let file = csv([vec![Cell::Text(text), Cell::Number(0.5)]].into_iter());
            assert_eq!(file, format!("\u{feff}{written},0.5\r\n"));
        }
    }
}
