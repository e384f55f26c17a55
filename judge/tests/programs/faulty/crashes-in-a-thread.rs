fn main() {
    let _ = std::thread::spawn(|| println!("{}", "x".parse::<u8>().unwrap())).join();
}
