//! Compiles a source in a sandbox. The result is cached by content and toolchain.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail, ensure};
use sandbox::{Limits, Spool};

use super::build::{Build, Failure};
use super::file::SourceFile;
use super::host::Host;
use super::language::{C, CPP, Compilation, Language, is_code, shell_command};
use super::prebuilt::Recipe;
use super::runnable::Program;
use super::source::{self, Author, Harnesses, Project, Source};
use super::toolchain::Toolchain;
use super::{checktestdata, prebuild, sanitizer};
use crate::system::{atomic, cannot, digest};

/// A cache entry holds one of these: the program's folder, or the compiler's error messages.
const PRODUCTS: &str = "program";
const ERRORS: &str = "complaints";

/// A program, or the compiler's error messages. An outer `Err` is a failure of the judge itself.
pub(crate) type Compiled = Result<Program, String>;

pub(crate) fn compile(host: &Host, source: &Source) -> Result<Compiled> {
    test_added_language(host, source.language)?;
    let compiled = compile_unchecked(host, source, &[])?;
    if compiled.is_err() && !source.language.smoke_test.is_empty() {
        let language = source.language;
        if let Err(why) =
            compile_unchecked(host, &Source::of_text(language, language.smoke_test)?, &[])?
        {
            bail!(
                "the {} toolchain refuses even a right program, at isolation {}:\n{why}",
                language.name,
                host.isolation
            );
        }
    }
    Ok(compiled)
}

/// Runs an added language's `test_program` once, so that no student is blamed for a wrong command.
fn test_added_language(host: &Host, language: &'static Language) -> Result<()> {
    if language.smoke_test.is_empty() || super::language::LANGUAGES.contains(&language) {
        return Ok(());
    }
    let tested = host.toolchains.tested.lock();
    let mut tested = tested.unwrap_or_else(std::sync::PoisonError::into_inner);
    if !tested.contains(language.id) {
        let failure = |why| anyhow!("the `test_program` of {} {why}", language.name);
        let program =
            compile_unchecked(host, &Source::of_text(language, language.smoke_test)?, &[])?
                .map_err(|why| failure(format!("does not compile:\n{why}")))?;
        let mut runner = super::run::Runner::new(host.isolation, &program, Limits::default());
        let (outcome, _) = runner.run_on(&[], Spool::input(std::io::empty(), 0)?)?;
        ensure!(
            outcome.succeeded(),
            failure(runner.describe_failure(&outcome))
        );
        tested.insert(language.id);
    }
    Ok(())
}

/// Builds a source so that it stops at undefined behaviour. `None` if its language has none.
pub(crate) fn compile_sanitized(host: &Host, source: &Source) -> Result<Option<Compiled>> {
    let has_sanitizers = [&C, &CPP].contains(&source.language);
    let build = || compile_unchecked(host, source, &sanitizer::FLAGS);
    has_sanitizers.then(build).transpose()
}

/// Builds a program that comes with a problem: a source, or a folder with a `build` or a `run`
/// script. Any failure is the problem's.
pub(crate) fn compile_tool(host: &Host, path: &Path) -> Result<Program> {
    let compile = || {
        let files = source::files(path, Author::Instructor)?;
        let has = |name: &str| files.iter().any(|file| file.path == Path::new(name));
        let is_script = |file: &SourceFile| {
            let is_for_sh = file.path.extension().is_some_and(|ending| ending == "sh");
            let is_executable = [&b"#!"[..], b"\x7fELF"]
                .iter()
                .any(|start| file.content.starts_with(start));
            is_for_sh || !is_code(&file.path) && is_executable
        };
        let compiled = match &files[..] {
            _ if path.is_dir() && (has("build") || has("run")) => {
                compile_scripts(host, &files, has("build"))?
            }
            [grammar] if checktestdata::is_grammar(path) => {
                compile(host, &checktestdata::validator(grammar)?)?
            }
            [script] if is_script(script) => {
                let run = source::decoded("run".into(), script.content.clone());
                compile_scripts(host, &[run], false)?
            }
            _ => compile(host, &Project::new(files, None).only_program()?)?,
        };
        compiled.map_err(|why| anyhow!(why))
    };
    compile().with_context(cannot("build", path))
}

/// Like [`compile_tool`], for a solution, which is built as a submission is.
pub(crate) fn compile_solution(host: &Host, path: &Path, harnesses: &Harnesses) -> Result<Program> {
    if harnesses.change_nothing() {
        return compile_tool(host, path);
    }
    let compile = || {
        let source = Project::new(source::files(path, Author::Instructor)?, None).only_program()?;
        compile(host, &*harnesses.apply(&source)?)?.map_err(|why| anyhow!(why))
    };
    compile().with_context(cannot("build", path))
}

/// Compiles an edited copy of `original`, but only in the version of the language that the original
/// is in. Many such copies do not compile, and each other version would take as long to reject one.
pub(crate) fn compile_mutant(host: &Host, original: &Source, mutant: &Source) -> Result<Compiled> {
    for attempt in attempts(host, original, &[])? {
        if attempt.build(host)?.is_ok() {
            let source = mutant;
            return first_that_builds(host, mutant, vec![Attempt { source, ..attempt }]);
        }
    }
    compile(host, mutant)
}

/// The prebuilt folder that would speed up the build of a source, with a key that equal sources
/// share. `None` if there is no such folder, or the build is in the cache.
pub(super) fn wanted_by(host: &Host, source: &Source) -> Option<(Recipe, PathBuf)> {
    let attempt = attempts(host, source, &[]).ok()?.into_iter().next()?;
    let recipe = attempt.recipe()?;
    let entry = attempt.with_build(|build| entry_of(host, build)).ok()?;
    (!entry.exists()).then_some((recipe, entry))
}

