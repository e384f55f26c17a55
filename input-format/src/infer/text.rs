//! Puts the text of a description together.

use std::collections::BTreeSet;

use super::draft::{Claim, Draft};
use super::forms::{self, quoted};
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

/// The lines of a description, each with the claims that it makes.
#[derive(Default)]
pub(super) struct Text {
    pub(super) lines: Vec<(String, Vec<Claim>)>,
}

pub(super) fn write(
    draft: &Draft,
    nodes: &[Node],
    layout: Layout,
    refuted: &BTreeSet<Claim>,
) -> Text {
    let mut rules = rules(draft);
    rules.retain(|rule| !refuted.contains(&Claim::Rule(rule.claim.clone())));
    let mut writer = Writer {
        draft,
        refuted,
        rules,
        text: Text::default(),
    };
    let spacing = match layout {
        Layout::AnySpacing => Some("any spacing".to_owned()),
        Layout::Separator(separator) => Some(format!("separator {}", quoted(separator))),
        Layout::Plain | Layout::WithBlanks => None,
    };
    let ending = (!draft.columns.survey.has_final_newline).then(|| "no final newline".to_owned());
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
