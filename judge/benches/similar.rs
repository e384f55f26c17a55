//! How the time and the memory of `judge similar` grow from 1,000 students to 10,000.
//!
//! `cargo bench -p judge --bench similar`. It needs Linux.

#[path = "../tests/harness/mod.rs"]
mod harness;

use std::fs::File;
use std::time::Instant;

use harness::{Scene, peak_kib, program_text};
use serde_json::Value;

const SIZES: [usize; 2] = [1000, 10_000];
/// One student in this many copies the one before.
const COPIER: usize = 100;
const LINES: usize = 60;

fn main() {
    let starter = program_text("similar/original.cpp");
    let mut first = None;
    for students in SIZES {
        let scene = Scene::new();
        for student in 0..students {
            let author = student - usize::from(student % COPIER == 1);
            scene.write(
                &format!("class/s{student}.cpp"),
                source(&starter, author, students),
            );
        }
        let mut command = scene.command(&["similar", "class", "--json", "--html", "pages"]);
        command.stdout(File::create(scene.path("pairs.json")).unwrap());
        let start = Instant::now();
        let kib = peak_kib(command.spawn().unwrap());
        let seconds = start.elapsed().as_secs_f64();

        let report: Value = serde_json::from_str(&scene.read("pairs.json")).unwrap();
        let pairs = report["pairs"].as_array().unwrap();
        let copies = pairs
            .iter()
            .filter(|pair| pair["score"].as_f64() > Some(0.8));
        assert_eq!(copies.count(), students / COPIER);
        let (first_seconds, first_kib) = *first.get_or_insert((seconds, kib));
        println!(
            "{students} students: {seconds:.2} s and {} MiB, {:.1} and {:.1} times those of {}",
            kib >> 10,
            seconds / first_seconds,
            kib as f64 / first_kib as f64,
            SIZES[0]
        );
    }
}

/// The starter code, and lines of which each is shared with about 90 other students. That is nearly
/// the most for which a line still counts, and so the most work for the index.
fn source(starter: &str, author: usize, students: usize) -> String {
    let number = |text: String| {
        let &[a, b, c, d, ..] = blake3::hash(text.as_bytes()).as_bytes();
        u32::from_le_bytes([a, b, c, d]) as usize
    };
    let line = |place: usize| {
        let choice = number(format!("{author} {place}")) % (students / 90);
        let [a, b] = ["a", "b"].map(|salt| number(format!("{place} {choice} {salt}")) % 1_000_000);
        format!("    if (x % {a} < {b}) cout << (x ^ {b}) * {a} << endl;\n")
    };
    let own = String::from_iter((0..LINES).map(line));
    starter.replace(
        "int main() {\n",
        &format!("int main() {{\n    long x;\n    cin >> x;\n{own}"),
    )
}
