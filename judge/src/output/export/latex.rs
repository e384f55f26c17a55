//! A Markdown statement as LaTeX, since neither BAPCtools nor the legacy format takes Markdown.

use pulldown_cmark::{Alignment, Event, Options, Parser, Tag, TagEnd};

pub(super) fn from_markdown(title: &str, markdown: &str) -> String {
    let mut page = Page {
        text: format!("\\problemname{{{}}}\n\n", escaped(title)),
        ..Page::default()
    };
    let markdown = markdown
        .replace("{{nextsample}}", "")
        .replace("{{remainingsamples}}", "");
    for event in Parser::new_ext(&markdown, Options::ENABLE_TABLES | Options::ENABLE_MATH) {
        let piece = page.piece(event);
        page.text += &piece;
    }
    page.text.trim_end().to_owned() + "\n"
}

#[derive(Default)]
struct Page {
    text: String,
    is_verbatim: bool,
    /// An image's description has no place in LaTeX.
    is_in_image: bool,
    is_row_begun: bool,
}

impl Page {
    fn piece(&mut self, event: Event<'_>) -> String {
        match event {
            Event::End(end) => self.end(end).to_owned(),
            _ if self.is_in_image => String::new(),
            Event::Start(tag) => self.start(tag),
            Event::Text(text) if self.is_verbatim => text.into_string(),
            Event::Text(text) | Event::Html(text) | Event::InlineHtml(text) => escaped(&text),
            Event::Code(code) => format!("\\texttt{{{}}}", escaped(&code).replace("--", "-{}-")),
            Event::InlineMath(math) => format!("${math}$"),
            Event::DisplayMath(math) => format!("\\[{math}\\]"),
            Event::SoftBreak => "\n".to_owned(),
            Event::HardBreak => "\\newline\n".to_owned(),
            _ => String::new(),
        }
    }

    fn start(&mut self, tag: Tag<'_>) -> String {
        let fixed = match tag {
            Tag::Heading { level, .. } if level as usize <= 2 => "\\section*{",
            Tag::Heading { .. } => "\\subsection*{",
            Tag::Emphasis => "\\emph{",
            Tag::Strong => "\\textbf{",
            Tag::BlockQuote(_) => "\\begin{quote}\n",
            Tag::List(Some(_)) => "\\begin{enumerate}\n",
            Tag::List(None) => "\\begin{itemize}\n",
            Tag::Item => "\\item ",
            Tag::CodeBlock(_) => {
                self.is_verbatim = true;
                "\\begin{verbatim}\n"
            }
            Tag::TableCell if std::mem::replace(&mut self.is_row_begun, true) => " & ",
            Tag::Table(columns) => {
                let letter = |alignment: &Alignment| match alignment {
                    Alignment::Center => 'c',
                    Alignment::Right => 'r',
                    _ => 'l',
                };
                let columns: String = columns.iter().map(letter).collect();
                return format!("\\begin{{center}}\n\\begin{{tabular}}{{{columns}}}\n");
            }
            Tag::Link { dest_url, .. } => {
                return format!(
                    "\\href{{{}}}{{",
                    dest_url.replace('%', "\\%").replace('#', "\\#")
                );
            }
            Tag::Image { dest_url, .. } => {
                self.is_in_image = true;
                return format!("\\includegraphics[width=0.6\\textwidth]{{{dest_url}}}");
            }
            _ => "",
        };
        fixed.to_owned()
    }

    fn end(&mut self, end: TagEnd) -> &'static str {
        if self.is_in_image {
            self.is_in_image = end != TagEnd::Image;
            return "";
        }
        self.is_verbatim = false;
        self.is_row_begun &= !matches!(end, TagEnd::TableHead | TagEnd::TableRow);
        match end {
            TagEnd::Paragraph => "\n\n",
            TagEnd::Heading(_) => "}\n\n",
            TagEnd::Emphasis | TagEnd::Strong | TagEnd::Link => "}",
            TagEnd::BlockQuote(_) => "\\end{quote}\n\n",
            TagEnd::List(true) => "\\end{enumerate}\n\n",
            TagEnd::List(false) => "\\end{itemize}\n\n",
            TagEnd::Item => "\n",
            TagEnd::CodeBlock => "\\end{verbatim}\n\n",
            TagEnd::TableHead => " \\\\ \\hline\n",
            TagEnd::TableRow => " \\\\\n",
            TagEnd::Table => "\\end{tabular}\n\\end{center}\n\n",
            _ => "",
        }
    }
}

fn escaped(text: &str) -> String {
    let escape = |character| match character {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{character}"),
        '\\' => "\\textbackslash{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '<' => "\\textless{}".to_owned(),
        '>' => "\\textgreater{}".to_owned(),
        // After `\item` or `\\`, a plain bracket would start an optional argument.
        '[' => "{[}".to_owned(),
        _ => character.to_string(),
    };
    text.chars().map(escape).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_escaped_and_mathematics_and_code_blocks_are_not() {
        let markdown = "## In\n\n- **50%** of `a_i` is $a_i$\n\n```\n#_\n```\n\n![a *b*](c.png)\n";
        assert_eq!(
            from_markdown("A & B", markdown),
            "\\problemname{A \\& B}\n\n\\section*{In}\n\n\\begin{itemize}\n\
             \\item \\textbf{50\\%} of \\texttt{a\\_i} is $a_i$\n\\end{itemize}\n\n\
             \\begin{verbatim}\n#_\n\\end{verbatim}\n\n\
             \\includegraphics[width=0.6\\textwidth]{c.png}\n"
        );
    }

    #[test]
    fn a_table_keeps_its_cells_apart() {
        let latex = from_markdown("T", "| a | b |\n| - | -: |\n| 1 | 2 |\n");
        assert!(
            latex.contains("{lr}\na & b \\\\ \\hline\n1 & 2 \\\\\n\\end{tabular}"),
            "{latex}"
        );
    }
}
