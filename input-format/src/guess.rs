//! The guesses in a description, and the edits that would give each of them up.

use crate::alphabet::Alphabet;
use crate::format::{
    Claim, End, Expr, Field, Form, Format, Operator, Part, Piece, Property, Range, RangeId, Rule,
    Span,
};
use crate::number::Number;

/// Counts and lengths are not widened beyond this.
const MAX_SIZE: i128 = 2_000_000;

/// One thing that a marked line claims: a rule, an alphabet, or one end of a range.
#[derive(Clone, Debug)]
pub struct Guess {
    /// What it says of the tests, as in "No test has n above 9".
    pub claim: String,
    /// The few steps that are worth a question.
    pub milestones: Vec<usize>,
    /// What could replace `span`, from the most cautious to the boldest.
    steps: Vec<String>,
    span: Span,
    /// The range or the alphabet that `span` is in.
    whole: Span,
    kind: Kind,
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
enum Kind {
    Rule,
    Alphabet,
    Bound(RangeId, End),
    /// The `n` of an end such as `min(n, 9)`. The closing bracket, at this place, goes with it.
    Dependence(RangeId, End, usize),
}

impl Guess {
    /// How many ways there are to give it up. Each allows all that those before it do.
    pub fn steps(&self) -> usize {
        self.steps.len()
    }

    /// Whether it is one end of a range.
    pub fn is_bound(&self) -> bool {
        matches!(self.kind, Kind::Bound(..))
    }

    /// Its milestone that goes to the same place as this step of another guess does.
    pub fn milestone_like(&self, other: &Self, step: usize) -> Option<usize> {
        let is_same_way = match (self.kind, other.kind) {
            (Kind::Bound(_, own), Kind::Bound(_, end)) => own == end,
            (own, kind) => own == kind,
        };
        let mut milestones = self.milestones.iter().copied();
        milestones.find(|&own| is_same_way && self.steps[own] == other.steps[step])
    }
}

#[doc(hidden)]
impl Format {
    /// In the order of the text.
    pub fn guesses(&self) -> Vec<Guess> {
        let mut all = Vec::new();
        for part in self.all_parts() {
            match part {
                Part::Field(field) if self.names_vertices(field) => {}
                Part::Field(field) => all.extend(self.guesses_of(field)),
                Part::Repeat(repeat) => {
                    let rows = if repeat.is_list { "values" } else { "lines" };
                    all.extend(self.bounds(&repeat.count, true, &|side, bound| {
                        let side = if side == End::Low { "fewer" } else { "more" };
                        format!("{side} than {bound} {rows} here")
                    }));
                }
                Part::Rule(rule) => all.push(self.guess_of_rule(rule)),
                _ => {}
            }
        }
        all.retain(|guess| self.guessed_lines.contains(&self.line_of(&guess.span)));
        all
    }

    /// This description with each of these guesses given up as far as its step.
    pub fn relaxed(&self, steps: &[(&Guess, usize)]) -> Option<Self> {
        Self::parse(&edited(&self.text, 0, steps)).ok()
    }

    /// The same, for generating inputs that go where only the steps allow.
    pub fn relaxed_towards(&self, steps: &[(&Guess, usize)]) -> Option<Self> {
        let focus = steps.iter().filter_map(|(guess, _)| match guess.kind {
            Kind::Bound(range, end) | Kind::Dependence(range, end, _) => Some((range, end)),
            _ => None,
        });
        Some(Self {
            focus: focus.collect(),
            ..self.relaxed(steps)?
        })
    }

