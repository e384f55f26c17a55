//! Decides the answer to an input from the solvers' replies, or that it stays in doubt.

use std::collections::BTreeSet;
use std::sync::Arc;

use anyhow::Result;
use sandbox::Spool;

use super::report::{Cause, Side};
use super::solvers::{Role, SolverId, Solvers};
use super::trial::Reply;
use crate::check::{CheckResult, CheckerInput, CheckerRunner, Data, takes_turns};
use crate::report::Verdict;

/// A brute force may refuse an input that is larger than this.
const NAIVE_BYTES: u64 = 100;

pub(super) enum Ruling {
    Settled(Answer),
    InDoubt(Cause),
    /// The input is too much for a trusted program, which says nothing about anybody.
    Useless,
    /// The same, although that program is quick on every old test.
    Hangs,
}

#[derive(Clone)]
pub(super) struct Answer {
    pub(super) text: Data,
    /// A solver that gave it.
    pub(super) author: SolverId,
    /// Whether it would stand without any trust in the reference.
    pub(super) has_support: bool,
    /// The solvers that gave something else, with the start of what they gave.
    pub(super) failures: Vec<(SolverId, Reply)>,
    /// Whether some of those look like other right answers.
    pub(super) may_have_others: bool,
}

/// The solvers whose outputs count as the same.
pub(super) struct Camp {
    pub(super) output: Arc<Vec<u8>>,
    pub(super) members: Vec<SolverId>,
}

/// The replies to one input.
pub(super) struct Vote<'a> {
    solvers: &'a Solvers<'a>,
    replies: &'a [Reply],
    /// The camp of the most trusted solver that gave an output comes first.
    pub(super) camps: Vec<Camp>,
    /// Whether the checker failed on some output, or rejected a trusted one as its own answer.
    is_checker_at_odds: bool,
}

impl<'a> Vote<'a> {
    pub(super) fn count(
        solvers: &'a Solvers<'a>,
        checker: &mut CheckerRunner<'_>,
        input: &Data,
        replies: &'a [Reply],
    ) -> Result<Self> {
        let (mut camps, mut is_checker_at_odds) = (Vec::<Camp>::new(), false);
        let has_checker = solvers.task.checker.protocol().is_some();
        let is_checked = takes_turns(&solvers.task.problem);
        for (id, output) in (0..)
            .zip(replies)
            .filter_map(|(id, it)| Some((id, it.output()?)))
        {
            let mut accepts =
                |answer: &Arc<Vec<u8>>| accepts(solvers, checker, input, answer, output);
            let is_twin = |member: &SolverId| replies[*member].output() == Some(output);
            let mut home = camps.iter().position(|it| it.members.iter().any(is_twin));
            for (index, camp) in camps.iter().enumerate() {
                if home.is_none() {
                    let verdict = accepts(&camp.output)?;
                    is_checker_at_odds |= index == 0 && verdict.is_none();
                    home = (verdict == Some(true)).then_some(index);
                }
            }
            match home {
                Some(index) => camps[index].members.push(id),
                None => {
                    let is_first_answer = camps.is_empty() && has_checker && !is_checked;
                    is_checker_at_odds |= is_first_answer && accepts(output)? != Some(true);
                    let (output, members) = (Arc::clone(output), vec![id]);
                    camps.push(Camp { output, members });
                }
            }
        }
        Ok(Self {
            solvers,
            replies,
            camps,
            is_checker_at_odds,
        })
    }

