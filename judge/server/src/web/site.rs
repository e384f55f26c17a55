//! The state that all requests share, and the steps that pages and the API have in common.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::{Context, Result};
use axum::extract::State;
use axum::http::HeaderMap;
use axum::http::header::HOST;

use super::error::{HttpError, HttpResult};
use super::problem_info::ProblemInfo;
use crate::clock::Moment;
use crate::problem_files::ProblemFiles;
use crate::store::{Assignment, IncomingSubmission, Store, SubmissionDetails, User};
use crate::submission_rules::{self, SubmitError, SubmitWindow};

pub(super) type SiteState = State<Arc<Site>>;

pub(crate) struct Site {
    pub(super) store: Store,
    files: ProblemFiles,
    /// The public URL, if `--url` gave one.
    pub(super) url: Option<String>,
    pub(super) rate_limit: u32,
    /// What has been read of each problem, by its id and revision.
    info_cache: Mutex<HashMap<(i64, String), Arc<ProblemInfo>>>,
}

impl Site {
    pub(crate) fn new(
        store: &Store,
        files: &ProblemFiles,
        url: Option<String>,
        rate_limit: u32,
    ) -> Self {
        Self {
            store: store.clone(),
            files: files.clone(),
            url,
            rate_limit,
            info_cache: Mutex::default(),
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

    pub(super) async fn assignment(&self, user: &User, name: &str) -> HttpResult<Assignment> {
        let all = self.store.assignments(user).await?;
        let found = all.iter().find(|problem| problem.name == name).cloned();
        found.ok_or_else(|| {
            let names = Vec::from_iter(all.iter().map(|problem| &*problem.name)).join(", ");
            HttpError::not_found(format!(
                "there is no such problem; the problems are: {names}"
            ))
        })
    }

    /// Finds a submission that `user` may read. A classmate's gives the same 404 as a missing one.
    pub(super) async fn submission(&self, user: &User, id: &str) -> HttpResult<SubmissionDetails> {
        let found = match id.parse() {
            Ok(id) => self.store.details(id).await?,
            Err(_) => None,
        };
        found
            .filter(|found| user.is_instructor() || found.row.user_id == user.id)
            .ok_or_else(|| HttpError::not_found("you have no such submission"))
    }

    /// Checks and stores a submission, and returns its id once it is on disk.
    pub(super) async fn submit(
        &self,
        user: &User,
        problem: &Assignment,
        filename: &str,
        source: &[u8],
    ) -> HttpResult<i64> {
        let at = Moment::now();
        let window = SubmitWindow::of(problem, at);
        if !window.is_open() && !user.is_instructor() {
            return Err(SubmitError::Closed(window).into());
        }
        let incoming = IncomingSubmission {
            user: user.id,
            problem: problem.id,
            filename,
            source,
            at,
        };
        submission_rules::check_file(&incoming)?;
        let check = |recent: &_| submission_rules::check_rate_limit(recent, self.rate_limit, at);
        Ok(self.store.submit(&incoming, check).await??)
    }

    pub(super) async fn problem_info(&self, problem: &Assignment) -> Result<Arc<ProblemInfo>> {
        let Assignment { name, revision, .. } = problem;
        let cache = &self.info_cache;
        let cache = || cache.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (problem.id, revision.clone());
        if let Some(info) = cache().get(&key) {
            return Ok(Arc::clone(info));
        }
        let copy = self.files.local_copy(name, revision).await?;
        let loaded = self.files.load(&copy)?;
        let info = ProblemInfo::of(&loaded.problem)
            .with_context(|| format!("cannot read the problem {name}"))?;
        Ok(Arc::clone(cache().entry(key).or_insert(Arc::new(info))))
    }
}
