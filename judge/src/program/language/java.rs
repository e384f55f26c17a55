//! Java.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::{Compilation, Files, INPUTS, INTERPRETED, Language, Launch, Prebuild};
use super::{path_text, shell_words, strings};
use crate::program::file::SourceFile;
use crate::program::file_name::{remoteness, stem};
use crate::program::lexer::{self, Syntax};
use crate::system::output_of;

/// The heap's young generation. It is kept small, so that one array can fill the memory limit.
pub(super) const YOUNG_MIB: u64 = 32;

pub(crate) static JAVA: Language = Language {
    id: "java",
    name: "Java",
    extensions: &["java"],
    syntax: Syntax::C,
    keywords: "abstract assert boolean break byte case catch char class continue default do double \
        else enum extends false final finally float for if implements import instanceof int \
        interface long new null package private protected public return short static super \
        switch synchronized this throw throws true try var void while",
    compilers: &["javac"],
    install: "`sudo apt install default-jdk`, or see https://adoptium.net",
    packages: &["openjdk-17-jdk-headless"],
    locate: |found| {
        let properties = output_of(found, &["-J-XshowSettings:properties", "-version"])?;
        let home = properties
            .lines()
            .find_map(|line| line.trim().strip_prefix("java.home = "))?;
        Some(Path::new(home).join("bin/javac")).filter(|real| real.is_file())
    },
    can_start: |file| !Outline::of(file).with_main.is_empty(),
    dependencies,
    arrange,
    prebuild: |source| {
        let compiler = |archive| javac(source, Some(archive));
        Some(archive_classes(source, compiler, ("Main.java", SAMPLE), 6))
    },
    compile: |source| {
        let files = source.files.used.iter().map(SourceFile::argument);
        javac(source, use_archive(source))
            .into_iter()
            .chain(files)
            .collect()
    },
    is_product: |path| {
        path.extension()
            .is_some_and(|extension| extension == "class")
    },
    entry: |files| main_class(files.main()),
    run: |launch| run_with(launch, YOUNG_MIB, None),
    overhead_mib: YOUNG_MIB + 64,
    out_of_memory: &["java.lang.OutOfMemoryError"],
    thread_crash: &["Exception in thread \""],
    smoke_test: "class Main { public static void main(String[] arguments) {} }\n",
    ..INTERPRETED
};

/// Flags for both the compiler's JVM and the program's: use few threads, no files, and UTF-8.
pub(super) const JVM: &[&str] = &[
    "-XX:+IgnoreUnrecognizedVMOptions",
    "-XX:+UseSerialGC",
    "-XX:ActiveProcessorCount=2",
    "-XX:-UsePerfData",
    "-XX:+DisplayVMOutputToStderr",
    "-Xlog:disable",
    // A signal from outside then ends the JVM as it does any program, and not with an exit status.
    "-Xrs",
    "-Dfile.encoding=UTF-8",
    // The JDK's own class-data archive is used as it is, and not rewritten for a random address.
    "-XX:+UnlockDiagnosticVMOptions",
    "-XX:ArchiveRelocationMode=0",
];

/// The classes of a compiler, in the form that they have in the JVM's memory.
///
/// Programs get no such archive. It would change the hash codes of their objects, and so the order
/// of a `HashSet`, and it would save them only a few milliseconds.
const ARCHIVE: &str = "classes.jsa";

/// A program that makes the compiler load the classes that most programs need of it.
const SAMPLE: &str = r#"
import java.io.*;
import java.util.*;
public class Main {
    enum Side { LEFT, RIGHT }
    static class Item implements Comparable<Item> {
        long[] sizes = {1};
        @Override public int compareTo(Item other) { return Long.compare(sizes[0], other.sizes[0]); }
    }
    public static void main(String[] arguments) throws IOException {
        List<Item> items = new ArrayList<>();
        try (Scanner in = new Scanner(new BufferedInputStream(System.in))) {
            for (int i = 0; i < in.nextInt(); i++) items.add(new Item() {});
        }
        items.sort((a, b) -> b.compareTo(a));
        items.stream().map(Item::hashCode).forEach(System.out::println);
        switch (Side.LEFT) { case LEFT: break; default: }
        for (Item item : items) System.out.printf("%d" + item, items.isEmpty() ? 1 : 2.0);
    }
}
"#;

