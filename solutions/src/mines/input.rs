//! The input: two lists of words and a line of mines.

use crate::input::{InputError, Lines, tokens};

/// No word is empty or holds white space.
pub(crate) struct MinesInput<'a> {
    pub(super) jewels: Vec<&'a [u8]>,
    pub(super) bombs: Vec<&'a [u8]>,
    /// The mines, with white space between them and none at either end.
    pub(super) line: &'a [u8],
}

impl<'a> MinesInput<'a> {
    pub(super) fn parse(input: &'a [u8]) -> Result<Self, InputError> {
        let (parsed, mut lines) = Self::parse_words(input)?;
        lines.line("the line of mines")?;
        lines.end("the line of mines")?;
        Ok(parsed)
    }

    /// Takes all that follows the words for the line of mines, without reading it. It may be no line
    /// or several.
    pub(super) fn parse_words(input: &'a [u8]) -> Result<(Self, Lines<'a>), InputError> {
        let mut lines = Lines::new(input)?;
        let jewels = words(&mut lines, "jewel", input.len())?;
        let bombs = words(&mut lines, "bomb", input.len())?;
        let line = lines.rest();
        Ok((
            Self {
                jewels,
                bombs,
                line,
            },
            lines,
        ))
    }

    pub(super) fn mines(&self) -> impl Iterator<Item = &'a [u8]> {
        tokens(self.line)
    }
}

fn words<'a>(
    lines: &mut Lines<'a>,
    kind: &str,
    input_size: usize,
) -> Result<Vec<&'a [u8]>, InputError> {
    let [count] = lines.numbers(format_args!("the number of {kind}s"))?;
    if count > input_size {
        return Err(lines.error(format!(
            "there are said to be {count} {kind}s, but the whole input has only {input_size} bytes"
        )));
    }
    (1..=count)
        .map(|number| lines.word(format_args!("{kind} {number} of {count}")))
        .collect()
}
