//! Parses expressions, ranges and rules.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::Parser;
use super::cursor::Parsed;
use super::scope::{MAX_DEPTH, Single};
use crate::format::{Claim, End, Expr, Function, Graph, Operator, Property, Range, Rule, Series};
use crate::number::Number;

/// The operators, from those that bind least.
const PRECEDENCE: [&[(&str, Operator)]; 3] = [
    &[("+", Operator::Add), ("-", Operator::Subtract)],
    &[
        ("*", Operator::Multiply),
        ("/", Operator::Divide),
        ("%", Operator::Remainder),
    ],
    &[("^", Operator::Power)],
];

const COMPARISONS: [(&str, &[Ordering]); 10] = [
    ("<=", &[Less, Equal]),
    (">=", &[Greater, Equal]),
    ("!=", &[Less, Greater]),
    ("==", &[Equal]),
    ("≤", &[Less, Equal]),
    ("≥", &[Greater, Equal]),
    ("≠", &[Less, Greater]),
    ("<", &[Less]),
    (">", &[Greater]),
    ("=", &[Equal]),
];

const KNOWN: &str = "the functions are sum, min, max, count and len, and the rules are distinct, \
    distinct_rows, sorted, reverse_sorted, prime, simple, connected, tree and acyclic";

/// Whether an expression may have spaces. Among the values of a line, a space ends it.
#[derive(Clone, Copy, Eq, PartialEq)]
pub(super) enum Spaces {
    Allowed,
    End,
}

