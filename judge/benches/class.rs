//! How long `judge grade` takes on a class of contest-style programs, against compiling and running
//! them with no judge. Also how its memory grows with the class, and whether a run that is killed
//! halfway resumes to the same gradebook.
//!
//! `cargo bench -p judge --bench class [-- STUDENTS]`. It needs Linux, C++, Java and Python.

#[path = "../tests/harness/mod.rs"]
mod harness;

use std::fs::{self, File};
use std::ops::Range;
use std::process::{Child, Command, Stdio};
use std::sync::Mutex;
use std::thread;
use std::time::{Duration, Instant};

use harness::{Scene, peak_kib, program};

const TESTS: usize = 20;
/// The sources that students take in turn.
const MIX: [&str; 8] = [
    "with-a-map.cpp",
    "with-a-scanner.java",
    "with-a-heap.cpp",
    "with-a-set.py",
    "with-a-map.cpp",
    "with-a-reader.java",
    "with-a-heap.cpp",
    "with-a-counter.py",
];

fn main() {
    let asked_for = std::env::args().find_map(|word| word.parse().ok());
    let students: usize = asked_for.unwrap_or(60).max(10);
    let scene = Scene::new().with_own_cache();
    for test in 0..TESTS {
        let count = 1 + 5 * test * test;
        let numbers = String::from_iter((0..count).rev().map(|number| format!("{number} ")));
        scene.write(&format!("tests/{test}.in"), format!("{count}\n{numbers}\n"));
        scene.write(
            &format!("tests/{test}.ans"),
            format!("{count} {}\n", count / 2),
        );
    }
    for student in 0..students {
        let (name, text) = source(student);
        scene.write(&format!("class/{student}/{name}"), &text);
        if student < students / 10 {
            scene.write(&format!("small/{student}/{name}"), text);
        }
    }
    let jobs = thread::available_parallelism().unwrap().get();
    let small_kib = peak_kib(start_grading(&scene, "small"));
    fs::remove_dir_all(scene.path("cache")).unwrap();

    // Half before and half after, so that a drift in the machine's speed cancels out.
    let bare = Bare::new(&scene);
    let before = timed(|| bare.run(0..students / 2, jobs)).0;
    let (judge, large_kib) = timed(|| peak_kib(start_grading(&scene, "class")));
    let after = timed(|| bare.run(students / 2..students, jobs)).0;
    // This leaves out the time that a core waits for the others at the end of each half.
    let own = bare.total.into_inner().unwrap().as_secs_f64() / jobs as f64;
    let gradebook = scene.read("grades.csv");
    assert_eq!(gradebook.matches(",AC,").count(), students);
    println!("{students} submissions, {TESTS} tests each, {jobs} jobs");
    println!(
        "on the clock: {:.1} s, {:.2} times the {own:.1} s with no judge",
        judge.wall,
        judge.wall / own
    );
    println!(
        "CPU time: {:.1} s, {:.2} times that with no judge",
        judge.cpu,
        judge.cpu / (before.cpu + after.cpu)
    );
    println!(
        "the judge's peak memory: {small_kib} KiB for {}, {large_kib} KiB for {students}",
        students / 10
    );

    let unchanged = timed(|| peak_kib(start_grading(&scene, "class"))).0;
    println!("a second run: {:.1} s", unchanged.wall);
    let kept = kill_halfway(&scene, students);
    peak_kib(start_grading(&scene, "class"));
    assert_eq!(scene.read("grades.csv"), gradebook);
    println!("killed after {kept} results and resumed: the same gradebook");
}

/// A student's file name and text. No two texts are the same, so no cache serves two students.
fn source(student: usize) -> (String, String) {
    let model = MIX[student % MIX.len()];
    let extension = model.rsplit('.').next().unwrap();
    let comment = if extension == "py" { "#" } else { "//" };
    let text = fs::read_to_string(program(&format!("contest/{model}"))).unwrap();
    (
        format!("Main.{extension}"),
        format!("{text}{comment} {student}\n"),
    )
}

