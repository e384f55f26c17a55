//! The rules for accepting a submission, which are the same for pages and for the API.

use std::collections::BTreeSet;
use std::fmt;
use std::path::Path;
use std::time::Duration;

use problems::archive::{Archive, Bounds, format};

use crate::clock::{MINUTE, Moment};
use crate::store::{Content, IncomingFile, RecentActivity};
use crate::window::SubmitWindow;

pub(crate) const MAX_SOURCE_KIB: u64 = 256;
/// The limits on all of a submission's files together.
pub(crate) const MAX_SUBMISSION_MIB: u64 = 8;
pub(crate) const MAX_FILES: usize = 200;
/// An archive may hold a build folder or a virtual environment, which is never unpacked.
const ARCHIVE: Bounds = Bounds {
    archive_bytes: MAX_SUBMISSION_MIB << 20,
    file_bytes: 128 << 20,
    unpacked_bytes: 128 << 20,
    files: 10_000,
    outward_links: true,
};
const MAX_FILENAME_BYTES: usize = 200;
/// The `Retry-After` for too many waiting submissions. It is a guess: grading time is unknown.
const RETRY_WHILE_WAITING: Duration = Duration::from_secs(10);

/// Why a submission is refused.
#[derive(Debug, PartialEq)]
pub(crate) enum SubmitError {
    Closed(SubmitWindow),
    Filename,
    Empty,
    /// Why these are not the files of one folder.
    Paths(String),
    /// Why an archive cannot be opened.
    Archive(String),
    SourceTooLarge {
        bytes: u64,
    },
    TooLarge,
    TooOften {
        limit: u32,
        wait: Duration,
    },
    TooManyWaiting {
        limit: u32,
        wait: Duration,
    },
}

/// Checks names and sizes. The names of several files become plain relative paths.
pub(crate) fn check_files(files: &mut [IncomingFile]) -> Result<(), SubmitError> {
    let bytes: u64 = files.iter().map(IncomingFile::bytes).sum();
    if files.len() > MAX_FILES {
        return Err(SubmitError::TooLarge);
    }
    for file in &*files {
        let name = &file.name;
        if name.trim().is_empty()
            || name.len() > MAX_FILENAME_BYTES
            || name.contains(char::is_control)
        {
            return Err(SubmitError::Filename);
        }
        let is_source =
            judge::site::is_code(name.as_ref()) || files.len() == 1 && !is_archive(file);
        if is_source && file.bytes() > MAX_SOURCE_KIB << 10 {
            return Err(SubmitError::SourceTooLarge {
                bytes: file.bytes(),
            });
        }
    }
    let is_blank = |file: &IncomingFile| {
        file.bytes() <= MAX_SOURCE_KIB << 10
            && file.read().is_ok_and(|it| it.trim_ascii().is_empty())
    };
    match files {
        _ if bytes > MAX_SUBMISSION_MIB << 20 => Err(SubmitError::TooLarge),
        _ if files.iter().all(is_blank) => Err(SubmitError::Empty),
        [_] => Ok(()),
        _ => make_paths_plain(files).map_err(SubmitError::Paths),
    }
}

fn make_paths_plain(files: &mut [IncomingFile]) -> Result<(), String> {
    for file in &mut *files {
        let parts = file
            .name
            .split(['/', '\\'])
            .filter(|part| !matches!(*part, "" | "."));
        let parts = Vec::from_iter(parts);
        if parts.is_empty() || parts.contains(&"..") || file.name.starts_with(['/', '\\']) {
            return Err(format!(
                "`{}` is not a path inside the submission",
                file.name
            ));
        }
        file.name = parts.join("/");
    }
    let mut paths = BTreeSet::new();
    for file in &*files {
        if !paths.insert(Path::new(&file.name)) {
            return Err(format!("two files are called `{}`", file.name));
        }
    }
    let mut folders = paths.iter().flat_map(|path| path.ancestors().skip(1));
    match folders.find(|folder| paths.contains(folder)) {
        Some(path) => Err(format!("`{}` is both a file and a folder", path.display())),
        None => Ok(()),
    }
}

/// By its name. Eclipse exports a project as a jar.
pub(crate) fn has_archive_name(name: &str) -> bool {
    format::has_ending(name) || name.to_lowercase().ends_with(".jar")
}

