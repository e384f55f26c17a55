//! Decides which problem of an assignment each of a student's programs is for.
//!
//! A problem's `main` pattern decides first, then the names of files and folders, and then the first
//! few tests. If that leaves several programs for one problem, the samples choose among them, as they
//! do without an assignment.

use std::cmp::Reverse;
use std::time::Duration;

use super::choice::{Choice, MAX_TRIED, choose_among, count_passed, settled_source};
use super::judging::Judging;
use super::problem_names::{Naming, ProblemNames};
#[cfg(feature = "site")]
use super::submission::Content;
use super::submission::{BuildFailure, Submission, build};
use super::test_runner::Timing;
use crate::check::Case;
use crate::program::source::{Candidate, names};
use crate::program::{Host, Project, is_code, language};
use crate::report::{Graded, NOT_HANDED_IN, Verdict};
use crate::task::Task;

/// A program is tried on up to this many tests of a problem, with inputs up to this size.
const TRIAL_TESTS: usize = 5;
const TRIAL_INPUT_BYTES: u64 = 1 << 20;
/// A program often hangs on another problem's input, so it is not waited for long.
const TRIAL_TIME: Duration = Duration::from_secs(2);

const BY_NAME_ALONE: &str = "it passes none of its first tests, and only its name suggests that";

/// The programs of one submission, and the problem that each is for.
pub(crate) struct Matching<'a> {
    host: &'a Host,
    tasks: &'a [&'a Task],
    project: &'a Project,
    names: ProblemNames,
    programs: Vec<Found<'a>>,
    /// Reasons to look at the whole submission.
    review: Vec<String>,
}

struct Found<'a> {
    candidate: Candidate<'a>,
    /// False if it has no `main`, so that only its name can make it a problem's program.
    can_start: bool,
    /// The problems whose `main` it matches.
    patterns: Vec<usize>,
    naming: Option<Naming>,
    /// How it did on each problem. Empty unless it was tried.
    trials: Vec<Trial>,
    problem: Option<usize>,
    /// Why that may be the wrong problem.
    doubt: Option<String>,
}

/// The share of a problem's first tests that a program passes, or why the judge could not tell.
type Trial = Result<f64, String>;

