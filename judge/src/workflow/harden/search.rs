//! The state of a search, and how it tries inputs.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::time::Instant;

use anyhow::Result;
use input_format::Size;

use super::budget::Budget;
use super::legality::{Legality, MAX_SMALL_BYTES, Steps};
use super::old_tests::Audit;
use super::report::{Cause, Doubt, MutantCounts};
use super::solvers::{Role, Solvers};
use super::suspicion::Suspicion;
use super::trial::{Panel, Reply, Scale};
use super::vote::{Answer, Ruling, Vote};
use crate::check::{Case, CheckerRunner, Data};
use crate::report::Verdict;
use crate::system::{Bar, digest};
use crate::task::{NewTest, Task, seed_of};

/// A stage that has time for fewer has hardly begun.
const FEW_INPUTS: usize = 50;
/// The first inputs show how many more there is time for.
const FIRST_BATCH: usize = 12;
/// The most inputs that are in memory with all their replies.
const MAX_BATCH: usize = 100;

/// An input that is to be tried.
#[derive(Clone)]
pub(super) struct Candidate {
    pub(super) input: Data,
    /// `None` unless it comes straight from the generator.
    pub(super) size: Option<Size>,
    /// Empty if it keeps the description.
    pub(super) steps: Steps,
}

/// An input whose answer is settled.
#[derive(Clone)]
pub(super) struct Trial {
    pub(super) candidate: Candidate,
    pub(super) answer: Answer,
    /// Who gave the answer.
    panel: Panel,
}

