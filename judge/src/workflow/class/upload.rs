//! What one student or team handed in, as the files of a program.

use std::fs::FileType;
use std::io;
use std::path::{Path, PathBuf};

use problems::archive::{self, Bounds};
use walkdir::WalkDir;

use crate::grade::{Content, Submission};
use crate::program::{Author, Language, SourceError, SourceFile, is_code, source};
use crate::system::{Cache, has_extension};

/// The limits for each zip that a student hands in.
const BOUNDS: Bounds = Bounds {
    archive_bytes: 64 << 20,
    file_bytes: 64 << 20,
    unpacked_bytes: 128 << 20,
    files: 10_000,
    outward_links: true,
};
/// The most zips that are opened for one student, those in other zips included.
const MAX_ZIPS: usize = 4;
/// The most file names that are kept for the message that no source was found.
const MAX_NAMES: usize = 20;
const OTHER_ARCHIVES: [&str; 7] = ["7z", "bz2", "gz", "rar", "tar", "tgz", "xz"];
const DOCUMENTS: [&str; 7] = ["doc", "docx", "htm", "html", "md", "pdf", "rtf"];

pub(crate) struct Upload {
    /// What the report calls it.
    pub(crate) name: String,
    pub(super) parts: Vec<Part>,
}

/// One file of an upload, or a folder of its files.
pub(super) struct Part {
    pub(super) path: PathBuf,
    /// A file's name without what the course site put before it.
    name: String,
    /// The name that the student probably gave it, if the course site has renamed it.
    pub(super) name_before_upload: Option<String>,
}

impl Part {
    pub(super) fn new(path: &Path, name: &str) -> Self {
        let is_name = Path::new(name).file_name().is_some();
        Self {
            path: path.to_owned(),
            name: if is_name { name } else { "file" }.to_owned(),
            name_before_upload: None,
        }
    }
}

impl Upload {
    pub(super) fn new(name: String) -> Self {
        let parts = Vec::new();
        Self { name, parts }
    }

    pub(crate) fn in_folder(folder: &Path) -> Self {
        Self {
            name: folder.display().to_string(),
            parts: vec![Part::new(folder, "")],
        }
    }

    pub(crate) fn submission(&self, cache: &Cache) -> Result<Submission, SourceError> {
        let files = Content::Files(self.files(cache)?);
        Ok(Submission::new(self.name.clone(), files))
    }

    /// Its files, with its zips opened, and without documents and binaries. No link is followed.
    pub(crate) fn files(&self, cache: &Cache) -> Result<Vec<SourceFile>, SourceError> {
        let mut collector = FileCollector {
            cache,
            layers: vec![Vec::new()],
            names: Vec::new(),
            obstacle: None,
        };
        for part in &self.parts {
            collector.take(&part.path, Path::new(&part.name), Place::LOOSE)?;
        }
        let mut files = without_copies(collector.layers).concat();
        if !files.iter().any(|file| Language::of(file).is_some()) {
            // The names alone let the judge say what it found in place of a source.
            let named = collector
                .names
                .into_iter()
                .map(|name| source::decoded(name, Vec::new()));
            return collector
                .obstacle
                .map_or(Ok(named.collect()), |why| Err(SourceError::Invalid(why)));
        }
        self.restore_names(&mut files);
        drop_wrapper(&mut files);
        Ok(files)
    }

    /// Undoes the course site's renaming of files, so that their includes and imports work.
    fn restore_names(&self, files: &mut [SourceFile]) {
        for part in &self.parts {
            let Some(before) = &part.name_before_upload else {
                continue;
            };
            let rivals = self.parts.iter().filter(|other| {
                other.name == *before || other.name_before_upload.as_ref() == Some(before)
            });
            let stays = |file: &SourceFile| {
                file.path == Path::new(before) || file.includes().contains(&part.name)
            };
            if rivals.count() == 1
                && !files.iter().any(stays)
                && let Some(file) = files
                    .iter_mut()
                    .find(|file| file.path == Path::new(&part.name))
            {
                file.path = before.into();
            }
        }
    }
}

