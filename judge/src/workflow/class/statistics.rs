//! How a class did as a whole. A student on whom the judge failed is not counted.

use crate::report::{Graded, Verdict, slowest_ms};
use crate::task::Task;

pub(crate) struct Statistics {
    pub(crate) students: usize,
    /// How many scored in each tenth of full marks, and last how many got full marks.
    pub(crate) scores: [usize; 11],
    /// How many had their slowest test in each tenth of their time limit, and last how many ran over.
    pub(crate) times: [usize; 11],
    pub(crate) groups: Vec<GroupTally>,
    /// In the order of the plan.
    pub(crate) tests: Vec<TestTally>,
}

pub(crate) struct GroupTally {
    pub(crate) name: String,
    pub(crate) points: f64,
    pub(crate) passed: usize,
    pub(crate) total_score: f64,
}

pub(crate) struct TestTally {
    pub(crate) name: String,
    /// How many got as far as this test.
    pub(crate) ran: usize,
    pub(crate) failures: Vec<(Verdict, usize)>,
}

impl Statistics {
    pub(crate) fn new(task: &Task) -> Self {
        let groups = task.problem.groups.iter().map(|group| GroupTally {
            name: group.name.clone(),
            points: group.points,
            passed: 0,
            total_score: 0.0,
        });
        let tests = task.cases.iter().map(|case| TestTally {
            name: case.name.clone(),
            ran: 0,
            failures: Vec::new(),
        });
        Self {
            students: 0,
            scores: [0; 11],
            times: [0; 11],
            groups: groups.collect(),
            tests: tests.collect(),
        }
    }

    pub(crate) fn add(&mut self, graded: &Graded) {
        if graded.has_judge_error() {
            return;
        }
        let tenth = |part: f64, whole: f64| ((part * 10.0 / whole) as usize).min(9);
        self.students += 1;
        self.scores[match graded.verdict == Verdict::Accepted && graded.score >= graded.max_score {
            true => 10,
            false => tenth(graded.score, graded.max_score),
        }] += 1;
        if let Some(slowest) = slowest_ms(&graded.tests) {
            let ran_over = graded
                .tests
                .iter()
                .any(|test| test.verdict == Verdict::TimeLimit);
            self.times[if ran_over {
                10
            } else {
                tenth(slowest, graded.time_limit_ms)
            }] += 1;
        }
        for (tally, group) in self.groups.iter_mut().zip(&graded.groups) {
            tally.passed += usize::from(group.verdict == Verdict::Accepted);
            tally.total_score += group.score;
        }
        for (tally, test) in self.tests.iter_mut().zip(&graded.tests) {
            tally.add(test.verdict);
        }
    }

    /// The tests that anyone failed, starting with the one that most students failed.
    pub(crate) fn hardest(&self) -> Vec<&TestTally> {
        let mut failed = Vec::from_iter(self.tests.iter().filter(|test| test.failed() > 0));
        failed.sort_by_key(|test| std::cmp::Reverse(test.failed()));
        failed
    }
}

impl TestTally {
    pub(crate) fn failed(&self) -> usize {
        self.failures.iter().map(|(_, count)| count).sum()
    }

    fn add(&mut self, verdict: Verdict) {
        self.ran += usize::from(verdict != Verdict::Skipped);
        match self
            .failures
            .iter_mut()
            .find(|(known, _)| *known == verdict)
        {
            Some((_, count)) => *count += 1,
            None => self
                .failures
                .extend(verdict.is_failure().then_some((verdict, 1))),
        }
    }
}
