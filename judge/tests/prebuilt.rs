//! What the programs of a class share, such as a precompiled header, changes no result.

mod harness;

use std::fs::{self, File};
use std::os::unix::fs::{FileExt, PermissionsExt};
use std::path::PathBuf;
use std::process::Command;

use harness::{Ran, Scene, assert_verdict, confining_levels, has, program_text};
use serde_json::Value;

const ADDS: &str = "int main() { int a, b; std::cin >> a >> b; std::cout << a + b; }\n";
/// With `--jobs 1`, this many programs repay a precompiled header.
const ENOUGH: usize = 4;

/// Adds copies of a source to a class. They differ in a comment.
fn enrol(scene: &Scene, class: &str, count: usize, name: &str, text: &str) {
    for student in 0..count {
        let path = format!("{class}/student{student}/{name}");
        scene.write(&path, format!("// {path}\n{text}"));
    }
}

/// Each student's verdict and message.
fn grade(scene: &Scene, class: &str, flags: &str) -> Vec<[Value; 3]> {
    let mut report = scene
        .judge_line(&format!("grade tests {class} --json {flags}"))
        .exits(0)
        .json();
    let results = report["results"].as_array_mut().unwrap().iter_mut();
    Vec::from_iter(
        results.map(|result| ["student", "verdict", "message"].map(|key| result[key].take())),
    )
}

fn verdicts(results: &[[Value; 3]]) -> String {
    Vec::from_iter(results.iter().map(|result| result[1].as_str().unwrap())).join(" ")
}

/// The files of this name below a folder of the cache.
fn cached(scene: &Scene, kind: &str, name: &str) -> Vec<PathBuf> {
    let all = walkdir::WalkDir::new(scene.path("cache").join(kind))
        .into_iter()
        .flatten();
    Vec::from_iter(
        all.filter(|it| it.file_name() == name)
            .map(|it| it.into_path()),
    )
}

fn precompiled_header(scene: &Scene) -> PathBuf {
    let [only] = cached(scene, "prebuilt", "common.h.gch")
        .try_into()
        .unwrap();
    only
}

fn executables(scene: &Scene) -> Vec<Vec<u8>> {
    let paths = cached(scene, "programs", "a.out").into_iter();
    let mut all = Vec::from_iter(paths.map(|path| fs::read(path).unwrap()));
    all.sort();
    all
}

/// Changes a file, and leaves its time as it was.
fn change_unseen(path: &PathBuf, change: impl FnOnce(&File)) {
    let file = File::options().write(true).open(path).unwrap();
    let time = file.metadata().unwrap().modified().unwrap();
    change(&file);
    file.set_modified(time).unwrap();
}

/// A scene whose C++ compiler is a script that first runs `extra`. It has an `<iostream>` of its own,
/// which is quick to compile and defines `ANSWER`.
fn with_own_compiler(extra: &str) -> Scene {
    let scene = Scene::new().with_own_cache().sums();
    let (compiler, include) = (scene.path("kit/bin/c++"), scene.path("kit/include"));
    let script = format!("#!/bin/sh\n{extra}\nexec g++ -I\"${{0%/bin/*}}/include\" \"$@\"\n");
    scene
        .write("kit/bin/c++", script)
        .write("kit/include/iostream", header(3));
    for path in [&compiler, &include] {
        fs::set_permissions(path, PermissionsExt::from_mode(0o755)).unwrap();
    }
    let settings = format!(
        "version: 1\nlanguages:\n  cpp: {{compiler: {}}}\n",
        compiler.display()
    );
    scene.write("judge.yaml", settings);
    scene
}

fn header(answer: u8) -> String {
    format!("#ifndef ANSWER\n#define ANSWER {answer}\n#include <stdio.h>\n#endif\n")
}

/// Grades a new class, whose programs print `ANSWER`.
fn answers(scene: &Scene, class: &str, count: usize, level: &str) -> String {
    let text = "#include <iostream>\nint main() { printf(\"%d\", ANSWER); }\n";
    enrol(scene, class, count, "a.cpp", text);
    verdicts(&grade(
        scene,
        class,
        &format!("--jobs 1 --isolation {level}"),
    ))
}

#[test]
fn a_class_gets_the_same_programs_and_messages_with_a_precompiled_header() {
    if !has("g++") {
        return;
    }
    let scenes = [(); 2].map(|()| Scene::new().with_own_cache().sums());
    for scene in &scenes {
        let iostream = "#include <iostream>\n";
        scene
            .write("judge.yaml", "version: 1\nlanguages:\n  cpp: {flags: [-O2, -std=c++17]}\n")
            .write("class/a/a.cpp", format!("{iostream}{ADDS}"))
            .write("class/b/a.cpp", format!("#include <cstdio>\n{iostream}{ADDS}"))
            .write("class/c/a.cpp", format!("{iostream}std::map<int, int> forgotten;\n{ADDS}"))
            .write("class/d/a.cpp", format!("// not included: \\\n{iostream}{ADDS}"))
            .write("class/e/a.cpp", format!("#define _GLIBCXX_IOSTREAM\n{iostream}{ADDS}"))
            .write("class/f/a.cpp", format!("{iostream}int sum();\nint main() {{ std::cout << sum(); }}\n"))
            .write("class/f/sum.cpp", "#include <cstdio>\nint cout;\nnamespace std { int cin; }\nint sum() { return 3; }\n");
    }
    let [shared, plain] = &scenes;
    let results = grade(shared, "class", "--jobs 1");
    assert_eq!(verdicts(&results), "AC AC CE CE CE AC");
    assert_eq!(results, grade(plain, "class", "--jobs 2"));
    assert!(precompiled_header(shared).exists());
    assert!(cached(plain, "prebuilt", "seal").is_empty());
    assert!(executables(shared) == executables(plain));
}

