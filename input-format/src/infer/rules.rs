//! Finds the rules that all tests follow, and that chance does not explain.
//!
//! Chances are kept as logarithms, since those of large tests are tiny.

use std::collections::{BTreeSet, HashSet};
use std::ops::Range;

use super::column::{COMMON, Column, Kind, UNUSUAL, are_distinct};
use super::draft::Draft;
use super::forms::quoted;
use super::profile::Extremes;
use super::shape::{Count, Formula, Id, ROOT, number};
use crate::number::Number;

/// Samples are often written in order, so order needs more evidence than the other common rules.
const SORTED: f64 = 0.05;
/// Inputs with no more values than this are small, whatever their shape.
const SMALL_INPUT: i128 = 10_000;

pub(super) struct Rule {
    /// The line or the repeat that it is written below.
    pub(super) after: Id,
    pub(super) claim: String,
    pub(super) reason: String,
}

pub(super) fn rules(draft: &Draft) -> Vec<Rule> {
    let mut finder = Finder {
        draft,
        rules: Vec::new(),
    };
    for graph in &draft.graphs {
        let ends = graph.ends.map(|id| &draft.columns.all[&id]);
        if graph.is_ordered && ends[0].place.list.is_none() {
            let claim = format!("{} < {}", draft.name(ends[0].id), draft.name(ends[1].id));
            finder.add(
                ends[0].place.line,
                claim,
                "every edge names its lesser end first",
            );
        }
        for (function, reason) in &graph.properties {
            finder.add_call(function, &ends, ends[0].holder(), reason);
        }
    }
    for column in draft.columns.all.values() {
        finder.limit_total(column);
        let row = finder.plain_row(column);
        if row.first().is_some_and(|first| first.id == column.id) {
            finder.row(&row);
        }
    }
    finder.rules
}

struct Finder<'a> {
    draft: &'a Draft<'a>,
    rules: Vec<Rule>,
}

impl<'a> Finder<'a> {
    fn add(&mut self, after: Id, claim: String, reason: &str) {
        let reason = reason.to_owned();
        self.rules.push(Rule {
            after,
            claim,
            reason,
        });
    }

    /// Adds a rule about all the values in each run of `within`.
    fn add_call(&mut self, function: &str, all: &[&Column], within: Id, reason: &str) {
        let names = Vec::from_iter(all.iter().map(|column| self.draft.name(column.id)));
        let claim = format!("{function}({})", names.join(", "));
        self.add(below(all[0], within), claim, reason);
    }

