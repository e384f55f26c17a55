//! Kotlin on the JVM. Java's toolchain runs both its compiler and its programs.

use std::fs::File;
use std::io::read_to_string;
use std::path::Path;

use super::java::{self, JAVA, JVM, YOUNG_MIB};
use super::names::{self, UNNAMED};
use super::{Compilation, Files, Language, path_text, strings};
use crate::program::file::SourceFile;
use crate::program::file_name::stem;
use crate::program::lexer::{self, Syntax};

pub(crate) static KOTLIN: Language = Language {
    id: "kotlin",
    name: "Kotlin",
    extensions: &["kt"],
    syntax: Syntax::KOTLIN,
    keywords: "as break catch class continue data do else false finally for fun if import in \
        interface is null object override package private return super this throw true try \
        typealias val var when while",
    signs_of_input: &[
        "readLine",
        "readln",
        "System.`in`",
        "File(",
        "Files.",
        "FileReader",
        "FileInputStream",
    ],
    compilers: &["kotlinc"],
    install: "`conda install -c conda-forge kotlin`, or see https://kotlinlang.org/docs/command-line.html",
    packages: &["kotlin", "openjdk-17-jdk-headless"],
    // Conda, Homebrew and Snap put a script of their own in front of the compiler.
    locate: |found| {
        let prefix = found.canonicalize().ok()?.parent()?.parent()?.to_owned();
        let snap = found.starts_with("/snap").then_some("/snap/kotlin/current");
        let homes = ["libexec/kotlin", "libexec"].into_iter().chain(snap);
        (homes.map(|home| prefix.join(home).join("bin/kotlinc"))).find(|real| real.is_file())
    },
    version,
    runs_on: Some(&JAVA),
    can_start: |file| main_holder(&tokens(file)).is_some(),
    dependencies: |files| names::dependencies(files, &KOTLIN, declares),
    arrange: |files| files.others.clear(),
    prebuild: |source| {
        let compiler = |archive| kotlinc(source, Some(archive));
        Some(java::archive_classes(
            source,
            compiler,
            ("main.kt", SAMPLE),
            4,
        ))
    },
    compile: |source| {
        let files = source.files.used.iter().map(SourceFile::argument);
        kotlinc(source, java::use_archive(source))
            .into_iter()
            .chain(files)
            .collect()
    },
    entry: main_class,
    run: |launch| {
        let young_mib = (launch.memory_mib / 2).clamp(2, YOUNG_MIB);
        java::run_with(launch, young_mib, Some(jars(launch.compiler, LIBRARY)))
    },
    smoke_test: "fun main(args: Array<String>) {}\n",
    ..JAVA
};

const COMPILER: &str = "org.jetbrains.kotlin.cli.jvm.K2JVMCompiler";
const LIBRARY: &str = "kotlin-stdlib kotlin-stdlib-jdk7 kotlin-stdlib-jdk8 kotlin-reflect";
/// A program that makes the compiler load the classes that most programs need of it.
const SAMPLE: &str = r#"
data class Item(val size: Long)
fun main(args: Array<String>) {
    val items = readLine()!!.split(" ").map { Item(it.toLong()) }.sortedBy { it.size }
    for (i in 0 until items.size) println(if (i > 0) "${items[i]}" else "")
}
"#;

fn tokens(file: &SourceFile) -> Vec<String> {
    lexer::tokens(&file.text(), Syntax::KOTLIN)
}

fn home(kotlinc: &Path) -> &Path {
    kotlinc.ancestors().nth(2).unwrap_or(kotlinc)
}

/// A class path of the compiler's archives with these names.
fn jars(kotlinc: &Path, names: &str) -> String {
    let path = |name| format!("{}/lib/{name}.jar", home(kotlinc).display());
    Vec::from_iter(names.split(' ').map(path)).join(":")
}

