//! A sheet with a row of headings, and the forms in which its cells are compared.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use super::Sheet;

#[derive(Clone, Copy)]
pub(crate) struct Table<'a> {
    pub(crate) sheet: &'a Sheet,
    /// The row of headings.
    pub(crate) header: usize,
}

impl<'a> Table<'a> {
    pub(crate) fn columns(self) -> Range<usize> {
        0..self.sheet.rows[self.header].len()
    }

    /// The rows below the headings.
    pub(crate) fn rows(self) -> Range<usize> {
        self.header + 1..self.sheet.rows.len()
    }

    pub(crate) fn heading(self, column: usize) -> &'a str {
        self.sheet.cell(self.header, column)
    }

    /// The cells below a heading.
    pub(crate) fn cells(self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.rows().map(move |row| self.sheet.cell(row, column))
    }

    /// The first column whose heading has this [`key`].
    pub(crate) fn column(self, heading: &str) -> Option<usize> {
        self.columns()
            .find(|&column| key(self.heading(column)) == heading)
    }

    /// The columns with these headings, in the order of the headings.
    pub(crate) fn headed(self, headings: &[&str]) -> Vec<usize> {
        headings.iter().filter_map(|one| self.column(one)).collect()
    }
}

/// The letters and digits of a text, [`folded`].
pub(crate) fn key(text: &str) -> String {
    let mut key = folded(text);
    key.retain(char::is_alphanumeric);
    key
}

/// A text in lower case and in one Unicode normal form. macOS writes `é` as two characters.
pub(crate) fn folded(text: &str) -> String {
    match text.is_ascii() {
        true => text.to_ascii_lowercase(),
        false => text.nfkc().flat_map(char::to_lowercase).collect(),
    }
}

/// What is before and after the last `mark` in a heading. The mark is in lower case, and matches either.
pub(crate) fn around<'a>(heading: &'a str, mark: &str) -> Option<(&'a str, &'a str)> {
    let start = heading.to_ascii_lowercase().rfind(mark)?;
    Some((&heading[..start], &heading[start + mark.len()..]))
}

/// A number with a decimal point or a decimal comma.
pub(crate) fn number(text: &str) -> Option<f64> {
    let number = folded(text).replace(',', ".").parse().ok();
    number.filter(|number: &f64| number.is_finite())
}
