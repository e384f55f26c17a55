//! C and C++.

mod includes;

use std::collections::HashSet;

use super::{Compilation, EXECUTABLE, Files, Language};
use super::{run_executable, shell_command, shell_words, strings};
use crate::program::file::SourceFile;
use crate::program::file_name::{is_copy_of, remoteness};
use crate::program::lexer::{self, Syntax};

pub(crate) static C: Language = Language {
    id: "c",
    name: "C",
    extensions: &["c"],
    compilers: &["gcc", "cc", "clang"],
    install: "`sudo apt install gcc`, or `xcode-select --install` on a Mac",
    flags: &["-O2", "-std=gnu17", "-pthread", "-lm"],
    standards: &[],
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
    standards: &[
        "-std=gnu++2a",
        "-std=gnu++17",
        "-std=gnu++14",
        "-std=gnu++11",
    ],
    can_start: defines_main,
    dependencies: includes::dependencies,
    arrange: includes::rewrite,
    compile,
    is_product: |path| path.as_os_str() == EXECUTABLE,
    entry: |_| EXECUTABLE.to_owned(),
    run: run_executable,
    overhead_mib: 0,
    out_of_memory: &["std::bad_alloc"],
    thread_crash: &[],
    smoke_test: "#include <stdio.h>\nint main(void) { return 0; }\n",
};

/// Shell functions that compile one file after another into an archive, until the program links.
/// The linker takes from an archive only what is missing, so no other file can do harm.
const LINK_WHAT_IS_NEEDED: &str = r#"
finish() { link 2>.linker && exit; }
give_up() { cat .compiler .linker >&2; exit 1; }
add() {
    count=$((count + 1))
    compile -Dmain=other_main -o .$count.o "$@" 2>>.compiler && "$archiver" rcs .others.a .$count.o
}
"#;

fn tokens(file: &SourceFile) -> Vec<String> {
    lexer::tokens(&file.text(), Syntax::C)
}

fn defines_main(file: &SourceFile) -> bool {
    tokens(file).windows(2).any(|pair| pair == ["main", "("])
}

/// Whether a file declares one of these functions, outside any braces.
fn declares_any(file: &SourceFile, names: &HashSet<String>) -> bool {
    let mut depth = 0;
    tokens(file).windows(2).any(|pair| {
        depth += i32::from(pair[0] == "{") - i32::from(pair[0] == "}");
        depth == 0
            && pair[1] == "("
            && pair[0].starts_with(char::is_alphabetic)
            && names.contains(&pair[0])
    })
}

fn compile(source: &Compilation<'_>) -> Vec<String> {
    let (main, (expected, possible)) = (source.files.main(), units(source.files));
    let start = strings(&[source.compiler, "-DONLINE_JUDGE", "-idirafter", "."]);
    if expected.is_empty() && possible.is_empty() {
        let own = strings(&["-o", EXECUTABLE, &main.argument()]);
        // Libraries must follow the files that need them.
        return [&start, &own, source.flags].concat();
    }

    let is_for_linker = |flag: &str| ["-l", "-L", "-Wl,"].iter().any(|one| flag.starts_with(one));
    let compiler_flags = source.flags.iter().filter(|flag| !is_for_linker(flag));
    let (start, all_flags) = (shell_words(start), shell_words(source.flags));
    let add = |file: &SourceFile| {
        let path = shell_words([file.argument()]);
        match Language::of(file) == Language::of(main) {
            true => format!("add {path}"),
            // A C file beside C++ was compiled as either, and its names differ between the two.
            false => format!("{{ add -x c {path}; as_c=$?; add {path} || [ $as_c = 0 ]; }}"),
        }
    };
    let mut script = vec![
        format!(
            "compile() {{ {start} -c \"$@\" {}; }}",
            shell_words(compiler_flags)
        ),
        format!("link() {{ {start} -o {EXECUTABLE} .main.o .others.a {all_flags}; }}"),
        LINK_WHAT_IS_NEEDED.to_owned(),
        format!(
            "compile -o .main.o {} || exit",
            shell_words([main.argument()])
        ),
        format!("archiver=$({start} -print-prog-name=ar); \"$archiver\" rc .others.a"),
    ];
    // No other file may stand in for one that belongs to the program and does not compile.
    script.extend(
        expected
            .into_iter()
            .map(|file| add(file) + " || is_broken=1"),
    );
    // The linker would take a function from the C library, if that has one of the same name.
    let named = HashSet::from_iter(source.files.used.iter().flat_map(tokens));
    let (likely, unlikely): (Vec<_>, _) = possible
        .into_iter()
        .partition(|file| !defines_main(file) && declares_any(file, &named));
    script.extend(
        likely
            .into_iter()
            .map(|file| format!("[ $is_broken ] || {}", add(file))),
    );
    script.push("finish; [ $is_broken ] && give_up".to_owned());
    script.extend(unlikely.into_iter().map(|file| add(file) + " && finish"));
    script.push("give_up".to_owned());
    shell_command(&script.join("\n"))
}

/// The files that may have to be linked with the main one: those that belong to its headers, and
/// then the likeliest of the others. A file that is included or is an old copy is not among them.
fn units(files: &Files) -> (Vec<&SourceFile>, Vec<&SourceFile>) {
    /// More could not be compiled in the compiler's time, nor named in one argument of the shell.
    const MAX_POSSIBLE: usize = 100;
    let main = files.main();
    let included = Vec::from_iter(files.used.iter().flat_map(SourceFile::includes));
    let is_unit = |file: &&SourceFile| {
        let name = file.path.file_name().unwrap_or_default().to_string_lossy();
        [Some(&C), Language::of(main)].contains(&Language::of(file))
            && !included
                .iter()
                .any(|path| path.rsplit('/').next() == Some(&name))
    };
    let mut possible = Vec::from_iter(files.others.iter().filter(is_unit));
    possible.sort_by_cached_key(|file| (defines_main(file), remoteness(&main.path, &file.path)));
    possible.truncate(MAX_POSSIBLE);
    let paths = Vec::from_iter(
        files
            .used
            .iter()
            .chain(possible.clone())
            .map(|file| &file.path),
    );
    possible.retain(|file| !paths.iter().any(|other| is_copy_of(&file.path, other)));
    (files.used[1..].iter().filter(is_unit).collect(), possible)
}
