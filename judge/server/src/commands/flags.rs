//! Flags that several commands share.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use clap::{Args, value_parser};
use judge::{Isolation, Judge, Options};

use crate::data_folder::DataFolder;
use crate::store::Store;

pub(super) const DATABASE_VARIABLE: &str = "JUDGE_SERVER_DATABASE";

/// Where the course is kept.
#[derive(Args)]
pub(super) struct CourseArgs {
    /// The data folder: the SQLite database, and this machine's copies of problems and tests
    #[arg(long, value_name = "DIR")]
    pub(super) data: Option<PathBuf>,
    /// Keep the course in PostgreSQL, at postgres://USER@HOST/DATABASE
    #[arg(
        long,
        value_name = "URL",
        env = DATABASE_VARIABLE,
        hide_env_values = true
    )]
    pub(super) database: Option<String>,
}

impl CourseArgs {
    pub(super) fn in_folder(data: PathBuf) -> Self {
        Self {
            data: Some(data),
            database: None,
        }
    }

    /// Opens the course's database, and creates it if there is none.
    pub(super) async fn open(&self) -> Result<Store> {
        match (&self.database, &self.data) {
            (Some(url), _) => Store::postgres(url).await,
            (None, Some(data)) => Store::sqlite(&DataFolder::open(data)?).await,
            (None, None) => bail!("say where the course is, with --data DIR or --database URL"),
        }
    }

    /// Like `open`, but a misspelt data folder is an error rather than a new, empty course.
    pub(super) async fn open_existing(&self) -> Result<Store> {
        if let (None, Some(data)) = (&self.database, &self.data) {
            ensure!(
                DataFolder::has_database(data),
                "there is no course in {}",
                data.display()
            );
        }
        self.open().await
    }

    /// Opens the data folder. With PostgreSQL it is only a cache, so `--data` may be left out.
    pub(super) fn folder(&self) -> Result<DataFolder> {
        let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty());
        let cache = variable("XDG_CACHE_HOME")
            .map(PathBuf::from)
            .or_else(|| Some(Path::new(&variable("HOME")?).join(".cache")));
        match (&self.data, cache) {
            (Some(data), _) => DataFolder::open(data),
            (None, Some(cache)) if self.database.is_some() => {
                DataFolder::open(&cache.join("judge-server"))
            }
            (None, _) => bail!("name a data folder with --data DIR"),
        }
    }
}

/// How this machine grades.
#[derive(Args)]
#[command(next_help_heading = "Grading")]
pub(super) struct GradingArgs {
    /// How many submissions are graded at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<usize>,
    /// How much lower the priority of grading is than that of pages, from 0 to 19
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = value_parser!(i32).range(0..=19))]
    pub(super) nice: i32,
    /// Insist on namespaces, landlock, user or none [default: the strongest that works, if any]
    #[arg(long, value_name = "NAME")]
    isolation: Option<Isolation>,
    /// Compilers and their flags [default: ./judge.yaml, if there is one]
    #[arg(long, value_name = "FILE")]
    settings: Option<PathBuf>,
}

impl GradingArgs {
    /// `None` if this process is not to grade.
    pub(super) fn slots(&self) -> Option<NonZeroUsize> {
        let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        NonZeroUsize::new(self.jobs.unwrap_or_else(cores))
    }

    /// A judge whose programs cannot read the data folder, unless isolation none was asked for.
    pub(super) fn judge(&self, folder: &DataFolder) -> Result<Judge> {
        let isolation = choose_isolation(self.isolation, || Isolation::strongest().0)?;
        ensure!(
            isolation == Isolation::None || !sandbox::exposes(isolation, &folder.cache()),
            "at isolation {isolation}, submitted programs could read {}; put the data folder \
             outside the system's folders, such as in /var/lib or in your home folder",
            folder.root().display()
        );
        let mut options = self.options(folder);
        options.isolation = Some(isolation);
        Judge::new(&options)
    }

    pub(super) fn options(&self, folder: &DataFolder) -> Options {
        let mut options = Options::default();
        // Each submission has one core. The queue decides how many are graded at once.
        options.jobs = Some(NonZeroUsize::MIN);
        options.settings = self.settings.clone();
        options.cache = Some(folder.cache());
        options
    }
}

fn choose_isolation(
    asked_for: Option<Isolation>,
    strongest: impl FnOnce() -> Isolation,
) -> Result<Isolation> {
    let level = asked_for.unwrap_or_else(strongest);
    ensure!(
        level != Isolation::None || asked_for.is_some(),
        "this machine cannot confine programs, so a submission could read and change the whole \
         course; `judge doctor` says why, and `--isolation none` accepts the risk"
    );
    Ok(level)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn isolation_none_must_be_asked_for() {
        let error = choose_isolation(None, || Isolation::None).unwrap_err();
        assert!(error.to_string().contains("--isolation none"));
        let asked_for = Some(Isolation::None);
        assert_eq!(
            choose_isolation(asked_for, || Isolation::None).unwrap(),
            Isolation::None
        );
        assert_eq!(
            choose_isolation(None, || Isolation::User).unwrap(),
            Isolation::User
        );
    }
}
