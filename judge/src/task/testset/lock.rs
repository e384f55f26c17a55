//! Lock files, which pin the tests of the default seed.
//!
//! After a line with the version, each line is: the hashes of a test's recipe, input and answer
//! (the first 128 bits of BLAKE3), then its name.

use std::collections::HashMap;
use std::fmt::Write;
use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};

use super::cache::Record;
use crate::system::atomic;
use crate::task::Task;
use crate::task::storage::Storage;

const FIRST_LINE: &str = "judge test lock, version 1";

/// The three hashes of each test, by its name.
pub(super) struct Lock(HashMap<String, [String; 3]>);

impl Lock {
    /// Returns `None` if the problem has no lock.
    pub(super) fn read(storage: &Storage) -> Result<Option<Self>> {
        if let Some(text) = storage.embedded_lock {
            return Self::parse(text).map(Some);
        }
        let Some(path) = storage.lock_file.as_ref().filter(|path| path.is_file()) else {
            return Ok(None);
        };
        let read = || Self::parse(&problems::text::decode(&fs::read(path)?));
        read()
            .map(Some)
            .with_context(|| format!("in {}", path.display()))
    }

    /// Refuses a test that has changed although its line in the plan has not.
    pub(super) fn check(&self, problem: &str, records: &[Record]) -> Result<()> {
        for record in records {
            if let Some([origin, hashes @ ..]) = self.0.get(&record.name)
                && *origin == record.origin
                && *hashes != record.hashes
            {
                bail!(
                    "test {} of {problem} is not the one that its lock file pins: the generator or \
                     the reference solution has changed. If that is meant, run `judge gen` with \
                     --update-lock",
                    record.name
                );
            }
        }
        Ok(())
    }

    pub(super) fn write(task: &Task, records: &[Record]) -> Result<PathBuf> {
        let path = task.storage.lock_file.clone();
        let path =
            path.context("the lock of a built-in challenge can be updated only in a checkout")?;
        ensure!(
            !path.starts_with(task.scratch.path()),
            "a lock cannot be written into an archive"
        );
        let mut text = format!("{FIRST_LINE}\n");
        for record in records {
            let [input, answer] = &record.hashes;
            writeln!(text, "{} {input} {answer} {}", record.origin, record.name)?;
        }
        atomic::write(&path, text)?;
        Ok(path)
    }

    fn parse(text: &str) -> Result<Self> {
        let mut lines = (1..)
            .zip(text.lines().map(str::trim))
            .filter(|(_, line)| !line.is_empty());
        let first = lines.next().map_or("", |(_, line)| line);
        ensure!(
            first == FIRST_LINE,
            "line 1: this judge reads lock files that start with `{FIRST_LINE}`"
        );
        let entry = |(number, line): (usize, &str)| match line.splitn(4, ' ').collect::<Vec<_>>()[..]
        {
            [origin, input, answer, name] => {
                Ok((name.to_owned(), [origin, input, answer].map(String::from)))
            }
            _ => bail!("line {number}: expected three hashes and a name"),
        };
        lines.map(entry).collect::<Result<_>>().map(Self)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn version_1_is_read_and_a_later_one_is_refused() {
        let lock = Lock::parse("judge test lock, version 1\na b c basics/x y\n").unwrap();
        assert_eq!(lock.0["basics/x y"], ["a", "b", "c"]);
        assert!(Lock::parse("judge test lock, version 2\n").is_err());
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn any_text_is_read_or_refused_by_its_line(text in "(?s).{0,60}") {
            if let Err(why) = Lock::parse(&format!("{FIRST_LINE}\n{text}")) {
                prop_assert!(why.to_string().starts_with("line "));
            }
        }
    }
}
