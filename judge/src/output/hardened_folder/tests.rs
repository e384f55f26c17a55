use std::time::Duration;

use problems::{Problem, TestData};
use sandbox::Isolation;
use tempfile::TempDir;
use walkdir::WalkDir;

use super::*;
use crate::program::{Host, Options, PYTHON};
use crate::task::{TaskOptions, is_added_test, load};

/// A folder with a problem in `tests`, which is hardened into `out`.
struct Scene {
    folder: TempDir,
    options: TaskOptions,
}

impl Scene {
    /// Each word is a test, whose files hold its name.
    fn with_tests(names: &str) -> Self {
        let scene = Self {
            folder: tempfile::tempdir().unwrap(),
            options: TaskOptions::default(),
        };
        for name in names.split(' ') {
            scene.write(&format!("tests/{name}.in"), name);
            scene.write(&format!("tests/{name}.ans"), name);
        }
        scene
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn write(&self, name: &str, text: &str) -> PathBuf {
        crate::system::atomic::write(&self.path(name), text).unwrap();
        self.path(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn task(&self, problem: &Path) -> Task {
        let options = Options {
            isolation: Some(Isolation::None),
            cache: Some(self.path("cache")),
            ..Options::default()
        };
        load(&Host::new(&options).unwrap(), problem, &self.options).unwrap()
    }

    fn open(&self, tests: &str, out: &str) -> Result<HardenedFolder> {
        HardenedFolder::open(&self.path(out), &self.task(&self.path(tests)))
    }

    /// One whole run.
    fn harden(&self, tests: &[NewTest]) -> Problem {
        let folder = self.open("tests", "out").unwrap();
        folder.save(Some("n:1..9"), tests, None, "report").unwrap();
        self.load("out")
    }

    fn load(&self, name: &str) -> Problem {
        let problem = Problem::load(&self.path(name), &self.path("scratch")).unwrap();
        assert_eq!(problem.warnings, [""; 0]);
        problem
    }
}

fn new_test(name: &str, is_confirmed: bool) -> NewTest {
    NewTest {
        name: name.to_owned(),
        input: name.as_bytes().to_vec().into(),
        answer: b"answer".to_vec().into(),
        is_confirmed,
    }
}

fn names(problem: &Problem) -> String {
    let tests = problem.groups.iter().flat_map(|group| &group.tests);
    Vec::from_iter(tests.map(|test| &*test.name)).join(" ")
}

fn inputs(problem: &Problem) -> Vec<Vec<u8>> {
    let input = |test: &problems::Test| match &test.data {
        TestData::Files { input, .. } => fs::read(input).unwrap(),
        other => panic!("{other:?} is no file"),
    };
    problem.groups[0].tests.iter().map(input).collect()
}

#[test]
fn a_plain_folder_keeps_its_tests_in_their_order_and_before_the_new_ones() {
    let long = "x".repeat(120);
    for old in ["1 2 10", "b A a _c é zebra/2 hardened-a", &long] {
        let scene = Scene::with_tests(old);
        scene.write("tests/3.in", "\u{feff}3\r\n");
        scene.write("tests/3.ans", "");
        let hardened = scene.harden(&[new_test("a", true), new_test("b", false)]);
        let expected = [inputs(&scene.load("tests")), vec![b"a".to_vec()]].concat();
        assert_eq!(inputs(&hardened), expected);
        assert_eq!(hardened.groups[0].points, expected.len() as f64);
        assert!(names(&hardened).ends_with("tests/hardened-a unconfirmed/hardened-b"));
        assert_eq!(
            names(&hardened)
                .split(' ')
                .filter(|it| is_added_test(it))
                .count(),
            2
        );
    }
    let hardened = Scene::with_tests("9 10").harden(&[]);
    assert_eq!(names(&hardened), "tests/09 tests/10");
}

#[test]
fn the_flags_of_a_plain_folder_become_its_settings() {
    for (ignore_case, float_tolerance) in [(false, None), (true, None), (false, Some(1e-7))] {
        let mut scene = Scene::with_tests("1");
        scene.options = TaskOptions {
            time_limit: Some(Duration::from_millis(1500)),
            memory_limit: Some(77),
            ignore_case,
            float_tolerance,
            ..TaskOptions::default()
        };
        let (before, after) = (scene.task(&scene.path("tests")).problem, scene.harden(&[]));
        assert_eq!(
            format!("{:?}", after.limits),
            format!("{:?}", before.limits)
        );
        let [before, after] = [&before, &after].map(|problem| &problem.groups[0].tests[0]);
        assert_eq!(after.comparison, before.comparison);
        assert_eq!(after.scores, before.scores);
    }
}

#[test]
fn the_given_programs_are_copied_with_their_headers() {
    let mut scene = Scene::with_tests("1");
    scene.write("sum.h", "");
    scene.write("check/main.py", "");
    scene.options.reference = Some(scene.write("sum.c", "#include \"sum.h\""));
    scene.options.naive = Some(scene.write("it's: slow.py", ""));
    scene.options.validator = Some(scene.path("check"));
    let hardened = scene.harden(&[]);
    let reference = hardened.tools.reference.unwrap();
    assert!(reference.ends_with("submissions/accepted/sum") && reference.join("sum.h").is_file());
    assert!(hardened.tools.naive.unwrap().ends_with("it's: slow.py"));
    assert!(hardened.input_validators[0].join("main.py").is_file());
}

#[test]
fn an_elected_solution_becomes_the_reference() {
    let scene = Scene::with_tests("1");
    let solution = Source::of_text(&PYTHON, "print(1)").unwrap();
    let folder = scene.open("tests", "out").unwrap();
    folder.save(None, &[], None, "").unwrap();
    folder.save(None, &[], Some(&solution), "").unwrap();
    let reference = scene.load("out").tools.reference.unwrap();
    assert_eq!(fs::read(reference.join("main.py")).unwrap(), b"print(1)");
}

#[test]
fn a_package_gets_its_new_tests_in_its_last_secret_group() {
    let mut scene = Scene::with_tests("data/sample/1 data/secret/a/1 data/secret/b/1");
    scene.write("tests/problem.yaml", "");
    scene.write("tests/.timelimit", "3");
    scene.write(
        "tests/data/secret/b/1.yaml",
        "output_validator_args: [case_sensitive]",
    );
    scene.write("tests/submissions/accepted/a.py", "old");
    scene.options.reference = Some(scene.write("a.py", "new"));
    let hardened = scene.harden(&[new_test("x", true)]);
    assert!(names(&hardened).ends_with("secret/b/1 secret/b/hardened-x"));
    assert!(!hardened.groups[2].tests[1].comparison.ignore_case);
    assert_eq!(hardened.limits.time, Some(Duration::from_secs(3)));
    assert_eq!(scene.read("out/submissions/accepted/a.py"), "old");
    assert_eq!(scene.read("out/submissions/accepted/2-a.py"), "new");
}

#[test]
fn new_tests_never_take_a_score_above_its_range() {
    let scene = Scene::with_tests("data/secret/1 data/secret/2");
    scene.write("tests/problem.yaml", "type: scoring");
    scene.write("tests/data/testdata.yaml", "range: 0 100\naccept_score: 50");
    let hardened = scene.harden(&[new_test("x", true)]);
    assert!(names(&hardened).ends_with("secret/hardened/hardened-x"));
    assert_eq!(
        hardened.groups.iter().map(|it| it.points).sum::<f64>(),
        100.0
    );
}

#[test]
fn a_copy_of_a_built_in_challenge_keeps_its_tools() {
    let scene = Scene::with_tests("1");
    let folder = HardenedFolder::open(&scene.path("out"), &scene.task("mines".as_ref())).unwrap();
    folder.save(None, &[new_test("x", true)], None, "").unwrap();
    assert!(names(&scene.load("out")).contains("/hardened-x"));
    assert!(scene.task(&scene.path("out")).tools.is_reproducible());
}

#[test]
fn another_run_changes_only_the_files_that_the_user_has_not_touched() {
    let scene = Scene::with_tests("1");
    let first = ["dropped", "edited", "kept", "promoted"].map(|it| new_test(it, it != "promoted"));
    scene.harden(&first);
    scene.write("out/data/secret/tests/hardened-edited.ans", "mine");
    scene.write("out/data/secret/tests/own.in", "");
    scene.write("out/data/secret/tests/own.ans", "");
    scene.write("out/problem.yaml", "name: Mine");
    scene.write("out/input.format", "n:1..99");

    let folder = scene.open("tests", "out").unwrap();
    let (file, is_edited) = HardenedFolder::description_in(&folder.path)
        .unwrap()
        .unwrap();
    assert!(is_edited && file == folder.path.join(FORMAT_FILE));
    let earlier = folder.earlier_tests().unwrap();
    let summary = |test: &NewTest| (test.name.clone(), test.is_confirmed);
    assert!(earlier.iter().map(summary).eq(first.iter().map(summary)));
    folder.save(Some("given"), &earlier, None, "").unwrap();
    let last = [new_test("kept", true), new_test("promoted", true)];
    folder.save(Some("given"), &last, None, "").unwrap();

    let hardened = scene.load("out");
    assert_eq!(
        names(&hardened),
        "tests/1 tests/hardened-edited tests/hardened-kept tests/hardened-promoted tests/own"
    );
    assert_eq!(hardened.title.as_deref(), Some("Mine"));
    assert_eq!(
        scene.read("out/data/secret/tests/hardened-edited.ans"),
        "mine"
    );
    assert_eq!(scene.read("out/input.format"), "given");
    assert!(!scene.path("out/data/unconfirmed").exists());
}

#[test]
fn an_edit_of_the_description_during_a_run_is_kept() {
    let scene = Scene::with_tests("1");
    let folder = scene.open("tests", "out").unwrap();
    for format in ["n:1..8", "n:1..9"] {
        folder.save(Some(format), &[], None, "").unwrap();
        assert_eq!(scene.read("out/input.format"), format);
    }
    scene.write("out/input.format", "n:1..1000");
    for format in ["n:1..9", "n:1..10"] {
        folder.save(Some(format), &[], None, "").unwrap();
        assert_eq!(scene.read("out/input.format"), "n:1..1000");
    }
}

#[test]
fn an_edited_plan_keeps_the_programs_that_it_names() {
    let mut scene = Scene::with_tests("1");
    scene.options.reference = Some(scene.write("sum.py", ""));
    scene.harden(&[]);
    let plan = "out/generators/plan.yaml";
    scene.write(plan, &(scene.read(plan) + "    points: 50\n"));
    scene.options.reference = Some(scene.write("renamed.py", ""));
    let hardened = scene.harden(&[]);
    assert_eq!(hardened.groups[0].points, 50.0);
    assert!(hardened.tools.reference.unwrap().is_file());
}

#[test]
fn a_hardened_folder_can_be_hardened_again_in_place_or_elsewhere() {
    let scene = Scene::with_tests("1");
    scene.harden(&[new_test("old", true)]);
    scene.write("out/notes.md", "mine");
    for out in ["elsewhere", "out"] {
        let folder = scene.open("out", out).unwrap();
        assert_eq!(folder.earlier_tests().unwrap()[0].name, "old");
        folder
            .save(None, &[new_test("new", true)], None, "")
            .unwrap();
        assert_eq!(names(&scene.load(out)), "tests/1 tests/hardened-new");
    }
    scene.harden(&[]);
    assert_eq!(scene.read("out/notes.md"), "mine");
}

#[test]
fn a_folder_that_could_be_someones_work_is_refused() {
    let scene = Scene::with_tests("1");
    scene.write("work/notes.md", "");
    scene.write("later/hardened.json", r#"{"version": 2}"#);
    scene.write(
        "odd/hardened.json",
        r#"{"version": 1, "files": {"../x": ""}}"#,
    );
    std::os::unix::fs::symlink("tests", scene.path("link")).unwrap();
    let files = || WalkDir::new(scene.path("tests")).into_iter().count();
    let before = files();
    for (out, expected) in [
        ("tests", "is the folder of the tests"),
        ("link/new/deeper", "lies inside"),
        ("absent/../tests/new", "lies inside"),
        ("", "holds the folder of the tests"),
        ("work/notes.md", "is a file"),
        ("work", "already holds files"),
        ("later", "version 2"),
        ("odd", "not a path inside"),
    ] {
        let error = format!("{:#}", scene.open("tests", out).err().unwrap());
        assert!(error.contains(expected), "{out}: {error}");
    }
    assert_eq!(files(), before);

    scene.write("out/input.format", "n:1..5");
    assert_eq!(names(&scene.harden(&[])), "tests/1");
}
