//! Finds the ways to read a set of lines that have the same place in a structure.

use std::collections::BTreeMap;

use super::cost::{self, Cost, Scope};
use super::sample::{Integers, KeptLine, Value};
use super::shape::{Count, Formula, Id, Item, Node};

const MOST_SINGLE_VALUES: usize = 12;
const MOST_VALUES_BEFORE_LIST: usize = 5;
const MOST_VALUES_AFTER_LIST: usize = 2;
const LARGEST_GROUP: usize = 4;
const MOST_TAGS: usize = 12;

/// A line of a sample.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub(super) kept: &'a KeptLine,
    pub(super) integers: &'a Integers,
    /// The round of the repeat that it is in, from 1. It is 0 for a line that is not repeated.
    pub(super) round: usize,
}

/// A line or a choice of lines, and the scope after it.
pub(super) struct Reading {
    pub(super) node: Node,
    pub(super) scope: Scope,
    pub(super) cost: Cost,
}

/// The ways to read all these rows, the cheapest first. Adds the steps that it took to `work`.
pub(super) fn readings(rows: &[Row], scope: &Scope, work: &mut usize) -> Vec<Reading> {
    let mut search = LineSearch {
        rows,
        found: Vec::new(),
        work,
    };
    let choice = search.choice(scope);
    if choice.as_ref().is_none_or(|(_, is_certain)| !is_certain) {
        search.untagged(Start::new(rows, scope));
    }
    search.found.extend(choice.map(|(reading, _)| reading));
    search.found.sort_by_key(|reading| reading.cost);
    search.found
}

/// The first items of a line.
#[derive(Clone)]
struct Start {
    id: Id,
    items: Vec<Item>,
    scope: Scope,
    cost: Cost,
    /// How many values of each row they take.
    used: Vec<usize>,
    /// The single values among them that could be counts, row by row.
    counts: Vec<(Id, Vec<i128>)>,
}

impl Start {
    fn new(rows: &[Row], scope: &Scope) -> Self {
        let mut scope = scope.clone();
        Self {
            id: scope.new_id(),
            items: Vec::new(),
            scope,
            cost: cost::LINE,
            used: vec![0; rows.len()],
            counts: Vec::new(),
        }
    }

    fn finished(self) -> Reading {
        Reading {
            node: Node::Line(self.id, self.items),
            scope: self.scope,
            cost: self.cost,
        }
    }
}

struct LineSearch<'a> {
    rows: &'a [Row<'a>],
    found: Vec<Reading>,
    work: &'a mut usize,
}

impl<'a> LineSearch<'a> {
    fn untagged(&mut self, start: Start) {
        let starts = self.leading_values(start);
        starts.iter().for_each(|start| self.end_counted(start));
        if self.found.is_empty() {
            starts.iter().for_each(|start| self.several_lists(start, 2));
        }
        if self
            .found
            .iter()
            .all(|reading| reading.cost > cost::CONSTANT)
        {
            starts.iter().for_each(|start| self.end_uncounted(start));
        }
    }

    /// The start as it is, and with each number of single values after it.
    fn leading_values(&mut self, start: Start) -> Vec<Start> {
        let mut starts = vec![start];
        while starts.len() <= MOST_VALUES_BEFORE_LIST
            && let Some(longer) = self.with_values(starts[starts.len() - 1].clone(), 1)
        {
            starts.push(longer);
        }
        starts
    }

    /// How many values each row has left.
    fn left(&self, start: &Start) -> Vec<usize> {
        let rows = self.rows.iter().zip(&start.used);
        rows.map(|(row, used)| row.kept.line.width - used).collect()
    }

