//! The validator: reads an input as its description says.

use std::io::BufRead;

use crate::format::{Field, Form, Format, Part, Piece, Repeat, Span};
use crate::lines::{self, Lines};
use crate::number::Number;
use crate::rules;
use crate::values::{Value, Values, quoted};

/// The most rows in succession that may be empty and left out.
const MAX_EMPTY_ROWS: usize = 1 << 20;

/// Why an input does not fit its description.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Invalid(String);

/// Is told what the reader finds, in the order of the input.
pub(crate) trait Observer {
    /// `values` does not hold this value yet.
    fn value(&mut self, _field: &Field, _text: &str, _value: &Value, _values: &mut Values) {}
    fn literal(&mut self, _text: &str) {}
    fn end_line(&mut self) {}
    fn begin_repeat(&mut self, _repeat: &Repeat) {}
    fn end_row(&mut self) {}
    fn end_repeat(&mut self) {}
}

impl Observer for () {}

struct Reader<'a> {
    format: &'a Format,
    lines: Lines<'a>,
    values: Values,
    observer: &'a mut dyn Observer,
    empty_rows: usize,
}

type Read<T = ()> = Result<T, Invalid>;

impl Format {
    /// Checks an input. It holds one line in memory, and the values that rules and functions name.
    pub fn validate(&self, mut input: impl BufRead) -> Result<(), Invalid> {
        self.read(&mut input, &mut ())
    }

    pub(crate) fn read(&self, input: &mut dyn BufRead, observer: &mut dyn Observer) -> Read {
        let mut reader = Reader {
            format: self,
            lines: Lines::new(input, &self.spacing),
            values: Values::new(self),
            observer,
            empty_rows: 0,
        };
        reader.step(Lines::advance)?;
        reader.parts(&self.parts)?;
        reader.step(Lines::skip_blank)?;
        match reader.lines.has_ended {
            true => Ok(()),
            false => Err(reader.expected("the end of the input")),
        }
    }
}

impl<'a> Reader<'a> {
    fn parts(&mut self, parts: &[Part]) -> Read {
        for (index, part) in parts.iter().enumerate() {
            match part {
                Part::Line(items) => self.line(items)?,
                Part::Literal(text) => self.literal(text)?,
                Part::Field(field) => self.field(field)?,
                Part::Repeat(repeat) => self.repeat(repeat, &parts[index + 1..])?,
                Part::OneOf(choices) => self.one_of(choices)?,
                Part::Rule(rule) => {
                    if let Some(cause) = rules::fault(&rule.claim, &mut self.values) {
                        let (claim, line) = (self.format.source(&rule.span), self.cite(&rule.span));
                        return Err(Invalid(format!("`{claim}` does not hold: {cause} {line}")));
                    }
                }
            }
        }
        Ok(())
    }

    fn line(&mut self, items: &[Part]) -> Read {
        self.parts(items)?;
        self.observer.end_line();
        if self.lines.is_spent() {
            return self.step(Lines::advance);
        }
        // A line that holds nothing, such as an empty list, may have been left out.
        match self.lines.is_untouched() || self.format.spacing.is_free {
            true => Ok(()),
            false => Err(self.expected("the end of the line")),
        }
    }

    fn literal(&mut self, text: &str) -> Read {
        self.find_word()?;
        if self.lines.words().next() != Some(text) {
            return Err(self.expected(&quoted(text)));
        }
        self.observer.literal(self.lines.take_word());
        Ok(())
    }

    fn field(&mut self, field: &Field) -> Read {
        let (format, name) = (self.format, self.format.name(field.name));
        if self.lines.is_spent() && value_of(format, field, "", &mut self.values).is_err() {
            self.find_word()?;
            if self.lines.is_spent() {
                return Err(self.expected(name));
            }
        }
        let text = match format.spacing.takes_rest(field) {
            true => self.lines.take_rest(),
            false => self.lines.take_word(),
        };
        // Spaces around a text count only if it does not fit without them, as in a row of a maze.
        let values = &mut self.values;
        let mut read = |text| value_of(format, field, text, values).map(|value| (text, value));
        match read(text.trim_ascii()).or_else(|fault| read(text).or(Err(fault))) {
            Ok((text, value)) => {
                self.observer.value(field, text, &value, values);
                values.push(field.name, value);
                Ok(())
            }
            Err(fault) => Err(self.fault(format!("{name} {fault} {}", self.cite(&field.span)))),
        }
    }

