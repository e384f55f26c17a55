//! The judge's own executable, and whether it will start on Gradescope's Ubuntu 22.04.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::system::{cannot, start_of_file};

/// Ubuntu 22.04 has glibc 2.35.
const GLIBC_MINOR: u32 = 35;
/// A linker puts the headers and the names of needed versions well within this.
const READ_BYTES: u64 = 1 << 20;
const ADVICE: &str =
    "give the statically linked Linux release with --binary; scripts/release builds it";

pub(crate) struct Binary {
    pub(super) path: PathBuf,
    /// Why it will not start on the default image.
    pub(super) incompatibility: Option<String>,
}

impl Binary {
    /// The file asked for, or else the running one.
    pub(crate) fn find(asked_for: Option<&Path>) -> Result<Self> {
        let path = asked_for.map_or_else(std::env::current_exe, |path| Ok(path.to_owned()))?;
        let start = start_of_file(&path, READ_BYTES);
        let start = start.with_context(cannot("read", &path))?;
        ensure!(
            is_for_x86_64_linux(&start),
            "{} is not a program for x86-64 Linux, which Gradescope runs; {ADVICE}",
            path.display()
        );
        let incompatibility = glibc_needed(&start)
            .filter(|&minor| minor > GLIBC_MINOR)
            .map(|minor| {
                format!(
                    "this judge needs glibc 2.{minor}, and Gradescope's Ubuntu 22.04 has \
                 2.{GLIBC_MINOR}, so it will not start there; {ADVICE}"
                )
            });
        Ok(Self {
            path,
            incompatibility,
        })
    }
}

fn is_for_x86_64_linux(elf: &[u8]) -> bool {
    const X86_64: usize = 62;
    elf.starts_with(b"\x7fELF\x02\x01") && number(elf, 18, 2) == Some(X86_64)
}

/// The `N` of the newest glibc 2.N that a program asks for. A static one asks for none.
fn glibc_needed(elf: &[u8]) -> Option<u32> {
    const INTERPRETER: usize = 3;
    let (table, size, count) = (
        number(elf, 32, 8)?,
        number(elf, 54, 2)?,
        number(elf, 56, 2)?,
    );
    let mut kinds = (0..count).filter_map(|index| number(elf, table.checked_add(index * size)?, 4));
    kinds.find(|&kind| kind == INTERPRETER)?;
    let minor = |name: &[u8]| {
        let version = str::from_utf8(name.strip_prefix(b"GLIBC_2.")?).ok()?;
        version.split('.').next()?.parse().ok()
    };
    elf.split(|&byte| byte == 0).filter_map(minor).max()
}

/// The little-endian number in `length` bytes at `offset`.
fn number(elf: &[u8], offset: usize, length: usize) -> Option<usize> {
    let bytes = elf.get(offset..)?.get(..length)?.iter().rev();
    Some(bytes.fold(0, |number, &byte| number << 8 | usize::from(byte)))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The headers of a program with one segment of this kind, then some names.
    fn incompatibility(machine: u8, segment: u8, names: &str) -> Result<Option<String>> {
        let mut elf = b"\x7fELF\x02\x01".to_vec();
        elf.resize(120, 0);
        (elf[18], elf[32], elf[54], elf[56], elf[64]) = (machine, 64, 56, 1, segment);
        elf.extend(names.as_bytes());
        let file = tempfile::NamedTempFile::new()?;
        std::fs::write(&file, elf)?;
        Ok(Binary::find(Some(file.path()))?.incompatibility)
    }

    #[test]
    fn only_a_dynamic_program_that_needs_a_newer_glibc_is_objected_to() {
        let newer = incompatibility(62, 3, "GLIBC_2.2.5\0GLIBC_2.39\0GLIBC_2.4\0").unwrap();
        assert!(newer.unwrap().contains("needs glibc 2.39"));
        assert_eq!(incompatibility(62, 3, "GLIBC_2.35\0").unwrap(), None);
        assert_eq!(incompatibility(62, 1, "GLIBC_2.39\0").unwrap(), None);
    }

    #[test]
    fn a_program_for_another_processor_is_refused() {
        assert!(
            incompatibility(183, 1, "")
                .unwrap_err()
                .to_string()
                .contains("x86-64")
        );
    }
}