/// A file uses those that declare the classes that it names, in its package or in one it names.
fn dependencies(files: &[SourceFile]) -> Vec<Vec<usize>> {
    let outline = |file: &SourceFile| match Language::of(file) == Some(&JAVA) {
        true => Outline::of(file),
        false => Outline::default(),
    };
    let outlines = Vec::from_iter(files.iter().map(outline));
    let mut declaring = HashMap::<_, Vec<_>>::new();
    for (index, outline) in outlines.iter().enumerate() {
        for class in &outline.top_level {
            declaring
                .entry((class, &outline.package))
                .or_default()
                .push(index);
        }
    }
    let of = |(file, own): (&SourceFile, &Outline)| {
        let is_visible = |class: &String, package: &String| match *package == own.package {
            true => {
                [&own.top_level, &own.nested, &own.imported]
                    .iter()
                    .all(|own| !own.contains(class))
                    || own.paths.contains(&format!("{package}{class}"))
            }
            false => [class, "*"]
                .iter()
                .any(|end| own.paths.contains(&format!("{package}{end}"))),
        };
        let named = declaring.iter().filter(|((class, package), _)| {
            own.words.contains(*class) && is_visible(class, package)
        });
        let mut found = Vec::from_iter(named.filter_map(|((class, _), indices)| {
            indices.iter().copied().min_by_key(|&index| {
                let path = &files[index].path;
                (
                    path.parent() != file.path.parent(),
                    stem(path) != **class,
                    remoteness(&file.path, path),
                )
            })
        }));
        found.sort_unstable();
        found
    };
    files.iter().zip(&outlines).map(of).collect()
}

/// Keeps one file for each class that is used, under the name that its public class requires.
fn arrange(files: &mut Files) {
    files.others.clear();
    let (mut classes, mut paths) = (HashSet::new(), HashSet::new());
    files.used.retain_mut(|file| {
        let outline = Outline::of(file);
        let own = Vec::from_iter(
            outline
                .top_level
                .iter()
                .map(|class| outline.package.clone() + class),
        );
        if own.iter().any(|class| classes.contains(class)) {
            return false;
        }
        classes.extend(own);
        if let Some(class) = outline.public_class {
            file.path.set_file_name(class + ".java");
        }
        while !paths.insert(file.path.clone()) {
            file.path = Path::new("other").join(&file.path);
        }
        true
    });
}

