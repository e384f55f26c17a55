//! The languages. Each is one entry of [`LANGUAGES`], in a file of its own.

mod c;
mod java;
mod python;
mod rust;

use std::path::{Path, PathBuf};

use super::file::SourceFile;
use super::lexer::Syntax;
use crate::system::{has_extension, quoted};

pub(crate) use c::{C, CPP};
pub(crate) use java::JAVA;
pub(crate) use python::PYTHON;
pub(crate) use rust::RUST;

pub(crate) static LANGUAGES: [&Language; 5] = [&C, &CPP, &JAVA, &PYTHON, &RUST];

/// The file name of a compiled native program.
const EXECUTABLE: &str = "a.out";

/// All that the judge knows of a language.
#[derive(Debug)]
pub(crate) struct Language {
    /// Its name in reports, plans and settings.
    pub(crate) id: &'static str,
    /// Its name for people.
    pub(crate) name: &'static str,
    /// Its file extensions in lower case, the usual one first.
    pub(crate) extensions: &'static [&'static str],
    /// How it writes comments and literals.
    pub(crate) syntax: Syntax,
    /// The words that no author can use as a name, between spaces.
    pub(crate) keywords: &'static str,
    /// The commands that may be its compiler, best first.
    pub(crate) compilers: &'static [&'static str],
    /// How to install a compiler.
    pub(crate) install: &'static str,
    /// Finds the real compiler behind a version manager's shim.
    pub(crate) locate: fn(found: &Path) -> Option<PathBuf>,
    /// The compiler's flags, unless the settings give others.
    pub(crate) flags: &'static [&'static str],
    /// Flags for the versions of the language. If the flags hold the first and the compiler
    /// rejects a source, each of the others is tried in its place.
    pub(crate) standards: &'static [&'static str],
    /// Whether a program could start in this file.
    pub(crate) can_start: fn(&SourceFile) -> bool,
    /// For each file of a project, the indices of the files that it uses.
    pub(crate) dependencies: fn(&[SourceFile]) -> Vec<Vec<usize>>,
    /// Changes a program's files to what the compiler needs. The main file stays the first.
    pub(crate) arrange: fn(&mut Files),
    /// The command that compiles a program. It runs in a folder that holds the files.
    pub(crate) compile: fn(&Compilation<'_>) -> Vec<String>,
    /// Whether this file of that folder is needed to run the program.
    pub(crate) is_product: fn(&Path) -> bool,
    /// The name under which a program is started: a file, or a class.
    pub(crate) entry: fn(&Files) -> String,
    /// The command that runs a program.
    pub(crate) run: fn(&Launch<'_>) -> Vec<String>,
    /// Memory that its runtime takes for itself, in MiB. It is added to the limit.
    pub(crate) overhead_mib: u64,
    /// What its runtime prints on standard error when it runs out of memory.
    pub(crate) out_of_memory: &'static [&'static str],
    /// What its runtime prints when a thread crashes and the program goes on without it.
    pub(crate) thread_crash: &'static [&'static str],
    /// A correct program. If it does not compile, the toolchain is at fault.
    pub(crate) smoke_test: &'static str,
}

/// The files of one program.
#[derive(Clone, Debug)]
pub(crate) struct Files {
    /// The main file, and then the files that it is seen to use, directly or not.
    pub(crate) used: Vec<SourceFile>,
    /// The rest of its project. No mistake in these may keep the program from being built.
    pub(crate) others: Vec<SourceFile>,
    /// A doubt about which of them belong to the program, for a person to look at.
    pub(crate) doubt: Option<String>,
}

impl Files {
    pub(crate) fn main(&self) -> &SourceFile {
        &self.used[0]
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = &SourceFile> + Clone {
        self.used.iter().chain(&self.others)
    }

    pub(crate) fn all_mut(&mut self) -> impl Iterator<Item = &mut SourceFile> {
        self.used.iter_mut().chain(&mut self.others)
    }
}

/// What goes into the command that compiles a program.
pub(crate) struct Compilation<'a> {
    pub(crate) compiler: &'a str,
    pub(crate) files: &'a Files,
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
    /// What its input and output are in, if that is not UTF-8.
    pub(crate) code_page: Option<&'a str>,
}

impl Language {
    /// The language of a file. Its extension decides, except that for `.C` the text does.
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

    /// The language of a file's extension. Notepad saves `sol.py` as `sol.py.txt`, so that counts.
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

/// The name of the unsupported language that a file's extension belongs to, if there is one.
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

/// The file `main`, and then each file that it uses, the most direct first.
pub(super) fn reachable(main: usize, dependencies: &[Vec<usize>]) -> Vec<usize> {
    let (mut found, mut next) = (vec![main], 0);
    let mut is_found = vec![false; dependencies.len()];
    is_found[main] = true;
    while let Some(&user) = found.get(next) {
        let new = dependencies[user].iter();
        found.extend(new.filter(|&&used| !std::mem::replace(&mut is_found[used], true)));
        next += 1;
    }
    found
}

fn strings(words: &[&str]) -> Vec<String> {
    words.iter().map(|&word| word.to_owned()).collect()
}

/// Words as they are written in a shell script.
fn shell_words(words: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    Vec::from_iter(words.into_iter().map(|word| quoted(word.as_ref()))).join(" ")
}

pub(super) fn shell_command(script: &str) -> Vec<String> {
    strings(&["/bin/sh", "-c", script])
}

fn path_text(path: &Path) -> String {
    path.to_string_lossy().into_owned()
}

fn run_executable(launch: &Launch<'_>) -> Vec<String> {
    vec![path_text(&launch.folder.join(launch.entry))]
}

/// Whether a name is that of a file in one of the languages, or of a header.
pub(crate) fn is_code(path: &Path) -> bool {
    const HEADERS: [&str; 9] = ["h", "hh", "hpp", "hxx", "inc", "inl", "ipp", "tcc", "tpp"];
    Language::of_name(path).is_some() || has_extension(path, &HEADERS)
}
