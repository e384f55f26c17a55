//! Reads an input by a structure, and tells a visitor which value is which.

use super::lines::{Line, Source, integer};
use super::sample::Integers;
use super::shape::{Count, Formula, Id, Item, Node};

/// Empty lists take no line, so a repeat of them could go on for ever.
const MOST_EMPTY_ROUNDS: usize = 1000;

pub(super) trait Visitor {
    fn value(&mut self, id: Id, token: &[u8]);
    fn line(&mut self, _id: Id, _line: &Line) {}
    /// A list or a repeat starts.
    fn open(&mut self, _id: Id) {}
    fn close(&mut self, _id: Id, _repeats: usize) {}
}

/// The source's current line does not fit.
pub(super) struct Mismatch;

pub(super) struct Walk<'a, S, V> {
    source: &'a mut S,
    visitor: &'a mut V,
    pub(super) integers: Integers,
    /// An empty last line is easily lost, so one line may be missing.
    has_passed_end: bool,
    empty_rounds: usize,
}

impl<'a, S: Source, V: Visitor> Walk<'a, S, V> {
    pub(super) fn new(source: &'a mut S, visitor: &'a mut V, integers: Integers) -> Self {
        Self {
            source,
            visitor,
            integers,
            has_passed_end: false,
            empty_rounds: 0,
        }
    }

    pub(super) fn whole_input(&mut self, nodes: &[Node]) -> Result<(), Mismatch> {
        nodes.iter().try_for_each(|node| self.node(node, 1))?;
        match self.source.peek() {
            Some(_) => Err(Mismatch),
            None => Ok(()),
        }
    }

    /// `round` counts the rounds of the enclosing repeat, from 1.
    pub(super) fn node(&mut self, node: &Node, round: usize) -> Result<(), Mismatch> {
        match node {
            Node::Line(id, items) => self.line(*id, items, round),
            Node::Repeat(id, count, body) => self.repeat(*id, count, body),
            Node::Choice(lines) => {
                let first = self.source.peek().and_then(|line| line.tokens().next());
                let is_chosen = |node: &&Node| match node {
                    Node::Line(_, items) => {
                        matches!(&items[..], [Item::Tag(tag), ..] if Some(&tag[..]) == first)
                    }
                    _ => false,
                };
                let chosen = lines.iter().find(is_chosen);
                self.node(chosen.ok_or(Mismatch)?, round)
            }
        }
    }

    fn repeat(&mut self, id: Id, count: &Count, body: &[Node]) -> Result<(), Mismatch> {
        let wanted = match count {
            Count::Exactly(formula) => evaluate(*formula, &self.integers, 0)?,
            _ => usize::MAX,
        };
        self.visitor.open(id);
        let mut rounds = 0;
        while rounds < wanted {
            match (count, self.source.peek()) {
                (Count::Open, None) => break,
                (Count::Until(end), Some(line)) if line.text == *end => {
                    self.source.advance();
                    break;
                }

                _ => {}
            }
            rounds += 1;
            let before = self.source.position();
            body.iter().try_for_each(|node| self.node(node, rounds))?;
            self.empty_rounds = if self.source.position() == before {
                self.empty_rounds + 1
            } else {
                0
            };
            if self.empty_rounds > MOST_EMPTY_ROUNDS {
                return Err(Mismatch);
            }
        }
        self.visitor.close(id, rounds);
        Ok(())
    }

    fn line(&mut self, id: Id, items: &[Item], round: usize) -> Result<(), Mismatch> {
        let nothing = Line::default();
        let is_empty_list = match items {
            [Item::List(_, Count::Exactly(count), _)] => {
                evaluate(*count, &self.integers, round)? == 0
            }
            _ => false,
        };
        let next = self
            .source
            .peek()
            .filter(|line| !is_empty_list || line.width == 0);
        if next.is_none() && !is_empty_list {
            let may_be_empty = matches!(items, [Item::Text(_) | Item::List(_, Count::Open, _)]);
            if self.has_passed_end || !may_be_empty {
                return Err(Mismatch);
            }
            self.has_passed_end = true;
        }
        let line = next.unwrap_or(&nothing);
        self.visitor.line(id, line);

        let (mut tokens, mut used) = (line.tokens(), 0_usize);
        for (place, item) in items.iter().enumerate() {
            let width = match item {
                Item::Tag(_) => usize::from(tokens.next().is_some()),
                Item::Value(id) => {
                    let token = tokens.next().unwrap_or_default();
                    self.integers.set(*id, integer(token));
                    self.visitor.value(*id, token);
                    1
                }
                Item::Text(id) => {
                    self.visitor.value(*id, tokens.rest);
                    line.width.saturating_sub(used)
                }
                Item::List(id, count, group) => {
                    let others = used.saturating_add(items.len() - place - 1);
                    let repeats = match count {
                        Count::Exactly(formula) => evaluate(*formula, &self.integers, round)?,
                        _ => line.width.saturating_sub(others) / group.len(),
                    };
                    let width = repeats.saturating_mul(group.len());
                    self.visitor.open(*id);
                    for (id, token) in group.iter().cycle().take(width).zip(&mut tokens) {
                        self.visitor.value(*id, token);
                    }
                    self.visitor.close(*id, repeats);
                    width
                }
            };
            used = used.saturating_add(width);
        }
        if used != line.width {
            return Err(Mismatch);
        }
        if next.is_some() {
            self.source.advance();
        }
        Ok(())
    }
}

fn evaluate(count: Formula, integers: &Integers, round: usize) -> Result<usize, Mismatch> {
    let value = count.evaluate(|id| integers.get(id), round);
    value.and_then(|it| it.try_into().ok()).ok_or(Mismatch)
}
