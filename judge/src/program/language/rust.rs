//! Rust, with no crates.

use super::{EXECUTABLE, Language, run_executable, strings};
use crate::program::lexer::{self, Syntax};
use crate::system::output_of;

pub(crate) static RUST: Language = Language {
    id: "rust",
    name: "Rust",
    extensions: &["rs"],
    syntax: Syntax::RUST,
    compilers: &["rustc"],
    install: "see https://rustup.rs",
    locate: |found| {
        let sysroot = output_of(found, &["--print", "sysroot"])?;
        sysroot
            .lines()
            .map(|line| std::path::Path::new(line).join("bin/rustc"))
            .find(|real| real.is_file())
    },
    flags: &["-O", "--edition=2021", "-Cstrip=debuginfo"],
    can_start: |file, _| {
        lexer::tokens(&file.text(), Syntax::RUST)
            .windows(3)
            .any(|words| words == ["fn", "main", "("])
    },
    required_stem: |_| None,
    compile: |source| {
        let mut arguments = strings(&["--crate-name=main", "-o", EXECUTABLE]);
        arguments.extend_from_slice(source.flags);
        arguments.push(source.main.argument());
        arguments
    },
    is_product: |path| path.as_os_str() == EXECUTABLE,
    entry: |_| EXECUTABLE.to_owned(),
    run: run_executable,
    overhead_mib: 0,
    out_of_memory: &["memory allocation of "],
    smoke_test: "fn main() {}\n",
};