/// Has a compiler that runs on the JVM compile a sample, and archive the classes that it has loaded.
/// `compiler` gives its command with one more flag for the JVM.
pub(super) fn archive_classes(
    source: &Compilation<'_>,
    compiler: impl Fn(String) -> Vec<String>,
    (name, sample): (&str, &str),
    repaid_by: usize,
) -> Prebuild {
    let compiler = shell_words(compiler(format!("-XX:ArchiveClassesAtExit=../{ARCHIVE}")));
    let home = source.runtime.ancestors().nth(2).unwrap_or(source.runtime);
    let (home, sample) = (shell_words([path_text(home)]), shell_words([sample]));
    let script = format!(
        "(mkdir sample && cd sample && printf %s {sample} >{name} && {compiler} {name}) &&
        rm -r sample && test -s {ARCHIVE} &&
        printf '%s\\n' {home}/lib/modules {home}/lib/server/* >{INPUTS}"
    );
    Prebuild { script, repaid_by }
}

/// The JVM's flag for the result of [`archive_classes`], if the build has that.
pub(super) fn use_archive(source: &Compilation<'_>) -> Option<String> {
    Some(format!(
        "-XX:SharedArchiveFile={}/{ARCHIVE}",
        source.prebuilt?
    ))
}

/// The compiler's command, up to the names of the files.
fn javac(source: &Compilation<'_>, jvm_flag: Option<String>) -> Vec<String> {
    let own = ["-XX:TieredStopAtLevel=1", "-Xss64m"].into_iter();
    let jvm = JVM.iter().copied().chain(own).chain(jvm_flag.as_deref());
    let mut arguments = strings(&[source.compiler]);
    arguments.extend(jvm.map(|flag| format!("-J{flag}")));
    arguments.extend(strings(&[
        "-encoding",
        "UTF-8",
        "-proc:none",
        "-implicit:none",
        "-d",
        ".",
    ]));
    arguments.extend_from_slice(source.flags);
    arguments
}

/// The command that runs a program on the JVM, with a class path of libraries.
pub(super) fn run_with(
    launch: &Launch<'_>,
    young_mib: u64,
    libraries: Option<String>,
) -> Vec<String> {
    let heap = launch.memory_mib + young_mib;
    let mut command = vec![path_text(&launch.runtime.with_file_name("java"))];
    command.extend(strings(JVM));
    command.extend([
        // A heap that starts large is not collected again and again as it grows.
        format!("-Xms{}m", heap.min(1024)),
        format!("-Xmx{heap}m"),
        format!("-Xmn{young_mib}m"),
        format!("-Xss{}m", launch.memory_mib.clamp(1, 256)),
    ]);
    // A method is compiled after ten times the usual number of calls, which most of those that start
    // a program never get. A long loop is compiled as soon as ever, and hot code is still optimised.
    command.extend(strings(&[
        "-XX:Tier3InvocationThreshold=2000",
        "-XX:Tier3MinInvocationThreshold=1000",
        "-XX:Tier3CompileThreshold=20000",
    ]));
    // Otherwise a second thread that runs out of memory would end in silence.
    command.extend(strings(&[
        "-XX:+ExitOnOutOfMemoryError",
        "-Djava.io.tmpdir=.",
        "-DONLINE_JUDGE=true",
    ]));
    if let Some(name) = launch.code_page {
        command.extend(
            ["file", "stdin", "stdout"].map(|stream| format!("-D{stream}.encoding={name}")),
        );
    }
    command.extend_from_slice(launch.run_flags);
    let classes = [path_text(launch.folder)].into_iter().chain(libraries);
    command.extend([
        "-cp".to_owned(),
        Vec::from_iter(classes).join(":"),
        launch.entry.to_owned(),
    ]);
    command
}

/// Picks among the main file's classes that have `main`: the public one, `Main`, or the first.
fn main_class(main: &SourceFile) -> String {
    let Outline {
        package,
        public_class,
        with_main,
        ..
    } = Outline::of(main);
    let preferred = public_class.iter().cloned().chain(["Main".to_owned()]);
    let class = preferred
        .filter(|class| with_main.contains(class))
        .chain(with_main.clone())
        .next();
    package + &class.or(public_class).unwrap_or_else(|| "Main".to_owned())
}

/// What a file declares, and what it names.
#[derive(Debug, Default)]
struct Outline {
    /// The package's name and a dot, or empty if there is none.
    package: String,
    public_class: Option<String>,
    /// The classes that have a `main` method, by binary names such as `Outer$Inner`.
    with_main: Vec<String>,
    top_level: Vec<String>,
    nested: Vec<String>,
    /// The last word of each import. It hides a class of that name in the file's own package.
    imported: Vec<String>,
    words: HashSet<String>,
    /// Its dotted names, such as `java.util.*`, and each start of one.
    paths: HashSet<String>,
}

impl Outline {
    fn of(file: &SourceFile) -> Self {
        const MAX_PATH: usize = 256;
        let words = lexer::tokens(&file.text(), Syntax::C);
        let mut outline = Self::default();
        // One for each open brace: the name of the class that it opened, if it opened one.
        let mut open: Vec<Option<&str>> = Vec::new();
        let mut declared = None;
        let (mut is_public, mut path) = (false, String::new());
        for (index, word) in words.iter().enumerate() {
            let rest = &words[index + 1..];
            let follows_dot = index > 0 && words[index - 1] == ".";
            if follows_dot && path.len() < MAX_PATH {
                path = format!("{path}.{word}");
                outline.paths.insert(path.clone());
            } else if word != "." {
                path.clone_from(word);
            }
            match (word.as_str(), rest) {
                ("package", _) if open.is_empty() => {
                    let name = rest
                        .iter()
                        .take_while(|word| *word != ";")
                        .map(String::as_str);
                    outline.package = name.chain(["."]).collect();
                }
                ("import", _) if open.is_empty() => {
                    let words = rest.iter().take(MAX_PATH).take_while(|word| *word != ";");
                    outline.imported.extend(words.last().cloned());
                }
                ("public", _) if open.is_empty() => is_public = true,
                ("class" | "interface" | "enum" | "record", [name, ..])
                    if !follows_dot
                        && name.starts_with(|c: char| c.is_alphabetic() || "_$".contains(c)) =>
                {
                    declared = Some(name.as_str());
                    match open.is_empty() {
                        true => outline.top_level.push(name.clone()),
                        false => outline.nested.push(name.clone()),
                    }
                    if std::mem::take(&mut is_public) {
                        outline.public_class.get_or_insert_with(|| name.clone());
                    }
                }
                ("{", _) => open.push(declared.take()),
                ("}", _) => drop(open.pop()),
                ("void", [name, bracket, ..]) if name == "main" && bracket == "(" => {
                    let classes: Option<Vec<&str>> = open.iter().copied().collect();
                    outline.with_main.extend(
                        classes
                            .map(|classes| classes.join("$"))
                            .filter(|name| !name.is_empty()),
                    );
                }
                _ => {}
            }
        }
        outline.words = words.into_iter().collect();
        outline
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_outline_is_not_misled_by_comments_strings_or_class_literals() {
        let code = r#"
            // public class Wrong { void main(
            package hw1 . part2;
            class First { String s = "public class No {"; char c = '{'; Object o = First.class; }
            @SuppressWarnings({"all"})
            public final class Second { static class Inner { public static void main(String... a) {} } }
        "#;
        let outline = Outline::of(&SourceFile::new("a.java", code));
        assert_eq!(outline.package, "hw1.part2.");
        assert_eq!(outline.public_class.unwrap(), "Second");
        assert_eq!(outline.with_main, ["Second$Inner"]);
        assert_eq!(outline.top_level, ["First", "Second"]);
    }
}