fn start_grading(scene: &Scene, class: &str) -> Child {
    let mut command = scene.command(&[
        "grade",
        "tests",
        class,
        "--csv",
        "grades.csv",
        "--html",
        "report",
        "--json",
    ]);
    command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap()
}

/// Starts again with no results, and returns how many there were when the judge was killed.
fn kill_halfway(scene: &Scene, students: usize) -> usize {
    fs::remove_dir_all(scene.path("cache/results")).unwrap();
    fs::remove_file(scene.path("grades.csv")).unwrap();
    let kept = || fs::read_dir(scene.path("cache/results")).map_or(0, Iterator::count);
    let mut judge = start_grading(scene, "class");
    while kept() < students / 2 {
        assert!(judge.try_wait().unwrap().is_none());
        thread::sleep(Duration::from_millis(10));
    }
    judge.kill().unwrap();
    judge.wait().unwrap();
    kept()
}

/// In seconds. The CPU time is that of child processes.
struct Times {
    wall: f64,
    cpu: f64,
}

fn timed<R>(work: impl FnOnce() -> R) -> (Times, R) {
    let children = || {
        let stat = fs::read_to_string("/proc/self/stat").unwrap();
        let fields = stat.rsplit(')').next().unwrap().split_whitespace();
        fields
            .skip(13)
            .take(2)
            .map(|ticks| ticks.parse::<f64>().unwrap() / 100.0)
            .sum::<f64>()
    };
    let (start, cpu) = (Instant::now(), children());
    let result = work();
    let (wall, cpu) = (start.elapsed().as_secs_f64(), children() - cpu);
    (Times { wall, cpu }, result)
}

/// Compiles and runs with no judge: no sandbox, no limits and no check.
struct Bare<'a> {
    scene: &'a Scene,
    /// The real program, since a version manager's stand-in takes time of its own.
    python: String,
    /// The time on the clock of all its commands.
    total: Mutex<Duration>,
}

impl<'a> Bare<'a> {
    fn new(scene: &'a Scene) -> Self {
        let question = ["-c", "import sys; print(sys.executable)"];
        let answer = Command::new("python3").args(question).output().unwrap();
        Self {
            scene,
            python: String::from_utf8(answer.stdout).unwrap().trim().to_owned(),
            total: Mutex::default(),
        }
    }

    fn run(&self, students: Range<usize>, jobs: usize) {
        let students = Mutex::new(students);
        let next = || students.lock().unwrap().next();
        thread::scope(|scope| {
            for _ in 0..jobs {
                scope.spawn(|| std::iter::from_fn(next).for_each(|student| self.run_one(student)));
            }
        });
    }

    fn run_one(&self, student: usize) {
        let (name, text) = source(student);
        self.scene.write(&format!("bare/{student}/{name}"), text);
        let folder = self.scene.path(&format!("bare/{student}"));
        let program = folder.join("program").display().to_string();
        let (compile, run): (Vec<&str>, Vec<&str>) = match &name["Main.".len()..] {
            "cpp" => (
                vec!["g++", "-O2", "-std=gnu++2a", "-o", &program],
                vec![&program],
            ),
            "java" => (vec!["javac"], vec!["java", "Main"]),
            _ => (Vec::new(), vec![&self.python, &name]),
        };
        let execute = |words: &[&str], test: usize| {
            let input = File::open(self.scene.path(&format!("tests/{test}.in"))).unwrap();
            let mut command = Command::new(words[0]);
            command
                .args(&words[1..])
                .current_dir(&folder)
                .env_remove("LD_LIBRARY_PATH");
            let start = Instant::now();
            assert!(
                command
                    .stdin(input)
                    .stdout(Stdio::null())
                    .status()
                    .unwrap()
                    .success()
            );
            *self.total.lock().unwrap() += start.elapsed();
        };
        if !compile.is_empty() {
            execute(&[&compile[..], &[&name]].concat(), 0);
        }
        (0..TESTS).for_each(|test| execute(&run, test));
    }
}
