//! Steers the generator towards inputs that keep the rules, which chance alone seldom would.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::{Generator, graphs};
use crate::format::{
    Claim, End, Expr, Field, Form, Function, NameId, Part, Piece, Range, Repeat, Rule, Series,
};
use crate::number::Number;
use crate::values::Value;

/// How far from a number a prime or a multiple is looked for.
const NEIGHBOURS: i128 = 100;

impl<'a> Generator<'a> {
    /// The comparisons that can be checked as soon as this field has its value.
    fn comparisons(
        &self,
        field: &Field,
    ) -> impl Iterator<Item = (&'a Expr, &'static [Ordering], &'a Expr)> + use<'a> {
        let span = field.span.clone();
        self.rules.iter().filter_map(move |rule| match &rule.claim {
            Claim::Compare(left, ways, right) if rule.last_field == span => {
                Some((left, *ways, right))
            }
            _ => None,
        })
    }

    /// A field's range, narrowed by the rules that bound it or its sum.
    pub(super) fn bounds(&mut self, field: &Field, range: &Range, places: u32) -> (Number, Number) {
        let (mut least, mut most) = self.values.ends(range);
        let (own, name) = ((least, most), field.name);
        let rows_left = Number::from(self.row.count.saturating_sub(self.row.index + 1));
        for (left, ways, right) in self.comparisons(field) {
            let (subject, bound, [below, above]) = match left.uses(name) {
                true => (left, right, [Less, Greater]),
                false => (right, left, [Greater, Less]),
            };
            let (floor, ceiling) = match subject {
                _ if bound.uses(name) => continue,
                Expr::Name(_) => (self.values.of(bound), self.values.of(bound)),
                // Leave what the rows to come need at least, and no more than they can take.
                Expr::Of(Function::Sum, _) => {
                    let rest = self.values.of(bound) - self.values.of(subject);
                    (rest - rows_left * own.1, rest - rows_left * own.0)
                }
                _ => continue,
            };
            let gap = Number::of_units((!ways.contains(&Equal)).into(), places);
            if !ways.contains(&below) {
                least = least.max(floor + gap);
            }
            if !ways.contains(&above) {
                most = most.min(ceiling - gap);
            }
        }
        // Where a sorted column could not be planned, each value starts from the one before.
        for rule in self.rules {
            if let Claim::Sorted(series, wrong) = rule.claim
                && series.name == name
                && let Some(previous) = self.values.all(series).last().map(Value::number)
            {
                match wrong {
                    Greater => least = least.max(previous),
                    _ => most = most.min(previous),
                }
            }
        }
        (least, most)
    }

    /// Moves a number to one nearby that keeps the field's comparisons, and is prime if it must be.
    pub(super) fn nudge(
        &mut self,
        field: &Field,
        units: i128,
        (low, high): (i128, i128),
        places: u32,
    ) -> i128 {
        let is_prime =
            |rule: &&Rule| matches!(rule.claim, Claim::Prime(it) if it.name == field.name);
        let must_be_prime = self.rules.iter().any(is_prime);
        let mut fits = |units| {
            let number = Number::of_units(units, places);
            (!must_be_prime || number.is_prime()) && self.compares_well(field, number)
        };
        let distances = (0..NEIGHBOURS).flat_map(|distance| [-distance, distance + 1]);
        let neighbours = distances.map(|distance| units.saturating_add(distance));
        let mut neighbours = neighbours.filter(|it| (low..=high).contains(it));
        if let Some(found) = neighbours.find(|&it| fits(it)) {
            return found;
        }
        // A bound such as n*m <= 10^6 holds on one side of some value. Get as close as it allows.
        let Some(mut good) = [low, high].into_iter().find(|&end| fits(end)) else {
            return units;
        };
        let mut bad = units;
        while good.abs_diff(bad) > 1 {
            let middle = good.midpoint(bad);
            *(if fits(middle) { &mut good } else { &mut bad }) = middle;
        }
        good
    }

    fn compares_well(&mut self, field: &Field, number: Number) -> bool {
        self.comparisons(field).all(|(left, ways, right)| {
            let needs_more = |side: &Expr| side.has_function() && side.uses(field.name);
            self.values.suppose(field.name, Value::Number(number));
            needs_more(left)
                || needs_more(right)
                || ways.contains(&self.values.of(left).cmp(&self.values.of(right)))
        })
    }

    /// Claims a value under the rules that forbid repeats. Returns false if it is taken already.
    pub(super) fn take(&mut self, field: &Field, value: &Value) -> bool {
        self.rules.iter().zip(&mut self.taken).all(|(rule, taken)| {
            let (series, key) = match &rule.claim {
                Claim::Distinct(all) if all.iter().any(|it| it.name == field.name) => {
                    (all[0], vec![value.clone()])
                }
                Claim::DistinctRows(all) if rule.last_field == field.span => {
                    let others = all.iter().filter(|it| it.name != field.name);
                    let others = others.map(|it| self.values.latest(it.name));
                    (all[0], others.chain([value]).cloned().collect())
                }
                _ => return true,
            };
            let row = self.values.row_of(series);
            if taken.0 != row {
                *taken = (row, Default::default());
            }
            taken.1.insert(key)
        })
    }

    /// Chooses all at once the columns of a repeat that are a graph, a permutation or sorted.
    pub(super) fn plan(&mut self, repeat: &Repeat, count: usize) -> Option<()> {
        if self.rules.is_empty() {
            return Some(());
        }
        let fields = own_fields(&repeat.body);
        self.plan_graph(&fields, count)?;
        for field in &fields {
            if self.planned[field.name].is_empty() && is_independent(field, &fields) {
                self.plan_column(field, count)?;
            }
        }
        Some(())
    }

    fn plan_graph(&mut self, fields: &[&Field], count: usize) -> Option<()> {
        let field = |name: NameId| fields.iter().find(|field| field.name == name);
        let graphs = Vec::from_iter(self.rules.iter().filter_map(|rule| match &rule.claim {
            Claim::Graph(graph) if field(graph.ends[0].name).is_some() => Some(graph),
            _ => None,
        }));
        let Some(graph) = graphs.first() else {
            return Some(());
        };
        let [lowest, highest] = graph.vertices.each_ref().map(|it| self.values.of(it));
        let vertices = (highest - lowest + Number::ONE).count();
        let properties = Vec::from_iter(graphs.iter().map(|graph| graph.property));
        let edges = graphs::edges(vertices, count, &properties, self.dice)?;
        let [from, to] = graph.ends.map(|series| series.name);
        let order = self.order_of_ends(field(from)?, field(to)?);
        for mut edge in edges.into_iter().rev() {
            if order.is_some_and(|order| edge[0].cmp(&edge[1]) != order) {
                edge.reverse();
            }
            for (name, vertex) in [from, to].into_iter().zip(edge) {
                self.planned[name].push(Value::Number(lowest + vertex.into()));
            }
        }
        Some(())
    }

    /// How an edge's first end must compare with its second, if ranges or rules say.
    fn order_of_ends(&self, from: &Field, to: &Field) -> Option<Ordering> {
        let (range, _) = to.number()?;
        let by_range = [(End::Low, Less), (End::High, Greater)].into_iter();
        let mut by_range = by_range.filter(|(end, _)| range.end(*end).uses(from.name));
        let mut by_rule = self.comparisons(to).filter_map(|comparison| {
            let (Expr::Name(left), [way] | [way, Equal], Expr::Name(right)) = comparison else {
                return None;
            };
            (*left == from.name)
                .then_some(*way)
                .or((*right == from.name).then_some(way.reverse()))
        });
        by_range.next().map(|(_, order)| order).or(by_rule.next())
    }

    fn plan_column(&mut self, field: &Field, count: usize) -> Option<()> {
        let (mut is_distinct, mut wrong_order) = (false, None);
        for rule in self.rules {
            match &rule.claim {
                Claim::Distinct(all) => is_distinct |= all.len() == 1 && all[0].name == field.name,
                Claim::Sorted(series, wrong) if series.name == field.name => {
                    wrong_order = Some(*wrong);
                }
                _ => {}
            }
        }
        let integers = field.number().filter(|(_, places)| *places.end() == 0);
        let ends = integers.map(|(range, _)| self.values.ends(range));
        let choices = ends.map(|(least, most)| (least, (most - least + Number::ONE).count()));
        let mut column = Vec::new();
        match choices {
            // Drawing the last free values of a nearly full range would take too many tries.
            Some((least, choices)) if is_distinct && choices <= 3 * count => {
                let mut offsets = Vec::from_iter(0..choices);
                self.dice.shuffle(&mut offsets);
                let offsets = offsets.get(..count)?.iter();
                column.extend(offsets.map(|&offset| Value::Number(least + offset.into())));
                let order = self
                    .dice
                    .one_of([None, None, None, Some(Less), Some(Greater)]);
                wrong_order = wrong_order.or(order);
            }
            _ if wrong_order.is_some() => {
                for index in 0..count {
                    self.row = super::Row { index, count };
                    column.push(self.draw(field)?);
                }
            }
            _ => {}
        }
        if let Some(wrong) = wrong_order {
            column.sort_unstable();
            if wrong == Greater {
                column.reverse();
            }
        }
        self.planned[field.name] = column;
        Some(())
    }

    /// Whether the first line of a choice has a value for each field that looks only backwards.
    pub(super) fn can_start(&mut self, choice: &[Part]) -> bool {
        let fields = own_fields(choice);
        fields.iter().all(|field| match &field.forms[..] {
            [Form::Earlier(series)] => {
                let is_own = fields.iter().any(|it| it.name == series.name);
                is_own || !self.values.all(*series).is_empty()
            }
            [Form::Number { range, .. }] if !depends_on(range, &fields) => {
                let (least, most) = self.values.ends(range);
                least <= most
            }
            _ => true,
        })
    }

    /// The letters of a name's words whose number a rule fixes or bounds from above.
    pub(super) fn counted_letters(&self, name: NameId) -> impl Iterator<Item = char> + use<'a> {
        let counts = self.rules.iter().filter_map(|rule| letter_count(rule));
        counts.filter_map(move |(counted, letter, ways, _)| {
            (counted.name == name && !ways.contains(&Greater)).then_some(letter)
        })
    }

