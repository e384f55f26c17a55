//! Ranks pairs of students by how alike their programs are. It runs none of them.
//!
//! A program is read as statements, and loses its names, its dead code and its starter code. What is
//! left is winnowed to fingerprints, and an index finds the programs that share rare ones.

mod dead_code;
mod fingerprints;
mod index;
mod matches;
mod names;
mod normal_form;
mod programs;
mod reachable;
mod statements;

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use self::fingerprints::fingerprints;
use self::index::{Index, Tally};
use self::matches::matching_parts;
use self::normal_form::{NormalForm, StarterCode};
pub(crate) use self::programs::Text;
use self::programs::{code_of, programs_of};
use super::class::{Class, Upload};
use super::gradebook::{Roster, Student, teams};
use crate::program::{Host, SourceError};
use crate::system::cannot;

/// A pair is listed from this score, and joins a cluster from that one.
pub(crate) const LISTED_SCORE: f32 = 0.2;
pub(crate) const CLUSTER_SCORE: f32 = 0.5;
/// A program is too short to tell much if it has fewer words than this, or if its fingerprints weigh
/// less than that.
const FEWEST_WORDS: usize = 60;
const LEAST_WEIGHT: f32 = 25.0;

/// The starter code.
pub(crate) struct Template(StarterCode);

/// A student, or a team that handed in together.
pub(crate) struct Author<'a> {
    pub(crate) students: Vec<&'a Student>,
    /// The other class that they are in, if they are only compared against.
    pub(crate) class: Option<&'a str>,
    /// Their team on the roster.
    pub(crate) team: Option<String>,
    attempts: &'a [Upload],
    /// The indices of their programs.
    programs: Range<usize>,
}

struct Program {
    author: usize,
    attempt: usize,
    /// Its index among the programs of that upload.
    number: usize,
    main: String,
    words: usize,
    /// A hash of all its fingerprints.
    digest: u64,
}

/// Two authors, and the two of their programs that are most alike.
#[derive(Clone, Copy)]
pub(crate) struct Pair {
    pub(crate) authors: [u32; 2],
    /// `None` if they share nothing.
    programs: Option<[u32; 2]>,
    pub(crate) score: f32,
}

pub(crate) struct Similarity<'a> {
    host: &'a Host,
    template: &'a Template,
    /// Those of the class come first.
    pub(crate) authors: Vec<Author<'a>>,
    /// The highest score comes first.
    pub(crate) pairs: Vec<Pair>,
    programs: Vec<Program>,
    index: Index,
}

/// One program of a pair, for showing.
pub(crate) struct Side<'a> {
    pub(crate) upload: &'a Upload,
    pub(crate) files: Vec<Text>,
    /// For each part that matches, the file and the place of each of its words.
    pub(crate) parts: Vec<Vec<(usize, usize)>>,
}

impl Template {
    pub(crate) fn read(host: &Host, paths: &[PathBuf]) -> Result<Self> {
        let mut starter = StarterCode::default();
        for path in paths {
            path.metadata()
                .with_context(cannot("read the template", path))?;
            let programs = programs_of(&Upload::at(path), &host.cache)
                .with_context(cannot("read the template", path))?;
            ensure!(
                !programs.is_empty(),
                "the template {} holds no code in a language that the judge knows",
                path.display()
            );
            programs
                .iter()
                .for_each(|program| starter.add(&code_of(program)));
        }
        Ok(Self(starter))
    }
}

impl<'a> Author<'a> {
    /// The authors of a class. It has a `name` if it is only compared against.
    pub(crate) fn all_of(
        class: &'a Class,
        name: Option<&'a str>,
        roster: Option<&Roster>,
    ) -> Vec<Self> {
        let students = class.students();
        let teams = roster.map(|roster| teams(&students, class.lms, roster));
        let authors = class.teams().into_iter().map(|(attempts, members)| Self {
            students: members.iter().map(|&member| students[member]).collect(),
            class: name,
            team: teams.as_ref().and_then(|teams| teams[members[0]].clone()),
            attempts,
            programs: 0..0,
        });
        authors.collect()
    }

