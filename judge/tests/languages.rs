//! Each language behaves as it does on contest judges, and its text matches however it was saved.

mod harness;

use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use harness::{Scene, assert_verdict, can_build, program};

#[track_caller]
fn earns_in(scene: &Scene, verdict: &str, source: &str, flags: &[&str]) {
    if can_build(source) {
        assert_verdict(&scene.grade(source, flags), verdict);
    }
}

#[track_caller]
fn earns(verdict: &str, name: &str, flags: &[&str]) {
    earns_in(&Scene::new().sums(), verdict, &program(name), flags);
}

#[track_caller]
fn text_earns(scene: &Scene, verdict: &str, name: &str, text: impl AsRef<[u8]>) {
    earns_in(scene.write(name, text), verdict, name, &[]);
}

#[test]
fn online_judge_is_defined() {
    earns("AC", "right/reads-a-file-unless-judged.c", &[]);
    let scene = Scene::new().sums();
    for (name, text) in [
        (
            "a.py",
            "import os\nprint(2 + int(os.environ['ONLINE_JUDGE']))",
        ),
        ("a.rs", "#[cfg(ONLINE_JUDGE)] fn main() { print!(\"3\"); }"),
        (
            "a.java",
            "class A { public static void main(String[] a) { System.out.print(Boolean.getBoolean(\"ONLINE_JUDGE\") ? 3 : 0); } }",
        ),
    ] {
        text_earns(&scene, "AC", name, text);
    }
}

#[test]
fn cpp_of_any_standard_compiles_unless_the_settings_name_one() {
    let scene = Scene::new().sums();
    let with = |code: &str| format!("#include <cstdio>\n{code}\nint main() {{ puts(\"3\"); }}\n");
    for code in [
        "template <class T> concept Any = true;",
        "int concept; inline int requires;",
        "auto same = [](auto x) throw(int) { return x; };",
        "char *(*read_line)(char *) = std::gets;",
    ] {
        text_earns(&scene, "AC", "a.cpp", with(code));
    }
    scene.write("judge.yaml", "languages: {cpp: {flags: [-std=c++2a]}}\n");
    text_earns(&scene, "CE", "a.cpp", with("int concept;"));
}

#[test]
fn python_takes_integers_of_any_length() {
    let (scene, digits) = (Scene::new(), "7".repeat(6000));
    scene
        .write("tests/1.in", format!("{digits}0"))
        .write("tests/1.ans", format!("7{digits}"));
    text_earns(
        &scene,
        "AC",
        "a.py",
        format!("print(int(input()) + {digits} % 10)"),
    );
}

#[test]
fn a_crash_in_the_working_thread_is_rte() {
    for extension in ["java", "py", "rs"] {
        earns(
            "RTE",
            &format!("faulty/crashes-in-a-thread.{extension}"),
            &[],
        );
    }
    earns(
        "RTE",
        "faulty/waits-for-a-crashed-thread.py",
        &["--time-limit", "0.5"],
    );
}

#[test]
fn running_out_of_memory_in_the_working_thread_is_mle() {
    earns("MLE", "faulty/asks-for-a-petabyte-in-a-thread.py", &[]);
    earns("MLE", "faulty/asks-for-8-gib-in-a-thread.java", &[]);
}

#[test]
fn a_trace_that_is_only_printed_changes_nothing() {
    earns("AC", "right/prints-a-trace-and-adds.py", &[]);
    let caught =
        "import traceback\ntry:\n    1 / 0\nexcept Exception:\n    traceback.print_exc()\n";
    let scene = Scene::new().sums();
    text_earns(&scene, "WA", "a.py", caught);
    text_earns(
        &scene,
        "RTE",
        "a.py",
        "raise ValueError('not a MemoryError')",
    );
}

#[test]
fn a_source_that_quotes_a_full_disk_is_still_at_fault() {
    let scene = Scene::new().sums();
    text_earns(&scene, "CE", "a.c", "#error No space left on device\n");
    text_earns(&scene, "CE", "a.py", "print('Disk quota exceeded'\n");
}

