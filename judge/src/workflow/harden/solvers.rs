//! The programs that answer inputs, and how far each is trusted.

use std::sync::atomic::AtomicUsize;
use std::time::Duration;

use anyhow::{Result, anyhow, bail, ensure};

use super::lookalikes;
use crate::grade::{Content, Submission, choose};
use crate::program::{Author, Host, Program, Source, compile_sanitized, map_compiling};
use crate::report::Verdict;
use crate::task::{Task, accepted_examples};

/// An index into [`Solvers::all`].
pub(super) type SolverId = usize;

/// From the most trusted.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub(super) enum Role {
    Naive,
    Reference,
    /// The reference, built with sanitizers.
    Sanitized,
    /// One of the problem's own accepted submissions.
    Accepted,
    /// It may be right or wrong.
    Other,
}

pub(super) struct Solver {
    pub(super) name: String,
    pub(super) role: Role,
    pub(super) program: Program,
    pub(super) source: Option<Source>,
    /// Near-copies have the same.
    pub(super) family: usize,
    /// The time that it takes on a small input.
    pub(super) usual_time: Duration,
    /// Whether it takes hardly longer on any old test, and prints little.
    pub(super) is_always_quick: bool,
    /// How often it has been cut off in this stage.
    pub(super) timeouts: AtomicUsize,
}

pub(super) struct Solvers<'a> {
    pub(super) host: &'a Host,
    pub(super) task: &'a Task,
    /// In the order of their roles.
    pub(super) all: Vec<Solver>,
    /// How many programs the user gave, apart from the reference and the naive solution.
    pub(super) given: usize,
    pub(super) not_compiled: usize,
    /// Whether the naive solution alone contradicts an old answer, so that either may be wrong.
    pub(super) is_naive_suspect: bool,
}

impl<'a> Solvers<'a> {
    pub(super) fn build(host: &'a Host, task: &'a Task, programs: &[Submission]) -> Result<Self> {
        let entries = entries(task, programs)?;
        let bar = host.progress.bar("compiling", entries.len());
        let sources = |entry: &(_, Submission)| entry.1.likely_sources(task);
        let built = map_compiling(host, &entries, sources, |(_, submission)| {
            bar.step(|| choose(host, task, submission).program)
        });
        drop(bar);
        let (mut all, mut not_compiled) = (Vec::new(), 0);
        for ((role, submission), program) in entries.iter().zip(built) {
            let name = submission.name.clone();
            match program {
                Ok(program) => {
                    all.push(Solver::new(name, *role, program, submission.source().ok()))
                }
                Err(why) if *role <= Role::Reference => bail!("cannot build {name}: {why}"),
                Err(why) if why.verdict == Verdict::JudgeError => {
                    host.warn(format!("{name} is left out: {why}"));
                }
                Err(_) => not_compiled += usize::from(*role == Role::Other),
            }
        }
        ensure!(
            !all.is_empty(),
            "there is no program to give the answers; name a right one with --reference"
        );
        let sources = Vec::from_iter(all.iter().map(|solver| solver.source.as_ref()));
        for (family, solver) in lookalikes::families(&sources).into_iter().zip(&mut all) {
            solver.family = family;
        }
        let given = entries.iter().filter(|(role, _)| *role == Role::Other);
        Ok(Self {
            host,
            task,
            all,
            given: given.count(),
            not_compiled,
            is_naive_suspect: false,
        })
    }

    pub(super) fn with_role(&self, role: Role) -> Option<SolverId> {
        self.all.iter().position(|solver| solver.role == role)
    }

    /// Makes the quickest accepted submission the reference, if there is none.
    pub(super) fn appoint_reference(&mut self) {
        let candidates = self.all.iter_mut().filter(|it| it.role != Role::Other);
        let rank = |it: &&mut Solver| {
            (
                it.role != Role::Reference,
                it.role == Role::Naive,
                it.usual_time,
            )
        };
        if let Some(best) = candidates.min_by_key(rank) {
            best.role = Role::Reference;
        }
        self.all.sort_by_key(|solver| solver.role);
    }

    /// Adds the reference again, built with sanitizers, if its language has any.
    pub(super) fn add_sanitized(&mut self) -> Result<()> {
        let reference = self.with_role(Role::Reference).map(|id| &self.all[id]);
        let Some((reference, source)) = reference.and_then(|it| Some((it, it.source.as_ref()?)))
        else {
            return Ok(());
        };
        match compile_sanitized(self.host, &*self.task.harnesses.apply(source)?)? {
            None => {}
            Some(Err(why)) => self.host.warn(anyhow!(why).context(format!(
                "{} is not checked with sanitizers, which this compiler lacks",
                reference.name
            ))),
            Some(Ok(program)) => {
                let name = format!("{} with sanitizers", reference.name);
                self.all.push(Solver {
                    family: reference.family,
                    usual_time: 4 * reference.usual_time + Duration::from_millis(50),
                    ..Solver::new(name, Role::Sanitized, program, None)
                });
                self.all.sort_by_key(|solver| solver.role);
            }
        }
        Ok(())
    }
}

impl Solver {
    fn new(name: String, role: Role, program: Program, source: Option<Source>) -> Self {
        Self {
            name,
            role,
            program,
            source,
            family: 0,
            usual_time: Duration::ZERO,
            is_always_quick: false,
            timeouts: AtomicUsize::new(0),
        }
    }
}

/// Everything that is to be built, in the order of the roles.
fn entries(task: &Task, programs: &[Submission]) -> Result<Vec<(Role, Submission)>> {
    let (problem, tools) = (&task.problem, &task.problem.tools);
    let own = |path: &std::path::PathBuf| {
        let name = path.strip_prefix(&problem.root).unwrap_or(path).display();
        Submission::new(
            name.to_string(),
            Content::Path(path.clone(), Author::Instructor),
        )
    };
    let built_in = Submission::reference(task)?.filter(|_| task.options.reference.is_none());
    let reference = built_in.or_else(|| tools.reference.as_ref().map(own));
    let mut entries = Vec::from_iter(tools.naive.as_ref().map(|path| (Role::Naive, own(path))));
    entries.extend(reference.map(|reference| (Role::Reference, reference)));
    let named = [&tools.reference, &tools.naive].map(Option::as_ref);
    let accepted = accepted_examples(problem).filter(|it| !named.contains(&Some(&it.path)));
    entries.extend(accepted.map(|example| (Role::Accepted, Submission::example(example))));
    // A lone program has no other to be compared with, so it can only be meant as the reference.
    let role = match (entries.len(), programs.len()) {
        (0, 1) => Role::Reference,
        _ => Role::Other,
    };
    entries.extend(programs.iter().map(|program| (role, program.clone())));
    Ok(entries)
}
