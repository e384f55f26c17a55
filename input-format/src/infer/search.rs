//! Finds the cheapest structure that fits every sample.
//!
//! The search reads all samples side by side from the top. It always extends the cheapest start so
//! far, by one line or one repeat. The body of a repeat of several lines comes from the same search,
//! run on the repeat's first round.

use std::collections::BTreeMap;
use std::ops::Range;

use super::cost::{self, Cost, Scope};
use super::line_search::{Row, readings};
use super::lines::is_numeric;
use super::sample::{Cursor, KeptLine, Sample};
use super::shape::{Count, Formula, Id, Item, Node};
use super::walk::{Visitor, Walk};

/// About how many values one search may look at, and how many more for each line of its samples. A
/// limit on time would make results vary.
const MOST_WORK: usize = 600_000;
const WORK_PER_LINE: usize = 1000;
/// How many starts that end at the same lines are extended.
const MOST_RIVALS: usize = 3;
/// How many bodies are tried for a repeat, by its depth.
const MOST_BODIES: [usize; 2] = [60, 15];

pub(super) struct Structure {
    pub(super) nodes: Vec<Node>,
    /// More than any id in the nodes.
    pub(super) ids: usize,
    pub(super) cost: Cost,
}

impl Structure {
    /// The same with a lone line moved to the other side of a counted repeat of lines like it.
    pub(super) fn rotated(&self) -> Option<Self> {
        let width = |node: &Node| match node {
            Node::Line(_, items) if items.iter().all(|it| matches!(it, Item::Value(_))) => {
                Some(items.len())
            }
            _ => None,
        };
        // The first line holds the count. Whichever line comes first keeps the lower ids.
        (2..self.nodes.len()).find_map(|at| {
            let (first, second, id, count, was_after) = match &self.nodes[at - 1..=at] {
                [line, Node::Repeat(id, count, body)] if body.len() == 1 => {
                    (line, &body[0], id, count, false)
                }
                [Node::Repeat(id, count, body), line] if body.len() == 1 => {
                    (&body[0], line, id, count, true)
                }
                _ => return None,
            };
            let Node::Line(start, _) = first else {
                return None;
            };
            let is_count = |id: Id| id > *start;
            let is_free = self.nodes[at..]
                .iter()
                .all(|node| !node.has_operand(&is_count));
            let is_counted = matches!(count, Count::Exactly(_));
            (is_free && is_counted && width(first)? == width(second)?).then_some(())?;
            let repeat = |line: &Node| Node::Repeat(*id, count.clone(), vec![line.clone()]);
            let pair = match was_after {
                true => [first.clone(), repeat(second)],
                false => [repeat(first), second.clone()],
            };
            let mut nodes = self.nodes.clone();
            nodes.splice(at - 1..=at, pair);
            Some(Self { nodes, ..*self })
        })
    }
}

pub(super) fn cheapest_structure(samples: &[&Sample]) -> Option<Structure> {
    let start = State {
        nodes: Vec::new(),
        cursors: samples.iter().map(|sample| Cursor::start(sample)).collect(),
        scope: Scope::new(),
        cost: 0,
    };
    let lines = samples.iter().map(|it| it.lines(0..it.len).count());
    let limit = MOST_WORK + WORK_PER_LINE * lines.sum::<usize>();
    // The search without blocks is quick, and what it finds spares the other most of its work.
    let search = |may_nest, ceiling| {
        let mut search = Search {
            work: 0,
            limit,
            may_nest,
        };
        search.explore(start.clone(), 0, ceiling).pop()
    };
    let flat = search(false, Cost::MAX);
    let best = search(true, flat.as_ref().map_or(Cost::MAX, |flat| flat.cost)).or(flat)?;
    Some(Structure {
        nodes: best.nodes,
        ids: best.scope.ids(),
        cost: best.cost,
    })
}

/// Whether nothing that the sample kept speaks against the structure.
pub(super) fn fits(structure: &Structure, sample: &Sample) -> bool {
    let (mut cursor, mut kinds) = (Cursor::start(sample), Kinds::default());
    let walked =
        Walk::new(&mut cursor, &mut kinds, Default::default()).whole_input(&structure.nodes);
    walked.is_ok() || cursor.is_lost()
}

/// The start of a structure, and where it leaves each sample.
#[derive(Clone)]
struct State<'a> {
    nodes: Vec<Node>,
    cursors: Vec<Cursor<'a>>,
    scope: Scope,
    cost: Cost,
}