    /// Overwrites letters in the words so far, to give a rule such as `count(g, "S") = 1` its due.
    pub(super) fn place_letters(&mut self, rule: &Rule) {
        let Some((series, letter, ways, bound)) = letter_count(rule) else {
            return;
        };
        let name = series.name;
        let wanted = match (self.values.of(bound).count(), ways) {
            (bound, [Equal]) => bound,
            (bound, [Less, Equal]) => self.dice.below(bound.saturating_add(1)),
            _ => return,
        };
        let reserved = Vec::from_iter(self.counted_letters(name));
        let words = &self.places[name];
        let words = &words[words.len().saturating_sub(self.values.all(series).len())..];
        let size: usize = words.iter().map(|word| word.len()).sum();
        let mut missing = wanted.min(size);
        for _ in 0..20 * missing {
            let Some(word) = self.dice.pick(words).filter(|_| missing > 0) else {
                break;
            };
            let at = word.start + self.dice.below(word.len());
            let is_free = |old: &str| !old.contains(&reserved[..]) && !word.is_empty();
            let cell = at..at + letter.len_utf8();
            if self.text.get(cell.clone()).is_some_and(is_free) {
                self.text.replace_range(cell, &letter.to_string());
                missing -= 1;
            }
        }
    }
}

fn letter_count(rule: &Rule) -> Option<(Series, char, &'static [Ordering], &Expr)> {
    match &rule.claim {
        Claim::Compare(Expr::Of(Function::CountOf(letter), series), ways, bound) => {
            Some((*series, *letter, ways, bound))
        }
        _ => None,
    }
}

/// The fields that each row has exactly once.
fn own_fields(body: &[Part]) -> Vec<&Field> {
    let fields = body.iter().flat_map(|part| match part {
        Part::Line(items) => own_fields(items),
        Part::Field(field) => vec![field],
        _ => Vec::new(),
    });
    fields.collect()
}

/// Whether a field can be drawn before the other `fields` of its row.
fn is_independent(field: &Field, fields: &[&Field]) -> bool {
    field.forms.iter().all(|form| match form {
        Form::Number { range, .. } => !depends_on(range, fields),
        Form::Word(pieces) => pieces.iter().all(|piece| match piece {
            Piece::Letters { length, .. } => !depends_on(length, fields),
            Piece::Literal(_) => true,
        }),
        Form::Earlier(_) => false,
    })
}

fn depends_on(range: &Range, fields: &[&Field]) -> bool {
    let uses = |field: &&Field| range.low.uses(field.name) || range.end(End::High).uses(field.name);
    fields.iter().any(uses)
}
