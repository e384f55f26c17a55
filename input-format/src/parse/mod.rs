//! Parses a description: its header, and the blocks that indentation makes.

mod cursor;
mod expr;
mod items;
mod scope;

use self::cursor::{Cursor, Parsed};
use self::expr::Spaces;
use self::scope::{Level, Scope};
use crate::format::{Format, Part, Repeat};

const VERSION: u32 = 1;
const MAX_BYTES: usize = 64 << 10;
const MAX_LINE: usize = 2000;

/// A mistake in a description.
#[derive(Clone, Debug, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct ParseError {
    line: usize,
    cause: String,
}

/// A line of the description that is more than a comment.
#[derive(Clone, Copy)]
struct Line<'a> {
    number: usize,
    indent: usize,
    start: Cursor<'a>,
}

#[derive(Default)]
struct Parser<'a> {
    /// What has been parsed so far.
    format: Format,
    scope: Scope,
    /// The lines that are still to come, the next one last.
    lines: Vec<Line<'a>>,
    line_number: usize,
    cursor: Cursor<'a>,
    /// How deep in an expression the cursor is.
    nesting: usize,
}

impl Format {
    /// Reads the text of an `input.format`.
    pub fn parse(text: &str) -> Result<Self, ParseError> {
        let mut parser = Parser::default();
        let parsed = parser.description(text.trim_start_matches('\u{feff}'));
        parsed.map_err(|cause| ParseError {
            line: parser.line_number.max(1),
            cause,
        })?;
        Ok(Self {
            names: parser.scope.names,
            series_count: parser.scope.series_count,
            ..parser.format
        })
    }
}

impl<'a> Parser<'a> {
    fn description(&mut self, text: &'a str) -> Parsed<()> {
        self.split(text)?;
        self.format.text = text.to_owned();
        self.header()?;
        if self.lines.is_empty() {
            return Err("this describes no input; start with a line such as n:1..10".to_owned());
        }
        self.format.parts = self.block(None)?;
        Ok(())
    }

    fn split(&mut self, text: &'a str) -> Parsed<()> {
        let mut position = 0;
        for rest in text.split('\n') {
            let mut start = Cursor { rest, position };
            self.line_number += 1;
            position += rest.len() + 1;
            if position > MAX_BYTES + 1 {
                return Err(format!("a description has at most {} KiB", MAX_BYTES >> 10));
            } else if rest.chars().count() > MAX_LINE {
                return Err(format!("a line has at most {MAX_LINE} characters"));
            }
            let margin = start.take_while(char::is_whitespace).chars();
            let indent = margin.map(|it| if it == '\t' { 4 } else { 1 }).sum();
            if !start.is_done() {
                let number = self.line_number;
                self.lines.push(Line {
                    number,
                    indent,
                    start,
                });
            }
        }
        self.lines.reverse();
        self.line_number = 0;
        Ok(())
    }

    fn header(&mut self) -> Parsed<()> {
        while let Some(line) = self.next_line() {
            let (cursor, spacing) = (&mut self.cursor, &mut self.format.spacing);
            if cursor.eat_words("version") {
                let before = *cursor.skip_spaces();
                match cursor.take_while(|it| it.is_ascii_digit()).parse() {
                    Ok(VERSION) => {}
                    Ok(version @ 2..) => {
                        return Err(format!(
                            "this description is of version {version}, and this judge reads \
                             version {VERSION}; install a newer judge"
                        ));
                    }
                    _ => return Err(before.expected("the version, which is 1")),
                }
            } else if cursor.eat_words("any spacing") {
                spacing.is_free = true;
            } else if cursor.eat_words("no final newline") {
                spacing.omits_final_newline = true;
            } else if cursor.eat_words("separator") {
                spacing.separator = Some(cursor.literal()?).filter(|text| !text.is_empty());
            } else {
                self.lines.push(line);
                break;
            }
            self.end_line()?;
        }
        Ok(())
    }

