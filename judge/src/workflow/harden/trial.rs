//! Runs inputs on the solvers, and collects what each replies.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use anyhow::{Result, bail};

use super::report::EXCERPT_BYTES;
use super::solvers::{Role, Solver, Solvers};
use crate::check::{Case, Data, takes_turns};
use crate::grade::{TestRunner, Timing};
use crate::program::Program;
use crate::report::{TestResult, Verdict};
use crate::system::start_of;
use crate::task::Task;

/// A program that has been cut off so often in one stage sits out the rest of it.
const MAX_TIMEOUTS: usize = 2;

/// What a program does with one input.
#[derive(Clone, Debug)]
pub(super) enum Reply {
    Output(Arc<Vec<u8>>),
    /// It crashed or broke a limit.
    Failed(Verdict, String),
    /// It was cut off before the limit on its time or its output.
    Slow,
    NotRun,
}

/// How much time and output an input is worth.
#[derive(Clone, Copy, Eq, PartialEq)]
pub(super) enum Scale {
    Small,
    Large,
}

impl Scale {
    fn most_output(self) -> usize {
        match self {
            Self::Small => 64 << 10,
            Self::Large => 16 << 20,
        }
    }

    /// How long to wait for a program that takes `usual` on a small old test.
    fn wait(self, usual: Duration) -> Duration {
        match self {
            Self::Small => Duration::from_millis(200) + 5 * usual,
            Self::Large => Duration::from_secs(2) + 5 * usual,
        }
    }
}

/// Who is asked about an input.
#[derive(Clone, Copy, Eq, PartialEq)]
pub(super) enum Panel {
    Everybody,
    /// This is far quicker. The others must still agree before the input becomes a test.
    Reference,
}

/// One program in its sandbox, for one thread.
pub(super) struct Asker<'a> {
    task: &'a Task,
    runner: TestRunner<'a>,
    /// `None` if it has the problem's own time limit.
    cut_off: Option<Duration>,
    most_output: usize,
}

impl Solvers<'_> {
    /// Runs `program` under the limits that suit this solver, which it is or is an edit of.
    pub(super) fn asker<'a>(
        &'a self,
        solver: &Solver,
        program: &'a Program,
        scale: Scale,
    ) -> Asker<'a> {
        let limit = self.task.time_limit(program.language());
        let wait = scale.wait(solver.usual_time);
        let (cut_off, most_output) = match solver.role {
            Role::Other => (Some(wait).filter(|&wait| wait < limit), 3),
            Role::Sanitized => (Some(3 * wait), 1),
            // A limit that was inferred from these programs will grow with the new tests.
            _ if self.task.is_time_limit_inferred => (Some(wait), 1),
            // A new test must leave right programs a margin.
            _ => (Some(wait.min(limit / 2)), 1),
        };
        let timing = cut_off.map_or(Timing::forgiving(limit), Timing::exactly);
        Asker {
            task: self.task,
            runner: TestRunner::new(self.host, self.task, program, timing),
            cut_off,
            most_output: most_output * scale.most_output(),
        }
    }

    /// For each input, each solver's reply.
    ///
    /// An input that is too much for the reference is of no use, so the others are spared it.
    pub(super) fn ask(
        &self,
        panel: Panel,
        inputs: &[&Data],
        scale: Scale,
    ) -> Result<Vec<Vec<Reply>>> {
        let blank = || Mutex::new(vec![Reply::NotRun; self.all.len()]);
        let table = Vec::from_iter(inputs.iter().map(|input| (*input, blank())));
        let reference = self.with_role(Role::Reference);
        let ask = |&id: &usize| {
            let solver = &self.all[id];
            let asker = || Ok(self.asker(solver, &solver.program, scale));
            self.host
                .workers
                .try_map_with(&table, asker, |asker, _, (input, row)| {
                    let row = || row.lock().unwrap_or_else(PoisonError::into_inner);
                    let is_wanted = reference.is_none_or(|reference| {
                        id == reference || !matches!(row()[reference], Reply::Slow)
                    });
                    let may_sit_out = matches!(solver.role, Role::Other | Role::Naive);
                    if is_wanted && !(may_sit_out && solver.timeouts.load(Relaxed) >= MAX_TIMEOUTS)
                    {
                        let reply = asker.reply(input)?;
                        (solver.timeouts).fetch_add(reply.is_timeout().into(), Relaxed);
                        record(&mut row(), id, reply);
                    }
                    Ok(())
                })
        };
        reference.as_ref().map(ask).transpose()?;
        let others = (0..self.all.len()).filter(|&id| Some(id) != reference);
        let others = Vec::from_iter(others.filter(|_| panel == Panel::Everybody));
        for done in self.host.workers.map(&others, ask) {
            done?;
        }
        let rows = table.into_iter().map(|(_, row)| row.into_inner());
        Ok(Vec::from_iter(
            rows.map(|row| row.unwrap_or_else(PoisonError::into_inner)),
        ))
    }

    /// Lets the programs that were sitting out take part again.
    pub(super) fn forget_timeouts(&self) {
        (self.all.iter()).for_each(|solver| solver.timeouts.store(0, Relaxed));
    }
}

