//! A program that has been built, and the command that starts it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::file::SourceFile;
use super::language::{Language, Launch, shell_command};
use super::source::Source;
use super::toolchain::Toolchain;
use crate::system::digest;

/// A program that is ready to run.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    /// Its files. For a compiled program, the folder's name is a hash of its source and toolchain.
    pub(crate) folder: PathBuf,
    /// The size of the source files that it was built from.
    pub(crate) source_bytes: u64,
    /// The text of the first of those, for a checker that judges the source too.
    pub(crate) main_source: Arc<[u8]>,
    /// Files that it finds in its working folder.
    pub(crate) working_files: Vec<SourceFile>,
    pub(super) streams_code_page: Option<&'static str>,
    pub(super) toolchains: Vec<Arc<Toolchain>>,
    pub(super) start: Start,
}

#[derive(Clone, Debug)]
pub(super) enum Start {
    /// It starts with its language's run command.
    Source {
        language: &'static Language,
        entry: String,
        main: String,
        original_name: String,
    },
    /// It starts as this executable file of its folder.
    File {
        name: String,
        arguments: Vec<String>,
    },
    /// It starts as the script `run`, through a shell.
    Script,
    /// It stands for outputs that were handed in, and prints the one that its argument names.
    Outputs,
}

impl Program {
    pub(crate) fn of_source(folder: PathBuf, source: &Source, toolchain: Arc<Toolchain>) -> Self {
        let start = Start::Source {
            language: source.language,
            entry: (source.language.entry)(&source.files),
            main: source.files.main().path.to_string_lossy().into_owned(),
            original_name: source.original_name.clone(),
        };
        Self {
            folder,
            source_bytes: (source.authors_files().iter())
                .map(|file| file.content.len() as u64)
                .sum(),
            main_source: source.authors_files()[0].content[..].into(),
            working_files: source.added.working_files.clone(),
            streams_code_page: source.streams_code_page,
            toolchains: vec![toolchain],
            start,
        }
    }

    pub(crate) fn script(folder: PathBuf, toolchains: Vec<Arc<Toolchain>>) -> Self {
        Self {
            folder,
            source_bytes: 0,
            main_source: Arc::default(),
            working_files: Vec::new(),
            streams_code_page: None,
            toolchains,
            start: Start::Script,
        }
    }

    pub(crate) fn executable(folder: &Path, name: &str, arguments: &[&str]) -> Self {
        let arguments = arguments
            .iter()
            .map(|&argument| argument.to_owned())
            .collect();
        let start = Start::File {
            name: name.to_owned(),
            arguments,
        };
        Self {
            folder: folder.to_owned(),
            source_bytes: 0,
            main_source: Arc::default(),
            working_files: Vec::new(),
            streams_code_page: None,
            toolchains: Vec::new(),
            start,
        }
    }

    /// `folder` has a file for each test that was answered, under the digest of the test's name.
    pub(crate) fn outputs(folder: PathBuf) -> Self {
        Self {
            start: Start::Outputs,
            ..Self::script(folder, Vec::new())
        }
    }

    pub(crate) fn is_outputs(&self) -> bool {
        matches!(self.start, Start::Outputs)
    }

    pub(crate) fn language(&self) -> Option<&'static Language> {
        match self.start {
            Start::Source { language, .. } => Some(language),
            _ => None,
        }
    }

    /// A hash of its source and toolchain, and of the names that its results may show.
    pub(crate) fn fingerprint(&self) -> String {
        let names = match &self.start {
            Start::Source {
                entry,
                original_name,
                ..
            } => Some((entry, original_name)),
            _ => None,
        };
        digest::of((&self.folder, names))
    }

    pub(super) fn command(&self, folder: &Path, memory_mib: u64) -> Vec<String> {
        let path = |name: &str| folder.join(name).to_string_lossy().into_owned();
        match &self.start {
            Start::Source {
                language, entry, ..
            } => (language.run)(&Launch {
                compiler: &self.toolchains[0].compiler,
                runtime: &self.toolchains[0].runtime,
                run_flags: &self.toolchains[0].run_flags,
                folder,
                products: &self.folder,
                entry,
                memory_mib,
                code_page: self.streams_code_page,
            }),
            Start::File { name, arguments } => {
                [path(name)].into_iter().chain(arguments.clone()).collect()
            }
            Start::Script => shell_command_in(r#"exec "$0" "$@""#, path("run")),
            Start::Outputs => shell_command_in(r#"exec cat "$0$1""#, path("")),
        }
    }
}

/// The command that runs a script, in which `$0` is `name`.
pub(super) fn shell_command_in(script: &str, name: String) -> Vec<String> {
    [shell_command(script), vec![name]].concat()
}
