//! A description, as a tree.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

use crate::alphabet::Alphabet;
use crate::number::Number;

/// A stretch of the description's text, in bytes.
pub(crate) type Span = std::ops::Range<usize>;

/// An index into [`Format::names`].
pub(crate) type NameId = usize;

/// A description of a problem's inputs.
#[derive(Clone, Debug, Default)]
pub struct Format {
    pub(crate) text: String,
    pub(crate) parts: Vec<Part>,
    pub(crate) names: Vec<Name>,
    pub(crate) spacing: Spacing,
    /// The numbers of the lines that are marked as guesses.
    pub(crate) guessed_lines: Vec<usize>,
    /// How many [`Series`] there are.
    pub(crate) series_count: usize,
    /// The greatest [`RangeId`].
    pub(crate) last_range: RangeId,
    /// The ends of ranges that generated inputs should go towards.
    pub(crate) focus: Vec<(RangeId, End)>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Spacing {
    pub(crate) is_free: bool,
    pub(crate) omits_final_newline: bool,
    /// What stands between values, if not a space.
    pub(crate) separator: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Name {
    pub(crate) text: String,
    /// Whether it gives a count, a length or the number of a graph's vertices.
    pub(crate) is_size: bool,
    /// The least depth of any [`Series`] of it. Without one, only its latest value is kept.
    pub(crate) kept_from_depth: Option<usize>,
}

#[derive(Clone, Debug)]
pub(crate) enum Part {
    /// One line of the input, made of literals, fields and repeats.
    Line(Vec<Part>),
    Literal(String),
    Field(Field),
    Repeat(Repeat),
    /// Each choice starts with a line.
    OneOf(Vec<Vec<Part>>),
    Rule(Rule),
}

/// One value of the input.
#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub(crate) name: NameId,
    /// The value has one of these.
    pub(crate) forms: Vec<Form>,
    /// Where its forms are written.
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Number {
        range: Range,
        /// How many digits may follow the point.
        places: RangeInclusive<u32>,
    },
    Word(Vec<Piece>),
    Earlier(Series),
}

#[derive(Clone, Debug)]
pub(crate) enum Piece {
    Literal(String),
    Letters {
        alphabet: Alphabet,
        /// Where the alphabet is written.
        span: Span,
        length: Range,
    },
}

/// Lines that are repeated, or a list within a line. Each time round is a row.
#[derive(Clone, Debug)]
pub(crate) struct Repeat {
    pub(crate) count: Range,
    /// The line that ends it.
    pub(crate) until: Option<String>,
    pub(crate) body: Vec<Part>,
    pub(crate) is_list: bool,
}

/// The place of a range among all those of its description. Editing one moves no other.
pub(crate) type RangeId = usize;

#[derive(Clone, Debug)]
pub(crate) struct Range {
    pub(crate) id: RangeId,
    pub(crate) low: Expr,
    /// `None` if it is exactly `low`.
    pub(crate) high: Option<Expr>,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum End {
    Low,
    High,
}

#[derive(Clone, Debug)]
pub(crate) enum Expr {
    Number(Number),
    /// The latest value of a name.
    Name(NameId),
    Binary(Operator, Box<Expr>, Box<Expr>),
    Of(Function, Series),
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Function {
    Sum,
    Min,
    Max,
    Count,
    CountOf(char),
    Length,
}

/// The values that a name has had in the current row of a repeat.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Series {
    /// Its place among all the series of its description.
    pub(crate) id: usize,
    pub(crate) name: NameId,
    /// How many repeats deep that row is. The whole input is the one row at depth 0.
    pub(crate) depth: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) claim: Claim,
    /// Where the claim is written.
    pub(crate) span: Span,
    /// Where the last field that it names is written.
    pub(crate) last_field: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Claim {
    /// The left side compares with the right in one of these ways.
    Compare(Expr, &'static [Ordering], Expr),
    Distinct(Vec<Series>),
    DistinctRows(Vec<Series>),
    /// No value compares with the next in this way.
    Sorted(Series, Ordering),
    Prime(Series),
    Graph(Graph),
}

#[derive(Clone, Debug)]
pub(crate) struct Graph {
    pub(crate) property: Property,
    pub(crate) ends: [Series; 2],
    /// The lowest and the highest vertex.
    pub(crate) vertices: [Expr; 2],
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Property {
    Simple,
    Connected,
    Tree,
    Acyclic,
}

impl Format {
    /// The text that it was parsed from.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether any of its lines is marked as a guess.
    pub fn has_guesses(&self) -> bool {
        !self.guessed_lines.is_empty()
    }

    /// The number of the line where a span starts.
    pub(crate) fn line_of(&self, span: &Span) -> usize {
        self.text[..span.start].matches('\n').count() + 1
    }

    pub(crate) fn source(&self, span: &Span) -> &str {
        &self.text[span.clone()]
    }

    pub(crate) fn name(&self, name: NameId) -> &str {
        &self.names[name].text
    }

    /// Every part at any depth, in the order of the text.
    pub(crate) fn all_parts(&self) -> Vec<&Part> {
        fn add<'a>(parts: &'a [Part], all: &mut Vec<&'a Part>) {
            for part in parts {
                all.push(part);
                match part {
                    Part::Line(inner) | Part::Repeat(Repeat { body: inner, .. }) => add(inner, all),
                    Part::OneOf(choices) => choices.iter().for_each(|choice| add(choice, all)),
                    _ => {}
                }
            }
        }
        let mut all = Vec::new();
        add(&self.parts, &mut all);
        all
    }
}

impl Spacing {
    /// Adds a value to an input. An empty one leaves no stray space, which a program might trip on.
    pub(crate) fn append(&self, text: &mut String, word: &str, is_in_line: &mut bool) {
        if word.is_empty() && self.separator.is_none() {
            return;
        }
        if std::mem::replace(is_in_line, true) {
            text.push_str(self.separator());
        }
        text.push_str(word);
    }

    pub(crate) fn separator(&self) -> &str {
        self.separator.as_deref().unwrap_or(" ")
    }

    /// The visible text between values, if there is any.
    pub(crate) fn mark(&self) -> Option<&str> {
        Some(self.separator().trim()).filter(|mark| !mark.is_empty())
    }

    /// Whether a field's value can hold a separator, and so takes the rest of its line.
    pub(crate) fn takes_rest(&self, field: &Field) -> bool {
        let separators = self.mark().unwrap_or(" \t");
        let can_separate = |piece: &Piece| match piece {
            Piece::Literal(text) => text.contains(|letter| separators.contains(letter)),
            Piece::Letters { alphabet, .. } => separators.chars().any(|it| alphabet.contains(it)),
        };
        (field.forms.iter())
            .any(|form| matches!(form, Form::Word(pieces) if pieces.iter().any(can_separate)))
    }
}

impl Field {
    /// Its range and its digits after the point, if it is always a number from one range.
    pub(crate) fn number(&self) -> Option<(&Range, &RangeInclusive<u32>)> {
        match &self.forms[..] {
            [Form::Number { range, places }] => Some((range, places)),
            _ => None,
        }
    }
}

impl Range {
    pub(crate) fn end(&self, end: End) -> &Expr {
        match (end, &self.high) {
            (End::High, Some(high)) => high,
            _ => &self.low,
        }
    }
}

impl Expr {
    /// The first name that it uses and that `is_wanted`, alone or in a function.
    pub(crate) fn find_name(&self, is_wanted: &mut dyn FnMut(NameId) -> bool) -> Option<NameId> {
        match self {
            Self::Number(_) => None,
            Self::Name(name) | Self::Of(_, Series { name, .. }) => {
                is_wanted(*name).then_some(*name)
            }
            Self::Binary(_, left, right) => {
                (left.find_name(is_wanted)).or_else(|| right.find_name(is_wanted))
            }
        }
    }

    pub(crate) fn uses(&self, name: NameId) -> bool {
        self.find_name(&mut |used| used == name).is_some()
    }

    pub(crate) fn has_function(&self) -> bool {
        match self {
            Self::Binary(_, left, right) => left.has_function() || right.has_function(),
            _ => matches!(self, Self::Of(..)),
        }
    }
}

impl Operator {
    pub(crate) fn apply(self, left: Number, right: Number) -> Number {
        match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left.quotient(right),
            Self::Remainder => left.remainder(right),
            Self::Power => left.power(right),
            Self::Min => left.min(right),
            Self::Max => left.max(right),
        }
    }
}
