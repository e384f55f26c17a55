use std::hint::black_box;
use std::sync::Barrier;
use std::thread;

fn descend(depth: u32) -> u32 {
    let frame = black_box([depth; 16]);
    if depth == 0 {
        3
    } else {
        descend(depth - 1) + black_box(&frame)[0] - depth
    }
}

fn main() {
    let gate = Barrier::new(100);
    thread::scope(|scope| (0..100).for_each(|_| drop(scope.spawn(|| gate.wait()))));
    println!("{}", thread::spawn(|| descend(100_000)).join().unwrap());
}
