//! What a student hands in: archives, renamed files, and names in any normal form.

mod harness;

use harness::{Scene, assert_verdict, has, program, zip};
use serde_json::Value;

const ADDS: &[u8] = include_bytes!("programs/right/adds.py");
const ADDER: &[u8] = b"def add(a, b):\n    return a + b\n";

/// A program that needs [`ADDER`] under the name `module`.
fn importing(module: &str) -> Vec<u8> {
    format!("from {module} import add\nprint(add(*map(int, input().split())))\n").into()
}

fn scene() -> Option<Scene> {
    has("python3").then(|| Scene::new().sums())
}

/// Grades the folder `class`. Returns each student's name and verdict, and their reasons for review.
fn grade(scene: &Scene) -> Vec<(String, String)> {
    let report = scene.judge(&["grade", "tests", "class", "--json"]);
    let row = |result: &Value| {
        let [name, verdict] = ["student", "verdict"].map(|key| result[key].as_str().unwrap());
        let review = result["review"].as_array().into_iter().flatten();
        let review = Vec::from_iter(review.filter_map(Value::as_str));
        (format!("{name} {verdict}"), review.join("; "))
    };
    let results = report.exits(0).json()["results"].take();
    results.as_array().unwrap().iter().map(row).collect()
}

/// Each row's review must hold its text, or be empty if that is.
#[track_caller]
fn assert_graded(scene: &Scene, expected: &[(&str, &str)]) {
    let rows = grade(scene);
    assert_eq!(rows.len(), expected.len(), "{rows:#?}");
    for ((row, review), (expected, reason)) in rows.iter().zip(expected) {
        let is_right = review.contains(reason) && review.is_empty() == reason.is_empty();
        assert!(row == expected && is_right, "{expected}: {rows:#?}");
    }
}

#[test]
fn tars_are_opened_and_an_archive_is_known_by_its_content() {
    let Some(scene) = scene() else { return };
    let deep = format!("work/{}", "long name ".repeat(12));
    scene
        .write(&format!("{deep}/main.py"), importing("adder"))
        .write(&format!("{deep}/._main.py"), "\0\x05")
        .write(&format!("{deep}/adder.py"), ADDER)
        .tar("work", "class/a.tar", &[])
        .tar("work", "class/b.TAR.GZ", &["--gzip", "--format=pax"])
        .tar("work", "class/c.zip", &["--gzip"])
        .tar("work", "class/d.tgz", &[])
        .write("class/e.rar", zip(&[("e.py", ADDS)]))
        .write("class/f.py", zip(&[("f.py", ADDS)]))
        .write("class/g/g.py", ADDS)
        .write("class/g/report.docx", zip(&[("macro.py", b"print(0)")]));
    let rows = ["a AC", "b AC", "c AC", "d AC", "e AC", "f AC", "g AC"];
    assert_graded(&scene, &rows.map(|row| (row, "")));
}

#[test]
fn an_archive_that_is_not_opened_is_named_even_beside_a_source() {
    let Some(scene) = scene() else { return };
    let whole = zip(&[("a.py", ADDS)]);
    let mut locked = whole.clone();
    let directory = whole.windows(4).position(|mark| mark == b"PK\x01\x02");
    locked[directory.unwrap() + 8] |= 1;
    let seven_zip = b"7z\xBC\xAF\x27\x1C\0\x04";
    let inner = zip(&[("old.tar.xz", b"\xFD7zXZ\0")]);
    let cases: [(&str, &[u8], &str); 5] = [
        ("a/new.7z", seven_zip, "new.7z was not opened"),
        ("b/new.txt", seven_zip, "this is a .7z archive"),
        ("c/new.zip", &whole[..40], "damaged"),
        ("d/new.zip", &locked, "needs a password"),
        ("e/new.zip", &inner, "new.zip/old.tar.xz was not opened"),
    ];
    for (name, content, _) in cases {
        scene
            .write(&format!("class/{name}"), content)
            .write(&format!("class/{}/adds.py", &name[..1]), ADDS);
    }
    scene.write("class/f.7z", seven_zip);
    let rows = ["a AC", "b AC", "c AC", "d AC", "e AC"].into_iter();
    let mut rows = Vec::from_iter(rows.zip(cases.map(|(.., reason)| reason)));
    rows.push(("f CE", "f.7z was not opened"));
    assert_graded(&scene, &rows);
}

#[test]
fn an_exported_jar_is_opened_and_a_library_is_not() {
    let Some(scene) = scene() else { return };
    scene
        .write("class/a/export.jar", zip(&[("adds.py", ADDS)]))
        .write("class/b/lib/tool.jar", zip(&[("adds.py", ADDS)]))
        .write("class/b/main.py", "print(0)");
    assert_graded(&scene, &[("a AC", ""), ("b WA", "")]);
}

