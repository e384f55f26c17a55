//! The pages on similar programs: a list of pairs and clusters, and each pair side by side.

use std::collections::HashMap;
use std::path::Path;

use anyhow::Result;
use askama::Template;

use super::pages::PageFolder;
use super::{SIGNATURE, STYLESHEET, render};
use crate::output::summary::{NOT_PROOF, TOO_SHORT, percentage};
use crate::system::{atomic, counted, printable};
use crate::workflow::similarity::{CLUSTER_SCORE, LISTED_SCORE, Pair, Side, Similarity};

const PAIRS: &str = "pairs";
/// The most pairs that get a row and a page.
const MAX_PAIRS: usize = 500;
/// The most that is shown of a program, and of one of its lines.
const MAX_LINES: usize = 5000;
const MAX_LINE_LENGTH: usize = 2000;
/// How many colours the stylesheet has for parts.
const COLOURS: usize = 4;

#[derive(Template)]
#[template(path = "similarity.html")]
struct ListPage<'a> {
    title: String,
    similarity: &'a Similarity<'a>,
    rows: Vec<Row>,
    clusters: Vec<Vec<String>>,
    without_code: Vec<String>,
}

struct Row {
    page: String,
    score: String,
    authors: [String; 2],
    files: [String; 2],
    rests_on_little: bool,
    /// The number of the cluster that both are in.
    cluster: Option<usize>,
}

#[derive(Template)]
#[template(path = "pair.html")]
struct PairPage<'a> {
    row: &'a Row,
    parts: usize,
    columns: Vec<Column<'a>>,
}

/// One program of a pair.
struct Column<'a> {
    author: &'a str,
    upload: String,
    /// The letters that the ids of its own parts, and of the other program's, start with.
    own: char,
    other: char,
    files: Vec<(String, Vec<Line>)>,
    is_cut: bool,
}

struct Line {
    text: String,
    /// The number of the first matching part on it.
    part: Option<usize>,
    /// The numbers of the parts that start on it.
    starts: Vec<usize>,
}

/// Writes `index.html` and a page for each pair into `folder`.
pub(crate) fn write_similarity(
    folder: &Path,
    title: &str,
    similarity: &Similarity<'_>,
) -> Result<()> {
    let (clusters, label) = (similarity.clusters(), |author: &usize| {
        similarity.authors[*author].label()
    });
    let numbered = clusters.iter().zip(1..);
    let cluster_of: HashMap<usize, usize> = numbered
        .flat_map(|(all, number)| all.iter().map(move |&one| (one, number)))
        .collect();
    let mut pages = PageFolder::new(folder.join(PAIRS));
    let mut rows = Vec::new();
    for (pair, rank) in similarity.listed().iter().take(MAX_PAIRS).zip(1..) {
        let mut row = Row::of(similarity, pair);
        let [one, other] = pair
            .authors
            .map(|author| cluster_of.get(&(author as usize)));
        row.cluster = one.filter(|_| one == other).copied();
        let page = pair_page(&row, &similarity.sides(pair)?);
        row.page = format!("{PAIRS}/{}", pages.write(&format!("{rank}"), &page)?);
        rows.push(row);
    }
    let without_code = similarity
        .authors
        .iter()
        .filter(|author| !author.has_code());
    let page = ListPage {
        title: printable(title),
        similarity,
        rows,
        clusters: clusters
            .iter()
            .map(|all| all.iter().map(label).collect())
            .collect(),
        without_code: without_code.map(|author| author.label()).collect(),
    };
    atomic::write(&folder.join("index.html"), render(&page))?;
    pages.remove_stale_pages();
    Ok(())
}

impl Row {
    fn of(similarity: &Similarity<'_>, pair: &Pair) -> Self {
        Self {
            page: String::new(),
            score: percentage(pair.score),
            authors: similarity.authors_of(pair).map(|author| author.label()),
            files: similarity.files_of(pair).unwrap_or_default().map(printable),
            rests_on_little: similarity.rests_on_little(pair),
            cluster: None,
        }
    }
}

fn pair_page(row: &Row, sides: &[Side<'_>; 2]) -> String {
    let letters = [('a', 'b'), ('b', 'a')];
    let columns =
        sides
            .iter()
            .zip(&row.authors)
            .zip(letters)
            .map(|((side, author), (own, other))| {
                let (mut files, mut room, mut is_cut) = (Vec::new(), MAX_LINES, false);
                for (index, file) in side.files.iter().enumerate() {
                    let mut lines = marked_lines(side, index);
                    is_cut |= lines.len() > room;
                    lines.truncate(room);
                    room -= lines.len();
                    files.extend((!lines.is_empty()).then(|| (printable(&file.name), lines)));
                }
                Column {
                    author,
                    upload: printable(&side.upload.name),
                    own,
                    other,
                    files,
                    is_cut,
                }
            });
    render(&PairPage {
        row,
        parts: sides[0].parts.len(),
        columns: columns.collect(),
    })
}

fn marked_lines(side: &Side<'_>, file: usize) -> Vec<Line> {
    let content = &side.files[file].content;
    let ends = Vec::from_iter(content.match_indices('\n').map(|(place, _)| place));
    let mut lines = Vec::from_iter(content.lines().map(|line| Line {
        text: printable(&String::from_iter(line.chars().take(MAX_LINE_LENGTH))),
        part: None,
        starts: Vec::new(),
    }));
    for (words, number) in side.parts.iter().zip(1..) {
        for (index, &(_, place)) in words.iter().enumerate().filter(|(_, word)| word.0 == file) {
            let line = &mut lines[ends.partition_point(|&end| end < place)];
            line.part.get_or_insert(number);
            line.starts.extend((index == 0).then_some(number));
        }
    }
    lines
}
