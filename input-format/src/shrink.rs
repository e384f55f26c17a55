//! The shrinker: makes an input smaller by edits that keep it valid.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};
use std::iter::once;
use std::ops::Range;
use std::time::Instant;

use crate::format::Format;
use crate::layout::{Layout, NumberToken, Token, TokenId, without};
use crate::number::Number;
use crate::shrink_text::cuts;

enum Edit {
    /// Removes rows of a list. Numbers that its count bounds are clamped.
    CutRows(usize, Range<usize>),
    /// Removes a row, and the vertex or position that this token of it names. Others close the gap.
    Contract {
        list: usize,
        row: usize,
        token: TokenId,
    },
    /// Lowers a count by one that may count nothing, such as that of the vertices, closing the gap
    /// at this value.
    Renumber(TokenId, Number),
    CutLetters(TokenId, Range<usize>),
    Set(TokenId, Number),
    /// Replaces a value wherever it occurs, so that equal values stay equal.
    Replace(Number, Number),
}

impl Format {
    /// Calls `still_fails` with ever smaller valid inputs, and returns the last for which it said
    /// yes. An input that is not valid is returned as it is.
    pub fn shrink(
        &self,
        input: &[u8],
        deadline: Instant,
        still_fails: &mut dyn FnMut(&[u8]) -> bool,
    ) -> Vec<u8> {
        let (mut smallest, hasher) = (input.to_vec(), RandomState::new());
        let mut tried = HashSet::from([hasher.hash_one(input)]);
        // After a success it goes on from the same place, and starts again only at the end.
        let mut start = 0;
        while let Some(layout) = Layout::of(self, &smallest) {
            let rest = edits(&layout).enumerate().skip(start);
            let in_time = rest.take_while(|_| Instant::now() < deadline);
            let mut texts = in_time.map(|(index, edit)| (index, edit.applied_to(&layout).text()));
            let found = texts.find(|(_, text)| {
                tried.insert(hasher.hash_one(&text[..]))
                    && self.validate(&text[..]).is_ok()
                    && still_fails(text)
            });
            match found {
                Some(found) => (start, smallest) = found,
                None if start > 0 => start = 0,
                None => break,
            }
        }
        smallest
    }
}

/// Those that remove the most come first.
fn edits<'a>(layout: &'a Layout<'_>) -> impl Iterator<Item = Edit> + 'a {
    let (lists, tokens) = (layout.lists.iter().enumerate(), 0..layout.tokens.len());
    let numbers = (tokens.clone()).filter_map(|token| Some((token, layout.number(token)?)));
    let all_cuts = |length| once(0..length).chain(cuts(length));
    let rows = (lists.clone())
        .flat_map(move |(list, rows)| all_cuts(rows.len()).map(move |it| Edit::CutRows(list, it)));
    let contractions = lists.flat_map(move |(list, rows)| {
        let is_named = move |token: &TokenId| {
            let number = layout.number(*token);
            rows.count.is_some() && number.is_some_and(|it| it.bound == rows.count)
        };
        (0..rows.len()).flat_map(move |row| {
            let named = rows.tokens_of(&(row..row + 1)).filter(is_named);
            named.map(move |token| Edit::Contract { list, row, token })
        })
    });
    let letters = tokens.flat_map(move |token| {
        let length = match &layout.tokens[token] {
            Token::Word { text, .. } => text.chars().count(),
            _ => 0,
        };
        all_cuts(length).map(move |cut| Edit::CutLetters(token, cut))
    });
    let gaps = (numbers.clone()).filter_map(|(_, it)| Some(Edit::Renumber(it.bound?, it.value)));
    let simpler_values = numbers.flat_map(|(token, number)| {
        let edits = move |new| [Edit::Replace(number.value, new), Edit::Set(token, new)];
        simpler(number).flat_map(edits)
    });
    (rows.chain(contractions).chain(letters))
        .chain(simpler_values)
        .chain(gaps)
}

/// Numbers between this one and the simplest of its range, from the simplest on.
fn simpler(number: NumberToken) -> impl Iterator<Item = Number> + Clone {
    let NumberToken { value, .. } = number;
    let simplest = Number::ZERO.min(number.most).max(number.least);
    let distance = (value - simplest).units(0);
    let near = (0..3).filter(move |step| *step < distance.abs());
    let near = near.map(move |step| simplest + Number::whole(step * distance.signum()));
    let halves = std::iter::successors(Some(distance / 2), |step| Some(step / 2));
    // A number that has many digits to spare is not worth a run for each of its last ones.
    let steps = halves.take_while(|step| *step != 0).take(6);
    let whole = Number::whole(value.units(0));
    near.chain((whole != value).then_some(whole))
        .chain(steps.map(move |step| value - Number::whole(step)))
}

impl Edit {
    fn applied_to<'a>(&self, layout: &Layout<'a>) -> Layout<'a> {
        let mut edited = layout.clone();
        match *self {
            Self::CutRows(list, ref rows) => edited.cut_rows(list, rows),
            Self::Contract { list, row, token } => {
                let rows = row..row + 1;
                let in_row = layout.lists[list].tokens_of(&rows);
                let mut others = in_row
                    .filter(|&it| it != token)
                    .filter_map(|it| layout.number(it));
                if let Some(gone) = layout.number(token) {
                    let heir = others.find(|other| other.bound == gone.bound);
                    let heir = heir.map_or(gone.value, |heir| heir.value);
                    close_gap(&mut edited, gone.bound, gone.value, heir);
                }
                edited.cut_rows(list, &rows);
            }
            Self::Renumber(count, above) => {
                let gone = above - Number::ONE;
                close_gap(&mut edited, Some(count), gone, gone);
                let least = layout.number(count).map_or(gone, |count| count.least);
                let index = (gone - least.min(Number::ONE)).count();
                edited.cut_counted(count, &(index..index.saturating_add(1)));
            }
            Self::CutLetters(token, ref cut) => match &mut edited.tokens[token] {
                &mut Token::Word {
                    count: Some(count), ..
                } => edited.cut_counted(count, cut),
                Token::Word { text, .. } => *text = without(text, cut),
                _ => {}
            },
            Self::Set(token, value) => edited.set(token, value),
            Self::Replace(old, new) => {
                for token in &mut edited.tokens {
                    match token {
                        Token::Number(it) if it.value == old && !it.is_size => it.value = new,
                        _ => {}
                    }
                }
            }
        }
        edited
    }
}

/// Among the numbers that `count` bounds, `heir` replaces `gone`, and those above it move down.
fn close_gap(layout: &mut Layout<'_>, count: Option<TokenId>, gone: Number, heir: Number) {
    let Some(count) = count else { return };
    for number in layout.bounded_by(count) {
        let value = if number.value == gone {
            heir
        } else {
            number.value
        };
        number.value = value - usize::from(value > gone).into();
    }
}