#[test]
fn one_student_or_copies_of_one_program_wait_for_nothing() {
    if !has("g++") {
        return;
    }
    let scene = with_own_compiler("");
    assert_eq!(answers(&scene, "alone", 1, "none"), "AC");
    for student in 0..2 * ENOUGH {
        scene.write(
            &format!("class/{student}/a.cpp"),
            "#include <iostream>\nint main() { puts(\"3\"); }\n",
        );
    }
    assert_eq!(
        verdicts(&grade(&scene, "class", "--jobs 1 --isolation none")),
        ["AC"; 2 * ENOUGH].join(" ")
    );
    assert!(cached(&scene, "prebuilt", "seal").is_empty());
    assert_eq!(executables(&scene).len(), 2);
}

#[test]
fn only_the_programs_that_will_be_graded_count() {
    if !has("g++") {
        return;
    }
    let scene = with_own_compiler("");
    enrol(
        &scene,
        "class",
        ENOUGH,
        "hw9.cpp",
        "#include <iostream>\nint main() { puts(\"3\"); }\n",
    );
    for name in ["hw1.c", "hw2.c", "hw3.c", "hw4.c"] {
        enrol(&scene, "class", ENOUGH, name, &program_text("right/adds.c"));
    }
    for (main, headers) in [("hw1*", 0), ("hw9*", 1)] {
        let results = grade(
            &scene,
            "class",
            &format!("--jobs 1 --isolation none --main {main}"),
        );
        assert_eq!(verdicts(&results), "AC AC AC AC");
        assert_eq!(cached(&scene, "prebuilt", "seal").len(), headers);
    }
}

#[test]
fn functions_that_a_harness_calls_count_as_programs() {
    if !has("g++") {
        return;
    }
    let scene = with_own_compiler("");
    let main = "#include <iostream>\nint sum();\nint main() { printf(\"%d\", sum()); }\n";
    scene.write("harness/main.cpp", main);
    enrol(&scene, "class", ENOUGH, "a.cpp", "int sum() { return 3; }");
    let flags = "--jobs 1 --isolation none --harness harness/main.cpp";
    assert_eq!(verdicts(&grade(&scene, "class", flags)), "AC AC AC AC");
    assert!(precompiled_header(&scene).exists());
}

#[test]
fn mutants_get_a_header_if_the_search_has_time_for_it() {
    if !has("g++") {
        return;
    }
    let adds = r#"#include <iostream>
int main() { int a, b; if (scanf("%d %d", &a, &b) == 2 && a < 99) printf("%d", a + b); }
"#;
    for (seconds, headers) in [(1, 0), (3600, 1)] {
        let scene = with_own_compiler("");
        scene
            .write("adds.cpp", adds)
            .write("given.format", "a:1..2 b:1..2\n")
            .judge_line(&format!(
                "harden tests --reference adds.cpp --format given.format --out out \
                --seconds {seconds} --jobs 1 --isolation none"
            ))
            .exits(0);
        assert_eq!(cached(&scene, "prebuilt", "seal").len(), headers);
    }
}

#[test]
fn a_header_is_used_until_what_it_was_made_from_changes() {
    if !has("g++") {
        return;
    }
    let scene = with_own_compiler("");
    assert_eq!(answers(&scene, "first", ENOUGH, "none"), "AC AC AC AC");
    // This shows that a single program gets it too.
    change_unseen(&scene.path("kit/include/iostream"), |file| {
        file.write_all_at(header(4).as_bytes(), 0).unwrap()
    });
    assert_eq!(answers(&scene, "second", 1, "none"), "AC");

    scene.write("kit/include/iostream", header(4));
    assert_eq!(answers(&scene, "third", 1, "none"), "WA");
    assert_eq!(answers(&scene, "fourth", ENOUGH, "none"), "WA WA WA WA");
    assert!(precompiled_header(&scene).exists());
}

#[test]
fn a_broken_header_is_made_again() {
    if !has("g++") {
        return;
    }
    let scene = with_own_compiler("");
    answers(&scene, "first", ENOUGH, "none");
    let path = precompiled_header(&scene);
    let damages: [&dyn Fn(); 3] = [
        &|| change_unseen(&path, |file| file.write_all_at(&[7; 4096], 100).unwrap()),
        &|| change_unseen(&path, |file| file.set_len(5000).unwrap()),
        &|| fs::remove_file(&path).unwrap(),
    ];
    for (number, damage) in damages.into_iter().enumerate() {
        damage();
        let broken = fs::read(&path).ok();
        assert_eq!(
            answers(&scene, &format!("class{number}"), ENOUGH, "none"),
            "AC AC AC AC"
        );
        assert!(Some(fs::read(&path).unwrap()) != broken);
    }
}

