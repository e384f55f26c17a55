//! Python 3.

use std::path::PathBuf;

use super::{Compilation, Language, Launch, path_text, strings};
use crate::program::file::SourceFile;
use crate::program::lexer::{self, Syntax};
use crate::system::output_of;

pub(crate) static PYTHON: Language = Language {
    id: "python",
    name: "Python",
    extensions: &["py", "py3"],
    syntax: Syntax::PYTHON,
    compilers: &["python3", "pypy3"],
    install: "`sudo apt install python3`, or see https://www.python.org",
    locate: |found| {
        let own_path = output_of(
            found,
            &["-I", "-S", "-c", "import sys; print(sys.executable)"],
        )?;
        own_path
            .lines()
            .map(PathBuf::from)
            .find(|real| real.is_file())
    },
    flags: &[],
    can_start,
    required_stem: |_| None,
    compile,
    is_product: |_| true,
    entry: |main| path_text(&main.path),
    run,
    overhead_mib: 0,
    out_of_memory: &["MemoryError"],
    smoke_test: "pass\n",
};

/// A script that checks the syntax of each file named, without running it.
const CHECK_SYNTAX: &str = "\
import sys
sys.tracebacklimit = 0
for name in sys.argv[1:]:
    compile(open(name, 'rb').read(), name, 'exec')
";

/// Any file can be run, so the program is one that no other imports.
fn can_start(file: &SourceFile, all: &[&SourceFile]) -> bool {
    let stem = file.path.file_stem().unwrap_or_default().to_string_lossy();
    let imports_it = |other: &&SourceFile| {
        let code = lexer::strip_comments_and_literals(&other.text(), Syntax::PYTHON);
        code.lines().map(str::trim_start).any(|line| {
            (line.starts_with("import ") || line.starts_with("from "))
                && line
                    .split(|c: char| !c.is_alphanumeric() && c != '_')
                    .any(|word| word == stem)
        })
    };
    let is_a_test = stem.starts_with("test_") || stem.ends_with("_test");
    let mut importers = all.iter().filter(|other| other.path != file.path);
    stem != "__init__" && !is_a_test && !importers.any(imports_it)
}

fn compile(source: &Compilation<'_>) -> Vec<String> {
    let mut arguments = strings(&["-I", "-S", "-c", CHECK_SYNTAX]);
    arguments.extend(source.code.iter().map(|file| file.argument()));
    arguments
}

fn run(launch: &Launch<'_>) -> Vec<String> {
    let mut command = vec![path_text(launch.compiler)];
    command.extend(strings(&["-B", "-s", "-X", "utf8"]));
    command.extend_from_slice(launch.run_flags);
    command.push(path_text(&launch.folder.join(launch.entry)));
    command
}
