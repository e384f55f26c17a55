//! What the judge costs beside the work that cannot be avoided, as ratios within one run.
//!
//! `cargo bench -p judge --bench overhead [-- NAME]`. It needs gcc, and 2 GB of disk.

#[path = "../tests/harness/mod.rs"]
mod harness;

use std::fs::{self, File};
use std::io::Write;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use harness::{Scene, program};

/// Each measure is the median of this many, taken in turn with its yardstick.
const ROUNDS: usize = 7;

type Measure = fn() -> String;

fn main() {
    let wanted = std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with('-'));
    let measures: [(&str, Measure); 6] = [
        ("tiny-test", tiny_test),
        ("checking", checking),
        ("start-up", start_up),
        ("jobs", jobs),
        ("many-tests", many_tests),
        ("large-test", large_test),
    ];
    for (name, measure) in measures {
        if wanted.as_deref().is_none_or(|wanted| wanted == name) {
            println!("{name:>10}: {}", measure());
        }
    }
}

fn tiny_test() -> String {
    const TESTS: u32 = 1000;
    let scene = with_sums(TESTS);
    let source = program("right/adds.c");
    succeed(
        Command::new("gcc")
            .args(["-O2", &source, "-o"])
            .arg(scene.path("adds")),
    );
    let spawn = |number| {
        let input = File::open(scene.path(&format!("tests/{number}.in"))).unwrap();
        assert!(
            Command::new(scene.path("adds"))
                .stdin(input)
                .output()
                .unwrap()
                .status
                .success()
        );
    };
    let [judged, bare] = medians([&|| grade(&scene, &source, "1"), &|| {
        timed(|| (0..TESTS).for_each(spawn))
    }]);
    format!(
        "{:.2} times a bare spawn ({:.2?} against {:.2?})",
        judged.div_duration_f64(bare),
        judged / TESTS,
        bare / TESTS
    )
}

fn checking() -> String {
    let scene = Scene::new();
    // Numbers of uneven length, so that no branch on a byte can be predicted.
    let numbers = (1u64..)
        .map(|index| index.wrapping_mul(0x9e37_79b9_7f4a_7c15))
        .map(|mixed| (mixed >> 34) >> (mixed % 24));
    let (mut answer, mut count) = (Vec::new(), 0);
    for number in numbers {
        writeln!(answer, "{number}").unwrap();
        count += 1;
        if answer.len() >= 100_000_000 {
            break;
        }
    }
    scene
        .write("tests/1.in", count.to_string())
        .write("tests/1.ans", &answer)
        .write("copy", &answer);
    let judged = || {
        let started = Instant::now();
        let result = scene.grade(&program("right/prints-numbers-unevenly-spaced.c"), &[]);
        harness::assert_verdict(&result, "AC");
        started.elapsed()
            - Duration::from_secs_f64(result["tests"][0]["wall_ms"].as_f64().unwrap() / 1000.0)
    };
    let cmp = || {
        timed(|| succeed(Command::new("cmp").args([scene.path("tests/1.ans"), scene.path("copy")])))
    };
    let [judged, cmp] = medians([&judged, &cmp]);
    format!(
        "{:.1} times cmp on 100 MB ({judged:.0?} against {cmp:.0?})",
        judged.div_duration_f64(cmp)
    )
}

fn start_up() -> String {
    let scene = Scene::new().sums();
    let source = program("right/mines-by-contains.rs");
    let challenge =
        || timed(|| succeed(&mut scene.command(&["run", "mines", &source, "--groups", "samples"])));
    let [folder, challenge] =
        medians([&|| grade(&scene, &program("right/adds.c"), "1"), &challenge]);
    format!("{folder:.1?} for a folder of one test, {challenge:.1?} for the samples of mines")
}

fn jobs() -> String {
    let (busy, tiny) = (with_sums(40), with_sums(1000));
    let gain = |scene: &Scene, source: &str| {
        let source = program(source);
        let [one, two] = medians([&|| grade(scene, &source, "1"), &|| {
            grade(scene, &source, "2")
        }]);
        one.div_duration_f64(two)
    };
    let (busy, tiny) = (
        gain(&busy, "right/adds-slowly.c"),
        gain(&tiny, "right/adds.c"),
    );
    format!(
        "two are {busy:.2} times as fast as one on 40 busy tests, {tiny:.2} times on 1,000 tiny ones"
    )
}

fn many_tests() -> String {
    let (few, many) = (with_sums(1000), with_sums(10_000));
    let source = program("right/adds.c");
    let [few, many] = medians([&|| grade(&few, &source, "2"), &|| {
        grade(&many, &source, "2")
    }]);
    format!(
        "10,000 cost {:.1} times what 1,000 do",
        many.div_duration_f64(few)
    )
}

fn large_test() -> String {
    let scene = Scene::new().sums();
    let (mut file, block) = (
        File::create(scene.path("tests/1.in")).unwrap(),
        "123456789\n".repeat(100_000),
    );
    (0..1000).for_each(|_| file.write_all(block.as_bytes()).unwrap());
    fs::remove_file(scene.path("tests/1.ans")).unwrap();
    fs::hard_link(scene.path("tests/1.in"), scene.path("tests/1.ans")).unwrap();
    let arguments = [
        "run",
        "tests",
        &program("right/echoes.c"),
        "--output-limit",
        "1024",
        "--time-limit",
        "100",
    ];
    let mut judge = scene
        .command(&arguments)
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    let mut peak_kib = 0;
    while judge.try_wait().unwrap().is_none() {
        let status = fs::read_to_string(format!("/proc/{}/status", judge.id())).unwrap_or_default();
        let peak = status.lines().find_map(|line| {
            line.strip_prefix("VmHWM:")?
                .split_whitespace()
                .next()?
                .parse()
                .ok()
        });
        peak_kib = peak_kib.max(peak.unwrap_or(0));
        std::thread::sleep(Duration::from_millis(5));
    }
    assert!(judge.wait().unwrap().success());
    format!(
        "the judge's memory peaks at {} MiB on 1 GB of input and 1 GB of output",
        peak_kib / 1024
    )
}

fn with_sums(count: u32) -> Scene {
    let scene = Scene::new();
    for number in 0..count {
        scene.write(&format!("tests/{number}.in"), format!("{number} 1\n"));
        scene.write(&format!("tests/{number}.ans"), format!("{}\n", number + 1));
    }
    scene
}

fn grade(scene: &Scene, source: &str, jobs: &str) -> Duration {
    timed(|| {
        succeed(&mut scene.command(&[
            "run",
            "tests",
            source,
            "--isolation",
            "namespaces",
            "--jobs",
            jobs,
        ]))
    })
}

fn succeed(command: &mut Command) {
    assert!(command.stdout(Stdio::null()).status().unwrap().success());
}

fn timed(work: impl FnOnce()) -> Duration {
    let started = Instant::now();
    work();
    started.elapsed()
}

/// The first round, which fills caches, is left out.
fn medians<const N: usize>(contenders: [&dyn Fn() -> Duration; N]) -> [Duration; N] {
    let rounds: Vec<[Duration; N]> = (0..=ROUNDS)
        .map(|_| contenders.map(|contender| contender()))
        .collect();
    std::array::from_fn(|index| {
        let mut times: Vec<Duration> = rounds[1..].iter().map(|round| round[index]).collect();
        times.sort();
        times[ROUNDS / 2]
    })
}
