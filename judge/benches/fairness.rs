//! Whether a busy machine fails a program that needs 70% of its time limit.
//!
//! `cargo bench -p judge --bench fairness`. It needs gcc.

#[path = "../tests/harness/mod.rs"]
mod harness;

use std::hint::black_box;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;

use harness::{Scene, program};
use serde_json::Value;

const REPEATS: usize = 100;
const SHARE: f64 = 0.7;

fn main() {
    let (scene, source) = (Scene::new(), program("right/adds-slowly.c"));
    let add_tests = |count: usize| {
        for number in 0..count {
            scene
                .write(&format!("tests/{number}.in"), "1 2 10")
                .write(&format!("tests/{number}.ans"), "3");
        }
    };
    add_tests(5);
    let quiet = sorted(&scene.grade(&source, &["--jobs", "1"]), "cpu_ms")[2];
    let limit = quiet / SHARE;

    add_tests(REPEATS);
    let is_done = AtomicBool::new(false);
    let result = thread::scope(|scope| {
        for _ in 0..2 * thread::available_parallelism().unwrap().get() {
            scope.spawn(|| churn(&is_done));
        }
        let ran = scene
            .command(&[
                "run",
                "tests",
                &source,
                "--json",
                "--time-limit",
                &(limit / 1000.0).to_string(),
            ])
            .output();
        is_done.store(true, Relaxed);
        serde_json::from_slice::<Value>(&ran.unwrap().stdout).unwrap()["results"][0].take()
    });
    let slowest = |clock| sorted(&result, clock)[REPEATS - 1] / limit;
    println!(
        "{} of {REPEATS} accepted under a limit of {limit:.0} ms; the slowest took {:.2} of it in CPU time and {:.2} on the clock",
        result["score"],
        slowest("cpu_ms"),
        slowest("wall_ms")
    );
}

/// Keeps a core and the memory bus busy.
fn churn(is_done: &AtomicBool) {
    let mut cells = vec![0u8; 64 << 20];
    while !is_done.load(Relaxed) {
        black_box(&mut cells)
            .iter_mut()
            .for_each(|cell| *cell = cell.wrapping_add(1));
    }
}

fn sorted(result: &Value, field: &str) -> Vec<f64> {
    let mut values: Vec<f64> = result["tests"]
        .as_array()
        .unwrap()
        .iter()
        .map(|test| test[field].as_f64().unwrap())
        .collect();
    values.sort_by(f64::total_cmp);
    values
}
