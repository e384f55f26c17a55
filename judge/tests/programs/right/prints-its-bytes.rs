fn main() {
    for byte in std::io::read_to_string(std::io::stdin()).unwrap().bytes() {
        println!("{byte}");
    }
}