    /// `after` is what follows it in its line or block.
    fn repeat(&mut self, repeat: &Repeat, after: &[Part]) -> Read {
        let (least, most) = self.values.ends(&repeat.count);
        let is_counted = repeat.count.high.is_none() && repeat.until.is_none();
        if repeat.is_list && least > Number::ZERO {
            self.find_word()?;
        }
        self.observer.begin_repeat(repeat);
        let (mut rows, wanted) = (0, least.count());
        while match is_counted {
            true => rows < wanted,
            false => self.has_row(repeat, after)?,
        } {
            let before = self.lines.position();
            self.values.begin_row();
            self.parts(&repeat.body)?;
            self.values.end_row();
            self.observer.end_row();
            rows += 1;
            let is_empty = self.lines.position() == before;
            self.empty_rows = if is_empty { self.empty_rows + 1 } else { 0 };
            if self.empty_rows > MAX_EMPTY_ROWS {
                return Err(self.expected("more values"));
            }
        }
        self.observer.end_repeat();
        if let Some(fault) = out_of_range(rows.into(), least, most) {
            let what = if repeat.is_list { "values" } else { "lines" };
            let line = self.cite(&repeat.count.span);
            return Err(self.fault(format!("the number of {what} {fault} {line}")));
        }
        match repeat.until.as_deref() {
            Some(sentinel) => self.sentinel(sentinel),
            None => Ok(()),
        }
    }

    /// Whether an uncounted repeat goes on.
    fn has_row(&mut self, repeat: &Repeat, after: &[Part]) -> Read<bool> {
        let spacing = &self.format.spacing;
        if repeat.is_list && !(spacing.is_free && after.is_empty()) {
            return Ok(self.lines.words().nth(after.len()).is_some());
        }
        let sentinel = repeat.until.as_deref();
        if sentinel.is_none_or(|sentinel| !sentinel.trim().is_empty()) {
            self.step(Lines::skip_blank)?;
        }
        let is_next = |sentinel| self.lines.words().eq(lines::words(sentinel, spacing));
        Ok(!self.lines.has_ended && !sentinel.is_some_and(is_next))
    }

    fn sentinel(&mut self, sentinel: &str) -> Read {
        let words = lines::words(sentinel, &self.format.spacing);
        self.line(&Vec::from_iter(
            words.map(|word| Part::Literal(word.to_owned())),
        ))
    }

    fn one_of(&mut self, choices: &[Vec<Part>]) -> Read {
        self.step(Lines::skip_blank)?;
        let fits = choices.iter().filter_map(|choice| {
            let [Part::Line(items), ..] = &choice[..] else {
                return None;
            };
            Some((self.misfit(items)?, choice))
        });
        match fits.min_by_key(|(misfit, _)| *misfit) {
            Some((_, choice)) => self.parts(choice),
            None => {
                let tags = choices.iter().filter_map(|choice| tag_of(choice.first()?));
                Err(self.expected(&format!("one of {}", Vec::from_iter(tags).join(", "))))
            }
        }
    }

    /// How badly the line fits a choice, so that the best can be taken. `None` if a tag differs.
    fn misfit(&self, items: &[Part]) -> Option<(bool, bool)> {
        let singles = items.iter().take_while(|it| !matches!(it, Part::Repeat(_)));
        let mut words = self.lines.words();
        let (mut has_tag, mut is_open_ended) = (false, singles.clone().count() < items.len());
        for item in singles {
            match (item, words.next()) {
                (Part::Literal(tag), word) if word != Some(tag) => return None,
                (Part::Field(field), _) => is_open_ended |= self.format.spacing.takes_rest(field),
                _ => has_tag = true,
            }
        }
        let has_length = is_open_ended || self.lines.words().count() == items.len();
        Some((!has_length, !has_tag))
    }

    /// Passes the line breaks that may come before a word.
    fn find_word(&mut self) -> Read {
        match self.lines.is_untouched() || self.format.spacing.is_free {
            true => self.step(Lines::skip_blank),
            false => Ok(()),
        }
    }

