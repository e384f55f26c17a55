//! Which of a student's submissions to a problem counts.

use std::collections::HashMap;

use crate::store::SubmissionRow;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ProblemScore<'a> {
    /// The earliest submission with the highest score, leaving out judge errors.
    pub(crate) best: Option<&'a SubmissionRow>,
    /// The latest graded submission, if it is a judge error and `best` is not a full score.
    pub(crate) judge_error: Option<&'a SubmissionRow>,
    pub(crate) submissions: usize,
    /// How many have no result yet.
    pub(crate) waiting: usize,
}

impl<'a> ProblemScore<'a> {
    /// `rows` are one student's submissions to one problem, the latest first.
    pub(crate) fn of(rows: impl IntoIterator<Item = &'a SubmissionRow>) -> Self {
        let rows: Vec<_> = rows.into_iter().collect();
        let graded = || rows.iter().copied().filter(|row| row.verdict.is_some());
        let score = |row: &SubmissionRow| row.score.unwrap_or(0.0);
        let best = graded()
            .filter(|row| !row.is_judge_error())
            .max_by(|a, b| score(a).total_cmp(&score(b)));
        let is_full = best.is_some_and(|best| best.score >= best.max_score);
        Self {
            best,
            judge_error: graded()
                .next()
                .filter(|latest| latest.is_judge_error() && !is_full),
            submissions: rows.len(),
            waiting: rows.len() - graded().count(),
        }
    }

    /// Each user's score, given all the submissions to one problem.
    pub(crate) fn by_user(rows: &'a [SubmissionRow]) -> HashMap<i64, Self> {
        let mut own: HashMap<i64, Vec<&SubmissionRow>> = HashMap::new();
        for row in rows {
            own.entry(row.user_id).or_default().push(row);
        }
        own.into_iter()
            .map(|(user, rows)| (user, Self::of(rows)))
            .collect()
    }

    /// One user's score on one problem, given all of that user's submissions.
    pub(crate) fn in_problem(history: &'a [SubmissionRow], problem: i64) -> Self {
        Self::of(history.iter().filter(|row| row.problem_id == problem))
    }

    /// The submission for the gradebook. A judge error wins, so it is never taken for a low score.
    pub(crate) fn for_gradebook(&self) -> Option<&'a SubmissionRow> {
        self.judge_error.or(self.best)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clock::Moment;
    use crate::store::Status;

    /// The number of the submission that counts, given verdicts and scores in the order submitted.
    fn for_gradebook(results: &[(&str, f64)]) -> Option<i64> {
        let row = |(&(verdict, score), id): (&(&str, f64), i64)| SubmissionRow {
            id,
            user_id: 1,
            author: String::new(),
            problem_id: 1,
            problem: String::new(),
            filename: String::new(),
            submitted_at: Moment(id),
            status: Status::Done,
            verdict: Some(verdict.to_owned()),
            score: Some(score),
            max_score: Some(100.0),
        };
        let rows: Vec<_> = results.iter().zip(1..).map(row).collect();
        ProblemScore::of(rows.iter().rev())
            .for_gradebook()
            .map(|row| row.id)
    }

    #[test]
    fn the_earliest_of_the_best_counts() {
        assert_eq!(
            for_gradebook(&[("WA", 0.0), ("WA", 40.0), ("TLE", 40.0), ("CE", 0.0)]),
            Some(2)
        );
        assert_eq!(for_gradebook(&[]), None);
    }

    #[test]
    fn a_judge_error_counts_while_it_is_the_latest_and_could_matter() {
        assert_eq!(for_gradebook(&[("WA", 40.0), ("JE", 0.0)]), Some(2));
        assert_eq!(for_gradebook(&[("AC", 100.0), ("JE", 0.0)]), Some(1));
        assert_eq!(for_gradebook(&[("JE", 60.0), ("WA", 40.0)]), Some(2));
    }
}
