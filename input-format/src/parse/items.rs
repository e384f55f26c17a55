//! Parses the values and lists of one line.

use super::Parser;
use super::cursor::Parsed;
use super::expr::Spaces;
use super::scope::{Level, Single};
use crate::format::{End, Expr, Field, Form, Part, Piece, Range, Repeat};
use crate::number::{MAX_PLACES, Number};

impl Parser<'_> {
    /// The items up to the end of the line, or to a closing parenthesis.
    pub(super) fn items(&mut self) -> Parsed<Vec<Part>> {
        let mut items = Vec::new();
        while !self.cursor.skip_spaces().is_done() && !self.cursor.rest.starts_with(')') {
            if let Some(Part::Field(field)) = items.last()
                && self.format.spacing.takes_rest(field)
            {
                let name = &self.scope.names[field.name].text;
                return Err(format!(
                    "`{name}` may hold spaces, so it must be the last value of its line"
                ));
            }
            self.item(&mut items)?;
            let can_follow = |next: char| next.is_whitespace() || "#)".contains(next);
            if !self.cursor.rest.chars().next().is_none_or(can_follow) {
                return Err(self.cursor.expected("a space or the end of the line"));
            }
        }
        Ok(items)
    }

    fn item(&mut self, items: &mut Vec<Part>) -> Parsed<()> {
        let level = Level::Repeat(self.cursor.position);
        if self.cursor.rest.starts_with('"') {
            let text = self.cursor.literal()?;
            let words = text.split_whitespace().map(String::from);
            items.extend(words.map(Part::Literal));
            return Ok(());
        }
        let (count, body) = if self.cursor.eat("(") {
            self.scope.enter(level)?;
            let body = self.items()?;
            self.cursor.expect(")")?;
            self.scope.leave();
            (self.count_in_brackets()?, body)
        } else {
            let what = "a value such as n:1..10, a quoted word, or a count and `lines`";
            let name = self.cursor.name();
            let name = name.ok_or_else(|| self.cursor.expected(what))?;
            if !self.cursor.rest.starts_with('[') {
                items.push(self.field(name)?);
                return Ok(());
            }
            let count = self.count_in_brackets()?;
            self.scope.enter(level)?;
            let field = self.field(name)?;
            self.scope.leave();
            (count, vec![field])
        };
        let spacing = &self.format.spacing;
        match body.last() {
            None => return Err("this list has no values".to_owned()),
            Some(Part::Field(field)) if spacing.takes_rest(field) => {
                return Err("the values of a list cannot hold spaces".to_owned());
            }
            _ => {}
        }
        items.push(Part::Repeat(Repeat {
            count,
            until: None,
            body,
            is_list: true,
        }));
        Ok(())
    }

    fn count_in_brackets(&mut self) -> Parsed<Range> {
        self.cursor.expect("[")?;
        let count = self.size()?;
        self.cursor.expect("]").map(|()| count)
    }

    fn field(&mut self, text: &str) -> Parsed<Part> {
        if !self.cursor.eat(":") {
            let what = format!("a colon and a form after `{text}`, as in {text}:1..10");
            return Err(self.cursor.expected(&what));
        }
        let (name, start) = (self.scope.declare(text)?, self.cursor.position);
        let mut forms = vec![self.form()?];
        while self.cursor.eat("|") {
            forms.push(self.form()?);
        }
        let span = start..self.cursor.position;
        let field = Field { name, forms, span };
        self.scope.define(&field);
        Ok(Part::Field(field))
    }

    fn form(&mut self) -> Parsed<Form> {
        let form = if self.cursor.eat("earlier(") {
            Form::Earlier(self.series(Single::AllRowsSoFar)?)
        } else if self.cursor.eat("decimal(") {
            self.decimal()?
        } else if self.cursor.rest.starts_with(['[', '"']) {
            return self.word();
        } else {
            let range = self.range(Spaces::End)?;
            if self
                .format
                .source(&range.span)
                .replace("..", "")
                .contains('.')
            {
                let written = self.format.source(&range.span);
                return Err(format!(
                    "a number with a point is written as in decimal({written}, 0..2)"
                ));
            }
            let places = 0..=0;
            return Ok(Form::Number { range, places });
        };
        self.cursor.expect(")").map(|()| form)
    }

    fn decimal(&mut self) -> Parsed<Form> {
        let range = self.range(Spaces::Allowed)?;
        self.cursor.expect(",")?;
        let digits = self.range(Spaces::Allowed)?;
        let places = |end| match digits.end(end) {
            Expr::Number(places) if places.count() <= MAX_PLACES as usize => {
                Ok(places.count() as u32)
            }
            _ => Err(format!(
                "the digits after the point must be given as numbers, up to {MAX_PLACES}"
            )),
        };
        let places = places(End::Low)?..=places(End::High)?;
        Ok(Form::Number { range, places })
    }

    fn word(&mut self) -> Parsed<Form> {
        let mut pieces = Vec::new();
        while self.cursor.rest.starts_with(['[', '"']) {
            pieces.push(match self.cursor.rest.starts_with('"') {
                true => Piece::Literal(self.cursor.literal()?),
                false => self.letters()?,
            });
        }
        Ok(Form::Word(pieces))
    }

    fn letters(&mut self) -> Parsed<Piece> {
        let start = self.cursor.position;
        let alphabet = self.cursor.alphabet()?;
        let span = start..self.cursor.position;
        let length = match self.cursor.eat("{") {
            true => self
                .size()
                .and_then(|it| self.cursor.expect("}").map(|()| it))?,
            false => Range {
                id: 0,
                low: Expr::Number(Number::ONE),
                high: None,
                span: span.clone(),
            },
        };
        Ok(Piece::Letters {
            alphabet,
            span,
            length,
        })
    }
}
