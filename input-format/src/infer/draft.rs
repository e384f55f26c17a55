//! What is known of each name: its range, its graph, and what to call it.

use std::collections::{BTreeMap, BTreeSet};

use super::bounds::Bounds;
use super::column::{Column, Columns, Kind};
use super::graph::{Graph, graphs};
use super::shape::Id;

/// Something that was found in the kept values alone, so that the rest of a large test may break it.
#[derive(Clone, Eq, Ord, PartialEq, PartialOrd)]
pub(super) enum Claim {
    /// That a value depends on others.
    Dependence(Id),
    Rule(String),
}

pub(super) struct Draft<'a> {
    pub(super) columns: Columns<'a>,
    pub(super) graphs: Vec<Graph>,
    pub(super) bounds: BTreeMap<Id, Bounds>,
    names: BTreeMap<Id, String>,
}

impl<'a> Draft<'a> {
    pub(super) fn new(columns: Columns<'a>, refuted: &BTreeSet<Claim>) -> Self {
        let is_refuted = |id: &Id| refuted.contains(&Claim::Dependence(*id));
        let mut graphs = graphs(&columns);
        graphs.retain(|graph| !graph.ends.iter().any(is_refuted));
        let bounds = columns.all.iter().map(|(id, column)| {
            let bounds = match graphs.iter().find(|graph| graph.ends.contains(id)) {
                Some(graph) => graph.vertices,
                None if is_refuted(id) => Bounds::seen(column),
                None => Bounds::of(column, &columns),
            };
            (*id, bounds)
        });
        let (bounds, names) = (bounds.collect(), BTreeMap::new());
        let mut draft = Self {
            columns,
            graphs,
            bounds,
            names,
        };
        draft.choose_names();
        draft
    }

    pub(super) fn name(&self, id: Id) -> String {
        self.names[&id].clone()
    }

    /// How an expression names a value, or a word's length.
    pub(super) fn operand(&self, id: Id) -> String {
        match self.columns.all[&id].kind {
            Kind::Word => format!("len({})", self.names[&id]),
            _ => self.name(id),
        }
    }

    pub(super) fn is_edge(&self, id: Id) -> bool {
        self.graphs.iter().any(|graph| graph.ends.contains(&id))
    }

    fn choose_names(&mut self) {
        for column in self.columns.all.values() {
            let wanted = self.fitting_names(column);
            let numbered = (2..).map(|suffix| format!("{}{suffix}", &wanted[..1]));
            let mut names = wanted.chars().map(String::from).chain(numbered);
            let name = names.find(|name| !self.names.values().any(|taken| taken == name));
            self.names.insert(column.id, name.unwrap_or_default());
        }
    }

    /// The letters that statements use for such a value, the most usual first.
    fn fitting_names(&self, column: &Column) -> &'static str {
        let all = || self.columns.all.values();
        let follows = |later: &Column, first: &Column| {
            let low = self.bounds[&later.id].low.formula;
            later.is_repeated()
                && later.shares_row(first)
                && low.is_some_and(|it| it.operands() == [first.id])
        };
        let counts = |other: &Column, depth: usize| {
            let within = other.place.within.get(depth);
            within.is_some_and(|id| self.columns.counts[id].operands().contains(&column.id))
        };
        let has_other_lines = |one: &Column| {
            let is_beside = |it: &&Column| it.place.within.first() == one.place.within.first();
            all()
                .filter(is_beside)
                .any(|it| it.place.line != one.place.line)
        };
        let counts_cases = || all().any(|it| counts(it, 0) && has_other_lines(it));
        let sizes = |other: &Column| {
            let is_bound = self.bounds[&other.id]
                .high
                .formula
                .is_some_and(|it| it.operands() == [column.id]);
            is_bound && (other.kind == Kind::Word || other.holder() != column.holder())
        };
        match self
            .graphs
            .iter()
            .find(|graph| graph.ends.contains(&column.id))
        {
            Some(graph) if graph.ends[0] == column.id => "u",
            Some(_) => "v",
            None if column.kind == Kind::Word => "sw",
            None if all().any(|it| it.place.is_in_choice && counts(it, 0)) => "q",
            None if column.place.earlier.is_empty() && counts_cases() => "t",
            None if column.is_count
                || all().any(sizes)
                || self.graphs.iter().any(|it| it.size == column.id) =>
            {
                "nmkqh"
            }
            None if all().any(|later| follows(later, column)) => "l",
            None if all().any(|first| follows(column, first)) => "r",
            None if column.is_repeated() && self.columns.row_of(column).len() > 1 => "xyzcdefgij",
            None => "abcdefgxyzij",
        }
    }
}
