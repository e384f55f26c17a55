//! Safe unpacking of untrusted zip, tar and tar.gz archives.
//!
//! All headers are checked before a byte is written. Links are made last, when every folder exists,
//! so no file is ever written through a link.

#[doc(hidden)]
pub mod format;
mod names;
mod tar;
mod zip;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs::{self, File, OpenOptions};
use std::io::{self, Read};
use std::os::unix::fs::{OpenOptionsExt, symlink};
use std::path::{Path, PathBuf};

use self::format::Format;
use self::tar::Tar;
use self::zip::Zip;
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

/// Unpacks a zip, a tar or a tar.gz into the folder `into`, which must be empty or absent, and is
/// left empty on failure. The metadata files that macOS adds, such as `__MACOSX`, are skipped.
pub fn unpack(archive: &Path, into: &Path) -> Result<(), LoadError> {
    unpack_within(archive, into, Bounds::default())
}

/// Like [`unpack`], but with the given limits.
pub fn unpack_within(archive: &Path, into: &Path, bounds: Bounds) -> Result<(), LoadError> {
    let opened = Archive::open(archive, bounds)?;
    // Adding a newer copy to the end is the usual way to update a tar.
    if opened.repeats_a_name && matches!(opened.reader, Reader::Zip(_)) {
        let why = "the archive holds two files of the same name; make it again";
        return Err(LoadError::new(archive, why));
    }
    opened.unpack(into, bounds)
}

/// An archive whose headers have been checked. A part of it can be unpacked.
#[doc(hidden)]
pub struct Archive {
    path: PathBuf,
    reader: Reader,
    members: Vec<Member>,
    /// Whether it has several files of one name. Only the last of them is unpacked.
    pub repeats_a_name: bool,
}

enum Reader {
    Zip(Zip),
    Tar(Tar),
}

/// An entry as its archive describes it.
#[derive(Clone)]
struct Header {
    /// The entry that holds its data. Hard links share one.
    index: usize,
    name: String,
    /// `None` for a device or a pipe.
    kind: Option<Kind>,
    bytes: u64,
}

/// An entry that is safe to unpack.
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

impl Kind {
    fn file(mode: u32) -> Self {
        let executable = mode & 0o100 != 0;
        Self::File { executable }
    }
}

impl Member {
    fn error(&self, what: impl std::fmt::Display) -> String {
        format!("{} {what}", quoted(&self.path.to_string_lossy()))
    }

    fn failed(&self, error: io::Error) -> String {
        self.error(format!("cannot be unpacked: {error}"))
    }
}

impl Archive {
    /// Reads the headers of an archive that is within `bounds` as a whole.
    pub fn open(path: &Path, bounds: Bounds) -> Result<Self, LoadError> {
        let read = || {
            let mut reader = open(path, bounds)?;
            let (headers, hides_entries) = match &mut reader {
                Reader::Zip(zip) => (zip.headers(bounds)?, zip.hides_entries()),
                Reader::Tar(tar) => (tar.headers(bounds)?, false),
            };
            let (members, repeats_a_name) = members_of(headers)?;
            check_bounds(&members, bounds)?;
            Ok(Self {
                path: path.to_owned(),
                reader,
                members,
                repeats_a_name: repeats_a_name || hides_entries,
            })
        };
        read().map_err(|reason: String| LoadError::new(path, reason))
    }

    /// The path and the size of each file and link.
    pub fn files(&self) -> impl Iterator<Item = (&Path, u64)> {
        let files = self.members.iter().filter(|one| one.kind != Kind::Folder);
        files.map(|member| (&*member.path, member.bytes))
    }

    /// Leaves out all but these files.
    pub fn keep_only(&mut self, files: &HashSet<PathBuf>) {
        self.members.retain(|member| files.contains(&member.path));
    }

    /// Unpacks what has been kept, which must be within `bounds`.
    pub fn unpack(mut self, into: &Path, bounds: Bounds) -> Result<(), LoadError> {
        let refuse = |reason| LoadError::new(&self.path, reason);
        check_bounds(&self.members, bounds).map_err(refuse)?;
        fs::create_dir_all(into).map_err(LoadError::io(into))?;
        let into = &into.canonicalize().map_err(LoadError::io(into))?;
        let mut entries = fs::read_dir(into).map_err(LoadError::io(into))?;
        if entries.next().is_some() {
            let why = "cannot unpack into a folder that is not empty";
            return Err(LoadError::new(into, why));
        }
        extract(&mut self.reader, &self.members, into, bounds).map_err(|reason| {
            clear_folder(into);
            refuse(reason)
        })
    }
}

fn open(path: &Path, bounds: Bounds) -> Result<Reader, String> {
    // Check before opening, because opening a named pipe would block for ever.
    let metadata = fs::metadata(path).map_err(|error| error.to_string())?;
    if !metadata.is_file() {
        return Err("this is not a regular file, so it cannot be a zip or a tar".to_owned());
    }
    check_size("the archive", metadata.len(), bounds.archive_bytes)?;
    let file = File::open(path).map_err(|error| error.to_string())?;
    let is_compressed = match Format::of(path).map_err(|error| error.to_string())? {
        Some(Format::Gzip) => true,
        Some(Format::Tar) => false,
        Some(Format::Other(kind)) => {
            return Err(format!(
                "this is a .{kind} archive, and the judge opens only zip, tar and tar.gz"
            ));
        }
        // The oldest tars have no mark, and a zip may follow a program that unpacks it.
        None if path.extension().is_some_and(|ending| ending == "tar") => false,
        None | Some(Format::Zip) => return Zip::open(file).map(Reader::Zip),
    };
    Ok(Reader::Tar(Tar {
        file,
        is_compressed,
    }))
}