#[test]
fn what_tools_put_beside_a_program_does_not_count_against_the_limits() {
    let Some(scene) = scene() else { return };
    let kinds = ["mine/lib/mN.py", ".git/objects/N", "out/N.o"];
    let many = (0..10_001).flat_map(|n| kinds.map(|kind| kind.replace('N', &n.to_string())));
    let many = Vec::from_iter(many);
    let mut files = Vec::from_iter(many.iter().map(|name| (&**name, &b""[..])));
    files.extend([("mine/pyvenv.cfg", &b""[..]), ("adds.py", ADDS)]);
    scene.write("class/a.zip", zip(&files));
    assert_graded(&scene, &[("a AC", "")]);
}

#[test]
fn the_later_of_two_files_of_one_name_is_graded() {
    let Some(scene) = scene() else { return };
    let mut twice = zip(&[("c.py", b"print(0)"), ("C.py", ADDS)]);
    while let Some(at) = twice.windows(4).position(|name| name == b"C.py") {
        twice[at] = b'c';
    }
    scene
        .write("class/a_1_99_main.py", "print(0)")
        .write("class/a_1_100_main.py", ADDS)
        .write("class/b_2_101_main.py", ADDS)
        .write("class/b_2_102_main.py", ADDS)
        .write("class/c_3_103_c.zip", twice);
    let rows = [
        ("a AC", "two files are called main.py"),
        ("b AC", ""),
        ("c AC", "two files of the same name"),
    ];
    assert_graded(&scene, &rows);
}

#[test]
fn a_program_works_however_canvas_has_renamed_its_files() {
    let Some(scene) = scene() else { return };
    let uuid = "5d41402a-bc4b-4a76-b971-9d911017c592";
    scene
        .write(&format!("class/a_1_90_main-{uuid}.py"), importing("adder"))
        .write("class/a_1_91_adder-7-1.py", ADDER)
        .write("work/adds.py", ADDS)
        .tar("work", "class/b_2_92_hw-1.tar.gz", &["--gzip"]);
    assert_graded(&scene, &[("a AC", ""), ("b AC", "")]);
}

#[test]
fn a_number_that_main_asks_for_stays_in_a_canvas_name() {
    let Some(scene) = scene() else { return };
    scene
        .write("class/a_1_90_part-1-3.py", "print(0)")
        .write("class/a_1_91_other.py", ADDS);
    let ran = scene.judge(&["grade", "tests", "class", "--json", "--main", "part-1"]);
    assert_verdict(&ran.result(), "WA");
    assert_eq!(ran.result()["main"], "part-1.py");
}

#[test]
fn names_from_a_mac_are_the_names_that_were_typed() {
    let Some(scene) = scene() else { return };
    let from_a_mac = zip(&[("main.py", &importing("böse")), ("bo\u{308}se.py", ADDER)]);
    scene
        .write("class/Rene\u{301}e.zip", from_a_mac)
        .write("class/Renée.pdf", "%PDF")
        .write("class/Zoë/main.py", importing("adder"))
        .write("class/Zoe\u{308}/adder.py", ADDER);
    assert_graded(&scene, &[("Renée AC", ""), ("Zoë AC", "")]);
}

#[test]
fn a_stray_document_is_not_silently_a_student() {
    let Some(scene) = scene() else { return };
    scene
        .write("class/ada.py", ADDS)
        .write("class/task.pdf", "%PDF");
    let doubt = "task.pdf is taken for the work of a student called task";
    assert_graded(&scene, &[("ada AC", ""), ("task CE", doubt)]);
}

#[test]
fn run_takes_an_archive_as_a_source() {
    let Some(scene) = scene() else { return };
    scene
        .copy(program("right/adds.py"), "hw/adds.py")
        .tar("hw", "hw.tar.gz", &["--gzip"])
        .write("hw.zip", zip(&[("hw/adds.py", ADDS)]))
        .write("hw/newer.rar", "Rar!\x1A\x07\0");
    std::os::unix::fs::symlink("hw.zip", scene.path("link.zip")).unwrap();
    for source in ["hw.tar.gz", "hw.zip", "link.zip", "hw"] {
        let result = scene.grade(source, &[]);
        assert_verdict(&result, "AC");
        let is_named = result["review"].to_string().contains("newer.rar");
        assert_eq!(is_named, source == "hw", "{result}");
    }
    assert_verdict(&scene.grade("hw/newer.rar", &[]), "CE");
}
