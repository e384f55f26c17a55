//! Finds the students in a download from a course site, and grades their uploads.

mod archives;
mod grades;
mod grading;
mod plain;
mod renames;
mod result_cache;
mod special_cases;
mod statistics;
mod upload;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use problems::archive::{self, Bounds};
use tempfile::TempDir;

pub(crate) use self::grades::Grades;
pub(crate) use self::grading::{Record, Results, grade_class};
pub(crate) use self::special_cases::SpecialCases;
pub(crate) use self::statistics::Statistics;
pub(crate) use self::upload::Upload;
use super::lms::{self, Attribution, Download, Entry, Lms, Student, is_number};
use crate::program::{Host, Language};
use crate::system::{cannot, composed, sorted_entries};

pub(crate) struct Class {
    pub(crate) lms: &'static Lms,
    /// In the order of their names.
    pub(crate) members: Vec<Member>,
    pub(crate) uploads: Vec<Upload>,
    /// Holds an unpacked download.
    _scratch: Option<TempDir>,
}

pub(crate) struct Member {
    pub(crate) student: Student,
    /// The indices of the uploads that they handed in, the oldest first. A team shares them.
    pub(crate) attempts: Range<usize>,
}

impl Class {
    /// A class of one, who is named after their one source file.
    pub(crate) fn of_source(path: &Path) -> Self {
        let student = Student::new(path.file_name().unwrap_or_default().to_string_lossy(), None);
        Self::of([(student, Upload::at(path))])
    }

    /// A class in which each student has handed in once.
    pub(crate) fn of(work: impl IntoIterator<Item = (Student, Upload)>) -> Self {
        let numbered = work.into_iter().enumerate();
        let member = |(index, (student, upload))| {
            let attempts = index..index + 1;
            (Member { student, attempts }, upload)
        };
        let (members, uploads) = numbered.map(member).unzip();
        Self {
            lms: &lms::UNKNOWN,
            members,
            uploads,
            _scratch: None,
        }
    }

    pub(crate) fn students(&self) -> Vec<&Student> {
        self.members.iter().map(|member| &member.student).collect()
    }

    /// The attempts of each student or team, with the indices of its members.
    pub(crate) fn teams(&self) -> Vec<(&[Upload], Vec<usize>)> {
        let mut teams = BTreeMap::new();
        for (index, member) in self.members.iter().enumerate() {
            let attempts = &self.uploads[member.attempts.clone()];
            let team = teams
                .entry(member.attempts.start)
                .or_insert((attempts, Vec::new()));
            team.1.push(index);
        }
        teams.into_values().collect()
    }

    /// Adds a student, and returns their index. Their work is that of the member `team`, or none.
    fn add(&mut self, student: Student, team: Option<usize>) -> usize {
        let attempts = match team {
            Some(team) => self.members[team].attempts.clone(),
            None => {
                self.uploads.push(Upload::new(student.name.clone()));
                self.uploads.len() - 1..self.uploads.len()
            }
        };
        self.members.push(Member { student, attempts });
        self.members.len() - 1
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
/// lie among theirs. `problems` are the names of an assignment's problems, if it has several.
pub(crate) fn open_class(
    host: &Host,
    path: &Path,
    ours: &[&Path],
    problems: &[&str],
) -> Result<Class> {
    let real = path.canonicalize().with_context(cannot("read", path))?;
    let scratch = host.cache.temporary()?;
    let top_name = real.file_stem().unwrap_or_default().to_owned();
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
    let name = top_name.to_string_lossy();
    let (name, entries) = innermost_entries(&top, &name, &ours, problems, !path.is_dir())?;
    let (lms, mut attributions) = recognise(&name, &entries)?;
    let attributed: HashSet<&str> = attributions.iter().map(|one| &*one.entry.name).collect();
    let is_unattributed =
        |entry: &Entry| lms.own_file != Some(&entry.name) && !attributed.contains(&*entry.name);
    let rest: Vec<Entry> = entries.into_iter().filter(is_unattributed).collect();
    attributions.extend(plain::attributions(&rest, problems, &|warning| {
        host.warn(warning)
    }));
    ensure!(
        lms.is_known() || !plain::are_named_after(&rest, problems),
        "{} has an entry for each problem, and a class has one for each student; `judge run` grades one student's work",
        path.display()
    );

    let (members, uploads) = gather(attributions, &top, path);
    ensure!(
        !members.is_empty(),
        "{} holds no submissions",
        path.display()
    );
    if let [only] = &members[..]
        && !lms.is_known()
        && !problems.is_empty()
    {
        host.warn(format!(
            "the class has one student, {}; if that is a folder of students, give it as the class",
            only.student.label()
        ));
    }
    Ok(Class {
        lms,
        members,
        uploads,
        _scratch: Some(scratch),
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

fn recognise(name: &str, entries: &[Entry]) -> Result<(&'static Lms, Vec<Attribution>)> {
    lms::recognise(&Download {
        name,
        all: entries,
        work: entries
            .iter()
            .filter(|entry| !plain::is_paperwork(entry))
            .collect(),
    })
}

/// Lists the entries of a class, skipping any outer folders that zipping or unzipping added. Also
/// returns the name of the folder that holds them.
fn innermost_entries(
    folder: &Path,
    name: &str,
    ours: &[PathBuf],
    problems: &[&str],
    is_archive: bool,
) -> Result<(String, Vec<Entry>)> {
    let outer = (name.to_owned(), entries_of(folder, ours)?);
    let mut students = outer.1.iter().filter(|entry| !plain::is_paperwork(entry));
    let (Some(only), None) = (students.next(), students.next()) else {
        return Ok(outer);
    };
    if !only.is_folder || recognise(name, &outer.1)?.0.is_known() {
        return Ok(outer);
    }
    let inner = innermost_entries(&only.path, &only.name, ours, problems, false)?;
    let is_wrapper = recognise(&inner.0, &inner.1)?.0.is_known()
        || !plain::is_one_students(&inner.1, problems)
            && (is_archive || plain::holds_several_programs(&only.path));
    Ok(if is_wrapper { inner } else { outer })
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

/// Joins the entries of the same authors and time into one upload. `top` is where `class` was opened.
fn gather(attributions: Vec<Attribution>, top: &Path, class: &Path) -> (Vec<Member>, Vec<Upload>) {
    let (mut teams, mut indices) = (Vec::new(), HashMap::new());
    for attribution in attributions {
        let authors = attribution.authors.iter();
        let identity = Vec::from_iter(authors.map(|one| (one.name.clone(), one.id.clone())));
        let team = *indices.entry(identity).or_insert_with(|| {
            teams.push((attribution.authors.clone(), BTreeMap::new()));
            teams.len() - 1
        });
        let Entry { name, path, .. } = &attribution.entry;
        let name = class.join(path.strip_prefix(top).unwrap_or(name.as_ref()));
        let upload = teams[team].1.entry(attribution.time);
        let upload = upload.or_insert_with(|| Upload::new(String::new()));
        upload.add(name.display().to_string(), attribution);
    }
    let (mut members, mut uploads) = (Vec::new(), Vec::new());
    for (authors, own) in teams {
        let attempts = uploads.len()..uploads.len() + own.len();
        uploads.extend(own.into_values());
        members.extend(authors.into_iter().map(|student| Member {
            student,
            attempts: attempts.clone(),
        }));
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
