//! Finds the students in a download from a course site, and grades their uploads.

mod archives;
mod canvas;
mod gradescope;
mod grading;
mod moodle;
mod plain;
mod renames;
mod result_cache;
mod statistics;
mod upload;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use problems::archive::{self, Bounds};
use tempfile::TempDir;

pub(crate) use self::grading::{Results, grade_class};
pub(crate) use self::statistics::Statistics;
use self::upload::Part;
pub(crate) use self::upload::Upload;
use super::gradebook::{Lms, Student};
use crate::program::{Host, Language};
use crate::system::{cannot, composed, sorted_entries};

pub(crate) struct Class {
    pub(crate) lms: Lms,
    /// In the order of their names.
    pub(crate) members: Vec<Member>,
    pub(crate) uploads: Vec<Upload>,
    /// Holds an unpacked download.
    _scratch: TempDir,
}

pub(crate) struct Member {
    pub(crate) student: Student,
    pub(crate) late: bool,
    /// The index of what they handed in, which a team shares.
    pub(crate) upload: usize,
}

/// A file or a folder at the top of a class.
#[derive(Clone)]
struct Entry {
    /// In Unicode's composed form, whichever form the file system has.
    name: String,
    path: PathBuf,
    /// False for a link to a folder.
    is_folder: bool,
}

/// An entry, matched to the students who handed it in.
struct Attribution {
    authors: Vec<Student>,
    late: bool,
    /// The entry's name.
    entry: String,
    part: Part,
    /// Why it may not be their work.
    doubt: Option<String>,
}

impl Attribution {
    fn new(authors: Vec<Student>, entry: &Entry, own_name: &str) -> Self {
        Self {
            authors,
            late: false,
            entry: entry.name.clone(),
            part: Part::new(&entry.path, own_name),
            doubt: None,
        }
    }
}

/// Whether a path is more likely the work of many students than of one.
pub(crate) fn is_class(path: &Path) -> bool {
    match path.is_dir() {
        true => plain::holds_several_programs(path),
        false => archives::is_archive(path),
    }
}

/// Finds the students in a folder or an archive. `ours` are the instructor's own files, which may
/// lie among theirs.
pub(crate) fn open_class(host: &Host, path: &Path, ours: &[&Path]) -> Result<Class> {
    let real = path.canonicalize().with_context(cannot("read", path))?;
    let scratch = host.cache.temporary()?;
    let top = if real.is_dir() {
        warn_if_class_is_exposed(host, &real);
        real
    } else {
        ensure!(
            Language::of_name(path).is_none(),
            "{} is one source, and a class is a folder or an archive; `judge run` grades one source",
            path.display()
        );
        let bounds = Bounds {
            outward_links: true,
            ..Bounds::default()
        };
        archive::unpack_within(path, scratch.path(), bounds)?;
        scratch.path().to_owned()
    };
    let ours: Vec<_> = ours.iter().flat_map(|path| path.canonicalize()).collect();
    let entries = innermost_entries(&top, &ours, !path.is_dir())?;
    let (lms, mut attributions) = recognise(&entries)?;
    let attributed: HashSet<&str> = attributions.iter().map(|one| &*one.entry).collect();
    let is_unattributed =
        |entry: &Entry| entry.name != gradescope::METADATA && !attributed.contains(&*entry.name);
    let rest: Vec<Entry> = entries.into_iter().filter(is_unattributed).collect();
    attributions.extend(plain::attributions(&rest, &|warning| host.warn(warning)));

    let (members, uploads) = gather(attributions, &top, path);
    ensure!(
        !members.is_empty(),
        "{} holds no submissions",
        path.display()
    );
    Ok(Class {
        lms,
        members,
        uploads,
        _scratch: scratch,
    })
}

fn warn_if_class_is_exposed(host: &Host, folder: &Path) {
    if host.exposes(folder) {
        host.warn(format!(
            "at isolation {}, programs can read one another's sources in {}; close that folder \
                 to others (chmod o= FOLDER)",
            host.isolation,
            folder.display()
        ));
    }
}

