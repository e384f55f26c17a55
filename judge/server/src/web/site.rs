//! The state that all requests share, and the steps that pages and the API have in common.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::{Context, Result};
use axum::extract::State;
use axum::http::HeaderMap;
use axum::http::header::HOST;
use judge::site::SourceReader;
use judge::{Graded, Options};
use tempfile::TempDir;
use tokio::sync::{Mutex as AsyncMutex, OnceCell};
use tokio::task::spawn_blocking;

use super::error::{HttpError, HttpResult};
use super::problem_info::ProblemInfo;
use crate::clock::Moment;
use crate::data_folder::DataFolder;
use crate::problem_files::ProblemFiles;
use crate::store::{
    Assignment, Coursework, IncomingFile, IncomingSubmission, ProblemRow, RecordsEdition, Store,
    SubmissionDetails, User, Version,
};
use crate::submission_rules::{self, SubmitError};
use crate::window::SubmitWindow;

pub(super) type SiteState = State<Arc<Site>>;

/// What has been read of a problem, with the version and the edition that it is of.
type CachedInfo = ((Version, i64), Arc<OnceCell<Arc<ProblemInfo>>>);

/// All that the pages on an assignment's similar programs depend on.
#[derive(PartialEq)]
pub(super) struct Compared {
    pub(super) assignment: Assignment,
    /// Their ids and points.
    pub(super) problems: Vec<(i64, Option<f64>)>,
    pub(super) students: Vec<User>,
    pub(super) records: RecordsEdition,
}

pub(crate) struct Site {
    pub(super) store: Store,
    pub(super) folder: DataFolder,
    pub(super) files: ProblemFiles,
    /// The public URL, if `--url` gave one.
    pub(super) url: Option<String>,
    pub(super) rate_limit: u32,
    /// By the problem's id.
    info_cache: Mutex<HashMap<i64, CachedInfo>>,
    reader_options: Options,
    /// It is made when it is first needed. Its lock keeps students' archives to one core.
    reader: Arc<AsyncMutex<Option<SourceReader>>>,
    /// By the assignment's id.
    pub(super) similarity_pages: AsyncMutex<HashMap<i64, (Compared, Arc<TempDir>)>>,
}

impl Site {
    pub(crate) fn new(
        store: &Store,
        folder: &DataFolder,
        reader_options: Options,
        url: Option<String>,
        rate_limit: u32,
    ) -> Self {
        Self {
            store: store.clone(),
            folder: folder.clone(),
            files: ProblemFiles::new(store, folder),
            url,
            rate_limit,
            info_cache: Mutex::default(),
            reader_options,
            reader: Arc::default(),
            similarity_pages: AsyncMutex::default(),
        }
    }

    /// The scheme and host for links that are shown in reply to this request.
    pub(super) fn base_url(&self, headers: &HeaderMap) -> String {
        let host = headers.get(HOST).and_then(|host| host.to_str().ok());
        let guess = || format!("http://{}", host.unwrap_or("localhost"));
        self.url.clone().unwrap_or_else(guess)
    }

    pub(super) fn has_tls(&self) -> bool {
        matches!(&self.url, Some(url) if url.starts_with("https:"))
    }

    pub(super) async fn problem(&self, user: &User, name: &str) -> HttpResult<ProblemRow> {
        problem_in(&self.store.coursework_for(user).await?, name).cloned()
    }

    /// Finds a submission that `user` may read. A classmate's gives the same 404 as a missing one.
    pub(super) async fn submission(&self, user: &User, id: &str) -> HttpResult<SubmissionDetails> {
        let found = match id.parse() {
            Ok(id) => self.store.details(id).await?,
            Err(_) => None,
        };
        found
            .filter(|found| user.is_staff() || found.row.user_id == user.id)
            .ok_or_else(|| HttpError::not_found("you have no such submission"))
    }

    /// A submission's result, with only what `user` may see. `problem` is its problem, if they can
    /// see that.
    pub(super) async fn result_for(
        &self,
        user: &User,
        found: &SubmissionDetails,
        problem: Option<&ProblemRow>,
    ) -> Result<Option<Graded>> {
        let Some(mut result) = found.result.clone() else {
            return Ok(None);
        };
        // In a result from other tests, the same name may stand for a secret test.
        let is_current =
            |problem: &&ProblemRow| found.version == Some(problem.version.fingerprint());
        if let Some(problem) = problem.filter(is_current).filter(|it| it.edition > 0) {
            judge::site::mark_samples(&mut result, &self.problem_info(problem).await?.marked);
        }
        if !user.is_staff() {
            result = result.without_secrets();
            result.review.clear();
        }
        Ok(Some(result))
    }

    /// Checks and stores a submission, and returns its id once it is on disk.
    pub(super) async fn submit(
        &self,
        user: &User,
        problem: &ProblemRow,
        mut files: Vec<IncomingFile>,
    ) -> HttpResult<i64> {
        let at = Moment::now();
        let window = SubmitWindow::of(problem, at);
        if !window.is_open() && !user.is_staff() {
            return Err(SubmitError::Closed(window).into());
        }
        submission_rules::check_files(&mut files)?;
        for archive in files
            .iter()
            .filter(|file| submission_rules::is_archive(file))
        {
            let archive = archive.clone();
            self.reading(move |_| Ok(submission_rules::check_archive(&archive)))
                .await??;
        }
        let incoming = IncomingSubmission {
            user: user.id,
            problem: problem.id,
            files: &files,
            at,
        };
        let check = |recent: &_| submission_rules::check_rate_limit(recent, self.rate_limit, at);
        Ok(self.store.submit(&incoming, check).await??)
    }

    /// Does work that opens students' archives, one piece at a time.
    pub(super) async fn reading<T: Send + 'static>(
        &self,
        work: impl FnOnce(&SourceReader) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (mut reader, options) = (
            Arc::clone(&self.reader).lock_owned().await,
            self.reader_options.clone(),
        );
        let read = move || {
            let made = reader
                .take()
                .map_or_else(|| SourceReader::new(&options), Ok)?;
            work(reader.insert(made))
        };
        spawn_blocking(read)
            .await
            .context("cannot read a submission")?
    }

    pub(super) async fn problem_info(&self, problem: &ProblemRow) -> Result<Arc<ProblemInfo>> {
        let cell = {
            let mut cache = self
                .info_cache
                .lock()
                .unwrap_or_else(PoisonError::into_inner);
            let (key, cell) = cache.entry(problem.id).or_default();
            if (&key.0, key.1) != (&problem.version, problem.edition) {
                (*key, *cell) = ((problem.version.clone(), problem.edition), Arc::default());
            }
            Arc::clone(cell)
        };
        let read = || async {
            ProblemInfo::read(&self.store, &self.files, problem)
                .await
                .map(Arc::new)
        };
        cell.get_or_try_init(read).await.cloned()
    }
}

pub(super) fn problem_in<'a>(coursework: &'a Coursework, name: &str) -> HttpResult<&'a ProblemRow> {
    let all = &coursework.problems;
    all.iter()
        .find(|problem| problem.name() == name)
        .ok_or_else(|| {
            let names = Vec::from_iter(all.iter().map(ProblemRow::name)).join(", ");
            HttpError::not_found(format!(
                "there is no such problem; the problems are: {names}"
            ))
        })
}