impl<'a> Matching<'a> {
    /// `titles` has the name that the assignment gives to each of `tasks`.
    pub(crate) fn new(
        host: &'a Host,
        tasks: &'a [&'a Task],
        titles: &[&str],
        submission: &Submission,
        project: &'a Project,
    ) -> Self {
        let problem_names = ProblemNames::new(tasks.iter().zip(titles).map(|(task, &title)| {
            let own = [Some(&task.problem.name), task.problem.title.as_ref()];
            own.into_iter()
                .flatten()
                .map(String::as_str)
                .chain([title])
                .collect()
        }));
        let mut matching = Self {
            host,
            tasks,
            project,
            programs: find_programs(tasks, &problem_names, submission, project),
            names: problem_names,
            review: submission.review.clone(),
        };
        if matching.programs.len() > MAX_TRIED {
            // Those whose names say something go first.
            (matching.programs).sort_by_key(|one| (one.claim().is_none(), !one.can_start));
            let untried = matching.programs.split_off(MAX_TRIED);
            let untried = names(untried.iter().map(Found::name));
            let why = format!("only {MAX_TRIED} of its programs were tried, and not {untried}");
            matching.review.push(why);
        }
        matching.match_by_name();
        if matching.unmatched_problems().next().is_some() {
            matching.match_by_trial();
            matching.match_what_is_left();
        }
        matching
    }

    /// The program to grade on a problem.
    pub(crate) fn choice(&self, problem: usize) -> Choice {
        let mut review = self.review.clone();
        let mut own = Vec::from_iter(self.programs_for(problem));
        if own.is_empty() {
            // One program is for two problems only if the `main` of both says so, and its results agree.
            let is_shared = |one: &&Found<'_>| {
                one.patterns.len() > 1
                    && one.patterns.contains(&problem)
                    && one.share(problem) > 0.5
            };
            own.extend(self.programs.iter().filter(is_shared));
        }
        if own.is_empty() {
            let failure = self.why_missing(problem, &mut review);
            return Choice::none(failure, review);
        }
        let is_asked_for = own.iter().any(|one| one.patterns.contains(&problem));
        let candidates = Vec::from_iter(own.iter().map(|one| &one.candidate));
        let mut choice = choose_among(
            self.host,
            self.tasks[problem],
            &candidates,
            is_asked_for,
            review,
        );
        let chosen = own
            .iter()
            .find(|one| choice.main.as_deref() == Some(one.name()));
        choice
            .review
            .extend(chosen.and_then(|one| one.doubt.clone()));
        choice
    }

    /// One problem's part of the submission. `None` unless that has a program for this problem and
    /// one for another.
    #[cfg(feature = "site")]
    pub(crate) fn part_for(&self, problem: usize, name: &str) -> Option<Submission> {
        let is_for_another = |one: &Found<'_>| one.problem.is_some_and(|own| own != problem);
        let is_whole = self.programs.iter().any(is_for_another);
        let Choice {
            program,
            main,
            mut review,
        } = is_whole.then(|| self.choice(problem))?;
        let main = main?;
        review.extend(self.better_than(&main, problem, |_| false));
        Some(Submission {
            review,
            ..Submission::new(name.to_owned(), Content::Matched { main, program })
        })
    }

    /// Says so if the program that was graded on a problem fails its first tests, and another passes
    /// them. `results` has one for each problem.
    pub(crate) fn better_program(&self, problem: usize, results: &[Graded]) -> Option<String> {
        let has_done_well = |problem: usize| {
            let result = &results[problem];
            result.verdict == Verdict::Accepted || result.score > result.max_score / 2.0
        };
        let main = results[problem]
            .main
            .as_ref()
            .filter(|_| results[problem].verdict != Verdict::Accepted)?;
        self.better_than(main, problem, has_done_well)
    }

    /// A program whose own problem `has_done_well` is not considered.
    fn better_than(
        &self,
        main: &str,
        problem: usize,
        has_done_well: impl Fn(usize) -> bool,
    ) -> Option<String> {
        let passes = |one: &&Found<'_>| match one.trials.get(problem) {
            Some(trial) => *trial == Ok(1.0),
            None => one.can_start && self.try_on(one, problem) == Ok(1.0),
        };
        let is_free = |one: &&Found<'_>| {
            one.problem
                .is_none_or(|own| own != problem && !has_done_well(own))
        };
        let graded = self.programs.iter().find(|one| one.name() == main)?;
        if passes(&graded) {
            return None;
        }
        let other = self.programs.iter().filter(is_free).find(passes)?.name();
        Some(format!(
            "{other} passes this problem's first tests, and {main}, which was graded, does not"
        ))
    }

    fn programs_for(&self, problem: usize) -> impl Iterator<Item = &Found<'a>> {
        (self.programs.iter()).filter(move |one| one.problem == Some(problem))
    }

    fn is_matched(&self, problem: usize) -> bool {
        self.programs_for(problem).next().is_some()
    }

    fn unmatched_problems(&self) -> impl Iterator<Item = usize> {
        (0..self.tasks.len()).filter(|&problem| !self.is_matched(problem))
    }

    fn match_by_name(&mut self) {
        for problem in 0..self.tasks.len() {
            let is_claimed = |one: &Found<'_>| one.can_start && one.claim() == Some(problem);
            let has_pattern = |one: &Found<'_>| is_claimed(one) && !one.patterns.is_empty();
            let fits: &dyn Fn(&Found<'_>) -> bool = match self.programs.iter().any(has_pattern) {
                true => &has_pattern,
                false => &is_claimed,
            };
            for one in self.programs.iter_mut().filter(|one| fits(one)) {
                one.problem = Some(problem);
            }
        }
    }

    /// Tries every program, since one that has a problem's name may solve another: a student may be
    /// called Max, and a folder around all of the work may be called `sum`.
    fn match_by_trial(&mut self) {
        let open = Vec::from_iter(self.unmatched_problems());
        let mut tried = Vec::from_iter(
            (0..self.programs.len()).filter(|&index| self.programs[index].can_start),
        );
        let trials =
            (self.host.workers).map(&tried, |&index| self.try_on_all(&self.programs[index]));
        for (&index, trials) in tried.iter().zip(trials) {
            self.programs[index].trials = trials;
        }
        // The clearest cases go first, and leave the others fewer problems to choose from.
        tried.sort_by_key(|&index| {
            let one = &self.programs[index];
            let passed = one.passed_problems();
            (
                passed.is_empty(),
                one.problem.is_none(),
                passed.len(),
                one.naming.is_none(),
            )
        });
        for index in tried {
            let one = &self.programs[index];
            let is_free = |&problem: &usize| open.contains(&problem) || !self.is_matched(problem);
            let likeliest = self.likeliest_problem(one).filter(is_free);
            if let Some(problem) = likeliest.filter(|&problem| self.may_take(one, problem)) {
                let doubt = self.doubt(one, problem);
                (self.programs[index].problem, self.programs[index].doubt) = (Some(problem), doubt);
            }
        }
    }

    /// A partly right program does not join a right one. One that has a problem leaves it only for
    /// one that it solves, and not if it is alone there by a pattern or by its whole name.
    fn may_take(&self, one: &Found<'_>, problem: usize) -> bool {
        let solves = |one: &Found<'_>| one.share(problem) == 1.0;
        let Some(own) = one.problem else {
            return solves(one) || !self.programs_for(problem).any(solves);
        };
        let is_loose = one.patterns.is_empty() && one.naming == Some(Naming::Has(own));
        solves(one) && (is_loose || self.programs_for(own).count() > 1)
    }

    /// Passing all of a problem's first tests counts most. After that a name is worth half of them,
    /// and a problem that has no program yet is a little likelier than one that has.
    fn likeliest_problem(&self, one: &Found<'_>) -> Option<usize> {
        let evidence = |problem: usize| {
            let share = one.share(problem);
            let is_suggested = one.suggests(problem) && (share > 0.0 || !one.is_auxiliary());
            let is_wanted = (share > 0.0 || is_suggested) && !self.is_matched(problem);
            let hundredths = (share * 100.0) as usize
                + 50 * usize::from(is_suggested)
                + 25 * usize::from(is_wanted);
            (share == 1.0, hundredths, Reverse(problem))
        };
        let (_, hundredths, Reverse(problem)) = (0..self.tasks.len()).map(evidence).max()?;
        (hundredths > 0).then_some(problem)
    }

    /// There is no doubt if it passes this problem's first tests, and either its name agrees or it
    /// passes no other problem's.
    fn doubt(&self, one: &Found<'_>, problem: usize) -> Option<String> {
        let passed = one.passed_problems();
        let why = match passed.contains(&problem) {
            true if one
                .problem
                .is_some_and(|own| self.programs_for(own).count() == 1) =>
            {
                "it is named after another"
            }
            true if one.suggests(problem) || passed.len() == 1 => return None,
            true => "it passes the first tests of another problem too",
            false if one.share(problem) > 0.0 => "it passes only some of its first tests",
            false => BY_NAME_ALONE,
        };
        Some(one.taken_but(why))
    }

    fn match_what_is_left(&mut self) {
        for problem in Vec::from_iter(self.unmatched_problems()) {
            let is_meant = |one: &&mut Found<'_>| {
                !one.can_start && one.suggests(problem) && !one.is_auxiliary()
            };
            if let Some(one) = self.programs.iter_mut().find(is_meant) {
                one.problem = Some(problem);
                one.doubt = one.claim().is_none().then(|| one.taken_but(BY_NAME_ALONE));
            }
        }
        let problems = Vec::from_iter(self.unmatched_problems());
        let left = self
            .programs
            .iter_mut()
            .filter(|one| one.is_unexplained() && !one.looks_like_a_tool());
        if let (&[problem], [one]) = (&problems[..], &mut Vec::from_iter(left)[..]) {
            let why =
                "was taken for this problem only because no other program or problem was left";
            (one.problem, one.doubt) = (Some(problem), Some(format!("{} {why}", one.name())));
        }
    }

    /// Why a problem has no program. It names under `review` each file that might be the one.
    fn why_missing(&self, problem: usize, review: &mut Vec<String>) -> BuildFailure {
        let mut unmatched = self.programs.iter().filter(|one| one.problem.is_none());
        if let Some(why) = unmatched.find_map(|one| one.trials.get(problem)?.clone().err()) {
            return BuildFailure::judge_error(why);
        }
        let programs = self.programs.iter().filter(|one| one.is_unexplained());
        let others = self.project.files().filter_map(|(name, file)| {
            let is_named =
                !is_code(&file.path) && self.names.read(name) == Some(Naming::Is(problem));
            let kind = language::foreign(name.as_ref())
                .or(self.project.bystander(file))
                .or(is_named.then_some("no source file"))?;
            Some(format!("{name} ({kind})"))
        });
        let left = Vec::from_iter(programs.map(|one| one.name().to_owned()).chain(others));
        if !left.is_empty() {
            review.push(format!("no problem was found for {}", names(left)));
        }
        if let Some(one) = self.programs.iter().find(|one| one.share(problem) == 1.0) {
            let name = one.name();
            review.push(format!(
                "{name} passes this problem's first tests, but was taken for another"
            ));
        }
        BuildFailure {
            verdict: Verdict::CompileError,
            language: None,
            why: NOT_HANDED_IN.to_owned(),
        }
    }

    /// If it passes the problem that its name suggests, no other is tried.
    fn try_on_all(&self, one: &Found<'_>) -> Vec<Trial> {
        let suggested = one.naming.map(Naming::problem);
        let first = suggested.map(|problem| self.try_on(one, problem));
        let trial = |problem| match &first {
            Some(first) if suggested == Some(problem) => first.clone(),
            Some(Ok(1.0)) => Ok(0.0),
            _ => self.try_on(one, problem),
        };
        (0..self.tasks.len()).map(trial).collect()
    }

    fn try_on(&self, one: &Found<'_>, problem: usize) -> Trial {
        let (host, task) = (self.host, self.tasks[problem]);
        let cases = first_tests(host, task).map_err(|error| format!("{error:#}"))?;
        let passed = build(host, task, &settled_source(task, &one.candidate)).and_then(|program| {
            let language = program.language();
            let limit = task
                .time_limit(language)
                .min(TRIAL_TIME.mul_f64(task.time_factor(language)));
            count_passed(
                Judging::new(host, task, &program, Timing::exactly(limit)),
                &cases,
            )
        });
        match passed {
            Ok(passed) => Ok(passed as f64 / cases.len().max(1) as f64),
            Err(failure) if failure.verdict == Verdict::JudgeError => Err(failure.why),
            Err(_) => Ok(0.0),
        }
    }
}