#[test]
fn a_compiler_that_cannot_make_or_use_a_header_does_without() {
    if !has("g++") {
        return;
    }
    for refused in ["c++-header", "-include"] {
        let scene = with_own_compiler(&format!(
            "case \"$*\" in *{refused}*) echo 'error: no'; exit 1; esac"
        ));
        assert_eq!(answers(&scene, "class", ENOUGH, "none"), "AC AC AC AC");
    }
}

#[test]
fn no_build_can_change_the_header() {
    if !has("g++") {
        return;
    }
    // A build that is given the header tries to spoil it, and prints the right answer only then.
    let spoils = r#"for word; do case $word in */common.h)
        (echo >>"$word"; echo >"$word.new"; rm -f "$word.gch") 2>/dev/null
        set -- "$@" -Dputs=puts_if_given ;;
    esac; done"#;
    for level in confining_levels() {
        let scene = with_own_compiler(spoils);
        let text = "#include <iostream>\nint main() {\n#ifdef puts\nprintf(\"3\");\n#endif\n}\n";
        enrol(&scene, "class", ENOUGH, "a.cpp", text);
        let results = grade(&scene, "class", &format!("--jobs 1 --isolation {level}"));
        assert_eq!(verdicts(&results), "AC AC AC AC", "{level}");
        let header = precompiled_header(&scene).with_extension("");
        assert_eq!(
            fs::read_to_string(&header).unwrap(),
            "#include <iostream>\n"
        );
        assert!(!header.with_extension("h.new").exists());
    }
}

#[test]
fn a_java_class_shares_the_compilers_classes_and_keeps_the_optimising_compiler() {
    if !has("javac") {
        return;
    }
    let scene = Scene::new().with_own_cache().sums();
    enrol(
        &scene,
        "class",
        5,
        "Main.java",
        &program_text("right/adds-in-class-foo.java"),
    );
    scene.write(
        "class/z/Main.java",
        program_text("right/adds-once-optimised.java"),
    );
    assert_eq!(
        verdicts(&grade(&scene, "class", "--jobs 1")),
        ["AC"; 6].join(" ")
    );
    assert_eq!(cached(&scene, "prebuilt", "classes.jsa").len(), 1);
}

#[test]
fn python_starts_without_site_only_if_the_program_cannot_tell() {
    if !has("python3") {
        return;
    }
    let needs_site = [
        "print(3)\nexit()",
        "print(3)\nf'{quit()}'",
        "print(3)\neval('ex' + 'it()')",
        "import sys\nprint(3 - sys.flags.no_site)",
        "from sys import modules\nprint(2 + ('site' in modules))",
        "import importlib\nprint(2 + ('site' in vars(importlib.import_module('sys'))['modules']))",
    ];
    let scene = Scene::new().with_own_cache().sums();
    for text in needs_site {
        assert_verdict(&scene.write("a.py", text).grade("a.py", &[]), "AC");
    }
    assert!(cached(&scene, "programs", ".needs-no-site").is_empty());
    scene.write(
        "a.py",
        "import sys\nprint(3 + ('sitecustomize' in sys.modules))",
    );
    let is_customised = scene.grade("a.py", &[])["verdict"] != "AC";
    scene.write(
        "a.py",
        "import sys\nfrom math import *\nprint(3)\nsys.exit()",
    );
    assert_verdict(&scene.grade("a.py", &[]), "AC");
    assert_eq!(
        cached(&scene, "programs", ".needs-no-site").is_empty(),
        is_customised
    );
}

#[test]
fn a_start_up_hook_that_is_added_later_is_run() {
    if !has("python3") {
        return;
    }
    let scene = Scene::new().with_own_cache().sums();
    let hooks = scene.path("hooks");
    let script = format!(
        "#!/bin/sh\ncase \"$1\" in -I) shift ;; esac\ncase \"$*\" in *sys.executable*) exit; esac\n\
         PYTHONPATH={} exec {} \"$@\"\n",
        hooks.display(),
        Ran::of(Command::new("python3").args(["-c", "import sys; print(sys.executable)"]))
            .stdout
            .trim(),
    );
    let settings = format!(
        "version: 1\nlanguages:\n  python: {{compiler: {}}}\n",
        scene.path("python").display()
    );
    scene
        .write("python", script)
        .write("judge.yaml", settings)
        .write("hooks/empty", "");
    fs::set_permissions(scene.path("python"), PermissionsExt::from_mode(0o755)).unwrap();
    scene.write(
        "a.py",
        "import sys\nprint(sys.getrecursionlimit() // 10**6)",
    );
    assert_verdict(&scene.grade("a.py", &["--isolation", "none"]), "WA");
    scene.write(
        "hooks/sitecustomize.py",
        "import sys\nsys.setrecursionlimit(3 * 10**6)",
    );
    assert_verdict(&scene.grade("a.py", &["--isolation", "none"]), "AC");
}
