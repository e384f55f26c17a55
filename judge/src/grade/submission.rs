//! A submission, and why one may fail to become a program.

use std::path::{Path, PathBuf};

use anyhow::Result;
use problems::ExampleSubmission;

use crate::program::source::Candidate;
use crate::program::{
    Author, Host, Language, Program, Project, Source, SourceError, SourceFile, compile, source,
};
use crate::report::Verdict;
use crate::task::Task;

/// A student who hands in a whole term's work has only a few of those programs compiled.
const MAX_FORESEEN: usize = 4;

/// Something to be graded.
#[derive(Clone, Debug)]
pub struct Submission {
    /// What the report calls it.
    pub(crate) name: String,
    pub(crate) content: Content,
    /// The language to compile it as, whatever its extension.
    pub(crate) language: Option<&'static Language>,
    /// The file or class to start in, whatever its files suggest.
    pub(crate) entrypoint: Option<String>,
    /// Reasons for a person to look at it that were found while its files were collected.
    pub(crate) review: Vec<String>,
    /// The files and folders that it was collected from, each with its name. Outputs are read from
    /// these, since they may be larger than any source.
    pub(crate) origins: Vec<(PathBuf, String)>,
}

#[derive(Clone, Debug)]
pub(crate) enum Content {
    Path(PathBuf, Author),
    Files(Vec<SourceFile>),
    /// Why no file could be taken from an upload.
    Unreadable(String),
    /// A reference solution that the problem's tools supply, ready to run.
    Reference(Program),
    /// The program for one problem, which has been found in a whole homework.
    #[cfg_attr(not(feature = "site"), allow(dead_code))]
    Matched {
        main: String,
        program: Result<Program, BuildFailure>,
    },
}

impl Submission {
    /// A source file, or a folder that holds a program.
    pub fn from_path(path: &Path) -> Self {
        Self::new(
            path.display().to_string(),
            Content::Path(path.to_owned(), Author::Student),
        )
    }

    /// A source file that is in memory. Its name tells its language, and is never used as a path.
    pub fn from_file(name: &str, content: Vec<u8>) -> Self {
        let last = name
            .rsplit(['/', '\\'])
            .next()
            .filter(|last| !matches!(*last, "" | "." | ".."));
        let file = source::decoded(last.unwrap_or("source").replace('\0', "").into(), content);
        Self::new(name.to_owned(), Content::Files(vec![file]))
    }

    pub(crate) fn example(example: &ExampleSubmission) -> Self {
        Self {
            name: example.name.clone(),
            content: Content::Path(example.path.clone(), Author::Instructor),
            language: example.language.as_deref().and_then(Language::with_id),
            entrypoint: example.entrypoint.clone(),
            review: Vec::new(),
            origins: Vec::new(),
        }
    }

    /// The task's reference solution, unless that is one of its example submissions.
    pub(crate) fn reference(task: &Task) -> Result<Option<Self>> {
        let program = task.tools.reference_program(task.scratch.path())?;
        Ok(program.map(|program| Self::new("reference".to_owned(), Content::Reference(program))))
    }

    /// The reference solution that the user gave, if they did.
    pub(crate) fn given_reference(task: &Task) -> Option<Self> {
        let path = task.options.reference.as_ref()?;
        let content = Content::Path(path.clone(), Author::Instructor);
        Some(Self::new(path.display().to_string(), content))
    }

    pub(crate) fn new(name: String, content: Content) -> Self {
        Self {
            name,
            content,
            language: None,
            entrypoint: None,
            review: Vec::new(),
            origins: Vec::new(),
        }
    }

    pub(crate) fn project(&self) -> Result<Project, SourceError> {
        let files = match &self.content {
            Content::Path(path, author) => source::files(path, *author)?,
            Content::Files(files) => files.clone(),
            Content::Unreadable(why) => return Err(SourceError::Invalid(why.clone())),
            Content::Reference(_) | Content::Matched { .. } => Vec::new(),
        };
        Ok(Project::new(files, self.language))
    }

    /// The source of a problem's own submission, which must leave no doubt about its main file.
    pub(crate) fn source(&self) -> Result<Source, SourceError> {
        match &self.entrypoint {
            Some(entrypoint) => self.project()?.program_at(entrypoint),
            None => self.project()?.only_program(),
        }
    }

    /// The sources that grading it would probably compile.
    pub(crate) fn likely_sources(&self, task: &Task) -> Vec<Source> {
        let Ok(project) = self.project() else {
            return Vec::new();
        };
        let (pattern, problem) = (task.main_pattern.as_ref(), &task.problem.name);
        let mut all = pattern.map_or(Vec::new(), |it| project.matching(it, &self.name, problem));
        if all.is_empty() {
            let (programs, strays) = project.programs_and_strays();
            // With a harness, any file may be the one that it calls.
            all = if task.harnesses.has_main() {
                [strays, programs].concat()
            } else {
                programs
            };
        }
        let whole =
            |one: &Candidate<'_>| Some(task.harnesses.apply(&one.source()).ok()?.into_owned());
        all.iter().filter_map(whole).take(MAX_FORESEEN).collect()
    }

    /// Compiles [`Self::source`]. A student's program is found by [`super::choose`] instead.
    pub(crate) fn build(&self, host: &Host, task: &Task) -> Result<Program, BuildFailure> {
        match &self.content {
            Content::Reference(program) => Ok(program.clone()),
            _ => {
                let source = self.source()?;
                // Packages have examples in many languages, and few machines have them all.
                if !source.language.is_usual() {
                    let found = host.toolchain(source.language);
                    found.map_err(|why| SourceError::Invalid(format!("{why:#}")))?;
                }
                build(host, task, &source)
            }
        }
    }
}

/// Compiles a source together with the task's harness.
pub(super) fn build(host: &Host, task: &Task, source: &Source) -> Result<Program, BuildFailure> {
    let whole = task.harnesses.apply(source).map_err(|error| BuildFailure {
        language: Some(source.language),
        ..error.into()
    })?;
    let (verdict, language, why) = match compile(host, &whole) {
        Ok(Ok(program)) => return Ok(program),
        Ok(Err(_)) if source.asks_for_python_2() => {
            let name = &source.original_name;
            let why = format!("unsupported language: {name} is Python 2; the judge takes Python 3");
            (Verdict::CompileError, None, why)
        }
        Ok(Err(errors)) => (Verdict::CompileError, Some(source.language), errors),
        Err(error) => (
            Verdict::JudgeError,
            Some(source.language),
            format!("{error:#}"),
        ),
    };
    Err(BuildFailure {
        verdict,
        language,
        why,
    })
}

/// Why a submission was not run.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{why}")]
pub(crate) struct BuildFailure {
    /// A compile error or a judge error.
    pub(crate) verdict: Verdict,
    pub(crate) language: Option<&'static Language>,
    pub(crate) why: String,
}

impl BuildFailure {
    pub(crate) fn judge_error(why: String) -> Self {
        Self {
            verdict: Verdict::JudgeError,
            language: None,
            why,
        }
    }
}

impl From<SourceError> for BuildFailure {
    fn from(error: SourceError) -> Self {
        match error {
            SourceError::Invalid(why) => Self {
                verdict: Verdict::CompileError,
                language: None,
                why,
            },
            SourceError::Io(why) => Self::judge_error(why),
        }
    }
}
