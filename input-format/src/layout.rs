//! A valid input taken apart, so that it can be edited without losing its structure.

use std::ops::Range;

use crate::format::{End, Expr, Field, Form, Format, Piece, Repeat};
use crate::number::Number;
use crate::read::Observer;
use crate::values::{Value, Values};

/// An index into [`Layout::tokens`].
pub(crate) type TokenId = usize;

#[derive(Clone)]
pub(crate) struct Layout<'a> {
    format: &'a Format,
    pub(crate) tokens: Vec<Token>,
    pub(crate) lists: Vec<List>,
    /// For each name, its latest token.
    latest: Vec<TokenId>,
    /// The lists that are being read.
    open: Vec<usize>,
}

#[derive(Clone)]
pub(crate) enum Token {
    Number(NumberToken),
    Word {
        text: String,
        /// The number that gives its length.
        count: Option<TokenId>,
    },
    Literal(String),
    LineEnd,
    Removed,
}

#[derive(Clone, Copy)]
pub(crate) struct NumberToken {
    pub(crate) value: Number,
    pub(crate) least: Number,
    pub(crate) most: Number,
    pub(crate) least_places: u32,
    /// The number that `most` depends on.
    pub(crate) bound: Option<TokenId>,
    /// Whether it gives a count or a length.
    pub(crate) is_size: bool,
}

/// The rows of one repeat.
#[derive(Clone)]
pub(crate) struct List {
    /// The number that gives their count.
    pub(crate) count: Option<TokenId>,
    /// Where each starts, and then where the last ends.
    bounds: Vec<TokenId>,
}

impl List {
    pub(crate) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub(crate) fn tokens_of(&self, rows: &Range<usize>) -> Range<TokenId> {
        self.bounds[rows.start]..self.bounds[rows.end]
    }
}

impl<'a> Layout<'a> {
    /// `None` if the input is not valid.
    pub(crate) fn of(format: &'a Format, mut input: &[u8]) -> Option<Self> {
        let mut layout = Self {
            format,
            tokens: Vec::new(),
            lists: Vec::new(),
            latest: vec![0; format.names.len()],
            open: Vec::new(),
        };
        format.read(&mut input, &mut layout).ok()?;
        Some(layout)
    }

    pub(crate) fn number(&self, token: TokenId) -> Option<NumberToken> {
        match self.tokens.get(token)? {
            Token::Number(number) => Some(*number),
            _ => None,
        }
    }

    /// Sets a number, and keeps those that it bounds within their ranges.
    pub(crate) fn set(&mut self, token: TokenId, value: Number) {
        let Some(Token::Number(number)) = self.tokens.get_mut(token) else {
            return;
        };
        let change = value - std::mem::replace(&mut number.value, value);
        for bounded in self.bounded_by(token) {
            bounded.most = bounded.most + change;
            bounded.value = bounded.value.min(bounded.most);
        }
    }

    pub(crate) fn bounded_by(&mut self, token: TokenId) -> impl Iterator<Item = &mut NumberToken> {
        (self.tokens.iter_mut()).filter_map(move |later| match later {
            Token::Number(number) if number.bound == Some(token) => Some(number),
            _ => None,
        })
    }

    /// Removes these rows from every list that `count` counts, and these letters from every word
    /// whose length it gives, and lowers it to match.
    pub(crate) fn cut_counted(&mut self, count: TokenId, cut: &Range<usize>) {
        let fitted = |length: usize| {
            let end = cut.end.min(length);
            end.saturating_sub(cut.len())..end
        };
        for list in self.lists.iter().filter(|list| list.count == Some(count)) {
            self.tokens[list.tokens_of(&fitted(list.len()))].fill(Token::Removed);
        }
        for token in &mut self.tokens {
            if let Token::Word { text, count: own } = token
                && *own == Some(count)
            {
                *text = without(text, &fitted(text.chars().count()));
            }
        }
        if let Some(number) = self.number(count) {
            self.set(count, number.value - cut.len().into());
        }
    }

    pub(crate) fn cut_rows(&mut self, list: usize, rows: &Range<usize>) {
        match self.lists[list].count {
            Some(count) => self.cut_counted(count, rows),
            None => self.tokens[self.lists[list].tokens_of(rows)].fill(Token::Removed),
        }
    }

    /// The input again. It may no longer be valid.
    pub(crate) fn text(&self) -> Vec<u8> {
        let (mut text, mut is_in_line) = (String::new(), false);
        let spacing = &self.format.spacing;
        for token in &self.tokens {
            let word = match token {
                Token::Number(number) => &number.value.with_places(number.least_places),
                Token::Literal(text) => text,
                // An edit may have left spaces that the validator forgives, and a program does not.
                Token::Word { text, .. } => &with_single_spaces(text),
                Token::LineEnd => {
                    text.truncate(text.trim_end_matches(spacing.separator()).len());
                    text.push('\n');
                    is_in_line = false;
                    continue;
                }
                Token::Removed => continue,
            };
            spacing.append(&mut text, word, &mut is_in_line);
        }
        if spacing.omits_final_newline {
            text.pop();
        }
        text.into_bytes()
    }

    /// The token of the first name in an expression.
    fn source_of(&self, expr: &Expr) -> Option<TokenId> {
        let name = expr.find_name(&mut |_| !expr.has_function())?;
        Some(self.latest[name])
    }

    fn count_of(&self, range: &crate::format::Range) -> Option<TokenId> {
        self.source_of(&range.low).filter(|_| range.high.is_none())
    }
}

fn with_single_spaces(text: &str) -> String {
    Vec::from_iter(text.split(' ').filter(|word| !word.is_empty())).join(" ")
}

pub(crate) fn without(text: &str, cut: &Range<usize>) -> String {
    let kept = text.chars().enumerate().filter(|(at, _)| !cut.contains(at));
    kept.map(|(_, letter)| letter).collect()
}

impl Observer for Layout<'_> {
    fn value(&mut self, field: &Field, text: &str, value: &Value, values: &mut Values) {
        let token = match (field.number(), &field.forms[..]) {
            (Some((range, places)), _) => {
                let (least, most) = values.ends(range);
                Token::Number(NumberToken {
                    value: value.number(),
                    least,
                    most,
                    least_places: *places.start(),
                    bound: self.source_of(range.end(End::High)),
                    is_size: self.format.names[field.name].is_size,
                })
            }
            (_, forms) => Token::Word {
                text: text.to_owned(),
                count: match forms {
                    [Form::Word(pieces)] => pieces.iter().find_map(|piece| match piece {
                        Piece::Letters { length, .. } => self.count_of(length),
                        Piece::Literal(_) => None,
                    }),
                    _ => None,
                },
            },
        };
        self.latest[field.name] = self.tokens.len();
        self.tokens.push(token);
    }

    fn literal(&mut self, text: &str) {
        self.tokens.push(Token::Literal(text.to_owned()));
    }

    fn end_line(&mut self) {
        self.tokens.push(Token::LineEnd);
    }

    fn begin_repeat(&mut self, repeat: &Repeat) {
        self.open.push(self.lists.len());
        self.lists.push(List {
            count: self.count_of(&repeat.count),
            bounds: vec![self.tokens.len()],
        });
    }

    fn end_row(&mut self) {
        if let Some(&list) = self.open.last() {
            self.lists[list].bounds.push(self.tokens.len());
        }
    }

    fn end_repeat(&mut self) {
        self.open.pop();
    }
}
