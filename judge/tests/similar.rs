//! `judge similar`.

mod harness;

use harness::{Ran, Scene, program_text, utf16, zip};
use serde_json::{Value, json};

fn source(name: &str) -> String {
    program_text(&format!("similar/{name}"))
}

/// A Python program of this many lines. Those of different seeds have little in common.
fn invented(seed: u64, lines: u64) -> String {
    let line = |number: u64| {
        let hash = blake3::hash(format!("{seed} {number}").as_bytes());
        let &[a, b, c, d, ..] = hash.as_bytes();
        let operator = |byte: u8| ["+", "-", "*", "%", "^", "|"][usize::from(byte) % 6];
        format!("x = (x {} {a}) {} {b}\n", operator(c), operator(d))
    };
    format!(
        "x = int(input())\n{}print(x)\n",
        String::from_iter((0..lines).map(line))
    )
}

fn similar(scene: &Scene, arguments: &str) -> Ran {
    scene.judge_line(&format!("similar {arguments} --json"))
}

/// Each pair as `a b`, with its score.
fn pairs(ran: &Ran) -> Vec<(String, f64)> {
    let pair = |pair: &Value| {
        let [a, b] = ["a", "b"].map(|key| pair[key].as_str().unwrap());
        (format!("{a} {b}"), pair["score"].as_f64().unwrap())
    };
    let all = Vec::from_iter(
        ran.exits(0).json()["pairs"]
            .as_array()
            .unwrap()
            .iter()
            .map(pair),
    );
    assert!(all.is_sorted_by(|one, next| one.1 >= next.1));
    assert!(all.iter().all(|(_, score)| (0.0..=1.0).contains(score)));
    all
}

fn names(ran: &Ran) -> Vec<String> {
    let mut names = Vec::from_iter(pairs(ran).into_iter().map(|(names, _)| names));
    names.sort();
    names
}

#[test]
fn a_disguise_changes_next_to_nothing() {
    for language in ["cpp", "py"] {
        let scene = Scene::new();
        scene
            .write(
                &format!("class/ada.{language}"),
                source(&format!("original.{language}")),
            )
            .write(
                &format!("class/bo.{language}"),
                utf16(&source(&format!("disguised.{language}"))),
            )
            .write("class/cy.cpp", source("independent.cpp"));
        let all = pairs(&similar(&scene, "class --all"));
        assert!(all.len() == 3 && all[0].0 == "ada bo", "{all:?}");
        assert!(all[0].1 > 0.9 && all[1].1 < 0.15, "{all:?}");
        assert_eq!(names(&similar(&scene, "class")), ["ada bo"]);
    }
}

#[test]
fn starter_code_and_what_most_of_the_class_has_count_for_nothing() {
    let scene = Scene::new();
    let starter = source("original.py");
    scene.write("starter.py", &starter);
    let hand_in = |student: u64| {
        scene.write(
            &format!("class/s{student}.py"),
            starter.clone() + &invented(student, 4),
        )
    };
    hand_in(0);
    hand_in(1);
    assert!(pairs(&similar(&scene, "class"))[0].1 > 0.5);
    let without = Scene::new();
    without
        .write("class/a.py", invented(0, 4))
        .write("class/b.py", invented(1, 4));
    assert_eq!(
        pairs(&similar(&scene, "class --all --template starter.py"))[0].1,
        pairs(&similar(&without, "class --all"))[0].1
    );

    for student in 2..12 {
        hand_in(student);
    }
    scene.write("class/copy.py", source("disguised.py") + &invented(5, 4));
    assert_eq!(names(&similar(&scene, "class")), ["copy s5"]);
}

