//! Finds the ends of ranges that depend on earlier values.

use super::column::{COMMON, Column, Columns, Kind, UNUSUAL};
use super::shape::{Formula, Id, number};

/// One end of the range of an integer, or of a word's length.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct End {
    pub(super) formula: Option<Formula>,
    /// The furthest value seen, unless the formula alone goes no further.
    pub(super) limit: Option<i128>,
}

#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub(super) low: End,
    pub(super) high: End,
}

impl End {
    pub(super) fn at(limit: i128) -> Self {
        Self {
            formula: None,
            limit: Some(limit),
        }
    }

    pub(super) fn of(formula: Formula) -> Self {
        Self {
            formula: Some(formula),
            limit: None,
        }
    }

    /// `function` picks the tighter of the formula and the limit.
    fn text(self, function: &str, name: impl Fn(Id) -> String) -> String {
        match (self.formula.map(|it| it.text(name)), self.limit.map(number)) {
            (Some(formula), Some(limit)) => format!("{function}({formula}, {limit})"),
            (formula, limit) => formula.or(limit).unwrap_or_default(),
        }
    }
}

impl Bounds {
    pub(super) fn seen(column: &Column) -> Self {
        let (least, most) = column.ends();
        Self {
            low: End::at(least),
            high: End::at(most),
        }
    }

    pub(super) fn of(column: &Column, columns: &Columns) -> Self {
        let seen = Self::seen(column);
        if let Some(end) = exact_length(column, columns).map(End::of) {
            return Self {
                low: end,
                high: end,
            };
        }
        let end = |side| tightest(column, columns, side);
        match column.kind {
            Kind::Decimal => seen,
            Kind::Word => Self {
                high: end(Side::High).unwrap_or(seen.high),
                ..seen
            },
            Kind::Integer => Self {
                low: end(Side::Low).unwrap_or(seen.low),
                high: end(Side::High).unwrap_or(seen.high),
            },
        }
    }

    /// The formula that both ends are, if they are one.
    pub(super) fn exact(self) -> Option<Formula> {
        self.low
            .formula
            .filter(|_| self.low == self.high && self.low.limit.is_none())
    }

    pub(super) fn formulas(self) -> impl Iterator<Item = Formula> {
        self.low.formula.into_iter().chain(self.high.formula)
    }

