//! A Markdown statement.

use std::thread;

use math_core::{LatexToMathML, MathCoreConfig, MathDisplay};
use pulldown_cmark::{Event, LinkType, Options, Parser, Tag, TagEnd, html};

const SAFE_LINKS: [&str; 4] = ["https://", "http://", "mailto:", "#"];
/// A longer formula is shown as its source. The converter calls itself for each level of nesting, so
/// it gets a stack that has room for a level in every byte.
const MAX_FORMULA_BYTES: usize = 4096;
const STACK_BYTES: usize = 256 << 20;

/// Renders a statement with its tables, and its TeX as MathML. Headings keep their levels.
///
/// HTML is shown as text, and a picture is replaced by its description. A link that is neither a
/// web nor a mail address becomes plain text. This needs the feature `statements`.
pub fn statement(markdown: &str) -> String {
    statement_with_files(markdown, &mut |_| None)
}

/// Like [`statement`], but a picture is shown, and a link is kept, if `address_of` knows its file.
pub fn statement_with_files(
    markdown: &str,
    address_of: &mut dyn FnMut(&str) -> Option<String>,
) -> String {
    let options = Options::ENABLE_TABLES | Options::ENABLE_MATH | Options::ENABLE_STRIKETHROUGH;
    // For each link or picture that has begun, whether it is kept.
    let mut open = Vec::new();
    let events = Parser::new_ext(markdown, options).filter_map(|mut event| match event {
        Event::Html(text) | Event::InlineHtml(text) if text.starts_with("<!--") => None,
        Event::Html(text) | Event::InlineHtml(text) => Some(Event::Text(text)),
        Event::InlineMath(tex) => formula(&tex, MathDisplay::Inline).or(Some(Event::Code(tex))),
        Event::DisplayMath(tex) => formula(&tex, MathDisplay::Block).or(Some(Event::Code(tex))),
        Event::Start(Tag::Image {
            ref mut dest_url, ..
        }) => {
            let address = address_of(dest_url);
            open.push(address.is_some());
            *dest_url = address?.into();
            Some(event)
        }
        // An aligned column would get a `style` attribute.
        Event::Start(Tag::Table(_)) => Some(Event::Start(Tag::Table(Vec::new()))),
        Event::Start(Tag::Link {
            link_type,
            ref mut dest_url,
            ..
        }) => {
            let is_safe = link_type == LinkType::Email
                || SAFE_LINKS.iter().any(|start| dest_url.starts_with(start));
            let address = match is_safe {
                true => Some(dest_url.to_string()),
                false => address_of(dest_url),
            };
            open.push(address.is_some());
            *dest_url = address?.into();
            Some(event)
        }
        Event::End(TagEnd::Link | TagEnd::Image) => open.pop()?.then_some(event),
        _ => Some(event),
    });
    let mut page = String::from("<div class=\"statement\">\n");
    html::push_html(&mut page, events);
    page + "</div>\n"
}

fn formula(tex: &str, display: MathDisplay) -> Option<Event<'static>> {
    let convert = || {
        let converter = LatexToMathML::new(MathCoreConfig::default()).ok()?;
        converter.convert_with_local_counter(tex, display).ok()
    };
    let mathml = thread::scope(|scope| {
        let thread = (tex.len() <= MAX_FORMULA_BYTES).then(thread::Builder::new)?;
        thread
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, convert)
            .ok()?
            .join()
            .ok()?
    });
    Some(Event::InlineHtml(mathml?.into()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tables_links_and_formulas_are_rendered() {
        let page = statement("| a |\n|-:|\n| $n^2$ [b](https://example.org) $\\nonsense$ |\n");
        assert!(page.contains("<td><math><msup><mi>n</mi><mn>2</mn></msup></math>"));
        assert!(page.contains(r#"<a href="https://example.org">b</a> <code>\nonsense</code>"#));
    }

    #[test]
    fn no_depth_of_nesting_overflows_the_stack() {
        for (start, end) in [("{", "}"), ("\\frac{", "}1"), ("\\sqrt ", ""), ("a^{", "}")] {
            let nested =
                |depth| statement(&format!("${}a{}$", start.repeat(depth), end.repeat(depth)));
            let deepest = (MAX_FORMULA_BYTES - 1) / (start.len() + end.len());
            assert!(nested(deepest).contains("<math>"), "{start}");
            assert!(!nested(deepest + 1).contains("<math>"));
        }
        assert!(statement(&">".repeat(100_000)).contains("<blockquote>"));
    }

    #[test]
    fn nothing_in_a_statement_runs_or_loads() {
        let page = statement(
            "<script>a</script>\n\n[b](javascript:c) ![d](https://example.org/e.png) <img src=f> \
             $\\text{<script>}$ $\\operatorname{<img>}$ $a<script>b$",
        );
        for sign in ["<script", "<img", "<a", "javascript:", "e.png"] {
            assert!(!page.contains(sign), "{sign} in {page}");
        }
    }
}