fn compile_unchecked(host: &Host, source: &Source, more_flags: &[&str]) -> Result<Compiled> {
    first_that_builds(host, source, attempts(host, source, more_flags)?)
}

fn first_that_builds(host: &Host, source: &Source, attempts: Vec<Attempt<'_>>) -> Result<Compiled> {
    let mut first_errors = None;
    for attempt in attempts {
        match attempt.build(host)? {
            Ok(folder) => return Ok(Ok(Program::of_source(folder, source, attempt.toolchain))),
            Err(failure) => {
                let is_stopped = matches!(failure, Failure::Stopped(_));
                first_errors.get_or_insert(failure.into_messages());
                if is_stopped {
                    break;
                }
            }
        }
    }
    let (why, main) = (first_errors.unwrap_or_default(), &source.files.main().path);
    Ok(Err(
        why.replace(&*main.to_string_lossy(), &source.original_name)
    ))
}

/// A source, and one set of flags to compile it with.
struct Attempt<'a> {
    source: &'a Source,
    toolchain: Arc<Toolchain>,
    flags: Vec<String>,
    /// Too few sources get to a later attempt to repay a prebuilt folder for its flags.
    is_first: bool,
}

fn attempts<'a>(host: &Host, source: &'a Source, more_flags: &[&str]) -> Result<Vec<Attempt<'a>>> {
    let toolchain = host.toolchain(source.language)?;
    let all = flags_to_try(source.language.standards, &toolchain.flags).into_iter();
    Ok(Vec::from_iter(all.enumerate().map(|(index, mut flags)| {
        flags.extend(more_flags.iter().map(|&flag| flag.to_owned()));
        flags.extend_from_slice(&source.added.flags);
        Attempt {
            source,
            toolchain: Arc::clone(&toolchain),
            flags,
            is_first: index == 0,
        }
    })))
}

impl Attempt<'_> {
    fn build(&self, host: &Host) -> Result<Result<PathBuf, Failure>> {
        self.with_build(|build| build_cached(host, build, self.recipe()))
    }

    fn recipe(&self) -> Option<Recipe> {
        let prebuild = (self.source.language.prebuild)(&self.compilation(None))?;
        self.is_first.then(|| Recipe {
            prebuild,
            toolchain: Arc::clone(&self.toolchain),
        })
    }

    fn with_build<R>(&self, work: impl FnOnce(&Build<'_>) -> R) -> R {
        let language = self.source.language;
        work(&Build {
            files: self.source.files.all().collect(),
            command: &|prebuilt| (language.compile)(&self.compilation(prebuilt)),
            toolchains: std::slice::from_ref(&self.toolchain),
            is_product: language.is_product,
        })
    }

    fn compilation<'a>(&'a self, prebuilt: Option<&'a str>) -> Compilation<'a> {
        Compilation {
            compiler: self.toolchain.compiler.to_str().unwrap_or_default(),
            runtime: &self.toolchain.runtime,
            files: &self.source.files,
            flags: &self.flags,
            prebuilt,
        }
    }
}

/// The flags as they are, and then with each other standard in place of the default one.
fn flags_to_try(standards: &[&str], flags: &[String]) -> Vec<Vec<String>> {
    let is_default = |flag: &String| standards.first() == Some(&&**flag);
    let Some(place) = flags.iter().position(is_default) else {
        return vec![flags.to_vec()];
    };
    let with = |standard: &&str| {
        [
            &flags[..place],
            &[standard.to_string()],
            &flags[place + 1..],
        ]
        .concat()
    };
    standards.iter().map(with).collect()
}

fn compile_scripts(host: &Host, files: &[SourceFile], has_build: bool) -> Result<Compiled> {
    let installed = Language::all()
        .into_iter()
        .flat_map(|one| host.toolchain(one));
    let toolchains = Vec::from_iter(installed);
    // Through a shell, so that a script with no `#!` line works as it does in a terminal.
    let script = if has_build { "./build" } else { ":" };
    let build = Build {
        files: files.iter().collect(),
        command: &|_| shell_command(script),
        toolchains: &toolchains,
        is_product: |_| true,
    };
    Ok(match build_cached(host, &build, None)? {
        Ok(folder) if folder.join("run").exists() => Ok(Program::script(folder, toolchains)),
        Ok(_) => Err("its build script made no file called run".to_owned()),
        Err(failure) => Err(failure.into_messages()),
    })
}

/// A build's place in the cache. A prebuilt folder changes no result, so it is no part of the key.
fn entry_of(host: &Host, build: &Build<'_>) -> Result<PathBuf> {
    let command = (build.command)(None);
    let key = digest::of((&build.files, command, build.toolchains, host.isolation));
    host.cache.entry("programs", &key)
}

/// Runs a build, unless its result is in the cache. Returns the folder of what it made.
fn build_cached(
    host: &Host,
    build: &Build<'_>,
    recipe: Option<Recipe>,
) -> Result<Result<PathBuf, Failure>> {
    let entry = entry_of(host, build)?;
    if !entry.exists() {
        match prebuild::build_with(host, build, recipe)? {
            Ok(products) => {
                atomic::make_folder(&entry, |draft| products.keep(&draft.join(PRODUCTS)))?
            }
            Err(Failure::Rejected(messages)) => atomic::make_folder(&entry, |draft| {
                atomic::write(&draft.join(ERRORS), &messages)
            })?,
            // Another attempt may end differently, so these failures are not cached.
            Err(failure) => return Ok(Err(failure)),
        }
    }
    Ok(match fs::read_to_string(entry.join(ERRORS)) {
        Ok(messages) => Err(Failure::Rejected(messages)),
        Err(_) => Ok(entry.join(PRODUCTS)),
    })
}
