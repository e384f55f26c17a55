//! Embeds every folder beside this file that holds a `problem.yaml`.

use std::error::Error;
use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

use walkdir::WalkDir;

#[allow(unreachable_pub, reason = "the library exports it")]
#[path = "src/litter.rs"]
mod litter;

fn main() -> Result<(), Box<dyn Error>> {
    // Watching the whole folder is the only way to notice a new challenge.
    println!("cargo::rerun-if-changed=.");

    let mut table = String::from("&[\n");
    let challenges = WalkDir::new(env::var("CARGO_MANIFEST_DIR")?)
        .min_depth(1)
        .max_depth(1)
        .sort_by_file_name();
    for challenge in challenges {
        let challenge = challenge?;
        if !challenge.path().join("problem.yaml").is_file() {
            continue;
        }
        writeln!(table, "({:?}, &[", challenge.file_name())?;
        let files = WalkDir::new(challenge.path())
            .follow_links(true)
            .sort_by_file_name()
            .into_iter()
            .filter_entry(|entry| !litter::is_litter(entry.file_name()));
        for file in files {
            let file = file?;
            if file.file_type().is_file() {
                let name = file.path().strip_prefix(challenge.path())?;
                writeln!(table, "({name:?}, include_bytes!({:?})),", file.path())?;
            }
        }
        table.push_str("]),\n");
    }
    table.push(']');
    fs::write(
        PathBuf::from(env::var("OUT_DIR")?).join("challenges.rs"),
        table,
    )?;
    Ok(())
}
