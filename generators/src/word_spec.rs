//! The notation for a word in a recipe, such as `a^500+b+fibonacci:34`.

use crate::random::Random;
use crate::recipe::ValueType;
use crate::shapes::{self, SHAPES, Shape};

pub(crate) fn manual() -> String {
    let shape = |shape: &Shape| format!("    {:<21} {}\n", shape.name, shape.about);
    format!(
        "A word is pieces joined by `+`. A piece is lowercase letters (abc), letters repeated\n\
         (ab^500), or a shape and its length (fibonacci:34). The shapes:\n{}",
        SHAPES.iter().map(shape).collect::<String>()
    )
}

/// A parsed word. It is expanded only later, so that too long a word is refused before it is built.
pub(crate) struct WordSpec(Vec<Piece>);

struct Piece {
    source: Source,
    length: usize,
}

enum Source {
    Letters(String),
    Shape(&'static Shape),
}

impl Piece {
    fn parse(text: &str) -> Option<Self> {
        let (source, length) = if let Some((name, length)) = text.split_once(':') {
            let shape = SHAPES.iter().find(|shape| shape.name == name)?;
            (Source::Shape(shape), length.parse().ok()?)
        } else {
            let (letters, times) = text.split_once('^').unwrap_or((text, "1"));
            if !letters.bytes().all(|letter| letter.is_ascii_lowercase()) {
                return None;
            }
            let length = letters.len().checked_mul(times.parse().ok()?)?;
            (Source::Letters(letters.to_owned()), length)
        };
        (length > 0).then_some(Self { source, length })
    }
}

impl WordSpec {
    fn parse(text: &str) -> Option<Self> {
        let pieces: Option<_> = text.split('+').map(Piece::parse).collect();
        pieces.map(Self)
    }

    fn length(&self) -> usize {
        let lengths = self.0.iter().map(|piece| piece.length);
        lengths.fold(0, usize::saturating_add)
    }

    pub(crate) fn expand(&self, random: &mut Random) -> Vec<u8> {
        let expand = |piece: &Piece| match &piece.source {
            Source::Letters(letters) => shapes::cycled(letters.as_bytes(), piece.length),
            Source::Shape(shape) => (shape.build)(piece.length, random),
        };
        self.0.iter().map(expand).collect::<Vec<_>>().concat()
    }
}

/// One word of at most this many letters.
pub(crate) struct Word(pub(crate) usize);

impl ValueType for Word {
    type Value = WordSpec;

    fn parse(&self, text: &str) -> Option<WordSpec> {
        WordSpec::parse(text).filter(|word| word.length() <= self.0)
    }

    fn expected(&self) -> String {
        format!("a word of 1 to {} letters", self.0)
    }
}

/// Words between commas, of at most this many letters together.
pub(crate) struct Words(pub(crate) usize);

impl ValueType for Words {
    type Value = Vec<WordSpec>;

    fn parse(&self, text: &str) -> Option<Vec<WordSpec>> {
        let words: Option<Vec<_>> = text.split(',').map(WordSpec::parse).collect();
        words.filter(|words| {
            let lengths = words.iter().map(WordSpec::length);
            lengths.fold(0, usize::saturating_add) <= self.0
        })
    }

    fn expected(&self) -> String {
        format!("words between commas, {} letters at most", self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_are_written_one_after_another() {
        let word = Word(12).parse("ab^2+zzz+fibonacci:5").unwrap();
        assert_eq!(word.expand(&mut Random::new(0)), b"ababzzzabaab");
    }

    #[test]
    fn malformed_and_overlong_words_are_refused() {
        let huge = format!("a^{0}+a^{0}", usize::MAX);
        for text in ["", "a+", "A", "a^0", "^3", "a^", "fib:3", "a^13", &huge] {
            assert!(Word(12).parse(text).is_none(), "{text}");
        }
    }
}