    /// Their names and ids, on one line that is safe to show.
    pub(crate) fn label(&self) -> String {
        let names = Vec::from_iter(self.students.iter().map(|one| one.label())).join(" & ");
        let class = self
            .class
            .map(|class| Student::new(format!(" in {class}"), None).label());
        names + &class.unwrap_or_default()
    }

    pub(crate) fn has_code(&self) -> bool {
        !self.programs.is_empty()
    }

    fn is_paired_with(&self, other: &Self) -> bool {
        (self.class.is_none() || other.class.is_none())
            && (self.team.is_none() || self.team != other.team)
    }
}

impl<'a> Similarity<'a> {
    /// Compares all attempts of `authors`. It keeps the pairs that are worth a look, or every pair.
    pub(crate) fn find(
        host: &'a Host,
        mut authors: Vec<Author<'a>>,
        template: &'a Template,
        keeps_all: bool,
    ) -> Result<Self> {
        let numbered = Vec::from_iter(authors.iter().enumerate());
        let read = host.map("comparing programs", &numbered, |&(index, author)| {
            read_programs(host, index, author, template)
        });
        let (mut programs, mut all) = (Vec::new(), Vec::new());
        for (author, own) in authors.iter_mut().zip(read) {
            let start = programs.len();
            for (program, fingerprints) in own? {
                all.push((program.author, fingerprints));
                programs.push(program);
            }
            author.programs = start..programs.len();
        }
        let mut similarity = Self {
            host,
            template,
            authors,
            pairs: Vec::new(),
            programs,
            index: Index::new(all.into_iter()),
        };
        let pairs = host.workers.map_with(
            &similarity.authors,
            || similarity.index.tally(),
            |tally, author, _| similarity.pairs_of(author, tally, keeps_all),
        );
        similarity.pairs = pairs.into_iter().flatten().collect();
        (similarity.pairs).sort_by(|one, other| other.score.total_cmp(&one.score));
        Ok(similarity)
    }

    /// An author's pairs with those who come later.
    fn pairs_of(&self, author: usize, tally: &mut Tally, keeps_all: bool) -> Vec<Pair> {
        let pair = |other: usize, programs, score| Pair {
            authors: [author as u32, other as u32],
            programs,
            score,
        };
        let later = (author + 1..self.authors.len()).filter(|_| keeps_all);
        let mut best = BTreeMap::from_iter(later.map(|other| (other, pair(other, None, 0.0))));
        for own in self.authors[author].programs.clone() {
            for (program, score) in self.index.scores(own, tally) {
                let other = self.programs[program].author;
                let is_wanted = other != author && (keeps_all || score >= LISTED_SCORE);
                if is_wanted && best.get(&other).is_none_or(|known| score > known.score) {
                    best.insert(
                        other,
                        pair(other, Some([own as u32, program as u32]), score),
                    );
                }
            }
        }
        best.retain(|&other, _| self.authors[author].is_paired_with(&self.authors[other]));
        best.into_values().collect()
    }

    pub(crate) fn authors_of(&self, pair: &Pair) -> [&Author<'a>; 2] {
        pair.authors.map(|author| &self.authors[author as usize])
    }

    /// The names of the main files of a pair's programs.
    pub(crate) fn files_of(&self, pair: &Pair) -> Option<[&str; 2]> {
        Some(
            pair.programs?
                .map(|program| &*self.programs[program as usize].main),
        )
    }

    /// The pairs that are worth a look.
    pub(crate) fn listed(&self) -> &[Pair] {
        self.pairs_from(LISTED_SCORE)
    }

    pub(crate) fn pairs_from(&self, score: f32) -> &[Pair] {
        &self.pairs[..self.pairs.partition_point(|pair| pair.score >= score)]
    }

