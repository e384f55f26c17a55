//! The built-in challenges: each joins a problem folder to its generator and its solutions.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use generators::Generator;
use problems::{Layout, Problem};
use solutions::{Method, Solver};

use crate::program::Program;
use crate::system::{Cache, atomic, digest};

/// The first argument that makes the executable a reference solution.
const SOLVE: &str = "--as-reference-solution";
const EXECUTABLE: &str = "reference";

pub(crate) struct Challenge {
    pub(crate) name: &'static str,
    pub(crate) generator: &'static Generator,
    pub(crate) solver: &'static Solver,
}

#[rustfmt::skip]
pub(crate) static CHALLENGES: &[Challenge] = &[
    Challenge { name: "circuit-board", generator: &generators::CIRCUIT_BOARD, solver: &solutions::CIRCUIT_BOARD },
    Challenge { name: "mines", generator: &generators::MINES, solver: &solutions::MINES },
    Challenge { name: "prefix-function", generator: &generators::PREFIX_FUNCTION, solver: &solutions::PREFIX_FUNCTION },
    Challenge { name: "find-all", generator: &generators::FIND_ALL, solver: &solutions::FIND_ALL },
    Challenge { name: "shortest-palindrome", generator: &generators::SHORTEST_PALINDROME, solver: &solutions::SHORTEST_PALINDROME },
    Challenge { name: "border-counts", generator: &generators::BORDER_COUNTS, solver: &solutions::BORDER_COUNTS },
];

impl Challenge {
    pub(crate) fn named(name: &str) -> Option<&'static Self> {
        CHALLENGES.iter().find(|challenge| challenge.name == name)
    }

    /// The challenge whose folder this is, or is a copy of. The `uuid` tells, since anyone's
    /// problem may have a challenge's name, and a copy may have another.
    pub(super) fn copied_in(problem: &Problem) -> Option<&'static Self> {
        let lacks_generator =
            problem.layout == Layout::Planned && problem.tools.generator.is_none();
        let uuid = problem
            .provenance
            .uuid
            .as_ref()
            .filter(|_| lacks_generator)?;
        let line = format!("uuid: {uuid}");
        let states_it = |&(path, content): &(&Path, &[u8])| {
            let settings = || String::from_utf8_lossy(content);
            path == "problem.yaml" && settings().lines().any(|own| own == line)
        };
        CHALLENGES.iter().find(|challenge| {
            problems::built_in::files(challenge.name)
                .is_some_and(|files| files.iter().any(states_it))
        })
    }

    /// Advice for a user who wrote a name that no challenge has.
    pub(crate) fn suggestion(name: &str) -> String {
        let names = CHALLENGES.iter().map(|challenge| challenge.name);
        problems::suggestion(name, &Vec::from_iter(names))
    }

    /// Its problem folder, written out from the executable so that it loads like any other.
    pub(crate) fn folder(&self, cache: &Cache) -> Result<PathBuf> {
        let files = problems::built_in::files(self.name)
            .with_context(|| format!("this build lacks the folder of {}", self.name))?;
        let entry = cache.entry("challenges", &digest::of(&files))?;
        if !entry.exists() {
            atomic::make_folder(&entry, |draft| {
                let folder = draft.join(self.name);
                files
                    .iter()
                    .try_for_each(|(path, content)| atomic::write(&folder.join(path), content))
            })?;
        }
        Ok(entry.join(self.name))
    }

    /// Its reference solution as a program: this very executable, placed alone in `folder`.
    pub(crate) fn reference_in(&self, folder: &Path) -> Result<Program> {
        let place = || {
            sandbox::link_or_copy(&std::env::current_exe()?, &folder.join(EXECUTABLE))?;
            fs::set_permissions(folder, Permissions::from_mode(0o755))
        };
        place().context("cannot copy the judge to run it as a reference solution")?;
        Ok(Program::executable(folder, EXECUTABLE, &[SOLVE, self.name]))
    }
}

/// Acts as a reference solution and exits, if that is what this process was started for.
pub(crate) fn solve_if_asked() {
    let mut arguments = std::env::args_os().skip(1);
    if arguments.next().is_some_and(|first| first == SOLVE)
        && let Some(challenge) = arguments
            .next()
            .and_then(|name| Challenge::named(name.to_str()?))
    {
        let has_failed = challenge.solver.run(Method::Fast) != ExitCode::SUCCESS;
        std::process::exit(has_failed.into());
    }
}
