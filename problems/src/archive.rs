//! Safe unpacking of untrusted zip archives.
//!
//! All headers are checked before a byte is written. Links are made last, when every folder exists,
//! so no file is ever written through a link.

mod names;

use std::collections::BTreeSet;
use std::fs::{self, File, OpenOptions};
use std::io::{self, BufReader, Read};
use std::os::unix::fs::{OpenOptionsExt, symlink};
use std::path::{Path, PathBuf};

use zip::ZipArchive;

use crate::bounds::{self, check_count, check_size, size};
use crate::error::{LoadError, quoted};
use crate::is_litter;

/// Limits on an archive's size and contents. The defaults suit a problem's test data.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// The size of the archive itself.
    pub archive_bytes: u64,
    /// The size of any one file, unpacked.
    pub file_bytes: u64,
    /// The size of all files, unpacked.
    pub unpacked_bytes: u64,
    /// The number of files and folders.
    pub files: usize,
    /// Whether a link may point outside the archive. Set this only if you never follow links.
    pub outward_links: bool,
}

impl Default for Bounds {
    fn default() -> Self {
        Self {
            archive_bytes: bounds::ARCHIVE_BYTES,
            file_bytes: bounds::FILE_BYTES,
            unpacked_bytes: bounds::UNPACKED_BYTES,
            files: bounds::FILES,
            outward_links: false,
        }
    }
}

/// Unpacks `zip` into the folder `into`, which must be empty or absent, and is left empty on
/// failure. The metadata files that macOS adds, such as `__MACOSX`, are skipped.
pub fn unpack(zip: &Path, into: &Path) -> Result<(), LoadError> {
    unpack_within(zip, into, Bounds::default())
}

/// Like [`unpack`], but with the given limits.
pub fn unpack_within(zip: &Path, into: &Path, bounds: Bounds) -> Result<(), LoadError> {
    let refuse = |reason| LoadError::new(zip, reason);
    let mut archive = open(zip, bounds).map_err(refuse)?;
    let members = read_members(&mut archive, bounds).map_err(refuse)?;

    fs::create_dir_all(into).map_err(LoadError::io(into))?;
    let into = &into.canonicalize().map_err(LoadError::io(into))?;
    if fs::read_dir(into)
        .map_err(LoadError::io(into))?
        .next()
        .is_some()
    {
        return Err(LoadError::new(
            into,
            "cannot unpack into a folder that is not empty",
        ));
    }
    extract(&mut archive, &members, into, bounds).map_err(|reason| {
        clear_folder(into);
        refuse(reason)
    })
}

type Archive = ZipArchive<BufReader<File>>;

struct Member {
    index: usize,
    /// Relative, and free of `..`.
    path: PathBuf,
    kind: Kind,
    bytes: u64,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    File { executable: bool },
    Folder,
    Link,
}

impl Member {
    fn error(&self, what: impl std::fmt::Display) -> String {
        format!("{} {what}", quoted(&self.path.to_string_lossy()))
    }
}

fn open(zip: &Path, bounds: Bounds) -> Result<Archive, String> {
    // Check before opening, because opening a named pipe would block for ever.
    let metadata = fs::metadata(zip).map_err(|error| error.to_string())?;
    if !metadata.is_file() {
        return Err("this is not a regular file, so it cannot be a zip".to_owned());
    }
    check_size("the archive", metadata.len(), bounds.archive_bytes)?;
    let file = File::open(zip).map_err(|error| error.to_string())?;
    ZipArchive::new(BufReader::new(file))
        .map_err(|error| format!("this is not a zip, or it is damaged ({error})"))
}