    /// The groups of three or more authors that high scores join, the largest first. Having the same
    /// program joins them too: if most of a class has it, the scores are low.
    pub(crate) fn clusters(&self) -> Vec<Vec<usize>> {
        let high = self.pairs_from(CLUSTER_SCORE).iter();
        let high = high.map(|pair| pair.authors.map(|author| author as usize));
        let mut first_authors = HashMap::new();
        let long = self
            .programs
            .iter()
            .filter(|program| program.words >= FEWEST_WORDS);
        let same = long.map(|program| {
            [
                *first_authors
                    .entry(program.digest)
                    .or_insert(program.author),
                program.author,
            ]
        });
        let same =
            same.filter(|&[one, other]| self.authors[one].is_paired_with(&self.authors[other]));
        let mut neighbours = BTreeMap::<usize, Vec<usize>>::new();
        for [one, other] in high.chain(same) {
            neighbours.entry(one).or_default().push(other);
            neighbours.entry(other).or_default().push(one);
        }
        let mut clusters = Vec::new();
        while let Some((first, mut pending)) = neighbours.pop_first() {
            let mut cluster = vec![first];
            while let Some(author) = pending.pop() {
                if let Some(more) = neighbours.remove(&author) {
                    cluster.push(author);
                    pending.extend(more);
                }
            }
            cluster.sort();
            clusters.extend((cluster.len() > 2).then_some(cluster));
        }
        clusters.sort_by_key(|cluster| std::cmp::Reverse(cluster.len()));
        clusters
    }

    /// Whether most programs have so little of their own that independent ones look alike.
    pub(crate) fn are_programs_short(&self) -> bool {
        let short = (0..self.programs.len()).filter(|&program| self.is_short(program));
        2 * short.count() > self.programs.len()
    }

    /// Whether a pair's score rests on little code.
    pub(crate) fn rests_on_little(&self, pair: &Pair) -> bool {
        (pair.programs.into_iter().flatten()).any(|program| self.is_short(program as usize))
    }

    fn is_short(&self, program: usize) -> bool {
        self.programs[program].words < FEWEST_WORDS || self.index.weights[program] < LEAST_WEIGHT
    }

    /// Reads a listed pair's programs again, and finds the parts that match.
    pub(crate) fn sides(&self, pair: &Pair) -> Result<[Side<'a>; 2]> {
        let read = |program: u32| -> Result<Side<'a>> {
            let program = &self.programs[program as usize];
            let upload = &self.authors[program.author].attempts[program.attempt];
            let files = programs_of(upload, &self.host.cache)?
                .into_iter()
                .nth(program.number);
            Ok(Side {
                upload,
                files: files.with_context(|| format!("{} has changed", upload.name))?,
                parts: Vec::new(),
            })
        };
        let [one, other] = pair.programs.context("the pair shares nothing")?;
        let mut sides = [read(one)?, read(other)?];
        let forms =
            (sides.each_ref()).map(|side| NormalForm::of(&code_of(&side.files), &self.template.0));
        for part in matching_parts(forms.each_ref(), &self.index) {
            for (side, words) in sides.iter_mut().zip(part) {
                side.parts
                    .push(words.iter().map(|word| (word.file, word.start)).collect());
            }
        }
        Ok(sides)
    }
}

/// An author's programs with their fingerprints. One that several attempts share is the latest's.
fn read_programs(
    host: &Host,
    index: usize,
    author: &Author<'_>,
    template: &Template,
) -> Result<Vec<(Program, Vec<u64>)>> {
    let mut found = Vec::<(Program, Vec<u64>)>::new();
    for (attempt, upload) in author.attempts.iter().enumerate().rev() {
        let programs = match programs_of(upload, &host.cache) {
            Err(SourceError::Invalid(_)) => continue,
            programs => programs?,
        };
        for (number, files) in programs.iter().enumerate() {
            let form = NormalForm::of(&code_of(files), &template.0);
            let own = fingerprints(&form);
            let program = Program {
                author: index,
                attempt,
                number,
                main: files[0].name.clone(),
                words: form.length(),
                digest: own.iter().fold(0, |sum: u64, &hash| sum.wrapping_add(hash)),
            };
            if found
                .iter()
                .all(|(known, _)| known.digest != program.digest)
            {
                found.push((program, own));
            }
        }
    }
    Ok(found)
}