    pub(super) fn ruling(&self) -> Ruling {
        let is_too_much = |(id, reply): (SolverId, &Reply)| match self.role(id) {
            Role::Reference => matches!(reply, Reply::Slow | Reply::NotRun),
            Role::Accepted => matches!(reply, Reply::Slow),
            _ => false,
        };
        if let Some((id, _)) = self.replies.iter().enumerate().find(|&it| is_too_much(it)) {
            return match self.solvers.all[id].is_always_quick {
                true => Ruling::Hangs,
                false => Ruling::Useless,
            };
        }
        let trusted = self
            .camps
            .first()
            .filter(|it| self.role(it.members[0]) != Role::Other);
        let Some(winner) = trusted.or_else(|| self.camps.iter().max_by_key(|it| self.votes(it)))
        else {
            return self.crash().map_or(Ruling::Useless, Ruling::InDoubt);
        };
        if let Some(cause) = self.crash().or_else(|| self.doubt_about(winner)) {
            return Ruling::InDoubt(cause);
        }
        let has_failed = |id: &SolverId| {
            let counts = matches!(
                self.role(*id),
                Role::Reference | Role::Accepted | Role::Other
            );
            counts && !winner.members.contains(id) && !matches!(self.replies[*id], Reply::NotRun)
        };
        let failures = (0..self.replies.len()).filter(has_failed);
        // Shrinking asks the author again and again, and the naive solution is the slowest.
        let quickest = winner
            .members
            .iter()
            .find(|&&id| self.role(id) != Role::Naive);
        Ruling::Settled(Answer {
            text: Data::Bytes(Arc::clone(&winner.output)),
            author: *quickest.unwrap_or(&winner.members[0]),
            has_support: self.has(winner, Role::Naive) || self.is_clear_majority(winner),
            failures: Vec::from_iter(failures.map(|id| (id, self.replies[id].abridged()))),
            may_have_others: self.suggests_several_answers(winner),
        })
    }

    /// Whether the naive solution crashes on a tiny input, or most programs crash on any.
    pub(super) fn looks_illegal(&self, input: &Data) -> bool {
        let crashes =
            |id: &SolverId| matches!(self.replies[*id], Reply::Failed(Verdict::RunTimeError, _));
        let crashed = Vec::from_iter((0..self.replies.len()).filter(crashes));
        let answered = self.families(self.camps.iter().flat_map(|camp| &camp.members));
        let has_naive = crashed.iter().any(|&id| self.role(id) == Role::Naive);
        has_naive && input.size() <= NAIVE_BYTES || self.families(crashed.iter()) > answered
    }

    /// A trusted program that crashed.
    fn crash(&self) -> Option<Cause> {
        (0..)
            .zip(self.replies)
            .find_map(|(id, reply)| match (self.role(id), reply) {
                (Role::Reference, Reply::Failed(..)) => Some(Cause::ReferenceCrashes),
                (Role::Sanitized, _) => reply.sanitizer_finding().map(|_| Cause::Sanitizer),
                (Role::Accepted, Reply::Failed(..)) => Some(Cause::AcceptedDisagree),
                _ => None,
            })
    }

    fn doubt_about(&self, winner: &Camp) -> Option<Cause> {
        let mut rivals = self.rivals(winner);
        let (own, against) = (self.votes(winner), self.votes_against(winner));
        if self.is_checker_at_odds {
            Some(Cause::Checker)
        } else if self.is_compared_exactly()
            && rivals
                .clone()
                .any(|it| are_close(&it.output, &winner.output))
        {
            Some(Cause::Rounding)
        } else if self.has(winner, Role::Naive) {
            // Even a brute force can be wrong, and is if it stands alone against all the others.
            let enough = if self.solvers.is_naive_suspect { 1 } else { 3 };
            let is_strong = |rival: &Camp| {
                self.votes(rival)
                    >= if self.has(rival, Role::Reference) {
                        enough
                    } else {
                        3
                    }
            };
            (own == 1 && rivals.any(is_strong)).then_some(Cause::NaiveAlone)
        } else if rivals.clone().any(|rival| self.has(rival, Role::Sanitized)) {
            Some(Cause::Sanitizer)
        } else if rivals.any(|rival| self.has(rival, Role::Accepted)) {
            Some(Cause::AcceptedDisagree)
        } else if self.has(winner, Role::Reference) {
            (against > own).then_some(Cause::ReferenceOutvoted)
        } else {
            (!self.is_clear_majority(winner)).then_some(Cause::NoMajority)
        }
    }

    fn suggests_several_answers(&self, winner: &Camp) -> bool {
        let sorted = |output: &[u8]| {
            let mut words = Vec::from_iter(words(output).map(<[u8]>::to_vec));
            words.sort_unstable();
            words
        };
        let is_like_winner = |rival: &Camp| {
            let is_strong = self.has(rival, Role::Reference)
                || 2 * self.votes(rival) >= self.votes(winner).max(4);
            is_strong && words(&rival.output).count() == words(&winner.output).count()
                || sorted(&rival.output) == sorted(&winner.output)
        };
        self.solvers.task.checker.protocol().is_none() && self.rivals(winner).any(is_like_winner)
    }