    pub(super) fn text(self, name: impl Fn(Id) -> String) -> String {
        format!(
            "{}..{}",
            self.low.text("max", &name),
            self.high.text("min", &name)
        )
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Low,
    High,
}

/// What a formula gives at each of a name's values.
fn evaluate(formula: Formula, column: &Column, columns: &Columns) -> impl Iterator<Item = i128> {
    let operands = formula.operands().into_iter();
    let mut operands: Vec<_> = operands
        .map(|id| (id, 0, column.latest(&columns.all[&id])))
        .collect();
    let runs = columns.runs(column, column.holder());
    runs.flat_map(|(run, _)| 0..run.len()).map(move |seen| {
        for (_, value, values) in &mut operands {
            *value = values.next().unwrap_or(0);
        }
        let value = |id| Some(operands.iter().find(|operand| operand.0 == id)?.1);
        formula.evaluate(value, seen).unwrap_or(i128::MAX)
    })
}

fn exact_length(column: &Column, columns: &Columns) -> Option<Formula> {
    let (shortest, longest) = column.ends();
    if column.kind != Kind::Word || longest < 2 {
        return None;
    }
    // In a square grid, the value that counts the rows is not the one that gives their length.
    let mut others: Vec<_> = columns.earlier(column).collect();
    others.sort_by_key(|other| (other.kind == Kind::Word, other.is_count));
    let shapes: &[_] = match shortest < longest {
        true => &[(1, 0), (1, -1), (2, 0), (1, 1), (3, 0), (2, -1), (2, 1)],
        false => &[(1, 0)],
    };
    others.retain(|other| other.kind == Kind::Integer || shortest < longest);
    let with_each = |&(factor, offset)| {
        others
            .iter()
            .map(move |it| Formula::Linear(factor, it.id, offset))
    };
    let mut formulas = shapes.iter().flat_map(with_each);
    formulas.find(|&formula| evaluate(formula, column, columns).eq(column.sizes.iter().copied()))
}

/// The formulas that statements bound such a value by, each with the most chance that may explain it.
fn candidates(column: &Column, columns: &Columns, side: Side) -> Vec<(Formula, f64)> {
    let mut found = Vec::new();
    let is_word = column.kind == Kind::Word;
    let counts_pairs = columns.all.values().any(|it| {
        let count = columns.counts.get(&it.holder());
        it.kind == Kind::Integer
            && count.is_some_and(|count| count.operands() == [column.id])
            && columns.row_of(it).len() > 1
    });
    for other in columns.earlier(column) {
        let plus = |offset| Formula::plus(other.id, offset);
        let is_near = column.shares_row(other) || !(column.is_repeated() || is_word);
        match (side, other.kind) {
            (Side::High, _) if is_word => {
                found.push((plus(0), if other.is_count { UNUSUAL } else { COMMON }))
            }
            (Side::High, _) if other.kind == Kind::Integer || other.ends().1 > 1 => {
                // Indices that start at 0 end at n-1.
                let below = if column.ends().0 == 0 {
                    COMMON
                } else {
                    COMMON * COMMON
                };
                found.extend([(plus(-1), below), (plus(0), COMMON)]);
            }
            (Side::Low, Kind::Integer) if is_near => {
                found.extend([(plus(0), COMMON), (plus(1), COMMON * COMMON)]);
                found.extend(column.is_count.then_some((plus(-1), COMMON)));
            }
            (Side::Low, Kind::Integer) if !other.is_count => found.push((plus(0), UNUSUAL)),
            _ => {}
        }
        if side == Side::High && is_near && other.kind == Kind::Integer && !is_word {
            found.extend(counts_pairs.then_some((Formula::Pairs(other.id), COMMON)));
            let later = columns
                .earlier(column)
                .filter(|it| it.id > other.id && it.shares_row(other));
            let later = later
                .filter(|it| it.kind == Kind::Integer && it.ends().0 > 0 && !column.is_repeated());
            found.extend(
                later
                    .take(1)
                    .map(|it| (Formula::Product(other.id, it.id), COMMON * COMMON)),
            );
        }
    }
    if side == Side::High && column.is_repeated() && !is_word && !column.place.is_in_choice {
        found.extend([0, 1].map(|offset| (Formula::Seen(column.id, offset), UNUSUAL)));
    }
    found
}

/// The end that chance explains least, if chance does not explain it.
fn tightest(column: &Column, columns: &Columns, side: Side) -> Option<End> {
    // A low end is found as the high end of the negated values.
    let sign = if side == Side::Low { -1 } else { 1 };
    let (least, most) = column.ends();
    let (near, far) = if side == Side::Low {
        (-most, -least)
    } else {
        (least, most)
    };
    let judge = |(formula, threshold): (Formula, f64)| {
        let (mut log_chance, mut furthest) = (0.0, i128::MIN);
        // A product exceeds most values anyway, so some test must come near it.
        let mut is_approached = !matches!(formula, Formula::Product(..));
        for (bound, size) in evaluate(formula, column, columns).zip(&column.sizes) {
            let bound = sign * bound;
            if sign * size > bound {
                return None;
            } else if bound < far {
                log_chance += ((bound - near + 1) as f64 / (far - near + 1) as f64).ln();
            }
            furthest = furthest.max(bound);
            is_approached |= bound >= 4 && *size > bound / 2;
        }
        let operands: Vec<_> = formula
            .operands()
            .iter()
            .map(|id| &columns.all[id])
            .collect();
        let extreme = |id| {
            Some(columns.all[&id].ends()).map(|(least, most)| if sign < 0 { least } else { most })
        };
        if !operands.is_empty() {
            furthest = furthest.max(sign * formula.evaluate(extreme, 0).unwrap_or(i128::MAX));
        }
        // With one size of test, only its reaching the end shows that an index depends on the size.
        let is_index = column.is_repeated() && side == Side::High && threshold == COMMON;
        let is_of_header = operands.iter().all(|it| it.holder() != column.holder());
        let reaches_end =
            is_index && is_of_header && furthest == far && near < far && column.kind != Kind::Word;
        let surprise = threshold.ln() - log_chance;
        // Indices are random, so they may stop a little short of their end.
        let slack = if column.is_repeated() {
            far.abs() / 10
        } else {
            0
        };
        let is_of_row = side == Side::Low && column.is_repeated() && !is_of_header;
        let limit = (furthest > far + slack && !is_of_row).then_some(sign * far);
        let formula = Some(formula);
        (surprise > 0.0 && is_approached || reaches_end)
            .then_some((surprise, End { formula, limit }))
    };
    let found = candidates(column, columns, side)
        .into_iter()
        .filter_map(judge);
    let (_, mut end) = found.reduce(|best, next| if next.0 > best.0 { next } else { best })?;
    // That a value may equal another is believed only if some test shows it.
    if let Some(plain @ Formula::Linear(1, other, 0)) = end.formula
        && (evaluate(plain, column, columns).zip(&column.sizes)).all(|(end, size)| end != *size)
    {
        end.formula = Some(Formula::plus(other, -sign));
    }
    Some(end)
}
