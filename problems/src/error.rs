//! Why a problem or an archive could not be read.

use std::path::{Path, PathBuf};
use std::{fmt, io};

pub(crate) type Result<T> = std::result::Result<T, LoadError>;

/// Why a problem or an archive could not be read. It displays as `file:line: what is wrong`.
#[derive(Debug)]
pub struct LoadError {
    path: PathBuf,
    line: Option<usize>,
    message: String,
}

impl LoadError {
    pub(crate) fn new(path: &Path, message: impl Into<String>) -> Self {
        Self {
            path: path.to_owned(),
            line: None,
            message: message.into(),
        }
    }

    /// For `map_err`: the system's own words about `path`.
    pub(crate) fn io(path: &Path) -> impl Fn(io::Error) -> Self {
        move |error| Self::new(path, error.to_string())
    }

    pub(crate) fn on_line(self, line: usize) -> Self {
        Self {
            line: Some(line),
            ..self
        }
    }

    /// Names a file by its place in `archive`, since the user has never seen the unpacked copy.
    pub(crate) fn inside(mut self, archive: &Path, unpacked: &Path) -> Self {
        if let Ok(rest) = self.path.strip_prefix(unpacked) {
            self.path = archive.components().chain(rest.components()).collect();
        }
        self
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (path, message) = (self.path.display(), &self.message);
        match self.line {
            // The caller of `yaml::parse` may name the file in words of its own.
            Some(line) if self.path.as_os_str().is_empty() => write!(f, "line {line}: {message}"),
            Some(line) => write!(f, "{path}:{line}: {message}"),
            None => write!(f, "{path}: {message}"),
        }
    }
}

impl std::error::Error for LoadError {}

/// Someone else's text, made short and harmless enough to quote in a message.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 120;
    let mut shown = String::from("`");
    for c in text.chars().take(LONGEST) {
        if c.is_control() {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    if text.chars().nth(LONGEST).is_some() {
        shown.push('…');
    }
    shown + "`"
}

/// Advice for a user who wrote `word`, which is not among `valid`.
pub fn suggestion(word: &str, valid: &[&str]) -> String {
    const MAX_LISTED: usize = 30;
    let word: String = word.chars().take(64).flat_map(char::to_lowercase).collect();
    let likeness = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        strsim::jaro_winkler(&word, &candidate)
            + strsim::normalized_damerau_levenshtein(&word, &candidate)
    };
    let nearest = valid
        .iter()
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    match nearest {
        Some(nearest) if likeness(nearest) > 1.2 => format!("did you mean `{nearest}`?"),
        Some(nearest) if valid.len() > MAX_LISTED => format!("the nearest is `{nearest}`"),
        Some(_) => format!("the choices are {}", valid.join(", ")),
        None => "there is none to choose from".to_owned(),
    }
}
