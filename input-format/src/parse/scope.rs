//! Finds what each name means at the place where it is used.

use super::cursor::Parsed;
use crate::format::{End, Expr, Field, Form, Name, NameId, Operator, Series, Span};

/// How deep repeats, choices and parentheses may nest.
pub(super) const MAX_DEPTH: usize = 16;

/// Something that encloses a place in the description. Each is known by where it is written.
#[derive(Clone, Copy, Eq, PartialEq)]
pub(super) enum Level {
    Repeat(usize),
    Choice { one_of: usize, index: usize },
}

/// Which values a series takes of a name that has only one in the current row.
#[derive(Clone, Copy, Eq, PartialEq)]
pub(super) enum Single {
    ThatOne,
    AllRowsSoFar,
    /// Asking for several is a mistake.
    Refused,
}

struct Definition {
    levels: Vec<Level>,
    /// It has no forms while they are being parsed.
    field: Field,
}

#[derive(Default)]
pub(super) struct Scope {
    pub(super) names: Vec<Name>,
    pub(super) series_count: usize,
    /// Where the last field is written, among those that were named since this was reset.
    pub(super) last_field: Span,
    /// The latest of each name.
    definitions: Vec<Definition>,
    levels: Vec<Level>,
}

impl Scope {
    pub(super) fn enter(&mut self, level: Level) -> Parsed<()> {
        self.levels.push(level);
        match self.levels.len() > MAX_DEPTH {
            true => Err(format!("this is nested more than {MAX_DEPTH} deep")),
            false => Ok(()),
        }
    }

    pub(super) fn leave(&mut self) {
        self.levels.pop();
    }

    /// Starts a field's definition, so that its own forms can name its earlier values.
    pub(super) fn declare(&mut self, text: &str) -> Parsed<NameId> {
        let known = self.names.iter().position(|name| name.text == text);
        let name = known.unwrap_or(self.names.len());
        let definition = Definition {
            levels: self.levels.clone(),
            field: Field {
                name,
                forms: Vec::new(),
                span: 0..0,
            },
        };
        if known.is_none() {
            self.names.push(Name {
                text: text.to_owned(),
                ..Name::default()
            });
            self.definitions.push(definition);
            return Ok(name);
        }
        let shared = self.shared_levels(name);
        let parting = [&self.levels, &self.definitions[name].levels].map(|it| it.get(shared));
        match parting {
            [
                Some(Level::Choice { one_of: left, .. }),
                Some(Level::Choice { one_of: right, .. }),
            ] if left == right => self.definitions[name] = definition,
            _ => return Err(format!("`{text}` is defined twice; rename one of them")),
        }
        Ok(name)
    }

    pub(super) fn define(&mut self, field: &Field) {
        self.definitions[field.name].field = field.clone();
    }

    /// A name that must have exactly one value here.
    pub(super) fn single(&mut self, text: &str) -> Parsed<NameId> {
        let name = self.find(text)?;
        let definition = &self.definitions[name];
        if definition.field.forms.is_empty() {
            return Err(format!("`{text}` cannot depend on itself"));
        }
        if !self.levels.starts_with(&definition.levels) {
            return Err(format!(
                "`{text}` does not have exactly one value here; indent this line as far as the \
                 one that defines it, or use a function such as max({text})"
            ));
        }
        self.ensure_number(name)?;
        Ok(name)
    }

    pub(super) fn series(&mut self, text: &str, single: Single) -> Parsed<Series> {
        let name = self.find(text)?;
        let depth_of = |levels: &[Level]| {
            let repeats = levels.iter().filter(|it| matches!(it, Level::Repeat(_)));
            repeats.count()
        };
        let shared = depth_of(&self.levels[..self.shared_levels(name)]);
        let depth = match single {
            _ if shared < depth_of(&self.definitions[name].levels) => shared,
            Single::ThatOne => shared,
            Single::AllRowsSoFar => shared.saturating_sub(1),
            Single::Refused => {
                return Err(format!(
                    "`{text}` has only one value here; put the rule below its repeat, and indent \
                     it no further than the repeat"
                ));
            }
        };
        let kept = &mut self.names[name].kept_from_depth;
        *kept = Some(kept.map_or(depth, |kept| kept.min(depth)));
        self.series_count += 1;
        let id = self.series_count - 1;
        Ok(Series { id, name, depth })
    }

    /// Notes that the names in this expression give the size of something.
    pub(super) fn mark_sizes(&mut self, size: &Expr) {
        for (id, name) in self.names.iter_mut().enumerate() {
            name.is_size |= size.uses(id) && !size.has_function();
        }
    }

    pub(super) fn ensure_number(&self, name: NameId) -> Parsed<()> {
        let (forms, text) = (&self.definitions[name].field.forms, &self.names[name].text);
        match forms.iter().any(|form| matches!(form, Form::Word(_))) {
            true => Err(format!(
                "`{text}` is a word, not a number; its length is len({text})"
            )),
            false => Ok(()),
        }
    }

    /// Fails unless each row that has one of these names has them all.
    pub(super) fn ensure_same_rows(&self, all: &[Series]) -> Parsed<()> {
        let levels = |series: &Series| &self.definitions[series.name].levels;
        match all.iter().all(|series| levels(series) == levels(&all[0])) {
            true => Ok(()),
            false => Err("these names must belong to the same repeat".to_owned()),
        }
    }

    /// The lowest or the highest vertex of a graph, from the ranges of its edges' ends.
    pub(super) fn outermost_vertex(&self, ends: [Series; 2], end: End) -> Parsed<Expr> {
        let mut is_in_row = |name: NameId| !self.levels.starts_with(&self.definitions[name].levels);
        let bounds = ends.iter().filter_map(|series| {
            let bound = self.definitions[series.name].field.number()?.0.end(end);
            (bound.find_name(&mut is_in_row).is_none()).then(|| bound.clone())
        });
        let operator = match end {
            End::Low => Operator::Min,
            End::High => Operator::Max,
        };
        let bound = bounds.reduce(|left, right| Expr::Binary(operator, left.into(), right.into()));
        bound.ok_or("the ends of an edge must have a range, such as 1..n".to_owned())
    }

    fn find(&mut self, text: &str) -> Parsed<NameId> {
        let name = self.names.iter().position(|name| name.text == text);
        let name = name.ok_or_else(|| format!("`{text}` is not defined above this place"))?;
        let span = &self.definitions[name].field.span;
        if span.start > self.last_field.start {
            self.last_field = span.clone();
        }
        Ok(name)
    }

    /// How many levels enclose both this place and the name's definition.
    fn shared_levels(&self, name: NameId) -> usize {
        let pairs = self.levels.iter().zip(&self.definitions[name].levels);
        pairs.take_while(|(here, there)| here == there).count()
    }
}