#[test]
fn one_copied_problem_of_three_is_found_and_so_is_a_program_split_into_files() {
    let scene = Scene::new();
    for (student, name) in ["ada", "bo", "cy"].into_iter().enumerate() {
        for problem in 0..2 {
            scene.write(
                &format!("class/{name}/q{problem}.py"),
                invented(2 * student as u64 + problem, 40),
            );
        }
    }
    let original = source("original.cpp");
    let (library, main) = original.split_at(original.find("int main").unwrap());
    let main = format!("#include \"kmp.h\"\n{main}");
    scene.write("class/ada/q2.cpp", &original).write(
        "class/cy/third.zip",
        zip(&[("kmp.h", library.as_bytes()), ("run.cpp", main.as_bytes())]),
    );
    let ran = similar(&scene, "class");
    assert!(matches!(&pairs(&ran)[..], [(names, score)] if names == "ada cy" && *score > 0.9));
    let pair = &ran.json()["pairs"][0];
    assert!(pair["a_file"] == "q2.cpp" && pair["b_file"] == "third.zip/run.cpp");
}

#[test]
fn team_members_and_a_students_own_attempts_are_not_paired() {
    let scene = Scene::new();
    let text = source("original.py");
    scene
        .write(
            "export/submission_metadata.yml",
            "submission_1:\n  :submitters:\n  - :name: ada\n  - :name: bo\nsubmission_2:\n  :submitters:\n  - :name: cy\n",
        )
        .write("export/submission_1/a.py", &text)
        .write("export/submission_2/a.py", &text);
    assert_eq!(names(&similar(&scene, "export --all")), ["ada cy", "bo cy"]);

    for (user, day) in [("ada", 10), ("ada", 11), ("bo", 10), ("cy", 10)] {
        scene.write(
            &format!("class/hw_{user}_attempt_2026-09-{day}-12-00-00_a.py"),
            &text,
        );
    }
    scene.write(
        "teams.csv",
        "Name,Username,Team\nA,ada,Red\nB,bo,red\nC,cy,\n",
    );
    assert_eq!(
        names(&similar(&scene, "class")),
        ["ada bo", "ada cy", "bo cy"]
    );
    assert_eq!(
        similar(&scene, "class").json()["clusters"],
        json!([["ada", "bo", "cy"]])
    );
    assert_eq!(
        names(&similar(&scene, "class --roster teams.csv")),
        ["ada cy", "bo cy"]
    );
}

#[test]
fn other_classes_are_compared_with_this_one_and_not_with_one_another() {
    let scene = Scene::new();
    let old = source("original.py");
    scene
        .write("class/ada.py", source("disguised.py"))
        .write("class/bo.cpp", source("disguised.cpp"))
        .write(
            "2025.zip",
            zip(&[("al.py", old.as_bytes()), ("jo.py", old.as_bytes())]),
        )
        .write("web.cpp", source("original.cpp"));
    let ran = similar(&scene, "class --against 2025.zip web.cpp");
    assert_eq!(names(&ran), ["ada al", "ada jo", "bo web.cpp"]);
    assert_eq!(ran.json()["pairs"][0]["b_class"], "web.cpp");
    assert_eq!(
        pairs(&similar(&scene, "class --against 2025.zip --all")).len(),
        5
    );
}

#[test]
fn the_pages_mark_what_matches_and_keep_text_as_text() {
    let scene = Scene::new();
    let hostile = "// </pre><script>alert(1)</script>\n";
    scene
        .write("class/<i>ada/<u>.cpp", source("original.cpp") + hostile)
        .write("class/bo.cpp", source("disguised.cpp"))
        .write("class/cy.cpp", source("disguised.cpp"))
        .write("class/di.pdf", "%PDF");
    let ran = scene.judge_line("similar class --html pages");
    ran.exits(0)
        .prints("A cluster of 3")
        .prints("not proof")
        .remarks("was found for di");
    let (index, pair) = (
        scene.read("pages/index.html"),
        scene.read("pages/pairs/2.html"),
    );
    assert!(
        index.contains("not proof")
            && index.contains("cluster-1")
            && index.contains("Not compared")
    );
    assert!(!index.contains("so short"));
    for page in [&index, &pair] {
        assert!(
            ["<i>", "<u>", "<script"]
                .iter()
                .all(|tag| !page.contains(tag))
        );
    }
    let is_marked = |code: &str| {
        let mut lines = pair.split("<span");
        lines
            .find(|line| line.contains(code))
            .unwrap()
            .starts_with(" class=\"match")
    };
    assert!(is_marked("table[i + 1] = k + 1") && is_marked("pi[at + 1] = j + 1"));
    assert!(!is_marked("long unused") && !is_marked("steps += 2") && !is_marked("alert(1)"));

    scene.write("class/cy.cpp", source("independent.cpp"));
    scene.judge_line("similar class --html pages").exits(0);
    assert!(
        scene.path("pages/pairs/1.html").exists() && !scene.path("pages/pairs/2.html").exists()
    );
}

