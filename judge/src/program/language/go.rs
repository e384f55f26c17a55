//! Go, with its standard library.

use std::fs;
use std::path::Path;

use super::names::{self, UNNAMED};
use super::{Compilation, Language, Launch, NATIVE, Prebuild};
use super::{file_named_by, run_executable, shell_command, shell_words, with_variables};
use crate::program::file::SourceFile;
use crate::program::file_name::stem;
use crate::program::lexer::{self, Syntax};

pub(crate) static GO: Language = Language {
    id: "go",
    name: "Go",
    extensions: &["go"],
    syntax: Syntax::GO,
    keywords: "break case chan const continue default defer else false for func go goto if import \
        interface map nil package range return select struct switch true type var",
    signs_of_input: &["Stdin", "fmt.Scan", "os.Open", "ReadFile"],
    compilers: &["go"],
    install: "`sudo apt install golang-go`, or see https://go.dev/dl",
    packages: &["golang-go"],
    locate: |found| file_named_by(found, &["env", "GOROOT"], "/bin/go"),
    version: |go| fs::read_to_string(go.parent()?.with_file_name("VERSION")).ok(),
    home: |go| {
        let parts = &["bin", "go.env", "lib", "pkg", "src", "VERSION"];
        Some((go.parent()?.parent()?, parts))
    },
    can_start: |file| (tokens(file).windows(3)).any(|words| words == ["func", "main", "("]),
    dependencies: |files| names::dependencies(files, &GO, declares),
    prebuild: |source| {
        let script = script(source, BUILD_LIBRARY);
        Some(Prebuild {
            script,
            repaid_by: 0,
        })
    },
    compile,
    run,
    overhead_mib: 12,
    out_of_memory: &[
        "fatal error: runtime: out of memory",
        "fatal error: out of memory",
    ],
    smoke_test: "package main\n\nimport \"fmt\"\n\nfunc main() { fmt.Print() }\n",
    ..NATIVE
};

/// Nothing is fetched, and the number of processes does not grow with the machine's cores. After
/// a good build, Go fails if it cannot lock its cache to tidy it, and a sandbox has no locks.
const START: &str = r#"
export CGO_ENABLED=0 GOENV=off GOMAXPROCS=2 GOPROXY=off GOTOOLCHAIN=local GOWORK=off
export GOROOT="${go%/bin/go}"
build() {
    said=$(go_build "$@" 2>&1) && return
    status=$?
    case $said in "go: failed to trim cache"*) ;; *) printf '%s\n' "$said"; exit $status ;; esac
}
"#;

/// Compiles the packages that most programs use. Any other is compiled with the program.
const BUILD_LIBRARY: &str = r#"
export GOCACHE="$PWD"
build $(cd "$GOROOT/src" && ls -d bufio bytes cmp container/* fmt io/ioutil log maps math/big \
    math/rand regexp slices sort strings 2>/dev/null)
"#;

/// The build's cache is its own, and starts with links to the read-only library. The module file is
/// replaced, because the author's may ask for a newer Go, and since Go would want to lock it.
const BUILD_PROGRAM: &str = r#"
export GOCACHE="$TMPDIR/cache"
top=$PWD
cp -Rs "$library/." "$GOCACHE" || exit
release=$(sed -n '1s/^[^0-9]*\([0-9]*\.[0-9]*\).*/\1/p' "$GOROOT/VERSION")
printf 'module %s\ngo %s\n' "$module" "$release" >"$TMPDIR/module"
printf '{"Replace": {"go.mod": "%s"}}' "$TMPDIR/module" >"$TMPDIR/overlay"
cd "./$root" && rm -f go.mod && build -overlay "$TMPDIR/overlay" -o "$top/a.out" "$@" || exit
[ "$(head -c 7 "$top/a.out" | tr -d '\0')" != '!<arch>' ] ||
    { echo 'error: a program must start with `package main`'; exit 1; }
"#;

fn tokens(file: &SourceFile) -> Vec<String> {
    lexer::tokens(&file.text(), Syntax::GO)
}

/// A folder is one package, which other folders know by the folder's name.
fn declares(file: &SourceFile) -> Vec<String> {
    let is_main = tokens(file).get(1).is_none_or(|package| package == "main");
    let folder = file.path.parent().filter(|_| !is_main).map(stem);
    let all = folder.into_iter().chain([UNNAMED.to_owned()]);
    all.filter(|_| !stem(&file.path).ends_with("_test"))
        .collect()
}

fn script(source: &Compilation<'_>, body: &str) -> String {
    let (go, flags) = (shell_words([source.compiler]), shell_words(source.flags));
    format!("go={go}; go_build() {{ \"$go\" build {flags} \"$@\"; }}{START}{body}")
}

fn compile(source: &Compilation<'_>) -> Vec<String> {
    let main = &source.files.main().path;
    let module_in = |folder| {
        let path = Path::join(folder, "go.mod");
        let text = source.files.all().find(|file| file.path == path)?.text();
        let mut words = text
            .lines()
            .find_map(|line| line.strip_prefix("module"))?
            .split_whitespace();
        Some((folder, words.next()?.to_owned()))
    };
    let own = main.ancestors().skip(1).find_map(module_in);
    let (root, module) = own.unwrap_or((Path::new(""), "program".to_owned()));
    let package = source.files.used.iter().map(|file| &file.path);
    let package = package.filter(|path| path.parent() == main.parent());
    let files = package.flat_map(|path| path.strip_prefix(root));
    let files = shell_words(files.map(|path| format!("./{}", path.display())));
    let [root, module] = [root.to_string_lossy(), module.into()].map(|word| shell_words([word]));
    let library = shell_words(source.prebuilt);
    let values = format!("root={root} module={module} library={library}; set -- {files}");
    shell_command(&script(source, &(values + BUILD_PROGRAM)))
}

/// The collector is told the limit, or it would let garbage grow as large as the live data.
fn run(launch: &Launch<'_>) -> Vec<String> {
    let limit = format!("GOMEMLIMIT={}MiB", launch.memory_mib);
    with_variables(&[&limit, "GOMAXPROCS=1"], run_executable(launch))
}
