//! Python 3, on CPython or on PyPy.

mod imports;

use std::fs;
use std::path::Path;

use super::{Compilation, INTERPRETED, Language, Launch};
use super::{file_named_by, path_text, strings, with_variables};
use crate::program::file::SourceFile;
use crate::program::lexer::{self, Syntax};
use crate::system::stamp;

pub(crate) static PYTHON: Language = Language {
    id: "python",
    name: "Python",
    extensions: &["py", "py3"],
    syntax: Syntax::PYTHON,
    keywords: "False None True and as assert break class continue def del elif else except finally \
        for from global if import in is lambda nonlocal not or pass raise return try while \
        with yield",
    compilers: &["python3", "pypy3"],
    install: "`sudo apt install python3`, or see https://www.python.org",
    packages: &["python3"],
    locate: |found| {
        let question = ["-I", "-S", "-c", "import sys; print(sys.executable)"];
        file_named_by(found, &question, "")
    },
    can_start,
    dependencies: imports::dependencies,
    arrange: imports::arrange,
    compile,
    entry: imports::entry,
    run,
    out_of_memory: &["\nMemoryError"],
    thread_crash: &["Exception in thread ", "Exception ignored in thread "],
    smoke_test: "pass\n",
    ..INTERPRETED
};

pub(crate) static PYPY: Language = Language {
    id: "pypy",
    name: "PyPy",
    extensions: &["py", "pypy", "py3"],
    compilers: &["pypy3"],
    install: "`sudo apt install pypy3`, or see https://pypy.org",
    packages: &["pypy3"],
    // By itself the collector goes by the size of the processor's cache, and knows of no limit.
    run: |launch| {
        let heap = format!("PYPY_GC_MAX={}MB", launch.memory_mib + 8);
        let garbage = format!("PYPY_GC_MAX_DELTA={}MB", (launch.memory_mib / 8).max(4));
        let at_once = "PYPY_GC_INCREMENT_STEP=1GB";
        with_variables(
            &["PYPY_GC_NURSERY=4MB", &heap, &garbage, at_once],
            run(launch),
        )
    },
    overhead_mib: 80,
    out_of_memory: &["\nMemoryError", "using too much memory, aborting"],
    ..PYTHON
};

/// A script that checks the syntax of each file named, without running it.
const CHECK: &str = include_str!("check.py");
/// The file that this script makes if the program can do without the `site` module.
const NEEDS_NO_SITE: &str = ".needs-no-site";

/// Lifts the limit of 4,300 digits on integers that are read, printed or written in a source.
const LONG_INTEGERS: &str = "-Xint_max_str_digits=0";

/// Whether a file does anything when it is run, besides defining things, or could read input.
fn can_start(file: &SourceFile) -> bool {
    let code = lexer::strip_comments_and_literals(&file.text(), Syntax::PYTHON);
    let reads = |word: &String| ["input", "raw_input", "stdin"].contains(&word.as_str());
    lexer::tokens(&code, Syntax::PYTHON).iter().any(reads)
        || code
            .lines()
            .any(|line| match line.split([' ', ':', '(']).next() {
                Some("if" | "for" | "while" | "try" | "with") => true,
                Some("def" | "async" | "class" | "from") => false,
                _ => !line.starts_with([' ', '\t', '@', ')']) && line.contains('('),
            })
}

fn compile(source: &Compilation<'_>) -> Vec<String> {
    let mut command = strings(&[
        source.compiler,
        "-I",
        "-S",
        LONG_INTEGERS,
        "-c",
        CHECK,
        NEEDS_NO_SITE,
    ]);
    command.extend(source.files.used.iter().map(SourceFile::argument));
    command
}

fn run(launch: &Launch<'_>) -> Vec<String> {
    let mut command = vec![path_text(launch.compiler)];
    command.extend(strings(&["-B", "-s", "-X", "utf8", LONG_INTEGERS]));
    if launch.run_flags.is_empty() && needs_no_site(launch.products) {
        command.push("-S".to_owned());
    }
    command.extend_from_slice(launch.run_flags);
    command.push(path_text(&launch.folder.join(launch.entry)));
    command
}

/// Whether the check has found so, and Python's start-up hooks are still as they were then.
fn needs_no_site(products: &Path) -> bool {
    let is_unchanged = |line: &str| {
        let (time, path) = line.split_once(' ')?;
        let (_, seconds, nanoseconds) = stamp(path.as_ref())?;
        (time.parse() == Ok(i128::from(seconds) * 1_000_000_000 + i128::from(nanoseconds)))
            .then_some(())
    };
    let places = fs::read_to_string(products.join(NEEDS_NO_SITE)).unwrap_or_default();
    !places.is_empty() && places.lines().all(|line| is_unchanged(line).is_some())
}
