//! The pairs of students whose programs are alike, as text.

use super::Table;
use crate::output::summary::{NOT_PROOF, percentage};
use crate::system::{BOLD, FAINT, counted, paint, printable};
use crate::workflow::similarity::{LISTED_SCORE, Similarity};

/// The most pairs that are shown, unless all were asked for.
const MAX_PAIRS: usize = 30;

pub(crate) fn render(title: &str, similarity: &Similarity<'_>, shows_all: bool) -> String {
    let own = similarity
        .authors
        .iter()
        .filter(|author| author.class.is_none());
    let students = counted(own.map(|author| author.students.len()).sum(), "student");
    let (listed, least) = (
        counted(similarity.listed().len(), "pair"),
        percentage(LISTED_SCORE),
    );
    let mut text = paint(
        BOLD,
        printable(&format!("{title}: {students}, {listed} at {least} or more")),
    ) + "\n";

    let pairs = &similarity.pairs;
    let shown = if shows_all {
        pairs.len()
    } else {
        pairs.len().min(MAX_PAIRS)
    };
    let mut table = Table::new("><<").with_heads(&["score", "", "students"]);
    for pair in &pairs[..shown] {
        let [one, other] = similarity.authors_of(pair).map(|author| author.label());
        let note = if similarity.rests_on_little(pair) {
            "short"
        } else {
            ""
        };
        table.push([
            percentage(pair.score),
            note.to_owned(),
            format!("{one}  and  {other}"),
        ]);
    }
    if shown > 0 {
        text += &table.to_string();
    }
    if shown < pairs.len() {
        text += &format!(
            "  and {} more, which --json and --html list\n",
            pairs.len() - shown
        );
    }
    for cluster in similarity.clusters() {
        let labels = cluster
            .iter()
            .map(|&author| similarity.authors[author].label());
        let title = paint(BOLD, format_args!("A cluster of {}:", cluster.len()));
        text += &format!("\n{title} {}\n", Vec::from_iter(labels).join(", "));
    }
    text + &format!("\n{}\n", paint(FAINT, NOT_PROOF))
}
