fn main() {
    std::hint::black_box(vec![1u8; 512 << 20]);
    println!("3");
}