    /// Tells a person how to take these steps, as in "change `n:3..9` to `n:1..9` on line 2".
    pub fn edit(&self, steps: &[(&Guess, usize)]) -> String {
        let mut steps = steps.to_vec();
        steps.sort_by_key(|(guess, _)| guess.span.start);
        let line = |(guess, _): &(&Guess, usize)| self.line_of(&guess.span);
        let by_line = steps.chunk_by(|left, right| line(left) == line(right));
        let edits = by_line.map(|steps| {
            let (first, last, line) = (steps[0].0, steps[steps.len() - 1].0, line(&steps[0]));
            if first.kind == Kind::Rule {
                let rule = self.source(&first.span);
                let rule = rule.rsplit_once('#').map_or(rule, |(rule, _)| rule).trim();
                return format!("delete `{rule}` on line {line}");
            }
            let is_word = |letter: char| !letter.is_whitespace();
            let start = self.text[..first.whole.start]
                .trim_end_matches(is_word)
                .len();
            let rest = self.text[last.whole.end..].trim_start_matches(is_word);
            let old = &self.text[start..self.text.len() - rest.len()];
            let new = edited(old, start, steps);
            format!("change `{old}` to `{new}` on line {line}")
        });
        Vec::from_iter(edits).join(", and ")
    }
}

impl Format {
    /// Whether a rule says that edges join all its values. A wider range would then allow less.
    fn names_vertices(&self, field: &Field) -> bool {
        self.all_parts().into_iter().any(|part| match part {
            Part::Rule(Rule {
                claim: Claim::Graph(graph),
                ..
            }) => {
                matches!(graph.property, Property::Connected | Property::Tree)
                    && graph.ends.iter().any(|end| end.name == field.name)
            }
            _ => false,
        })
    }

    fn guesses_of(&self, field: &Field) -> Vec<Guess> {
        let (name, mut all) = (&self.names[field.name], Vec::new());
        for form in &field.forms {
            match form {
                Form::Number { range, .. } => {
                    all.extend(self.bounds(range, name.is_size, &|side, bound| {
                        let side = if side == End::Low { "below" } else { "above" };
                        format!("{} {side} {bound}", name.text)
                    }));
                }
                Form::Word(pieces) => {
                    let guesses = pieces
                        .iter()
                        .map(|it| self.guesses_of_piece(it, &name.text));
                    all.extend(guesses.flatten());
                }
                Form::Earlier(_) => {}
            }
        }
        all
    }

    fn guesses_of_piece(&self, piece: &Piece, name: &str) -> Vec<Guess> {
        let Piece::Letters {
            alphabet,
            span,
            length,
        } = piece
        else {
            return Vec::new();
        };
        let steps = wider_alphabets(alphabet);
        let mut all = vec![Guess {
            claim: format!("No test has a character in {name} that is not in {alphabet}"),
            milestones: (0..steps.len()).collect(),
            steps,
            span: span.clone(),
            whole: span.clone(),
            kind: Kind::Alphabet,
        }];
        all.extend(self.bounds(length, true, &|side, bound| {
            let side = if side == End::Low {
                "shorter"
            } else {
                "longer"
            };
            format!("{name} {side} than {bound}")
        }));
        all
    }

    fn guess_of_rule(&self, rule: &Rule) -> Guess {
        let claim = match &rule.claim {
            Claim::Distinct(all) => {
                let names = Vec::from_iter(all.iter().map(|series| self.name(series.name)));
                format!("No test has two equal values of {}", names.join(", "))
            }
            _ => format!("Every test has {}", self.source(&rule.span)),
        };
        let start = self.text[..rule.span.start].rfind('\n');
        let rest = self.text[rule.span.end..].split_inclusive('\n').next();
        Guess {
            claim,
            milestones: vec![0],
            steps: vec![String::new()],
            span: start.map_or(0, |at| at + 1)..rule.span.end + rest.map_or(0, str::len),
            whole: rule.span.clone(),
            kind: Kind::Rule,
        }
    }

