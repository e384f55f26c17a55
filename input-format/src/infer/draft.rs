//! Puts the text of a description together.

use std::collections::{BTreeMap, BTreeSet};

use super::bounds::Bounds;
use super::column::{Column, Columns, Kind};
use super::forms::{self, quoted};
use super::graph::{Graph, graphs};
use super::lines::Layout;
use super::rules::{Rule, rules};
use super::shape::{Count, Formula, Id, Item, Node, number};

const HEADER: &str = "\
# Inferred from the tests. A line marked `guess` allows only what the tests show.
# Make it say what the statement says, and then delete its mark.
version 1
";

/// The column at which comments start, if the line leaves room.
const COMMENT_COLUMN: usize = 36;

/// Something that was found in the kept values alone, so that the rest of a large test may break it.
#[derive(Clone, Eq, Ord, PartialEq, PartialOrd)]
pub(super) enum Claim {
    /// That a value depends on others.
    Dependence(Id),
    Rule(String),
}

/// What is known of each name.
pub(super) struct Draft<'a> {
    pub(super) columns: Columns<'a>,
    pub(super) graphs: Vec<Graph>,
    pub(super) bounds: BTreeMap<Id, Bounds>,
    names: BTreeMap<Id, String>,
}

/// The lines of a description, each with the claims that it makes.
#[derive(Default)]
pub(super) struct Text {
    pub(super) lines: Vec<(String, Vec<Claim>)>,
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

    pub(super) fn text(&self, nodes: &[Node], layout: Layout, refuted: &BTreeSet<Claim>) -> Text {
        let mut rules = rules(self);
        rules.retain(|rule| !refuted.contains(&Claim::Rule(rule.claim.clone())));
        let mut writer = Writer {
            draft: self,
            refuted,
            rules,
            text: Text::default(),
        };
        let spacing = match layout {
            Layout::AnySpacing => Some("any spacing".to_owned()),
            Layout::Separator(separator) => Some(format!("separator {}", quoted(separator))),
            Layout::Plain | Layout::WithBlanks => None,
        };
        let ending =
            (!self.columns.survey.has_final_newline).then(|| "no final newline".to_owned());
        for line in HEADER
            .lines()
            .map(String::from)
            .chain(spacing)
            .chain(ending)
        {
            writer.line(0, line, None, Vec::new());
        }
        writer.block(nodes, 0);
        writer.text
    }
}

impl Text {
    pub(super) fn joined(&self) -> String {
        self.lines
            .iter()
            .map(|(line, _)| format!("{line}\n"))
            .collect()
    }
}

struct Writer<'a> {
    draft: &'a Draft<'a>,
    refuted: &'a BTreeSet<Claim>,
    rules: Vec<Rule>,
    text: Text,
}

