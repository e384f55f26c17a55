//! The languages. Each is one entry of [`LANGUAGES`], in a file of its own, or is added
//! by the settings.

pub(super) mod added;
mod c;
mod csharp;
mod go;
mod java;
mod javascript;
mod kotlin;
mod names;
mod python;
mod rust;

use std::path::{Path, PathBuf};

use super::file::SourceFile;
use super::lexer::Syntax;
use crate::system::{has_extension, output_of, quoted};

pub(crate) use c::{C, CPP};
pub(crate) use java::JAVA;
use javascript::JAVASCRIPT;
pub(crate) use python::{PYPY, PYTHON};
pub(crate) use rust::RUST;

/// The built-in languages. An extension that two of them have belongs to the first.
pub(crate) static LANGUAGES: [&Language; 10] = [
    &C,
    &CPP,
    &JAVA,
    &PYTHON,
    &RUST,
    &csharp::CSHARP,
    &go::GO,
    &JAVASCRIPT,
    &kotlin::KOTLIN,
    &PYPY,
];

/// The file name of a compiled native program.
const EXECUTABLE: &str = "a.out";
/// The file in which a [`Prebuild`] lists the system's files that it has read, one on each line.
pub(super) const INPUTS: &str = "inputs";

/// A folder, and the names in it.
type Home<'a> = (&'a Path, &'static [&'static str]);
type Compile = fn(&Compilation<'_>) -> Vec<String>;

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
    /// Text that shows that a file reads its input. If there is any, see [`bystanders`].
    pub(crate) signs_of_input: &'static [&'static str],
    /// The commands that may be its compiler, best first.
    pub(crate) compilers: &'static [&'static str],
    /// How to install a compiler.
    pub(crate) install: &'static str,
    /// The packages of Debian and Ubuntu that hold a compiler.
    pub(crate) packages: &'static [&'static str],
    /// Finds the real compiler behind a version manager's shim.
    pub(crate) locate: fn(found: &Path) -> Option<PathBuf>,
    /// A text whose first line is the real compiler's version. `None` if it does not work.
    pub(crate) version: fn(compiler: &Path) -> Option<String>,
    /// What a sandbox must show of the installation, if that is not the usual `bin` and `lib`.
    pub(crate) home: fn(compiler: &Path) -> Option<Home<'_>>,
    /// Another language whose toolchain it needs. That one's time factor is its default.
    pub(crate) runs_on: Option<&'static Language>,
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
    /// The work that this build has in common with those of other programs, if there is any.
    pub(crate) prebuild: fn(&Compilation<'_>) -> Option<Prebuild>,
    /// The command that compiles a program. It runs in a folder that holds the files.
    pub(crate) compile: Compile,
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
    /// A correct program. If it does not compile, the toolchain is at fault. It may be empty in an
    /// added language, and is then not tried.
    pub(crate) smoke_test: &'static str,
}

/// The defaults for a language that is run from its source files.
const INTERPRETED: Language = Language {
    id: "",
    name: "",
    extensions: &[],
    syntax: Syntax::C,
    keywords: "",
    signs_of_input: &[],
    compilers: &[],
    install: "",
    packages: &[],
    locate: |_| None,
    version: asked_version,
    home: |_| None,
    runs_on: None,
    flags: &[],
    standards: &[],
    can_start: |_| true,
    dependencies: |files| vec![Vec::new(); files.len()],
    arrange: |_| (),
    prebuild: |_| None,
    compile: |_| shell_command(":"),
    is_product: |_| true,
    entry: |files| path_text(&files.main().path),
    run: run_executable,
    overhead_mib: 0,
    out_of_memory: &[],
    thread_crash: &[],
    smoke_test: "",
};

/// The defaults for a language that is compiled to one executable.
const NATIVE: Language = Language {
    is_product: |path| path.as_os_str() == EXECUTABLE,
    entry: |_| EXECUTABLE.to_owned(),
    ..INTERPRETED
};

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
    pub(crate) runtime: &'a Path,
    pub(crate) files: &'a Files,
    pub(crate) flags: &'a [String],
    /// Where the sandbox shows the folder that the language's [`Prebuild`] has made, if it does.
    pub(crate) prebuilt: Option<&'a str>,
}

/// Work that many builds have in common. It is done once, and they read its result.
#[derive(Clone, Debug, Hash)]
pub(crate) struct Prebuild {
    /// A shell script that fills an empty folder. No text of a source may be in it.
    pub(crate) script: String,
    /// How many builds together save as much time as the script takes. It is 0 if no build can do
    /// without it.
    pub(crate) repaid_by: usize,
}

/// What goes into the command that runs a program.
pub(crate) struct Launch<'a> {
    pub(crate) compiler: &'a Path,
    /// The command of the toolchain that it runs on, or else the compiler again.
    pub(crate) runtime: &'a Path,
    pub(crate) run_flags: &'a [String],
    /// The program's folder, as the sandbox shows it.
    pub(crate) folder: &'a Path,
    /// The same folder, where the judge finds it.
    pub(crate) products: &'a Path,
    pub(crate) entry: &'a str,
    pub(crate) memory_mib: u64,
    /// What its input and output are in, if that is not UTF-8.
    pub(crate) code_page: Option<&'a str>,
}

