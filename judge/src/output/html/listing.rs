//! A source file, with numbered lines.

use askama::Template;

use crate::system::printable;

/// Longer files are cut, since they would stall a browser and nobody would read them.
const MAX_CHARACTERS: usize = 200_000;
const MAX_LINES: usize = 5000;

#[derive(Template)]
#[template(path = "listing.html")]
struct Listing<'a> {
    name: String,
    lines: Vec<&'a str>,
    is_cut: bool,
}

/// Renders a source file in any encoding. Only the start of a huge file is shown.
pub fn listing(name: &str, content: &[u8]) -> String {
    let text = problems::text::decode(content);
    let mut characters = text.chars();
    let start = printable(&String::from_iter(characters.by_ref().take(MAX_CHARACTERS)));
    let mut lines = start.lines();
    super::render(&Listing {
        name: printable(name),
        lines: lines.by_ref().take(MAX_LINES).collect(),
        is_cut: characters.next().is_some() || lines.next().is_some(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_source_stays_text() {
        let page = listing("<b>.c", b"</pre><script>caf\xE9\x1B");
        assert!(!page.contains("<b>") && !page.contains("<script>"));
        assert!(page.contains(r"café\u{1b}"));
    }

    #[test]
    fn a_huge_source_is_cut_and_says_so() {
        let page = listing("a.c", &b"x\n".repeat(1 << 20));
        assert!(page.len() < 200_000 && page.contains("too long"));
    }
}