#[test]
fn a_problem_that_is_too_short_to_tell_gets_a_warning() {
    let scene = Scene::new();
    for student in 0..10 {
        scene.write(
            &format!("class/s{student}.py"),
            program_text("right/adds.py"),
        );
    }
    let ran = similar(&scene, "class --html pages");
    assert!(pairs(ran.remarks("so short")).is_empty() && ran.json()["short_programs"] == true);
    assert!(scene.read("pages/index.html").contains("so short"));
}

#[test]
fn no_program_is_run_and_bad_input_is_named() {
    let scene = Scene::new();
    let writes = format!("open({:?}, 'w')", scene.path("was-run"));
    scene
        .write("class/ada.py", &writes)
        .write("class/bo.py", &writes)
        .write("notes.txt", "text");
    let mut without_compilers = scene.command(&["similar", "class"]);
    Ran::of(without_compilers.env("PATH", "")).exits(0);
    assert!(!scene.path("was-run").exists());
    for (arguments, cause) in [
        ("gone", "cannot read gone"),
        (
            "class --template gone.py",
            "cannot read the template gone.py",
        ),
        ("class --template notes.txt", "holds no code"),
        ("class --against ./class", "the class itself"),
        ("class --html class", "the class itself"),
    ] {
        similar(&scene, arguments).exits(2).remarks(cause);
    }
}

#[test]
fn a_program_that_nearly_everyone_has_makes_a_cluster() {
    let scene = Scene::new();
    scene.write("class/own.cpp", source("independent.cpp"));
    for student in 0..9 {
        scene.write(
            &format!("class/s{student}.py"),
            source(["original.py", "disguised.py"][student % 2]),
        );
    }
    let clusters = similar(&scene, "class").json()["clusters"].take();
    assert_eq!(
        clusters,
        json!([Vec::from_iter((0..9).map(|student| format!("s{student}")))])
    );
}

#[test]
fn an_assignments_file_tells_whose_loose_files_are_whose_and_what_the_starter_code_is() {
    let scene = Scene::new().homework();
    scene
        .append("assignment.yaml", "template: starter.cpp")
        .write("starter.cpp", source("original.cpp"));
    for name in ["ada_sum.py", "ada_product.py", "bo_sum.py"] {
        scene.write(&format!("class/{name}"), source("original.py"));
    }
    scene
        .write("class/ada_largest.cpp", source("original.cpp"))
        .write("class/cy_largest.cpp", source("original.cpp"));
    assert_eq!(
        names(&similar(&scene, "class --assignment assignment.yaml")),
        ["ada bo"]
    );
}

#[test]
fn repetitive_programs_get_their_page() {
    let scene = Scene::new();
    let text = format!(
        "int main() {{\n{}}}",
        "puts(\"the same line\");\n".repeat(50_000)
    );
    scene.write("class/a.c", &text).write("class/b.c", &text);
    similar(&scene, "class --html pages").exits(0);
    assert!(
        scene
            .read("pages/pairs/1.html")
            .contains("too long to show")
    );
}
