//! Code with its comments and literals blanked out, so that a search finds only code.

use crate::program::language::{Language, PYTHON, RUST};

/// `text` with a space for each byte of a comment, a string or a character. Line ends stay.
pub(crate) fn bare_code(text: &str, language: &Language) -> String {
    let mut bare = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let hidden = hidden_length(rest, language, bare.chars().next_back());
        let (taken, after) = rest.split_at(hidden.unwrap_or(first.len_utf8()));
        match hidden {
            Some(_) => bare.extend(
                taken
                    .bytes()
                    .map(|byte| if byte == b'\n' { '\n' } else { ' ' }),
            ),
            None => bare.push(first),
        }
        rest = after;
    }
    bare
}

/// The length of the comment or literal that `text` starts with, if it starts with one.
fn hidden_length(text: &str, language: &Language, previous: Option<char>) -> Option<usize> {
    let is_python = *language == PYTHON;
    let line = || text.find('\n').unwrap_or(text.len());
    if text.starts_with(if is_python { "#" } else { "//" }) {
        return Some(line());
    }
    if !is_python && let Some(inside) = text.strip_prefix("/*") {
        return Some(inside.find("*/").map_or(text.len(), |end| end + 4));
    }
    let quote = ["\"\"\"", "'''", "\"", "'"]
        .into_iter()
        .find(|quote| text.starts_with(quote))?;
    if quote == "'" && !is_python {
        // Not a character: a lifetime in Rust, or a separator of digits in C++.
        let mut after = text.chars().skip(1);
        let is_character = after.next() == Some('\\') || after.next() == Some('\'');
        if !is_character || previous.is_some_and(|c| c.is_ascii_digit()) {
            return None;
        }
    }
    let spans_lines = quote.len() == 3 || *language == RUST;
    let mut characters = text.char_indices().skip(quote.len());
    while let Some((index, character)) = characters.next() {
        match character {
            '\\' => drop(characters.next()),
            '\n' if !spans_lines => return Some(index),
            _ if text[index..].starts_with(quote) => return Some(index + quote.len()),
            _ => {}
        }
    }
    Some(text.len())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::program::language::{CPP, LANGUAGES};

    #[test]
    fn comments_and_literals_go_and_code_stays() {
        assert_eq!(
            bare_code(r#"a/*b*/"c\"d"'"'1'000//e"#, &CPP),
            "a              1'000   "
        );
        assert_eq!(bare_code("f<'a>('b')", &RUST), "f<'a>(   )");
        assert_eq!(
            bare_code("a//b#c\n'''d\n'''e", &PYTHON),
            "a//b  \n    \n   e"
        );
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn every_byte_keeps_its_place(text in r#"[a1é"'\\/*#\n]{0,40}"#) {
            for language in LANGUAGES {
                let bare = bare_code(&text, language);
                prop_assert_eq!(bare.len(), text.len());
                prop_assert!(bare.bytes().zip(text.bytes()).all(|(new, old)| new == old || new == b' '));
            }
        }
    }
}