pub(crate) fn is_archive(file: &IncomingFile) -> bool {
    has_archive_name(&file.name)
}

/// Reads an archive's list of files, which may take a second. Nothing is unpacked.
pub(crate) fn check_archive(file: &IncomingFile) -> Result<(), SubmitError> {
    let why = match &file.content {
        Content::Upload(path, _) => match Archive::open(path, ARCHIVE) {
            Ok(_) => return Ok(()),
            Err(error) => error
                .to_string()
                .replace(&*path.to_string_lossy(), &file.name),
        },
        Content::Text(_) => format!(
            "{} is an archive, so send it in a multipart form",
            file.name
        ),
    };
    Err(SubmitError::Archive(why))
}

/// `limit` bounds both what a user submits in a minute and what they have waiting.
pub(crate) fn check_rate_limit(
    recent: &RecentActivity,
    limit: u32,
    now: Moment,
) -> Result<(), SubmitError> {
    if recent.in_last_minute >= limit.into() {
        let free_at = recent.first_in_last_minute.unwrap_or(now) + MINUTE;
        let wait = Duration::from_secs((free_at.0 - now.0).max(1).unsigned_abs());
        Err(SubmitError::TooOften { limit, wait })
    } else if recent.waiting >= limit.into() {
        let wait = RETRY_WHILE_WAITING;
        Err(SubmitError::TooManyWaiting { limit, wait })
    } else {
        Ok(())
    }
}

impl fmt::Display for SubmitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Closed(window) => write!(f, "this problem is {window}"),
            Self::Filename => write!(
                f,
                "the filename must be one line of 1 to {MAX_FILENAME_BYTES} bytes, such as main.cpp"
            ),
            Self::Empty => write!(f, "the source is empty"),
            Self::Paths(why) | Self::Archive(why) => f.write_str(why),
            Self::TooLarge => write!(
                f,
                "the limits for a submission are {MAX_FILES} files and {MAX_SUBMISSION_MIB} MiB"
            ),
            Self::SourceTooLarge { bytes } => write!(
                f,
                "the source is {} KiB, and the limit is {MAX_SOURCE_KIB} KiB",
                bytes.div_ceil(1 << 10)
            ),
            Self::TooOften { limit, wait } => write!(
                f,
                "the limit is {limit} submissions a minute; try again in {} s",
                wait.as_secs()
            ),
            Self::TooManyWaiting { limit, .. } => write!(
                f,
                "the limit is {limit} submissions waiting to be graded; try again when one is done"
            ),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn several_files_must_make_one_folder() {
        let checked = |names: &[&str]| {
            let file = |name: &&str| IncomingFile {
                name: name.to_string(),
                content: Content::Text(b"x".to_vec()),
            };
            let mut files = Vec::from_iter(names.iter().map(file));
            match check_files(&mut files) {
                Ok(()) => Vec::from_iter(files.into_iter().map(|file| file.name)).join(" "),
                Err(error) => error.to_string(),
            }
        };
        assert_eq!(checked(&["./a.c", "src\\b.c", "x//y/"]), "a.c src/b.c x/y");
        assert!(checked(&["a.c", "../b.c"]).contains("not a path inside"));
        assert!(checked(&["a.c", "/b.c"]).contains("not a path inside"));
        assert!(checked(&["a.c", "./a.c"]).contains("two files"));
        assert!(checked(&["a/b/c.c", "a"]).contains("both a file and a folder"));
        assert!(checked(&[]).contains("empty"));
    }

    #[test]
    fn a_rate_limit_error_says_when_to_try_again() {
        let check = |in_last_minute, waiting| {
            let first_in_last_minute = Some(Moment(55));
            let recent = RecentActivity {
                in_last_minute,
                first_in_last_minute,
                waiting,
            };
            check_rate_limit(&recent, 3, Moment(100)).map_err(|error| error.to_string())
        };
        assert_eq!(check(2, 2), Ok(()));
        assert!(check(3, 0).unwrap_err().ends_with("try again in 15 s"));
        assert!(check(0, 3).unwrap_err().contains("3 submissions waiting"));
    }
}