/// Reads the version from the compiler's archive, since the compiler takes seconds to start.
fn version(kotlinc: &Path) -> Option<String> {
    let mut jar = zip::ZipArchive::new(File::open(jars(kotlinc, "kotlin-compiler")).ok()?).ok()?;
    let manifest = read_to_string(jar.by_name("META-INF/MANIFEST.MF").ok()?).ok()?;
    let (_, version) = manifest.split_once("Implementation-Version:")?;
    Some(format!("kotlinc{version}"))
}

/// What a file declares outside all brackets.
fn declares(file: &SourceFile) -> Vec<String> {
    let declared = |(depth, tail): (usize, &[String])| {
        let first = |ends: &[&str]| tail.iter().position(|word| ends.contains(&&**word));
        // The name follows any type parameters and receiver.
        let (after_name, end) = match (depth, &*tail[0]) {
            (0, "class" | "interface" | "object" | "typealias") => return tail.get(1).cloned(),
            (0, "operator") => return Some(UNNAMED.to_owned()),
            (0, "fun") => (first(&["("])?, first(&[")"])?),
            (0, "val" | "var") => first(&[":", "=", "by", "get"]).map(|end| (end, end))?,
            _ => return None,
        };
        let name = &tail[after_name - 1];
        (name != "main").then(|| format!("{name}({}", tail[1..end].join(" ")))
    };
    names::tails(&tokens(file)).filter_map(declared).collect()
}

/// If there is a `main` function: the class or object that holds it, or `None` if the file does.
fn main_holder(tokens: &[String]) -> Option<Option<&String>> {
    let (mut class, mut found) = (None, None);
    for (depth, tail) in names::tails(tokens) {
        match (depth, &*tail[0], tail.get(1)) {
            (0, "class" | "object", name) => class = name,
            (0, "fun", Some(name)) if name == "main" => return Some(None),
            (_, "fun", Some(name)) if name == "main" => found = Some(class),
            _ => {}
        }
    }
    found
}

fn main_class(files: &Files) -> String {
    let (main, text) = (files.main(), files.main().text());
    let code = lexer::strip_comments_and_literals(&text, Syntax::KOTLIN);
    let package = code
        .lines()
        .find_map(|line| line.trim().strip_prefix("package "));
    let package = package.and_then(|rest| rest.split(';').next());
    let package = package.map(|name| name.trim().replace('`', "") + ".");
    let renamed = || {
        Some(
            text[code.find("@file:JvmName")?..]
                .split('"')
                .nth(1)?
                .to_owned(),
        )
    };
    let after_file = || {
        let mut name = stem(&main.path).replace(|c: char| !c.is_alphanumeric(), "_");
        if name.starts_with(char::is_numeric) {
            name.insert(0, '_');
        }
        name.get_mut(..1).map(str::make_ascii_uppercase);
        name + "Kt"
    };
    let holder = main_holder(&tokens(main)).flatten().cloned();
    package.unwrap_or_default() + &holder.or_else(renamed).unwrap_or_else(after_file)
}

/// The compiler's command, up to the names of the files.
fn kotlinc(source: &Compilation<'_>, jvm_flag: Option<String>) -> Vec<String> {
    let (kotlinc, own) = (
        source.compiler.as_ref(),
        "kotlin-compiler kotlin-script-runtime trove4j annotations-13.0",
    );
    let classes = jars(kotlinc, &format!("{own} {LIBRARY}"));
    let mut command = vec![path_text(&source.runtime.with_file_name("java"))];
    command.extend(strings(JVM));
    command.extend(jvm_flag);
    command.extend(strings(&[
        "-XX:TieredStopAtLevel=1",
        "-Xss64m",
        "-Xms256m",
        "-Xmx640m",
    ]));
    // Checking the compiler's own classes would take much of its time.
    command.extend(strings(&["-XX:-PrintWarnings", "-Xverify:none"]));
    command.extend(strings(&["-Djava.io.tmpdir=.", "-cp", &classes, COMPILER]));
    command.extend(strings(&[
        "-kotlin-home",
        &path_text(home(kotlinc)),
        "-nowarn",
        "-d",
        ".",
    ]));
    command.extend_from_slice(source.flags);
    command
}
