//! Times the reference solutions on inputs of many shapes, at a tenth of full size and at full size.
//!
//! `cargo bench -p solutions --bench references -- [PART_OF_A_NAME] [--write DIR]`
//!
//! Words and patterns grow with the input, so a quadratic method would take about ten times as long
//! per byte at full size. `--write` saves the full-size inputs, to time other programs on them.

mod boards;
#[path = "../measure/mod.rs"]
mod measure;
mod mines;

use std::path::Path;
use std::{env, fs};

use measure::{SeededRng, least_cpu_ms};
use solutions::{CIRCUIT_BOARD, MINES, Method, Solver};

/// A name, and how to make an input of a given size: a board's side, or the length of the mines.
type Shape = (&'static str, fn(&mut SeededRng, usize) -> Vec<u8>);

fn main() {
    let mut arguments = env::args().skip(1).filter(|argument| argument != "--bench");
    let (mut wanted, mut folder) = (String::new(), None);
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--write" => folder = Some(arguments.next().expect("--write needs a folder")),
            _ => wanted = argument,
        }
    }

    println!(
        "{:32}{:>10}{:>10}{:>10}{:>10}",
        "CPU time", "tenth, ms", "full, ms", "ns/byte", "growth"
    );
    for (challenge, solver, shapes, sizes) in [
        ("board", &CIRCUIT_BOARD, boards::SHAPES, [1739, 5500]),
        ("mines", &MINES, mines::SHAPES, [2_000_000, 20_000_000]),
    ] {
        for (shape, make) in shapes {
            let name = format!("{challenge}-{shape}");
            if name.contains(&wanted) {
                let inputs = sizes.map(|size| make(&mut SeededRng::new(), size));
                report(&name, solver, &inputs);
                if let Some(folder) = &folder {
                    fs::write(Path::new(folder).join(name + ".in"), &inputs[1])
                        .expect("cannot save the input");
                }
            }
        }
    }
}

fn report(name: &str, solver: &Solver, inputs: &[Vec<u8>; 2]) {
    let [(tenth, tenth_rate), (full, full_rate)] = inputs.each_ref().map(|input| {
        let time = least_cpu_ms(|| solver.solve(input, Method::Fast).unwrap());
        (time, time * 1e6 / input.len() as f64)
    });
    println!(
        "{name:32}{tenth:10.1}{full:10.1}{full_rate:10.2}{:10.2}",
        full_rate / tenth_rate
    );
}