/// Reads and checks the table of contents.
fn read_members(archive: &mut Archive, bounds: Bounds) -> Result<Vec<Member>, String> {
    let damaged = |error| format!("the zip is damaged ({error})");
    check_count("the archive", archive.len(), bounds.files)?;
    if archive.has_duplicate_names() {
        return Err("the archive holds two files of the same name; make it again".to_owned());
    }

    let legacy = names::LegacyEncoding::guess(archive.file_names_raw());
    let mut members = Vec::new();
    let mut paths = BTreeSet::new();
    let mut total = 0_u64;
    for index in 0..archive.len() {
        let entry = archive.by_index_data(index).map_err(damaged)?;
        let name = match legacy.decode(entry.name_raw()) {
            Some(name) => name,
            None => entry.name().map_err(damaged)?.into_owned(),
        };
        let path = names::safe_path(&name).map_err(|why| format!("{} {why}", quoted(&name)))?;
        let kind = kind(&name, entry.unix_mode().unwrap_or(0))
            .ok_or_else(|| format!("{} is a device or a pipe, not a file", quoted(&name)))?;
        if path.as_os_str().is_empty() || is_left_out(&path, kind) {
            continue;
        }

        let member = Member {
            index,
            path,
            kind,
            bytes: entry.size(),
        };
        if entry.encrypted() {
            return Err(member.error("needs a password; make the zip without one"));
        }
        if member.bytes > bounds.file_bytes {
            let (found, limit) = (size(member.bytes), size(bounds.file_bytes));
            return Err(member.error(format!("is {found}, and the limit for a file is {limit}")));
        }
        total = total.saturating_add(member.bytes);
        if total > bounds.unpacked_bytes {
            let limit = size(bounds.unpacked_bytes);
            return Err(format!(
                "the archive unpacks to more than the limit of {limit}"
            ));
        }
        // The folders in a path count too, even if they have no entry of their own.
        let ancestors = member
            .path
            .ancestors()
            .filter(|path| !path.as_os_str().is_empty());
        paths.extend(ancestors.map(|path| path.as_os_str().to_owned()));
        check_count("the archive", paths.len(), bounds.files)?;
        members.push(member);
    }
    if archive.has_overlapping_files().map_err(damaged)? {
        return Err("the archive's files overlap, as in a zip bomb".to_owned());
    }
    Ok(members)
}

fn kind(name: &str, mode: u32) -> Option<Kind> {
    match mode & 0o170_000 {
        _ if name.ends_with(['/', '\\']) => Some(Kind::Folder),
        0o040_000 => Some(Kind::Folder),
        0o120_000 => Some(Kind::Link),
        0o100_000 | 0 => Some(Kind::File {
            executable: mode & 0o100 != 0,
        }),
        _ => None,
    }
}

/// Whether to skip an entry: macOS metadata, or a link in a hidden or temporary path. Such links
/// (an editor's lock file, a `.venv`) often point outside, and must not fail the whole archive.
fn is_left_out(path: &Path, kind: Kind) -> bool {
    path.iter().any(|part| {
        part == "__MACOSX"
            || part == ".DS_Store"
            || part.as_encoded_bytes().starts_with(b"._")
            || (kind == Kind::Link && is_litter(part))
    })
}

fn extract(
    archive: &mut Archive,
    members: &[Member],
    into: &Path,
    bounds: Bounds,
) -> Result<(), String> {
    let failed = |member: &Member, error| member.error(format!("cannot be unpacked: {error}"));
    let mut links = Vec::new();
    for member in members {
        let target = write(archive, member, &into.join(&member.path));
        links.extend(
            target
                .map_err(|error| failed(member, error))?
                .map(|to| (member, to)),
        );
    }
    for (member, target) in &links {
        symlink(target, into.join(&member.path)).map_err(|error| failed(member, error))?;
    }
    if bounds.outward_links {
        return Ok(());
    }
    // Links may lead through one another, so only the file system can tell where each one ends.
    for (member, target) in &links {
        let end = into.join(&member.path).canonicalize();
        if target.starts_with('/') || !end.is_ok_and(|end| end.starts_with(into)) {
            return Err(member.error(format!(
                "is a link to {}, which is outside the archive; put the file itself there",
                quoted(target)
            )));
        }
    }
    Ok(())
}

/// Writes a file or a folder. For a link, makes only its folder and returns its target.
fn write(archive: &mut Archive, member: &Member, path: &Path) -> io::Result<Option<String>> {
    const LONGEST_TARGET: u64 = 4096;

    if let Some(parent) = path.parent() {
        fs::create_dir_all(parent)?;
    }
    match member.kind {
        Kind::Folder => fs::create_dir_all(path).map(|()| None),
        Kind::Link => {
            io::read_to_string(archive.by_index(member.index)?.take(LONGEST_TARGET)).map(Some)
        }
        Kind::File { executable } => {
            let mode = if executable { 0o755 } else { 0o644 };
            let file = OpenOptions::new()
                .write(true)
                .create_new(true)
                .mode(mode)
                .open(path)?;
            // One more byte is asked for, to detect a false size and to trigger the checksum test.
            let mut data = archive
                .by_index(member.index)?
                .take(member.bytes.saturating_add(1));
            let mut file = io::BufWriter::with_capacity(1 << 16, file);
            if io::copy(&mut data, &mut file)? != member.bytes {
                return Err(io::Error::other(
                    "its size is not the one that its header states",
                ));
            }
            file.into_inner()?;
            Ok(None)
        }
    }
}

/// Ignores errors, since the failure that made the clean-up necessary is the one to report.
fn clear_folder(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let _ = fs::remove_file(entry.path()).or_else(|_| fs::remove_dir_all(entry.path()));
    }
}
