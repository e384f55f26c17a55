//! A Markdown statement, for a terminal.

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use super::Table;
use crate::system::{BOLD, indented, paint, printable};

const WIDTH: usize = 80;

pub(crate) fn render(markdown: &str) -> String {
    let mut page = Page::default();
    for event in Parser::new_ext(
        &printable(&markdown.replace(['\u{a0}', '\u{2009}', '\u{202f}'], " ")),
        Options::ENABLE_TABLES | Options::ENABLE_MATH,
    ) {
        page.take(event);
    }
    page.text.trim_end().to_owned() + "\n"
}

#[derive(Default)]
struct Page {
    text: String,
    /// The words of the block that is being read.
    pending: String,
    /// For each open list, the number of its next item if it is numbered.
    lists: Vec<Option<u64>>,
    /// What the next line starts with, at the start of an item.
    bullet: Option<String>,
    row: Vec<String>,
    table: Option<Table>,
}

impl Page {
    fn take(&mut self, event: Event<'_>) {
        match event {
            Event::Text(text)
            | Event::InlineMath(text)
            | Event::DisplayMath(text)
            | Event::InlineHtml(text) => self.pending += &text,
            Event::Code(code) => self.pending += &format!("`{code}`"),
            Event::SoftBreak => self.pending.push(' '),
            Event::HardBreak | Event::End(TagEnd::Item) => self.wrap(),
            Event::Start(Tag::List(first)) => {
                self.wrap();
                self.lists.push(first);
            }
            Event::Start(Tag::Item) => {
                let number = self.lists.last_mut().and_then(Option::as_mut);
                let number = number.map(|next| std::mem::replace(next, next.saturating_add(1)));
                self.bullet = Some(number.map_or("-".to_owned(), |number| format!("{number}.")));
            }
            Event::Start(Tag::Table(_)) => self.table = Some(Table::new("<<<<<<<<<<<<")),
            Event::End(TagEnd::TableCell) => self.row.push(std::mem::take(&mut self.pending)),
            Event::End(end @ (TagEnd::TableHead | TagEnd::TableRow)) => {
                let style = if end == TagEnd::TableHead {
                    BOLD
                } else {
                    anstyle::Style::new()
                };
                if let Some(table) = &mut self.table {
                    table.push(self.row.drain(..).map(|cell| paint(style, cell)));
                }
            }
            Event::End(end) => self.end_block(end),
            _ => {}
        }
    }

    fn end_block(&mut self, end: TagEnd) {
        match end {
            TagEnd::Heading(_) => {
                self.text += &(paint(BOLD, std::mem::take(&mut self.pending)) + "\n")
            }
            TagEnd::CodeBlock => self.text += &indented(&std::mem::take(&mut self.pending), 4),
            TagEnd::Table => self
                .text
                .extend(self.table.take().map(|table| table.to_string())),
            TagEnd::Paragraph => self.wrap(),
            TagEnd::List(_) => drop(self.lists.pop()),
            _ => return,
        }
        if self.lists.is_empty() {
            self.text.push('\n');
        }
    }

    fn wrap(&mut self) {
        let margin = 4 * self.lists.len();
        let mut line = String::new();
        for word in std::mem::take(&mut self.pending).split_whitespace() {
            if !line.is_empty() && line.chars().count() + 1 + word.chars().count() > WIDTH {
                self.text += &(std::mem::take(&mut line) + "\n");
            }
            if line.is_empty() {
                line = format!(
                    "{:>margin$}",
                    self.bullet
                        .take()
                        .map_or(String::new(), |bullet| bullet + " ")
                );
            } else {
                line.push(' ');
            }
            line += word;
        }
        if !line.is_empty() {
            self.text += &(line + "\n");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_are_laid_out_and_markup_goes() {
        let markdown = "## Input\n\nA *line* of\n`s`.\n\n- one\n- two\n\n```\n1  2\n```\n\n| a | b |\n|-|-|\n| long | 1 |\n";
        let shown = crate::system::console::without_colour(&render(markdown));
        assert_eq!(
            shown,
            "Input\n\nA line of `s`.\n\n  - one\n  - two\n\n    1  2\n\n  a     b\n  long  1\n"
        );
    }

    #[test]
    fn long_paragraphs_are_wrapped() {
        let shown = render(&"word ".repeat(100));
        assert!(shown.lines().all(|line| line.len() <= WIDTH));
        assert_eq!(shown.split_whitespace().count(), 100);
    }
}