/// Checks each entry's name and kind. Also returns whether a file replaces an earlier one.
fn members_of(headers: Vec<Header>) -> Result<(Vec<Member>, bool), String> {
    let (mut members, mut places) = (Vec::<Member>::new(), HashMap::new());
    let mut repeats_a_name = false;
    for header in headers {
        let name = &header.name;
        let path = names::safe_path(name).map_err(|why| format!("{} {why}", quoted(name)))?;
        let kind = (header.kind)
            .ok_or_else(|| format!("{} is a device or a pipe, not a file", quoted(name)))?;
        if path.as_os_str().is_empty() || is_left_out(&path, kind) {
            continue;
        }
        let place = *places.entry(path.clone()).or_insert(members.len());
        let member = Member {
            index: header.index,
            path,
            kind,
            bytes: header.bytes,
        };
        if let Some(earlier) = members.get_mut(place) {
            repeats_a_name |= earlier.index != member.index && earlier.kind != Kind::Folder;
            *earlier = member;
        } else {
            members.push(member);
        }
    }
    Ok((members, repeats_a_name))
}

fn check_bounds(members: &[Member], bounds: Bounds) -> Result<(), String> {
    let (mut paths, mut total) = (HashSet::new(), 0_u64);
    for member in members {
        if member.bytes > bounds.file_bytes {
            let (found, limit) = (size(member.bytes), size(bounds.file_bytes));
            return Err(member.error(format!("is {found}, and the limit for a file is {limit}")));
        }
        total = total.saturating_add(member.bytes);
        check_total(total, bounds)?;
        // The folders in a path count too, even if they have no entry of their own.
        for path in member.path.ancestors().map(Path::as_os_str) {
            if path.is_empty() || !paths.insert(path) {
                break;
            }
        }
        check_count("the archive", paths.len(), bounds.files)?;
    }
    Ok(())
}

fn check_total(bytes: u64, bounds: Bounds) -> Result<(), String> {
    if bytes > bounds.unpacked_bytes {
        let limit = size(bounds.unpacked_bytes);
        return Err(format!(
            "the archive unpacks to more than the limit of {limit}"
        ));
    }
    Ok(())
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
    reader: &mut Reader,
    members: &[Member],
    into: &Path,
    bounds: Bounds,
) -> Result<(), String> {
    let mut by_index = BTreeMap::<usize, Vec<&Member>>::new();
    for member in members {
        let path = into.join(&member.path);
        let folder = path.parent().filter(|_| member.kind != Kind::Folder);
        fs::create_dir_all(folder.unwrap_or(&path)).map_err(|error| member.failed(error))?;
        by_index.entry(member.index).or_default().push(member);
    }
    let mut links = Vec::new();
    let mut take = |sharers: &[&Member], data: &mut dyn Read| {
        let target = write(sharers, data, into).map_err(|error| sharers[0].failed(error))?;
        links.extend(target.map(|target| (sharers[0].index, target)));
        Ok(())
    };
    match reader {
        Reader::Zip(zip) => by_index.iter().try_for_each(|(&index, sharers)| {
            let data = zip.data(index).map_err(|error| sharers[0].failed(error));
            take(sharers, &mut data?)
        })?,
        Reader::Tar(tar) => tar.for_each_data(|index, data| {
            let sharers = by_index.get(&index);
            sharers.map_or(Ok(()), |sharers| take(sharers, data))
        })?,
    }
    let links = links.iter().flat_map(|(index, target)| {
        let sharers = by_index[index].iter();
        sharers.map(move |member| (member, target))
    });
    for (member, target) in links.clone() {
        symlink(target, into.join(&member.path)).map_err(|error| member.failed(error))?;
    }
    if bounds.outward_links {
        return Ok(());
    }
    // Links may lead through one another, so only the file system can tell where each one ends.
    for (member, target) in links {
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

/// Writes the files that share this data. For a link, writes nothing and returns its target.
fn write(sharers: &[&Member], data: &mut dyn Read, into: &Path) -> io::Result<Option<String>> {
    const LONGEST_TARGET: u64 = 4096;

    let member = sharers[0];
    match member.kind {
        Kind::Folder => Ok(None),
        Kind::Link => io::read_to_string(data.take(LONGEST_TARGET)).map(Some),
        Kind::File { executable } => {
            let path = into.join(&member.path);
            let mode = if executable { 0o755 } else { 0o644 };
            let file = OpenOptions::new()
                .write(true)
                .create_new(true)
                .mode(mode)
                .open(&path)?;
            // One more byte is asked for, to detect a false size and to trigger the checksum test.
            let mut data = data.take(member.bytes.saturating_add(1));
            let mut file = io::BufWriter::with_capacity(1 << 16, file);
            if io::copy(&mut data, &mut file)? != member.bytes {
                return Err(io::Error::other(
                    "its size is not the one that its header states",
                ));
            }
            file.into_inner()?;
            for copy in &sharers[1..] {
                fs::copy(&path, into.join(&copy.path))?;
            }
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
