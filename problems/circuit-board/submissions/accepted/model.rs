//! Two passes of Knuth-Morris-Pratt, in O(u R C) for u distinct pattern rows.
//!
//! Give each distinct row of the pattern an id. Search every board row for each of them, and note
//! the id in the cell where it starts. The pattern is now a sequence of ids, to be found down the
//! columns.

use std::collections::HashMap;
use std::io::{self, BufWriter, Read, Write};

struct Matcher<'a, T> {
    pattern: &'a [T],
    /// `border[i]` is the length of the longest proper prefix of `pattern[..=i]` that also ends it.
    border: Vec<usize>,
}

impl<'a, T: Eq> Matcher<'a, T> {
    fn new(pattern: &'a [T]) -> Self {
        let border = vec![0; pattern.len()];
        let mut matcher = Matcher { pattern, border };
        for (i, next) in pattern.iter().enumerate().skip(1) {
            matcher.border[i] = matcher.advance(matcher.border[i - 1], next);
        }
        matcher
    }

    /// How much of the pattern is matched after one more element.
    fn advance(&self, mut matched: usize, next: &T) -> usize {
        while matched > 0 && *next != self.pattern[matched] {
            matched = self.border[matched - 1];
        }
        if *next == self.pattern[matched] {
            matched += 1;
        }
        matched
    }

    /// Calls `found` with the start of each occurrence, from left to right.
    fn search(&self, text: &[T], mut found: impl FnMut(usize)) {
        if self.pattern.is_empty() {
            return;
        }
        let mut matched = 0;
        for (i, next) in text.iter().enumerate() {
            matched = self.advance(matched, next);
            if matched == self.pattern.len() {
                found(i + 1 - matched);
                matched = self.border[matched - 1];
            }
        }
    }
}

fn read_grid<'a>(tokens: &mut impl Iterator<Item = &'a str>) -> Vec<&'a [u8]> {
    let rows = tokens.next().and_then(|token| token.parse().ok());
    let after_columns = tokens.skip(1).map(str::as_bytes);
    after_columns.take(rows.expect("a row count")).collect()
}

fn main() -> io::Result<()> {
    let mut input = String::new();
    io::stdin().read_to_string(&mut input)?;
    let mut tokens = input.split_ascii_whitespace();
    let board = read_grid(&mut tokens);
    let pattern = read_grid(&mut tokens);

    // Ids start at 1, so that 0 can mean that no row of the pattern starts in a cell.
    let mut ids = HashMap::new();
    let mut sequence = Vec::new();
    for row in pattern {
        let unused = ids.len() as u16 + 1;
        sequence.push(*ids.entry(row).or_insert(unused));
    }

    // Distinct rows of one length cannot start in the same cell, so one id a cell is enough.
    let mut starts = vec![vec![0; board.len()]; board[0].len()];
    for (wanted, id) in ids {
        let matcher = Matcher::new(wanted);
        for (row, cells) in board.iter().enumerate() {
            matcher.search(cells, |left| starts[left][row] = id);
        }
    }

    // Column by column is the order that the output asks for.
    let mut corners = Vec::new();
    let matcher = Matcher::new(&sequence);
    for (column, cells) in starts.iter().enumerate() {
        matcher.search(cells, |top| corners.push((top, column)));
    }

    let mut output = BufWriter::new(io::stdout().lock());
    writeln!(output, "{}", corners.len())?;
    for (row, column) in corners {
        writeln!(output, "{row} {column}")?;
    }
    output.flush()
}
