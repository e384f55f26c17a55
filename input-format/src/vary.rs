//! Small edits of an existing input.
//!
//! An input that is close to a real test is likely to keep the rules that no description states.

use crate::format::Format;
use crate::layout::{Layout, Token};
use crate::number::Number;
use crate::random::Dice;

const ATTEMPTS: usize = 20;

impl Format {
    /// A valid input that differs a little from this valid one. `None` if no edit gave one.
    #[doc(hidden)]
    pub fn vary(&self, input: &[u8], seed: u64) -> Option<Vec<u8>> {
        let (mut dice, mut text) = (Dice::new(seed), input.to_vec());
        let mut layout = Layout::of(self, input)?;
        let (original, mut edits_left) = (layout.text(), dice.one_of([1, 1, 2, 3, 6]));
        for _ in 0..ATTEMPTS {
            let mut edited = layout.clone();
            edit(&mut edited, &mut dice);
            let new = edited.text();
            if let Some(valid) = Layout::of(self, &new).filter(|_| new != original) {
                (layout, text, edits_left) = (valid, new, edits_left - 1);
            }
            if edits_left == 0 {
                break;
            }
        }
        (text != input).then_some(text)
    }
}

fn edit(layout: &mut Layout<'_>, dice: &mut Dice) -> Option<()> {
    if dice.one_in(3) && !layout.lists.is_empty() {
        return edit_rows(layout, dice);
    }
    let [token, other] = [(); 2].map(|()| dice.below(layout.tokens.len()));
    if let Token::Word { text, .. } = layout.tokens.get_mut(token)? {
        *text = with_letter_changed(text, dice);
        return Some(());
    }
    let number = layout.number(token)?;
    let other = layout.number(other).unwrap_or(number).value;
    let anywhere = dice.between(number.least.units(0), number.most.units(0));
    let value = dice.one_of([
        number.value + Number::ONE,
        number.value - Number::ONE,
        number.least,
        number.most,
        other,
        other,
        Number::whole(anywhere),
    ]);
    layout.set(token, value);
    Some(())
}

/// Removes rows, swaps two, or copies one over another.
fn edit_rows(layout: &mut Layout<'_>, dice: &mut Dice) -> Option<()> {
    let list = dice.below(layout.lists.len());
    let rows = Some(layout.lists[list].len()).filter(|&rows| rows > 1)?;
    let mut pair = [dice.below(rows), dice.below(rows)];
    pair.sort_unstable();
    if pair[0] == pair[1] || dice.one_in(3) {
        layout.cut_rows(list, &(pair[0]..pair[1] + 1));
        return Some(());
    }
    let [first, second] = pair.map(|row| layout.lists[list].tokens_of(&(row..row + 1)));
    let [early, late] = [&first, &second].map(|it| layout.tokens[it.clone()].to_vec());
    layout.tokens.splice(second, early);
    if dice.one_in(2) {
        layout.tokens.splice(first, late);
    }
    Some(())
}

/// Puts another of the word's own letters in one place, or in two places swaps them.
fn with_letter_changed(word: &str, dice: &mut Dice) -> String {
    let mut letters = Vec::from_iter(word.chars());
    let [to, from] = [(); 2].map(|()| dice.below(letters.len()));
    match letters.get(from).copied() {
        Some(letter) if dice.one_in(2) => letters[to] = letter,
        Some(_) => letters.swap(to, from),
        None => {}
    }
    letters.into_iter().collect()
}

/// A careful edit of an input of unknown format, which keeps its lines, words and lengths.
///
/// A word is replaced only by one in the same place of a neighbouring line that looks the same, or
/// by its neighbour in a long line. So the counts, which stand apart, stay as they are.
pub fn vary_text(input: &[u8], seed: u64) -> Option<Vec<u8>> {
    const LONG_LINE: usize = 5;
    let text = str::from_utf8(input).ok()?;
    let words = |line: &str| Vec::from_iter(line.split(' ').map(String::from));
    let mut lines = Vec::from_iter(text.split('\n').map(words));
    let mut dice = Dice::new(seed);
    let is_number = |word: &String| Number::parse(word).is_some();
    let look_alike = |one: &[String], other: &[String]| {
        (one.iter().map(is_number)).eq(other.iter().map(is_number))
    };
    for _ in 0..dice.one_of([1, 2, 4]) {
        let row = dice.below(lines.len());
        let column = dice.below(lines[row].len());
        let (line, word) = (&lines[row], &lines[row][column]);
        let neighbours = [row.checked_sub(1).filter(|&above| above > 0), Some(row + 1)];
        let neighbours = neighbours.map(|row| lines.get(row?).filter(|it| look_alike(it, line)));
        let new = match neighbours {
            [Some(above), Some(below)] if dice.one_in(2) => {
                dice.one_of([above, below])[column].clone()
            }
            _ if word.chars().all(char::is_alphabetic) => with_letter_changed(word, &mut dice),
            _ if column > 1 && line.len() >= LONG_LINE && line.iter().all(is_number) => {
                line[column - 1].clone()
            }
            _ => continue,
        };
        lines[row][column] = new;
    }
    let lines = Vec::from_iter(lines.iter().map(|words| words.join(" ")));
    Some(lines.join("\n").into_bytes()).filter(|edited| edited != input)
}