    /// The guesses at the two ends of a range. `beyond` words what lies past one of them.
    fn bounds(
        &self,
        range: &Range,
        is_size: bool,
        beyond: &dyn Fn(End, &str) -> String,
    ) -> Vec<Guess> {
        let Some((low, high)) = self.source(&range.span).split_once("..") else {
            return Vec::new();
        };
        let Span { start, end } = range.span;
        let ends = [
            (End::Low, start..start + low.len()),
            (End::High, end - high.len()..end),
        ];
        let guess = |end, span: Span, bound: &Expr| {
            let numbers = self.wider_bounds(bound, end, is_size);
            let milestones = milestones(&numbers, end, is_size).into_iter();
            let nearer = self.without_offset(bound, end);
            Guess {
                claim: format!("No test has {}", beyond(end, self.source(&span).trim())),
                milestones: milestones.map(|it| it + nearer.iter().len()).collect(),
                steps: nearer
                    .into_iter()
                    .chain(numbers.into_iter().map(written))
                    .collect(),
                span,
                whole: range.span.clone(),
                kind: Kind::Bound(range.id, end),
            }
        };
        let mut all = Vec::new();
        for (end, span) in ends {
            let Some((formula, limit, comma)) = self.two_parts(range.end(end), end, &span) else {
                all.push(guess(end, span, range.end(end)));
                continue;
            };
            let (opening, bracket) = (span.start + "min(".len(), span.end - 1);
            let number = bracket - self.text[comma + 1..bracket].trim_start().len();
            let nearer = self.without_offset(formula, end);
            let nearer = nearer.map(|name| format!("{}{name}, ", &self.text[span.start..opening]));
            let steps = Vec::from_iter(nearer.into_iter().chain([String::new()]));
            all.push(Guess {
                milestones: vec![steps.len() - 1],
                steps,
                span: span.start..number,
                kind: Kind::Dependence(range.id, end, bracket),
                ..guess(end, opening..comma, formula)
            });
            all.push(guess(end, number..bracket, limit));
        }
        all
    }

    /// The formula and the number of an end such as `min(n, 9)`, and the place of its comma.
    fn two_parts<'e>(
        &self,
        bound: &'e Expr,
        end: End,
        span: &Span,
    ) -> Option<(&'e Expr, &'e Expr, usize)> {
        let (text, function) = (self.source(span), ["max(", "min("][end as usize]);
        match bound {
            Expr::Binary(Operator::Min | Operator::Max, formula, limit)
                if matches!(**limit, Expr::Number(_)) && text.starts_with(function) =>
            {
                Some((formula, limit, span.start + text.rfind(',')?))
            }
            _ => None,
        }
    }