impl Parser<'_> {
    pub(super) fn range(&mut self, spaces: Spaces) -> Parsed<Range> {
        let start = self.pass(spaces).cursor.position;
        let low = self.expr(0, spaces)?;
        let high = self.eat("..", spaces).then(|| self.expr(0, spaces));
        let high = high.transpose()?;
        if let (Expr::Number(low), Some(Expr::Number(high))) = (&low, &high)
            && low > high
        {
            return Err(format!("the range from {low} to {high} is empty"));
        }
        self.format.last_range += 1;
        Ok(Range {
            id: self.format.last_range,
            low,
            high,
            span: start..self.cursor.position,
        })
    }

    /// A range that gives a count or a length.
    pub(super) fn size(&mut self) -> Parsed<Range> {
        let range = self.range(Spaces::Allowed)?;
        if range.high.is_none() {
            self.scope.mark_sizes(&range.low);
        }
        Ok(range)
    }

    pub(super) fn rule(&mut self) -> Parsed<Rule> {
        let (start, before) = (self.cursor.skip_spaces().position, self.cursor);
        self.scope.last_field = 0..0;
        let name = self.cursor.name().filter(|_| self.cursor.eat("("));
        let claim = match self.named_claim(name.unwrap_or_default())? {
            Some(claim) => self.cursor.expect(")").map(|()| claim)?,
            None => {
                self.cursor = before;
                self.comparison()?
            }
        };
        Ok(Rule {
            claim,
            span: start..self.cursor.position,
            last_field: self.scope.last_field.clone(),
        })
    }

    pub(super) fn series(&mut self, single: Single) -> Parsed<Series> {
        let name = self.cursor.skip_spaces().name();
        let name = name.ok_or_else(|| self.cursor.expected("a name"))?;
        self.scope.series(name, single)
    }

    fn named_claim(&mut self, name: &str) -> Parsed<Option<Claim>> {
        Ok(Some(match name {
            "distinct" => {
                let arguments = self.cursor.rest.split(')').next().unwrap_or_default();
                Claim::Distinct(self.several_series(match arguments.contains(',') {
                    true => Single::ThatOne,
                    false => Single::Refused,
                })?)
            }
            "distinct_rows" => Claim::DistinctRows(self.columns()?),
            "sorted" => Claim::Sorted(self.series(Single::Refused)?, Greater),
            "reverse_sorted" => Claim::Sorted(self.series(Single::Refused)?, Less),
            "prime" => Claim::Prime(self.series(Single::ThatOne)?),
            "simple" => self.graph(Property::Simple)?,
            "connected" => self.graph(Property::Connected)?,
            "tree" => self.graph(Property::Tree)?,
            "acyclic" => self.graph(Property::Acyclic)?,
            _ => return Ok(None),
        }))
    }

    fn several_series(&mut self, single: Single) -> Parsed<Vec<Series>> {
        let mut all = vec![self.series(single)?];
        while self.eat(",", Spaces::Allowed) {
            all.push(self.series(single)?);
        }
        Ok(all)
    }

    fn columns(&mut self) -> Parsed<Vec<Series>> {
        let all = self.several_series(Single::Refused)?;
        self.scope.ensure_same_rows(&all).map(|()| all)
    }

    fn graph(&mut self, property: Property) -> Parsed<Claim> {
        let ends = <[Series; 2]>::try_from(self.columns()?)
            .map_err(|_| "a graph takes the two ends of its edges, as in tree(u, v)")?;
        let vertex = |end| self.scope.outermost_vertex(ends, end);
        let vertices = [vertex(End::Low)?, vertex(End::High)?];
        self.scope.mark_sizes(&vertices[1]);
        Ok(Claim::Graph(Graph {
            property,
            ends,
            vertices,
        }))
    }

    fn comparison(&mut self) -> Parsed<Claim> {
        let left = self.expr(0, Spaces::Allowed)?;
        let mut signs = COMPARISONS.iter();
        let Some((_, orderings)) = signs.find(|(sign, _)| self.eat(sign, Spaces::Allowed)) else {
            return Err(self
                .cursor
                .skip_spaces()
                .expected("a comparison such as `<=`"));
        };
        let right = self.expr(0, Spaces::Allowed)?;
        Ok(Claim::Compare(left, orderings, right))
    }

    /// An expression whose operators bind at least as tightly as those at this level.
    fn expr(&mut self, level: usize, spaces: Spaces) -> Parsed<Expr> {
        let Some(operators) = PRECEDENCE.get(level) else {
            return self.operand(spaces);
        };
        let mut left = self.expr(level + 1, spaces)?;
        while let Some((_, operator)) = operators.iter().find(|(sign, _)| self.eat(sign, spaces)) {
            left = combined(*operator, left, self.expr(level + 1, spaces)?);
        }
        Ok(left)
    }

    fn operand(&mut self, spaces: Spaces) -> Parsed<Expr> {
        self.nesting += 1;
        if self.nesting > MAX_DEPTH {
            return Err(format!("this is nested more than {MAX_DEPTH} deep"));
        }
        let operand = if self.pass(spaces).cursor.eat("-") {
            let size = self.expr(PRECEDENCE.len() - 1, spaces)?;
            combined(Operator::Subtract, Expr::Number(Number::ZERO), size)
        } else if self.cursor.eat("(") {
            let inner = self.expr(0, Spaces::Allowed)?;
            self.cursor.expect(")").map(|()| inner)?
        } else if let Some(name) = self.cursor.name() {
            match self.cursor.eat("(") {
                true => self.call(name)?,
                false => Expr::Name(self.scope.single(name)?),
            }
        } else {
            Expr::Number(self.number()?)
        };
        self.nesting -= 1;
        Ok(operand)
    }

    fn call(&mut self, name: &str) -> Parsed<Expr> {
        let mut ahead = self.cursor;
        let takes_series = ahead.skip_spaces().name().is_some() && ahead.skip_spaces().eat(")");
        let call = match name {
            "len" => Expr::Of(Function::Length, self.series(Single::ThatOne)?),
            "count" => self.count()?,
            "sum" => self.of_numbers(Function::Sum)?,
            "min" if takes_series => self.of_numbers(Function::Min)?,
            "max" if takes_series => self.of_numbers(Function::Max)?,
            "min" => self.of_two(Operator::Min)?,
            "max" => self.of_two(Operator::Max)?,
            _ => return Err(format!("`{name}` is not known here; {KNOWN}")),
        };
        self.cursor.expect(")").map(|()| call)
    }

    fn count(&mut self) -> Parsed<Expr> {
        let before = self.cursor;
        let series = self.series(Single::AllRowsSoFar)?;
        if !self.eat(",", Spaces::Allowed) {
            return Ok(Expr::Of(Function::Count, series));
        }
        let letter = self.cursor.literal()?.parse();
        let letter = letter.map_err(|_| "`count` takes one character in quotes")?;
        // Like `len`, this is about the one word of the current row, if there is just one.
        let after = std::mem::replace(&mut self.cursor, before);
        let series = self.series(Single::ThatOne)?;
        self.cursor = after;
        Ok(Expr::Of(Function::CountOf(letter), series))
    }

    fn of_numbers(&mut self, function: Function) -> Parsed<Expr> {
        let series = self.series(Single::AllRowsSoFar)?;
        self.scope.ensure_number(series.name)?;
        Ok(Expr::Of(function, series))
    }

    fn of_two(&mut self, operator: Operator) -> Parsed<Expr> {
        let left = self.expr(0, Spaces::Allowed)?;
        self.cursor.expect(",")?;
        Ok(combined(operator, left, self.expr(0, Spaces::Allowed)?))
    }

    fn number(&mut self) -> Parsed<Number> {
        let before = self.cursor;
        let is_digit = |letter: char| letter.is_ascii_digit();
        if self.cursor.take_while(is_digit).is_empty() {
            return Err(before.expected("a number or a name"));
        }
        let mut ahead = self.cursor;
        if ahead.eat(".") && !ahead.take_while(is_digit).is_empty() {
            self.cursor = ahead;
        }
        let text = &before.rest[..self.cursor.position - before.position];
        let (number, _) = Number::parse(text).ok_or_else(|| {
            format!("`{text}` must have no leading zero, and at most 20 digits before its point and 18 after")
        })?;
        if !self.cursor.eat("e") {
            return Ok(number);
        }
        let sign = if self.cursor.eat("-") { -1 } else { 1 };
        let exponent = self.cursor.take_while(is_digit).parse::<u8>();
        let exponent = exponent.map_err(|_| before.expected("a number such as 2e5"))?;
        Ok(number * Number::whole(10).power(Number::whole(sign * i128::from(exponent))))
    }

    fn pass(&mut self, spaces: Spaces) -> &mut Self {
        if spaces == Spaces::Allowed {
            self.cursor.skip_spaces();
        }
        self
    }

    /// Passes this text if it comes next. Otherwise even the spaces before it stay.
    pub(super) fn eat(&mut self, text: &str, spaces: Spaces) -> bool {
        let before = self.cursor;
        let is_there = self.pass(spaces).cursor.eat(text);
        if !is_there {
            self.cursor = before;
        }
        is_there
    }
}

/// Works out at once what has no names.
fn combined(operator: Operator, left: Expr, right: Expr) -> Expr {
    match (&left, &right) {
        (Expr::Number(left), Expr::Number(right)) => Expr::Number(operator.apply(*left, *right)),
        _ => Expr::Binary(operator, left.into(), right.into()),
    }
}