/// Equal outputs share their memory.
fn record(row: &mut [Reply], id: usize, reply: Reply) {
    let is_same = |known: &&Reply| known.output().is_some() && known.output() == reply.output();
    row[id] = row.iter().find(is_same).cloned().unwrap_or(reply);
}

impl Asker<'_> {
    pub(super) fn reply(&mut self, input: &Data) -> Result<Reply> {
        // A checker that takes turns with the program decides alone, and needs no answer.
        let takes_turns = takes_turns(&self.task.problem);
        let case = (self.task).extra_case("", input.clone(), takes_turns.then(Data::empty))?;
        let result = self.runner.run_test(&case, &|| false);
        Ok(match (result.verdict, self.runner.take_output()) {
            (Verdict::Accepted, Some(output)) => {
                let output = start_of(output.rewound()?, self.most_output as u64 + 1)?;
                match output.len() > self.most_output {
                    true => Reply::Slow,
                    false => Reply::Output(output.into()),
                }
            }
            (Verdict::Accepted, None) => Reply::Output(Arc::default()),
            (Verdict::JudgeError, _) if takes_turns => Reply::NotRun,
            (Verdict::JudgeError, _) => bail!("{}", result.message.unwrap_or_default()),
            (Verdict::TimeLimit | Verdict::OutputLimit, _) if self.cut_off.is_some() => Reply::Slow,
            (verdict, _) => Reply::Failed(verdict, cause_of(result)),
        })
    }

    /// The verdict on a test. One that the checker cannot judge counts as passed.
    pub(super) fn failure_on(&mut self, case: &Case) -> Option<Verdict> {
        Some(self.runner.run_test(case, &|| false).verdict).filter(|it| it.rejects())
    }
}

/// What a sanitizer found, or else how the run ended.
fn cause_of(result: TestResult) -> String {
    let stderr = result.evidence.and_then(|it| it.stderr).unwrap_or_default();
    let is_finding =
        |line: &&str| line.contains(": runtime error: ") || line.starts_with("SUMMARY: ");
    let finding = stderr
        .lines()
        .find(is_finding)
        .map(|line| format!("stopped with {line}"));
    finding.or(result.message).unwrap_or_default()
}

impl Reply {
    pub(super) fn output(&self) -> Option<&Arc<Vec<u8>>> {
        match self {
            Self::Output(output) => Some(output),
            _ => None,
        }
    }

    /// With no more of its output than a report shows.
    pub(super) fn abridged(&self) -> Self {
        match self {
            Self::Output(output) if output.len() > 2 * EXCERPT_BYTES => {
                Self::Output(output[..2 * EXCERPT_BYTES].to_vec().into())
            }
            _ => self.clone(),
        }
    }

    pub(super) fn sanitizer_finding(&self) -> Option<&str> {
        let is_finding = |why: &str| why.contains("runtime error") || why.contains("Sanitizer");
        match self {
            Self::Failed(_, why) if is_finding(why) => Some(why),
            _ => None,
        }
    }

    pub(super) fn is_timeout(&self) -> bool {
        matches!(self, Self::Slow | Self::Failed(Verdict::TimeLimit, _))
    }
}
