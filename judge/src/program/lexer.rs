//! Tells code from comments and literals, so that a search of a source finds only code.

/// How a language writes its comments and literals.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Syntax {
    line_comment: &'static str,
    has_block_comments: bool,
    /// Whether single quotes hold one character, rather than a string.
    has_character_literals: bool,
    /// Whether an ordinary string may go on past the end of its line.
    has_multiline_strings: bool,
}

impl Syntax {
    /// Also the syntax of C++ and Java.
    pub(crate) const C: Self = Self {
        line_comment: "//",
        has_block_comments: true,
        has_character_literals: true,
        has_multiline_strings: false,
    };
    pub(crate) const RUST: Self = Self {
        has_multiline_strings: true,
        ..Self::C
    };
    pub(crate) const PYTHON: Self = Self {
        line_comment: "#",
        has_block_comments: false,
        has_character_literals: false,
        has_multiline_strings: false,
    };
}

/// The names, numbers and single punctuation marks of the code in `text`, in order.
pub(crate) fn tokens(text: &str, syntax: Syntax) -> Vec<String> {
    let is_letter = |c: char| c.is_alphanumeric() || c == '_' || c == '$';
    let characters: Vec<char> = strip_comments_and_literals(text, syntax).chars().collect();
    let tokens = characters.chunk_by(|&left, &right| is_letter(left) && is_letter(right));
    tokens
        .filter(|token| !token[0].is_whitespace())
        .map(String::from_iter)
        .collect()
}

/// Replaces each byte of a comment or a literal with a space. Line ends stay, so every position
/// in the result is the same as in `text`.
pub(crate) fn strip_comments_and_literals(text: &str, syntax: Syntax) -> String {
    let mut code = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let hidden = hidden_length(rest, syntax, code.chars().next_back());
        let (taken, after) = rest.split_at(hidden.unwrap_or(first.len_utf8()));
        match hidden {
            Some(_) => code.extend(
                taken
                    .bytes()
                    .map(|byte| if byte == b'\n' { '\n' } else { ' ' }),
            ),
            None => code.push(first),
        }
        rest = after;
    }
    code
}

/// The length of the comment or literal that `text` starts with, if it starts with one.
fn hidden_length(text: &str, syntax: Syntax, previous: Option<char>) -> Option<usize> {
    let line = || text.find('\n').unwrap_or(text.len());
    if text.starts_with(syntax.line_comment) {
        return Some(line());
    }
    if syntax.has_block_comments
        && let Some(inside) = text.strip_prefix("/*")
    {
        return Some(inside.find("*/").map_or(text.len(), |end| end + 4));
    }
    let quote = ["\"\"\"", "'''", "\"", "'"]
        .into_iter()
        .find(|quote| text.starts_with(quote))?;
    if quote == "'" && syntax.has_character_literals {
        // Not a character: a lifetime in Rust, or a separator of digits in C++.
        let mut after = text.chars().skip(1);
        let is_character = after.next() == Some('\\') || after.next() == Some('\'');
        if !is_character || previous.is_some_and(|c| c.is_ascii_digit()) {
            return None;
        }
    }
    let spans_lines = quote.len() == 3 || syntax.has_multiline_strings;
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

    #[test]
    fn comments_and_literals_go_and_code_stays() {
        assert_eq!(
            strip_comments_and_literals(r#"a/*b*/"c\"d"'"'1'000//e"#, Syntax::C),
            "a              1'000   "
        );
        assert_eq!(
            strip_comments_and_literals("f<'a>('b')", Syntax::RUST),
            "f<'a>(   )"
        );
        assert_eq!(
            strip_comments_and_literals("a//b#c\n'''d\n'''e", Syntax::PYTHON),
            "a//b  \n    \n   e"
        );
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn every_byte_keeps_its_place(text in r#"[a1é"'\\/*#\n]{0,40}"#) {
            for syntax in [Syntax::C, Syntax::RUST, Syntax::PYTHON] {
                let code = strip_comments_and_literals(&text, syntax);
                prop_assert_eq!(code.len(), text.len());
                prop_assert!(code.bytes().zip(text.bytes()).all(|(new, old)| new == old || new == b' '));
            }
        }
    }
}