impl<'a> State<'a> {
    fn then(&self, node: Node, scope: Scope, cost: Cost, mut cursors: Vec<Cursor<'a>>) -> Self {
        cursors.retain(|cursor| !cursor.is_lost());
        let doubt = match cursors.len() {
            0 => cost::UNCONFIRMED,
            left => cost::LOST_SAMPLE * (self.cursors.len() - left),
        };
        Self {
            nodes: self.nodes.iter().cloned().chain([node]).collect(),
            cursors,
            scope,
            cost: self.cost + cost + doubt,
        }
    }

    /// The scope after a repeat whose body ended in `inner`, and the repeat itself.
    fn repeat(&self, count: &Count, body: Vec<Node>, inner: &Scope) -> (Node, Scope) {
        let mut scope = self.scope.clone();
        scope.resume(inner);
        (Node::Repeat(scope.new_id(), count.clone(), body), scope)
    }

    fn scope_inside(&self, count: &Count) -> Scope {
        let mut scope = self.scope.clone();
        scope.count_by(&count.operands());
        scope
    }

    /// The ways in which a repeat that starts here could end, with their costs.
    fn counts(&self, depth: usize) -> Vec<(Count, Cost)> {
        let Some(first) = self.cursors.first() else {
            return Vec::new();
        };
        let formulas = self.scope.formulas().into_iter();
        // Two repeats are more usual than one of `2*n` or `n+m` lines.
        let mut counts: Vec<_> = formulas
            .map(|(formula, cost)| (Count::Exactly(formula), 2 * cost + cost / 8))
            .collect();
        let rest = || {
            first
                .sample
                .lines(first.at.min(first.sample.len)..first.sample.len)
                .map(|(_, kept)| kept)
        };
        let width = rest().next().map(|kept| kept.line.width);
        let alike = rest()
            .take_while(|kept| Some(kept.line.width) == width)
            .count();
        counts.push((
            Count::Exactly(Formula::Constant(alike as i128)),
            cost::CONSTANT + 8,
        ));

        let uncounted = cost::uncounted(self.cursors.len()) + cost::REPEAT;
        if depth == 0 {
            counts.push((Count::Open, uncounted + cost::TO_THE_END));
        }
        let is_sentinel = |kept: &&KeptLine| {
            kept.line
                .tokens()
                .all(|token| matches!(token, b"0" | b"-1" | b"END" | b"#"))
        };
        let last = rest()
            .last()
            .filter(|last| is_sentinel(last) || self.cursors.len() > 2);
        let mut ends: Vec<_> = rest()
            .find(is_sentinel)
            .into_iter()
            .chain(last)
            .map(|kept| &kept.line.text)
            .collect();
        ends.dedup();
        ends.retain(|end| end.len() <= 20 && end.is_ascii());
        counts.extend(
            ends.into_iter()
                .map(|end| (Count::Until(end.clone()), uncounted - 2)),
        );
        counts
    }
}

