//! C and C++.

mod includes;
mod precompiled;
mod units;

use self::units::Units;
use super::{Compilation, EXECUTABLE, Language, NATIVE, Prebuild};
use super::{shell_command, shell_words, strings};
use crate::program::file::SourceFile;
use crate::program::lexer::Syntax;

pub(crate) static C: Language = Language {
    id: "c",
    name: "C",
    extensions: &["c"],
    keywords: "auto bool break case char const continue default define do double else enum extern \
        false float for goto if include inline int long pragma return short signed sizeof \
        static struct switch true typedef union unsigned void while",
    compilers: &["gcc", "cc", "clang"],
    install: "`sudo apt install gcc`, or `xcode-select --install` on a Mac",
    flags: &["-O2", "-std=gnu17", "-pthread", "-lm"],
    standards: &[],
    prebuild: |_| None,
    out_of_memory: &[],
    ..SHARED
};

pub(crate) static CPP: Language = SHARED;

const SHARED: Language = Language {
    id: "cpp",
    name: "C++",
    extensions: &["cpp", "cc", "cxx", "c++"],
    syntax: Syntax::C,
    keywords: "and auto bool break case catch char class const constexpr continue default define \
        delete do double else enum extern false float for goto if include inline int long \
        namespace new not nullptr operator or pragma private protected public return short \
        signed sizeof static std struct switch template this throw true try typedef typename \
        union unsigned using virtual void while",
    compilers: &["g++", "c++", "clang++"],
    install: "`sudo apt install g++`, or `xcode-select --install` on a Mac",
    packages: &["g++"],
    // Compilers older than the standard know it only by this name, and newer ones by both.
    flags: &["-O2", "-std=gnu++2a", "-pthread"],
    standards: &[
        "-std=gnu++2a",
        "-std=gnu++17",
        "-std=gnu++14",
        "-std=gnu++11",
    ],
    can_start: units::defines_main,
    dependencies: includes::dependencies,
    arrange: |files| {
        includes::rewrite(files);
        files.doubt = Units::of(files).doubt();
    },
    prebuild,
    compile,
    out_of_memory: &["std::bad_alloc"],
    smoke_test: "#include <stdio.h>\nint main(void) { return 0; }\n",
    ..NATIVE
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

/// The words that every command starts with.
fn start(source: &Compilation<'_>) -> Vec<String> {
    strings(&[source.compiler, "-DONLINE_JUDGE", "-idirafter", "."])
}

/// The flags that are not for the linker.
fn compiler_flags(source: &Compilation<'_>) -> String {
    let is_for_linker = |flag: &str| ["-l", "-L", "-Wl,"].iter().any(|one| flag.starts_with(one));
    shell_words(source.flags.iter().filter(|flag| !is_for_linker(flag)))
}

fn prebuild(source: &Compilation<'_>) -> Option<Prebuild> {
    let compiler = format!("{} {}", shell_words(start(source)), compiler_flags(source));
    precompiled::prebuild(source, &compiler)
}

fn compile(source: &Compilation<'_>) -> Vec<String> {
    let (main, units) = (source.files.main(), Units::of(source.files));
    let start = start(source);
    let arguments = |file| precompiled::arguments(source, file);
    if units.is_empty() {
        let own = [strings(&["-o", EXECUTABLE]), arguments(main)].concat();
        // Libraries must follow the files that need them.
        return [&start, &own, source.flags].concat();
    }

    let (start, all_flags) = (shell_words(start), shell_words(source.flags));
    let add = |file: &SourceFile| {
        let path = shell_words([file.argument()]);
        match Language::of(file) == Language::of(main) {
            true => format!("add {}", shell_words(precompiled::arguments(source, file))),
            // A C file beside C++ was compiled as either, and its names differ between the two.
            false => format!("{{ add -x c {path}; as_c=$?; add {path} || [ $as_c = 0 ]; }}"),
        }
    };
    let mut script = vec![
        format!(
            "compile() {{ {start} -c \"$@\" {}; }}",
            compiler_flags(source)
        ),
        format!("link() {{ {start} -o {EXECUTABLE} .main.o .others.a {all_flags}; }}"),
        LINK_WHAT_IS_NEEDED.to_owned(),
        format!(
            "compile -o .main.o {} || exit",
            shell_words(arguments(main))
        ),
        format!("archiver=$({start} -print-prog-name=ar); \"$archiver\" rc .others.a"),
    ];
    let lines = |files: Vec<&SourceFile>, line: &str| {
        Vec::from_iter(
            files
                .into_iter()
                .map(|file| line.replace("ADD", &add(file))),
        )
    };
    // No other file may stand in for one that belongs to the program and does not compile.
    script.extend(lines(units.expected, "ADD || is_broken=1"));
    // These come before the first try, because the C library may have functions of the same names.
    script.extend(lines(
        units.likely,
        "[ $is_broken ] || ADD || may_be_broken=1",
    ));
    script.push("finish; [ $is_broken ] && give_up".to_owned());
    script.extend(lines(units.unlikely, "ADD && finish"));
    script.extend(lines(
        units.copies,
        "[ $may_be_broken ] || { ADD && finish; }",
    ));
    script.push("give_up".to_owned());
    shell_command(&script.join("\n"))
}
