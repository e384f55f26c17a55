//! Rust, with no crates.

use std::path::Path;

use super::{Compilation, EXECUTABLE, Files, Language};
use super::{run_executable, shell_command, shell_words, strings};
use crate::program::file::SourceFile;
use crate::program::file_name::{remoteness, stem};
use crate::program::lexer::{self, Syntax};
use crate::system::output_of;

pub(crate) static RUST: Language = Language {
    id: "rust",
    name: "Rust",
    extensions: &["rs"],
    syntax: Syntax::RUST,
    compilers: &["rustc"],
    install: "see https://rustup.rs",
    locate: |found| {
        let sysroot = output_of(found, &["--print", "sysroot"])?;
        sysroot
            .lines()
            .map(|line| Path::new(line).join("bin/rustc"))
            .find(|real| real.is_file())
    },
    flags: &["-O", "--edition=2021", "-Cstrip=debuginfo"],
    standards: &[
        "--edition=2021",
        "--edition=2024",
        "--edition=2018",
        "--edition=2015",
    ],
    can_start: |file| {
        tokens(file)
            .windows(3)
            .any(|words| words == ["fn", "main", "("])
    },
    dependencies,
    arrange: |_| (),
    compile,
    is_product: |path| path.as_os_str() == EXECUTABLE,
    entry: |_| EXECUTABLE.to_owned(),
    run: run_executable,
    overhead_mib: 0,
    out_of_memory: &["memory allocation of "],
    thread_crash: &[" panicked at "],
    smoke_test: "fn main() {}\n",
};

fn tokens(file: &SourceFile) -> Vec<String> {
    match Language::of(file) == Some(&RUST) {
        true => lexer::tokens(&file.text(), Syntax::RUST),
        false => Vec::new(),
    }
}

/// A file uses the modules that it declares, and its Cargo package's library if it names that.
fn dependencies(files: &[SourceFile]) -> Vec<Vec<usize>> {
    let of = |file: &SourceFile| {
        let module = |name: &String| {
            let is_it =
                |path: &Path| stem(path) == *name || path.ends_with(Path::new(name).join("mod.rs"));
            let found = (0..files.len()).filter(|&index| is_it(&files[index].path));
            found.min_by_key(|&index| remoteness(&file.path, &files[index].path))
        };
        let words = tokens(file);
        let declared = words
            .windows(3)
            .filter(|words| words[0] == "mod" && words[2] == ";");
        let mut used = Vec::from_iter(declared.filter_map(|words| module(&words[1])));
        if !words.is_empty()
            && let Some((name, library)) = library(file, files.iter())
            && words.contains(&name)
        {
            used.extend(files.iter().position(|other| other.path == library.path));
        }
        used
    };
    files.iter().map(of).collect()
}

/// The name and the root file of the library in the Cargo package that `member` belongs to.
fn library<'a>(
    member: &SourceFile,
    files: impl Iterator<Item = &'a SourceFile> + Clone,
) -> Option<(String, &'a SourceFile)> {
    let find = |folder: &Path, name: &str| {
        let path = folder.join(name);
        files.clone().find(|file| file.path == path)
    };
    let mut folders = member.path.ancestors().skip(1);
    let (folder, manifest) =
        folders.find_map(|folder| Some((folder, find(folder, "Cargo.toml")?)))?;
    let text = problems::text::decode(&manifest.content);
    let value = |table: &str, key: &str| {
        let lines = text
            .lines()
            .map(str::trim)
            .skip_while(|line| *line != table)
            .skip(1);
        let mut lines = lines.take_while(|line| !line.starts_with('['));
        lines.find_map(|line| {
            let value = line.strip_prefix(key)?.trim_start().strip_prefix('=')?;
            value.split(['"', '\'']).nth(1)
        })
    };
    let name = value("[lib]", "name").or(value("[package]", "name"))?;
    let root = find(folder, value("[lib]", "path").unwrap_or("src/lib.rs"))?;
    Some((name.replace('-', "_"), root))
}

fn compile(source: &Compilation<'_>) -> Vec<String> {
    let files: &Files = source.files;
    let rustc = |own: &[&str], root: &SourceFile| {
        let start = strings(&[source.compiler, "--cfg=ONLINE_JUDGE"]);
        [&start, &strings(own), source.flags, &[root.argument()]].concat()
    };
    let mut program = rustc(&["--crate-name=main", "-o", EXECUTABLE], files.main());
    let is_used = |root: &SourceFile| files.used[1..].iter().any(|file| file.path == root.path);
    let Some((name, root)) = library(files.main(), files.all()).filter(|(_, root)| is_used(root))
    else {
        return program;
    };
    let library = rustc(
        &["--crate-type=rlib", "--crate-name", &name, "-olibown.rlib"],
        root,
    );
    program.push(format!("--extern={name}=libown.rlib"));
    shell_command(&format!(
        "{} && {}",
        shell_words(library),
        shell_words(program)
    ))
}