    /// Each different reply, with those who gave it.
    pub(super) fn sides(&self) -> Vec<Side> {
        let camps = self.camps.iter().flat_map(|camp| {
            let reply = &self.replies[camp.members[0]];
            let is_shown =
                |id: &&SolverId| self.role(**id) != Role::Sanitized || camp.members.len() == 1;
            camp.members
                .iter()
                .filter(is_shown)
                .map(move |&id| (id, reply))
        });
        let crashes = (0..)
            .zip(self.replies)
            .filter(|(_, it)| matches!(it, Reply::Failed(..)));
        self.solvers.sides(camps.chain(crashes))
    }

    /// Near-copies vote once.
    pub(super) fn votes(&self, camp: &Camp) -> usize {
        self.families(camp.members.iter())
    }

    pub(super) fn has(&self, camp: &Camp, role: Role) -> bool {
        camp.members.iter().any(|&id| self.role(id) == role)
    }

    fn votes_against(&self, winner: &Camp) -> usize {
        self.families(self.rivals(winner).flat_map(|rival| &rival.members))
    }

    fn families<'m>(&self, members: impl Iterator<Item = &'m SolverId>) -> usize {
        BTreeSet::from_iter(members.map(|&id| self.solvers.all[id].family)).len()
    }

    fn is_clear_majority(&self, camp: &Camp) -> bool {
        self.votes(camp) >= 2 * self.votes_against(camp).max(1)
    }

    fn rivals(&self, winner: &Camp) -> impl Iterator<Item = &Camp> + Clone {
        (self.camps.iter()).filter(|camp| camp.members[0] != winner.members[0])
    }

    fn role(&self, id: SolverId) -> Role {
        self.solvers.all[id].role
    }

    fn is_compared_exactly(&self) -> bool {
        self.solvers.task.compares_numbers_exactly()
    }
}

/// Whether `output` earns full marks if `answer` is the answer. `None` if the checker fails.
pub(super) fn accepts(
    solvers: &Solvers<'_>,
    checker: &mut CheckerRunner<'_>,
    input: &Data,
    answer: &Arc<Vec<u8>>,
    output: &[u8],
) -> Result<Option<bool>> {
    let answer = Data::Bytes(Arc::clone(answer));
    let case = solvers.task.extra_case("", input.clone(), Some(answer))?;
    let given = CheckerInput {
        case: &case,
        input,
        is_first_pass: true,
    };
    let result = checker.check(&given, &Spool::input(output, output.len() as u64)?);
    Ok(result.ok().map(|result| match result {
        CheckResult::Right { score, .. } => score.is_none_or(|it| it >= case.scores.accepted),
        CheckResult::Wrong(_) => false,
    }))
}

pub(super) fn words(output: &[u8]) -> impl Iterator<Item = &[u8]> {
    output
        .split(u8::is_ascii_whitespace)
        .filter(|word| !word.is_empty())
}

/// The value of a number with a point, and that of its last digit. Punctuation around it is ignored.
pub(super) fn decimal(word: &[u8]) -> Option<(f64, f64)> {
    let text = str::from_utf8(word).ok()?;
    let text = text.trim_start_matches(|it: char| !it.is_ascii_digit() && it != '-');
    let text = text.trim_end_matches(|it: char| !it.is_ascii_digit());
    let places = text.split_once('.')?.1.len();
    Some((text.parse().ok()?, 0.1f64.powi(places as i32)))
}

/// Whether two outputs differ only as a `float` does from a `double`, or one rounding from another.
fn are_close(one: &[u8], other: &[u8]) -> bool {
    let is_close = |(one, other): (&[u8], &[u8])| match (decimal(one), decimal(other)) {
        (Some((one, digit)), Some((other, _))) => {
            (one - other).abs() <= f64::max(1.5 * digit, 1e-5 * one.abs().max(1.0))
        }
        _ => one == other,
    };
    words(one).count() == words(other).count() && words(one).zip(words(other)).all(is_close)
}