/// The files found so far.
struct FileCollector<'a> {
    cache: &'a Cache,
    /// The files outside any zip, and then those of each zip that was opened.
    layers: Vec<Vec<SourceFile>>,
    /// The names of the first few files, including those that were left out.
    names: Vec<PathBuf>,
    /// Why some file could not be opened. It is reported only if no source is found.
    obstacle: Option<String>,
}

/// Where found files go.
#[derive(Clone, Copy)]
struct Place<'a> {
    layer: usize,
    /// The files of a zip go in a folder with the zip's name.
    folder: &'a str,
}

impl Place<'_> {
    const LOOSE: Self = Self {
        layer: 0,
        folder: "",
    };
}

impl FileCollector<'_> {
    /// Takes a file called `name`, or what is in a folder.
    fn take(&mut self, path: &Path, name: &Path, place: Place<'_>) -> Result<(), SourceError> {
        let folder = Path::new(place.folder);
        let kind = match path.symlink_metadata() {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(()),
            Err(error) => {
                return Err(SourceError::Io(format!(
                    "cannot read {}: {error}",
                    path.display()
                )));
            }
            Ok(found) if found.is_dir() => return self.take_folder(path, place),
            Ok(_) if problems::is_litter(name) => return Ok(()),
            Ok(found) => {
                if found.is_file() && source::is_wanted(name, found.len()) {
                    let content = source::files(path, Author::Student)?.remove(0).content;
                    self.add(source::decoded(folder.join(name), content), place)?;
                }
                found.file_type()
            }
        };
        self.look_into(path, &folder.join(name), kind)
    }

    fn take_folder(&mut self, path: &Path, place: Place<'_>) -> Result<(), SourceError> {
        let folder = Path::new(place.folder);
        for file in source::files(path, Author::Student)? {
            let path = folder.join(file.path);
            self.add(SourceFile { path, ..file }, place)?;
        }
        let walk = WalkDir::new(path).sort_by_file_name().into_iter();
        for entry in walk.filter_entry(source::is_authors_own).flatten() {
            let (kind, below) = (entry.file_type(), entry.path().strip_prefix(path));
            if let Some(below) = below.ok().filter(|_| !kind.is_dir()) {
                self.look_into(entry.path(), &folder.join(below), kind)?;
            }
        }
        Ok(())
    }

    fn add(&mut self, file: SourceFile, place: Place<'_>) -> Result<(), SourceError> {
        let clashes = |other: &SourceFile| {
            other.path.starts_with(&file.path) || file.path.starts_with(&other.path)
        };
        let is_clash = self.layers.iter().flatten().any(clashes);
        if is_clash && is_code(&file.path) {
            let name = file.path.display();
            return Err(SourceError::Invalid(format!("two files are called {name}")));
        }
        let is_data = !has_extension(&file.path, &DOCUMENTS) && !file.content.contains(&0);
        if is_code(&file.path) || is_data && !is_clash {
            self.layers[place.layer].push(file);
        }
        let files = || self.layers.iter().flatten();
        source::check_size(
            files().map(|file| file.content.len() as u64).sum(),
            files().count(),
        )
    }

    /// Notes a file, and opens it if it is a zip.
    fn look_into(&mut self, path: &Path, name: &Path, kind: FileType) -> Result<(), SourceError> {
        let obstacle = if kind.is_symlink() {
            "is a link, and links are not followed".to_owned()
        } else if has_extension(name, &OTHER_ARCHIVES) {
            "is an archive that the judge cannot open; it opens zips".to_owned()
        } else if !kind.is_file() {
            "is not a regular file".to_owned()
        } else if !is_zip(name) {
            self.names
                .extend((self.names.len() < MAX_NAMES).then(|| name.to_owned()));
            return Ok(());
        } else if self.layers.len() > MAX_ZIPS {
            format!("is not opened, as the limit is {MAX_ZIPS} zips")
        } else {
            match self.open_zip(path, name)? {
                Ok(()) => return Ok(()),
                Err(why) => format!("is a broken archive: {why}"),
            }
        };
        self.obstacle
            .get_or_insert(format!("{} {obstacle}", name.display()));
        Ok(())
    }

    /// Collects the files of a zip. The inner error means that the zip is broken.
    fn open_zip(&mut self, path: &Path, name: &Path) -> Result<Result<(), String>, SourceError> {
        let place = Place {
            layer: self.layers.len(),
            folder: &name.to_string_lossy(),
        };
        self.layers.push(Vec::new());
        let folder = self.cache.temporary();
        let folder = folder.map_err(|error| SourceError::Io(format!("{error:#}")))?;
        let Err(error) = archive::unpack_within(path, folder.path(), BOUNDS) else {
            return self.take_folder(folder.path(), place).map(Ok);
        };
        let message = error.to_string();
        if is_the_machines_fault(&message) {
            return Err(SourceError::Io(message));
        }
        let start = format!("{}: ", path.display());
        Ok(Err(message
            .strip_prefix(&start)
            .unwrap_or(&message)
            .to_owned()))
    }
}