pub(super) struct Search<'a> {
    pub(super) solvers: Solvers<'a>,
    pub(super) legality: Legality<'a>,
    pub(super) audit: Audit,
    pub(super) budget: Budget,
    pub(super) seed: u64,
    /// The small inputs that have been tried.
    pub(super) pool: Vec<Trial>,
    /// The new tests, by name.
    pub(super) kept: BTreeMap<String, Trial>,
    /// The unconfirmed tests of an earlier run, which stay so until the suspicion has been weighed.
    pub(super) unproven: HashSet<String>,
    /// The tests that the user has deleted, and does not want back.
    pub(super) deleted: BTreeSet<String>,
    /// For each cause, the smallest input that keeps the description and is in doubt for it.
    pub(super) doubts: BTreeMap<Cause, (u64, Doubt)>,
    pub(super) mutants: MutantCounts,
    pub(super) suspicion: Suspicion,
    /// How many inputs have been run.
    pub(super) tried: usize,
    /// Whether time ran out before a fair number of small inputs had been tried.
    pub(super) is_hurried: bool,
    /// Whether a validator has overruled a guess.
    pub(super) is_widened: bool,
    /// The hashes of the inputs that have been tried, and of the small old ones.
    seen: HashSet<String>,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        solvers: Solvers<'a>,
        legality: Legality<'a>,
        audit: Audit,
        budget: Budget,
        seed: u64,
    ) -> Self {
        let mut search = Self {
            solvers,
            legality,
            audit,
            budget,
            seed,
            pool: Vec::new(),
            kept: BTreeMap::new(),
            unproven: HashSet::new(),
            deleted: BTreeSet::new(),
            doubts: BTreeMap::new(),
            mutants: MutantCounts::default(),
            suspicion: Suspicion::default(),
            tried: 0,
            is_hurried: false,
            is_widened: false,
            seen: HashSet::new(),
        };
        search.seen = search
            .legality
            .smallest_old_inputs(MAX_SMALL_BYTES)
            .iter()
            .map(|it| hash_of(it))
            .collect();
        search
    }

    /// Keeps the tests of an earlier run that are legal now, if their answers are still certain.
    pub(super) fn keep_earlier(&mut self, tests: Vec<NewTest>) -> Result<()> {
        for test in tests {
            let input = test.input.bytes()?;
            if self.legality.fits(&input) && self.seen.insert(hash_of(&input)) {
                self.solvers.forget_timeouts();
                let candidates = vec![Candidate::new(input.to_vec(), None)];
                let trials = self.try_all(candidates, Scale::Large)?.into_iter();
                self.kept
                    .extend(trials.map(|trial| (test.name.clone(), trial)));
                self.unproven
                    .extend((!test.is_confirmed).then_some(test.name));
            }
        }
        Ok(())
    }

    /// Says which stage has begun, and shows its progress until the result is dropped.
    pub(super) fn announce(&self, steps: usize) -> Bar {
        self.solvers.forget_timeouts();
        self.solvers.host.progress.stage(self.budget.title, steps)
    }

    pub(super) fn seed_for(&self, number: usize) -> u64 {
        seed_of(Some(self.seed), self.budget.title, &number.to_string())
    }

    /// Makes a trial a test, if its answer holds when everybody is asked. `purpose` starts its name.
    pub(super) fn keep(&mut self, purpose: &str, trial: Trial) -> Result<()> {
        if trial.panel == Panel::Reference {
            self.tried -= 1;
            let settled = self.try_all(vec![trial.candidate], Scale::Small)?.pop();
            return settled.map_or(Ok(()), |trial| self.keep(purpose, trial));
        }
        let author = &self.solvers.all[trial.answer.author];
        let mut asker = self.solvers.asker(author, &author.program, Scale::Large);
        if asker.failure_on(&trial.case(self.solvers.task)?) == Some(Verdict::WrongAnswer) {
            let (input, second) = (
                trial.candidate.input.bytes()?,
                asker.reply(&trial.candidate.input)?,
            );
            let replies = [&Reply::Output(trial.answer.text.bytes()?), &second];
            let sides = self
                .solvers
                .sides(replies.into_iter().map(|it| (trial.answer.author, it)));
            drop(asker);
            self.note(
                input.len() as u64,
                Doubt::new(Cause::Unstable, &input, sides),
            );
            return Ok(());
        }
        let hash = hash_of(&trial.candidate.input.bytes()?);
        let hash = &hash[..8];
        if !self
            .kept
            .keys()
            .chain(&self.deleted)
            .any(|name| name.ends_with(hash))
        {
            self.kept.insert(format!("{purpose}-{hash}"), trial);
        }
        Ok(())
    }

    /// Whether the reference has been seen to be wrong, or may have been.
    pub(super) fn is_reference_suspect(&self) -> bool {
        let signs = [Cause::ReferenceLoses, Cause::ReferenceOutvoted];
        self.audit.is_reference_suspect || signs.iter().any(|it| self.doubts.contains_key(it))
    }

    pub(super) fn is_certain(&self, trial: &Trial) -> bool {
        // One that changes its answer at random may have given the same one twice by luck.
        let is_stable = !self.doubts.contains_key(&Cause::Unstable);
        trial.answer.has_support || is_stable && !self.is_reference_suspect()
    }

    /// Tries the new inputs among the first `count` that `make` gives, or as many as time allows.
    pub(super) fn explore(
        &mut self,
        (count, deadline): (usize, Instant),
        scale: Scale,
        make: &(dyn Fn(&Self, usize) -> Option<Candidate> + Sync),
    ) -> Result<Vec<Trial>> {
        let (bar, started) = (self.announce(count), Instant::now());
        let most = if scale == Scale::Small { MAX_BATCH } else { 1 };
        let (mut trials, mut done, mut batch) = (Vec::new(), 0, most.min(FIRST_BATCH));
        // With no program to expose, inputs are wanted for the mutants, and many are worth more than
        // answers that are checked at once.
        let may_hurry = scale == Scale::Small && self.solvers.with_role(Role::Other).is_none();
        let mut phase_end = match may_hurry && self.solvers.all.len() > 1 {
            true => started + deadline.saturating_duration_since(started) / 2,
            false => deadline,
        };
        let (mut panel, mut phase) = (Panel::Everybody, (0, started));
        while done < count && batch > 0 {
            let numbers = Vec::from_iter(done..count.min(done + batch));
            let made = self
                .solvers
                .host
                .workers
                .map(&numbers, |&it| make(self, it));
            let mut new = Vec::new();
            for candidate in made.into_iter().flatten() {
                if self.seen.insert(hash_of(&candidate.input.bytes()?)) {
                    new.push(candidate);
                }
            }
            trials.extend(self.try_on(panel, new, scale)?);
            done += numbers.len();
            numbers.iter().for_each(|_| bar.advance());
            let time_left = phase_end.saturating_duration_since(Instant::now());
            let rate = (done - phase.0) as f64 / phase.1.elapsed().as_secs_f64();
            batch = most
                .min(2 * done)
                .min((rate * time_left.as_secs_f64()) as usize);
            if batch == 0 && phase_end < deadline {
                (panel, phase, phase_end) = (Panel::Reference, (done, Instant::now()), deadline);
                batch = FIRST_BATCH;
            }
        }
        self.is_hurried |= scale == Scale::Small && done < count.min(FEW_INPUTS);
        Ok(trials)
    }

    /// Runs the valid ones on every solver. Returns those that are settled, and notes the doubts.
    pub(super) fn try_all(
        &mut self,
        candidates: Vec<Candidate>,
        scale: Scale,
    ) -> Result<Vec<Trial>> {
        self.try_on(Panel::Everybody, candidates, scale)
    }

    fn try_on(
        &mut self,
        panel: Panel,
        candidates: Vec<Candidate>,
        scale: Scale,
    ) -> Result<Vec<Trial>> {
        let (solvers, workers) = (&self.solvers, &self.solvers.host.workers);
        let validator = || self.legality.validator();
        let is_valid =
            workers.try_map_with(&candidates, validator, |validator, _, candidate| {
                validator.accepts(&candidate.input)
            })?;
        let valid = candidates
            .into_iter()
            .zip(is_valid)
            .filter(|(_, is_valid)| *is_valid);
        let mut candidates = Vec::from_iter(valid.map(|(candidate, _)| candidate));
        for candidate in candidates.iter_mut().filter(|it| it.steps.is_empty()) {
            candidate.steps = self.legality.irregularities(&candidate.input.bytes()?);
        }
        let inputs = Vec::from_iter(candidates.iter().map(|candidate| &candidate.input));
        let replies = solvers.ask(panel, &inputs, scale)?;
        let checker = || Ok(CheckerRunner::new(solvers.host, &solvers.task.checker));
        let rulings = workers.try_map_with(&replies, checker, |checker, index, replies| {
            let vote = Vote::count(solvers, checker, inputs[index], replies)?;
            let is_guessed = self.legality.rests_on_guesses() && candidates[index].steps.is_empty();
            let ruling = match vote.ruling() {
                Ruling::Settled(_) if is_guessed && vote.looks_illegal(inputs[index]) => {
                    Ruling::InDoubt(Cause::OthersCrash)
                }
                ruling => ruling,
            };
            let doubt = self
                .cause_to_report(&ruling)
                .map(|cause| (cause, vote.sides()));
            Ok((ruling, doubt))
        })?;
        self.tried += candidates.len();
        let mut trials = Vec::new();
        for (candidate, (ruling, doubt)) in candidates.into_iter().zip(rulings) {
            if panel == Panel::Everybody && candidate.steps.is_empty() {
                self.suspicion.add(candidate.size, &ruling);
            }
            // Beyond a guess, a doubt most likely means that the guess is right.
            if let Some((cause, sides)) = doubt.filter(|_| candidate.steps.is_empty()) {
                self.note(
                    candidate.input.size(),
                    Doubt::new(cause, &candidate.input.bytes()?, sides),
                );
            }
            if let Ruling::Settled(answer) = ruling {
                trials.push(Trial {
                    candidate,
                    answer,
                    panel,
                });
            }
        }
        Ok(trials)
    }

    fn cause_to_report(&self, ruling: &Ruling) -> Option<Cause> {
        let is_reference = |(id, _): &(usize, Reply)| self.solvers.all[*id].role == Role::Reference;
        match ruling {
            Ruling::InDoubt(cause) => Some(*cause),
            Ruling::Settled(it) => it
                .failures
                .iter()
                .any(is_reference)
                .then_some(Cause::ReferenceLoses),
            Ruling::Useless | Ruling::Hangs => None,
        }
    }

    fn note(&mut self, size: u64, doubt: Doubt) {
        let (least, known) = (self.doubts.entry(doubt.cause)).or_insert((
            u64::MAX,
            Doubt {
                count: 0,
                ..doubt.clone()
            },
        ));
        let count = known.count + 1;
        if size < *least {
            (*least, *known) = (size, doubt);
        }
        known.count = count;
    }
}

impl Trial {
    pub(super) fn case(&self, task: &Task) -> Result<Case> {
        task.extra_case(
            "",
            self.candidate.input.clone(),
            Some(self.answer.text.clone()),
        )
    }
}

impl Candidate {
    pub(super) fn new(input: Vec<u8>, size: Option<Size>) -> Self {
        Self {
            input: input.into(),
            size,
            steps: Steps::new(),
        }
    }
}

/// Inputs that differ only in the spaces at their ends count as the same.
fn hash_of(input: &[u8]) -> String {
    digest::of_content(input.trim_ascii())
}
