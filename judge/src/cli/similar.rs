//! `judge similar`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Args;

use super::Status;
use super::flags::{self, wrote};
use crate::output::summary::TOO_SHORT;
use crate::output::{html, json, terminal};
use crate::program::source::names;
use crate::program::{Host, Language, Options};
use crate::system::console;
use crate::workflow::assignment::AssignmentFile;
use crate::workflow::class::{Class, open_class};
use crate::workflow::gradebook::Roster;
use crate::workflow::similarity::{Author, Similarity, Template};

/// Rank pairs of students by how alike their programs are
#[derive(Args)]
#[command(after_help = "Exit status: 0 the class was compared, whatever was found; 2 it was not.")]
pub(super) struct Similar {
    #[arg(help = flags::CLASS)]
    class: PathBuf,
    /// Starter code, which counts for nothing
    #[arg(long, value_name = "SOURCE", num_args = 1..)]
    template: Vec<PathBuf>,
    /// Compare with these classes or sources too, but not them with one another
    #[arg(long, value_name = "OLD_CLASS", num_args = 1..)]
    against: Vec<PathBuf>,
    /// The homework's assignment.yaml, for its starter code and the names of its problems
    #[arg(long, value_name = "FILE")]
    assignment: Option<PathBuf>,
    /// A table of the students with a column `Team`; the members of a team are not paired
    #[arg(long, value_name = "FILE")]
    roster: Option<PathBuf>,
    /// List every pair, however low its score
    #[arg(long)]
    all: bool,
    /// Print the pairs as JSON
    #[arg(long)]
    json: bool,
    /// Write pages here that show each pair side by side
    #[arg(long, value_name = "DIR")]
    html: Option<PathBuf>,
    /// How many cores to use [default: all]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

impl Similar {
    pub(super) fn execute(self) -> Result<Status> {
        if let Some(folder) = &self.html {
            flags::ensure_html_folder(folder)?;
            for class in self.against.iter().chain([&self.class]) {
                flags::ensure_apart(folder, class)?;
            }
        }
        let host = Host::for_reading(&Options {
            jobs: self.jobs,
            show_progress: true,
            ..Options::default()
        })?;
        let file = self
            .assignment
            .as_deref()
            .map(AssignmentFile::read)
            .transpose()?;
        let file = file.unwrap_or_default();
        let template = Template::read(&host, &[&file.template[..], &self.template].concat())?;
        let roster = self.roster.as_deref().map(Roster::open).transpose()?;
        let ours = (self.template.iter().chain(&self.against))
            .chain(&self.roster)
            .chain(&self.html);
        let ours = Vec::from_iter(
            ours.chain(file.paths())
                .chain([&self.class])
                .map(PathBuf::as_path),
        );
        let class = open_class(&host, &self.class, &ours, &file.several_names())?;
        let mut others = Vec::new();
        for path in &self.against {
            ensure!(
                path.canonicalize().ok() != self.class.canonicalize().ok(),
                "{} is the class itself; --against takes another",
                path.display()
            );
            let other = match path.is_file() && Language::of_name(path).is_some() {
                true => Class::of_source(path),
                false => open_class(&host, path, &ours, &[])?,
            };
            others.push((path.display().to_string(), other));
        }

        let mut authors = Author::all_of(&class, None, roster.as_ref());
        if roster.is_some() && authors.iter().all(|author| author.team.is_none()) {
            host.warn("the roster puts nobody of this class in a team; it needs a column `Team`");
        }
        authors.extend(
            others
                .iter()
                .flat_map(|(name, class)| Author::all_of(class, Some(name), None)),
        );
        let similarity = Similarity::find(&host, authors, &template, self.all)?;
        let title = title_of(&self.class);
        if let Some(folder) = &self.html {
            html::write_similarity(folder, &title, &similarity)?;
            wrote(&folder.join("index.html"), "");
        }
        match self.json {
            true => console::print_json(&json::similarity_report(&similarity))?,
            false => console::print(terminal::similarity::render(&title, &similarity, self.all))?,
        }
        warn_of_gaps(&host, &similarity);
        Ok(Status::Success)
    }
}

fn title_of(class: &Path) -> String {
    let real = class.canonicalize().unwrap_or(class.to_owned());
    real.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

fn warn_of_gaps(host: &Host, similarity: &Similarity<'_>) {
    let without_code = similarity
        .authors
        .iter()
        .filter(|author| !author.has_code());
    let labels = Vec::from_iter(without_code.map(Author::label));
    if !labels.is_empty() {
        host.warn(format!(
            "no code in a language that the judge knows was found for {}",
            names(labels)
        ));
    }
    if similarity.are_programs_short() {
        host.warn(TOO_SHORT);
    }
}
