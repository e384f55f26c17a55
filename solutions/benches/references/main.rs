//! Races the reference solutions against a baseline on inputs of many shapes, and prints a table.
//!
//! `cargo bench -p solutions --bench references -- [PART_OF_A_NAME] [--write DIR]`
//!
//! It fails if an answer differs from the baseline's. `--write` keeps the inputs, to time other
//! programs on them. docs/performance.md explains the columns.

mod baseline;
mod boards;
#[path = "../measure/mod.rs"]
mod measure;
mod mines;
mod process;

use std::path::Path;
use std::{env, fs};

use measure::{SeededRng, least_cpu_ms};
use solutions::{CIRCUIT_BOARD, MINES, Method, Solver};

/// A name, and how to make an input of a given size: a board's side, or the length of the mines.
type Shape = (&'static str, fn(&mut SeededRng, usize) -> Vec<u8>);

/// The two contestants take turns this often, and each one's least time counts.
const ROUNDS: usize = 7;
/// A baseline that takes longer than this is run only once.
const SLOW_MS: f64 = 3000.0;

fn main() {
    if process::play_role() {
        return;
    }
    let mut arguments = env::args().skip(1).filter(|argument| argument != "--bench");
    let (mut wanted, mut folder) = (String::new(), None);
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--write" => folder = Some(arguments.next().expect("--write needs a folder")),
            _ => wanted = argument,
        }
    }
    let scratch = tempfile::tempdir().expect("cannot make a folder");

    println!("| shape | baseline, ms | ours, ms | speed-up | memory / input | growth |");
    println!("| --- | --- | --- | --- | --- | --- |");
    let mut summaries = Vec::new();
    for (challenge, shapes, sizes) in [
        ("board", boards::SHAPES, [1739, 5500]),
        ("mines", mines::SHAPES, [2_000_000, 20_000_000]),
    ] {
        let mut speed_ups = Vec::new();
        for (shape, make) in shapes {
            let name = format!("{challenge}-{shape}");
            if name.contains(&wanted) {
                let inputs = sizes.map(|size| make(&mut SeededRng::new(), size));
                let path = match &folder {
                    Some(folder) => Path::new(folder).join(format!("{name}.in")),
                    None => scratch.path().join("input"),
                };
                fs::write(&path, &inputs[1]).expect("cannot save the input");
                speed_ups.extend(race(challenge, &name, &path, &inputs).map(|ratio| (ratio, name)));
            }
        }
        summaries.extend(summary(challenge, speed_ups));
    }
    println!("\n{}", summaries.join("\n"));
}

fn solver_of(challenge: &str) -> &'static Solver {
    if challenge == "board" {
        &CIRCUIT_BOARD
    } else {
        &MINES
    }
}

/// Prints a row. Returns the speed-up, unless the baseline did not finish.
fn race(challenge: &str, name: &str, path: &Path, inputs: &[Vec<u8>; 2]) -> Option<f64> {
    let (mut ours, mut baseline, mut peak_kib) = (f64::INFINITY, f64::INFINITY, 0.0);
    for round in 0..ROUNDS {
        let own = process::run(challenge, "reference", path).expect("the reference is quick");
        (ours, peak_kib) = (ours.min(own.cpu_ms), own.peak_kib);
        if (round == 0 || baseline < SLOW_MS)
            && let Some(other) = process::run(challenge, "baseline", path)
        {
            assert!(own.output == other.output, "{name}: the answers differ");
            baseline = baseline.min(other.cpu_ms);
        }
    }
    let [tenth, full] = inputs.each_ref().map(|input| {
        least_cpu_ms(|| solver_of(challenge).solve(input, Method::Fast).unwrap())
            / input.len() as f64
    });
    let speed_up = Some(baseline / ours).filter(|ratio| ratio.is_finite());
    let (baseline, ratio) = match speed_up {
        Some(ratio) => (format!("{baseline:.0}"), format!("{ratio:.1}×")),
        None => (
            format!("over {}", process::PATIENCE.as_millis()),
            "left out".to_owned(),
        ),
    };
    let (memory, growth) = (peak_kib * 1024.0 / inputs[1].len() as f64, full / tenth);
    println!("| {name} | {baseline} | {ours:.1} | {ratio} | {memory:.2} | {growth:.2} |");
    speed_up
}

fn summary(challenge: &str, mut speed_ups: Vec<(f64, String)>) -> Option<String> {
    speed_ups.sort_by(|left, right| left.0.total_cmp(&right.0));
    let ((worst, name), count) = (speed_ups.first()?, speed_ups.len());
    let mean = (speed_ups.iter().map(|(ratio, _)| ratio.ln()).sum::<f64>() / count as f64).exp();
    let median = (speed_ups[(count - 1) / 2].0 + speed_ups[count / 2].0) / 2.0;
    Some(format!(
        "{challenge}, {count} shapes: geometric mean {mean:.1}×, median {median:.1}×, worst {worst:.1}× ({name})"
    ))
}
