//! The migrations are embedded, so a new one must rebuild the server.

fn main() {
    println!("cargo::rerun-if-changed=migrations");
}
