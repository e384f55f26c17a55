//! Reads a zip.

use std::fs::File;
use std::io::{self, BufReader, Read};

use zip::ZipArchive;

use super::{Bounds, Header, Kind, names};
use crate::bounds::check_count;
use crate::error::quoted;

pub(super) struct Zip(ZipArchive<BufReader<File>>);

impl Zip {
    pub(super) fn open(file: File) -> Result<Self, String> {
        ZipArchive::new(BufReader::new(file))
            .map(Self)
            .map_err(|error| format!("this is not a zip or a tar, or it is damaged ({error})"))
    }

    /// Of several entries with the same name, only the last is listed.
    pub(super) fn hides_entries(&self) -> bool {
        self.0.has_duplicate_names()
    }

    pub(super) fn headers(&mut self, bounds: Bounds) -> Result<Vec<Header>, String> {
        let damaged = |error| format!("the zip is damaged ({error})");
        check_count("the archive", self.0.len(), bounds.files)?;
        let legacy = names::LegacyEncoding::guess(self.0.file_names_raw());
        let mut headers = Vec::new();
        for index in 0..self.0.len() {
            let entry = self.0.by_index_data(index).map_err(damaged)?;
            let name = match legacy.decode(entry.name_raw()) {
                Some(name) => name,
                None => entry.name().map_err(damaged)?.into_owned(),
            };
            if entry.encrypted() {
                let name = quoted(&name);
                return Err(format!("{name} needs a password; make the zip without one"));
            }
            headers.push(Header {
                index,
                kind: kind(&name, entry.unix_mode().unwrap_or(0)),
                name,
                bytes: entry.size(),
            });
        }
        if self.0.has_overlapping_files().map_err(damaged)? {
            return Err("the archive's files overlap, as in a zip bomb".to_owned());
        }
        Ok(headers)
    }

    /// The content of a file, or the target of a link.
    pub(super) fn data(&mut self, index: usize) -> io::Result<impl Read> {
        Ok(self.0.by_index(index)?)
    }
}

fn kind(name: &str, mode: u32) -> Option<Kind> {
    match mode & 0o170_000 {
        _ if name.ends_with(['/', '\\']) => Some(Kind::Folder),
        0o040_000 => Some(Kind::Folder),
        0o120_000 => Some(Kind::Link),
        0o100_000 | 0 => Some(Kind::file(mode)),
        _ => None,
    }
}
