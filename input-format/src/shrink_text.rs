//! Shrinks an input of unknown format. The caller's validator rejects attempts that break it.
//!
//! Nearly every format consists of lines of words, with counts that say how many lines, words or
//! letters follow. So this removes lines, words and letters, and lowers a number that could be
//! their count to match.

use std::collections::HashSet;
use std::ops::Range;
use std::time::Instant;

type Lines = Vec<Vec<String>>;

/// How many numbers that could be a count are tried for one cut.
const COUNTS_TRIED: usize = 2;

/// Calls `still_fails` with ever smaller texts, and returns the last for which it said yes.
pub fn shrink_text(
    input: &[u8],
    deadline: Instant,
    still_fails: &mut dyn FnMut(&[u8]) -> bool,
) -> Vec<u8> {
    let words = |line: &str| line.split_whitespace().map(String::from).collect();
    let mut lines: Lines = String::from_utf8_lossy(input).lines().map(words).collect();
    let mut smallest = input.to_vec();
    let mut tried = HashSet::new();
    loop {
        let in_time = simplifications(&lines).take_while(|_| Instant::now() < deadline);
        let mut with_text = in_time.map(|lines| (text(&lines), lines));
        let Some(better) =
            with_text.find(|(text, _)| tried.insert(text.clone()) && still_fails(text))
        else {
            return smallest;
        };
        drop(with_text);
        (smallest, lines) = better;
    }
}

fn text(lines: &Lines) -> Vec<u8> {
    lines
        .iter()
        .flat_map(|line| (line.join(" ") + "\n").into_bytes())
        .collect()
}

/// Simpler versions of an input, starting with those that remove the most.
fn simplifications(lines: &Lines) -> impl Iterator<Item = Lines> {
    let places = move || {
        (0..lines.len()).flat_map(move |row| (0..lines[row].len()).map(move |column| (row, column)))
    };
    let edited = move |edit: &dyn Fn(&mut Lines)| {
        let mut copy = lines.clone();
        edit(&mut copy);
        copy
    };
    let fewer_lines = cuts(lines.len()).flat_map(move |cut| {
        // A count may refer to any run of lines below it.
        let could_count = move |row: usize, number: usize| {
            row < cut.start && cut.end <= row + 1 + number && number < lines.len()
        };
        recounted(
            edited(&|copy| drop(copy.drain(cut.clone()))),
            cut.len(),
            could_count,
        )
    });
    let fewer_words = (0..lines.len()).flat_map(move |row| {
        let count = lines[row].len();
        cuts(count).flat_map(move |cut| {
            recounted(
                edited(&|copy| drop(copy[row].drain(cut.clone()))),
                cut.len(),
                move |at, number| at <= row && number == count,
            )
        })
    });
    let fewer_letters = places()
        .filter(|&(row, column)| lines[row][column].is_ascii())
        .flat_map(move |(row, column)| {
            let count = lines[row][column].len();
            cuts(count).flat_map(move |cut| {
                let shorter = edited(&|copy| drop(copy[row][column].drain(cut.clone())));
                recounted(shorter, cut.len(), move |at, number| {
                    at < row && number == count
                })
            })
        });
    let smaller_numbers = places().flat_map(move |(row, column)| {
        let number = lines[row][column].parse::<i64>().unwrap_or(0);
        let smaller = [0, 1, number / 2, number - number.signum()].into_iter();
        smaller
            .filter(move |smaller| smaller.unsigned_abs() < number.unsigned_abs())
            .map(move |smaller| edited(&|copy| copy[row][column] = smaller.to_string()))
    });
    fewer_lines
        .chain(fewer_words)
        .chain(fewer_letters)
        .chain(smaller_numbers)
}

/// Pieces of a sequence to leave out: halves, then quarters, down to single items. Never all of it.
pub(crate) fn cuts(length: usize) -> impl Iterator<Item = Range<usize>> + Clone {
    let sizes =
        std::iter::successors(Some(length / 2), |size| Some(size / 2)).take_while(|&size| size > 0);
    sizes.flat_map(move |size| {
        (size..=length)
            .rev()
            .step_by(size)
            .map(move |end| end - size..end)
    })
}

/// Copies of `lines`, each with one possible count lowered by `fewer`, and last `lines` itself.
fn recounted(lines: Lines, fewer: usize, could_count: impl Fn(usize, usize) -> bool) -> Vec<Lines> {
    let mut variants = Vec::new();
    for (row, line) in lines.iter().enumerate().rev() {
        for (column, word) in line.iter().enumerate() {
            if let Ok(number) = word.parse::<usize>()
                && number >= fewer
                && could_count(row, number)
                && line.len() <= 4
                && variants.len() < COUNTS_TRIED
            {
                let mut variant = lines.clone();
                variant[row][column] = (number - fewer).to_string();
                variants.push(variant);
            }
        }
    }
    variants.push(lines);
    variants
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    fn shrunk(input: &str, is_valid_and_fails: impl Fn(&[&str]) -> bool) -> String {
        let mut test = |text: &[u8]| {
            is_valid_and_fails(&str::from_utf8(text).unwrap().lines().collect::<Vec<_>>())
        };
        String::from_utf8(shrink_text(
            input.as_bytes(),
            Instant::now() + Duration::from_secs(600),
            &mut test,
        ))
        .unwrap()
    }

    #[test]
    fn a_count_of_words_is_kept_true() {
        let fails = |lines: &[&str]| matches!(lines, [count, words] if count.parse() == Ok(words.split(' ').count()) && words.contains("-"));
        assert_eq!(shrunk("7\n3 14 15 -92 6 5 35\n", fails), "1\n-\n");
    }

    #[test]
    fn a_count_of_lines_is_kept_true_and_words_lose_letters() {
        let fails = |lines: &[&str]| {
            lines[0].parse() == Ok(lines.len() - 1) && lines.iter().any(|line| line.contains("aba"))
        };
        assert_eq!(shrunk("4\nxx\nbbbbabab\nyy\nzz\n", fails), "1\naba\n");
    }

    #[test]
    fn numbers_come_down_to_where_the_failure_starts() {
        let fails = |lines: &[&str]| matches!(lines, [number] if number.parse().is_ok_and(|number: u32| number > 41));
        assert_eq!(shrunk("90210\n", fails), "42\n");
    }
}