#[test]
fn a_source_and_an_answer_in_one_code_page_match() {
    for (code_page, word, other) in [
        (WINDOWS_1252, "Größe", "Grüße"),
        (WINDOWS_1251, "Сумма", "Самма"),
        (GBK, "为 总和", "为 总数"),
    ] {
        let (scene, saved) = (Scene::new().sums(), |text: String| {
            code_page.encode(&text).0.into_owned()
        });
        scene.write("tests/1.ans", saved(format!("{word} 3\n")));
        let (name, print) = (code_page.name(), format!("print('{word}', 3)\n"));
        text_earns(&scene, "AC", "a.py", saved(print.clone()));
        text_earns(
            &scene,
            "AC",
            "a.py",
            saved(format!("# coding: {name}\n{print}")),
        );
        text_earns(&scene, "AC", "a.py", &print);
        text_earns(&scene, "WA", "a.py", saved(print.replace(word, other)));
        text_earns(
            &scene,
            "AC",
            "a.c",
            saved(format!(
                "#include <stdio.h>\nint main() {{ puts(\"{word} 3\"); }}"
            )),
        );
    }
}

#[test]
fn a_wrong_answer_in_a_code_page_is_shown_where_it_is_wrong() {
    let scene = Scene::new().sums();
    scene
        .write("tests/1.ans", b"caf\xE9 3\n")
        .write("a.py", "print('café', 4)");
    if can_build("a.py") {
        assert_eq!(
            scene.grade("a.py", &[])["tests"][0]["message"],
            "line 1: expected 3, got 4"
        );
    }
}

#[test]
fn text_that_was_encoded_twice_is_wrong() {
    let scene = Scene::new().sums();
    text_earns(
        scene.write("tests/1.ans", "é\n"),
        "WA",
        "a.py",
        "print('Ã©')",
    );
}

#[test]
fn c_finds_its_own_text_in_an_input_of_the_same_code_page() {
    let scene = Scene::new();
    scene
        .write("tests/1.in", b"\xE9")
        .write("tests/1.ans", "1\n");
    let source = b"#include <stdio.h>\nint main() { printf(\"%d\", (char) getchar() == '\xE9'); }";
    text_earns(&scene, "AC", "a.c", source);
}

#[test]
fn python_and_java_read_an_input_in_the_code_page_of_the_tests() {
    let (scene, saved) = (Scene::new(), |text: &str| {
        WINDOWS_1251.encode(text).0.into_owned()
    });
    scene
        .write("tests/1.in", saved("кот\n"))
        .write("tests/1.ans", saved("КОТ 1\n"));
    let python = "word = input()\nprint(word.upper(), int(word == 'кот'))";
    text_earns(&scene, "AC", "a.py", python);
    text_earns(&scene, "AC", "a.py", saved(python));
    let java = r#"class A { public static void main(String[] a) {
        String word = new java.util.Scanner(System.in).next();
        System.out.println(word.toUpperCase() + (word.equals("кот") ? " 1" : " 0"));
    } }"#;
    text_earns(&scene, "AC", "a.java", java);
}

#[test]
fn the_tests_tell_the_code_page_of_a_source() {
    let (scene, saved) = (Scene::new().sums(), |text: &str| {
        SHIFT_JIS.encode(text).0.into_owned()
    });
    // The second bytes of 表 and 能 are those of a backslash.
    scene.write("tests/1.ans", "表示可能\n");
    text_earns(
        &scene,
        "AC",
        "a.py",
        saved("答え = '表示可能'\nprint(答え)"),
    );
    scene.write("tests/1.ans", saved("表示可能\n"));
    let c = "#include <stdio.h>\nint main() { // これで答えを出すことが可能\nputs(\"表示可能\"); }";
    text_earns(&scene, "AC", "a.c", saved(c));
}
