//! What the handler of a signed-in page is given.

use std::sync::Arc;

use anyhow::Context;
use axum::extract::FromRequestParts;
use axum::http::request::Parts;

use super::error::{HttpError, HttpResult};
use super::form::FormData;
use super::session::Viewer;
use super::site::Site;
use crate::store::{Assignment, Coursework, Member, ProblemRow, SubmissionDetails};

/// A request from a signed-in browser. Only the middleware that checks the session makes one.
#[derive(Clone)]
pub(super) struct PageRequest {
    pub(super) site: Arc<Site>,
    pub(super) viewer: Viewer,
    /// The form that was posted. It is empty for a GET request.
    pub(super) form: FormData,
    /// The scheme and host for links that are shown to this browser.
    pub(super) base_url: String,
}

impl PageRequest {
    pub(super) async fn coursework(&self) -> HttpResult<Coursework> {
        Ok(self.site.store.coursework_for(&self.viewer.user).await?)
    }

    pub(super) async fn problem(&self, name: &str) -> HttpResult<ProblemRow> {
        self.site.problem(&self.viewer.user, name).await
    }

    pub(super) async fn member(&self, id: i64) -> HttpResult<Member> {
        let found = self.site.store.member(id).await?;
        found.ok_or_else(|| HttpError::not_found("there is no such user"))
    }

    pub(super) async fn submission(&self, id: &str) -> HttpResult<SubmissionDetails> {
        self.site.submission(&self.viewer.user, id).await
    }
}

pub(super) fn assignment_in(coursework: &Coursework, id: i64) -> HttpResult<&Assignment> {
    let found = coursework
        .assignments
        .iter()
        .find(|assignment| assignment.id == id);
    found
        .map(AsRef::as_ref)
        .ok_or_else(|| HttpError::not_found("there is no such assignment"))
}

impl<S: Sync> FromRequestParts<S> for PageRequest {
    type Rejection = HttpError;

    async fn from_request_parts(head: &mut Parts, _: &S) -> HttpResult<Self> {
        let request = head.extensions.remove();
        Ok(request.context("this route does not check the session")?)
    }
}