    fn runs(&self, column: &'a Column, within: Id) -> impl Iterator<Item = Range<usize>> + use<'a> {
        self.draft.columns.runs(column, within).map(|(run, _)| run)
    }

    /// The names in a row that are neither counts nor the ends of edges.
    fn plain_row(&self, column: &Column) -> Vec<&'a Column<'a>> {
        let mut row = self.draft.columns.row_of(column);
        row.retain(|column| !column.is_count && !self.draft.is_edge(column.id));
        row
    }

    fn row(&mut self, row: &[&'a Column]) {
        let mut has_key = false;
        for &column in row {
            if column.is_repeated() {
                has_key |= self.distinct(column);
                self.sorted(column);
                self.total(column);
            }
            match column.kind {
                Kind::Integer => self.arithmetic(column),
                Kind::Word => self.single_letters(column),
                Kind::Decimal => {}
            }
        }
        if row[0].is_repeated() && !has_key {
            (2..=row.len().min(4)).any(|width| self.distinct_rows(&row[..width]));
        }
        let differ_together = row.len() > 2 && self.differ(row);
        if !differ_together {
            row.windows(2).for_each(|pair| _ = self.differ(pair));
        }
    }

    /// From how many values those of a run seem to be drawn. Small tests have small values.
    fn room(&self, column: &Column, run: Range<usize>) -> f64 {
        let (least, most) = column.ends();
        if column.kind == Kind::Word {
            // Words are taken for names, of which there are about as many as the tests show.
            return column.sizes.len().max(2 * run.len()) as f64;
        }
        let ((low, high), count) = (extremes(&column.sizes[run.clone()]), run.len() as f64);
        let unit = if column.kind == Kind::Decimal {
            1e18
        } else {
            1.0
        };
        let width = (high as f64 - low as f64) / unit + 1.0;
        let widened = if width <= count {
            count
        } else {
            width * (count + 1.0) / (count - 1.0).max(1.0)
        };
        widened.min((most - least + 1) as f64).max(count)
    }

    fn distinct(&mut self, column: &'a Column) -> bool {
        let is_grid = column.kind == Kind::Word && self.draft.bounds[&column.id].exact().is_some();
        // The values of a matrix may differ as a whole, and not only row by row.
        let matrix = column
            .place
            .within
            .iter()
            .rev()
            .take(if column.place.list.is_some() { 2 } else { 1 });
        let holds = |&&within: &&Id| {
            let mut runs = self.runs(column, within);
            runs.all(|run| are_distinct(run.map(|at| column.key(at))))
        };
        let Some(&within) = matrix.take_while(holds).last().filter(|_| !is_grid) else {
            return false;
        };
        let runs = self.runs(column, within);
        let log_chance: f64 = runs
            .map(|run| all_differ(run.len(), self.room(column, run)))
            .sum();
        if log_chance < COMMON.ln() {
            self.add_call(
                "distinct",
                &[column],
                within,
                "no test has two equal values",
            );
        }
        log_chance < COMMON.ln()
    }

    fn distinct_rows(&mut self, row: &[&'a Column]) -> bool {
        let (last, mut log_chance) = (row[row.len() - 1], 0.0);
        for run in self.runs(last, last.holder()) {
            let keys =
                |at| std::array::from_fn::<_, 4, _>(|place| row.get(place).map(|it| it.key(at)));
            if !are_distinct(run.clone().map(keys)) {
                return false;
            }
            let rooms = row.iter().map(|column| self.room(column, run.clone()));
            // Points are nearly always distinct, so little evidence is asked for.
            log_chance += 3.0 * all_differ(run.len(), rooms.product());
        }
        if log_chance < COMMON.ln() {
            self.add_call(
                "distinct_rows",
                row,
                last.holder(),
                "no test has the same row twice",
            );
        }
        log_chance < COMMON.ln()
    }

    /// Adds the rule that the values of one row differ.
    fn differ(&mut self, row: &[&'a Column]) -> bool {
        let (first, last) = (row[0], row[row.len() - 1]);
        let are_alike = row
            .iter()
            .all(|it| it.kind == first.kind && it.place.list.is_none());
        if !are_alike
            || !(0..last.sizes.len()).all(|at| are_distinct(row.iter().map(|it| it.key(at))))
        {
            return false;
        }
        let mut runs = Vec::from_iter(self.runs(last, last.holder()));
        if !last.is_repeated() {
            runs = Vec::from_iter(Some(0..last.sizes.len()));
        }
        let mut log_chance = 0.0;
        for (place, a) in row.iter().enumerate() {
            for b in row[place + 1..]
                .iter()
                .filter(|b| !self.is_strictly_bound(b, a))
            {
                let runs = runs.iter().filter(|run| !run.is_empty());
                let terms = runs
                    .map(|run| run.len() as f64 * (1.0 - chance_of_equal(a, b, run.clone())).ln());
                log_chance += terms.sum::<f64>();
            }
        }
        if log_chance < COMMON.ln() {
            let names = Vec::from_iter(row.iter().map(|column| self.draft.name(column.id)));
            let claim = match (&names[..], first.kind) {
                ([a, b], Kind::Integer) => format!("{a} != {b}"),
                _ => format!("distinct({})", names.join(", ")),
            };
            self.add(first.place.line, claim, "no test has two equal values");
        }
        log_chance < COMMON.ln()
    }

    fn is_strictly_bound(&self, column: &Column, by: &Column) -> bool {
        let mut formulas = self.draft.bounds[&column.id].formulas();
        formulas.any(|formula| matches!(formula, Formula::Linear(_, id, offset) if id == by.id && offset != 0))
    }

    fn sorted(&mut self, column: &'a Column) {
        let order = |at: usize| match column.kind {
            Kind::Word => column.record.word(at - 1).cmp(column.record.word(at)),
            _ => column.sizes[at - 1].cmp(&column.sizes[at]),
        };
        let (mut direction, mut log_chance) = (None, 0.0);
        for run in self.runs(column, column.holder()) {
            let steps = run.skip(1).map(order).filter(|step| step.is_ne());
            for (count, step) in steps.enumerate() {
                if *direction.get_or_insert(step) != step {
                    return;
                }
                log_chance -= (count as f64 + 2.0).ln();
            }
        }
        match direction {
            Some(step) if step.is_lt() && log_chance < SORTED.ln() => {
                self.add_call(
                    "sorted",
                    &[column],
                    column.holder(),
                    "the values rise in every test",
                );
            }
            Some(_) if log_chance < UNUSUAL.ln() => {
                self.add_call(
                    "reverse_sorted",
                    &[column],
                    column.holder(),
                    "the values fall in every test",
                );
            }
            _ => {}
        }
    }

    /// Finds an earlier value that the values always add up to.
    fn total(&mut self, column: &'a Column) {
        let columns = &self.draft.columns;
        let runs = Vec::from_iter(
            columns
                .runs(column, column.holder())
                .filter(|(run, is_whole)| *is_whole && !run.is_empty()),
        );
        let is_total = |other: &&Column| {
            let totals = Vec::from_iter(column.latest(other));
            let mut runs = runs.iter().map(|(run, _)| run.clone());
            runs.all(|run| totals[run.start] == column.sizes[run].iter().sum())
        };
        if column.kind == Kind::Integer && runs.iter().filter(|(run, _)| run.len() > 1).count() >= 2
        {
            let mut others = columns
                .earlier(column)
                .filter(|it| it.kind == Kind::Integer && it.holder() != column.holder());
            if let Some(total) = others.find(is_total) {
                let claim = format!(
                    "sum({}) = {}",
                    self.draft.name(column.id),
                    self.draft.name(total.id)
                );
                self.add(
                    below(column, column.holder()),
                    claim,
                    "the values add up so in every test",
                );
            }
        }
    }

    fn arithmetic(&mut self, column: &Column) {
        // Each of several moduli may have too few values to tell by itself.
        let mut primes = self.plain_row(column);
        primes.retain(|other| has_only_primes(other));
        let different = primes.iter().flat_map(|it| first_values(it));
        let chances = different.collect::<BTreeSet<_>>().into_iter();
        let log_chance: f64 = chances.map(|size| -(size as f64).ln().max(1.5).ln()).sum();
        if has_only_primes(column) && log_chance < UNUSUAL.ln() {
            let claim = format!("prime({})", self.draft.name(column.id));
            return self.add(column.place.line, claim, "every value is a prime");
        }
        let remainder = column.sizes.first().map_or(0, |size| size.rem_euclid(2));
        let has_parity = column
            .sizes
            .iter()
            .all(|size| size.rem_euclid(2) == remainder);
        // People like round numbers, which are even for no reason.
        let evidence = || {
            first_values(column)
                .into_iter()
                .filter(|size| size % 10 != 0)
                .count() as i32
        };
        if has_parity && column.place.list.is_none() && 0.5_f64.powi(evidence()) < SORTED {
            let claim = format!("{} % 2 = {remainder}", self.draft.name(column.id));
            self.add(
                column.place.line,
                claim,
                ["every value is even", "every value is odd"][remainder as usize],
            );
        }
    }

    /// Finds the characters that occur exactly once, as the start of a maze does.
    fn single_letters(&mut self, column: &'a Column) {
        let letters = &column.profile.letters;
        let runs = self
            .draft
            .columns
            .runs(column, column.holder())
            .filter(|(_, is_whole)| *is_whole);
        let runs = Vec::from_iter(runs.map(|(run, _)| run));
        let is_grid = column.is_repeated() && self.draft.bounds[&column.id].exact().is_some();
        for letter in letters.ascii().map(char::from) {
            let is_mark = letter.is_ascii_uppercase() || letter.is_ascii_punctuation();
            let least_runs = match (is_grid, is_mark && letters.ascii().count() <= 12) {
                (true, true) => 1,
                (true, false) | (false, true) => 3,
                (false, false) => 6,
            };
            let count = |run: &Range<usize>| {
                run.clone()
                    .map(|at| column.record.word(at).matches(letter).count())
                    .sum::<usize>()
            };
            let is_free = column.profile.pieces.is_empty() && column.profile.most_length > 2;
            if is_free && runs.len() >= least_runs && runs.iter().all(|run| count(run) == 1) {
                let claim = format!(
                    "count({}, {}) = 1",
                    self.draft.name(column.id),
                    quoted(&letter.to_string())
                );
                self.add(
                    below(column, column.holder()),
                    claim,
                    "every test has exactly one",
                );
            }
        }
    }

    /// Keeps an input from being much larger than any test, though each of its sizes is in range.
    fn limit_total(&mut self, column: &Column) {
        let (columns, name) = (&self.draft.columns, self.draft.name(column.id));
        let repeats = column
            .place
            .within
            .iter()
            .map(|&id| columns.survey.records[id].repeats.ends().1 as i128);
        let most_values = repeats.fold(1, i128::saturating_mul);
        let is_loose = |worst: i128, seen: i128| worst > SMALL_INPUT && worst > seen + seen / 2;
        let counts = column
            .place
            .within
            .iter()
            .filter_map(|id| match columns.counts[id] {
                Count::Exactly(formula) => Some(*formula),
                _ => None,
            });
        let counts = Vec::from_iter(counts.chain(self.draft.bounds[&column.id].exact()));
        if let [Formula::Linear(1, a, 0), Formula::Linear(1, b, 0)] = counts[..]
            && let (a, b) = (&columns.all[&a.min(b)], &columns.all[&a.max(b)])
            && a.id != b.id
            && !b.is_repeated()
        {
            let seen = b
                .latest(a)
                .zip(&b.sizes)
                .map(|(a, b)| a.saturating_mul(*b))
                .max()
                .unwrap_or(0);
            let claim = format!(
                "{}*{} <= {}",
                self.draft.operand(a.id),
                self.draft.operand(b.id),
                number(seen)
            );
            if is_loose(a.ends().1.saturating_mul(b.ends().1), seen)
                && self.rules.iter().all(|rule| rule.claim != claim)
            {
                self.add(b.place.line, claim, "no test is larger");
            }
            return;
        }
        let (function, seen) = match column.kind {
            Kind::Word => ("len", column.profile.most_length as i128),
            _ if column.is_count => ("sum", column.profile.most_sum),
            _ => return,
        };
        let is_limited = self.draft.bounds[&column.id].exact().is_some()
            || column.ends().1 <= 100 && column.kind == Kind::Word;
        if let Some(&outermost) = column.place.within.first()
            && !is_limited
            && is_loose(most_values.saturating_mul(column.ends().1), seen)
        {
            self.add(
                below(column, outermost),
                format!("{function}({name}) <= {}", number(seen)),
                "no test is larger",
            );
        }
    }
}

/// Where a rule about each run of a list or a repeat goes.
fn below(column: &Column, within: Id) -> Id {
    match within == ROOT || column.place.list == Some(within) {
        true => column.place.line,
        false => within,
    }
}

/// Enough of a name's values to tell what they have in common.
fn first_values(column: &Column) -> BTreeSet<i128> {
    column.sizes.iter().take(1000).copied().collect()
}

fn has_only_primes(column: &Column) -> bool {
    let is_prime = |size| Number::whole(size).is_prime();
    column.kind == Kind::Integer && first_values(column).into_iter().all(is_prime)
}

fn extremes(values: &[i128]) -> (i128, i128) {
    let mut extremes = Extremes::default();
    values.iter().for_each(|&value| extremes.add(value));
    extremes.ends()
}

/// The logarithm of the chance that so many values, drawn from `room`, all differ.
fn all_differ(count: usize, room: f64) -> f64 {
    (1..count)
        .map(|taken| (1.0 - taken as f64 / room).ln())
        .sum()
}

/// The chance that two values are equal, if each is drawn from what its name has in this run.
fn chance_of_equal(a: &Column, b: &Column, run: Range<usize>) -> f64 {
    if a.kind != Kind::Integer {
        let [a, b] = [a, b].map(|it| run.clone().map(|at| it.key(at)).collect::<HashSet<_>>());
        return a.intersection(&b).count() as f64 / (a.len() * b.len()) as f64;
    }
    let [a, b] = [a, b].map(|column| extremes(&column.sizes[run.clone()]));
    let width = |low: i128, high: i128| (high - low + 1).max(0) as f64;
    width(a.0.max(b.0), a.1.min(b.1)) / (width(a.0, a.1) * width(b.0, b.1))
}
