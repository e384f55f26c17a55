//! From a class's results to its grades: the attempt that counts, lateness, and changes by hand.

use anyhow::Result;

use super::grading::{Record, Results};
use super::special_cases::SpecialCases;
use super::{Class, Upload};
use crate::program::Host;
use crate::system::counted;
use crate::workflow::assignment::{Assignment, Attempts};
use crate::workflow::gradebook::late::{Arrival, LatePolicy, Lateness};
use crate::workflow::gradebook::{Gradebook, Row, Totals, Worksheet};

pub(crate) struct Grades<'a> {
    pub(crate) host: &'a Host,
    pub(crate) assignment: &'a Assignment,
    pub(crate) class: &'a Class,
    pub(crate) worksheet: Option<&'a Worksheet>,
    /// Its students are the members of the class.
    pub(crate) totals: Totals,
    results: &'a Results<'a>,
    /// For each problem and member, the attempt that counts.
    counted: Vec<Vec<Counted>>,
}

struct Counted {
    upload: usize,
    /// Reasons for a person to look at it, besides those in its result.
    review: Vec<String>,
}

impl<'a> Grades<'a> {
    /// Scales full marks to `points`, if they are given.
    pub(crate) fn new(
        results: &'a Results<'a>,
        worksheet: Option<&'a Worksheet>,
        policy: &LatePolicy,
        special: &SpecialCases,
        points: Option<f64>,
    ) -> Result<Self> {
        let Results {
            host,
            assignment,
            class,
            ..
        } = *results;
        let members = 0..class.members.len();

        let (mut problems, mut counted) = (Vec::new(), Vec::new());
        for (index, problem) in assignment.problems.iter().enumerate() {
            let mut book = problem.gradebook();
            // A bare problem's grade is the total, so that is what is scaled.
            book.points = points
                .filter(|_| assignment.is_bare_problem)
                .unwrap_or(book.points);
            let mut own = Vec::new();
            for member in members.clone() {
                let listed = worksheet
                    .map(|sheet| sheet.arrival(member))
                    .unwrap_or_default();
                let extension = special.extension(member);
                let lateness =
                    |upload: &Upload| policy.lateness(combined(upload.arrival, listed), extension);
                let (attempt, row) = counted_attempt(results, &book, member, index, &lateness)?;
                let by_hand = special.by_hand(member, Some(index));
                book.rows.push(Row { by_hand, ..row });
                own.push(attempt);
            }
            problems.push((problem.name.clone(), book));
            counted.push(own);
        }
        let mut totals = Totals::new(problems);
        totals.points = points.unwrap_or(totals.points);
        totals.overrides = members
            .map(|member| special.by_hand(member, None))
            .collect();
        Ok(Self {
            host,
            assignment,
            class,
            worksheet,
            totals,
            results,
            counted,
        })
    }

    /// A member's result on a problem, under their name.
    pub(crate) fn record(&self, member: usize, problem: usize) -> Result<Record> {
        let counted = &self.counted[problem][member];
        let mut record = self.results.get(counted.upload, problem)?;
        record.graded.student = Some(self.class.members[member].student.name.clone());
        record.graded.review.extend_from_slice(&counted.review);
        Ok(record)
    }

    /// The uploads that a member's grades come from, each once.
    pub(crate) fn uploads(&self, member: usize) -> Vec<&Upload> {
        let mut indices = Vec::from_iter(self.counted.iter().map(|all| all[member].upload));
        indices.sort();
        indices.dedup();
        indices
            .into_iter()
            .map(|index| &self.class.uploads[index])
            .collect()
    }
}

/// What the download says counts before what the roster says.
fn combined(own: Arrival, listed: Arrival) -> Arrival {
    Arrival {
        time: own.time.or(listed.time),
        is_marked_late: own.is_marked_late.or(listed.is_marked_late),
    }
}

fn counted_attempt(
    results: &Results<'_>,
    book: &Gradebook,
    member: usize,
    problem: usize,
    lateness: &dyn Fn(&Upload) -> Lateness,
) -> Result<(Counted, Row)> {
    let (class, member) = (results.class, &results.class.members[member]);
    let mut attempts = Vec::new();
    for upload in results.graded_attempts(member) {
        let mut graded = results.get(upload, problem)?.graded;
        let lateness = lateness(&class.uploads[upload]);
        let mut review = Vec::from_iter(lateness.doubt.map(str::to_owned));
        let earlier = member.attempts.len() - 1;
        if graded.language.is_none() && results.attempts == Attempts::Latest && earlier > 0 {
            let earlier = counted(earlier, "earlier attempt");
            review.push(format!("the latest attempt has no program for this, and --attempts best would look at {earlier}"));
        }
        graded.review.extend_from_slice(&review);
        let row = Row::new(member.student.clone(), lateness, Some(&graded));
        attempts.push((Counted { upload, review }, row));
    }
    let best = book.best_of(attempts.into_iter());
    Ok(best.expect("every member has an attempt"))
}