    /// The values that each row has left, as far as the sample kept them.
    fn rest(&self, start: &Start) -> impl Iterator<Item = &'a [Value]> {
        let rows = self.rows.iter().zip(&start.used);
        rows.map(|(row, &used)| row.kept.values.get(used..).unwrap_or_default())
    }

    fn with_values(&mut self, mut start: Start, count: usize) -> Option<Start> {
        if self.left(&start).iter().any(|&left| left < count) {
            return None;
        }
        for _ in 0..count {
            *self.work += self.rows.len();
            let id = start.scope.new_id();
            start.items.push(Item::Value(id));
            start.cost += cost::VALUE + mixture(self.rest(&start).filter_map(<[_]>::first));
            let counts = self
                .rest(&start)
                .map(|rest| rest.first()?.integer.filter(|n| *n >= 0));
            if let Some(counts) = counts.collect() {
                start.scope.offer(id);
                start.counts.push((id, counts));
            }
            start.used.iter_mut().for_each(|used| *used += 1);
        }
        Some(start)
    }

    /// `widths` is how many values the list takes of each row.
    fn with_list(&mut self, start: &Start, count: Count, group: usize, widths: &[usize]) -> Start {
        let mut start = start.clone();
        let id = start.scope.new_id();
        for place in 0..group {
            let lists = self.rest(&start).zip(widths);
            let values =
                lists.flat_map(|(rest, &width)| rest.iter().take(width).skip(place).step_by(group));
            start.cost += mixture(values);
        }
        *self.work += self.rest(&start).map(|rest| 1 + rest.len()).sum::<usize>();
        start.cost += cost::LIST + cost::VALUE * (group - 1);
        start.scope.count_by(&count.operands());
        let values = (0..group).map(|_| start.scope.new_id()).collect();
        start.items.push(Item::List(id, count, values));
        for (used, width) in start.used.iter_mut().zip(widths) {
            *used += width;
        }
        start
    }

    /// Ends the line with a list and then `after` single values.
    fn end_with_list(
        &mut self,
        start: &Start,
        count: Count,
        cost: Cost,
        group: usize,
        after: usize,
    ) {
        let widths: Vec<_> = self.left(start).iter().map(|left| left - after).collect();
        let mut start = self.with_list(start, count, group, &widths);
        start.cost += cost;
        let line = self.with_values(start, after);
        self.found.extend(line.map(Start::finished));
    }

    fn count(&self, start: &Start, formula: Formula, row: usize) -> Option<usize> {
        let value = |id| match start.counts.iter().find(|(own, _)| *own == id) {
            Some((_, values)) => Some(values[row]),
            None => self.rows[row].integers.get(id),
        };
        let count = formula.evaluate(value, self.rows[row].round)?;
        u32::try_from(count).ok().map(|count| count as usize)
    }

    fn end_counted(&mut self, start: &Start) {
        let left = self.left(start);
        let Some(widest) = (0..left.len()).max_by_key(|&row| left[row]) else {
            return;
        };
        let most = left[widest];
        let mut formulas = start.scope.formulas();
        let has_values = start
            .items
            .iter()
            .any(|item| matches!(item, Item::Value(_)));
        if left.iter().all(|&left| left == most) {
            formulas.push((Formula::Constant(most as i128), cost::CONSTANT));
            if most <= MOST_SINGLE_VALUES && !matches!(start.items.last(), Some(Item::Value(_))) {
                let line = self.with_values(start.clone(), most);
                let line = line.filter(|line| !line.items.is_empty());
                self.found.extend(line.map(Start::finished));
            }
        } else if let [Item::Value(first)] = start.items[..]
            && self.rows[widest].round > 0
        {
            // The rows of a triangle are numbered by counting their first values.
            formulas.extend([-1, 0].map(|offset| (Formula::Seen(first, offset), 8)));
            for (size, cost) in start.scope.values().filter(|(size, _)| *size != first) {
                formulas
                    .extend([-1, 0].map(|offset| (Formula::Unseen(size, first, offset), cost + 8)));
            }
        }
        *self.work += formulas.len() + left.len();
        for (formula, cost) in formulas {
            let Some(count @ 1..) = self.count(start, formula, widest).filter(|&n| n <= most)
            else {
                continue;
            };
            for after in 0..=MOST_VALUES_AFTER_LIST.min(most - count) {
                let group = (most - after) / count;
                let fits = |row| {
                    self.count(start, formula, row).map(|n| n * group + after) == Some(left[row])
                };
                if group <= LARGEST_GROUP && (0..left.len()).all(fits) {
                    // Alone on its line, a list of `2*n` values is more usual than one of `n` pairs.
                    let extra = if has_values { 3 } else { 8 * (group - 1) };
                    let cost = cost + extra + cost::VALUE * after;
                    self.end_with_list(start, Count::Exactly(formula), cost, group, after);
                }
            }
        }
    }

    /// Tries a list that is counted on this line and is followed by more of them.
    fn several_lists(&mut self, start: &Start, lists_left: usize) {
        let left = self.left(start);
        for (id, counts) in start.counts.iter().rev().take(2) {
            let widths: Vec<_> = counts
                .iter()
                .map(|&n| n.try_into().unwrap_or(usize::MAX))
                .collect();
            if widths.iter().zip(&left).any(|(width, left)| width > left) {
                continue;
            }
            let mut start =
                self.with_list(start, Count::Exactly(Formula::plus(*id, 0)), 1, &widths);
            start.cost += cost::LIST;
            for start in self.leading_values(start).iter().take(3) {
                self.end_counted(start);
                if lists_left > 1 {
                    self.several_lists(start, lists_left - 1);
                }
            }
        }
    }

    fn end_uncounted(&mut self, start: &Start) {
        let left = self.left(start);
        let (least, most) = (left.iter().min(), left.iter().max());
        let (&least, &most) = (least.unwrap_or(&0), most.unwrap_or(&0));
        let is_repeated = self.rows.iter().any(|row| row.round > 1);
        let uncounted =
            cost::uncounted(left.len()) + cost::REPEATED_UNCOUNTED * usize::from(is_repeated);
        let rows_with =
            |has: fn(&Value) -> bool| self.rest(start).filter(|rest| rest.iter().any(has)).count();
        let filled = rows_with(|_| true);
        let is_optional_word = most == 1 && least == 0 && rows_with(|value| !value.is_numeric) > 0;
        let is_prose = most > 1
            && 2 * rows_with(|value| value.has_letter) > filled
            && 5 * rows_with(|value| value.has_punctuation || value.is_numeric) > filled;
        if is_optional_word || is_prose {
            let mut line = start.clone();
            line.items.push(Item::Text(line.scope.new_id()));
            line.cost += if is_prose {
                uncounted + cost::VALUE
            } else {
                cost::uncounted(0)
            };
            self.found.push(line.finished());
        }
        if least == most || is_optional_word {
            return;
        }
        for group in 1..=3 {
            // Groups whose values are all alike would explain nothing more than a plain list.
            if left.iter().all(|left| left % group == 0) && (group == 1 || !is_prose) {
                self.end_with_list(start, Count::Open, uncounted, group, 0);
            }
        }
        if least > 0 && self.ends_with_sentinel() {
            self.end_with_list(start, Count::Open, uncounted - 2 * cost::VALUE, 1, 1);
        }
    }

    /// Whether each row ends with the same value, and has it nowhere else.
    fn ends_with_sentinel(&self) -> bool {
        let sentinel = self.rows[0].kept.line.tokens().last();
        self.rows.iter().all(|row| {
            let place = row
                .kept
                .line
                .tokens()
                .position(|token| Some(token) == sentinel);
            place.is_some_and(|place| place + 1 == row.kept.line.width)
        })
    }

    /// Reads the rows as commands that their first values tell apart. Also says whether the tags are
    /// so plainly commands that no other reading need be tried.
    fn choice(&mut self, scope: &Scope) -> Option<(Reading, bool)> {
        let mut groups: BTreeMap<&[u8], Vec<Row>> = BTreeMap::new();
        for row in self.rows {
            *self.work += 1;
            groups
                .entry(row.kept.line.tokens().next()?)
                .or_default()
                .push(*row);
            if groups.len() > MOST_TAGS {
                return None;
            }
        }
        let (tags, rows) = (groups.len(), self.rows.len());
        let width = self.rows.first()?.kept.line.width;
        let widths_differ = self.rows.iter().any(|row| row.kept.line.width != width);
        let has_numbers = |row: &Row| row.kept.values.iter().any(|value| value.is_numeric);
        let are_words = groups
            .keys()
            .all(|tag| tag.len() <= 20 && tag.is_ascii() && !tag[0].is_ascii_digit())
            && self.rows.iter().all(|row| !row.kept.values[0].is_numeric);
        let are_digits = groups.keys().all(|tag| matches!(tag, [b'0'..=b'9']));
        let with_numbers = self.rows.iter().filter(|row| has_numbers(row)).count();
        let is_repeated = self.rows[0].round > 0;
        let are_commands = match (are_words, widths_differ) {
            // Among words alone, a first word often recurs by chance.
            (true, true) if with_numbers == 0 => rows >= 3 * tags && is_repeated,
            (true, true) => 2 * rows >= 3 * tags || 2 * with_numbers > rows,
            (true, false) => rows >= 3 * tags && with_numbers > 0 && is_repeated,
            (false, _) => are_digits && widths_differ && rows > tags,
        };
        if tags < 2 || !are_commands {
            return None;
        }

        let (mut lines, mut scope, mut dearest) = (Vec::new(), scope.clone(), 0);
        for (tag, rows) in &groups {
            let mut start = Start::new(rows, &scope);
            start.items.push(Item::Tag(tag.to_vec()));
            start.used.fill(1);
            let mut search = LineSearch {
                rows,
                found: Vec::new(),
                work: self.work,
            };
            search.untagged(start);
            let best = search
                .found
                .into_iter()
                .min_by_key(|reading| reading.cost)?;
            scope.resume(&best.scope);
            dearest = dearest.max(best.cost);
            lines.push(best.node);
        }
        let is_certain = are_words && dearest < cost::MIXED;
        let cost = dearest + if is_certain { 2 + tags } else { 8 + 4 * tags };
        let node = Node::Choice(lines);
        Some((Reading { node, scope, cost }, is_certain))
    }
}

/// The cost of taking these for values of one name.
fn mixture<'a>(values: impl Iterator<Item = &'a Value>) -> Cost {
    let (mut has_number, mut has_word) = (false, false);
    for value in values {
        has_number |= value.is_numeric;
        has_word |= !value.is_numeric;
    }
    if has_number && has_word {
        cost::MIXED
    } else {
        0
    }
}