/// The course site whose download this is, and the entries that are named in its way.
fn recognise(entries: &[Entry]) -> Result<(Lms, Vec<Attribution>)> {
    if let Some(attributions) = gradescope::attributions(entries)? {
        return Ok((Lms::Gradescope, attributions));
    }
    // The majority of the names decides, since a student can make one name look like anything.
    let entries = Vec::from_iter(entries.iter().filter(|entry| !plain::is_paperwork(entry)));
    let parses = [
        canvas::attributions(&entries),
        Some((Lms::Moodle, moodle::attributions(&entries))),
    ];
    let fitting = parses.into_iter().flatten();
    let best = fitting.max_by_key(|(_, attributions)| attributions.len());
    let best = best.filter(|(_, attributions)| attributions.len() * 2 > entries.len());
    Ok(best.unwrap_or((Lms::Unknown, Vec::new())))
}

/// Lists the entries of a class, skipping any outer folders that zipping or unzipping added.
fn innermost_entries(folder: &Path, ours: &[PathBuf], is_archive: bool) -> Result<Vec<Entry>> {
    let entries = entries_of(folder, ours)?;
    let mut students = entries.iter().filter(|entry| !plain::is_paperwork(entry));
    let (Some(only), None) = (students.next(), students.next()) else {
        return Ok(entries);
    };
    if !only.is_folder || recognise(&entries)?.0 != Lms::Unknown {
        return Ok(entries);
    }
    let inner = innermost_entries(&only.path, ours, false)?;
    let is_wrapper = recognise(&inner)?.0 != Lms::Unknown
        || !plain::has_main(&inner) && (is_archive || plain::holds_several_programs(&only.path));
    Ok(if is_wrapper { inner } else { entries })
}

fn entries_of(folder: &Path, ours: &[PathBuf]) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for found in sorted_entries(folder)? {
        let path = found.path();
        let name = composed(&found.file_name().to_string_lossy());
        // A student who hands in nothing but litter has still handed something in.
        let is_litter = problems::is_litter(&name) && !has_ids(&name);
        if !is_litter && !ours.contains(&path) {
            let kind = found.file_type().with_context(cannot("read", &path))?;
            entries.push(Entry {
                name,
                path,
                is_folder: kind.is_dir(),
            });
        }
    }
    Ok(entries)
}

/// Joins the entries of the same authors into one upload. `top` is where `class` was opened.
fn gather(attributions: Vec<Attribution>, top: &Path, class: &Path) -> (Vec<Member>, Vec<Upload>) {
    let (mut members, mut uploads) = (Vec::new(), Vec::<Upload>::new());
    let mut indices = HashMap::new();
    for attribution in attributions {
        let authors = attribution.authors.iter();
        let identity: Vec<_> = authors
            .map(|one| (one.name.clone(), one.id.clone()))
            .collect();
        let upload = *indices.entry(identity).or_insert_with(|| {
            members.extend(attribution.authors.into_iter().map(|student| Member {
                student,
                late: attribution.late,
                upload: uploads.len(),
            }));
            let below = attribution
                .part
                .path
                .strip_prefix(top)
                .unwrap_or(attribution.entry.as_ref());
            uploads.push(Upload::new(class.join(below).display().to_string()));
            uploads.len() - 1
        });
        uploads[upload].parts.push(attribution.part);
        uploads[upload].review.extend(attribution.doubt);
    }
    let named = |member: Member| (member.student.name.to_lowercase(), member);
    let mut members = Vec::from_iter(members.into_iter().map(named));
    members.sort_by(|(left, _), (right, _)| problems::natural_order(left, right));
    (members.into_iter().map(|(_, one)| one).collect(), uploads)
}

/// Whether a name could be one that a course site gave to a student's file.
fn has_ids(name: &str) -> bool {
    let numbers = name.split('_').skip(1).filter(|part| is_number(part));
    !name.starts_with(['.', '~', '#'])
        && (numbers.count() > 1 || name.contains("_assignsubmission_"))
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
