//! Why an output is wrong, in a student's terms.

use super::MinesInput;
use crate::aho_corasick::{Automaton, Word};
use crate::message::{counted, excerpt, glyph};
use crate::output_diff::{self, Difference, same_items};

/// The letters of a mine that are drawn on each side of a word, and the most drawn of the word.
const CONTEXT: usize = 20;

pub(super) fn explain(input: &MinesInput<'_>, right: &[usize], output: &[u8]) -> Option<String> {
    let listed = match output_diff::numbers(output) {
        Ok(numbers) => numbers,
        Err(why) => return Some(why),
    };
    let (missed, extra) = match Difference::between(right, &listed)? {
        Difference::Order(first, second) => {
            return Some(format!(
                "right mines, wrong order: list them ascending\n{second} belongs before {first}"
            ));
        }
        Difference::Repeated(index) => {
            return Some(format!(
                "right mines, but mine {index} is listed more than once"
            ));
        }
        Difference::Items { missed, extra } => (missed, extra),
    };
    // With a single mine, any bug could look like one of these mistakes by chance.
    let has_several = right.len() > 1;
    if has_several && same_items(right, listed.iter().map(|index| index.wrapping_sub(1))) {
        return Some("right mines, but counted from 1: the first mine is mine 0".to_owned());
    }
    if has_several && listed.split_first() == Some((&right.len(), right)) {
        return Some(
            "right mines, but their number is printed first: print only the indices".to_owned(),
        );
    }
    let details = match extra.first() {
        Some(&index) => wrongly_listed(input, index),
        None => wrongly_omitted(input, missed[0])?,
    };
    let total = counted(right.len(), "mine", "mines");
    Some(format!(
        "{details}\nthe answer has {total}: {} missed, {} wrongly listed",
        missed.len(),
        extra.len()
    ))
}

fn wrongly_listed(input: &MinesInput<'_>, index: usize) -> String {
    let Some(mine) = input.mines().nth(index) else {
        return format!(
            "there is no mine {index}: the last is mine {}",
            input.mines().count() - 1
        );
    };
    match Occurrence::first(&input.bombs, mine) {
        Some(bomb) => format!(
            "mine {index} holds the bomb {}, but is listed\n{}",
            bomb.place(),
            bomb.draw()
        ),
        None => format!(
            "mine {index} holds no jewel, but is listed\n  {}",
            excerpt(mine)
        ),
    }
}

fn wrongly_omitted(input: &MinesInput<'_>, index: usize) -> Option<String> {
    let jewel = Occurrence::first(&input.jewels, input.mines().nth(index)?)?;
    Some(format!(
        "mine {index} holds the jewel {} and no bomb, but is not listed\n{}",
        jewel.place(),
        jewel.draw()
    ))
}

/// A word inside a mine.
struct Occurrence<'a> {
    mine: &'a [u8],
    word: &'a [u8],
    start: usize,
}

impl<'a> Occurrence<'a> {
    /// The one of `words` that ends first.
    fn first(words: &[&'a [u8]], mine: &'a [u8]) -> Option<Self> {
        let ranked: Vec<_> = Word::with_rank(words, 1).collect();
        let automaton = Automaton::new(&ranked, Automaton::table_size_for(mine.len()));
        let end = automaton.first_end(mine, 1)?;
        let word = words.iter().find(|word| mine[..end].ends_with(word))?;
        Some(Self {
            mine,
            word,
            start: end - word.len(),
        })
    }

    fn place(&self) -> String {
        format!("{} at letter {}", excerpt(self.word), self.start)
    }

    /// The mine around the word, with the word underlined.
    fn draw(&self) -> String {
        let underlined = self.word.len().min(CONTEXT);
        let from = self.start.saturating_sub(CONTEXT);
        let to = (self.start + underlined + CONTEXT).min(self.mine.len());
        let before = if from > 0 { "..." } else { "" };
        let after = if to < self.mine.len() { "..." } else { "" };
        let letters: String = self.mine[from..to].iter().copied().map(glyph).collect();
        let indent = " ".repeat(before.len() + self.start - from);
        format!(
            "  {before}{letters}{after}\n  {indent}{}",
            "^".repeat(underlined)
        )
    }
}