    fn next_line(&mut self) -> Option<Line<'a>> {
        let line = self.lines.pop()?;
        (self.line_number, self.cursor) = (line.number, line.start);
        Some(line)
    }

    fn end_line(&mut self) -> Parsed<()> {
        if !self.cursor.skip_spaces().is_done() {
            return Err(self.cursor.expected("the end of the line"));
        }
        let comment = self.cursor.rest.trim_start_matches(['#', ' ']);
        if comment.to_lowercase().starts_with("guess") {
            self.format.guessed_lines.push(self.line_number);
        }
        Ok(())
    }

    /// Calls `parse` for each line that is directly below one with the indent `outer`.
    fn each_line(
        &mut self,
        outer: Option<usize>,
        parse: &mut dyn FnMut(&mut Self, usize) -> Parsed<()>,
    ) -> Parsed<()> {
        let indent = self.lines.last().map_or(0, |line| line.indent);
        while self.lines.last().map(|line| line.indent) > outer {
            if self.next_line().is_some_and(|line| line.indent != indent) {
                return Err("this line is not indented like the others in its block".to_owned());
            }
            parse(self, indent)?;
        }
        Ok(())
    }

    fn block(&mut self, outer: Option<usize>) -> Parsed<Vec<Part>> {
        let mut parts = Vec::new();
        self.each_line(outer, &mut |parser, indent| {
            parts.push(parser.statement(indent)?);
            Ok(())
        })?;
        Ok(parts)
    }

    fn statement(&mut self, indent: usize) -> Parsed<Part> {
        let part = if self.cursor.eat_words("where") {
            Part::Rule(self.rule()?)
        } else if self.cursor.eat_words("blank line") {
            Part::Line(Vec::new())
        } else if self.cursor.eat_words("one of") {
            return self.one_of(indent);
        } else if self.is_repeat() {
            return self.repeat(indent);
        } else {
            Part::Line(self.items()?)
        };
        self.end_line().map(|()| part)
    }

    /// Whether `lines` or `times` comes before anything that belongs to a value.
    fn is_repeat(&self) -> bool {
        let mut ahead = self.cursor;
        loop {
            ahead.take_while(|it| !it.is_whitespace() && !":[\"#".contains(it));
            if !ahead.rest.starts_with(char::is_whitespace) {
                return false;
            } else if eat_unit(ahead.skip_spaces()) {
                return true;
            }
        }
    }

    fn repeat(&mut self, indent: usize) -> Parsed<Part> {
        let (count, header) = (self.size()?, self.line_number);
        if !eat_unit(&mut self.cursor) {
            return Err(self.cursor.skip_spaces().expected("`lines` or `times`"));
        }
        let until = self
            .cursor
            .eat_words("until")
            .then(|| self.cursor.literal());
        let until = until.transpose()?;
        self.scope.enter(Level::Repeat(self.cursor.position))?;
        self.eat(",", Spaces::Allowed);
        let body = match self.cursor.eat_words("each one of") {
            true => vec![self.one_of(indent)?],
            false => self.end_line().and_then(|()| self.block(Some(indent)))?,
        };
        self.scope.leave();
        if body.iter().all(|part| matches!(part, Part::Rule(_))) {
            self.line_number = header;
            return Err("the lines to repeat must follow, indented".to_owned());
        }
        Ok(Part::Repeat(Repeat {
            count,
            until,
            body,
            is_list: false,
        }))
    }

    fn one_of(&mut self, indent: usize) -> Parsed<Part> {
        self.end_line()?;
        let (one_of, mut choices) = (self.cursor.position, Vec::new());
        self.each_line(Some(indent), &mut |parser, indent| {
            let index = choices.len();
            parser.scope.enter(Level::Choice { one_of, index })?;
            let first = parser.statement(indent)?;
            if !matches!(first, Part::Line(_)) {
                return Err(
                    "a choice starts with a line of values; indent its rules and \
                    repeats further"
                        .to_owned(),
                );
            }
            choices.push([vec![first], parser.block(Some(indent))?].concat());
            parser.scope.leave();
            Ok(())
        })?;
        match choices.is_empty() {
            true => Err("the lines to choose from must follow, indented".to_owned()),
            false => Ok(Part::OneOf(choices)),
        }
    }
}

fn eat_unit(cursor: &mut Cursor<'_>) -> bool {
    let mut units = ["lines", "line", "times"].into_iter();
    units.any(|unit| cursor.eat_words(unit))
}
