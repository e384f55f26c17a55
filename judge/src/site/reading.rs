//! Reads students' work without running it.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::output::html::write_similarity;
use crate::program::{Host, Options, is_code};
use crate::workflow::class::{Class, Upload};
use crate::workflow::gradebook::Student;
use crate::workflow::similarity::{Author, Similarity, Template};

/// It needs neither a sandbox nor a compiler.
pub struct SourceReader(Host);

impl SourceReader {
    pub fn new(options: &Options) -> Result<Self> {
        Host::for_reading(options).map(Self)
    }

    /// The name and the content of each file of code, with archives opened.
    pub fn code_in(&self, path: &Path) -> Result<Vec<(String, Vec<u8>)>> {
        let files = Upload::at(path).files(&self.0.cache)?.into_iter();
        let code = files.filter(|file| is_code(&file.path));
        Ok(code
            .map(|file| (file.path.display().to_string(), file.content))
            .collect())
    }

    /// Writes the pages of `judge similar`. Each student's work is a folder.
    pub fn write_similarity(
        &self,
        title: &str,
        work: Vec<(Student, PathBuf)>,
        out: &Path,
    ) -> Result<()> {
        let class = Class::of(work.into_iter().map(|(student, folder)| {
            let mut upload = Upload::at(&folder);
            upload.name = title.to_owned();
            (student, upload)
        }));
        let template = Template::read(&self.0, &[])?;
        let authors = Author::all_of(&class, None, None);
        write_similarity(
            out,
            title,
            &Similarity::find(&self.0, authors, &template, false)?,
        )
    }
}
