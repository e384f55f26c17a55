//! A folder of pages that replaces those of an earlier report.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::PathBuf;

use anyhow::Result;

use super::SIGNATURE;
use crate::system::{atomic, start_of_file};

pub(super) struct PageFolder {
    path: PathBuf,
    written: HashSet<String>,
    /// How many names have been tried for each stem.
    tried: HashMap<String, usize>,
}

impl PageFolder {
    pub(super) fn new(path: PathBuf) -> Self {
        Self {
            path,
            written: HashSet::new(),
            tried: HashMap::new(),
        }
    }

    /// Writes a page, and returns its file's name. That has a number if the stem is taken.
    pub(super) fn write(&mut self, stem: &str, page: &str) -> Result<String> {
        let tried = self.tried.entry(stem.to_owned()).or_default();
        loop {
            *tried += 1;
            let name = match *tried {
                1 => format!("{stem}.html"),
                count => format!("{stem}-{count}.html"),
            };
            if self.written.insert(name.clone()) {
                return atomic::write(&self.path.join(&name), page).map(|()| name);
            }
        }
    }

    /// Removes an earlier report's pages that were not written again, so that none is handed out.
    pub(super) fn remove_stale_pages(self) {
        for entry in fs::read_dir(&self.path).into_iter().flatten().flatten() {
            let is_ours = || {
                let start = start_of_file(&entry.path(), 256);
                start.is_ok_and(|start| String::from_utf8_lossy(&start).contains(SIGNATURE))
            };
            let name = entry.file_name().to_string_lossy().into_owned();
            if name.ends_with(".html") && !self.written.contains(&name) && is_ours() {
                let _ = fs::remove_file(entry.path());
            }
        }
    }
}
