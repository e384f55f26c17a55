//! C and C++.

use super::{Compilation, EXECUTABLE, Language, run_executable, strings};
use crate::program::file::SourceFile;
use crate::program::lexer::{self, Syntax};

pub(crate) static C: Language = Language {
    id: "c",
    name: "C",
    extensions: &["c"],
    compilers: &["gcc", "cc", "clang"],
    install: "`sudo apt install gcc`, or `xcode-select --install` on a Mac",
    flags: &["-O2", "-std=gnu17", "-pthread", "-lm"],
    out_of_memory: &[],
    ..SHARED
};

pub(crate) static CPP: Language = SHARED;

const SHARED: Language = Language {
    id: "cpp",
    name: "C++",
    extensions: &["cpp", "cc", "cxx", "c++"],
    syntax: Syntax::C,
    compilers: &["g++", "c++", "clang++"],
    install: "`sudo apt install g++`, or `xcode-select --install` on a Mac",
    locate: |_| None,
    // Compilers older than the standard know it only by this name, and newer ones by both.
    flags: &["-O2", "-std=gnu++2a", "-pthread"],
    can_start: |file, _| defines_main(file),
    required_stem: |_| None,
    compile,
    is_product: |path| path.as_os_str() == EXECUTABLE,
    entry: |_| EXECUTABLE.to_owned(),
    run: run_executable,
    overhead_mib: 0,
    out_of_memory: &["std::bad_alloc"],
    smoke_test: "#include <stdio.h>\nint main(void) { return 0; }\n",
};

fn defines_main(file: &SourceFile) -> bool {
    lexer::tokens(&file.text(), Syntax::C)
        .windows(2)
        .any(|pair| pair == ["main", "("])
}

/// Compiles the main file and all other files, except those that define `main` or are included.
fn compile(source: &Compilation<'_>) -> Vec<String> {
    let is_included = |file: &SourceFile| {
        let name = file.path.file_name().unwrap_or_default().to_string_lossy();
        let mut lines = source.files.iter().flat_map(SourceFile::includes);
        lines.any(|included| included.rsplit('/').next() == Some(&name))
    };
    let units = source
        .code
        .iter()
        .filter(|file| file.path == source.main.path || !defines_main(file) && !is_included(file));
    let mut arguments = strings(&["-o", EXECUTABLE, "-I."]);
    arguments.extend(units.map(|file| file.argument()));
    // Libraries must follow the files that need them.
    arguments.extend_from_slice(source.flags);
    arguments
}