/// Whether a message ends in a system error, such as a full disk, that a zip cannot have caused.
fn is_the_machines_fault(message: &str) -> bool {
    use libc::{EACCES, EDQUOT, EIO, EMFILE, ENFILE, ENOMEM, ENOSPC, EROFS};
    let codes = [EACCES, EDQUOT, EIO, EMFILE, ENFILE, ENOMEM, ENOSPC, EROFS].into_iter();
    codes.map(io::Error::from_raw_os_error).any(|error| {
        let words = error.to_string();
        message
            .trim_end_matches(')')
            .ends_with(words.trim_end_matches(')'))
    })
}

/// Drops each layer whose code is all in another: many hand in their files both loose and zipped.
fn without_copies(mut layers: Vec<Vec<SourceFile>>) -> Vec<Vec<SourceFile>> {
    for index in (0..layers.len()).rev() {
        let layer = layers.remove(index);
        let is_within = |other: &Vec<SourceFile>| {
            let mut code = layer.iter().filter(|file| is_code(&file.path));
            code.all(|file| {
                other
                    .iter()
                    .any(|twin| is_code(&twin.path) && twin.content == file.content)
            })
        };
        let is_copy = layer.iter().any(|file| is_code(&file.path)) && layers.iter().any(is_within);
        if !is_copy {
            layers.insert(index, layer);
        }
    }
    layers
}

/// Removes from the paths any outer folders that all the files share.
fn drop_wrapper(files: &mut [SourceFile]) {
    let first = files[0].path.clone();
    let is_around_all = |folder: &&Path| files.iter().all(|file| file.path.starts_with(folder));
    let Some(wrapper) = first.ancestors().skip(1).find(is_around_all) else {
        return;
    };
    for file in files {
        file.path = file
            .path
            .strip_prefix(wrapper)
            .unwrap_or(&file.path)
            .to_owned();
    }
}

pub(super) fn is_zip(path: &Path) -> bool {
    has_extension(path, &["zip"])
}

#[cfg(test)]
mod tests {
    use std::io::Error;

    use super::*;

    #[test]
    fn a_full_disk_is_not_the_fault_of_a_zip_but_a_long_name_is() {
        let message = |code| {
            format!(
                "a.zip: `a` cannot be unpacked: {}",
                Error::from_raw_os_error(code)
            )
        };
        assert!(is_the_machines_fault(&message(libc::ENOSPC)));
        assert!(!is_the_machines_fault(&message(libc::ENAMETOOLONG)));
    }
}
