//! Infers a description from a set of inputs. docs/infer.md says what it finds.
//!
//! 1. `structure` and `search` find the simplest lines, lists and repeats that fit bounded samples.
//! 2. `survey` streams every test through that structure, and gathers the values of each name.
//! 3. `forms`, `bounds`, `graph` and `rules` say what those values have in common.
//! 4. `draft` names them, `text` writes it down, and the validator checks it against every test.

mod bounds;
mod column;
mod cost;
mod draft;
mod forms;
mod graph;
mod line_search;
mod lines;
mod profile;
mod rules;
mod sample;
mod search;
mod shape;
mod structure;
mod survey;
mod text;
mod walk;

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, BufRead};

use self::column::Columns;
use self::draft::{Claim, Draft};
use self::lines::Layout;
use self::search::Structure;
use self::survey::Survey;
use self::text::Text;
use crate::{Format, Invalid};

/// How often the search starts again with tests that its structure did not fit.
const MOST_SEARCHES: usize = 4;

/// What a set of inputs shows.
#[derive(Debug)]
pub struct Inference {
    /// The description, which accepts every input that is not a misfit.
    pub format: Option<Format>,
    /// Why there is no description, if there is none. It is a clause, such as "no test has any input".
    pub reason: Option<String>,
    /// The index of each input that does not fit the rest, and why.
    pub misfits: Vec<(usize, String)>,
}

/// Opens the input with this index, from its start.
pub type OpenInput<'a> = dyn Fn(usize) -> io::Result<Box<dyn BufRead + 'a>> + 'a;

/// Finds the simplest description of the inputs that have these sizes in bytes. It streams each a few
/// times, and its result depends on nothing but their contents.
///
/// ```
/// let tests = ["2\n5 7\n", "3\n9 1 9\n"];
/// let sizes = tests.map(|test| test.len() as u64);
/// let inference = input_format::infer(&sizes, &|index| Ok(Box::new(tests[index].as_bytes())))?;
/// assert!(inference.format.unwrap().text().contains("a[n]:1..9"));
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn infer<'a>(sizes: &[u64], open: &OpenInput<'a>) -> io::Result<Inference> {
    let mut by_size = Vec::from_iter(0..sizes.len());
    by_size.sort_by_key(|&test| sizes[test]);
    let tests = Tests {
        sizes,
        by_size,
        open,
    };
    match tests.infer() {
        Ok(inference) => Ok(inference),
        Err(Failure::Unreadable(error)) => Err(error),
        Err(Failure::Indescribable(reason)) => Ok(Inference {
            format: None,
            reason: Some(reason),
            misfits: Vec::new(),
        }),
    }
}

enum Failure {
    Unreadable(io::Error),
    Indescribable(String),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Unreadable(error)
    }
}

fn indescribable<T>(reason: impl Into<String>) -> Result<T, Failure> {
    Err(Failure::Indescribable(reason.into()))
}

const NO_INPUT: &str = "no test has any input";
const NO_STRUCTURE: &str = "no counts, lists or repeats of lines explain them all";

struct Tests<'s, 'a> {
    sizes: &'s [u64],
    by_size: Vec<usize>,
    open: &'s OpenInput<'a>,
}

/// A structure, and what the tests that fit it hold.
struct Reading {
    structure: Structure,
    layout: Layout,
    survey: Survey,
}

impl Tests<'_, '_> {
    fn most_misfits(&self) -> usize {
        self.sizes.len() / 5
    }

    fn infer(&self) -> Result<Inference, Failure> {
        let (mut reading, mut misfits) = self.read()?;
        if let Some(other) = self.rotated(&reading, &misfits)? {
            reading = other;
        }
        if reading.structure.nodes.is_empty() {
            return indescribable(NO_INPUT);
        }
        for record in &reading.survey.records {
            self.admit(&mut misfits, record.profile.tests_with_stray_words());
        }
        if !misfits.is_empty() {
            reading.survey = Survey::new(&reading.structure);
            self.survey(&mut reading, &misfits)?;
        }
        // A test with a stray letter still shows the ranges and the rules.
        for record in &mut reading.survey.records {
            if self.admit(&mut misfits, record.profile.tests_with_stray_letters()) {
                record.profile.forget_stray_letters();
            }
        }
        self.describe(&reading, &misfits)
    }