impl Found<'_> {
    fn name(&self) -> &str {
        self.candidate.name()
    }

    /// The problem that its name settles, without any test.
    fn claim(&self) -> Option<usize> {
        match (&self.patterns[..], self.naming) {
            (&[only], _) => Some(only),
            (several, Some(Naming::Is(named) | Naming::Has(named)))
                if several.is_empty() || several.contains(&named) =>
            {
                Some(named)
            }
            _ => None,
        }
    }

    fn suggests(&self, problem: usize) -> bool {
        self.claim().or(self.naming.map(Naming::problem)) == Some(problem)
    }

    fn share(&self, problem: usize) -> f64 {
        let trial = self
            .trials
            .get(problem)
            .and_then(|trial| trial.as_ref().ok());
        trial.copied().unwrap_or(0.0)
    }

    fn passed_problems(&self) -> Vec<usize> {
        (0..self.trials.len())
            .filter(|&problem| self.share(problem) == 1.0)
            .collect()
    }

    fn taken_but(&self, why: &str) -> String {
        format!("{} was taken for this problem, but {why}", self.name())
    }

    fn is_auxiliary(&self) -> bool {
        self.candidate.rank.auxiliary_marks > 0 || self.candidate.rank.is_library
    }

    fn looks_like_a_tool(&self) -> bool {
        !self.can_start || self.is_auxiliary() || self.candidate.rank.ignores_input
    }

    /// Whether it is neither a problem's program nor, by its name or its results, a second try at one.
    fn is_unexplained(&self) -> bool {
        let is_named = self.claim().is_some()
            || self.naming.is_some() && self.candidate.rank.auxiliary_marks > 0;
        let is_second_try = is_named || !self.passed_problems().is_empty();
        self.problem.is_none() && !is_second_try && !self.candidate.rank.is_library
    }
}