enum Step<'a> {
    /// Add a line, or a repeat of one line.
    Extend(State<'a>),
    /// Add a repeat of several lines. This is slow, so it waits until nothing cheaper is left.
    Nest(State<'a>),
}

struct Search {
    work: usize,
    /// The work at which the current exploration stops.
    limit: usize,
    may_nest: bool,
}

impl Search {
    /// At depth 0, returns the cheapest state that reads every sample to its end. Deeper, returns the
    /// cheapest states wherever they end. All cost less than `ceiling`.
    fn explore<'a>(&mut self, start: State<'a>, depth: usize, ceiling: Cost) -> Vec<State<'a>> {
        let mut queue = BTreeMap::from([((0, 0), Step::Extend(start))]);
        let (mut queued, mut bodies) = (0, Vec::new());
        let mut rivals: BTreeMap<Vec<usize>, usize> = BTreeMap::new();
        while let Some(((cost, _), step)) = queue.pop_first()
            && cost < ceiling
        {
            let mut push = |cost, step| {
                queued += 1;
                queue.insert((cost, queued), step);
            };
            let next = match step {
                Step::Nest(state) => self.blocks(&state, depth, ceiling),
                Step::Extend(state) => {
                    let is_at_end = state.cursors.iter().all(|cursor| cursor.lines_left() == 0);
                    if depth == 0 && is_at_end {
                        return vec![state];
                    }
                    let rivals =
                        rivals.entry(state.cursors.iter().map(|cursor| cursor.at).collect());
                    if *rivals.and_modify(|count| *count += 1).or_default() >= MOST_RIVALS {
                        continue;
                    }
                    if depth > 0
                        && (state.nodes.len() > 1 || matches!(state.nodes[..], [Node::Repeat(..)]))
                    {
                        bodies.push(state.clone());
                        if bodies.len() == MOST_BODIES[depth - 1] {
                            break;
                        }
                    }
                    if self.work > self.limit || is_at_end {
                        continue;
                    }
                    let mut next = self.lines(&state);
                    next.extend(self.repeats(&state, depth));
                    if self.may_nest && depth < MOST_BODIES.len() {
                        push(state.cost + cost::BLOCK + 4 * cost::LINE, Step::Nest(state));
                    }
                    next
                }
            };
            next.into_iter()
                .for_each(|state| push(state.cost, Step::Extend(state)));
        }
        bodies
    }

    fn lines<'a>(&mut self, state: &State<'a>) -> Vec<State<'a>> {
        let nothing = KeptLine::default();
        let rows = state.cursors.iter().map(|cursor| Row {
            kept: cursor.sample.line(cursor.at).unwrap_or(&nothing),
            integers: &cursor.integers,
            round: 0,
        });
        let rows: Vec<_> = rows.collect();
        let mut found = readings(&rows, &state.scope, &mut self.work);
        found.truncate(MOST_RIVALS);
        // A list of no values has no line, so the line at its place belongs to what follows.
        for (count, _) in state.scope.values() {
            for offset in [0, -1] {
                let is_absent = |row: &Row| row.integers.get(count) == Some(-offset);
                if rows.iter().any(is_absent) && !rows.iter().all(is_absent) {
                    let present: Vec<_> =
                        rows.iter().filter(|row| !is_absent(row)).copied().collect();
                    let is_that_list = |node: &Node| matches!(node, Node::Line(_, items) if matches!(items[..], [Item::List(_, Count::Exactly(own), _)] if own == Formula::plus(count, offset)));
                    let readings = readings(&present, &state.scope, &mut self.work);
                    found.extend(
                        readings
                            .into_iter()
                            .find(|reading| is_that_list(&reading.node)),
                    );
                }
            }
        }
        let is_missing = state.cursors.iter().any(|cursor| cursor.lines_left() == 0);
        let extend = |reading: super::line_search::Reading| {
            let (cursors, _) = self.walk(state, &reading.node)?;
            let is_counted = matches!(&reading.node, Node::Line(_, items) if matches!(items[..], [Item::List(_, Count::Exactly(_), _)]));
            let cost = reading.cost
                + if is_missing && !is_counted {
                    cost::MISSING_LINE
                } else {
                    0
                };
            Some(state.then(reading.node, reading.scope, cost, cursors))
        };
        found.into_iter().filter_map(extend).collect()
    }

    fn repeats<'a>(&mut self, state: &State<'a>, depth: usize) -> Vec<State<'a>> {
        let mut next = Vec::new();
        let mut counts = state.counts(depth);
        counts.sort_by_key(|(_, cost)| *cost);
        self.work += counts.len();
        let mut tried: Vec<Vec<Range<usize>>> = Vec::new();
        for (count, count_cost) in counts {
            let ranges = state.cursors.iter().map(|cursor| extent(&count, cursor));
            let Some(ranges) = ranges.collect::<Option<Vec<_>>>() else {
                continue;
            };
            let is_counted = matches!(count, Count::Exactly(_));
            let is_repeated = ranges.iter().any(|range| range.len() > 1)
                || ranges.iter().any(|range| range.len() != ranges[0].len());
            if !is_repeated || (is_counted && tried.contains(&ranges)) {
                continue;
            }
            let mut rows = Vec::new();
            let mut cursors = state.cursors.clone();
            for ((before, after), range) in state.cursors.iter().zip(&mut cursors).zip(&ranges) {
                rows.extend(
                    before
                        .sample
                        .varied_lines(range.clone())
                        .map(|(index, kept)| Row {
                            kept,
                            integers: &before.integers,
                            round: index - range.start + 1,
                        }),
                );
                after.at = range.end + usize::from(matches!(count, Count::Until(_)));
            }
            tried.push(ranges);
            let readings = readings(&rows, &state.scope_inside(&count), &mut self.work);
            let mut readings = readings.into_iter();
            // Vague lines fit any count, so only a plain one is believed.
            let may_be_vague = match is_counted {
                true => count_cost <= cost::PLAIN_COUNT,
                false => rows.iter().all(|row| is_prose(row.kept)),
            };
            if let Some(best) = readings.find(|reading| may_be_vague || !is_vague(&reading.node)) {
                let (node, scope) = state.repeat(&count, vec![best.node], &best.scope);
                next.push(state.then(node, scope, cost::REPEAT + count_cost + best.cost, cursors));
            }
        }
        next
    }

    fn blocks<'a>(&mut self, state: &State<'a>, depth: usize, ceiling: Cost) -> Vec<State<'a>> {
        let mut next = Vec::new();
        for (count, count_cost) in state.counts(depth) {
            let rounds = state.cursors.iter().map(|cursor| match count {
                Count::Exactly(Formula::Linear(1, _, -1..=0)) => {
                    Some(extent(&count, cursor)?.len())
                }
                Count::Exactly(_) => None,
                _ => Some(extent(&count, cursor).map_or(0, |lines| lines.len() / 2)),
            });
            let rounds: Vec<_> = rounds.collect::<Option<_>>().unwrap_or_default();
            if rounds.iter().all(|&rounds| rounds < 2) || self.work > self.limit {
                continue;
            }
            let entered = state
                .cursors
                .iter()
                .zip(rounds)
                .filter(|(_, rounds)| *rounds > 0);
            let first_round = State {
                nodes: Vec::new(),
                cursors: entered.map(|(cursor, _)| cursor.clone()).collect(),
                scope: state.scope_inside(&count),
                cost: 0,
            };
            let cost = cost::REPEAT + cost::BLOCK + count_cost;
            // One repeat must not use up the work of all the others.
            let limit = self.limit;
            self.limit = self.work + (limit - self.work) / 4;
            let bodies = self.explore(
                first_round,
                depth + 1,
                ceiling.saturating_sub(state.cost + cost),
            );
            self.limit = limit;
            for body in bodies {
                if !matches!(count, Count::Exactly(_)) && body.nodes.iter().all(is_vague) {
                    continue;
                }
                let (node, scope) = state.repeat(&count, body.nodes, &body.scope);
                if let Some((cursors, mixture)) = self.walk(state, &node) {
                    next.push(state.then(node, scope, cost + body.cost + mixture, cursors));
                }
            }
        }
        next
    }

    /// Reads one more node of every sample. Also returns the cost of the values of mixed kinds in it.
    fn walk<'a>(&mut self, state: &State<'a>, node: &Node) -> Option<(Vec<Cursor<'a>>, Cost)> {
        let (mut cursors, mut kinds) = (Vec::new(), Kinds::default());
        for before in &state.cursors {
            let mut cursor = before.clone();
            let mut walk = Walk::new(&mut cursor, &mut kinds, before.integers.clone());
            let walked = walk.node(node, 1);
            cursor.integers = walk.integers;
            self.work += 5 + std::mem::take(&mut kinds.values);
            if walked.is_err() && !cursor.is_lost() {
                return None;
            }
            cursors.push(cursor);
        }
        let mixed = kinds.seen.values().filter(|&&seen| seen == [true; 2]);
        Some((cursors, cost::MIXED * mixed.count()))
    }
}