impl Language {
    /// The built-in languages, and then those that the settings add.
    pub(crate) fn all() -> Vec<&'static Self> {
        let mut all = LANGUAGES.to_vec();
        for (_, language) in added::claims().into_iter().rev() {
            all.retain(|&known| known != language || LANGUAGES.contains(&known));
            all.extend((!all.contains(&language)).then_some(language));
        }
        all
    }

    /// The language of a file. Its extension decides, except that for `.C` the text does.
    pub(crate) fn of(file: &SourceFile) -> Option<&'static Self> {
        // A capital `.C` is C++ by tradition, but C when the whole name was saved in capitals.
        let signs = ["std::", "using namespace", "<iostream>", "<cstdio>"];
        let is_cpp = file.path.extension().is_some_and(|ending| ending == "C")
            && signs.iter().any(|sign| file.text().contains(sign));
        Some(match Self::of_name(&file.path)? {
            _ if is_cpp => &CPP,
            named => named,
        })
    }

    pub(crate) fn with_id(id: &str) -> Option<&'static Self> {
        Self::all().into_iter().find(|language| language.id == id)
    }

    /// Like [`Self::with_id`], for an id that a user wrote. The error lists the languages.
    pub(crate) fn named(id: &str) -> Result<&'static Self, String> {
        let ids = Vec::from_iter(Self::all().iter().map(|language| language.id)).join(", ");
        Self::with_id(id).ok_or(format!("unknown language `{id}`; the languages are {ids}"))
    }

    /// The language of a file's extension. Notepad saves `sol.py` as `sol.py.txt`, so that counts.
    pub(crate) fn of_name(path: &Path) -> Option<&'static Self> {
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        let (_, extension) = name
            .strip_suffix(".txt")
            .unwrap_or(&name)
            .rsplit_once('.')?;
        Self::of_extension(extension)
    }

    fn of_extension(extension: &str) -> Option<&'static Self> {
        let claimed = added::claims()
            .into_iter()
            .find(|claim| claim.0 == extension);
        let has_it = |language: &&Self| language.extensions.contains(&extension);
        (claimed.map(|claim| claim.1)).or_else(|| LANGUAGES.into_iter().find(has_it))
    }

    /// The language that its programs are written in, which for PyPy is Python.
    pub(crate) fn written_in(&self) -> &Self {
        if *self == PYPY { &PYTHON } else { self }
    }

    /// Whether a machine that grades is expected to have it without being told.
    pub(crate) fn is_usual(&self) -> bool {
        [&C, &CPP, &JAVA, &PYTHON, &RUST].contains(&self)
    }

    /// Whether a problem that allows the language with this id allows this one.
    pub(crate) fn is_allowed_by(&self, id: &str) -> bool {
        id == self.id || id == self.written_in().id
    }

    /// The ids under which a problem may give its time factor, the first that is there counting.
    pub(crate) fn time_factor_ids(&self) -> [&'static str; 2] {
        [self.id, self.runs_on.unwrap_or(self.written_in()).id]
    }

    pub(super) fn reads_input(&self, file: &SourceFile) -> bool {
        self.signs_of_input
            .iter()
            .any(|sign| file.text().contains(sign))
    }
}

impl PartialEq for Language {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

/// Each language's name for people, and the usual extension of its files. Those that a settings
/// file adds are among them once a `Judge` has been made with it.
pub fn languages() -> impl Iterator<Item = (&'static str, &'static str)> {
    Language::all().into_iter().filter_map(|language| {
        let mut all = language.extensions.iter();
        let own = all.find(|one| Language::of_extension(one) == Some(language))?;
        Some((language.name, *own))
    })
}

/// Whether each file only lies beside a program, as a web page's script or an editor's template
/// does: no file of its language shows a sign of reading input, and another language is there.
pub(crate) fn bystanders(files: &[SourceFile]) -> Vec<bool> {
    let languages = Vec::from_iter(files.iter().map(Language::of));
    let mut active = Vec::new();
    for (file, language) in files.iter().zip(&languages) {
        let is_new = |it: &&Language| !active.contains(it);
        let counts = |it: &&Language| it.signs_of_input.is_empty() || it.reads_input(file);
        active.extend(language.filter(is_new).filter(counts));
    }
    let is_idle = |language| !active.is_empty() && !active.contains(&language);
    languages
        .into_iter()
        .map(|language| language.is_some_and(is_idle))
        .collect()
}

/// The files that are not [`bystanders`].
pub(crate) fn without_bystanders(mut files: Vec<SourceFile>) -> Vec<SourceFile> {
    let mut are_bystanders = bystanders(&files).into_iter();
    files.retain(|_| are_bystanders.next() == Some(false));
    files
}

/// The name of the unsupported language that a file's extension belongs to, if there is one.
pub(crate) fn foreign(path: &Path) -> Option<&'static str> {
    let name = match &*path.extension()?.to_string_lossy().to_lowercase() {
        "hs" => "Haskell",
        "ipynb" => "a Jupyter notebook",
        "jl" => "Julia",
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
    };
    Language::of_name(path).is_none().then_some(name)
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

/// A command with more variables in its environment, each given as `NAME=value`.
fn with_variables(variables: &[&str], command: Vec<String>) -> Vec<String> {
    [strings(&["/usr/bin/env"]), strings(variables), command].concat()
}

fn asked_version(compiler: &Path) -> Option<String> {
    output_of(compiler, &["--version"]).or_else(|| output_of(compiler, &["-version"]))
}

/// The file whose path is a line that a command prints, followed by `rest`.
fn file_named_by(command: &Path, arguments: &[&str], rest: &str) -> Option<PathBuf> {
    let output = output_of(command, arguments)?;
    let mut paths = output
        .lines()
        .map(|line| PathBuf::from(format!("{line}{rest}")));
    paths.find(|real| real.is_file())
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

/// Whether a file of this name is kept whatever its size. JavaScript is not, since generated pages
/// such as Javadoc's bring much of it.
pub(crate) fn is_essential(path: &Path) -> bool {
    is_code(path) && Language::of_name(path) != Some(&JAVASCRIPT)
}