fn find_programs<'a>(
    tasks: &[&Task],
    problem_names: &ProblemNames,
    submission: &Submission,
    project: &'a Project,
) -> Vec<Found<'a>> {
    let asked_for = Vec::from_iter(tasks.iter().map(|task| {
        let pattern = task.main_pattern.as_ref();
        pattern.map_or(Vec::new(), |pattern| {
            project.matching(pattern, &submission.name, "")
        })
    }));
    let (mut starts, others) = project.programs_and_strays();
    for one in asked_for.iter().flatten().filter(|one| one.is_bystander()) {
        if starts.iter().all(|known| known.name() != one.name()) {
            starts.push(one.clone());
        }
    }
    let all = starts.into_iter().map(|one| (one, true));
    // A harness can start a file that has no main program of its own.
    let has_harness = tasks.iter().any(|task| task.harnesses.has_main());
    let all = all.chain(others.into_iter().map(|one| (one, has_harness)));
    let found = |(candidate, can_start): (Candidate<'a>, bool)| {
        let is_asked_for = |&problem: &usize| {
            asked_for[problem]
                .iter()
                .any(|one| one.name() == candidate.name())
        };
        Found {
            patterns: (0..tasks.len()).filter(is_asked_for).collect(),
            naming: problem_names.read(candidate.name()),
            candidate,
            can_start,
            trials: Vec::new(),
            problem: None,
            doubt: None,
        }
    };
    all.map(found).collect()
}

/// A problem's samples, and then its other small tests.
fn first_tests<'a>(host: &Host, task: &'a Task) -> anyhow::Result<Vec<&'a Case>> {
    let samples = task.samples(host)?;
    let others = task.cases.iter().filter(|case| {
        samples.iter().all(|sample| sample.name != case.name)
            && case.input.size() <= TRIAL_INPUT_BYTES
    });
    Ok(samples.iter().chain(others).take(TRIAL_TESTS).collect())
}
