//! Which of a student's submissions to a problem could count.

use judge::Verdict;
use serde::{Deserialize, Serialize};

use crate::clock::Moment;

/// A submission that has a result. The database keeps some of these as JSON.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub(crate) struct Scored {
    pub(crate) id: i64,
    pub(crate) at: Moment,
    pub(crate) verdict: Verdict,
    pub(crate) score: f64,
    pub(crate) max_score: f64,
}

/// A summary of one user's submissions to one problem.
#[derive(Clone, Debug, Default, Deserialize, PartialEq, Serialize)]
pub(crate) struct Standing {
    pub(crate) submissions: i64,
    /// How many have no result yet.
    pub(crate) waiting: i64,
    /// Those that count under some late policy, the oldest first.
    pub(crate) candidates: Vec<Scored>,
}

impl Scored {
    pub(crate) fn is_judge_error(&self) -> bool {
        self.verdict == Verdict::JudgeError
    }

    /// Its share of full marks, which can be compared even if the tests have changed.
    pub(crate) fn share(&self) -> f64 {
        match self.max_score > 0.0 {
            true => self.score / self.max_score,
            false => (self.verdict == Verdict::Accepted).into(),
        }
    }

    pub(crate) fn is_full(&self) -> bool {
        self.share() >= 1.0
    }
}

impl Standing {
    /// `scored` has the oldest first.
    ///
    /// A later submission never loses less for being late. So besides the latest one and the latest
    /// judge error, only one that scores more than all before it can count.
    pub(crate) fn of(scored: &[Scored], waiting: usize) -> Self {
        let last_error = scored.iter().rposition(Scored::is_judge_error);
        let mut highest = f64::NEG_INFINITY;
        let could_count = |&(index, one): &(usize, &Scored)| {
            let is_record = !one.is_judge_error() && one.share() > highest;
            if is_record {
                highest = one.share();
            }
            is_record || Some(index) == last_error || index + 1 == scored.len()
        };
        let candidates = scored.iter().enumerate().filter(could_count);
        Self {
            submissions: (scored.len() + waiting) as i64,
            waiting: waiting as i64,
            candidates: candidates.map(|(_, one)| one.clone()).collect(),
        }
    }

    /// The earliest submission with the highest score, leaving out judge errors.
    pub(crate) fn best(&self) -> Option<&Scored> {
        let sound = self
            .candidates
            .iter()
            .rev()
            .filter(|it| !it.is_judge_error());
        sound.max_by(|a, b| a.share().total_cmp(&b.share()))
    }

    pub(crate) fn latest(&self) -> Option<&Scored> {
        self.candidates.last()
    }

    /// The latest graded submission, if it is a judge error and the best is not a full score.
    pub(crate) fn judge_error(&self) -> Option<&Scored> {
        let is_full = self.best().is_some_and(Scored::is_full);
        self.latest().filter(|it| it.is_judge_error() && !is_full)
    }

    /// The submission for a problem's own gradebook. A judge error wins, so it is never taken for a
    /// low score.
    pub(crate) fn for_gradebook(&self) -> Option<&Scored> {
        self.judge_error().or(self.best())
    }
}

#[cfg(test)]
mod tests {
    use judge::Verdict::{Accepted as AC, JudgeError as JE, WrongAnswer as WA};

    use super::*;

    /// Takes verdicts and scores in the order in which they were submitted.
    fn standing(results: &[(Verdict, f64)]) -> Standing {
        let scored = |(&(verdict, score), id): (&(Verdict, f64), i64)| Scored {
            id,
            at: Moment(id),
            verdict,
            score,
            max_score: 100.0,
        };
        Standing::of(&Vec::from_iter(results.iter().zip(1..).map(scored)), 0)
    }

    fn for_gradebook(results: &[(Verdict, f64)]) -> Option<i64> {
        standing(results).for_gradebook().map(|one| one.id)
    }

    #[test]
    fn the_earliest_of_the_best_counts() {
        assert_eq!(
            for_gradebook(&[(WA, 0.0), (WA, 40.0), (WA, 40.0), (WA, 0.0)]),
            Some(2)
        );
        assert_eq!(for_gradebook(&[(WA, 40.0), (WA, 40.0)]), Some(1));
        assert_eq!(for_gradebook(&[]), None);
    }

    #[test]
    fn a_judge_error_counts_while_it_is_the_latest_and_could_matter() {
        assert_eq!(for_gradebook(&[(WA, 40.0), (JE, 0.0)]), Some(2));
        assert_eq!(for_gradebook(&[(AC, 100.0), (JE, 0.0)]), Some(1));
        assert_eq!(for_gradebook(&[(JE, 60.0), (WA, 40.0)]), Some(2));
    }

    #[test]
    fn only_new_records_the_last_judge_error_and_the_latest_are_kept() {
        let all = [
            (WA, 20.0),
            (JE, 0.0),
            (WA, 10.0),
            (WA, 60.0),
            (JE, 0.0),
            (WA, 60.0),
            (WA, 5.0),
        ];
        let kept = standing(&all).candidates.into_iter().map(|one| one.id);
        assert_eq!(Vec::from_iter(kept), [1, 4, 5, 7]);
    }
}
