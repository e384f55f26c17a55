//! The values of one input so far, and expressions over them.

use std::collections::HashSet;
use std::fmt;
use std::rc::Rc;

use crate::format::{End, Expr, Format, Function, NameId, Range, Series};
use crate::number::Number;

#[derive(Clone, Debug, Eq, Hash, Ord, PartialEq, PartialOrd)]
pub(crate) enum Value {
    Number(Number),
    Word(Rc<str>),
}

/// Tells one row of a repeat from every other row in the input.
pub(crate) type RowId = u64;

pub(crate) struct Values {
    columns: Vec<Column>,
    /// The rows that are open, from the outermost.
    rows: Vec<RowId>,
    last_row: RowId,
    /// One for each series, so that a function in a long repeat takes each value only once.
    tallies: Vec<Tally>,
}

/// The values of one name.
struct Column {
    latest: Value,
    kept_from_depth: Option<usize>,
    kept: Vec<Value>,
    /// For each depth, the latest row that had a value, and where its values start in `kept`.
    starts: Vec<(RowId, usize)>,
}

#[derive(Clone, Default)]
struct Tally {
    row: RowId,
    taken: usize,
    total: Option<Number>,
    set: HashSet<Value>,
}

impl Values {
    pub(crate) fn new(format: &Format) -> Self {
        let columns = format.names.iter().map(|name| Column {
            latest: Value::Number(Number::ZERO),
            kept_from_depth: name.kept_from_depth,
            kept: Vec::new(),
            starts: Vec::new(),
        });
        Self {
            columns: columns.collect(),
            rows: vec![1],
            last_row: 1,
            tallies: vec![Tally::default(); format.series_count],
        }
    }

    pub(crate) fn begin_row(&mut self) {
        self.last_row += 1;
        self.rows.push(self.last_row);
    }

    pub(crate) fn end_row(&mut self) {
        self.rows.pop();
    }

    /// The row whose values a series holds now.
    pub(crate) fn row_of(&self, series: Series) -> RowId {
        self.rows.get(series.depth).copied().unwrap_or(0)
    }

    pub(crate) fn latest(&self, name: NameId) -> &Value {
        &self.columns[name].latest
    }

    /// Lets expressions see a value that may yet be replaced. No series holds it.
    pub(crate) fn suppose(&mut self, name: NameId, value: Value) {
        self.columns[name].latest = value;
    }

    pub(crate) fn push(&mut self, name: NameId, value: Value) {
        let column = &mut self.columns[name];
        if let Some(outermost) = column.kept_from_depth {
            let depths = column.starts.len().max(self.rows.len());
            column.starts.resize(depths, (0, 0));
            for (depth, &row) in self.rows.iter().enumerate().skip(outermost) {
                if column.starts[depth].0 != row {
                    if depth == outermost {
                        column.kept.clear();
                    }
                    column.starts[depth] = (row, column.kept.len());
                }
            }
            column.kept.push(value.clone());
        }
        column.latest = value;
    }

    pub(crate) fn all(&self, series: Series) -> &[Value] {
        self.columns[series.name].in_row(series.depth, self.row_of(series))
    }

    pub(crate) fn contains(&mut self, series: Series, value: &Value) -> bool {
        let (tally, new) = self.catch_up(series);
        tally.set.extend(new.iter().cloned());
        tally.set.contains(value)
    }

    pub(crate) fn ends(&mut self, range: &Range) -> (Number, Number) {
        (self.of(&range.low), self.of(range.end(End::High)))
    }

    pub(crate) fn of(&mut self, expr: &Expr) -> Number {
        match expr {
            Expr::Number(number) => *number,
            Expr::Name(name) => self.latest(*name).number(),
            Expr::Binary(operator, left, right) => operator.apply(self.of(left), self.of(right)),
            Expr::Of(function, series) => {
                let (tally, new) = self.catch_up(*series);
                let terms = new.iter().map(|value| match function {
                    Function::Sum | Function::Min | Function::Max => value.number(),
                    Function::Count => Number::ONE,
                    Function::CountOf(letter) => value.to_string().matches(*letter).count().into(),
                    Function::Length => value.to_string().chars().count().into(),
                });
                let terms = terms.chain(tally.total);
                tally.total = match function {
                    Function::Min => terms.min(),
                    Function::Max => terms.max(),
                    _ => terms.reduce(|sum, term| sum + term),
                };
                tally.total.unwrap_or_default()
            }
        }
    }

    /// A series' tally, and the values that the caller must add to it.
    fn catch_up(&mut self, series: Series) -> (&mut Tally, &[Value]) {
        let row = self.row_of(series);
        let tally = &mut self.tallies[series.id];
        if tally.row != row {
            *tally = Tally::default();
            tally.row = row;
        }
        let all = self.columns[series.name].in_row(series.depth, row);
        let taken = std::mem::replace(&mut tally.taken, all.len());
        (tally, all.get(taken..).unwrap_or_default())
    }
}

impl Column {
    fn in_row(&self, depth: usize, row: RowId) -> &[Value] {
        match self.starts.get(depth) {
            Some(&(latest, start)) if latest == row => self.kept.get(start..).unwrap_or_default(),
            _ => &[],
        }
    }
}

impl Value {
    /// A word gives 0, though the parser lets no word into arithmetic.
    pub(crate) fn number(&self) -> Number {
        match self {
            Self::Number(number) => *number,
            Self::Word(_) => Number::ZERO,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(out),
            Self::Word(word) => word.fmt(out),
        }
    }
}

/// Quotes a part of an input for a message, cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}
