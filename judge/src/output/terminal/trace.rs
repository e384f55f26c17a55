//! Knuth-Morris-Pratt, drawn step by step.

use solutions::kmp::{self, Comparison, Matcher};

use super::Table;
use crate::system::{BAD, BOLD, FAINT, GOOD, counted, paint};

pub(crate) fn render(pattern: &str, text: &str) -> String {
    // A character that a terminal would act on must still take one column.
    let shown = |text: &str| -> Vec<char> {
        text.chars()
            .map(|c| if c.is_control() { '?' } else { c })
            .collect()
    };
    let (letters, line) = (shown(pattern), shown(text));
    let (pattern, text): (Vec<char>, Vec<char>) =
        (pattern.chars().collect(), text.chars().collect());
    let mut steps = Vec::new();
    let starts = Matcher::new(&pattern).trace(&text, |step| steps.push(step));
    let mut naive = 0;
    kmp::naive_trace(&pattern, &text, |_| naive += 1);

    let fallback = kmp::fallback_table(&pattern);
    let mut page = format!("{}\n", tables(&pattern, &letters, &fallback));
    let mut place = None;
    for (number, step) in (1..).zip(&steps) {
        let start = step.text_index - step.pattern_index;
        if place.replace(start) != Some(start) {
            page += &format!("{:6}{}\n", "", String::from_iter(&line));
        }
        page += &format!(
            "{} {}\n",
            paint(FAINT, format_args!("{number:5}")),
            comparison(step, &letters, &line, &fallback)
        );
    }

    let found = if starts.is_empty() {
        "no match".to_owned()
    } else {
        format!("matches at {}", texts(starts).join(", "))
    };
    page + &format!(
        "\n{}\n{}; naive search makes {naive}; the bound is 2n = {}\n",
        paint(BOLD, found),
        counted(steps.len(), "comparison"),
        2 * text.len()
    )
}

fn tables(pattern: &[char], letters: &[char], fallback: &[Option<usize>]) -> Table {
    let row = |label: &str, cells: Vec<String>| {
        let width = pattern.len().to_string().len();
        let aligned = cells.iter().map(|cell| format!("{cell:>width$}"));
        [paint(FAINT, label), texts(aligned).join(" ")]
    };
    let or_dash = |entry: &Option<usize>| entry.map_or("-".to_owned(), |index| index.to_string());
    let mut table = Table::new("<<");
    table.push(row("index", texts(0..=pattern.len())));
    table.push(row("pattern", texts(letters)));
    table.push(row("prefix function", texts(kmp::prefix_function(pattern))));
    table.push(row("fallback", texts(fallback.iter().map(or_dash))));
    table
}

fn texts(items: impl IntoIterator<Item = impl ToString>) -> Vec<String> {
    items.into_iter().map(|item| item.to_string()).collect()
}

/// Draws one comparison: the pattern under the text with its letter marked, and the next move.
fn comparison(
    step: &Comparison,
    letters: &[char],
    line: &[char],
    fallback: &[Option<usize>],
) -> String {
    let (at, index) = (step.text_index, step.pattern_index);
    let start = at - index;
    let drawn = format!(
        "{:start$}{}{}{}",
        "",
        String::from_iter(&letters[..index]),
        paint(if step.equal { GOOD } else { BAD }, letters[index]),
        paint(FAINT, String::from_iter(&letters[index + 1..])),
    );
    let next = match (step.equal, fallback[index + usize::from(step.equal)]) {
        (true, border) if index + 1 == letters.len() => {
            format!(": match at {start}, fall back to {}", border.unwrap_or(0))
        }
        (true, _) => String::new(),
        (false, Some(border)) => format!(": fall back to {border}"),
        (false, None) => ": move on".to_owned(),
    };
    let (gap, sign) = (line.len() - start, if step.equal { "==" } else { "!=" });
    format!(
        "{drawn}{:gap$} text[{at}] {} {sign} {} pattern[{index}]{next}",
        "", line[at], letters[index]
    )
}
