//! The languages. Each is one entry of [`LANGUAGES`], in a file of its own.

mod c;
mod java;
mod python;
mod rust;

use std::path::{Path, PathBuf};

use super::file::SourceFile;
use super::lexer::Syntax;

pub(crate) use c::{C, CPP};
pub(crate) use java::JAVA;
pub(crate) use python::PYTHON;
pub(crate) use rust::RUST;

pub(crate) static LANGUAGES: [&Language; 5] = [&C, &CPP, &JAVA, &PYTHON, &RUST];

/// The name of what a compiler to machine code makes.
const EXECUTABLE: &str = "program";

/// All that the judge knows of a language.
#[derive(Debug)]
pub(crate) struct Language {
    /// Its name in reports, plans and settings.
    pub(crate) id: &'static str,
    /// Its name for people.
    pub(crate) name: &'static str,
    /// In lower case, the usual one first.
    pub(crate) extensions: &'static [&'static str],
    /// How it writes comments and literals.
    pub(crate) syntax: Syntax,
    /// The commands that may be its compiler, best first.
    pub(crate) compilers: &'static [&'static str],
    /// How to get one.
    pub(crate) install: &'static str,
    /// Sees through a version manager's stand-in for the compiler, to the real one.
    pub(crate) locate: fn(found: &Path) -> Option<PathBuf>,
    /// The compiler's flags, unless the settings give others.
    pub(crate) flags: &'static [&'static str],
    /// Whether a program could start in this file, one of `all`.
    pub(crate) can_start: fn(file: &SourceFile, all: &[&SourceFile]) -> bool,
    /// What a file must be called, without its extension, if the language has a rule.
    pub(crate) required_stem: fn(file: &SourceFile) -> Option<String>,
    /// The compiler's arguments. It runs in a folder that holds the source.
    pub(crate) compile: fn(&Compilation<'_>) -> Vec<String>,
    /// Whether this file of that folder is needed to run the program.
    pub(crate) is_product: fn(&Path) -> bool,
    /// The name under which a program is started: a file, or a class.
    pub(crate) entry: fn(main: &SourceFile) -> String,
    /// The command that runs a program.
    pub(crate) run: fn(&Launch<'_>) -> Vec<String>,
    /// Memory that its runtime takes for itself, in MiB. It is added to the limit.
    pub(crate) overhead_mib: u64,
    /// What its runtime says on standard error when memory is refused.
    pub(crate) out_of_memory: &'static [&'static str],
    /// A right program. If it does not compile, the fault is the toolchain's.
    pub(crate) smoke_test: &'static str,
}

/// What goes into the command that compiles a program.
pub(crate) struct Compilation<'a> {
    pub(crate) files: &'a [SourceFile],
    /// Those of the files that the compiler takes.
    pub(crate) code: Vec<&'a SourceFile>,
    pub(crate) main: &'a SourceFile,
    pub(crate) flags: &'a [String],
}

/// What goes into the command that runs a program.
pub(crate) struct Launch<'a> {
    pub(crate) compiler: &'a Path,
    pub(crate) run_flags: &'a [String],
    /// The program's folder, as the sandbox shows it.
    pub(crate) folder: &'a Path,
    pub(crate) entry: &'a str,
    pub(crate) memory_mib: u64,
}

impl Language {
    /// The language of a file: the one that its name claims, except that `.C` depends on the text.
    pub(crate) fn of(file: &SourceFile) -> Option<&'static Self> {
        // A capital `.C` is C++ by tradition, but C when the whole name was saved in capitals.
        let signs = ["std::", "using namespace", "<iostream>", "<cstdio>"];
        let is_cpp = file.path.extension().is_some_and(|ending| ending == "C")
            && signs.iter().any(|sign| file.text().contains(sign));
        Self::of_name(&file.path).map(|claimed| if is_cpp { &CPP } else { claimed })
    }
    pub(crate) fn with_id(id: &str) -> Option<&'static Self> {
        LANGUAGES.into_iter().find(|language| language.id == id)
    }

    /// Like [`Self::with_id`], for an id that a user wrote. The error lists the languages.
    pub(crate) fn named(id: &str) -> Result<&'static Self, String> {
        let ids = LANGUAGES.map(|language| language.id).join(", ");
        Self::with_id(id).ok_or(format!("unknown language `{id}`; the languages are {ids}"))
    }

    /// The language that a file's name claims. `sol.py.txt` is what Notepad makes of `sol.py`.
    pub(crate) fn of_name(path: &Path) -> Option<&'static Self> {
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        let (_, extension) = name
            .strip_suffix(".txt")
            .unwrap_or(&name)
            .rsplit_once('.')?;
        LANGUAGES
            .into_iter()
            .find(|language| language.extensions.contains(&extension))
    }
}

impl PartialEq for Language {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

/// Each language's name for people, and the usual extension of its files.
pub fn languages() -> impl Iterator<Item = (&'static str, &'static str)> {
    let languages = LANGUAGES.into_iter();
    languages.map(|language| (language.name, language.extensions[0]))
}

/// The name of a language that the judge lacks, if a file's name claims one.
pub(crate) fn foreign(path: &Path) -> Option<&'static str> {
    Some(match &*path.extension()?.to_string_lossy().to_lowercase() {
        "cs" => "C#",
        "go" => "Go",
        "hs" => "Haskell",
        "ipynb" => "a Jupyter notebook",
        "jl" => "Julia",
        "js" | "mjs" => "JavaScript",
        "kt" => "Kotlin",
        "lisp" | "cl" => "Lisp",
        "ml" => "OCaml",
        "pas" => "Pascal",
        "php" => "PHP",
        "pl" => "Perl or Prolog",
        "py2" => "Python 2",
        "rb" => "Ruby",
        "scala" => "Scala",
        "sh" => "a shell script",
        "swift" => "Swift",
        "ts" => "TypeScript",
        _ => return None,
    })
}

fn strings(words: &[&str]) -> Vec<String> {
    words.iter().map(|&word| word.to_owned()).collect()
}

fn path_text(path: &Path) -> String {
    path.to_string_lossy().into_owned()
}

fn run_executable(launch: &Launch<'_>) -> Vec<String> {
    vec![path_text(&launch.folder.join(launch.entry))]
}

/// Whether a name is that of a file in one of the languages, or of a header.
pub(crate) fn is_code(path: &Path) -> bool {
    let extension = path
        .extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    Language::of_name(path).is_some() || ["h", "hh", "hpp", "hxx", "inc"].contains(&&*extension)
}
