//! Turns the state of a search into its tests and its report.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use input_format::Regularity;
use problems::hardened::TEST_PREFIX;

use super::Hardened;
use super::report::{Finding, ProgramCounts, Question, Report, Side, TestCounts, excerpt};
use super::search::{Search, Trial};
use super::solvers::{Role, SolverId, Solvers};
use super::trial::Reply;
use super::vote::{decimal, words};
use crate::check::Data;
use crate::task::NewTest;

type Named<'a> = (&'a String, &'a Trial);

impl Search<'_> {
    pub(super) fn summary(&self, complete: bool) -> Hardened {
        let mut kept = Vec::from_iter(self.kept.iter().filter(|(_, it)| self.is_certain(it)));
        kept.sort_by_key(|(_, trial)| trial.candidate.input.size());
        let is_graded = |(name, trial): Named<'_>| {
            let is_doubtful = self.legality.doubt.is_some() || self.unproven.contains(name);
            trial.candidate.steps.is_empty() && !is_doubtful
        };
        let (graded, unconfirmed): (Vec<_>, Vec<_>) = kept.iter().partition(|it| is_graded(**it));
        let shown_wrong = self.failing(&graded, |reply| !matches!(reply, Reply::Slow));
        let failing = self.failing(&graded, |_| true);
        let others = self.solvers.all.iter().filter(|it| it.role == Role::Other);
        let doubts = self.doubts.values().map(|(_, doubt)| doubt);
        let report = Report {
            schema: 1,
            problem: self.solvers.task.problem.name.clone(),
            seed: self.seed,
            complete,
            programs: ProgramCounts {
                given: self.solvers.given,
                not_compiled: self.solvers.not_compiled,
                passing: others.count(),
                shown_wrong: shown_wrong.len(),
                slow: failing.len() - shown_wrong.len(),
                wrong_if_confirmed: (&self.failing(&unconfirmed, |_| true) - &failing).len(),
            },
            tests: TestCounts {
                old: self.legality.old_tests.len() + self.legality.misfits.len(),
                added: graded.len(),
                unconfirmed: unconfirmed.len(),
                inputs_tried: self.tried,
            },
            mutants: self.mutants,
            findings: self.findings(&graded, &shown_wrong),
            questions: self.questions(&unconfirmed, failing),
            doubts: self.audit.doubts.iter().chain(doubts).cloned().collect(),
            notes: self.notes(&kept),
            has_guesses: !self.legality.guesses.is_empty(),
        };
        let tests = kept.iter().map(|(name, trial)| NewTest {
            name: name.to_string(),
            input: trial.candidate.input.clone(),
            answer: trial.answer.text.clone(),
            is_confirmed: is_graded((name, trial)),
        });
        Hardened {
            format: self.legality.format.as_ref().map(|it| it.text().to_owned()),
            tests: tests.collect(),
            elected: self
                .elected()
                .and_then(|id| self.solvers.all[id].source.clone()),
            report,
        }
    }

    /// The solver that stands in for a reference which was neither given nor is in the problem.
    pub(super) fn elected(&self) -> Option<SolverId> {
        let (solvers, problem) = (&self.solvers, &self.solvers.task.problem);
        if problem.tools.reference.is_some() || !problem.submissions.is_empty() {
            return None;
        }
        let trials = || self.pool.iter().chain(self.kept.values());
        let rank = |&id: &SolverId| {
            let failed = trials().filter(|trial| trial.answer.failures.iter().any(|it| it.0 == id));
            let (legal, beyond): (Vec<_>, Vec<_>) =
                failed.partition(|it| it.candidate.steps.is_empty());
            (solvers.all[id].role, legal.len(), beyond.len())
        };
        (0..solvers.all.len())
            .filter(|&id| solvers.all[id].source.is_some())
            .min_by_key(rank)
    }

    /// The given programs that fail any of these tests in a way that `counts`.
    fn failing(&self, tests: &[Named<'_>], counts: fn(&Reply) -> bool) -> BTreeSet<SolverId> {
        let failures = tests.iter().flat_map(|(_, trial)| self.failures_of(trial));
        failures
            .filter(|(_, reply)| counts(reply))
            .map(|(id, _)| id)
            .collect()
    }

    fn failures_of<'t>(&self, trial: &'t Trial) -> impl Iterator<Item = (SolverId, &'t Reply)> {
        let failures = trial.answer.failures.iter().map(|(id, reply)| (*id, reply));
        failures.filter(|(id, reply)| {
            self.solvers.all[*id].role == Role::Other && !matches!(reply, Reply::NotRun)
        })
    }

    /// `tests` are in the order of their sizes.
    fn findings(&self, tests: &[Named<'_>], shown_wrong: &BTreeSet<SolverId>) -> Vec<Finding> {
        let mut placed = BTreeSet::new();
        let mut findings = Vec::from_iter(tests.iter().map(|&test| {
            self.finding(test, &mut |id, reply| {
                let has_better = matches!(reply, Reply::Slow) && shown_wrong.contains(&id);
                !has_better && placed.insert(id)
            })
        }));
        findings.retain(|finding| !finding.failures.is_empty());
        findings.sort_by_key(|finding| Reverse(finding.program_count()));
        findings
    }

    /// Each next question is the one that concerns the most programs that none before it does.
    fn questions(&self, tests: &[Named<'_>], mut known: BTreeSet<SolverId>) -> Vec<Question> {
        let (mut left, mut questions) = (tests.to_vec(), Vec::new());
        let rank = |(_, trial): &Named<'_>, known: &BTreeSet<SolverId>| {
            let news = self
                .failures_of(trial)
                .filter(|(id, _)| !known.contains(id));
            (Reverse(news.count()), trial.candidate.steps.len())
        };
        while let Some(best) = (0..left.len()).min_by_key(|&it| rank(&left[it], &known)) {
            let test = left.remove(best);
            known.extend(self.failures_of(test.1).map(|(id, _)| id));
            let (claim, edit) = self.legality.question(&test.1.candidate.steps);
            let finding = self.finding(test, &mut |_, _| true);
            questions.push(Question {
                claim,
                edit,
                finding,
            });
        }
        questions
    }

    fn finding(
        &self,
        (name, trial): Named<'_>,
        is_listed: &mut dyn FnMut(SolverId, &Reply) -> bool,
    ) -> Finding {
        let start = |data: &Data| excerpt(&data.bytes().unwrap_or_default());
        let failures = self
            .failures_of(trial)
            .filter(|(id, reply)| is_listed(*id, reply));
        Finding {
            test: format!("{TEST_PREFIX}{name}"),
            input: start(&trial.candidate.input),
            expected: start(&trial.answer.text),
            failures: self.solvers.sides(failures),
        }
    }

    fn notes(&self, kept: &[Named<'_>]) -> Vec<String> {
        let (legality, task) = (&self.legality, self.solvers.task);
        let misfits = legality.misfits.iter();
        let advise = |why| {
            format!(
                "{why}. Give a --validator, or describe the inputs in full, with no line marked as a guess."
            )
        };
        let mut notes = Vec::from_iter(legality.doubt.iter().map(advise));
        notes.extend(
            misfits.map(|(test, why)| format!("The old test {test} does not fit the rest: {why}.")),
        );
        notes.extend(legality.regularities.iter().map(|Regularity { claim, line, .. }| {
            format!(
                "{claim}, so only such inputs are graded. If the statement does not promise that, \
                 delete the mark `# guess` on line {line} of the description."
            )
        }));
        notes.extend(self.audit.notes.iter().cloned());
        let answers = || kept.iter().map(|(_, trial)| &trial.answer);
        let has_decimals = |answer: &Data| {
            let answer = answer.bytes().unwrap_or_default();
            words(&answer).take(100).any(|word| decimal(word).is_some())
        };
        let by_majority = self.solvers.with_role(Role::Reference).is_none();
        for (applies, note) in [
            (
                self.is_reference_suspect(),
                "The reference is in doubt, so only answers that other programs confirm became tests.",
            ),
            (
                by_majority,
                "There is no reference, so a clear majority of the programs gave each answer. A mistake that most of them share is not found.",
            ),
            (
                answers().any(|it| it.may_have_others),
                "Some of the outputs that count as wrong look like other right answers. If several are right, give a --checker.",
            ),
            (
                task.compares_numbers_exactly() && answers().any(|it| has_decimals(&it.text)),
                "The answers have decimals, and are compared exactly. A right program may round differently; --float-tolerance allows for that.",
            ),
            (
                self.is_hurried,
                "Time allowed only a few inputs for each program. More --seconds may find more.",
            ),
            (
                self.is_widened,
                "The validator allows more than the tests show, so the description was widened.",
            ),
        ] {
            notes.extend(applies.then(|| note.to_owned()));
        }
        notes
    }
}

impl Solvers<'_> {
    /// Groups solvers by what they replied.
    pub(super) fn sides<'r>(
        &self,
        replies: impl Iterator<Item = (SolverId, &'r Reply)>,
    ) -> Vec<Side> {
        let mut sides = Vec::<Side>::new();
        for (id, reply) in replies {
            let (output, verdict, message) = match reply {
                Reply::Output(output) => (Some(excerpt(output)), None, None),
                Reply::Failed(verdict, why) => (None, Some(*verdict), Some(why.clone())),
                _ => (
                    None,
                    None,
                    Some("was still at work when it was cut off, before the time limit".to_owned()),
                ),
            };
            let name = self.all[id].name.clone();
            match sides
                .iter_mut()
                .find(|it| (&it.output, &it.message) == (&output, &message))
            {
                Some(side) => side.programs.push(name),
                None => sides.push(Side {
                    programs: vec![name],
                    output,
                    verdict,
                    message,
                }),
            }
        }
        sides
    }
}