    /// A lone line may come before or after lines that look like it. Returns the reading with it on
    /// their other side, if that finds more rules.
    fn rotated(
        &self,
        reading: &Reading,
        misfits: &BTreeSet<usize>,
    ) -> Result<Option<Reading>, Failure> {
        let Some(structure) = reading.structure.rotated().filter(|_| misfits.is_empty()) else {
            return Ok(None);
        };
        let mut other = Reading {
            survey: Survey::new(&structure),
            structure,
            layout: reading.layout,
        };
        let fits = self.survey(&mut other, misfits)?.is_empty();
        let claims = |reading| {
            let text = write(reading, &BTreeSet::new()).unwrap_or_default();
            text.lines
                .iter()
                .map(|(_, claims)| claims.len())
                .sum::<usize>()
        };
        Ok((fits && claims(&other) > claims(reading)).then_some(other))
    }

    /// Adds more misfits, unless they would be too many.
    fn admit(&self, misfits: &mut BTreeSet<usize>, more: BTreeSet<usize>) -> bool {
        let are_few = misfits.union(&more).count() <= self.most_misfits();
        misfits.extend(more.iter().filter(|_| are_few));
        are_few
    }

    /// Finds a structure that fits all tests but a few, and says which those are.
    fn read(&self) -> Result<(Reading, BTreeSet<usize>), Failure> {
        let mut sampled = structure::first_samples(self);
        for searches in 1.. {
            let Some((structure, layout)) = structure::find(self, &sampled)? else {
                break;
            };
            let survey = Survey::new(&structure);
            let mut reading = Reading {
                structure,
                layout,
                survey,
            };
            let faults = self.survey(&mut reading, &BTreeSet::new())?;
            let is_new = |(test, line): &(&usize, &usize)| {
                sampled.get(test).is_none_or(|it| !it.contains(line))
            };
            let news = Vec::from_iter(faults.iter().filter(is_new).take(4));
            if news.is_empty() || searches == MOST_SEARCHES {
                if faults.len() > self.most_misfits() {
                    break;
                }
                return Ok((reading, faults.into_keys().collect()));
            }
            for (&test, &line) in news {
                sampled.entry(test).or_default().push(line);
            }
        }
        indescribable(NO_STRUCTURE)
    }

    /// Returns the tests that do not fit, each with the index of the line at fault.
    fn survey(
        &self,
        reading: &mut Reading,
        left_out: &BTreeSet<usize>,
    ) -> io::Result<BTreeMap<usize, usize>> {
        let (mut faults, shape) = (BTreeMap::new(), (&reading.structure, reading.layout));
        for (done, &test) in self
            .by_size
            .iter()
            .enumerate()
            .filter(|(_, test)| !left_out.contains(test))
        {
            let fault =
                reading
                    .survey
                    .add(shape, (test, self.sizes.len() - done), (self.open)(test)?)?;
            faults.extend(fault.map(|line| (test, line)));
        }
        Ok(faults)
    }

    fn describe(
        &self,
        reading: &Reading,
        left_out: &BTreeSet<usize>,
    ) -> Result<Inference, Failure> {
        let mut refuted = BTreeSet::new();
        'drafts: loop {
            let text = write(reading, &refuted)?;
            let format = match Format::parse(&text.joined()) {
                Ok(format) => format,
                Err(error) => {
                    return indescribable(format!("a description cannot hold them ({error})"));
                }
            };
            let mut misfits = Vec::new();
            for test in 0..self.sizes.len() {
                let Err(invalid) = format.validate((self.open)(test)?) else {
                    continue;
                };
                match broken_claim(&invalid, &text).filter(|_| !left_out.contains(&test)) {
                    Some(claim) if refuted.insert(claim.clone()) => continue 'drafts,
                    _ => misfits.push((test, invalid.to_string())),
                }
            }
            return match misfits.len() <= self.most_misfits() {
                true => Ok(Inference {
                    format: Some(format),
                    reason: None,
                    misfits,
                }),
                false => indescribable(format!(
                    "too many break what the others show, as one does at {}",
                    misfits[0].1
                )),
            };
        }
    }
}

fn write(reading: &Reading, refuted: &BTreeSet<Claim>) -> Result<Text, Failure> {
    let nodes = &reading.structure.nodes;
    let columns = Columns::new(nodes, &reading.survey);
    if let Some(pair) = columns
        .all
        .values()
        .find_map(|column| forms::balanced_pair(column, &columns))
    {
        return indescribable(format!(
            "their text has balanced pairs of {pair}, which a description cannot say"
        ));
    }
    let draft = Draft::new(columns, refuted);
    Ok(text::write(&draft, nodes, reading.layout, refuted))
}

/// The claim on the line of the description that the validator cites.
fn broken_claim<'a>(invalid: &Invalid, text: &'a Text) -> Option<&'a Claim> {
    let message = invalid.to_string();
    let cited = message
        .strip_suffix(" of the description)")?
        .rsplit(' ')
        .next()?;
    let (_, claims) = text
        .lines
        .get(cited.parse::<usize>().ok()?.checked_sub(1)?)?;
    claims.last()
}