    /// The `n` of a bound that stops just short of it, such as `n-1`.
    fn without_offset(&self, bound: &Expr, end: End) -> Option<String> {
        let inwards = [Operator::Add, Operator::Subtract][end as usize];
        match bound {
            Expr::Binary(operator, name, offset) if *operator == inwards => {
                match (&**name, &**offset) {
                    (Expr::Name(name), Expr::Number(Number::ONE)) => {
                        Some(self.name(*name).to_owned())
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// The round numbers that lie beyond a bound, from the nearest.
    fn wider_bounds(&self, bound: &Expr, end: End, is_size: bool) -> Vec<i128> {
        let bound = match bound {
            Expr::Binary(_, name, _) if self.without_offset(bound, end).is_some() => name,
            _ => bound,
        };
        let Some(outermost) = self.outermost(bound, end) else {
            return Vec::new();
        };
        let most = if is_size { MAX_SIZE } else { 10i128.pow(18) };
        let sizes = usual_limits().filter(|&size| size <= most);
        let negatives = sizes.clone().skip(1).filter(|_| !is_size).map(|size| -size);
        let mut all = Vec::from_iter(sizes.chain(negatives));
        all.sort_unstable_by_key(|&number| if end == End::Low { -number } else { number });
        // A bound that depends on another value is widened even by the furthest that it can reach.
        let is_fixed = matches!(bound, Expr::Number(_));
        all.retain(|&number| match Number::whole(number).cmp(&outermost) {
            std::cmp::Ordering::Equal => !is_fixed,
            order => order.is_lt() == (end == End::Low),
        });
        all
    }

    /// The least or the greatest that an expression can be, if that is easy to tell.
    fn outermost(&self, expr: &Expr, end: End) -> Option<Number> {
        let opposite = if end == End::Low { End::High } else { End::Low };
        match expr {
            Expr::Number(number) => Some(*number),
            Expr::Name(name) => {
                let field = self.all_parts().into_iter().find_map(|part| match part {
                    Part::Field(field) if field.name == *name => Some(field),
                    _ => None,
                });
                self.outermost(field?.number()?.0.end(end), end)
            }
            Expr::Binary(operator @ (Operator::Add | Operator::Subtract), left, right)
                if matches!(**right, Expr::Number(_)) || matches!(**left, Expr::Number(_)) =>
            {
                let side = if *operator == Operator::Add {
                    end
                } else {
                    opposite
                };
                Some(operator.apply(self.outermost(left, end)?, self.outermost(right, side)?))
            }
            Expr::Binary(operator @ (Operator::Min | Operator::Max), left, right) => {
                Some(operator.apply(self.outermost(left, end)?, self.outermost(right, end)?))
            }
            _ => None,
        }
    }
}

/// The numbers that statements give as limits, starting with 0.
fn usual_limits() -> impl Iterator<Item = i128> + Clone {
    let round = (2..=17).flat_map(|exponent| {
        let power = 10i128.pow(exponent);
        let multiples = [15, 20, 25, 30, 40, 50, 60, 80, 100].map(|tenths| tenths * power / 10);
        multiples.into_iter().chain([10 * power - 1])
    });
    (0..=100).chain(round).chain([255, i32::MAX.into()])
}

/// Takes the steps in a text that starts at `offset` in the description.
fn edited(text: &str, offset: usize, steps: &[(&Guess, usize)]) -> String {
    let mut edits = Vec::new();
    for &(guess, step) in steps {
        edits.push((guess.span.clone(), &guess.steps[step][..]));
        if let (Kind::Dependence(.., bracket), "") = (guess.kind, &guess.steps[step][..]) {
            edits.push((bracket..bracket + 1, ""));
        }
    }
    edits.sort_by_key(|(span, _)| span.start);
    let mut text = text.to_owned();
    for (span, new) in edits.into_iter().rev() {
        text.replace_range(span.start - offset..span.end - offset, new);
    }
    text
}

/// Downwards these are 1, 0 and some negative numbers. Upwards they grow by powers of ten.
fn milestones(numbers: &[i128], end: End, is_size: bool) -> Vec<usize> {
    let nearest = numbers.first().copied().unwrap_or(0);
    let power = 10i128.pow(nearest.abs().checked_ilog10().unwrap_or(0) + 1);
    let wanted = match end {
        End::Low => [1, 0, -power.max(100), -1_000_000_000],
        End::High if is_size => [power, power.max(100), power.max(1000), 0],
        End::High => [power.max(100), power.max(10_000), 1_000_000, 1_000_000_000],
    };
    let steps = 0..numbers.len();
    (steps.filter(|&step| wanted.contains(&numbers[step]))).collect()
}

fn written(number: i128) -> String {
    let (sign, digits) = (if number < 0 { "-" } else { "" }, number.abs().to_string());
    let first = digits.trim_end_matches('0');
    match (first, digits.len() - first.len()) {
        (_, ..5) => number.to_string(),
        ("1", zeros) => format!("{sign}10^{zeros}"),
        (_, zeros) => format!("{sign}{first}*10^{zeros}"),
    }
}

/// First the classes that the alphabet has a part of, then all letters and digits, then all ASCII.
fn wider_alphabets(alphabet: &Alphabet) -> Vec<String> {
    let classes = ['a'..='z', 'A'..='Z', '0'..='9'];
    let is_begun = |class: &std::ops::RangeInclusive<char>| {
        alphabet.letters().iter().any(|it| class.contains(it))
    };
    let begun = Vec::from_iter(classes.iter().filter(|it| is_begun(it)).cloned().flatten());
    let mut additions = vec![begun];
    if alphabet.letters().iter().any(char::is_ascii_alphabetic) {
        additions.extend([
            classes.into_iter().flatten().collect(),
            ('!'..='~').collect(),
        ]);
    }
    let own = alphabet.letters().iter().copied();
    let wider = additions.into_iter();
    let mut wider = Vec::from_iter(wider.map(|it| Alphabet::from_iter(own.clone().chain(it))));
    wider.dedup();
    wider.retain(|wider| wider != alphabet);
    wider.iter().map(Alphabet::to_string).collect()
}