    fn step(&mut self, step: fn(&mut Lines<'a>) -> Result<(), String>) -> Read {
        step(&mut self.lines).map_err(|cause| self.fault(cause))
    }

    fn expected(&self, what: &str) -> Invalid {
        let found = match self.lines.words().next() {
            Some(word) => quoted(word),
            None if self.lines.has_ended => "the end of the input".to_owned(),
            None => "the end of the line".to_owned(),
        };
        self.fault(format!("expected {what}, and found {found}"))
    }

    fn fault(&self, cause: String) -> Invalid {
        Invalid(format!("line {}: {cause}", self.lines.number))
    }

    fn cite(&self, span: &Span) -> String {
        format!("(line {} of the description)", self.format.line_of(span))
    }
}

fn tag_of(line: &Part) -> Option<String> {
    match line {
        Part::Line(items) => items.iter().find_map(tag_of),
        Part::Literal(tag) => Some(quoted(tag)),
        _ => None,
    }
}

/// The value that a text gives a field, or the rest of a sentence that says what is wrong with it.
fn value_of(
    format: &Format,
    field: &Field,
    text: &str,
    values: &mut Values,
) -> Result<Value, String> {
    let mut fault = None;
    for form in &field.forms {
        match value_in_form(form, text, values) {
            Ok(value) => return Ok(value),
            Err(cause) => fault = cause.filter(|_| field.forms.len() == 1),
        }
    }
    let forms = format.source(&field.span);
    Err(fault.unwrap_or_else(|| format!("is {}, and must be {forms}", quoted(text))))
}

/// The error is `None` if the form itself says best what is wrong.
fn value_in_form(form: &Form, text: &str, values: &mut Values) -> Result<Value, Option<String>> {
    match form {
        Form::Number { range, places } => {
            let number = Number::parse(text).filter(|(_, found)| places.contains(found));
            let is_integer = *places.end() == 0;
            let (number, _) = number.ok_or_else(|| {
                is_integer.then(|| format!("is {}, and must be an integer", quoted(text)))
            })?;
            let (least, most) = values.ends(range);
            out_of_range(number, least, most).map_or(Ok(Value::Number(number)), |it| Err(Some(it)))
        }
        Form::Word(pieces) => check_word(pieces, text, values).map(|()| Value::Word(text.into())),
        Form::Earlier(series) => {
            let number = Number::parse(text).map(|(number, _)| Value::Number(number));
            let mut readings = number.into_iter().chain([Value::Word(text.into())]);
            let known = readings.find(|value| values.contains(*series, value));
            known.ok_or_else(|| Some(format!("is {}, which has not come before", quoted(text))))
        }
    }
}

fn out_of_range(number: Number, least: Number, most: Number) -> Option<String> {
    let (side, bound) = match number {
        _ if (least..=most).contains(&number) => return None,
        _ if least == most => ("", least),
        _ if number < least => ("at least ", least),
        _ => ("at most ", most),
    };
    Some(format!("is {number}, and must be {side}{bound}"))
}

fn check_word(pieces: &[Piece], text: &str, values: &mut Values) -> Result<(), Option<String>> {
    match pieces {
        [Piece::Literal(word)] => (word == text).then_some(()).ok_or(None),
        [
            Piece::Letters {
                alphabet, length, ..
            },
        ] => {
            if let Some(stray) = text.chars().find(|&letter| !alphabet.contains(letter)) {
                let stray = match stray.is_ascii_graphic() {
                    true => format!("`{stray}`"),
                    false => format!("U+{:04X}", stray as u32),
                };
                return Err(Some(format!("holds {stray}, which is not in {alphabet}")));
            }
            let (least, most) = values.ends(length);
            let fault = out_of_range(text.chars().count().into(), least, most);
            fault.map_or(Ok(()), |it| Err(Some(format!("has a length that {it}"))))
        }
        _ => matches(pieces, text, values).then_some(()).ok_or(None),
    }
}

/// Follows all the places where each piece could end, so the time is linear for each piece.
fn matches(pieces: &[Piece], text: &str, values: &mut Values) -> bool {
    let letters = Vec::from_iter(text.chars());
    let mut ends = vec![0];
    for piece in pieces {
        let starts = std::mem::take(&mut ends);
        match piece {
            Piece::Literal(word) => {
                let word = Vec::from_iter(word.chars());
                let fitting = starts
                    .iter()
                    .filter(|&&at| letters[at..].starts_with(&word));
                ends.extend(fitting.map(|start| start + word.len()));
            }
            Piece::Letters {
                alphabet, length, ..
            } => {
                let ((least, most), mut run_end) = (values.ends(length), 0);
                for start in starts {
                    run_end = run_end.max(start);
                    let run = letters[run_end..].iter();
                    run_end += run.take_while(|&&it| alphabet.contains(it)).count();
                    let first = start.saturating_add(least.count());
                    let first = ends.last().map_or(first, |&known| first.max(known + 1));
                    ends.extend(first..=run_end.min(start.saturating_add(most.count())));
                }
            }
        }
    }
    ends.last() == Some(&letters.len())
}
