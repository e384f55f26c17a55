//! Embeds what ties cached tests to this build: the lock files, and a fingerprint of the code that
//! makes inputs and answers.

use std::error::Error;
use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs};

use walkdir::WalkDir;

fn main() -> Result<(), Box<dyn Error>> {
    let mut hasher = DefaultHasher::new();
    for folder in ["../generators/src", "../solutions/src"] {
        println!("cargo::rerun-if-changed={folder}");
        for entry in WalkDir::new(folder).sort_by_file_name() {
            let entry = entry?;
            if entry.file_type().is_file() {
                hasher.write(&fs::read(entry.path())?);
            }
        }
    }
    println!(
        "cargo::rustc-env=BUILT_IN_FINGERPRINT={:016x}",
        hasher.finish()
    );

    // The locks are watched one by one, since generated tests come and go in the same folder.
    println!("cargo::rerun-if-changed=../problems");
    let mut locks = Vec::new();
    for challenge in fs::read_dir("../problems")? {
        let name = challenge?.file_name().to_string_lossy().into_owned();
        let lock = format!("../testdata/{name}.lock");
        if Path::new(&lock).exists() {
            println!("cargo::rerun-if-changed={lock}");
            locks.push((name, fs::read_to_string(lock)?));
        }
    }
    locks.sort();
    fs::write(
        PathBuf::from(env::var("OUT_DIR")?).join("locks.rs"),
        format!("&{locks:?}"),
    )?;
    Ok(())
}
