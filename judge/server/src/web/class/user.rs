//! The staff's page for one user: their role, credentials, extensions and submissions.

use askama::Template;
use axum::extract::{Path, Query};
use serde::Deserialize;

use crate::clock;
use crate::store::{Coursework, CredentialKind, Listing, Member, NewUser, Role, checked_name};
use crate::web::account::{requested_kind, show_credential};
use crate::web::error::{HttpError, HttpResult};
use crate::web::paging::{PageQuery, SubmissionPage};
use crate::web::problem_changes::ensure_unassigned;
use crate::web::request::PageRequest;
use crate::web::session::Viewer;
use crate::web::view::{self, page, redirect};

#[derive(Template)]
#[template(path = "class/user.html")]
struct Page {
    viewer: Viewer,
    member: Member,
    coursework: Coursework,
    submissions: SubmissionPage,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Enrolment {
    Dropped,
    Enrolled,
}

pub(in crate::web) async fn show(
    request: PageRequest,
    Path(id): Path<i64>,
    Query(query): Query<PageQuery>,
) -> HttpResult {
    let store = &request.site.store;
    page(&Page {
        member: request.member(id).await?,
        coursework: store.coursework(id).await?,
        submissions: query.submissions(store, Listing::By(id)).await?,
        viewer: request.viewer,
    })
}

pub(in crate::web) async fn add(request: PageRequest) -> HttpResult {
    let (store, form) = (&request.site.store, &request.form);
    let new_user =
        NewUser::new(form.text("id"), form.text("name")).map_err(HttpError::bad_request)?;
    let (role, kind) = (form.choice("role")?, CredentialKind::Link);
    let Some((owner, secret)) = store.add_user(&new_user, role, kind).await? else {
        let id = new_user.login();
        let why =
            format!("`{id}` is in the course already; a different person needs a different ID");
        return Err(HttpError::conflict(why));
    };
    show_credential(request, owner, kind, secret)
}

pub(in crate::web) async fn issue(request: PageRequest, Path(id): Path<i64>) -> HttpResult {
    let owner = request.member(id).await?.user;
    let kind = requested_kind(&request.form)?;
    let secret = request.site.store.issue(id, kind).await?;
    show_credential(request, owner, kind, secret)
}

pub(in crate::web) async fn revoke(request: PageRequest, Path(id): Path<i64>) -> HttpResult {
    let user = request.member(id).await?.user;
    request.site.store.revoke(user.id).await?;
    match id == request.viewer.user.id {
        true => redirect("/"),
        false => redirect(&format!("/class/users/{id}")),
    }
}

pub(in crate::web) async fn extend(request: PageRequest, Path(id): Path<i64>) -> HttpResult {
    let (store, form) = (&request.site.store, &request.form);
    let student = request.member(id).await?.user;
    let problem = request.problem(form.text("problem")).await?;
    ensure_unassigned(&problem, "give the extension there")?;
    let until = form.deadline("until", "the extension")?;
    store.set_extension(student.id, problem.id, until).await?;
    redirect(&format!("/class/users/{id}"))
}

pub(in crate::web) async fn set_role(request: PageRequest, Path(id): Path<i64>) -> HttpResult {
    let (store, form, user) = (
        &request.site.store,
        &request.form,
        request.member(id).await?.user,
    );
    let (role, name) = (
        form.choice("role")?,
        form.parsed("sign_in_name", "the sign-in name", checked_name)?,
    );
    if role != user.role {
        ensure_not_oneself(&request, id)?;
    }
    store
        .set_role(id, role, name.as_deref().unwrap_or_default())
        .await?;
    redirect(&format!("/class/users/{id}"))
}

pub(in crate::web) async fn set_enrolment(request: PageRequest, Path(id): Path<i64>) -> HttpResult {
    ensure_not_oneself(&request, request.member(id).await?.user.id)?;
    let enrolment: Enrolment = request.form.choice("enrolment")?;
    request
        .site
        .store
        .set_dropped(id, enrolment == Enrolment::Dropped)
        .await?;
    redirect(&format!("/class/users/{id}"))
}

/// So the course always keeps an instructor.
fn ensure_not_oneself(request: &PageRequest, id: i64) -> HttpResult<()> {
    match id == request.viewer.user.id {
        true => Err(HttpError::conflict(
            "only another instructor can change your part in the course",
        )),
        false => Ok(()),
    }
}