impl Writer<'_> {
    fn line(&mut self, depth: usize, line: String, comment: Option<&str>, claims: Vec<Claim>) {
        let line = "  ".repeat(depth) + &line;
        let line = match comment {
            Some(comment) => format!("{line:COMMENT_COLUMN$}  # {comment}"),
            None => line,
        };
        self.text.lines.push((line, claims));
    }

    fn block(&mut self, nodes: &[Node], depth: usize) {
        for node in nodes {
            if self.follows_blank(node) {
                self.line(depth, "blank line".to_owned(), None, Vec::new());
            }
            match node {
                Node::Line(id, items) => {
                    self.items(items, depth);
                    self.rules_after(*id, depth);
                }
                Node::Repeat(id, count, body) => {
                    self.repeat(*id, count, body, depth);
                    self.rules_after(*id, depth);
                }
                Node::Choice(lines) => {
                    self.line(depth, "one of".to_owned(), None, Vec::new());
                    self.choices(lines, depth + 1);
                }
            }
        }
    }

    /// Whether a blank line always comes before a line, or before only the first line of a repeat.
    fn follows_blank(&self, node: &Node) -> bool {
        let records = &self.draft.columns.survey.records;
        let is_always = |line: Id, of: Id| {
            records[of].readings > 0 && records[line].blanks_before == records[of].readings
        };
        match node {
            Node::Line(id, _) => is_always(*id, *id),
            Node::Repeat(id, _, body) => {
                matches!(body[0], Node::Line(line, _) if is_always(line, *id) && !is_always(line, line))
            }
            Node::Choice(_) => false,
        }
    }

    fn repeat(&mut self, id: Id, count: &Count, body: &[Node], depth: usize) {
        let unit = if matches!(body, [Node::Line(..) | Node::Choice(_)]) {
            "lines"
        } else {
            "times"
        };
        let mut line = format!("{} {unit}", self.count(id, count));
        if let Count::Until(end) = count {
            line += &format!(" until {}", quoted(&String::from_utf8_lossy(end)));
        }
        let comment = (!matches!(count, Count::Exactly(_))).then_some("guess");
        if let [Node::Choice(lines)] = body {
            self.line(depth, line + ", each one of", comment, Vec::new());
            self.choices(lines, depth + 1);
        } else {
            self.line(depth, line, comment, Vec::new());
            self.block(body, depth + 1);
        }
    }

    fn choices(&mut self, lines: &[Node], depth: usize) {
        for line in lines {
            if let Node::Line(id, items) = line {
                self.items(items, depth);
                self.rules_after(*id, depth + 1);
            }
        }
    }

    fn count(&self, id: Id, count: &Count) -> String {
        let (least, most) = self.draft.columns.survey.records[id].repeats.ends();
        match count {
            Count::Exactly(formula) => self.formula(*formula),
            _ => format!("{}..{}", number(least as i128), number(most as i128)),
        }
    }

    fn formula(&self, formula: Formula) -> String {
        formula.text(|id| self.draft.name(id))
    }

    fn items(&mut self, items: &[Item], depth: usize) {
        let mut claims = Vec::new();
        let mut form = |id: &Id| self.form(*id, &mut claims);
        let name = |id: &Id| self.draft.name(*id);
        let written = items.iter().map(|item| match item {
            Item::Tag(tag) => quoted(&String::from_utf8_lossy(tag)),
            Item::Value(id) | Item::Text(id) => format!("{}:{}", name(id), form(id)),
            Item::List(list, count, group) => match (&group[..], self.count(*list, count)) {
                ([id], count) => format!("{}[{count}]:{}", name(id), form(id)),
                (_, count) => {
                    let group =
                        Vec::from_iter(group.iter().map(|id| format!("{}:{}", name(id), form(id))));
                    format!("({})[{count}]", group.join("  "))
                }
            },
        });
        let line = Vec::from_iter(written).join("  ");
        let comment = (!matches!(items, [Item::Tag(_)])).then_some("guess");
        self.line(depth, line, comment, claims);
    }

    fn form(&self, id: Id, claims: &mut Vec<Claim>) -> String {
        let (draft, claim) = (self.draft, Claim::Dependence(id));
        let (column, bounds) = (&draft.columns.all[&id], draft.bounds[&id]);
        let is_bound = bounds.formulas().next().is_some();
        if let Some(choices) = forms::choices(column).filter(|_| !is_bound) {
            return choices;
        }
        let may_repeat = !self.refuted.contains(&claim) && !column.is_count && !draft.is_edge(id);
        let source = may_repeat
            .then(|| forms::source_of(column, &draft.columns))
            .flatten();
        claims.extend((is_bound || source.is_some()).then_some(claim));
        match source {
            Some(source) => format!("earlier({})", draft.name(source)),
            None => forms::form(column, bounds, &|other| {
                if other == id {
                    draft.name(id)
                } else {
                    draft.operand(other)
                }
            }),
        }
    }

    fn rules_after(&mut self, id: Id, depth: usize) {
        for rule in Vec::from_iter(self.rules.extract_if(.., |rule| rule.after == id)) {
            let comment = format!("guess: {}", rule.reason);
            self.line(
                depth,
                format!("where {}", rule.claim),
                Some(&comment),
                vec![Claim::Rule(rule.claim)],
            );
        }
    }
}