/// The lines that a repeat of one line would take.
fn extent(count: &Count, cursor: &Cursor) -> Option<Range<usize>> {
    let rest = cursor.at..cursor.sample.len;
    let end = match count {
        Count::Open => rest.end,
        Count::Until(end) => {
            cursor
                .sample
                .lines(rest)
                .find(|(_, kept)| kept.line.text == *end)?
                .0
        }
        Count::Exactly(formula) => {
            let lines = formula.evaluate(|id| cursor.integers.get(id), 0)?;
            cursor.at
                + usize::try_from(lines)
                    .ok()
                    .filter(|&lines| lines <= rest.len())?
        }
    };
    Some(cursor.at..end)
}

/// Whether nearly any line fits. An uncounted repeat of such lines would describe nothing.
fn is_vague(node: &Node) -> bool {
    match node {
        Node::Line(_, items) => items.iter().any(|item| matches!(item, Item::Text(_) | Item::List(_, Count::Open, _))),
        Node::Repeat(_, _, nodes) => nodes.iter().all(is_vague),
        Node::Choice(lines) => lines.iter().any(|line| matches!(line, Node::Line(_, items) if matches!(&items[0], Item::Tag(tag) if is_numeric(tag)) && is_vague(line))),
    }
}

fn is_prose(kept: &KeptLine) -> bool {
    let words = kept.values.iter().filter(|value| value.has_letter);
    3 * words.count() >= 2 * kept.values.len()
}

/// Notes for each name whether it has had words, and numbers.
#[derive(Default)]
struct Kinds {
    seen: BTreeMap<Id, [bool; 2]>,
    values: usize,
}

impl Visitor for Kinds {
    fn value(&mut self, id: Id, token: &[u8]) {
        self.values += 1;
        if !token.is_empty() {
            self.seen.entry(id).or_default()[usize::from(is_numeric(token))] = true;
        }
    }
}
