//! Times a solution as a process of its own, with files for its input and output.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use rustix::time::{ClockId, clock_gettime};
use solutions::Method;

use crate::{baseline, solver_of};

/// It names the challenge and the contestant, in a process that is being timed.
const ROLE: &str = "REFERENCES_BENCHMARK_ROLE";
/// The baseline takes quadratic time to prepare for some words.
pub(crate) const PATIENCE: Duration = Duration::from_secs(30);

pub(crate) struct Run {
    pub(crate) cpu_ms: f64,
    /// It includes the pages of a mapped input. Only Linux reports it.
    pub(crate) peak_kib: f64,
    pub(crate) output: Vec<u8>,
}

/// `None` if it has not ended within [`PATIENCE`].
pub(crate) fn run(challenge: &str, contestant: &str, input: &Path) -> Option<Run> {
    let output = input.with_extension("out");
    let mut child = Command::new(env::current_exe().unwrap())
        .env(ROLE, format!("{challenge} {contestant}"))
        .stdin(File::open(input).unwrap())
        .stdout(File::create(&output).unwrap())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let deadline = Instant::now() + PATIENCE;
    while child.try_wait().unwrap().is_none() {
        if Instant::now() > deadline {
            child.kill().and_then(|()| child.wait()).unwrap();
            return None;
        }
        thread::sleep(Duration::from_millis(5));
    }
    let report = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
    let mut figures = report
        .split_whitespace()
        .map(|figure| figure.parse().expect(&report));
    let run = Run {
        cpu_ms: figures.next()?,
        peak_kib: figures.next()?,
        output: fs::read(&output).unwrap(),
    };
    fs::remove_file(output).unwrap();
    Some(run)
}

/// If this is a process of [`run`], plays its role and returns `true`.
pub(crate) fn play_role() -> bool {
    let role = env::var(ROLE).unwrap_or_default();
    match role.split_once(' ') {
        None => return false,
        Some((challenge, "baseline")) => baseline::run(challenge),
        Some((challenge, _)) => drop(solver_of(challenge).run(Method::Fast)),
    }
    let time = clock_gettime(ClockId::ProcessCPUTime);
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next());
    eprintln!(
        "{} {}",
        time.tv_sec as f64 * 1e3 + time.tv_nsec as f64 / 1e6,
        peak.unwrap_or("NaN")
    );
    true
}
